//! A beam search among small exponents, on reduced words. It keeps the products that leave least to
//! cancel.
//!
//! All that it can report is a solution.

use std::rc::Rc;

use super::plan::{Path, Plan};
use crate::budget::{Budget, Halting};
use crate::integers::{Int, Unknown, Vector};
use crate::solver::case::Case;
use crate::solver::collector::Collector;
use crate::solver::searcher::{Searcher, Standing, Turn};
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

/// Ever wider beams along the one path of a plan.
pub struct WordBeam<'a> {
    path: Path<'a>,
    width: usize,
    /// How many terms the current beam has read, and its products.
    read: usize,
    products: Vec<Guess>,
}

#[derive(Clone)]
struct Guess {
    word: Vec<Letter>,
    /// The last value chosen, which leads to those before it.
    choice: Option<Rc<Choice>>,
}

struct Choice {
    unknown: Unknown,
    value: Int,
    earlier: Option<Rc<Choice>>,
}

impl Guess {
    fn value(&self, x: Unknown) -> Option<&Int> {
        let mut choices =
            std::iter::successors(self.choice.as_deref(), |choice| choice.earlier.as_deref());
        choices
            .find(|choice| choice.unknown == x)
            .map(|choice| &choice.value)
    }
}

impl<'a> WordBeam<'a> {
    /// `None` unless there is one plan, with one path.
    pub fn new(plans: &[Plan], rewriting: &'a dyn Rewriting) -> Option<WordBeam<'a>> {
        Some(WordBeam {
            path: Path::new(plans, rewriting)?,
            width: 0,
            read: 0,
            products: Vec::new(),
        })
    }

    /// The products with the next term. Its first new unknown goes both ways from its default, and
    /// any others keep theirs.
    fn continued(
        &self,
        mut guess: Guess,
        root: &Case,
        out: &mut Vec<Guess>,
        budget: &Budget,
    ) -> Halting<()> {
        let form = &self.path.exponents[self.read];
        let choose = |guess: &mut Guess, unknown, value| {
            guess.choice = Some(Rc::new(Choice {
                unknown,
                value,
                earlier: guess.choice.take(),
            }))
        };
        let new: Vec<&(Unknown, Int)> = form
            .terms()
            .iter()
            .filter(|(x, _)| guess.value(*x).is_none())
            .collect();
        for (x, _) in &new {
            choose(&mut guess, *x, root.default_value(*x));
        }
        let exponent = form.substitute(|x| guess.value(x)).constant;
        budget.spend(20 + self.read / 2)?;
        if !self
            .path
            .raise(&mut guess.word, self.read, &exponent, budget)?
        {
            return Ok(());
        }
        for ((x, coefficient), sign) in new
            .first()
            .into_iter()
            .flat_map(|&term| [(term, Int::ONE), (term, -Int::ONE)])
        {
            let mut word = guess.word.clone();
            let mut value = root.default_value(*x) + &sign;
            let mut least = word.len();
            let mut setbacks = 0;
            while setbacks < SETBACKS
                && root.range_of(*x).contains(&value)
                && self
                    .path
                    .raise(&mut word, self.read, &(coefficient * &sign), budget)?
            {
                budget.spend(30 + word.len() / 20)?;
                setbacks = if word.len() < least { 0 } else { setbacks + 1 };
                least = least.min(word.len());
                let mut longer = Guess {
                    word: word.clone(),
                    choice: guess.choice.clone(),
                };
                choose(&mut longer, *x, value.clone());
                out.push(longer);
                value += &sign;
            }
        }
        out.push(guess);
        Ok(())
    }

    /// False if one of the last products kept is seen to be the same element.
    fn is_new(&self, word: &[Letter], budget: &Budget) -> Halting<bool> {
        for peer in self
            .products
            .iter()
            .rev()
            .take_while(|own| own.word.len() == word.len())
            .take(PEERS)
        {
            let common = peer
                .word
                .iter()
                .zip(word)
                .take_while(|(a, b)| a == b)
                .count();
            budget.spend(5 + common / 10)?;
            let quotient = || {
                self.path.rewriting.product(
                    &[
                        &peer.word[common..],
                        &self.path.rewriting.inverted(&word[common..]),
                    ],
                    budget,
                )
            };
            if word.len() - common <= LONGEST_COMPARED && quotient()?.is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Reads one more term, and keeps the shortest products.
    fn advance(&mut self, root: &Case, budget: &Budget) -> Halting<()> {
        let mut longer = Vec::new();
        for guess in std::mem::take(&mut self.products) {
            self.continued(guess, root, &mut longer, budget)?;
        }
        budget.spend(20 * longer.len())?;
        longer.sort_by_key(|guess| guess.word.len());
        // Reduced words of one element may differ, but they have one length, or nearly so.
        for guess in longer {
            if self.products.len() < self.width && self.is_new(&guess.word, budget)? {
                self.products.push(guess);
            }
        }
        self.read += 1;
        Ok(())
    }
}

impl Searcher for WordBeam<'_> {
    fn take_turn(&mut self, turn: &Turn, collector: &mut Collector) -> Halting<Standing> {
        let budget = collector.budget;
        let ends = budget.work().saturating_add(turn.work);
        while budget.work() < ends {
            if self.read < self.path.bases.len() && !self.products.is_empty() {
                self.advance(turn.root, budget)?;
                continue;
            }
            for guess in self.products.iter().filter(|guess| guess.word.is_empty()) {
                let value = |x| {
                    guess
                        .value(x)
                        .cloned()
                        .unwrap_or_else(|| turn.root.default_value(x))
                };
                let point: Vector = (0..turn.root.unknowns()).map(Unknown).map(value).collect();
                if turn.problem.region.contains(&point) {
                    collector.take_guess(point);
                    return Ok(Standing::Answered);
                }
            }
            self.width = 3 * self.width + 1;
            if self.width > WIDEST {
                return Ok(Standing::Retired);
            }
            self.read = 0;
            self.products = vec![Guess {
                word: Vec::new(),
                choice: None,
            }];
        }
        Ok(Standing::Open)
    }
}
