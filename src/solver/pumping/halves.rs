//! Meeting in the middle along a plan, in a group whose rewriting has fingerprints.
//!
//! It serves where the beam is misled: in a Coxeter group of slow growth, the length of a partial
//! product says little about what is left to cancel.

use super::path::{Path, Spelled};
use crate::budget::{Budget, Halting};
use crate::integers::Vector;
use crate::solver::collector::Collector;
use crate::solver::guesses::halves::Halves;
use crate::solver::searcher::{Searcher, Standing, Turn};
use crate::switches::Switch;
use crate::words::{Letter, Rewriting};

/// With fewer unknowns than this, the widest beam drops few products with small exponents.
const FEWEST_UNKNOWNS: usize = 9;

/// The rounds of [`Halves`], as a search that takes turns.
pub struct WordHalves<'a> {
    path: Path<'a>,
    /// It is made in the first turn, which most problems never reach.
    halves: Option<Halves>,
}

impl<'a> WordHalves<'a> {
    /// `None` unless there is one plan, with one path and many unknowns.
    pub fn new(plans: &[Spelled], rewriting: &'a dyn Rewriting) -> Option<WordHalves<'a>> {
        let path = Path::new(plans, rewriting)?;
        Halves::suits(&path.exponents, FEWEST_UNKNOWNS).then_some(WordHalves { path, halves: None })
    }
}

/// False too if a power is too long to write out.
fn is_solution(path: &Path, point: &Vector, budget: &Budget) -> Halting<bool> {
    let mut word = Vec::new();
    for (term, exponent) in path.exponents.iter().enumerate() {
        if !path.raise(&mut word, term, &exponent.at(point), budget)? {
            return Ok(false);
        }
    }
    Ok(word.is_empty())
}

impl Searcher for WordHalves<'_> {
    fn take_turn(&mut self, turn: &Turn, collector: &mut Collector) -> Halting<Standing> {
        let budget = collector.budget;
        let path = &self.path;
        let halves = match &mut self.halves {
            Some(halves) => halves,
            empty => {
                let bases: Vec<&[Letter]> = path.bases.iter().map(|base| &**base).collect();
                match turn.prepare(budget, || path.rewriting.fingerprints(&bases, budget))? {
                    None => return Ok(Standing::Open),
                    Some(None) => return Ok(Standing::Retired),
                    Some(Some(bases)) => empty.insert(Halves::new(bases, path.exponents.clone())),
                }
            }
        };
        let mut check = |point: &Vector| {
            Ok(turn.problem.region.contains(point) && is_solution(path, point, budget)?)
        };
        let found = halves.run(turn.root, turn.work, &mut check, budget)?;
        Ok(match collector.take_guess(Switch::Halves, found) {
            true => Standing::Answered,
            false if halves.is_over() => Standing::Retired,
            false => Standing::Open,
        })
    }
}
