//! What every search is given, and what it must do.

use std::rc::Rc;

use super::case::{Case, Origin};
use super::collector::{Collector, Goal};
use crate::budget::{Budget, Halting, Stop};
use crate::integers::{Congruence, Region};
use crate::switches::{Switch, Switches};

/// Why there is no list of all solutions.
pub const NO_FAMILIES: Stop =
    Stop::Undecided("the solutions grow too fast to be listed as families");

/// What is asked, apart from the equations.
pub struct Problem<'p> {
    pub region: &'p Region,
    /// What holds at every solution, by counting letters.
    pub counts: &'p [Congruence],
    pub goal: &'p Goal,
    pub switches: Switches,
}

/// One share of work for one search.
pub struct Turn<'t> {
    pub problem: &'t Problem<'t>,
    /// The case that holds all solutions.
    pub root: &'t Rc<Case>,
    pub work: u64,
    /// Whether no other search is waiting, so that a step may take longer than the turn.
    pub is_alone: bool,
}

/// Where a search stands after a turn.
#[derive(PartialEq)]
pub enum Standing {
    /// The collector has the whole answer.
    Answered,
    Open,
    /// Its next step needs a longer turn. The others go first, as if it had used this one.
    Passed,
    /// It can add nothing more, and proves nothing. What it has collected is right.
    Retired,
    /// No search can give the answer in the form that is asked for, for this reason.
    Unanswerable(Stop),
}

/// A search that can be paused.
pub trait Searcher {
    /// How many times its work counts against it, beside other searches.
    fn handicap(&self) -> u64 {
        1
    }

    /// Works for about one turn.
    fn take_turn(&mut self, turn: &Turn, collector: &mut Collector) -> Halting<Standing>;
}

impl Problem<'_> {
    /// The case of the ranges and constraints alone, unless that is plainly empty.
    pub fn ranges(&self, budget: &Budget) -> Halting<Option<Rc<Case>>> {
        let polyhedron = &self.region.polyhedron;
        let mut case = Rc::new(Case::new(
            polyhedron.dimension,
            self.switches.has(Switch::Simplex),
        ));
        for band in &polyhedron.bands {
            if !Case::bound(&mut case, &band.form, &band.range, Origin::Assumed, budget)? {
                return Ok(None);
            }
        }
        Ok(Some(case))
    }
}

impl Turn<'_> {
    /// The work that a step may take which cannot be paused.
    pub fn allowance(&self) -> u64 {
        if self.is_alone { u64::MAX } else { self.work }
    }

    /// The root for a search that may remember tops. Letter counts would tie the bottom of its stack to the top.
    pub fn root_for_tops(&self, budget: &Budget) -> Halting<Rc<Case>> {
        let plain = match self.problem.switches.has(Switch::Tops) {
            true => self.problem.ranges(budget)?,
            false => None,
        };
        Ok(plain.unwrap_or_else(|| self.root.clone()))
    }

    /// Runs a preparation that cannot be paused. `None` says that it is to be tried again in a
    /// longer turn.
    pub fn prepare<T>(
        &self,
        budget: &Budget,
        work: impl FnOnce() -> Halting<T>,
    ) -> Halting<Option<T>> {
        if self.is_alone {
            work().map(Some)
        } else {
            budget.attempt(self.work, work)
        }
    }
}
