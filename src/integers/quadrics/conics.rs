//! The equation `X^2 - D Y^2 = N`, for `D` and `N` that are not zero.
//!
//! If `D` is a square, the left side factors. Else a solution without a common factor has `X = z Y`
//! modulo `N`, for a root `z` of `D`. Each root gives at most one class of solutions: a shortest vector if
//! `D` is negative, and a term of a continued fraction if it is positive (Lagrange).

use crate::budget::{Budget, Halting};
use crate::integers::int::Int;
use crate::integers::modular::factoring::{
    Factorisation, divisors, prime_factors, quadratic_roots,
};
use crate::limits;

/// `[X, Y]`, which stands for `X + Y sqrt(D)`.
pub type Surd = [Int; 2];

/// All solutions, or some from which a unit gives all.
pub struct ConicPoints {
    pub points: Vec<Surd>,
    /// The least solution of Pell's equation, if the points are to be multiplied by its powers.
    pub unit: Option<Surd>,
}

/// The product.
pub fn surd_product(
    [a, b]: &Surd,
    [c, d]: &Surd,
    radicand: &Int,
    budget: &Budget,
) -> Halting<Surd> {
    budget.spend(10 * (a.cost() + b.cost() + c.cost() + d.cost()))?;
    limits::INTEGER.check(a.bits() + c.bits())?;
    Ok([a * c + b * d * radicand, a * d + b * c])
}

/// Solves the equation.
pub fn conic_points(radicand: &Int, norm: &Int, budget: &Budget) -> Halting<ConicPoints> {
    let factors = prime_factors(norm, budget)?;
    let (mut points, mut unit) = (Vec::new(), None);
    if let Some(root) = radicand.exact_square_root() {
        for first in divisors(&factors, budget)? {
            let second = norm.div_floor(&first);
            let (sum, difference) = (&first + &second, second - first);
            if Int::from(2).divides(&sum) && (&root + &root).divides(&difference) {
                points.push([
                    sum.div_floor(&2.into()),
                    difference.div_floor(&(&root + &root)),
                ]);
            }
        }
    } else {
        let halved = Factorisation::from_iter(
            factors
                .iter()
                .map(|(prime, exponent)| (prime.clone(), exponent / 2)),
        );
        for common in divisors(&halved, budget)? {
            let primitive = primitive_points(
                radicand,
                &norm.div_floor(&(&common * &common)),
                &factors,
                budget,
            )?;
            points.extend(
                primitive
                    .into_iter()
                    .map(|point| point.map(|x| x * &common)),
            );
        }
        if radicand.is_positive() && !points.is_empty() {
            unit = in_continued_fraction(radicand, &Int::ONE, &Int::ZERO, budget)?;
        }
    }
    let opposites = Vec::from_iter(points.iter().map(|point| point.clone().map(|x| -x)));
    points.extend(opposites);
    Ok(ConicPoints { points, unit })
}

/// The solutions whose `Y` is a unit modulo the norm, up to sign. The norm's primes are among these.
fn primitive_points(
    radicand: &Int,
    norm: &Int,
    primes: &Factorisation,
    budget: &Budget,
) -> Halting<Vec<Surd>> {
    let exponent = |prime: &Int| {
        (0..)
            .find(|&k| !prime.pow(k + 1).divides(norm))
            .expect("it is not zero")
    };
    let factors = primes
        .keys()
        .map(|prime| (prime.clone(), exponent(prime)))
        .collect();
    let mut points = Vec::new();
    for [mut root, step] in quadratic_roots(&[Int::ONE, Int::ZERO, -radicand], &factors, budget)? {
        while root < norm.abs() {
            if radicand.is_positive() {
                points.extend(in_continued_fraction(radicand, norm, &root, budget)?);
            } else {
                let shortest = reduced_basis(
                    radicand,
                    [[norm.clone(), Int::ZERO], [root.clone(), Int::ONE]],
                    budget,
                )?;
                points.extend(
                    shortest
                        .into_iter()
                        .filter(|[x, y]| x * x - y * y * radicand == *norm),
                );
            }
            root += &step;
        }
    }
    Ok(points)
}

/// Gauss's reduction, for the definite form `X^2 - D Y^2`.
fn reduced_basis(
    radicand: &Int,
    [mut long, mut short]: [Surd; 2],
    budget: &Budget,
) -> Halting<[Surd; 2]> {
    let inner = |u: &Surd, v: &Surd| &u[0] * &v[0] - &u[1] * &v[1] * radicand;
    loop {
        budget.spend(40 * long[0].cost())?;
        let times = inner(&long, &short).div_round(&inner(&short, &short));
        long = [0, 1].map(|i| &long[i] - &times * &short[i]);
        if inner(&long, &long) >= inner(&short, &short) {
            return Ok([long, short]);
        }
        (long, short) = (short, long);
    }
}

/// The first solution among the convergents of `(root + sqrt(D)) / |N|`. Its complete quotients
/// are `(p + sqrt(D)) / q`, and a convergent has the norm `|N| q`, with alternating signs.
fn in_continued_fraction(
    radicand: &Int,
    norm: &Int,
    root: &Int,
    budget: &Budget,
) -> Halting<Option<Surd>> {
    let floor = radicand.square_root();
    let (mut p, mut q) = (root.clone(), norm.abs());
    let [mut earlier, mut latest] = [[-root, Int::ONE], [norm.abs(), Int::ZERO]];
    let (mut sign, mut first_reduced) = (1, None);
    loop {
        budget.spend(30 + 4 * latest[0].bits() / 64 + 10 * q.cost())?;
        limits::INTEGER.check(latest[0].bits())?;
        let quotient = (&p + &floor + Int::from(i32::from(q.is_negative()))).div_floor(&q);
        let next = [0, 1].map(|i| &quotient * &latest[i] + &earlier[i]);
        earlier = std::mem::replace(&mut latest, next);
        p = quotient * &q - p;
        q = (radicand - &p * &p).div_floor(&q);
        sign = -sign;
        if q == Int::from(sign * norm.signum()) {
            return Ok(Some(latest));
        }
        // From the first reduced quotient on, the fraction is periodic.
        let state = (p.clone(), q.clone(), sign);
        if first_reduced.as_ref() == Some(&state) {
            return Ok(None);
        } else if p.is_positive() && p <= floor && &floor - &p < q && q <= &floor + &p {
            first_reduced.get_or_insert(state);
        }
    }
}
