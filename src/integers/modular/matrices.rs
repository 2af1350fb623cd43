//! Square matrices modulo a number.

use hashbrown::HashMap;

use crate::budget::{Budget, Halting};
use crate::integers::int::Int;
use crate::integers::rational::Matrix;

/// A square matrix, column by column.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Residues(Box<[u64]>);

/// The matrices of one size, modulo one number.
#[derive(Clone, Copy)]
pub struct MatrixRing {
    /// It is below 2^54, so that a row of products adds up within 128 bits at any rank in use.
    pub modulus: u64,
    pub rank: usize,
}

/// `a b` modulo a number.
#[inline]
pub fn times(a: u64, b: u64, modulus: u64) -> u64 {
    remainder(u128::from(a) * u128::from(b), modulus)
}

/// The prime of which a small number is a power, if there is one.
pub fn prime_of(n: u64) -> Option<u64> {
    (2..=n)
        .find(|&p| n.is_multiple_of(p))
        .filter(|p| p.pow(n.ilog(*p)) == n)
}

/// `1 / a` modulo a number, if there is that.
pub fn inverse_modulo(a: u64, modulus: u64) -> Option<u64> {
    let found = num_integer::Integer::extended_gcd(&i128::from(a), &i128::from(modulus));
    (found.gcd == 1).then(|| found.x.rem_euclid(modulus.into()) as u64)
}

#[inline]
fn remainder(n: u128, modulus: u64) -> u64 {
    u64::try_from(n).map_or_else(
        |_| (n % u128::from(modulus)) as u64,
        |small| small % modulus,
    )
}

impl MatrixRing {
    /// No modulus is larger.
    pub const LARGEST_MODULUS: u64 = 1 << 54;

    /// The matrix with these entries, by row and column. They must be reduced.
    pub fn matrix(&self, entry: impl Fn(usize, usize) -> u64) -> Residues {
        let n = self.rank;
        Residues((0..n * n).map(|i| entry(i % n, i / n)).collect())
    }

    /// A rational matrix, unless its denominator has a factor in common with the modulus.
    pub fn reduced(&self, matrix: &Matrix) -> Option<Residues> {
        let residue = |n: &Int| n.modulo(&self.modulus.into()).to_size() as u64;
        let over = inverse_modulo(residue(&matrix.denominator), self.modulus)?;
        Some(self.matrix(|i, j| times(residue(&matrix.rows[i][j]), over, self.modulus)))
    }

    /// The identity matrix.
    pub fn one(&self) -> Residues {
        self.matrix(|row, column| u64::from(row == column))
    }

