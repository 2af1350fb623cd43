//! Whether a quadratic has zeros modulo every power of a prime.
//!
//! A zero modulo the prime at which some derivative is a unit lifts, by Hensel's lemma. The other zeros
//! form a lattice, on which the quadratic is a multiple of the prime, and the test starts again.

use super::quadratic::{Quadratic, Squares};
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::integers::form::{Form, Unknown};
use crate::integers::int::Int;
use crate::integers::lattice::Lattice;
use crate::integers::matrix::{hermite, leading_column};
use crate::integers::modular::factoring::{is_square_modulo, prime_factors};

/// `false` says that there is no zero modulo some number. Only a prime that lowers the rank can show that.
pub fn may_vanish_locally(quadratic: &Quadratic, budget: &Budget) -> Halting<bool> {
    let dimension = quadratic.dimension();
    let (echelon, _) = hermite(
        quadratic.hessian[..dimension].to_vec(),
        dimension + 1,
        budget,
    )?;
    let pivots = echelon
        .iter()
        .take(3)
        .filter_map(|row| Some(&row[leading_column(row)?]));
    let minor = pivots.fold(Int::ONE, |product, pivot| product * pivot);
    for prime in primes_to_test(&minor, budget)? {
        if !may_vanish_at(quadratic, &prime, budget)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// `true` says that a sum of these multiples of squares is zero only if each square is. A zero in the
/// `p`-adic numbers could be scaled to have some coordinate 1.
pub fn is_anisotropic(scales: &[Int], budget: &Budget) -> Halting<bool> {
    let squares = Vec::from_iter((0..scales.len()).map(|i| vec![Unknown(i); 2]));
    let chart = |one: usize| {
        let terms = squares
            .iter()
            .enumerate()
            .map(|(i, square)| if i == one { &[][..] } else { square });
        Quadratic::new(scales.len(), terms.zip(scales))
    };
    let product = scales
        .iter()
        .take(3)
        .fold(Int::ONE, |product, scale| product * scale);
    for prime in primes_to_test(&product, budget)? {
        let has_zero = |any, one| Halting::Ok(any || may_vanish_at(&chart(one), &prime, budget)?);
        if !(0..scales.len()).try_fold(false, has_zero)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Two, and the factors of a number if they are quickly found.
fn primes_to_test(n: &Int, budget: &Budget) -> Halting<Vec<Int>> {
    let factors = budget.look_for(effort::BRIEF, || prime_factors(&(n + n), budget).map(Some))?;
    Ok(factors.map_or(vec![2.into()], |factors| factors.into_keys().collect()))
}

fn may_vanish_at(quadratic: &Quadratic, prime: &Int, budget: &Budget) -> Halting<bool> {
    let mut quadratic = quadratic.clone().primitive();
    // Around a singular zero this would go on for ever.
    let most_bits = quadratic
        .hessian
        .iter()
        .flatten()
        .map(Int::bits)
        .max()
        .unwrap_or(0);
    for _ in 0..8 + 2 * most_bits / prime.bits() {
        if has_smooth_zero(&quadratic, prime, budget)? {
            return Ok(true);
        }
        let dimension = quadratic.dimension();
        let mut singular = Lattice::whole(dimension);
        for i in 0..dimension {
            match singular.restrict(&quadratic.derivative(i), prime, budget)? {
                Some(thinner) => singular = thinner,
                None => return Ok(false),
            }
        }
        // There it is constant modulo an odd prime, and affine modulo 2.
        let on_singular = quadratic.pull_back(&singular, budget)?;
        let slope = |i| on_singular.coefficient(i, i) + on_singular.coefficient(i, dimension);
        let slopes = Vec::from_iter((0..dimension).map(slope));
        let value = Form::from_coefficients(&slopes, on_singular.coefficient(dimension, dimension));
        match Lattice::whole(dimension).restrict(&value, prime, budget)? {
            Some(zeros) => quadratic = on_singular.pull_back(&zeros, budget)?.primitive(),
            None => return Ok(false),
        }
    }
    Ok(true)
}

/// Whether it has a zero modulo the prime at which some derivative is not zero.
fn has_smooth_zero(quadratic: &Quadratic, prime: &Int, budget: &Budget) -> Halting<bool> {
    if *prime == 2.into() {
        return has_smooth_zero_modulo_two(quadratic, budget);
    }
    let Squares { squares, rest } = quadratic.squares(prime, budget)?;
    let Some(constant) = rest.as_constant() else {
        return Ok(true);
    };
    Ok(match &squares[..] {
        [] => false,
        [(scale, _)] => {
            !constant.is_zero() && is_square_modulo(&-(scale * constant), prime, budget)?
        }
        [(first, _), (second, _)] => {
            !constant.is_zero() || is_square_modulo(&-(first * second), prime, budget)?
        }
        _ => true,
    })
}

/// That is where a cubic is 1. A cubic that is 1 anywhere is so at a point with at most three ones.
fn has_smooth_zero_modulo_two(quadratic: &Quadratic, budget: &Budget) -> Halting<bool> {
    let (one, two) = (quadratic.dimension(), Int::from(2));
    let triples = (0..=one)
        .flat_map(|i| (i..=one).flat_map(move |j| (j..=one).map(move |k| vec![i, j, k, one])));
    for mut ones in triples {
        budget.spend(30 + 4 * one)?;
        ones.dedup();
        let pairs = (0..ones.len()).flat_map(|i| (0..=i).map(move |j| (i, j)));
        let value: Int = pairs
            .map(|(i, j)| quadratic.coefficient(ones[i], ones[j]))
            .sum();
        let is_odd = |row: &Vec<Int>| !two.divides(&ones.iter().map(|&i| &row[i]).sum());
        if two.divides(&value) && quadratic.hessian[..one].iter().any(is_odd) {
            return Ok(true);
        }
    }
    Ok(false)
}
