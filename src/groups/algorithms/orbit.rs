//! The orbit algorithm: all points that some steps reach, numbered breadth first.

use std::hash::Hash;

use hashbrown::DefaultHashBuilder;
use indexmap::IndexSet;

use crate::budget::Halting;
use crate::limits::Limit;

/// An orbit under way. The caller asks for the next step, takes it, and says where it led.
pub struct Orbit<T> {
    /// In the order in which they were reached.
    pub points: IndexSet<T, DefaultHashBuilder>,
    steps: usize,
    taken: usize,
    limit: Option<Limit>,
}

impl<T: Eq + Hash> Orbit<T> {
    /// From some points, with so many steps from each.
    pub fn new(
        starts: impl IntoIterator<Item = T>,
        steps: usize,
        limit: Option<Limit>,
    ) -> Orbit<T> {
        Orbit {
            points: starts.into_iter().collect(),
            steps,
            taken: 0,
            limit,
        }
    }

    /// The numbers of a point and of a step from it, until every step has been taken from every point.
    pub fn next_step(&mut self) -> Option<(usize, usize)> {
        let from = self.taken.checked_div(self.steps)?;
        let step = self.taken % self.steps;
        (from < self.points.len()).then(|| {
            self.taken += 1;
            (from, step)
        })
    }

    /// The number of the point that a step has led to, and whether it is new.
    pub fn reach(&mut self, point: T) -> Halting<(usize, bool)> {
        let reached = self.points.insert_full(point);
        if let Some(limit) = self.limit {
            limit.check(self.points.len())?;
        }
        Ok(reached)
    }
}
