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

    /// The most bits in a numerator or the denominator.
    pub fn bits(&self) -> usize {
        let all = self.rows.iter().flatten().chain([&self.denominator]);
        all.map(Int::bits).max().unwrap_or(0)
    }

    /// Whether it is the identity.
    pub fn is_identity(&self) -> bool {
        *self == Matrix::identity(self.size())
    }

    /// The product. The left factor may have any number of rows.
    pub fn times(&self, other: &Matrix, budget: &Budget) -> Halting<Matrix> {
        let mut rows = vec![vec![Int::ZERO; other.size()]; self.size()];
        for (row, left_row) in rows.iter_mut().zip(&self.rows) {
            budget.spend(10 + left_row.len())?;
            for (factor, theirs) in left_row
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

    /// The same, unless some power on the way has more bits than this.
    pub fn pow_within(&self, n: &Int, bits: usize, budget: &Budget) -> Halting<Option<Matrix>> {
        let base = self.pow(&n.signum().into(), budget)?;
        let times = |a: &Matrix, b: &Matrix| match a.bits().max(b.bits()) <= bits {
            true => a.times(b, budget).map_err(Some),
            false => Err(None),
        };
        match n.raise(&base, times) {
            Ok(power) => Ok(power.or(Some(base))),
            Err(stop) => stop.map_or(Ok(None), Err),
        }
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
            && (trace != largest || self.is_identity())
    }

    /// The least positive power whose eigenvalues are all 1, if there is one, with its exponent.
    ///
    /// While all powers have integer traces no larger than the size, the eigenvalues are algebraic
    /// integers in the unit disc. By Kronecker they are then roots of unity, so the loop ends.
    pub fn unipotent_power(&self, budget: &Budget) -> Halting<Option<(usize, Matrix)>> {
        let mut power = self.clone();
        for k in 1.. {
            let trace: Int = (0..self.size()).map(|i| &power.rows[i][i]).sum();
            let largest = &power.denominator * Int::from(self.size());
            if !power.denominator.divides(&trace) || trace.abs() > largest {
                break;
            }
            if trace == largest && power.is_unipotent(budget)? {
                return Ok(Some((k, power)));
            }
            power = power.times(self, budget)?;
        }
        Ok(None)
    }

    /// Itself minus the identity.
    pub fn minus_one(&self) -> Matrix {
        self.plus(&Matrix::identity(self.size()).negated())
    }

    /// The sum.
    pub fn plus(&self, other: &Matrix) -> Matrix {
        let entry = |(a, b): (&Int, &Int)| a * &other.denominator + b * &self.denominator;
        let rows = self
            .rows
            .iter()
            .zip(&other.rows)
            .map(|(first_row, theirs)| first_row.iter().zip(theirs).map(entry).collect());
        Matrix::new(rows.collect(), &self.denominator * &other.denominator)
    }

    /// Itself times a fraction with a positive denominator.
    pub fn scaled(&self, above: &Int, below: &Int) -> Matrix {
        let rows = self
            .rows
            .iter()
            .map(|row| row.iter().map(|entry| entry * above).collect());
        Matrix::new(rows.collect(), &self.denominator * below)
    }

    /// Whether all its entries are 0.
    pub fn is_zero(&self) -> bool {
        self.rows.iter().flatten().all(Int::is_zero)
    }

    /// Whether all its eigenvalues are 1.
    pub fn is_unipotent(&self, budget: &Budget) -> Halting<bool> {
        Ok(self.minus_one().pow(&self.size().into(), budget)?.is_zero())
    }

    /// `None` is infinity.
    pub fn order(&self, budget: &Budget) -> Halting<Option<usize>> {
        let found = self.unipotent_power(budget)?;
        Ok(found
            .filter(|(_, power)| power.is_identity())
            .map(|(k, _)| k))
    }
}
