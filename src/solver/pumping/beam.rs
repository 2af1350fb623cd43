//! Multiplying and measuring reduced words, and ever wider beams of them.

use std::rc::Rc;

use super::plan::{Path, Plan};
use crate::budget::{Budget, Halting};
use crate::integers::{Form, Int};
use crate::solver::collector::Collector;
use crate::solver::guesses::beam::{Beam, Candidate, Edge, Measure};
use crate::solver::searcher::{Searcher, Standing, Turn};
use crate::switches::Switch;
use crate::words::{Letter, Rewriting};

/// The widest beam. A wider one would take hundreds of megabytes.
const WIDEST: usize = 20_000;
/// An exponent grows until it has made the word longer so many times in a row.
const SETBACKS: usize = 3;
/// A product is compared with so many others of its length, to see whether it is new.
const PEERS: usize = 12;
/// Products that differ further back than this count as different. Comparing them would cost more
/// than keeping both.
const LONGEST_COMPARED: usize = 60;

type Word = Vec<Letter>;

/// Beams along the one path of a plan.
pub struct WordBeam<'a> {
    words: Words<'a>,
    beam: Option<Beam<Word>>,
}

/// The node after `i` terms of the path is `i`, and a word's score is its length.
struct Words<'a> {
    path: Path<'a>,
    exponents: Vec<Rc<Form>>,
    budget: &'a Budget,
}

impl<'a> WordBeam<'a> {
    /// `None` unless there is one plan, with one path.
    pub fn new(plans: &[Plan], rewriting: &'a dyn Rewriting, budget: &'a Budget) -> Option<Self> {
        let path = Path::new(plans, rewriting)?;
        let exponents = path.exponents.iter().cloned().map(Rc::new).collect();
        Some(WordBeam {
            words: Words {
                path,
                exponents,
                budget,
            },
            beam: None,
        })
    }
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
        let peers = kept.iter().rev().take_while(|own| own.len() == word.len());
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

impl Searcher for WordBeam<'_> {
    fn take_turn(&mut self, turn: &Turn, collector: &mut Collector) -> Halting<Standing> {
        let budget = collector.budget;
        let ends = budget.work().saturating_add(turn.work);
        while budget.work() < ends {
            let Some(beam) = self.beam.as_mut().filter(|beam| !beam.is_over()) else {
                let width = 1 + self.beam.as_ref().map_or(0, |last| 3 * last.width);
                if width > WIDEST {
                    return Ok(Standing::Retired);
                }
                self.beam = Some(Beam::new(&self.words, Vec::new(), width, turn));
                continue;
            };
            if collector.take_guess(Switch::Probe, beam.advance(&mut self.words, turn, budget)?) {
                return Ok(Standing::Answered);
            }
        }
        Ok(Standing::Open)
    }
}
