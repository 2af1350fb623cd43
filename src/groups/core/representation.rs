//! The matrices of a group that was declared by them.

use std::rc::Rc;

use hashbrown::HashMap;

use crate::budget::{Budget, Halting};
use crate::integers::{Field, FieldMatrix, Int, Matrix, MatrixRing};
use crate::words::{Generator, Reduction, Word};

/// Finds a word for the blocks of a matrix of the right size, if there is one.
pub type Speller = Box<dyn Fn(&Matrix, &Budget) -> Halting<Option<Word>>>;

/// Generators with their matrices, which have one size and lie over one field. Modulo a number they are
/// invertible, and have their entries from 0 up.
#[derive(Clone)]
pub struct Generated {
    pub named: Vec<(Generator, FieldMatrix)>,
    pub modulus: Option<u64>,
}

/// The matrix modulo a number, if there is one. `None` if its denominator is no unit there.
fn reduced(matrix: Matrix, modulus: Option<u64>) -> Option<Matrix> {
    let Some(modulus) = modulus else {
        return Some(matrix);
    };
    let ring = MatrixRing {
        modulus,
        rank: matrix.size(),
    };
    ring.reduced(&matrix).map(|residues| ring.lifted(&residues))
}

/// Whether a matrix that is not singular is rational, and invertible modulo a number.
pub fn is_invertible_modulo(matrix: &FieldMatrix, modulus: u64, budget: &Budget) -> Halting<bool> {
    let inverse = matrix.blocks.pow(&-Int::ONE, budget)?;
    let is_unit = |rational: &Matrix| rational.denominator.gcd(&modulus.into()).is_one();
    Ok(matrix.field.degree() == 1 && is_unit(&matrix.blocks) && is_unit(&inverse))
}

impl Generated {
    /// Brings the matrices over one field, or reduces them.
    pub fn new(
        named: impl IntoIterator<Item = (Generator, FieldMatrix)>,
        modulus: Option<u64>,
        budget: &Budget,
    ) -> Halting<Generated> {
        let (generators, all): (Vec<_>, Vec<_>) = named.into_iter().unzip();
        let each = FieldMatrix::in_one_field(&all, budget)?.into_iter();
        let each = each.map(|matrix| {
            matrix.with_blocks(reduced(matrix.blocks.clone(), modulus).expect("it is invertible"))
        });
        Ok(Generated {
            named: generators.into_iter().zip(each).collect(),
            modulus,
        })
    }

    /// A matrix as the group has it.
    pub fn reduced(&self, matrix: Matrix) -> Option<Matrix> {
        reduced(matrix, self.modulus)
    }
}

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
    pub modulus: Option<u64>,
    pub(in crate::groups) field: Rc<Field>,
    /// Their blocks. The generators of the group's surroundings are among these.
    pub(in crate::groups) matrices: HashMap<Generator, Matrix>,
    pub(in crate::groups) speller: Speller,
}

impl Representation {
    /// By rational matrices, with a word for every element.
    pub(in crate::groups) fn rational(
        matrices: HashMap<Generator, Matrix>,
        speller: Speller,
    ) -> Representation {
        Representation {
            size: matrices.values().next().map_or(0, Matrix::size),
            is_projective: false,
            spells_all: true,
            admits_strangers: false,
            modulus: None,
            field: Rc::new(Field::rationals()),
            matrices,
            speller,
        }
    }

    /// The same for any matrices. Over a larger field than Q, or modulo a number, a query may have matrices without a word.
    pub(in crate::groups) fn over(
        Generated { named, modulus }: &Generated,
        speller: Speller,
    ) -> Representation {
        let (_, first) = &named[0];
        Representation {
            size: first.size(),
            admits_strangers: first.field.degree() > 1 || modulus.is_some(),
            modulus: *modulus,
            field: first.field.clone(),
            ..Representation::rational(
                named
                    .iter()
                    .map(|(g, matrix)| (*g, matrix.blocks.clone()))
                    .collect(),
                speller,
            )
        }
    }

    /// Its generators' matrices and then those of some strangers, all over one field.
    pub(in crate::groups) fn with(
        &self,
        strangers: &[(Generator, FieldMatrix)],
        budget: &Budget,
    ) -> Halting<Generated> {
        let mut named = Vec::from_iter(
            self.matrices
                .iter()
                .map(|(g, matrix)| (*g, self.entries(matrix.clone()))),
        );
        named.sort_by_key(|(g, _)| *g);
        Generated::new(
            named.into_iter().chain(strangers.iter().cloned()),
            self.modulus,
            budget,
        )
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
        if let Some(modulus) = self.modulus {
            let pair = |(g, matrix): (&Generator, &Matrix)| {
                Ok((*g, [matrix.clone(), matrix.pow(&-Int::ONE, budget)?]))
            };
            let pairs = self
                .matrices
                .iter()
                .map(pair)
                .collect::<Halting<Vec<_>>>()?;
            let reduction = Reduction::new(&pairs, modulus).expect("they are invertible");
            return Ok(self.entries(reduction.ring.lifted(&reduction.value(word, budget)?[0])));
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

    /// The blocks of a matrix as the group would have them, if it could lie there.
    pub(in crate::groups) fn blocks(
        &self,
        matrix: &FieldMatrix,
        budget: &Budget,
    ) -> Halting<Option<Matrix>> {
        let in_field = (matrix.size() == self.size).then(|| matrix.in_field(&self.field, budget));
        Ok(in_field
            .transpose()?
            .flatten()
            .and_then(|in_field| reduced(in_field.blocks, self.modulus)))
    }

    /// A word of the group's surroundings for a matrix, if one is found.
    pub fn word(&self, matrix: &FieldMatrix, budget: &Budget) -> Halting<Option<Word>> {
        self.blocks(matrix, budget)?
            .map_or(Ok(None), |blocks| (self.speller)(&blocks, budget))
    }

    /// Whether a word has this matrix, or in a projective group its negative.
    pub fn has_matrix(&self, word: &Word, matrix: &FieldMatrix, budget: &Budget) -> Halting<bool> {
        let value = self.matrix(word, &[], budget)?.blocks;
        let other = self.blocks(matrix, budget)?;
        Ok(other.is_some_and(|other| {
            value == other || (self.is_projective && value.negated() == other)
        }))
    }
}
