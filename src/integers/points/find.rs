//! Whether a polyhedron holds an integer point. The procedure is complete, and ends on unbounded
//! polyhedra too.

use std::ops::ControlFlow;

use super::slices::{Rounded, each_line, outwards};
use super::{ball, shortcuts};
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::integers::matrix::{Vector, add_multiple};
use crate::integers::{Band, Form, Int, Lattice, Polyhedron, Range, Unknown, Variable};

/// A point of the lattice inside the region.
pub fn find_point(
    lattice: &Lattice,
    region: &Polyhedron,
    budget: &Budget,
) -> Halting<Option<Vector>> {
    budget.spend(1 + 2 * region.bands.len() * lattice.dimension())?;
    let Some(inner) = region.pull_back(lattice) else {
        return Ok(None);
    };
    let point = integer_point(&inner, budget)?.map(|t| lattice.point(&t));
    debug_assert!(point.as_ref().is_none_or(|point| region.contains(point)));
    Ok(point)
}

/// An integer point of the polyhedron, if it has one.
pub fn integer_point(polyhedron: &Polyhedron, budget: &Budget) -> Halting<Option<Vector>> {
    let mut corner = vec![Int::ZERO; polyhedron.dimension];
    for Band { form, range } in &polyhedron.bands {
        if let [(x, _)] = form.terms() {
            corner[x.0] = range.nearest(&Int::ZERO);
        }
    }
    if polyhedron.contains(&corner) {
        return Ok(Some(corner));
    }
    if polyhedron
        .bands
        .iter()
        .any(|band| band.range.single().is_some())
    {
        let Some(flat) = polyhedron.equations(budget)? else {
            return Ok(None);
        };
        return find_point(&flat, polyhedron, budget);
    }
    if let Some(decided) = shortcuts::decide(polyhedron, integer_point, budget)? {
        return Ok(decided);
    }
    // A bound that some recession direction moves away from can be repaired afterwards.
    let away = polyhedron.recession(budget)?;
    let (kept, dropped): (_, Vec<Band>) = polyhedron
        .bands
        .iter()
        .cloned()
        .partition(|band| band.form.slope(&away).is_zero());
    let bounded = Polyhedron {
        dimension: polyhedron.dimension,
        bands: kept,
    };
    let Some(mut point) = bounded_point(&bounded, budget)? else {
        return Ok(None);
    };
    let needed = |band: &Band| {
        band.range
            .preimage(&band.form.slope(&away), &band.form.at(&point))
            .lower
    };
    let steps = dropped.iter().filter_map(needed).max().unwrap_or_default();
    add_multiple(&mut point, &steps, &away);
    Ok(Some(point))
}

fn bounded_point(polyhedron: &Polyhedron, budget: &Budget) -> Halting<Option<Vector>> {
    let Some((flat, polytope)) = polyhedron.boxed(budget)? else {
        return Ok(None);
    };
    if polytope.bands.is_empty() {
        return Ok(Some(flat.base));
    }
    let rounded = Rounded::new(&polytope, budget)?;
    let Some(slim) = polytope.pull_back(&rounded.lattice) else {
        return Ok(None);
    };
    let found = ball::first_point(&rounded, &slim, budget)?
        .map_or_else(|| sliced_point(&slim, budget), Ok)?;
    Ok(found.map(|t| flat.point(&rounded.lattice.point(&t))))
}

fn sliced_point(polytope: &Polyhedron, budget: &Budget) -> Halting<Option<Vector>> {
    let mut found = None;
    let mut first = |point: &mut Vector, lower: &Int, _: &Int| {
        point[0] = lower.clone();
        found = Some(point.clone());
        Ok(ControlFlow::Break(()))
    };
    let effort = effort::GLANCE.saturating_mul((polytope.dimension as u64).pow(2));
    if budget
        .attempt(effort, || each_line(polytope, budget, &mut first))?
        .is_some()
    {
        return Ok(found);
    }
    let Some((mut simplex, _)) = polytope.feasible_simplex(budget)? else {
        return Ok(None);
    };
    let last = polytope.dimension - 1;
    for value in outwards(&simplex.span(Variable(last), budget)?) {
        if let Some(slice) = polytope.with(&Form::unknown(Unknown(last)), Range::exactly(value))
            && let Some(point) = integer_point(&slice, budget)?
        {
            return Ok(Some(point));
        }
    }
    Ok(None)
}