    /// The column with this number.
    pub fn column<'m>(&self, matrix: &'m Residues, j: usize) -> &'m [u64] {
        &matrix.0[j * self.rank..][..self.rank]
    }

    /// The same, to be changed.
    pub fn column_mut<'m>(&self, matrix: &'m mut Residues, j: usize) -> &'m mut [u64] {
        &mut matrix.0[j * self.rank..][..self.rank]
    }

    /// The matrix with rows and columns exchanged.
    pub fn transposed(&self, matrix: &Residues) -> Residues {
        self.matrix(|row, column| self.column(matrix, row)[column])
    }

    /// The sum of the diagonal.
    pub fn trace(&self, matrix: &Residues) -> u64 {
        (0..self.rank).fold(0, |sum, i| (sum + self.column(matrix, i)[i]) % self.modulus)
    }

    /// The inverse, if there is one. The modulus must be a power of a prime.
    pub fn inverse(&self, matrix: &Residues) -> Option<Residues> {
        let [mut matrix, mut inverse] = [matrix.clone(), self.one()];
        for i in 0..self.rank {
            let unit =
                |j: usize| Some((j, inverse_modulo(self.column(&matrix, j)[i], self.modulus)?));
            let (pivot, over) = (i..self.rank).find_map(unit)?;
            let mut multiples = Vec::from_iter((0..self.rank).map(|j| self.column(&matrix, j)[i]));
            multiples.swap(i, pivot);
            for side in [&mut matrix, &mut inverse] {
                let scaled = Vec::from_iter(
                    self.column(side, pivot)
                        .iter()
                        .map(|&a| times(a, over, self.modulus)),
                );
                side.0
                    .copy_within(i * self.rank..(i + 1) * self.rank, pivot * self.rank);
                for (j, &k) in multiples.iter().enumerate() {
                    self.subtract(self.column_mut(side, j), k, &scaled);
                }
                self.column_mut(side, i).copy_from_slice(&scaled);
            }
        }
        Some(inverse)
    }

    /// The matrix, with entries from 0 up.
    pub fn lifted(&self, matrix: &Residues) -> Matrix {
        let row = |i: usize| {
            (0..self.rank)
                .map(|j| self.column(matrix, j)[i].into())
                .collect()
        };
        Matrix::new((0..self.rank).map(row).collect(), Int::ONE)
    }

    /// A row without a pattern, the same on every run.
    pub fn seeded_row(&self) -> Vec<u64> {
        let next = |state: &u64| Some(state.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(1));
        let all = std::iter::successors(Some(1 << 8), next).take(self.rank);
        all.map(|state| (state >> 8) % self.modulus).collect()
    }

    /// Each `n` below `count` with `A^n = B`, in order, by Shanks's baby steps and giant steps on a row.
    /// `A` comes with its inverse.
    pub fn exponents(
        &self,
        pair: &[Residues; 2],
        target: &Residues,
        count: u64,
        budget: &Budget,
    ) -> Halting<Vec<u64>> {
        let stride = count.isqrt() + 1;
        let moved = |row: &[u64], matrix: &Residues| {
            let mut next = Vec::with_capacity(self.rank);
            budget.spend(15)?;
            self.append_product(row, matrix, &mut next, budget)
                .map(|()| next)
        };
        let mut small: HashMap<Vec<u64>, Vec<u64>> = HashMap::new();
        let mut row = self.seeded_row();
        for j in 0..stride {
            let next = moved(&row, &pair[0])?;
            small
                .entry(std::mem::replace(&mut row, next))
                .or_default()
                .push(j);
        }
        let back = self.power(&pair[1], &stride.into(), budget)?;
        let mut found = Vec::new();
        row = moved(&self.seeded_row(), target)?;
        for start in (0..count).step_by(stride as usize) {
            for n in small
                .get(&row)
                .into_iter()
                .flatten()
                .map(|j| start + j)
                .filter(|&n| n < count)
            {
                found.extend((self.power(&pair[0], &n.into(), budget)? == *target).then_some(n));
            }
            row = moved(&row, &back)?;
        }
        Ok(found)
    }

    /// The order of a matrix that comes with its inverse, unless it is larger than this.
    pub fn order(
        &self,
        pair: &[Residues; 2],
        largest: u64,
        budget: &Budget,
    ) -> Halting<Option<u64>> {
        let mut count = 1u64;
        while count < largest {
            count = count.saturating_mul(8).min(largest);
            if let Some(n) = self.exponents(pair, &pair[1], count, budget)?.first() {
                return Ok(Some(n + 1));
            }
        }
        Ok(None)
    }

    /// `-a`.
    pub fn negated(&self, a: u64) -> u64 {
        (self.modulus - a) % self.modulus
    }

    /// `u -= k v`.
    pub fn subtract(&self, u: &mut [u64], k: u64, v: &[u64]) {
        let minus_k = u128::from(self.negated(k));
        for (a, &b) in u.iter_mut().zip(v) {
            *a = remainder(u128::from(*a) + minus_k * u128::from(b), self.modulus);
        }
    }

    /// The standard scalar product.
    #[inline]
    pub fn dot(&self, u: &[u64], v: &[u64]) -> u64 {
        let products = u
            .iter()
            .zip(v)
            .map(|(&a, &b)| u128::from(a) * u128::from(b));
        remainder(products.sum(), self.modulus)
    }

    /// Appends the product of a row and a matrix.
    pub fn append_product(
        &self,
        row: &[u64],
        matrix: &Residues,
        out: &mut Vec<u64>,
        budget: &Budget,
    ) -> Halting<()> {
        let n = self.rank;
        out.extend(matrix.0.chunks(n).map(|column| self.dot(row, column)));
        budget.spend(n + n * n / 10)
    }

    /// `a b`.
    pub fn product(&self, a: &Residues, b: &Residues, budget: &Budget) -> Halting<Residues> {
        let transposed = self.transposed(a);
        let mut entries = Vec::with_capacity(b.0.len());
        for column in b.0.chunks(self.rank) {
            self.append_product(column, &transposed, &mut entries, budget)?;
        }
        Ok(Residues(entries.into()))
    }

    /// `a^|n|`.
    pub fn power(&self, a: &Residues, n: &Int, budget: &Budget) -> Halting<Residues> {
        Ok(n.raise(a, |a, b| self.product(a, b, budget))?
            .unwrap_or_else(|| self.one()))
    }

    /// Any power of a matrix, which comes with its inverse as the result does.
    pub fn power_of_pair(
        &self,
        pair: &[Residues; 2],
        n: &Int,
        budget: &Budget,
    ) -> Halting<[Residues; 2]> {
        let first = usize::from(n.is_negative());
        Ok([
            self.power(&pair[first], n, budget)?,
            self.power(&pair[1 - first], n, budget)?,
        ])
    }
}
