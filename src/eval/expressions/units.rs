//! Equations among the units modulo a number, such as `3^x 5^y = 13 mod 17`.
//!
//! They are exponent equations in a group of matrices with one row.

use super::elaborator::Elaborator;
use crate::eval::brevity::clipped;
use crate::eval::failure::{Evaluated, Failure};
use crate::groups::{Fault, Generated, Group, matrix_group};
use crate::integers::{FieldMatrix, Form, Int, Matrix};
use crate::limits;
use crate::syntax::tree::{Expr, Term};
use crate::syntax::{Mistake, Span};
use crate::transfer::Equation;
use crate::words::{Factor, Generator, Word};
use indexmap::IndexMap;

/// A product of residues, each with its exponent.
type Powers = Vec<(Int, Form)>;

impl Elaborator<'_> {
    /// The group that the bases generate, and the equation in it. `None` if all bases are 1.
    pub fn unit_equation(
        &mut self,
        sides: &[Expr],
        modulus: &Int,
        span: Span,
    ) -> Evaluated<Option<(Group, Equation)>> {
        Mistake::unless_within(limits::MODULUS, modulus.to_size(), span)?;
        let mut exponents: IndexMap<Int, Form> = IndexMap::new();
        for (side, sign) in sides.iter().zip([1, -1]) {
            for (base, exponent) in self.powers(side, modulus)? {
                let total = exponents.entry(base).or_default();
                *total = total.add_multiple(&sign.into(), &exponent);
            }
        }
        exponents.retain(|base, _| !modulus.divides(&(base - Int::ONE)));
        if exponents.is_empty() {
            return Ok(None);
        }
        let budget = self.context.budget;
        let generators = (0..).map(Generator);
        let matrices = exponents
            .keys()
            .map(|base| FieldMatrix::from(Matrix::new(vec![vec![base.clone()]], Int::ONE)));
        let generated = Generated::new(
            generators.clone().zip(matrices),
            Some(modulus.to_size() as u64),
            budget,
        )?;
        let spare = [0, 1, 2].map(|i| Generator((exponents.len() + i) as u32));
        let group = matrix_group(generated, spare, budget).map_err(|fault| match fault {
            Fault::Stopped(stop) => stop.into(),
            _ => Failure::internal("a group of units", span),
        })?;
        let factors = generators
            .zip(exponents.into_values())
            .map(|(g, exponent)| Factor {
                word: Word::generator(g),
                exponent: Some(exponent),
            });
        Ok(Some((group, Equation::new(factors))))
    }

    fn powers(&mut self, expr: &Expr, modulus: &Int) -> Evaluated<Powers> {
        let raised = |powers: Powers, n: &Int| {
            Vec::from_iter(
                powers
                    .into_iter()
                    .map(|(base, exponent)| (base, exponent.times(n))),
            )
        };
        match &expr.kind {
            Term::Brackets(inner) => self.powers(inner, modulus),
            Term::Product(parts) => {
                let mut all = Vec::new();
                for part in parts {
                    let sign = if part.inverted { -Int::ONE } else { Int::ONE };
                    all.extend(raised(self.powers(&part.expr, modulus)?, &sign));
                }
                Ok(all)
            }
            Term::Sum(terms) if terms.len() == 1 => {
                let sign = (
                    modulus - Int::ONE,
                    Form::constant(i32::from(terms[0].inverted).into()),
                );
                Ok([vec![sign], self.powers(&terms[0].expr, modulus)?].concat())
            }
            Term::Power(both) => {
                let (powers, outer) = (self.powers(&both[0], modulus)?, self.form(&both[1])?);
                let raise =
                    |(base, inner): (Int, Form)| match (inner.as_constant(), outer.as_constant()) {
                        (Some(n), _) => Ok((base, self.bounded(outer.times(n), expr.span)?)),
                        (_, Some(n)) => Ok((base, self.bounded(inner.times(n), expr.span)?)),
                        _ => Mistake::new(
                            "this exponent is not linear",
                            expr.span,
                            "it multiplies two unknowns",
                        )
                        .fail(),
                    };
                powers.into_iter().map(raise).collect()
            }
            _ => {
                let base = self.integer(expr)?;
                let common = base.gcd(modulus);
                if !common.is_one() {
                    let message = format!(
                        "{} is not a unit modulo {modulus}",
                        clipped(&base.to_string())
                    );
                    return Mistake::new(
                        message,
                        expr.span,
                        format!("both are divisible by {common}"),
                    )
                    .help("an equation with unknown exponents is solved in the group of units")
                    .fail();
                }
                Ok(vec![(base.modulo(modulus), Form::constant(Int::ONE))])
            }
        }
    }
}
