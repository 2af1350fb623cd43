//! The entries of a product of powers of matrices, as polynomials in the unknowns and in powers with
//! unknown exponents. The eigenvalues must be rational. Where they are all 1, no such powers occur.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::form::{Form, Unknown};
use super::int::Int;
use super::matrix::hermite;
use super::modular::factoring::prime_factors;
use super::rational::{Fraction, Matrix};
use crate::budget::{Budget, Halting};

/// A product of unknowns, and of powers with unknown exponents.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Monomial {
    /// In order, with repeats.
    pub unknowns: Vec<Unknown>,
    /// Each prime, or -1, with its exponent. That has no constant, and is not zero.
    pub powers: BTreeMap<Int, Form>,
}

/// Terms whose coefficients are not zero. It stands for the equation that says that their sum is.
pub type Polynomial = Vec<(Monomial, Int)>;

/// The same with matrices as coefficients.
type MatrixPolynomial = BTreeMap<Monomial, Matrix>;

impl Monomial {
    /// Its degree, unless it has a power.
    pub fn degree(&self) -> Option<usize> {
        self.powers.is_empty().then_some(self.unknowns.len())
    }

    /// Multiplies it by a power of a prime, or of -1.
    pub fn raise(&mut self, base: &Int, exponent: &Form) {
        let mut sum = self
            .powers
            .remove(base)
            .unwrap_or_default()
            .add_multiple(&Int::ONE, exponent);
        if base.is_negative() {
            sum = sum.with_coefficients(|a| a.modulo(&2.into()));
        }
        self.powers
            .extend((!sum.terms().is_empty()).then(|| (base.clone(), sum.linear_part())));
    }
}

/// The greatest degree of a term, unless one has a power.
pub fn degree_of(polynomial: &Polynomial) -> Option<usize> {
    polynomial
        .iter()
        .try_fold(0, |most, (monomial, _)| Some(most.max(monomial.degree()?)))
}

/// The polynomial as a form, if it is affine.
pub fn as_affine(polynomial: &Polynomial) -> Option<Form> {
    (degree_of(polynomial)? <= 1).then_some(())?;
    let term = |monomial: &Monomial| {
        monomial
            .unknowns
            .first()
            .map_or(Form::constant(Int::ONE), |&x| Form::unknown(x))
    };
    Some(
        polynomial
            .iter()
            .fold(Form::default(), |sum, (monomial, a)| {
                sum.add_multiple(a, &term(monomial))
            }),
    )
}

fn add(sum: &mut MatrixPolynomial, monomial: Monomial, matrix: Matrix) {
    let total = sum
        .remove(&monomial)
        .map_or(matrix.clone(), |earlier| earlier.plus(&matrix));
    sum.extend((!total.is_zero()).then_some((monomial, total)));
}

fn times_constant(
    sum: &MatrixPolynomial,
    matrix: &Matrix,
    budget: &Budget,
) -> Halting<MatrixPolynomial> {
    let mut product = MatrixPolynomial::new();
    for (monomial, coefficient) in sum {
        add(
            &mut product,
            monomial.clone(),
            coefficient.times(matrix, budget)?,
        );
    }
    Ok(product)
}

/// `P (1 + N)^L`, by the binomial theorem.
fn times_unipotent(
    mut sum: MatrixPolynomial,
    nilpotent: &Matrix,
    exponent: &Form,
    budget: &Budget,
) -> Halting<MatrixPolynomial> {
    let mut term = sum.clone();
    for j in (1..nilpotent.size()).map(Int::from) {
        let factor = exponent.plus(&(Int::ONE - &j));
        for (monomial, product) in times_constant(&std::mem::take(&mut term), nilpotent, budget)? {
            budget.spend(10 * product.size().pow(2) * (1 + factor.terms().len()))?;
            for (x, a) in factor.terms() {
                let mut longer = monomial.clone();
                longer
                    .unknowns
                    .insert(longer.unknowns.partition_point(|y| y < x), *x);
                add(&mut term, longer, product.scaled(a, &j));
            }
            add(&mut term, monomial, product.scaled(&factor.constant, &j));
        }
        for (monomial, coefficient) in &term {
            add(&mut sum, monomial.clone(), coefficient.clone());
        }
    }
    Ok(sum)
}

/// Each eigenvalue, with the projection to its generalised eigenspace. They are looked for on the
/// diagonal, and in two rows by the discriminant.
fn spectrum(matrix: &Matrix, budget: &Budget) -> Halting<Option<Vec<(Fraction, Matrix)>>> {
    let (size, rows) = (matrix.size(), &matrix.rows);
    let one = Matrix::identity(size);
    if matrix.is_unipotent(budget)? {
        return Ok(Some(vec![([Int::ONE, Int::ONE], one)]));
    }
    let trace: Int = (0..size).map(|i| &rows[i][i]).sum();
    let mut candidates =
        Vec::from_iter((0..size).map(|i| [rows[i][i].clone(), matrix.denominator.clone()]));
    candidates.push([trace.clone(), &matrix.denominator * Int::from(size)]);
    if let [top, bottom] = &rows[..] {
        let discriminant =
            &trace * &trace - Int::from(4) * (&top[0] * &bottom[1] - &top[1] * &bottom[0]);
        let roots = discriminant
            .exact_square_root()
            .into_iter()
            .flat_map(|root| [&trace + &root, &trace - root]);
        candidates.extend(roots.map(|twice| [twice, Int::from(2) * &matrix.denominator]));
    }
    let lowest =
        |[above, below]: Fraction| [&above, &below].map(|n| n.div_floor(&above.gcd(&below)));
    let values = BTreeSet::from_iter(candidates.into_iter().map(lowest));
    let mut killers = Vec::new();
    for [above, below] in &values {
        killers.push(
            matrix
                .plus(&one.scaled(&-above, below))
                .pow(&size.into(), budget)?,
        );
    }
    let mut found = Vec::new();
    for (i, value) in values.into_iter().enumerate() {
        let mut others = one.clone();
        for killer in killers[..i].iter().chain(&killers[i + 1..]) {
            others = others.times(killer, budget)?;
        }
        if !others.times(&killers[i], budget)?.is_zero() {
            return Ok(None);
        } else if !others.is_zero() {
            let inverse = others
                .plus(&killers[i])
                .inverse(budget)?
                .expect("each is invertible where the other is zero");
            found.push((value, inverse.times(&others, budget)?));
        }
    }
    Ok(Some(found))
}

