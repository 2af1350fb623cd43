//! Square matrices over a number field.
//!
//! Each entry is kept as the rational matrix by which it multiplies the field's basis. So products,
//! inverses, orders and residues are those of rational matrices.

use std::rc::Rc;

use super::field::Field;
use super::number::{Notation, Number};
use crate::budget::{Budget, Halting};
use crate::integers::balls::ball::Ball;
use crate::integers::int::Int;
use crate::integers::rational::Matrix;
use crate::limits;

/// Two are equal as data only over one field.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct FieldMatrix {
    pub field: Rc<Field>,
    pub blocks: Matrix,
}

impl FieldMatrix {
    /// From its entries, over a field that holds those of all that are not rational.
    pub fn new(rows: &[Vec<Number>], budget: &Budget) -> Halting<FieldMatrix> {
        let mut irrational = rows.iter().flatten().filter(|entry| !entry.is_rational());
        let field =
            irrational.try_fold(Field::rationals(), |field, entry| field.join(&entry.field))?;
        FieldMatrix::over(&Rc::new(field), rows, budget)
    }

    fn over(field: &Rc<Field>, rows: &[Vec<Number>], budget: &Budget) -> Halting<FieldMatrix> {
        let degree = field.degree();
        if degree > 1 {
            limits::MATRIX.check(rows.len() * degree)?;
        }
        let mut fractions = vec![Vec::new(); rows.len() * degree];
        for (row, lines) in rows.iter().zip(fractions.chunks_mut(degree)) {
            for entry in row.iter().map(|entry| entry.lifted(field)) {
                budget.spend(10 * degree * degree)?;
                for (line, multiple) in lines.iter_mut().zip(entry.multiples()) {
                    line.extend(
                        multiple
                            .into_iter()
                            .map(|coordinate| [coordinate, entry.denominator.clone()]),
                    );
                }
            }
        }
        Ok(FieldMatrix {
            field: field.clone(),
            blocks: Matrix::of_fractions(&fractions, budget)?,
        })
    }

    /// Another matrix over the same field.
    pub fn with_blocks(&self, blocks: Matrix) -> FieldMatrix {
        FieldMatrix {
            field: self.field.clone(),
            blocks,
        }
    }

    /// How many rows it has.
    pub fn size(&self) -> usize {
        self.blocks.size() / self.field.degree()
    }

    /// The negative.
    pub fn negated(&self) -> FieldMatrix {
        self.with_blocks(self.blocks.negated())
    }

    /// Its multiple.
    pub fn scaled(&self, scalar: &Number, budget: &Budget) -> Halting<FieldMatrix> {
        if let Some([numerator, denominator]) = scalar.as_fraction()
            && denominator == Int::ONE
            && numerator.abs() == Int::ONE
        {
            return Ok(if numerator.is_negative() {
                self.negated()
            } else {
                self.clone()
            });
        }
        let row = |row: &Vec<Number>| {
            row.iter()
                .map(|entry| entry.times(scalar, budget))
                .collect()
        };
        let rows: Vec<Vec<Number>> = self.entries().iter().map(row).collect::<Halting<_>>()?;
        FieldMatrix::new(&rows, budget)
    }

    /// Its rows.
    pub fn entries(&self) -> Vec<Vec<Number>> {
        let degree = self.field.degree();
        let entry = |coordinates: &[Int]| {
            Number::new(
                &self.field,
                coordinates.to_vec(),
                self.blocks.denominator.clone(),
            )
        };
        let rows = self.blocks.rows.iter().step_by(degree);
        rows.map(|row| row.chunks(degree).map(entry).collect())
            .collect()
    }

    /// The same matrix over another field, if its entries lie there.
    pub fn in_field(&self, field: &Rc<Field>, budget: &Budget) -> Halting<Option<FieldMatrix>> {
        if self.field == *field {
            return Ok(Some(self.clone()));
        }
        let moved = |row: &Vec<Number>| {
            row.iter()
                .map(|entry| entry.in_field(field, budget))
                .collect()
        };
        let rows: Option<Vec<Vec<Number>>> =
            self.entries().iter().map(moved).collect::<Halting<_>>()?;
        rows.map(|rows| FieldMatrix::over(field, &rows, budget))
            .transpose()
    }

    /// Each of them, over the least field that holds all their fields.
    pub fn in_one_field(all: &[FieldMatrix], budget: &Budget) -> Halting<Vec<FieldMatrix>> {
        let field = Rc::new(all.iter().try_fold(Field::rationals(), |field, matrix| {
            field.join(&matrix.field)
        })?);
        all.iter()
            .map(|matrix| FieldMatrix::over(&field, &matrix.entries(), budget))
            .collect()
    }

    /// Its entries times their common denominator, row by row, where the basis has these values.
    pub fn embedded(&self, basis: &[Ball]) -> impl Iterator<Item = Ball> {
        let rows = self.blocks.rows.iter().step_by(basis.len());
        rows.flat_map(move |row| row.chunks(basis.len()))
            .map(move |entry| {
                let terms = entry
                    .iter()
                    .zip(basis)
                    .map(|(c, element)| &Ball::exact(c) * element);
                terms.fold(Ball::default(), |sum, term| &sum + &term)
            })
    }

    /// The blocks of `[[a - d, 2 b], [2 c, d - a]]` up to a factor, for a matrix with two rows.
    pub fn twice_traceless(&self) -> Matrix {
        let (rows, degree) = (&self.blocks.rows, self.field.degree());
        let opposite = |i: usize| (i + degree) % rows.len();
        let entry = |i: usize, j: usize| match i / degree == j / degree {
            true => &rows[i][j] - &rows[opposite(i)][opposite(j)],
            false => &rows[i][j] + &rows[i][j],
        };
        let row = |i| (0..rows.len()).map(|j| entry(i, j)).collect();
        Matrix::new((0..rows.len()).map(row).collect(), Int::ONE)
    }

    /// Its entries as text.
    pub fn written(&self, notation: &Notation) -> Vec<Vec<String>> {
        let row = |row: &Vec<Number>| row.iter().map(|entry| entry.written(notation)).collect();
        self.entries().iter().map(row).collect()
    }
}

impl From<Matrix> for FieldMatrix {
    fn from(blocks: Matrix) -> FieldMatrix {
        FieldMatrix {
            field: Rc::new(Field::rationals()),
            blocks,
        }
    }
}
