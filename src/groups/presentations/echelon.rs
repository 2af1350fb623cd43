//! Words that stand for integer vectors, in echelon form.
//!
//! Euclid's algorithm on each column is a sequence of Nielsen moves. It leaves a basis, and words
//! for zero.

use crate::budget::{Budget, Halting};
use crate::integers::{Int, Vector};
use crate::words::Word;

/// Generators of the same group as the words that were given.
pub struct Echelon {
    /// Each row's first entry that is not zero lies further right than the one before.
    basis: Vec<(Vector, Word)>,
    zeros: Vec<Word>,
}

/// Subtracts the multiple of a pivot row that leaves least in its column, and gives that multiple.
fn eliminate(row: &mut Vector, pivot: &[Int], column: usize) -> Int {
    let k = row[column].div_round(&pivot[column]);
    for (a, b) in row.iter_mut().zip(pivot) {
        *a -= &k * b;
    }
    k
}

impl Echelon {
    /// The vectors have one length.
    pub fn new(mut rest: Vec<(Vector, Word)>, budget: &Budget) -> Halting<Echelon> {
        let columns = rest.first().map_or(0, |(row, _)| row.len());
        let mut basis = Vec::new();
        for column in 0..columns {
            while let Some(least) = (0..rest.len())
                .filter(|&i| !rest[i].0[column].is_zero())
                .min_by_key(|&i| rest[i].0[column].abs())
            {
                let (pivot, word) = rest.remove(least);
                for (row, own) in rest.iter_mut().filter(|(row, _)| !row[column].is_zero()) {
                    budget.spend(20 + columns)?;
                    *own = own.times(&word.pow(&-eliminate(row, &pivot, column)));
                }
                if rest.iter().all(|(row, _)| row[column].is_zero()) {
                    basis.push((pivot, word));
                } else {
                    rest.push((pivot, word));
                }
            }
        }
        Ok(Echelon {
            basis,
            zeros: rest.into_iter().map(|(_, word)| word).collect(),
        })
    }

    /// The rank of the lattice.
    pub fn rank(&self) -> usize {
        self.basis.len()
    }

    /// Relators that present the lattice on the words.
    pub fn relators(&self) -> Vec<Word> {
        let pairs = self
            .basis
            .iter()
            .enumerate()
            .flat_map(|(i, (_, u))| self.basis[..i].iter().map(|(_, v)| u.commutator(v)));
        self.zeros.iter().cloned().chain(pairs).collect()
    }

    /// A word for a vector, if it lies in the lattice.
    pub fn word(&self, mut vector: Vector) -> Option<Word> {
        let mut factors = Vec::new();
        for (pivot, word) in &self.basis {
            let column = pivot.iter().position(|entry| !entry.is_zero())?;
            factors.push(word.pow(&eliminate(&mut vector, pivot, column)));
        }
        vector
            .iter()
            .all(Int::is_zero)
            .then(|| Word::product(factors))
    }
}
