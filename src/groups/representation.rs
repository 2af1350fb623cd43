//! The matrices of a group that was declared by them.

use std::rc::Rc;

use hashbrown::HashMap;

use crate::budget::{Budget, Halting};
use crate::integers::{Field, FieldMatrix, Int, Matrix};
use crate::words::{Generator, Word};

/// Finds a word for the blocks of a matrix of the right size, if there is one.
pub type Speller = Box<dyn Fn(&Matrix, &Budget) -> Halting<Option<Word>>>;

/// The way from words to matrices, and back.
pub struct Representation {
    /// How many rows the matrices have.
    pub size: usize,
    /// Whether a matrix stands for its negative too.
    pub is_projective: bool,
    /// Whether the speller has a word for every element.
    pub spells_all: bool,
    /// Whether a matrix that has no word may stand in an equation all the same.
    pub admits_strangers: bool,
    pub(super) field: Rc<Field>,
    /// Their blocks. The generators of the group's surroundings are among these.
    pub(super) matrices: HashMap<Generator, Matrix>,
    pub(super) speller: Speller,
}

impl Representation {
    /// By rational matrices, with a word for every element.
    pub(super) fn rational(
        matrices: HashMap<Generator, Matrix>,
        speller: Speller,
    ) -> Representation {
        Representation {
            size: matrices.values().next().map_or(0, Matrix::size),
            is_projective: false,
            spells_all: true,
            admits_strangers: false,
            field: Rc::new(Field::rationals()),
            matrices,
            speller,
        }
    }

    /// The same over any one field. Only over Q does it admit no strangers.
    pub(super) fn over(named: &[(Generator, FieldMatrix)], speller: Speller) -> Representation {
        let (_, first) = &named[0];
        Representation {
            size: first.size(),
            admits_strangers: first.field.degree() > 1,
            field: first.field.clone(),
            ..Representation::rational(
                named
                    .iter()
                    .map(|(g, own)| (*g, own.blocks.clone()))
                    .collect(),
                speller,
            )
        }
    }

    /// Its generators' matrices and then those of some strangers, all over one field.
    pub(super) fn with(
        &self,
        strangers: &[(Generator, FieldMatrix)],
        budget: &Budget,
    ) -> Halting<Vec<(Generator, FieldMatrix)>> {
        let mut named = Vec::from_iter(
            self.matrices
                .iter()
                .map(|(g, own)| (*g, self.entries(own.clone()))),
        );
        named.sort_by_key(|(g, _)| *g);
        let (generators, all): (Vec<_>, Vec<_>) =
            named.into_iter().chain(strangers.iter().cloned()).unzip();
        Ok(generators
            .into_iter()
            .zip(FieldMatrix::in_one_field(&all, budget)?)
            .collect())
    }

    fn entries(&self, blocks: Matrix) -> FieldMatrix {
        FieldMatrix {
            field: self.field.clone(),
            blocks,
        }
    }

    /// The matrix of a word, which may have these strangers in it. In a projective group, the first
    /// entry of the last row that is not zero is positive.
    pub fn matrix(
        &self,
        word: &Word,
        strangers: &[(Generator, FieldMatrix)],
        budget: &Budget,
    ) -> Halting<FieldMatrix> {
        if !strangers.is_empty() {
            let wider =
                Representation::over(&self.with(strangers, budget)?, Box::new(|_, _| Ok(None)));
            return wider.matrix(word, &[], budget);
        }
        let mut matrix = word.value(
            &Matrix::identity(self.size * self.field.degree()),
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
        Ok(self.entries(matrix))
    }

    /// A word of the group's surroundings for a matrix, if one is found.
    pub fn word(&self, matrix: &FieldMatrix, budget: &Budget) -> Halting<Option<Word>> {
        match (matrix.size() == self.size).then(|| matrix.in_field(&self.field, budget)) {
            Some(own) => own?.map_or(Ok(None), |own| (self.speller)(&own.blocks, budget)),
            None => Ok(None),
        }
    }

    /// Whether a word has this matrix, or in a projective group its negative.
    pub fn has_matrix(&self, word: &Word, matrix: &FieldMatrix, budget: &Budget) -> Halting<bool> {
        let own = self.matrix(word, &[], budget)?;
        let other = matrix.in_field(&self.field, budget)?;
        Ok(other
            .is_some_and(|other| own == other || (self.is_projective && own.negated() == other)))
    }
}
