//! The least value of a form on the integer points of a polyhedron, and small points.

use super::find::{find_point, integer_point};
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::integers::matrix::{Vector, add_multiple, difference, unit};
use crate::integers::{Form, Int, Lattice, Polyhedron, Range, Unknown};

/// The least value of a form, by a point that has it.
pub enum Optimum {
    Empty,
    /// The form has no least value. This is one point.
    Unbounded(Vector),
    At(Vector),
}

/// The sum of the absolute values.
pub fn norm(point: &[Int]) -> Int {
    point.iter().map(Int::abs).sum()
}

/// Where the objective is least among the lattice's points in the region.
pub fn minimize(
    lattice: &Lattice,
    region: &Polyhedron,
    objective: &Form,
    budget: &Budget,
) -> Halting<Optimum> {
    let Some(inner) = region.pull_back(lattice) else {
        return Ok(Optimum::Empty);
    };
    let Some(mut best) = integer_point(&inner, budget)? else {
        return Ok(Optimum::Empty);
    };
    let bounded = improve(&inner, &lattice.pull_back(objective), &mut best, budget)?;
    Ok(if bounded {
        Optimum::At(lattice.point(&best))
    } else {
        Optimum::Unbounded(lattice.point(&best))
    })
}

/// Moves `best` to an optimum, and says whether there is one. `best` is a valid point throughout.
fn improve(
    polyhedron: &Polyhedron,
    objective: &Form,
    best: &mut Vector,
    budget: &Budget,
) -> Halting<bool> {
    if objective.as_constant().is_some() {
        return Ok(true);
    }
    let (k, linear) = objective.primitive();
    let objective = linear.times(&k.signum().into());
    let (mut simplex, _) = polyhedron
        .feasible_simplex(budget)?
        .expect("`best` is feasible");
    let v = simplex.define(&objective);
    // With an integer point and rational data, the integer programme is unbounded if its relaxation
    // is.
    let Some(mut floor) = simplex.extreme(v, -1, budget)? else {
        return Ok(false);
    };
    // The optimum is usually near the relaxation's: gallop away from that, and then bisect.
    let mut stride = Int::ZERO;
    while floor < objective.at(best) {
        let half = (objective.at(best) - &floor).div_floor(&2.into());
        let target = &floor + (&stride).min(&half);
        let below = polyhedron.with(&objective, Range::between(floor.clone(), target.clone()));
        match below.map_or(Ok(None), |below| integer_point(&below, budget))? {
            Some(point) => *best = point,
            None => {
                floor = target + Int::ONE;
                stride = (Int::from(4) * &stride + Int::ONE).max(&stride * &stride);
            }
        }
        stride = stride.min(half);
    }
    Ok(true)
}

/// A point of the lattice inside the region, with a small sum of absolute values. In few dimensions
/// it is the smallest. Whether there is a point is decided exactly in any case.
pub fn small_point(
    lattice: &Lattice,
    region: &Polyhedron,
    budget: &Budget,
) -> Halting<Option<Vector>> {
    let Some(mut point) = find_point(lattice, region, budget)? else {
        return Ok(None);
    };
    let effort = effort::GLANCE + (200 * lattice.dimension() * point.len()).min(5_000_000) as u64;
    if lattice.dimension() > 0 {
        budget.attempt(effort, || descend(lattice, region, &mut point, budget))?;
    }
    if lattice.dimension() > 1 && !norm(&point).is_zero() {
        let (lifted, objective) = with_absolute_values(lattice, region, &point);
        let mut best = vec![Int::ZERO; lifted.dimension];
        budget.attempt(effort, || improve(&lifted, &objective, &mut best, budget))?;
        add_multiple(&mut point, &Int::ONE, &lattice.direction(&best));
    }
    Ok(Some(point))
}

/// The region in the lattice's coordinates around `origin`, with one more coordinate for each
/// unknown of either sign, which bounds the growth of its absolute value; and the growth of the
/// norm.
fn with_absolute_values(
    lattice: &Lattice,
    region: &Polyhedron,
    origin: &[Int],
) -> (Polyhedron, Form) {
    let centred = Lattice {
        base: origin.to_vec(),
        directions: lattice.directions.clone(),
    };
    let mut conditions: Vec<_> = region
        .conditions()
        .map(|(form, range)| (centred.pull_back(&form), range))
        .collect();
    let mut dimension = lattice.dimension();
    let mut objective = Form::default();
    for (i, start) in origin.iter().enumerate() {
        let x = Form::unknown(Unknown(i));
        let range = region.evident_range(&x);
        let moved = centred.pull_back(&x);
        let size = if range.lower.is_some_and(|lower| !lower.is_negative())
            || moved.as_constant().is_some()
        {
            moved
        } else {
            let size = Form::unknown(Unknown(dimension)).plus(&start.abs());
            conditions
                .extend([&moved, &moved.negated()].map(|side| (size.minus(side), Range::NATURAL)));
            dimension += 1;
            size
        };
        objective = objective.add_multiple(&Int::ONE, &size);
    }
    (
        Polyhedron::new(dimension, conditions).expect("the origin is a point"),
        objective,
    )
}

/// Slides the point along single directions, and along differences of two, while that shortens it.
fn descend(
    lattice: &Lattice,
    region: &Polyhedron,
    point: &mut Vector,
    budget: &Budget,
) -> Halting<()> {
    let d = lattice.dimension();
    loop {
        let before = norm(point);
        for direction in &lattice.directions {
            slide(region, point, direction, budget)?;
        }
        for i in 1..d {
            slide(
                region,
                point,
                &lattice.direction(&difference(&unit(d, i), &unit(d, i - 1))),
                budget,
            )?;
        }
        if norm(point) == before {
            return Ok(());
        }
    }
}

/// The norm is convex on a line, and bends only where a coordinate changes sign.
fn slide(
    region: &Polyhedron,
    point: &mut Vector,
    direction: &[Int],
    budget: &Budget,
) -> Halting<()> {
    let moving: Vec<(&Int, &Int)> = point
        .iter()
        .zip(direction)
        .filter(|(_, d)| !d.is_zero())
        .collect();
    budget.spend(4 * (region.bands.len() + moving.len() * moving.len()) * norm(point).cost())?;
    let mut steps = Range::ALL;
    for band in &region.bands {
        let slope = band.form.slope(direction);
        if !slope.is_zero() {
            steps = steps.intersection(&band.range.preimage(&slope, &band.form.at(point)));
        }
    }
    let bends = moving
        .iter()
        .flat_map(|&(x, d)| [-x.div_floor(d), -x.div_ceil(d)])
        .map(|k| steps.nearest(&k));
    let size = |k: &Int| moving.iter().map(|&(x, d)| (x + k * d).abs()).sum::<Int>();
    let best = std::iter::once(Int::ZERO)
        .chain(bends)
        .min_by_key(size)
        .unwrap_or_default();
    add_multiple(point, &best, direction);
    Ok(())
}
