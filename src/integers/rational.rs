//! Square matrices of rational numbers.

use super::int::Int;
use super::matrix::{Vector, negated, scaled_inverse};
use crate::budget::{Budget, Halting};
use crate::limits;

/// Invariant: the denominator is positive, and has no factor in common with all the entries.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Matrix {
    pub rows: Vec<Vector>,
    pub denominator: Int,
}

/// A numerator, and a denominator that is not zero.
pub type Fraction = [Int; 2];

impl Matrix {
    /// Integer entries over a positive denominator.
    pub fn new(mut rows: Vec<Vector>, denominator: Int) -> Matrix {
        if denominator.is_one() {
            return Matrix { rows, denominator };
        }
        let common = Int::gcd_of([&denominator].into_iter().chain(rows.iter().flatten()));
        for entry in rows.iter_mut().flatten() {
            *entry = entry.div_floor(&common);
        }
        Matrix {
            rows,
            denominator: denominator.div_floor(&common),
        }
    }

    /// From its entries.
    pub fn of_fractions(rows: &[Vec<Fraction>], budget: &Budget) -> Halting<Matrix> {
        let mut common = Int::ONE;
        for [_, denominator] in rows.iter().flatten() {
            common = common.lcm(&denominator.abs());
            budget.spend(common.cost())?;
            limits::INTEGER.check(common.bits())?;
        }
        let scaled =
            |[numerator, denominator]: &Fraction| numerator * common.div_floor(denominator);
        Ok(Matrix::new(
            rows.iter()
                .map(|row| row.iter().map(scaled).collect())
                .collect(),
            common.clone(),
        ))
    }

    /// With two rows of small integers.
    pub fn small(rows: [[i32; 2]; 2]) -> Matrix {
        Matrix::new(
            rows.map(|row| row.map(Int::from).to_vec()).to_vec(),
            Int::ONE,
        )
    }

    /// With so many rows.
    pub fn identity(size: usize) -> Matrix {
        let row = |i: usize| (0..size).map(|j| Int::from(i32::from(i == j))).collect();
        Matrix::new((0..size).map(row).collect(), Int::ONE)
    }

    /// How many rows it has.
    pub fn size(&self) -> usize {
        self.rows.len()
    }

    /// The negative.
    pub fn negated(&self) -> Matrix {
        let rows = self.rows.iter().map(|row| negated(row)).collect();
        Matrix::new(rows, self.denominator.clone())
    }

    /// The entries in lowest terms, such as `-3` and `1/4`.
    pub fn written(&self) -> Vec<Vec<String>> {
        let entry = |numerator: &Int| {
            let common = numerator.gcd(&self.denominator);
            match [numerator, &self.denominator].map(|n| n.div_floor(&common)) {
                [above, below] if below.is_one() => above.to_string(),
                [above, below] => format!("{above}/{below}"),
            }
        };
        self.rows
            .iter()
            .map(|row| row.iter().map(entry).collect())
            .collect()
    }

    /// The product. The left factor may have any number of rows.
    pub fn times(&self, other: &Matrix, budget: &Budget) -> Halting<Matrix> {
        let mut rows = vec![vec![Int::ZERO; other.size()]; self.size()];
        for (row, own) in rows.iter_mut().zip(&self.rows) {
            budget.spend(10 + own.len())?;
            for (factor, theirs) in own
                .iter()
                .zip(&other.rows)
                .filter(|(factor, _)| !factor.is_zero())
            {
                for (sum, entry) in row.iter_mut().zip(theirs) {
                    *sum += factor * entry;
                    budget.spend(sum.cost())?;
                    limits::INTEGER.check(sum.bits())?;
                }
            }
        }
        let denominator = &self.denominator * &other.denominator;
        limits::INTEGER.check(denominator.bits())?;
        Ok(Matrix::new(rows, denominator))
    }

    /// `None` if it is singular.
    pub fn inverse(&self, budget: &Budget) -> Halting<Option<Matrix>> {
        Ok(scaled_inverse(&self.rows, budget)?.map(|(scale, rows)| {
            let rows = rows
                .iter()
                .map(|row| row.iter().map(|entry| entry * &self.denominator).collect());
            Matrix::new(rows.collect(), scale)
        }))
    }

    /// A power of a matrix that is not singular.
    pub fn pow(&self, n: &Int, budget: &Budget) -> Halting<Matrix> {
        let base = if n.is_negative() {
            self.inverse(budget)?.expect("it is not singular")
        } else {
            self.clone()
        };
        let power = n.raise(&base, |a, b| a.times(b, budget))?;
        Ok(power.unwrap_or_else(|| Matrix::identity(self.size())))
    }

    /// The determinant, if it is a 2 x 2 matrix of integers with determinant 1 or -1.
    pub fn unimodular_sign(&self) -> Option<i32> {
        let [top, bottom] = &self.rows[..] else {
            return None;
        };
        let determinant = &top[0] * &bottom[1] - &top[1] * &bottom[0];
        (self.denominator.is_one() && determinant.abs().is_one()).then(|| determinant.signum())
    }

    /// False only if its order is infinite. A finite order makes the trace a sum of roots of unity,
    /// which are all 1 only for the identity.
    pub fn may_have_finite_order(&self) -> bool {
        let trace: Int = (0..self.size()).map(|i| &self.rows[i][i]).sum();
        let largest = &self.denominator * Int::from(self.size());
        self.denominator.divides(&trace)
            && trace.abs() <= largest
            && (trace != largest || *self == Matrix::identity(self.size()))
    }
}
