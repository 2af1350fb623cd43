//! What becomes of the lattices that a search finds: one point, all lattices, or an optimum.

use std::rc::Rc;

use super::case::{Case, Origin};
use super::statistics::Statistics;
use crate::budget::{Budget, Halting};
use crate::integers::{Form, Int, Lattice, Optimum, Range, Region, Unknown, Vector, norm};
use crate::limits;
use crate::switches::Switch;

/// A case is compared with at most this many of the lattices found, the latest first. More would
/// drop more cases, at a cost that grows with the answer.
const COMPARED: usize = 256;

/// What a query wants of the solutions.
#[derive(Clone)]
pub enum Goal {
    One,
    All,
    Least(Form),
}

/// A point that solves the equations.
pub struct Solution {
    pub point: Vector,
    /// The tags of the steps taken.
    pub route: Vec<Tag>,
}

/// Names an edge that a path took where it had a choice.
#[derive(Clone, Copy)]
pub struct Tag {
    pub layer: usize,
    pub edge: usize,
}

/// What a search has found.
#[derive(Default)]
pub struct Outcome {
    /// For [`Goal::One`] and [`Goal::Least`].
    pub solution: Option<Solution>,
    /// Whether the objective has no least value.
    pub unbounded: bool,
    /// For [`Goal::All`]: canonical lattices, each with a point in the region.
    pub lattices: Vec<Lattice>,
    pub statistics: Statistics,
}

/// Gathers an outcome from the lattices that it is given.
pub struct Collector<'a> {
    pub goal: &'a Goal,
    pub region: &'a Region,
    pub budget: &'a Budget,
    pub outcome: Outcome,
    /// The positions of the lattices that are more than a point.
    wide: Vec<usize>,
    seen: hashbrown::HashSet<Lattice>,
}

impl<'a> Collector<'a> {
    /// A collector that has found nothing yet.
    pub fn new(goal: &'a Goal, region: &'a Region, budget: &'a Budget) -> Collector<'a> {
        Collector {
            goal,
            region,
            budget,
            outcome: Outcome::default(),
            wide: Vec::new(),
            seen: Default::default(),
        }
    }

    /// Whether any one solution is an answer.
    pub fn wants_one(&self) -> bool {
        matches!(self.goal, Goal::One)
    }

    /// Whether the question has an answer that further search could at most make prettier.
    pub fn is_answered(&self) -> bool {
        self.outcome.unbounded || (self.wants_one() && self.outcome.solution.is_some())
    }

    /// Takes a lattice of solutions. `false` says that it has no point in the region's polyhedron,
    /// which is all that a case knows of the region.
    pub fn accept(&mut self, lattice: &Lattice, route: Vec<Tag>) -> Halting<bool> {
        let region = self.region;
        let budget = self.budget;
        let point = match self.goal {
            Goal::One => region.small_point(lattice, budget)?,
            Goal::All => region.any_point(lattice, budget)?,
            Goal::Least(objective) => match region.minimize(lattice, objective, budget)? {
                Optimum::Empty => None,
                Optimum::At(point) => Some(point),
                Optimum::Unbounded(point) => {
                    self.outcome.unbounded = true;
                    region.small_point(lattice, budget)?.or(Some(point))
                }
            },
        };
        self.outcome.statistics.lattices += 1;
        self.outcome.statistics.out_of_range += u64::from(point.is_none());
        let Some(point) = point else {
            return Ok(!region.excluded.is_empty());
        };
        if let Goal::All = self.goal {
            let canonical = lattice.canonical(budget)?;
            if self.seen.insert(canonical.clone()) {
                self.wide
                    .extend((canonical.dimension() > 0).then_some(self.outcome.lattices.len()));
                self.outcome.lattices.push(canonical);
                limits::OUTPUT.check(self.outcome.lattices.len())?;
            }
        } else if self
            .outcome
            .solution
            .as_ref()
            .is_none_or(|best| self.cost(&point) < self.cost(&best.point))
        {
            self.outcome.solution = Some(Solution { point, route });
        }
        Ok(true)
    }

    /// Takes what a search among small exponents has found, and says whether that is a solution.
    pub fn take_guess(&mut self, search: Switch, found: Option<Solution>) -> bool {
        self.outcome.statistics.probed = found.is_some();
        self.outcome.solution = found;
        self.budget.note(search, self.outcome.statistics.probed)
    }

    fn cost(&self, point: &[Int]) -> Int {
        if let Goal::Least(objective) = self.goal {
            objective.at(point)
        } else {
            norm(point)
        }
    }

    /// Whether the case can hold nothing new, or nothing better.
    pub fn covers(&self, case: &Rc<Case>) -> Halting<bool> {
        let Some(best) = &self.outcome.solution else {
            self.budget
                .spend(4 * self.wide.len().min(COMPARED) * case.unknowns())?;
            return Ok(self
                .wide
                .iter()
                .rev()
                .take(COMPARED)
                .any(|&i| self.outcome.lattices[i].contains(&case.lattice)));
        };
        let cost = match self.goal {
            Goal::Least(objective) => objective.clone(),
            // The norm is at least the sum of the unknowns that are known not to be negative.
            _ => {
                let sign = |i| {
                    Int::from(i32::from(
                        case.range_of(Unknown(i))
                            .end(-1)
                            .is_some_and(|end| !end.is_negative()),
                    ))
                };
                Form::from_coefficients(
                    &(0..case.unknowns()).map(sign).collect::<Vec<_>>(),
                    Int::ZERO,
                )
            }
        };
        let better = Range::at_most(self.cost(&best.point) - Int::ONE);
        Ok(!Case::bound(
            &mut case.clone(),
            &cost,
            &better,
            Origin::Assumed,
            self.budget,
        )?)
    }
}
