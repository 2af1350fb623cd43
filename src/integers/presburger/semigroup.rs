//! The values of a linear form on the integer points of a polyhedron.
//!
//! They are the values at some bases, plus the semigroup that the values of the Hilbert basis
//! generate. Modulo its least generator, each class has a least value: the Apéry set. That is found as
//! shortest paths between the classes, after Nijenhuis.

use super::literal::Literal;
use crate::budget::{Budget, Halting};
use crate::integers::form::Form;
use crate::integers::hilbert::semilinear::linear_sets;
use crate::integers::int::Int;
use crate::integers::lattice::Lattice;
use crate::integers::matrix::smith_form;
use crate::integers::polyhedron::Polyhedron;
use crate::integers::range::Range;
use crate::limits;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

/// The projection to the first so many unknowns, as disjoint cases. `None` unless it depends on one
/// linear form alone.
pub fn projection(
    polyhedron: &Polyhedron,
    kept: usize,
    budget: &Budget,
) -> Halting<Option<Vec<Vec<Literal>>>> {
    let (_, lines) = polyhedron.split_lines(budget)?;
    let lines = lines.iter().map(|line| line[..kept].to_vec()).collect();
    let mut form = match &smith_form(lines, kept, budget)?[..] {
        [(coefficients, modulus)] if modulus.is_zero() => {
            Form::from_coefficients(coefficients, Int::ZERO)
        }
        _ => return Ok(None),
    };
    let sets = linear_sets(&Lattice::whole(polyhedron.dimension), polyhedron, budget)?;
    if sets
        .period_vectors
        .iter()
        .all(|period| !form.slope(period).is_positive())
    {
        form = form.negated();
    }
    let values = sets.bases.iter().map(|base| form.at(base));
    let steps = BTreeSet::from_iter(
        sets.period_vectors
            .iter()
            .map(|period| form.slope(period))
            .filter(|step| !step.is_zero()),
    );
    let class =
        |value: &Int, modulus: &Int| Literal::Divisible(form.plus(&-value), modulus.clone());
    let Some(least) = steps.first().filter(|least| least.is_positive()) else {
        // With steps of both signs, or none, the semigroup is a group.
        let modulus = Int::gcd_of(&steps);
        let residues = BTreeSet::from_iter(values.map(|value| {
            if modulus.is_zero() {
                value
            } else {
                value.modulo(&modulus)
            }
        }));
        return Ok(Some(
            residues
                .iter()
                .map(|residue| vec![class(residue, &modulus)])
                .collect(),
        ));
    };
    let mut firsts: BTreeMap<Int, Int> = BTreeMap::new();
    let mut reached = BinaryHeap::from_iter(values.map(Reverse));
    while let Some(Reverse(value)) = reached.pop() {
        budget.spend(20 * value.cost())?;
        firsts.entry(value.modulo(least)).or_insert_with(|| {
            reached.extend(steps.iter().skip(1).map(|step| Reverse(&value + step)));
            value
        });
        limits::PIECES.check(firsts.len())?;
    }
    let ray = |first: Int| {
        vec![
            class(&first, least),
            Literal::Within(form.clone(), Range::at_least(first)),
        ]
    };
    Ok(Some(firsts.into_values().map(ray).collect()))
}
