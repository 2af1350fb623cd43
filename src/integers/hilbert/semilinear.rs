//! The points of a lattice inside a region, as bases plus non-negative combinations of period
//! vectors.
//!
//! Each inequality has a slack. The period vectors are the Hilbert basis of the directions along
//! which no slack falls, with both signs of those along which none changes. The bases are the
//! points whose slacks are minimal.

use super::sets::LinearSets;
use super::{completion, staircase};
use crate::budget::{Budget, Halting};
use crate::integers::counting::count::{is_bounded, list};
use crate::integers::matrix::{Vector, negated, unit};
use crate::integers::points::find::integer_point;
use crate::integers::{Int, Lattice, Polyhedron, ReducedBasis};
use crate::{effort, limits};

/// With numbers of at most this many bits completion is not interrupted, since the other method
/// gains only on large numbers.
const SMALL_BITS: usize = 8;

/// The points of the lattice inside the region. This does the work of the paper's Lemma 12.
pub fn linear_sets(lattice: &Lattice, region: &Polyhedron, budget: &Budget) -> Halting<LinearSets> {
    let Some(inner) = region.pull_back(lattice) else {
        return Ok(LinearSets::default());
    };
    let Some(start) = integer_point(&inner, budget)? else {
        return Ok(LinearSets::default());
    };
    let (seen, lines) = inner.split_lines(budget)?;
    let pointed = lattice.compose(&Lattice::new(start, seen));
    let inner = region
        .pull_back(&pointed)
        .expect("the base is in the region");
    let LinearSets {
        bases,
        period_vectors,
    } = generators(&inner, budget)?;
    limits::OUTPUT.check(bases.len().max(period_vectors.len()))?;

    let lines = ReducedBasis::new(
        lines.iter().map(|line| lattice.direction(line)).collect(),
        lattice.base.len(),
        budget,
    )?;
    let mut sets = LinearSets {
        bases: bases.iter().map(|t| pointed.point(t)).collect(),
        period_vectors: period_vectors
            .iter()
            .map(|t| pointed.direction(t))
            .collect(),
    };
    if !lines.rows.is_empty() {
        for v in sets.bases.iter_mut().chain(&mut sets.period_vectors) {
            lines.shorten(v, budget)?;
        }
    }
    sets.period_vectors.extend(
        lines
            .rows
            .iter()
            .flat_map(|line| [line.clone(), negated(line)]),
    );
    sets.bases.sort();
    sets.period_vectors.sort_by(|a, b| b.cmp(a));
    Ok(sets)
}

/// The minimal points and the Hilbert basis of a polyhedron that holds the origin and no line.
fn generators(polyhedron: &Polyhedron, budget: &Budget) -> Halting<LinearSets> {
    if is_bounded(polyhedron, budget)? {
        return Ok(LinearSets {
            bases: list(polyhedron, budget)?,
            period_vectors: Vec::new(),
        });
    }
    let slacks = polyhedron.slacks();
    let d = polyhedron.dimension;
    let row = |e: Vector| {
        slacks
            .iter()
            .map(|slack| slack.slope(&e))
            .chain(e.clone())
            .collect::<Vector>()
    };
    let directions: Vec<Vector> = (0..d).map(|i| row(unit(d, i))).collect();
    let origin: Vector = slacks
        .iter()
        .map(|slack| slack.constant.clone())
        .chain(vec![Int::ZERO; d])
        .collect();
    // Completion costs by the size of the numbers, and the staircase by the size of the answer.
    let is_small = directions
        .iter()
        .chain([&origin])
        .all(|row| row[..slacks.len()].iter().all(|a| a.bits() <= SMALL_BITS));
    let mut effort = if is_small { u64::MAX } else { effort::MEDIUM };
    let complete = |effort| {
        budget.attempt(effort, || {
            completion::generators(&origin, &directions, slacks.len(), budget)
        })
    };
    loop {
        let share = match complete(effort)? {
            Some(Some(found)) => return Ok(found),
            Some(None) => u64::MAX,
            None => effort / 2,
        };
        match budget.attempt(share, || staircase::generators(&slacks, d, budget)) {
            Ok(None) => effort = effort.saturating_mul(4),
            Ok(Some(found)) => return Ok(found),
            Err(stop) if stop == limits::PERIOD_VECTORS.into() => {
                return complete(effort::UTMOST)?.flatten().ok_or(stop);
            }
            Err(stop) => return Err(stop),
        }
    }
}
