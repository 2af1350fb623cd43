//! Products in which numbers multiply a matrix that is written out, such as `(1 + i)/2 * [[...]]`.

use super::elaborator::{Elaborator, Meaning};
use super::words::within_limit;
use crate::eval::failure::Evaluated;
use crate::integers::{Int, Number};
use crate::syntax::tree::{Expr, Operand, Term};
use crate::syntax::{Mistake, Span};
use crate::words::Factor;

/// A product with its numbers, which are central, multiplied together.
pub struct Multiple<'e> {
    pub scalar: Number,
    pub words: Vec<&'e Operand>,
}

impl Elaborator<'_> {
    /// The product, if it has a matrix that is written out and a number that is no word. Both `1`
    /// and `-1` are words.
    pub fn multiple<'e>(&mut self, expr: &'e Expr) -> Evaluated<Option<Multiple<'e>>> {
        let (parts, sign) = match &expr.unbracketed().kind {
            Term::Product(parts) => (parts, 1),
            Term::Sum(terms) if let [only] = &terms[..] => match &only.expr.unbracketed().kind {
                Term::Product(parts) => (parts, -1),
                _ => return Ok(None),
            },
            _ => return Ok(None),
        };
        if !parts.iter().any(|part| self.has_matrix(&part.expr)) {
            return Ok(None);
        }
        let marked = Vec::from_iter(parts.iter().map(|part| self.is_scalar(&part.expr)));
        let mut multiple = Multiple {
            scalar: Number::integer(Int::from(sign)),
            words: Vec::new(),
        };
        let mut rest = &parts[..];
        for marks in marked.chunk_by(|a, b| a == b) {
            let run = rest.split_off(..marks.len()).expect("each part has a mark");
            if !marks[0] || run.iter().all(|part| is_sign(&part.expr)) {
                multiple.words.extend(run);
                continue;
            }
            let span = run[0].expr.span.to(run[run.len() - 1].expr.span);
            let number = self.product_of_numbers(run, span)?;
            if number.is_zero() {
                return Mistake::new("this matrix is singular", span, "this factor is 0").fail();
            }
            multiple.scalar = multiple.scalar.times(&number, self.context.budget)?;
        }
        Ok((multiple.words.len() < parts.len()).then_some(multiple))
    }

    /// The scalar goes into the first matrix that has no exponent. So `1/2 [[2, 0], [0, 2]]` is a
    /// word in SL(2, Z), though neither factor is.
    pub fn factors_of_multiple(
        &mut self,
        multiple: Multiple,
        span: Span,
    ) -> Evaluated<Vec<Factor>> {
        let mut scalar = Some(multiple.scalar);
        let mut factors = Vec::new();
        for &Operand { inverted, ref expr } in multiple.words {
            if !inverted
                && self.literal_rows(expr).is_some()
                && let Some(scalar) = scalar.take()
            {
                factors.push(Factor::constant(self.matrix_word(
                    Some(expr),
                    &scalar,
                    span,
                )?));
                continue;
            }
            let part = self.factors_of_operand(expr, inverted)?;
            factors = within_limit([factors, part].concat(), span)?;
        }
        if let Some(scalar) = scalar {
            factors.insert(0, Factor::constant(self.matrix_word(None, &scalar, span)?));
        }
        Ok(factors)
    }

    fn has_matrix(&mut self, expr: &Expr) -> bool {
        match &expr.kind {
            Term::Brackets(inner) => self.has_matrix(inner),
            Term::Power(both) => self.has_matrix(&both[0]),
            Term::Sum(parts) | Term::Product(parts) => {
                parts.iter().any(|part| self.has_matrix(&part.expr))
            }
            _ => self.literal_rows(expr).is_some(),
        }
    }

    /// A power of `1` or `-1` is left as a word, since its exponent may be unknown.
    fn is_scalar(&mut self, expr: &Expr) -> bool {
        match &expr.kind {
            Term::Number(_) | Term::Radical(_) => true,
            Term::Name(name) => match self.meaning(name) {
                Meaning::Integer(_) => true,
                Meaning::Undefined => {
                    ["i", "I", "E", "sqrt", "Sqrt"].contains(&name.as_str())
                        && !self.spells_word(name)
                }
                _ => false,
            },
            Term::Brackets(inner) => self.is_scalar(inner),
            Term::Power(both) if is_sign(&both[0]) => both[1].is_quotient(),
            Term::Power(both) => self.is_scalar(&both[0]),
            Term::Sum(parts) | Term::Product(parts) => {
                parts.iter().all(|part| self.is_scalar(&part.expr))
            }
            _ => false,
        }
    }
}

fn is_sign(expr: &Expr) -> bool {
    match &expr.unbracketed().kind {
        Term::Number(digits) => digits == "1",
        Term::Sum(terms) => terms.len() == 1 && is_sign(&terms[0].expr),
        Term::Product(parts) => parts.iter().all(|part| is_sign(&part.expr)),
        _ => false,
    }
}
