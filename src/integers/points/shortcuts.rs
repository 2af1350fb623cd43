//! Quick tries at an integer point in many dimensions, for polyhedra that have plenty of them.
//!
//! Each gets a bounded effort. The complete procedure follows if they find nothing.

use std::collections::VecDeque;

use crate::budget::{Budget, Halting};
use crate::effort;
use crate::integers::{Band, Int, Polyhedron, Range, Variable, Vector};

/// The dimension from which plain branching is tried. Below it, basis reduction is cheap anyway.
const DIVE_FROM: usize = 16;
/// The sizes of the cores, each tried only on a polyhedron of half as many dimensions again. A
/// larger core is likelier to hold a point, and takes exponentially longer.
const CORES: [usize; 3] = [12, 22, 34];

/// The complete procedure, which a shortcut calls on a smaller polyhedron.
type Procedure = fn(&Polyhedron, &Budget) -> Halting<Option<Vector>>;

/// A point, or that there is none. The outer `None` says that the question is still open.
pub fn decide(
    polyhedron: &Polyhedron,
    complete: Procedure,
    budget: &Budget,
) -> Halting<Option<Option<Vector>>> {
    let d = polyhedron.dimension;
    if d < DIVE_FROM {
        return Ok(None);
    }
    let effort = ((d as u64).saturating_pow(4) / 8).min(effort::SHORT + 100 * (d * d) as u64);
    if let Some(decided) = budget.attempt(effort, || dive(polyhedron, budget))? {
        return Ok(Some(decided));
    }
    // A core can have points only if it has about as many dimensions as the coefficients have bits.
    let bits = polyhedron
        .bands
        .iter()
        .flat_map(|band| band.form.terms())
        .map(|(_, a)| a.bits())
        .max();
    for size in CORES
        .into_iter()
        .filter(|size| 3 * size <= 2 * d && bits <= Some(2 * size))
    {
        if let Some(Some(point)) =
            budget.attempt(effort::LONG, || core(polyhedron, size, complete, budget))?
        {
            return Ok(Some(Some(point)));
        }
    }
    Ok(None)
}

/// Plain branch and bound, which need not end.
fn dive(polyhedron: &Polyhedron, budget: &Budget) -> Halting<Option<Vector>> {
    let (simplex, mut variables) = polyhedron.simplex();
    variables.extend((0..polyhedron.dimension).map(Variable));
    let mut open = VecDeque::from([simplex]);
    for visited in 1.. {
        // Mostly depth first, with regular returns to the oldest branch so that no ray is followed
        // for ever.
        let next = if visited % 32 == 0 {
            open.pop_front()
        } else {
            open.pop_back()
        };
        let Some(mut simplex) = next else { break };
        budget.spend(4 * simplex.size())?;
        if !simplex.feasible(budget)? {
            continue;
        }
        let fractional = variables
            .iter()
            .map(|&v| (v, simplex.value(v)))
            .find(|(_, (n, d))| !d.divides(n));
        let Some((v, (n, d))) = fractional else {
            return Ok(Some(simplex.point().0));
        };
        let mut sides = [
            Range::at_least(n.div_ceil(&d)),
            Range::at_most(n.div_floor(&d)),
        ];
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

/// Keeps a few bands, the core, and fixes the others as they are at a vertex where the core is well
/// inside its ranges. What is left is small enough to decide, and has its points near the middle.
fn core(
    polyhedron: &Polyhedron,
    size: usize,
    complete: Procedure,
    budget: &Budget,
) -> Halting<Option<Vector>> {
    // Everything is doubled, so that the middle of a range is an integer.
    let two = Int::from(2);
    let mut doubled = polyhedron.clone();
    for (i, Band { range, .. }) in doubled.bands.iter_mut().enumerate() {
        *range = match (&range.lower, &range.upper) {
            _ if i >= size => range.image(&two, &Int::ZERO),
            (Some(lower), Some(upper)) => {
                Range::exactly(lower + upper.min(&(lower + Int::from(8))))
            }
            (Some(lower), None) => Range::exactly(&two * (lower + &two)),
            (None, upper) => Range::exactly(&two * (upper.clone().unwrap_or_default() - &two)),
        };
    }
    let Some((simplex, variables)) = doubled.feasible_simplex(budget)? else {
        return Ok(None);
    };
    let mut narrowed = polyhedron.clone();
    for (band, v) in narrowed.bands.iter_mut().zip(variables).skip(size) {
        let (n, d) = simplex.value(v);
        if (&two * &d).divides(&n) {
            band.range = Range::exactly(n.div_floor(&(&two * d)));
        }
    }
    let is_smaller = narrowed
        .bands
        .iter()
        .any(|band| band.range.single().is_some());
    if is_smaller {
        complete(&narrowed, budget)
    } else {
        Ok(None)
    }
}
