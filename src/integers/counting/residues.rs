//! Counting a lattice's points in a box, one coordinate after another.
//!
//! The lattice is cut out by congruences and equations. Only their partial sums are remembered, and
//! each is dropped once its last coordinate has been read. So a count factors wherever they do.

use std::collections::BTreeMap;

use crate::budget::{Budget, Halting};
use crate::integers::{Form, Int, Lattice, Polyhedron, Range, Unknown, Vector, smith_form};

/// The number of points, if the region is a box in which each coordinate is bounded or fixed by the
/// lattice.
pub fn count_in_box(
    lattice: &Lattice,
    region: &Polyhedron,
    budget: &Budget,
) -> Halting<Option<Int>> {
    let unknowns = lattice.base.len();
    let mut ranges = vec![Range::ALL; unknowns];
    for band in &region.bands {
        let [(x, coefficient)] = band.form.terms() else {
            return Ok(None);
        };
        ranges[x.0] =
            ranges[x.0].intersection(&band.range.preimage(coefficient, &band.form.constant));
    }
    let conditions = smith_form(lattice.rows(), unknowns, budget)?;
    let reduced = |n: Int, modulus: &Int| {
        if modulus.is_zero() {
            n
        } else {
            n.modulo(modulus)
        }
    };
    let mut counts = BTreeMap::from([(vec![Int::ZERO; conditions.len()], Int::ONE)]);
    for (i, range) in ranges.iter().enumerate() {
        let fixed = lattice
            .value(&Form::unknown(Unknown(i)))
            .map_or(Range::ALL, Range::exactly);
        let range = range.intersection(&fixed);
        let (Some(lower), Some(upper)) = (range.end(-1), range.end(1)) else {
            return Ok(None);
        };
        // After this many steps of the coordinate all sums are back. It is zero if they never are.
        let cycle = conditions
            .iter()
            .filter(|(weights, _)| !weights[i].is_zero())
            .fold(Int::ONE, |cycle, (weights, modulus)| {
                cycle.lcm(&modulus.div_floor(&modulus.gcd(&weights[i])))
            });
        let is_closed: Vec<bool> = conditions
            .iter()
            .map(|(weights, modulus)| {
                weights[i + 1..]
                    .iter()
                    .all(|weight| modulus.divides(weight))
            })
            .collect();
        let mut longer = BTreeMap::<Vector, Int>::new();
        let mut value = lower.clone();
        while value <= *upper && (cycle.is_zero() || value < lower + &cycle) {
            budget.spend(5 + counts.len() * (20 + 3 * conditions.len()))?;
            let times = if cycle.is_zero() {
                Int::ONE
            } else {
                (upper - &value).div_floor(&cycle) + Int::ONE
            };
            let step = &value - &lattice.base[i];
            for (sums, count) in &counts {
                let next: Vector = sums
                    .iter()
                    .zip(&conditions)
                    .map(|(sum, (weights, modulus))| reduced(sum + &step * &weights[i], modulus))
                    .collect();
                if next
                    .iter()
                    .zip(&is_closed)
                    .all(|(sum, is_closed)| !is_closed || sum.is_zero())
                {
                    *longer.entry(next).or_default() += count * &times;
                }
            }
            value += Int::ONE;
        }
        counts = longer;
    }
    Ok(Some(counts.into_values().sum()))
}
