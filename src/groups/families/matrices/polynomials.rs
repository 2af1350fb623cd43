//! A product of powers of unipotent matrices has polynomials as its entries. Some combinations of
//! those are linear, and each is a condition on the exponents.

use std::collections::{BTreeMap, BTreeSet};

use crate::budget::{Budget, Halting};
use crate::integers::Congruence;
use crate::integers::{Form, Int, Matrix, Unknown, hermite};
use crate::words::Consequences;

/// The coefficient of each monomial, which lists its unknowns in order. None is zero.
type Polynomial = BTreeMap<Vec<Unknown>, Matrix>;

fn add(sum: &mut Polynomial, monomial: Vec<Unknown>, matrix: Matrix) {
    let total = sum
        .remove(&monomial)
        .map_or(matrix.clone(), |earlier| earlier.plus(&matrix));
    sum.extend((!total.is_zero()).then_some((monomial, total)));
}

/// `P (1 + N)^L`, by the binomial theorem.
fn times_power(
    mut sum: Polynomial,
    nilpotent: &Matrix,
    exponent: &Form,
    budget: &Budget,
) -> Halting<Polynomial> {
    let mut term = sum.clone();
    for j in (1..nilpotent.size()).map(Int::from) {
        let factor = exponent.plus(&(Int::ONE - &j));
        for (monomial, coefficient) in std::mem::take(&mut term) {
            let product = coefficient.times(nilpotent, budget)?;
            budget.spend(10 * product.size().pow(2) * (1 + factor.terms().len()))?;
            for (x, a) in factor.terms() {
                let mut longer = monomial.clone();
                longer.insert(longer.partition_point(|y| y < x), *x);
                add(&mut term, longer, product.scaled(a, &j));
            }
            add(&mut term, monomial, product.scaled(&factor.constant, &j));
        }
        term.iter().for_each(|(monomial, coefficient)| {
            add(&mut sum, monomial.clone(), coefficient.clone())
        });
    }
    Ok(sum)
}

/// What follows if the product is 1. `None` unless each base that varies is unipotent.
pub fn consequences(
    powers: &[(Matrix, &Form)],
    unknowns: usize,
    budget: &Budget,
) -> Halting<Option<Consequences>> {
    let one = Matrix::identity(powers[0].0.size());
    let mut product = Polynomial::from([(Vec::new(), one.clone())]);
    for (base, exponent) in powers {
        if let Some(n) = exponent.as_constant() {
            let power = base.pow(n, budget)?;
            for coefficient in product.values_mut() {
                *coefficient = coefficient.times(&power, budget)?;
            }
        } else if base.is_unipotent(budget)? {
            product = times_power(product, &base.minus_one(), exponent, budget)?;
        } else {
            return Ok(None);
        }
    }
    add(&mut product, Vec::new(), one.negated());
    // Each entry is a row, with the monomials of higher degree first.
    let higher = BTreeSet::from_iter(
        product
            .keys()
            .filter(|monomial| monomial.len() > 1)
            .cloned(),
    );
    let linear = (0..unknowns).map(|x| vec![Unknown(x)]).chain([Vec::new()]);
    let columns = Vec::from_iter(
        higher
            .iter()
            .cloned()
            .chain(linear)
            .map(|monomial| product.get(&monomial)),
    );
    let common = product.values().fold(Int::ONE, |all, coefficient| {
        all.lcm(&coefficient.denominator)
    });
    let row = |at: usize| {
        let entry = |coefficient: &Matrix| {
            &coefficient.rows[at / coefficient.size()][at % coefficient.size()]
                * common.div_floor(&coefficient.denominator)
        };
        columns
            .iter()
            .map(|coefficient| coefficient.map_or(Int::ZERO, entry))
            .collect()
    };
    let (curved, flat) = hermite(
        (0..one.size().pow(2)).map(row).collect(),
        higher.len(),
        budget,
    )?;
    let form = |row: &Vec<Int>| {
        Form::from_coefficients(&row[higher.len()..][..unknowns], row[row.len() - 1].clone())
    };
    Ok(Some(Consequences {
        congruences: flat
            .iter()
            .map(|row| Congruence {
                form: form(row),
                modulus: Int::ZERO,
            })
            .collect(),
        are_enough: curved.is_empty(),
    }))
}
