//! Rational matrices. A power of a unipotent one has polynomials as its entries.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::values::Values;
use crate::checker::case::Case;
use crate::checker::forms::{Form, weight};
use crate::checker::meter::{Checked, Meter, require};
use crate::checker::statement::{Factor, Statement, Word, fraction};

/// The most that the terms of one product may weigh.
const HEAVIEST: usize = 5_000_000;

/// A row, a column, and the variables of a monomial in order.
type Place = (usize, usize, Vec<usize>);

/// Invariant: no term is zero, and the denominator is the least positive one.
#[derive(Clone, PartialEq)]
pub struct Matrix {
    pub terms: BTreeMap<Place, BigInt>,
    pub denominator: BigInt,
}

impl Matrix {
    fn new(all: impl IntoIterator<Item = (Place, BigInt)>, denominator: &BigInt) -> Matrix {
        let mut terms = BTreeMap::<Place, BigInt>::new();
        for (place, k) in all {
            *terms.entry(place).or_default() += k;
        }
        terms.retain(|_, k| !k.is_zero());
        let common =
            terms.values().fold(denominator.abs(), |all, k| all.gcd(k)) * denominator.signum();
        terms.values_mut().for_each(|k| *k /= &common);
        Matrix {
            terms,
            denominator: denominator / common,
        }
    }

    /// The identity times a form, over a number that is not zero.
    fn scalar(size: usize, form: &Form, denominator: &BigInt) -> Matrix {
        let terms = form.terms.iter().map(|(t, k)| (vec![*t], k));
        let terms = terms.chain([(Vec::new(), &form.constant)]);
        let all = terms.flat_map(|(monomial, k)| {
            (0..size).map(move |i| ((i, i, monomial.clone()), k.clone()))
        });
        Matrix::new(all, denominator)
    }

    fn constant(size: usize, n: impl Into<BigInt>, denominator: &BigInt) -> Matrix {
        Matrix::scalar(size, &Form::new([], n.into()), denominator)
    }

    fn plus(&self, other: &Matrix, meter: &Meter) -> Checked<Matrix> {
        let denominator = &self.denominator * &other.denominator;
        let terms = [(self, other), (other, self)]
            .into_iter()
            .flat_map(|(a, b)| {
                a.terms
                    .iter()
                    .map(|(place, k)| (place.clone(), k * &b.denominator))
            });
        let terms = Vec::from_iter(terms);
        meter.spend(terms.iter().map(|(_, k)| 20 + 10 * weight(k)).sum())?;
        Ok(Matrix::new(terms, &denominator))
    }

    fn times(&self, other: &Matrix, meter: &Meter) -> Checked<Matrix> {
        let denominator = &self.denominator * &other.denominator;
        let (mut terms, mut total) = (Vec::new(), weight(&denominator));
        for ((i, k, u), a) in &self.terms {
            for ((_, j, v), b) in other
                .terms
                .range((*k, 0, Vec::new())..(k + 1, 0, Vec::new()))
            {
                let mut monomial = [&u[..], v].concat();
                monomial.sort_unstable();
                total += monomial.len() + weight(a) + weight(b);
                require(total <= HEAVIEST, "the entries grow too large")?;
                terms.push(((*i, *j, monomial), a * b));
            }
        }
        require(total <= HEAVIEST, "the entries grow too large")?;
        meter.spend(10 * (total + self.terms.len()))?;
        Ok(Matrix::new(terms, &denominator))
    }

    /// Of a constant matrix, by Faddeev and LeVerrier's recurrence.
    fn inverse(&self, size: usize, meter: &Meter) -> Checked<Matrix> {
        let mut adjugate = Matrix::constant(size, 1, &BigInt::one());
        for k in 1..=size {
            let product = self.times(&adjugate, meter)?;
            let diagonal = product.terms.iter().filter(|((i, j, _), _)| i == j);
            let (trace, below): (BigInt, _) = (
                diagonal.map(|(_, entry)| entry).sum(),
                &product.denominator * k,
            );
            if k == size && !trace.is_zero() {
                return adjugate.times(&Matrix::constant(size, below, &trace), meter);
            }
            adjugate = product.plus(&Matrix::constant(size, -trace, &below), meter)?;
        }
        Err("a matrix is not invertible")
    }

