//! Groups of matrices, modulo a prime that has many roots of unity.

use super::raag::generator;
use super::reflections::{PRIME, root_of_unity, times};

pub type Matrix = Vec<Vec<u64>>;

/// The generators `a`, `b`, ..., each with its inverse.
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
        let pivot = Vec::from_iter(rows[k].iter().map(|&own| over(own, rows[k][k])));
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
                .map(|own| Vec::from_iter(own.iter().map(|&n| number(n)))),
        );
        Linear::new(&Vec::from_iter(all.iter().map(Vec::as_slice)))
    }

    pub fn rank(&self) -> usize {
        self.0.len()
    }

    pub fn is_trivial(&self, word: &[i8]) -> bool {
        let size = self.0[0][0].len();
        let start = Vec::from_iter((0..size as u64).map(|i| over(1, 1_000_003 + i * i * i)));
        let moved = |row: Vec<u64>, &x: &i8| {
            let matrix = &self.0[generator(x)][usize::from(x < 0)];
            (0..size)
                .map(|j| {
                    row.iter()
                        .zip(matrix)
                        .fold(0, |sum, (&a, line)| plus(sum, times(a, line[j])))
                })
                .collect()
        };
        word.iter().fold(start.clone(), moved) == start
    }
}
