//! Counting and listing the integer points of a polytope, and counting over a union of lattices.

use std::ops::ControlFlow;

use super::barvinok;
use super::residues::count_in_box;
use crate::budget::{Budget, Halting};
use crate::integers::points::ball;
use crate::integers::points::find::{find_point, integer_point};
use crate::integers::points::slices::{Rounded, each_line};
use crate::integers::union::inclusion_exclusion;
use crate::integers::{Int, Lattice, Polyhedron, Vector};
use crate::{effort, limits};

/// How many points of the region lie on at least one of the canonical lattices; `None` is infinity.
pub fn count_union(
    lattices: &[Lattice],
    region: &Polyhedron,
    budget: &Budget,
) -> Halting<Option<Int>> {
    for inner in lattices
        .iter()
        .filter_map(|lattice| region.pull_back(lattice))
    {
        if !is_bounded(&inner, budget)? && integer_point(&inner, budget)?.is_some() {
            return Ok(None);
        }
    }
    let mut total = Int::ZERO;
    let inhabited = |lattice: &Lattice| Ok(find_point(lattice, region, budget)?.is_some());
    for (lattice, weight) in inclusion_exclusion(lattices, &inhabited, budget)? {
        if let Some(Some(count)) =
            budget.attempt(effort::MEDIUM, || count_in_box(&lattice, region, budget))?
        {
            total += weight * count;
        } else if let Some(inner) = region.pull_back(&lattice) {
            total += weight * count(&inner, budget)?;
        }
    }
    Ok(Some(total))
}

/// Whether no direction stays inside the polyhedron for ever.
pub fn is_bounded(polyhedron: &Polyhedron, budget: &Budget) -> Halting<bool> {
    Ok(polyhedron.split_lines(budget)?.1.is_empty()
        && polyhedron.recession(budget)?.iter().all(Int::is_zero))
}

/// The polyhedron must be bounded. Slicing costs by the number of points and Barvinok's method by
/// the number of vertices, so the two take turns with growing effort.
pub fn count(polyhedron: &Polyhedron, budget: &Budget) -> Halting<Int> {
    let Some((_, rounded, slim)) = prepare(polyhedron, budget)? else {
        return Ok(Int::ZERO);
    };
    if slim.dimension == 0 {
        return Ok(Int::ONE);
    }
    let mut by_slices = || count_by_slices(&rounded, &slim, budget).map(Some);
    let mut by_cones = || barvinok::count(polyhedron, budget).map(Some);
    budget.alternate(
        &mut vec![(&mut by_slices, 1), (&mut by_cones, 1)],
        [100_000, 4],
        true,
    )?
}

/// The points of a bounded polyhedron, if they are within the limit on output.
pub fn list(polyhedron: &Polyhedron, budget: &Budget) -> Halting<Vec<Vector>> {
    limits::OUTPUT.check(count(polyhedron, budget)?.to_size())?;
    let Some((lattice, rounded, slim)) = prepare(polyhedron, budget)? else {
        return Ok(Vec::new());
    };
    if slim.dimension == 0 {
        return Ok(vec![lattice.base]);
    }
    let mut points = Vec::new();
    if !ball::each_point(&rounded, &slim, budget, &mut |point| {
        points.push(lattice.point(point))
    })? {
        points.clear();
        let _ = each_line(&slim, budget, &mut |point, lower, upper| {
            point[0] = lower.clone();
            while point[0] <= *upper {
                budget.spend(point.len() * lattice.base.len())?;
                points.push(lattice.point(point));
                point[0] += Int::ONE;
            }
            Ok(ControlFlow::Continue(()))
        })?;
    }
    Ok(points)
}

/// The polytope in rounded coordinates, with the lattice that leads back from them.
fn prepare(
    polyhedron: &Polyhedron,
    budget: &Budget,
) -> Halting<Option<(Lattice, Rounded, Polyhedron)>> {
    let Some((flat, polytope)) = polyhedron.boxed(budget)? else {
        return Ok(None);
    };
    let rounded = Rounded::new(&polytope, budget)?;
    Ok(polytope
        .pull_back(&rounded.lattice)
        .map(|slim| (flat.compose(&rounded.lattice), rounded, slim)))
}

fn count_by_slices(rounded: &Rounded, slim: &Polyhedron, budget: &Budget) -> Halting<Int> {
    let mut total = Int::ZERO;
    if !ball::each_point(rounded, slim, budget, &mut |_| total += Int::ONE)? {
        total = Int::ZERO;
        let _ = each_line(slim, budget, &mut |_, lower, upper| {
            total += upper - lower + Int::ONE;
            Ok(ControlFlow::Continue(()))
        })?;
    }
    Ok(total)
}
