//! Polynomials of degree at most 2, and Lagrange's way to write them with squares.

use crate::budget::{Budget, Halting};
use crate::integers::form::{Form, Unknown};
use crate::integers::int::Int;
use crate::integers::lattice::Lattice;
use crate::integers::matrix::{Vector, dot, unit};

/// The polynomial `(x, 1) H (x, 1)^T / 2`. The matrix is symmetric, and has an even diagonal.
#[derive(Clone)]
pub struct Quadratic {
    pub hessian: Vec<Vector>,
}

/// A multiple of a quadratic, as a sum of multiples of squares and an affine rest. The linear parts
/// of all these forms are independent.
pub struct Squares {
    pub squares: Vec<(Int, Form)>,
    pub rest: Form,
}

impl Quadratic {
    /// From its terms, each with its unknowns.
    pub fn new<'t>(
        dimension: usize,
        terms: impl IntoIterator<Item = (&'t [Unknown], &'t Int)>,
    ) -> Quadratic {
        let mut hessian = vec![vec![Int::ZERO; dimension + 1]; dimension + 1];
        for (unknowns, coefficient) in terms {
            let [i, j] = [0, 1].map(|k| unknowns.get(k).map_or(dimension, |x| x.0));
            hessian[i][j] += coefficient;
            hessian[j][i] += coefficient;
        }
        Quadratic { hessian }
    }

    /// How many unknowns it has.
    pub fn dimension(&self) -> usize {
        self.hessian.len() - 1
    }

    /// The coefficient of a product of two unknowns. The number `dimension` stands for 1.
    pub fn coefficient(&self, i: usize, j: usize) -> Int {
        self.hessian[i][j].div_floor(&(1 + i32::from(i == j)).into())
    }

    /// The partial derivative.
    pub fn derivative(&self, i: usize) -> Form {
        as_form(&self.hessian[i])
    }

    /// The same zeros, with coefficients that have no common factor.
    pub fn primitive(mut self) -> Quadratic {
        let halves = Vec::from_iter((0..self.hessian.len()).map(|i| self.coefficient(i, i)));
        let common = Int::gcd_of(self.hessian.iter().flatten().chain(&halves)).max(Int::ONE);
        self.hessian
            .iter_mut()
            .flatten()
            .for_each(|entry| *entry = entry.div_floor(&common));
        self
    }

    /// The values of the bilinear form on some vectors of homogeneous coordinates.
    pub fn gram(&self, vectors: &[Vector], budget: &Budget) -> Halting<Vec<Vector>> {
        let size = self.hessian.len();
        let cost = vectors
            .iter()
            .chain(&self.hessian)
            .flatten()
            .map(Int::cost)
            .max()
            .unwrap_or(1);
        budget.spend(20 + 2 * cost * vectors.len() * size * (size + vectors.len()))?;
        let row = |u: &Vector| {
            let image = Vec::from_iter(self.hessian.iter().map(|row| dot(row, u)));
            vectors.iter().map(|v| dot(&image, v)).collect()
        };
        Ok(vectors.iter().map(row).collect())
    }

    /// In the coordinates of a lattice.
    pub fn pull_back(&self, lattice: &Lattice, budget: &Budget) -> Halting<Quadratic> {
        let directions = lattice
            .directions
            .iter()
            .map(|row| [&row[..], &[Int::ZERO]].concat());
        let vectors = Vec::from_iter(directions.chain([[&lattice.base[..], &[Int::ONE]].concat()]));
        Ok(Quadratic {
            hessian: self.gram(&vectors, budget)?,
        })
    }

    /// Completes squares, over the integers if the modulus is zero, and else modulo an odd prime.
    pub fn squares(&self, modulus: &Int, budget: &Budget) -> Halting<Squares> {
        let (size, mut matrix) = (self.dimension(), self.hessian.clone());
        let mut squares: Vec<(Int, Form)> = Vec::new();
        loop {
            budget.spend(matrix.iter().flatten().map(|entry| 6 * entry.cost()).sum())?;
            let scales = squares.iter().map(|(scale, _)| scale);
            let common = Int::gcd_of(matrix.iter().flatten().chain(scales)).max(Int::ONE);
            for entry in
                (matrix.iter_mut().flatten()).chain(squares.iter_mut().map(|(scale, _)| scale))
            {
                *entry = if modulus.is_zero() {
                    entry.div_floor(&common)
                } else {
                    entry.modulo(modulus)
                };
            }
            let Some(vector) = anisotropic(&matrix, size) else {
                let linear = Vec::from_iter(matrix[size][..size].iter().map(|entry| entry + entry));
                let rest = Form::from_coefficients(&linear, matrix[size][size].clone());
                return Ok(Squares { squares, rest });
            };
            let image = Vec::from_iter(matrix.iter().map(|row| dot(row, &vector)));
            let value = dot(&image, &vector);
            for (row, factor) in matrix.iter_mut().zip(&image) {
                row.iter_mut()
                    .zip(&image)
                    .for_each(|(entry, other)| *entry = &*entry * &value - factor * other);
            }
            squares
                .iter_mut()
                .for_each(|(scale, _)| *scale = &*scale * &value);
            let content = Int::gcd_of(&image);
            squares.push((&content * &content, as_form(&image).divided(&content)));
        }
    }
}

fn as_form(row: &[Int]) -> Form {
    let (constant, linear) = row.split_last().expect("it has a constant");
    Form::from_coefficients(linear, constant.clone())
}

/// A direction on which the quadratic part is not zero, and is small.
fn anisotropic(matrix: &[Vector], size: usize) -> Option<Vector> {
    let diagonal = (0..size).filter(|&i| !matrix[i][i].is_zero());
    if let Some(i) = diagonal.min_by_key(|&i| matrix[i][i].abs()) {
        return Some(unit(size + 1, i));
    }
    let mut pairs = (0..size).flat_map(|i| (0..i).map(move |j| (i, j)));
    let (i, j) = pairs.find(|&(i, j)| !matrix[i][j].is_zero())?;
    let mut sum = unit(size + 1, i);
    sum[j] = Int::ONE;
    Some(sum)
}