    /// `(1 + N)^L` is the sum of the `binomial(L, k) N^k`. Refuses unless `N` is nilpotent.
    fn unipotent_power(&self, size: usize, exponent: &Form, meter: &Meter) -> Checked<Matrix> {
        let nilpotent = self.plus(&Matrix::constant(size, -1, &BigInt::one()), meter)?;
        let mut term = Matrix::constant(size, 1, &BigInt::one());
        let mut total = term.clone();
        for k in 1..=size as i64 {
            meter.spend(20 * size * exponent.weight())?;
            require(
                size * exponent.weight() <= HEAVIEST,
                "the entries grow too large",
            )?;
            let factor = Matrix::scalar(size, &exponent.affine(1, 1 - k), &k.into());
            term = term.times(&nilpotent, meter)?.times(&factor, meter)?;
            total = total.plus(&term, meter)?;
        }
        require(term.terms.is_empty(), "a base is not unipotent")?;
        Ok(total)
    }
}

/// The homomorphism that takes the generators to these square matrices.
pub fn matrices<'a>(
    stated: &[Vec<Vec<String>>],
    rules: &[Word],
    meter: &'a Meter,
) -> Checked<Values<'a, Matrix>> {
    let size = stated.first().map_or(0, Vec::len);
    let mut symbols = Vec::new();
    for rows in stated {
        let mut matrix = Matrix::constant(size, 0, &BigInt::one());
        for (i, j) in (0..size).flat_map(|i| (0..size).map(move |j| (i, j))) {
            let [above, below] = fraction(&rows[i][j])?;
            meter.spend(20)?;
            if !above.is_zero() {
                matrix = matrix.plus(&Matrix::new([((i, j, Vec::new()), above)], &below), meter)?;
            }
        }
        let inverse = matrix.inverse(size, meter)?;
        symbols.push([matrix, inverse]);
    }
    let one = Matrix::constant(size, 1, &BigInt::one());
    let times = Box::new(|a: &Matrix, b: &Matrix| a.times(b, meter));
    Values {
        one,
        times,
        symbols,
    }
    .with_rules(rules)
}

/// The entries of the product minus 1 that are affine, each times a positive number.
pub fn affine_entries(
    factors: &[Factor],
    case: &Case,
    statement: &Statement,
    meter: &Meter,
) -> Checked<Vec<Form>> {
    let stated = statement
        .matrices
        .as_ref()
        .filter(|_| statement.modulus.is_none());
    let stated = stated.ok_or("the group is not given by rational matrices")?;
    let (values, size) = (matrices(stated, &statement.rules, meter)?, stated[0].len());
    let mut product = values.one.clone();
    for factor in factors {
        let exponent = case.exponent(statement, factor, meter)?;
        let power = match exponent.terms.is_empty() {
            true => values.of_power(&factor.word, &exponent.constant)?,
            false => values
                .of(&factor.word)?
                .unipotent_power(size, &exponent, meter)?,
        };
        product = product.times(&power, meter)?;
    }
    let difference = product.plus(&Matrix::constant(size, -1, &BigInt::one()), meter)?;
    let terms = Vec::from_iter(difference.terms);
    let entries = terms.chunk_by(|((i, j, _), _), ((k, l, _), _)| (i, j) == (k, l));
    let affine = entries.filter(|entry| {
        entry
            .iter()
            .all(|((_, _, monomial), _)| monomial.len() <= 1)
    });
    let form = |entry: &[(Place, BigInt)]| {
        let linear = entry
            .iter()
            .filter_map(|((_, _, monomial), k)| Some((*monomial.first()?, k.clone())));
        let constant = entry
            .iter()
            .filter(|((_, _, monomial), _)| monomial.is_empty())
            .map(|(_, k)| k);
        Form::new(linear, constant.sum())
    };
    Ok(affine.map(form).collect())
}
