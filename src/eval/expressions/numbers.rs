//! From an expression to an entry of a matrix.
//!
//! `i`, `sqrt` and `E` are not reserved. Where one names an integer, it means that.

use super::elaborator::{Elaborator, Meaning};
use crate::budget::{Halting, Stop};
use crate::eval::{Evaluated, Failure};
use crate::integers::{Int, Number};
use crate::syntax::tree::{Expr, Operand, Term};
use crate::syntax::{Mistake, Span, plain_factors};

const ENTRY_HELP: &str = "an entry is made of integers, `i`, `sqrt(n)` and `E(n)`, with `+`, `-`, `*`, \
    `/` and `^`";

/// A limit is blamed on the expression that has passed it.
fn located<T>(result: Halting<T>, span: Span) -> Evaluated<T> {
    result.map_err(|stop| match stop {
        Stop::Limit(limit) => Mistake::past(limit, span).into(),
        other => Failure::from(other),
    })
}

impl Elaborator<'_> {
    /// Which of these names the expression is, unless it names an integer.
    fn built_in(&mut self, expr: &Expr, names: &[&str]) -> Option<usize> {
        let Term::Name(name) = &expr.kind else {
            return None;
        };
        let position = names.iter().position(|known| known == name)?;
        (!matches!(self.meaning(name), Meaning::Integer(_))).then_some(position)
    }

    /// The value of an entry.
    pub fn number(&mut self, expr: &Expr) -> Evaluated<Number> {
        let budget = self.context.budget;
        match &expr.kind {
            Term::Brackets(inner) => self.number(inner),
            Term::Sum(terms) => terms
                .iter()
                .try_fold(Number::integer(Int::ZERO), |sum, term| {
                    let summand = self.number(&term.expr)?;
                    located(
                        sum.plus(
                            &if term.inverted {
                                summand.negated()
                            } else {
                                summand
                            },
                            budget,
                        ),
                        expr.span,
                    )
                }),
            Term::Product(factors) => self.product_of_numbers(factors, expr.span),
            Term::Plain(text) => {
                let factors = plain_factors(text, expr.span.start)
                    .map(|factor| Operand::upright(factor.expression()));
                self.product_of_numbers(&Vec::from_iter(factors), expr.span)
            }
            Term::Radical(argument) => self.square_root(argument),
            Term::Power(both) if both[1].is_quotient() => self.power_of_minus_one(both, expr.span),
            Term::Power(both) => {
                let (base, n) = (self.number(&both[0])?, self.integer(&both[1])?);
                self.raised(&base, &n, both[0].span, expr.span)
            }
            Term::Name(_) if self.built_in(expr, &["i", "I"]).is_some() => {
                Ok(Number::root_of_unity(4)?)
            }
            Term::Name(name)
                if matches!(self.meaning(name), Meaning::Undefined | Meaning::Letters(_)) =>
            {
                Err(self
                    .undefined_number(name, expr.span)
                    .help(ENTRY_HELP)
                    .into())
            }
            _ => self.integer(expr).map(Number::integer),
        }
    }

    fn raised(&self, base: &Number, n: &Int, base_span: Span, whole: Span) -> Evaluated<Number> {
        let power = located(base.pow(n, self.context.budget), whole)?;
        Ok(power.ok_or_else(|| Mistake::new("division by zero", base_span, "this is 0"))?)
    }

    /// `(-1)^(p/q)` is `exp(i pi p/q)`, as in SymPy.
    fn power_of_minus_one(
        &mut self,
        [base, exponent]: &[Expr; 2],
        span: Span,
    ) -> Evaluated<Number> {
        let is_minus_one = self.number(base)?.as_fraction() == Some([-Int::ONE, Int::ONE]);
        let Some([p, q]) = self
            .number(exponent)?
            .as_fraction()
            .filter(|_| is_minus_one)
        else {
            return Mistake::new(
                "only `(-1)` takes a fraction as its exponent",
                exponent.span,
                "this has a divisor",
            )
            .help(ENTRY_HELP)
            .fail();
        };
        let two = Int::from(2);
        let [power, order] = match p.modulo(&two).is_zero() {
            true => [p.div_floor(&two), q],
            false => [p, &q * &two],
        };
        let root = located(Number::root_of_unity(order.to_size()), span)?;
        self.raised(&root, &power.modulo(&order), base.span, span)
    }

    fn square_root(&mut self, argument: &Expr) -> Evaluated<Number> {
        let root = located(self.number(argument)?.square_root(), argument.span)?;
        Ok(root.ok_or_else(|| {
            Mistake::new(
                "`sqrt` takes a rational number",
                argument.span,
                "this is not one",
            )
            .help("write `2 cos(2 pi / n)` as `E(n) + E(n)^-1`")
        })?)
    }

    /// The grammar reads `sqrt(2)^3` as the two factors `sqrt` and `(2)^3`.
    pub fn product_of_numbers(&mut self, mut factors: &[Operand], span: Span) -> Evaluated<Number> {
        let mut product = Number::integer(Int::ONE);
        while let [Operand { inverted, expr }, rest @ ..] = factors {
            factors = rest;
            let mut factor = match (self.built_in(expr, &["E", "sqrt", "Sqrt"]), rest) {
                (
                    Some(function),
                    [
                        Operand {
                            inverted: false,
                            expr: argument,
                        },
                        rest @ ..,
                    ],
                ) => {
                    factors = rest;
                    self.applied(function > 0, argument)?
                }
                _ => self.number(expr)?,
            };
            if *inverted {
                factor = self.raised(&factor, &-Int::ONE, expr.span, span)?;
            }
            product = located(product.times(&factor, self.context.budget), span)?;
        }
        Ok(product)
    }

    fn applied(&mut self, is_root: bool, argument: &Expr) -> Evaluated<Number> {
        let span = argument.span;
        match &argument.kind {
            Term::Power(both) => {
                let (base, n) = (self.applied(is_root, &both[0])?, self.integer(&both[1])?);
                self.raised(&base, &n, both[0].span, span)
            }
            Term::Brackets(_) if is_root => self.square_root(argument),
            Term::Brackets(_) => match self.integer(argument)? {
                n if n.is_positive() => located(Number::root_of_unity(n.to_size()), span),
                _ => Mistake::new("`E` takes a positive integer", span, "this is not one")
                    .help("`E(n)` is `exp(2 pi i / n)`, as in GAP")
                    .fail(),
            },
            _ => Mistake::new("this argument needs brackets", span, "here")
                .help(ENTRY_HELP)
                .fail(),
        }
    }
}
