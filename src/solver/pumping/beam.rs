//! Multiplying and measuring reduced words.

use crate::solver::guesses::beam::SETBACKS;
use std::rc::Rc;

use super::path::{Path, Spelled};
use crate::budget::{Budget, Halting};
use crate::integers::{Form, Int};
use crate::solver::guesses::beam::{Beams, Candidate, Edge, Measure};
use crate::solver::searcher::Searcher;
use crate::words::{Letter, Rewriting};

/// A product is compared with so many others of its length, to see whether it is new.
const PEERS: usize = 12;
/// Products that differ further back than this count as different. Comparing them would cost more
/// than keeping both.
const LONGEST_COMPARED: usize = 60;

type Word = Vec<Letter>;

/// The node after `i` terms of the path is `i`, and a word's score is its length.
struct Words<'a> {
    path: Path<'a>,
    exponents: Vec<Rc<Form>>,
    budget: &'a Budget,
}

/// Beams along the one path of a plan. `None` unless there is one plan, with one path.
pub fn word_beams<'a>(
    plans: &[Spelled],
    rewriting: &'a dyn Rewriting,
    budget: &'a Budget,
) -> Option<impl Searcher + use<'a>> {
    let path = Path::new(plans, rewriting)?;
    let exponents = path.exponents.iter().cloned().map(Rc::new).collect();
    Some(Beams::new(
        Words {
            path,
            exponents,
            budget,
        },
        Vec::new(),
    ))
}

impl Measure for Words<'_> {
    type Product = Word;

    fn exponents(&self) -> Vec<(usize, &Form)> {
        self.path.exponents.iter().enumerate().collect()
    }

    fn edge(&self, node: usize, step: usize, _: usize) -> Option<Edge> {
        let exponent = self.exponents.get(node).filter(|_| step == 0)?.clone();
        Some(Edge {
            exponent,
            tag: None,
            patience: SETBACKS,
            grows: true,
        })
    }

    fn multiply(
        &mut self,
        from: &Candidate<Word>,
        _: usize,
        exponent: &Int,
        near: Option<(&Word, &Int)>,
    ) -> Halting<Option<Candidate<Word>>> {
        let (word, n) = near.unwrap_or((&from.product, exponent));
        self.budget.spend(30 + word.len() / 20)?;
        let mut word = word.clone();
        let fits = self.path.raise(&mut word, from.node, n, self.budget)?;
        let length = word.len().into();
        Ok(fits.then(|| Candidate::new(word, length, from.node + 1, from.node + 1)))
    }

    /// Reduced words of one element may differ, but they have one length, or nearly so.
    fn admits(&mut self, new: &Candidate<Word>, kept: &[&Word]) -> Halting<bool> {
        let (word, rewriting) = (&new.product, self.path.rewriting);
        let peers = kept
            .iter()
            .rev()
            .take_while(|other| other.len() == word.len());
        for peer in peers.take(PEERS) {
            let common = peer.iter().zip(word).take_while(|(a, b)| a == b).count();
            self.budget.spend(5 + common / 10)?;
            if word.len() - common <= LONGEST_COMPARED {
                let quotient = [&peer[common..], &rewriting.inverted(&word[common..])];
                if rewriting.product(&quotient, self.budget)?.is_empty() {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn verdict(&mut self, candidate: &Candidate<Word>) -> Halting<Option<bool>> {
        Ok((candidate.node == self.exponents.len()).then_some(candidate.product.is_empty()))
    }
}
