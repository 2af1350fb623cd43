//! Whether a polyhedron holds an integer point. The procedure is complete, and ends on unbounded
//! polyhedra too.

use std::ops::ControlFlow;

use super::matrix::add_multiple;
use super::slices::{Rounded, each_line, outwards};
use super::{Band, Form, Int, Lattice, Polyhedron, Range, Unknown, Variable, Vector, ball};
use crate::budget::{Budget, Halting};

/// From this dimension on, plain branching gets a try before the basis is reduced.
const DIVE_FROM: usize = 16;
/// The work granted to slicing in fixed coordinates, before each slice gets coordinates of its own.
const SLICING_EFFORT: u64 = 30_000;

/// A point of the lattice inside the region.
pub fn find_point(lattice: &Lattice, region: &Polyhedron, budget: &Budget) -> Halting<Option<Vector>> {
    budget.spend(1 + 2 * region.bands.len() * lattice.dimension())?;
    let Some(inner) = region.pull_back(lattice) else { return Ok(None) };
    Ok(integer_point(&inner, budget)?.map(|t| lattice.point(&t)))
}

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
    if polyhedron.bands.iter().any(|band| band.range.single().is_some()) {
        let Some(flat) = polyhedron.equations(budget)? else { return Ok(None) };
        return find_point(&flat, polyhedron, budget);
    }
    if polyhedron.dimension >= DIVE_FROM {
        let effort = (polyhedron.dimension as u64).saturating_pow(4) / 8;
        if let Some(decided) = budget.attempt(effort, || dive(polyhedron, budget))? {
            return Ok(decided);
        }
    }
    // A bound that some recession direction moves away from can be repaired afterwards.
    let away = polyhedron.recession(budget)?;
    let (kept, dropped): (_, Vec<Band>) =
        polyhedron.bands.iter().cloned().partition(|band| band.form.slope(&away).is_zero());
    let bounded = Polyhedron { dimension: polyhedron.dimension, bands: kept };
    let Some(mut point) = bounded_point(&bounded, budget)? else { return Ok(None) };
    let needed = |band: &Band| band.range.preimage(&band.form.slope(&away), &band.form.at(&point)).lower;
    let steps = dropped.iter().filter_map(needed).max().unwrap_or_default();
    add_multiple(&mut point, &steps, &away);
    Ok(Some(point))
}

fn bounded_point(polyhedron: &Polyhedron, budget: &Budget) -> Halting<Option<Vector>> {
    let Some((flat, polytope)) = polyhedron.boxed(budget)? else { return Ok(None) };
    if polytope.bands.is_empty() {
        return Ok(Some(flat.base));
    }
    let rounded = Rounded::new(&polytope, budget)?;
    let Some(slim) = polytope.pull_back(&rounded.lattice) else { return Ok(None) };
    let mut found = None;
    let mut first = |point: &Vector| {
        found = Some(point.clone());
        Ok(ControlFlow::Break(()))
    };
    if !ball::each_point(&rounded, &slim, budget, &mut first)? {
        found = sliced_point(&slim, budget)?;
    }
    Ok(found.map(|t| flat.point(&rounded.lattice.point(&t))))
}

fn sliced_point(polytope: &Polyhedron, budget: &Budget) -> Halting<Option<Vector>> {
    let mut found = None;
    let mut first = |point: &mut Vector, lower: &Int, _: &Int| {
        point[0] = lower.clone();
        found = Some(point.clone());
        Ok(ControlFlow::Break(()))
    };
    let effort = SLICING_EFFORT.saturating_mul((polytope.dimension as u64).pow(2));
    if budget.attempt(effort, || each_line(polytope, budget, &mut first))?.is_some() {
        return Ok(found);
    }
    let Some((mut simplex, _)) = polytope.feasible_simplex(budget)? else { return Ok(None) };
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

/// Plain branch and bound. It need not end, but is quick where points are plentiful.
fn dive(polyhedron: &Polyhedron, budget: &Budget) -> Halting<Option<Vector>> {
    let (simplex, mut variables) = polyhedron.simplex();
    variables.extend((0..polyhedron.dimension).map(Variable));
    let mut open = std::collections::VecDeque::from([simplex]);
    for visited in 1.. {
        // Mostly depth first, with regular returns to the oldest branch so that no ray is followed for ever.
        let next = if visited % 32 == 0 { open.pop_front() } else { open.pop_back() };
        let Some(mut simplex) = next else { break };
        budget.spend(4 * simplex.size())?;
        if !simplex.feasible(budget)? {
            continue;
        }
        let fractional = variables.iter().map(|&v| (v, simplex.value(v))).find(|(_, (n, d))| !d.divides(n));
        let Some((v, (n, d))) = fractional else { return Ok(Some(simplex.point().0)) };
        let mut sides = [Range::at_least(n.div_ceil(&d)), Range::at_most(n.div_floor(&d))];
        if sides[0].contains(&n.div_round(&d)) {
            sides.reverse();
        }
        for side in sides {
            let mut branch = simplex.clone();
            if branch.narrow(v, &side) {
                open.push_back(branch);
            }
        }
    }
    Ok(None)
}
