//! The rounds of meeting in the middle, as a search that takes turns.

use super::halves::Halves;
use crate::budget::Halting;
use crate::integers::{Form, Vector};
use crate::solver::collector::Collector;
use crate::solver::searcher::{Searcher, Standing, Turn};
use crate::switches::Switch;
use crate::words::Fingerprints;

/// A product of powers, with ways to get the fingerprints of its bases and to check a point.
pub struct MeetInTheMiddle<F, C> {
    exponents: Vec<Form>,
    fingerprints: F,
    is_solution: C,
    /// It is made in the first turn, which most problems never reach.
    halves: Option<Halves>,
}

impl<F, C> MeetInTheMiddle<F, C> {
    /// `None` unless the exponents [suit](Halves::suits) it.
    pub fn new(
        exponents: Vec<Form>,
        fewest: usize,
        fingerprints: F,
        is_solution: C,
    ) -> Option<Self> {
        Halves::suits(&exponents, fewest).then_some(MeetInTheMiddle {
            exponents,
            fingerprints,
            is_solution,
            halves: None,
        })
    }
}

impl<F, C> Searcher for MeetInTheMiddle<F, C>
where
    F: Fn() -> Halting<Option<Fingerprints>>,
    C: Fn(&Vector) -> Halting<bool>,
{
    fn take_turn(&mut self, turn: &Turn, collector: &mut Collector) -> Halting<Standing> {
        let budget = collector.budget;
        let halves = match &mut self.halves {
            Some(halves) => halves,
            empty => match turn.prepare(budget, &self.fingerprints)? {
                None => return Ok(Standing::Open),
                Some(None) => return Ok(Standing::Retired),
                Some(Some(bases)) => empty.insert(Halves::new(bases, self.exponents.clone())),
            },
        };
        let mut check =
            |point: &Vector| Ok(turn.problem.region.contains(point) && (self.is_solution)(point)?);
        let found = halves.run(turn.root, turn.work, &mut check, budget)?;
        Ok(match collector.take_guess(Switch::Halves, found) {
            true => Standing::Answered,
            false if halves.is_over() => Standing::Retired,
            false => Standing::Open,
        })
    }
}
