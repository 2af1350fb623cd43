//! Finite unions of canonical lattices: dropping, joining, and weighing their overlaps.

use std::collections::BTreeMap;

use super::int::Int;
use super::lattice::Lattice;
use super::matrix::{self, Vector, add_multiple, difference, hermite, homogenised, leading_column};
use crate::budget::{Budget, Halting};
use crate::effort;

/// The same union, sorted, with no lattice inside another and with residue classes joined.
pub fn simplify_union(lattices: Vec<Lattice>, budget: &Budget) -> Halting<Vec<Lattice>> {
    let mut by_subspace: BTreeMap<Vec<Vector>, Vec<Lattice>> = BTreeMap::new();
    for lattice in maximal(lattices, budget)? {
        by_subspace
            .entry(subspace(&lattice, budget)?)
            .or_default()
            .push(lattice);
    }
    let mut joined = Vec::new();
    for mut classes in by_subspace.into_values() {
        budget.attempt(effort::LAST, || join(&mut classes, budget))?;
        joined.extend(classes);
    }
    maximal(joined, budget)
}

/// Lattices with weights, whose weighted indicator functions add up to the union's. Lattices that
/// fail `matters` are left out, and so is all that lies inside them.
pub fn inclusion_exclusion(
    lattices: &[Lattice],
    matters: &dyn Fn(&Lattice) -> Halting<bool>,
    budget: &Budget,
) -> Halting<BTreeMap<Lattice, Int>> {
    let (points, wide): (Vec<_>, Vec<_>) = lattices
        .iter()
        .partition(|lattice| lattice.dimension() == 0);
    let mut weights: BTreeMap<Lattice, Int> = BTreeMap::new();
    for &lattice in &wide {
        let mut changes = vec![(lattice.clone(), Int::ONE)];
        budget.spend(2 * weights.len())?;
        // Different cosets of one subgroup do not meet.
        for (earlier, weight) in weights
            .iter()
            .filter(|(earlier, _)| earlier.directions != lattice.directions || *earlier == lattice)
        {
            changes.extend(
                earlier
                    .intersection(lattice, budget)?
                    .map(|common| (common, -weight)),
            );
        }
        for (changed, change) in changes {
            let weight = weights.remove(&changed).unwrap_or_default() + change;
            if !weight.is_zero() && matters(&changed)? {
                weights.insert(changed, weight);
            }
        }
    }
    let mut lone = BTreeMap::new();
    for point in points {
        budget.spend(1 + wide.len() * point.base.len())?;
        if !wide.iter().any(|lattice| lattice.contains(point)) && matters(point)? {
            lone.insert(point.clone(), Int::ONE);
        }
    }
    weights.append(&mut lone);
    Ok(weights)
}

/// The same union, with no lattice inside another.
pub fn maximal(mut lattices: Vec<Lattice>, budget: &Budget) -> Halting<Vec<Lattice>> {
    // A lattice can lie only in one of higher dimension, or of the same dimension and smaller
    // index.
    lattices.sort_by_cached_key(|l| (std::cmp::Reverse(l.dimension()), index(l), l.clone()));
    lattices.dedup();
    let mut kept: Vec<Lattice> = Vec::new();
    let mut larger = 0;
    let mut shape = None;
    for lattice in lattices {
        let this_shape = Some((lattice.dimension(), index(&lattice)));
        if shape != this_shape {
            larger = kept.len();
            shape = this_shape;
        }
        budget.spend(1 + larger * 4 * lattice.base.len())?;
        if !kept[..larger].iter().any(|other| other.contains(&lattice)) {
            kept.push(lattice);
        }
    }
    Ok(kept)
}

/// The product of the pivots. Within one affine subspace, density is inversely proportional to it.
pub fn index(lattice: &Lattice) -> Int {
    let pivots = lattice
        .directions
        .iter()
        .filter_map(|d| leading_column(d).map(|column| &d[column]));
    pivots.fold(Int::ONE, |product, pivot| product * pivot)
}

/// A canonical name for the rational affine subspace: its homogenised reduced row echelon form.
fn subspace(lattice: &Lattice, budget: &Budget) -> Halting<Vec<Vector>> {
    let directions = lattice.directions.iter().map(|d| homogenised(Int::ZERO, d));
    let all = directions
        .chain([homogenised(Int::ONE, &lattice.base)])
        .collect();
    let mut rows = hermite(all, lattice.base.len() + 1, budget)?.0;
    for i in (0..rows.len()).rev() {
        let (earlier, later) = rows.split_at_mut(i);
        let content = Int::gcd_of(&later[0]);
        let pivot = &mut later[0];
        for a in pivot.iter_mut() {
            *a = a.div_floor(&content);
        }
        let column = leading_column(pivot).expect("an echelon row is not zero");
        for row in earlier.iter_mut().filter(|row| !row[column].is_zero()) {
            budget.spend(matrix::cost(row))?;
            let k = -&row[column];
            for a in row.iter_mut() {
                *a = &*a * &pivot[column];
            }
            add_multiple(row, &k, pivot);
        }
    }
    Ok(rows)
}

/// Grows each class in turn to a lattice that is maximal among the hulls that the classes fill.
fn join(classes: &mut Vec<Lattice>, budget: &Budget) -> Halting<()> {
    let all = classes.clone();
    for start in &all {
        if !classes.contains(start) {
            continue;
        }
        let mut grown = start.clone();
        for other in &all {
            budget.spend(4 * start.base.len())?;
            if grown.contains(other) || !continues(&grown, other, classes, budget)? {
                continue;
            }
            let hull = grown.hull(other, budget)?;
            if is_filled(&hull, classes, budget)? {
                classes.retain(|class| !hull.contains(class));
                classes.push(hull.clone());
                grown = hull;
            }
        }
    }
    Ok(())
}

/// A quick necessary test: the line through the two bases goes on inside the union.
fn continues(
    first: &Lattice,
    second: &Lattice,
    classes: &[Lattice],
    budget: &Budget,
) -> Halting<bool> {
    budget.spend(4 * classes.len() * first.base.len())?;
    let next = difference(&first.base, &difference(&second.base, &first.base));
    Ok(classes.iter().any(|class| class.contains_point(&next)))
}

/// A periodic set is everything exactly if its density is 1.
fn is_filled(hull: &Lattice, classes: &[Lattice], budget: &Budget) -> Halting<bool> {
    let mut parts = Vec::new();
    for class in classes {
        parts.extend(class.intersection(hull, budget)?);
    }
    let reaches_one = |terms: Vec<(Int, Int)>| {
        let common = terms
            .iter()
            .fold(index(hull), |lcm, (index, _)| lcm.lcm(index));
        terms
            .iter()
            .map(|(index, weight)| weight * common.div_floor(index))
            .sum::<Int>()
            >= common.div_floor(&index(hull))
    };
    if !reaches_one(parts.iter().map(|part| (index(part), Int::ONE)).collect()) {
        return Ok(false);
    }
    let weights = inclusion_exclusion(&parts, &|_| Ok(true), budget)?;
    Ok(reaches_one(
        weights
            .into_iter()
            .map(|(part, weight)| (index(&part), weight))
            .collect(),
    ))
}