fn times_power(
    sum: &MatrixPolynomial,
    base: &Matrix,
    exponent: &Form,
    budget: &Budget,
) -> Halting<Option<MatrixPolynomial>> {
    let Some(spectrum) = spectrum(base, budget)? else {
        return Ok(None);
    };
    let mut product = MatrixPolynomial::new();
    for ([above, below], projection) in spectrum {
        let scalar = Matrix::identity(base.size()).scaled(&above, &below);
        let unipotent = base.times(&scalar.pow(&-Int::ONE, budget)?, budget)?;
        let nilpotent = unipotent.minus_one().times(&projection, budget)?;
        let constant = projection.times(&scalar.pow(&exponent.constant, budget)?, budget)?;
        let mut powers = Vec::from_iter(above.is_negative().then(|| (-Int::ONE, Int::ONE)));
        for (n, sign) in [(&above, 1), (&below, -1)] {
            powers.extend(
                prime_factors(n, budget)?
                    .into_iter()
                    .map(|(prime, k)| (prime, Int::from(sign * i64::from(k)))),
            );
        }
        for (mut monomial, coefficient) in times_unipotent(
            times_constant(sum, &constant, budget)?,
            &nilpotent,
            exponent,
            budget,
        )? {
            budget.spend(30 * (1 + powers.len()))?;
            powers
                .iter()
                .for_each(|(prime, k)| monomial.raise(prime, &exponent.times(k)));
            add(&mut product, monomial, coefficient);
        }
    }
    Ok(Some(product))
}

/// The entries that must vanish for a product to be 1. `None` unless the eigenvalues of each base that varies are found.
pub fn entry_equations(
    powers: &[(Matrix, Form)],
    budget: &Budget,
) -> Halting<Option<Vec<Polynomial>>> {
    let Some((first, _)) = powers.first() else {
        return Ok(Some(Vec::new()));
    };
    let (size, one) = (first.size(), Matrix::identity(first.size()));
    let mut product = MatrixPolynomial::from([(Monomial::default(), one.clone())]);
    for (base, exponent) in powers {
        product = match exponent.as_constant() {
            Some(n) => times_constant(&product, &base.pow(n, budget)?, budget)?,
            None => match times_power(&product, base, exponent, budget)? {
                Some(product) => product,
                None => return Ok(None),
            },
        };
    }
    add(&mut product, Monomial::default(), one.negated());
    let common = product.values().fold(Int::ONE, |all, coefficient| {
        all.lcm(&coefficient.denominator)
    });
    let entry = |at: usize| {
        let term = |(monomial, coefficient): (&Monomial, &Matrix)| {
            let numerator =
                Some(&coefficient.rows[at / size][at % size]).filter(|n| !n.is_zero())?;
            Some((
                monomial.clone(),
                numerator * common.div_floor(&coefficient.denominator),
            ))
        };
        Some(Polynomial::from_iter(product.iter().filter_map(term)))
            .filter(|entry| !entry.is_empty())
    };
    budget.spend(10 * product.len() * size * size)?;
    Ok(Some((0..size * size).filter_map(entry).collect()))
}

/// Equations with the same span, in echelon form with the highest terms first. So the last have the least degree.
pub fn echelon_equations(equations: &[Polynomial], budget: &Budget) -> Halting<Vec<Polynomial>> {
    let monomials = BTreeSet::from_iter(equations.iter().flatten().map(|(monomial, _)| monomial));
    let mut columns = Vec::from_iter(monomials);
    columns.sort_by_key(|monomial| Reverse(monomial.degree().unwrap_or(usize::MAX)));
    budget.spend(20 * columns.len() * equations.len())?;
    let row = |equation: &Polynomial| {
        let terms = BTreeMap::from_iter(equation.iter().map(|(monomial, a)| (monomial, a)));
        columns
            .iter()
            .map(|monomial| terms.get(monomial).map_or(Int::ZERO, |&a| a.clone()))
            .collect()
    };
    let (echelon, _) = hermite(equations.iter().map(row).collect(), columns.len(), budget)?;
    let polynomial = |row: Vec<Int>| {
        let common = Int::gcd_of(&row);
        let terms = columns.iter().zip(row).filter(|(_, a)| !a.is_zero());
        terms
            .map(|(&monomial, a)| (monomial.clone(), a.div_floor(&common)))
            .collect()
    };
    Ok(echelon.into_iter().map(polynomial).collect())
}
