//! The matrices of a group that was declared by them.

use hashbrown::HashMap;

use crate::budget::{Budget, Halting};
use crate::integers::{Int, Matrix};
use crate::words::{Generator, Word};

/// Finds a word for a matrix of the right size, if there is one.
pub type Speller = Box<dyn Fn(&Matrix, &Budget) -> Halting<Option<Word>>>;

/// The way from words to matrices, and back.
pub struct Representation {
    /// How many rows the matrices have.
    pub size: usize,
    /// Whether a matrix stands for its negative too.
    pub is_projective: bool,
    /// The generators of the group's surroundings are among these.
    pub(super) matrices: HashMap<Generator, Matrix>,
    pub(super) speller: Speller,
}

impl Representation {
    /// The matrix of a word. In a projective group, the first entry of the last row that is not
    /// zero is positive.
    pub fn matrix(&self, word: &Word, budget: &Budget) -> Halting<Matrix> {
        let mut matrix = word.value(
            &Matrix::identity(self.size),
            &|g| &self.matrices[&g],
            &|left, right| left.times(right, budget),
            &|base, n| base.pow(n, budget),
            budget,
        )?;
        let leading = matrix.rows[self.size - 1]
            .iter()
            .find(|entry| !entry.is_zero());
        if self.is_projective && leading.is_some_and(Int::is_negative) {
            matrix = matrix.negated();
        }
        Ok(matrix)
    }

    /// A word of the group's surroundings for a matrix, if it lies there.
    pub fn word(&self, matrix: &Matrix, budget: &Budget) -> Halting<Option<Word>> {
        if matrix.size() == self.size {
            (self.speller)(matrix, budget)
        } else {
            Ok(None)
        }
    }
}
