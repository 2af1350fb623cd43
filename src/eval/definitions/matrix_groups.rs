//! Declaring groups by their matrices.

use super::builder::Builder;
use crate::eval::failure::Evaluated;
use crate::groups::{Group, STANDARD_MATRICES};
use crate::integers::FieldMatrix;
use crate::syntax::tree::{Expr, Name};
use crate::syntax::{Mistake, Span};
use crate::words::Alphabet;

impl Builder<'_> {
    /// `matrices(A = ..., ...)`.
    pub fn matrices(&mut self, named: &[(Name, Expr)], head: Span) -> Evaluated<Group> {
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
            matrices.push(matrix);
        }
        let generators = self.introduce_named(named)?;
        let letters = STANDARD_MATRICES.map(|rows| self.generators.for_matrix(rows));
        Group::of_matrices(
            generators.into_iter().zip(matrices).collect(),
            letters,
            self.budget,
        )
        .map_err(|fault| self.plain_fault(fault, head))
    }

    /// `SL(2, Z)` and its relatives.
    pub fn modular(
        &mut self,
        name: &'static str,
        degree: &Expr,
        other_ring: Option<Span>,
        head: Span,
    ) -> Evaluated<Group> {
        if let Some(ring) = other_ring {
            return Mistake::new(
                format!("`{name}` is built in over Z only"),
                ring,
                "this is not `Z`",
            )
            .help(
                "give a finite group by permutations, as in `perm(a = (1,2), b = \
                (1,2,3))`, or by a presentation",
            )
            .fail();
        }
        let rows = self.elaborate(&Alphabet::default(), "", |reader| reader.integer(degree))?;
        if rows > 2.into() {
            return Mistake::new(
                format!("{name}(n, Z) is out of reach for n > 2"),
                degree.span,
                "this is above 2",
            )
            .help("it contains the Heisenberg group, which is not virtually special")
            .fail();
        }
        if rows < 2.into() {
            return Mistake::new(
                format!("`{name}` is built in for degree 2 only"),
                degree.span,
                "this is below 2",
            )
            .fail();
        }
        let own = if name.ends_with("SL") {
            &["S", "T"][..]
        } else {
            &["S", "T", "R"]
        };
        let mut letters = self.introduce(&Vec::from_iter(own.iter().map(|&text| Name {
            text: text.into(),
            span: head,
        })))?;
        if letters.len() == 2 {
            letters.push(self.generators.for_matrix(STANDARD_MATRICES[2]));
        }
        Group::modular(name, [letters[0], letters[1], letters[2]], self.budget)
            .map_err(|fault| self.plain_fault(fault, head))
    }
}
