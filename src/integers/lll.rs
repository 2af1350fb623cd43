//! Basis reduction after Lenstra, Lenstra and Lovász, in de Weger's all-integer form.

use super::int::Int;
use super::matrix::{self, Vector, add_multiple, dot};
use crate::budget::{Budget, Halting};

/// A reduced basis with its exact Gram-Schmidt data. Lengths are measured on the first `metric`
/// columns; any further columns are carried along.
pub struct ReducedBasis {
    pub rows: Vec<Vector>,
    metric: usize,
    /// `gram[i]` is the Gram determinant of the first `i` rows.
    pub gram: Vector,
    /// `lambda[i][j] / gram[j + 1]` is the coefficient of the `j`th orthogonal vector in row `i`.
    pub lambda: Vec<Vector>,
}

impl ReducedBasis {
    /// The rows must be independent on the measured columns.
    pub fn new(rows: Vec<Vector>, metric: usize, budget: &Budget) -> Halting<ReducedBasis> {
        let mut basis = ReducedBasis {
            rows,
            metric,
            gram: vec![Int::ONE],
            lambda: Vec::new(),
        };
        // Rough passes do most of the work in far fewer swaps.
        for percent in [40, 75, 99] {
            basis.reduce(percent, budget)?;
        }
        Ok(basis)
    }

    fn reduce(&mut self, percent: i32, budget: &Budget) -> Halting<()> {
        let mut k = 0;
        while k < self.rows.len() {
            if k == self.lambda.len() {
                let mut lambda = self.coefficients(&self.rows[k], budget)?;
                self.gram.extend(lambda.pop());
                self.lambda.push(lambda);
            }
            if k > 0 {
                self.size_reduce(k, k - 1, budget)?;
                if self.swap_if_shorter(k, percent, budget)? {
                    k -= 1;
                    continue;
                }
                for j in (0..k - 1).rev() {
                    self.size_reduce(k, j, budget)?;
                }
            }
            k += 1;
        }
        Ok(())
    }

    /// The `lambda` of one more row, followed by the Gram determinant with that row.
    pub fn coefficients(&self, row: &[Int], budget: &Budget) -> Halting<Vector> {
        let known = self.lambda.len();
        let mut out = Vector::with_capacity(known + 1);
        for j in 0..=known {
            budget.spend(self.metric + 4 * j * self.gram[j].cost())?;
            let mut u = dot(
                &row[..self.metric],
                if j < known { &self.rows[j] } else { row },
            );
            for (i, first_row) in out.iter().enumerate() {
                let other = if j < known {
                    &self.lambda[j][i]
                } else {
                    first_row
                };
                u = (&self.gram[i + 1] * u - first_row * other).div_floor(&self.gram[i]);
            }
            out.push(u);
        }
        Ok(out)
    }

    /// Subtracts a nearby point of the lattice, by Babai's nearest-plane method.
    pub fn shorten(&self, point: &mut [Int], budget: &Budget) -> Halting<()> {
        let mut lambda = self.coefficients(point, budget)?;
        for j in (0..self.rows.len()).rev() {
            let k = -lambda[j].div_round(&self.gram[j + 1]);
            add_multiple(point, &k, &self.rows[j]);
            add_multiple(&mut lambda, &k, &self.lambda[j]);
        }
        Ok(())
    }

    fn size_reduce(&mut self, k: usize, j: usize, budget: &Budget) -> Halting<()> {
        if (&self.lambda[k][j] + &self.lambda[k][j]).abs() <= self.gram[j + 1] {
            return Ok(());
        }
        let q = -self.lambda[k][j].div_round(&self.gram[j + 1]);
        let (earlier, later) = self.rows.split_at_mut(k);
        add_multiple(&mut later[0], &q, &earlier[j]);
        let (earlier, later) = self.lambda.split_at_mut(k);
        add_multiple(&mut later[0], &q, &earlier[j]);
        later[0][j] += q * &self.gram[j + 1];
        budget.spend(matrix::cost(&self.rows[k]) + j * self.gram[j].cost())
    }

    /// Lovász's condition, with the factor `percent / 100`.
    fn swap_if_shorter(&mut self, k: usize, percent: i32, budget: &Budget) -> Halting<bool> {
        let lambda = self.lambda[k][k - 1].clone();
        let gram = &self.gram;
        budget.spend(6 * gram[k].cost())?;
        let swapped = (&gram[k - 1] * &gram[k + 1] + &lambda * &lambda).div_floor(&gram[k]);
        if Int::from(100) * &swapped >= Int::from(percent) * &gram[k] {
            return Ok(false);
        }
        budget.spend(8 * (self.lambda.len() - k) * gram[k].cost())?;
        self.rows.swap(k, k - 1);
        let (earlier, later) = self.lambda.split_at_mut(k);
        earlier[k - 1].swap_with_slice(&mut later[0][..k - 1]);
        for row in &mut later[1..] {
            let t = row[k].clone();
            row[k] = (&gram[k + 1] * &row[k - 1] - &lambda * &t).div_floor(&gram[k]);
            row[k - 1] = (&swapped * t + &lambda * &row[k]).div_floor(&gram[k + 1]);
        }
        self.gram[k] = swapped;
        Ok(true)
    }
}
