//! Groups of matrices, modulo a prime that has many roots of unity.

use super::raag::generator;
use super::reflections::{PRIME, root_of_unity, times};

pub type Matrix = Vec<Vec<u64>>;

/// The generators `a`, `b`, ..., each with its inverse.
#[derive(Clone, PartialEq)]
pub struct Linear(Vec<[Matrix; 2]>);

pub fn number(n: i64) -> u64 {
    n.rem_euclid(PRIME as i64) as u64
}

pub fn plus(a: u64, b: u64) -> u64 {
    (a + b) % PRIME
}

pub fn over(a: u64, b: u64) -> u64 {
    (0..61).rev().fold(1, |power, bit| {
        let factor = if (PRIME - 2) >> bit & 1 == 1 { b } else { 1 };
        times(
            times(times(power, power), factor),
            if bit == 0 { a } else { 1 },
        )
    })
}

/// `2 cos(pi / n)`.
pub fn cosine(n: u64) -> u64 {
    plus(root_of_unity(2 * n), over(1, root_of_unity(2 * n)))
}

fn one(size: usize) -> Matrix {
    (0..size)
        .map(|i| (0..size).map(|j| u64::from(i == j)).collect())
        .collect()
}

fn product(a: &Matrix, b: &Matrix) -> Matrix {
    let entry = |row: &Vec<u64>, j: usize| {
        row.iter()
            .zip(b)
            .fold(0, |sum, (&entry, line)| plus(sum, times(entry, line[j])))
    };
    a.iter()
        .map(|row| (0..b.len()).map(|j| entry(row, j)).collect())
        .collect()
}

fn inverse(matrix: &Matrix) -> Matrix {
    let n = matrix.len();
    let mut rows: Matrix = matrix
        .iter()
        .zip(one(n))
        .map(|(a, b)| [a.clone(), b].concat())
        .collect();
    for k in 0..n {
        let found = (k..n).find(|&i| rows[i][k] != 0).unwrap();
        rows.swap(k, found);
        let pivot = Vec::from_iter(rows[k].iter().map(|&entry| over(entry, rows[k][k])));
        for row in &mut rows {
            let factor = PRIME - row[k];
            *row = row
                .iter()
                .zip(&pivot)
                .map(|(&a, &b)| plus(a, times(factor, b)))
                .collect();
        }
        rows[k] = pivot;
    }
    rows.into_iter().map(|mut row| row.split_off(n)).collect()
}

impl Linear {
    /// Each matrix is given row by row.
    pub fn new(matrices: &[&[u64]]) -> Linear {
        let pair = |entries: &&[u64]| {
            let matrix: Matrix = entries
                .chunks(entries.len().isqrt())
                .map(Vec::from)
                .collect();
            [matrix.clone(), inverse(&matrix)]
        };
        Linear(matrices.iter().map(pair).collect())
    }

    pub fn of_integers(matrices: &[&[i64]]) -> Linear {
        let all = Vec::from_iter(
            matrices
                .iter()
                .map(|matrix| Vec::from_iter(matrix.iter().map(|&n| number(n)))),
        );
        Linear::new(&Vec::from_iter(all.iter().map(Vec::as_slice)))
    }

    pub fn rank(&self) -> usize {
        self.0.len()
    }

    /// So many 2 x 2 matrices without a relation.
    pub fn seeded(count: usize) -> Linear {
        let mut rng = fastrand::Rng::with_seed(7);
        let all = Vec::from_iter((0..count).map(|_| [(); 4].map(|()| rng.u64(..PRIME))));
        Linear::new(&Vec::from_iter(all.iter().map(|matrix| &matrix[..])))
    }

    /// Adds a generator: a word plus a scalar.
    pub fn add_polynomial_in(&mut self, word: &[i8], scalar: u64) {
        let mut matrix = self.value(word);
        (0..matrix.len()).for_each(|i| matrix[i][i] = plus(matrix[i][i], scalar));
        self.0.push([matrix.clone(), inverse(&matrix)]);
    }

    /// Replaces two neighbours `u, v` by `u v u^-1, u`, or undoes that.
    pub fn cross(&mut self, i: usize, is_inverse: bool) {
        let [u, v] = [i as i8 + 1, i as i8 + 2];
        let (word, at) = if is_inverse {
            ([-v, u, v], i + 1)
        } else {
            ([u, v, -u], i)
        };
        let new = [self.value(&word), self.value(&[word[0], -word[1], word[2]])];
        self.0.swap(i, i + 1);
        self.0[at] = new;
    }

    fn value(&self, word: &[i8]) -> Matrix {
        let letter = |&x: &i8| &self.0[generator(x)][usize::from(x < 0)];
        word.iter()
            .map(letter)
            .fold(one(self.0[0][0].len()), |all, matrix| product(&all, matrix))
    }

    pub fn is_trivial(&self, word: &[i8]) -> bool {
        self.value(word) == self.value(&[])
    }
}
