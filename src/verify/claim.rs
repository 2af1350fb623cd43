//! The check of solutions, by substituting them and solving the word problem.
//!
//! A set of infinitely many points is checked at some of them. That can expose a fault, and is no
//! proof.

use std::ops::RangeInclusive;

use crate::budget::{Budget, Halting};
use crate::effort;
use crate::groups::{Group, WordProblem};
use crate::integers::{Condition, Family, Int, LinearSets, Vector};
use crate::words::{Word, scramble};

/// The sizes of the coefficients at each seeded point of a set. The first gives a word that is
/// short enough for a normal form, and the second lies beyond any range that a search could have
/// tried.
const DISTANCES: [RangeInclusive<u64>; 2] = [2..=9, 1 << 30..=1 << 31];

/// A problem as the user stated it.
pub struct Claim<'a> {
    /// Made here, so that it shares no sheets, letters or remembered values with a search.
    word_problem: WordProblem<'a>,
    /// The words that must be trivial at a point.
    words: &'a dyn Fn(&[Int]) -> Vec<Word>,
    conditions: &'a [Condition],
    /// How many seeded numbers have been drawn.
    drawn: u32,
    /// Whether some far point was too large for the word problem.
    pub has_skipped_point: bool,
}

impl<'a> Claim<'a> {
    /// The claim that the words are trivial in the group, at points that meet the conditions.
    pub fn new(
        group: &'a Group,
        words: &'a dyn Fn(&[Int]) -> Vec<Word>,
        conditions: &'a [Condition],
        budget: &'a Budget,
    ) -> Claim<'a> {
        Claim {
            word_problem: WordProblem::new(group, budget),
            words,
            conditions,
            drawn: 0,
            has_skipped_point: false,
        }
    }

    /// Whether the point meets the conditions and solves the equations.
    pub fn holds_at(&mut self, point: &[Int]) -> Halting<bool> {
        Ok(self.is_in_range(point)? && self.solved_by(point)?)
    }

    fn is_in_range(&self, point: &[Int]) -> Halting<bool> {
        self.word_problem
            .budget()
            .spend(10 * self.conditions.len())?;
        Ok(self
            .conditions
            .iter()
            .all(|condition| condition.holds_at(point)))
    }

    /// Checks a family's base and each point that it lists. Then it checks one step along each
    /// direction, and seeded points along all of them at once, where only the equations need hold.
    pub fn holds_on_family(&mut self, family: &Family) -> Halting<bool> {
        let lattice = &family.lattice;
        let listed = family
            .few_points
            .iter()
            .flatten()
            .filter(|point| **point != lattice.base);
        for point in listed.chain([&lattice.base]) {
            if !self.holds_at(point)? {
                return Ok(false);
            }
        }
        let directions = lattice.rows();
        for condition in self.conditions {
            if let Condition::Within(form, range) = condition
                && range.single().is_some()
                && !directions
                    .iter()
                    .all(|direction| form.slope(direction).is_zero())
            {
                return Ok(false);
            }
        }
        for point in self.points_along(&lattice.base, &directions, &[1, -1]) {
            if !self.may_be_solved_by(&point)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Checks each base. From one of them it checks a step along each period vector, and seeded
    /// sums of all.
    pub fn holds_on_sets(&mut self, sets: &LinearSets) -> Halting<bool> {
        let Some(first) = sets.bases.first() else {
            return Ok(true);
        };
        let further = self.points_along(first, &sets.period_vectors, &[1]);
        for point in &sets.bases {
            if !self.holds_at(point)? {
                return Ok(false);
            }
        }
        for point in &further {
            if !self.is_in_range(point)? || !self.may_be_solved_by(point)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// One step along each vector, and then a seeded combination of all at each of the distances.
    fn points_along(&mut self, base: &[Int], vectors: &[Vector], signs: &[i32]) -> Vec<Vector> {
        let moved = |point: &[Int], k: &Int, vector: &[Int]| -> Vector {
            point.iter().zip(vector).map(|(a, b)| a + k * b).collect()
        };
        let mut points: Vec<Vector> = vectors
            .iter()
            .map(|vector| moved(base, &Int::ONE, vector))
            .collect();
        for distance in DISTANCES.iter().filter(|_| !vectors.is_empty()) {
            let mut point = base.to_vec();
            for vector in vectors {
                let size = distance.start() + self.draw(distance.end() - distance.start() + 1);
                let sign = signs[self.draw(signs.len() as u64) as usize];
                point = moved(&point, &(Int::from(size) * Int::from(sign)), vector);
            }
            points.push(point);
        }
        points
    }

    /// The next seeded number below the bound.
    fn draw(&mut self, bound: u64) -> u64 {
        self.drawn = self.drawn.wrapping_add(1);
        scramble(self.drawn, 0) % bound
    }

    /// A group with only quotients may be unable to cancel huge powers, and then the point is skipped.
    /// The generic quotient would be no check, since the sieve has chosen its points by it.
    fn may_be_solved_by(&mut self, point: &[Int]) -> Halting<bool> {
        let (group, budget) = (self.word_problem.group, self.word_problem.budget());
        let cancels_powers = group.cover().is_some() || group.rewriting(budget)?.is_some();
        if cancels_powers || group.quotients().is_none() {
            return self.solved_by(point);
        }
        let verdict = budget.look_for(effort::BRIEF, || self.solved_by(point).map(Some))?;
        self.has_skipped_point |= verdict.is_none();
        Ok(verdict != Some(false))
    }

    fn solved_by(&mut self, point: &[Int]) -> Halting<bool> {
        for word in (self.words)(point) {
            if !self.word_problem.is_trivial(&word)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
