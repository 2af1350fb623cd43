//! Declaring groups by their matrices.

use super::builder::Builder;
use crate::eval::failure::Evaluated;
use crate::groups::classical_group;
use crate::groups::matrix_group;
use crate::groups::modular_group;
use crate::groups::{Classical, Generated, Group, STANDARD_MATRICES, is_invertible_modulo};
use crate::integers::FieldMatrix;
use crate::limits;
use crate::syntax::tree::{Expr, Name};
use crate::syntax::{Mistake, Span};
use crate::words::Alphabet;

impl Builder<'_> {
    /// `matrices(A = ..., ...)`.
    pub fn matrices(
        &mut self,
        named: &[(Name, Expr)],
        modulus: Option<&Expr>,
        head: Span,
    ) -> Evaluated<Group> {
        let modulus = modulus.map(|expr| self.modulus(expr)).transpose()?;
        let mut matrices: Vec<FieldMatrix> = Vec::new();
        for (_, expr) in named {
            let Some(matrix) =
                self.elaborate(&Alphabet::default(), "", |reader| reader.literal(expr))?
            else {
                return Mistake::new("this is not a matrix", expr.span, "a matrix belongs here")
                    .help("write its rows in a list, as in `[[1, 2], [0, 1]]`")
                    .fail();
            };
            if let Some(first) = matrices
                .first()
                .filter(|first| first.size() != matrix.size())
            {
                let shape = |matrix: &FieldMatrix| format!("this is {0} x {0}", matrix.size());
                return Mistake::new(
                    "the matrices have different sizes",
                    expr.span,
                    shape(&matrix),
                )
                .also(named[0].1.span, shape(first))
                .fail();
            }
            if let Some(n) = modulus
                && !is_invertible_modulo(&matrix, n, self.budget)?
            {
                let label = "its entries must be rational, with its determinant and denominators prime to that";
                return Mistake::new(
                    format!("this matrix is not invertible modulo {n}"),
                    expr.span,
                    label,
                )
                .fail();
            }
            matrices.push(matrix);
        }
        let generators = self.introduce_named(named)?;
        let letters = STANDARD_MATRICES.map(|rows| self.generators.for_matrix(rows));
        let generated = Generated::new(generators.into_iter().zip(matrices), modulus, self.budget)?;
        matrix_group(generated, letters, self.budget).map_err(|fault| self.plain_fault(fault, head))
    }

    fn modulus(&self, expr: &Expr) -> Evaluated<u64> {
        let n = self.integer(expr)?;
        if n < 2.into() {
            return Mistake::new("a modulus is at least 2", expr.span, "this is less").fail();
        }
        Mistake::unless_within(limits::MODULUS, n.to_size(), expr.span)?;
        Ok(n.to_size() as u64)
    }

    /// SL or GL on the elementary matrices.
    fn classical(
        &mut self,
        name: &str,
        size: usize,
        ring: Option<&Expr>,
        head: Span,
    ) -> Evaluated<Group> {
        if name.starts_with('P') {
            return Mistake::new(format!("`{name}` is built in as `{name}(2, Z)` only"), head, "this is another")
                .help("give a finite group by permutations or by a presentation; `PSL(3, Z)` is `SL(3, Z)`")
                .fail();
        }
        let prime = ring.map(|expr| self.modulus(expr)).transpose()?;
        if let Some((expr, n)) = ring
            .zip(prime)
            .filter(|(_, n)| !primal_check::miller_rabin(*n))
        {
            return Mistake::new(
                format!("`{name}` is built in over Z and modulo a prime"),
                expr.span,
                format!("{n} is not a prime"),
            )
            .help(format!(
                "for the integers modulo {n}, which are no field, write `matrices(...) mod {n}`"
            ))
            .fail();
        }
        let group = Classical {
            size,
            prime,
            is_special: name == "SL",
        };
        let (names, matrices): (Vec<_>, Vec<_>) =
            group.generators(self.budget)?.into_iter().unzip();
        let generators = self.introduce(&Vec::from_iter(
            names.into_iter().map(|text| Name { text, span: head }),
        ))?;
        let named = generators
            .into_iter()
            .zip(matrices.into_iter().map(FieldMatrix::from));
        classical_group(
            group,
            Generated::new(named, prime, self.budget)?,
            self.budget,
        )
        .map_err(|fault| self.plain_fault(fault, head))
    }

    /// SL, GL, PSL or PGL.
    pub fn modular(
        &mut self,
        name: &'static str,
        degree: &Expr,
        other_ring: Option<&Expr>,
        head: Span,
    ) -> Evaluated<Group> {
        let rows = self.integer(degree)?;
        if rows < 2.into() {
            return Mistake::new(
                format!("`{name}` is built in from degree 2 on"),
                degree.span,
                "this is below 2",
            )
            .fail();
        }
        Mistake::unless_within(limits::CLASSICAL, rows.to_size(), degree.span)?;
        if rows > 2.into() || other_ring.is_some() {
            return self.classical(name, rows.to_size(), other_ring, head);
        }
        let names = if name.ends_with("SL") {
            &["S", "T"][..]
        } else {
            &["S", "T", "R"]
        };
        let mut letters = self.introduce(&Vec::from_iter(names.iter().map(|&text| Name {
            text: text.into(),
            span: head,
        })))?;
        if letters.len() == 2 {
            letters.push(self.generators.for_matrix(STANDARD_MATRICES[2]));
        }
        modular_group(name, [letters[0], letters[1], letters[2]], self.budget)
            .map_err(|fault| self.plain_fault(fault, head))
    }
}
