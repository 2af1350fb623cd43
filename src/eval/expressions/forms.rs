//! From an expression to an integer, or to an affine form in the unknowns.

use super::elaborator::{Elaborator, Meaning, Occurrence};
use crate::eval::{Evaluated, clipped};
use crate::integers::{Form, Int, Unknown};
use crate::limits;
use crate::syntax::tree::{Expr, Operand, Term};
use crate::syntax::{Mistake, Span, plain_factors};

const LINEAR: &str = "unknowns may be added and multiplied by integers, as in `2x - y + 1`";

impl Elaborator<'_> {
    /// The value of an expression without unknowns.
    pub fn integer(&mut self, expr: &Expr) -> Evaluated<Int> {
        let open = std::mem::replace(&mut self.open, false);
        let form = self.form(expr);
        self.open = open;
        let form = form?;
        let known = form.as_constant().cloned();
        Ok(known.ok_or_else(|| {
            Mistake::new(
                "this must be a known integer",
                expr.span,
                "it depends on an unknown",
            )
        })?)
    }

    /// The affine form that an expression stands for.
    pub fn form(&mut self, expr: &Expr) -> Evaluated<Form> {
        let form = match &expr.kind {
            Term::Number(digits) => {
                // A digit holds more than three bits, and reading a huge number is slow.
                Mistake::unless_within(
                    limits::INTEGER,
                    3 * digits.trim_start_matches('0').len(),
                    expr.span,
                )?;
                Form::constant(Int::parse(digits).expect("the grammar allows only digits"))
            }
            Term::Name(name) => self.named_form(name, expr.span)?,
            Term::Brackets(inner) => return self.form(inner),
            Term::Sum(terms) => {
                let mut sum = Form::default();
                for Operand {
                    inverted: subtracted,
                    expr: term,
                } in terms
                {
                    self.context.budget.spend(sum.terms().len())?;
                    sum = sum.add_multiple(
                        &Int::from(if *subtracted { -1 } else { 1 }),
                        &self.form(term)?,
                    );
                }
                for pair in terms.windows(2) {
                    self.note_mantissa(&pair[0].expr, Some(&pair[1].expr));
                }
                sum
            }
            Term::Product(parts) => {
                if let Some(divisor) = parts.iter().find(|part| part.inverted) {
                    let help = "integers have `+`, `-`, `*` and `^`; for a multiple, write \
                        `u^(2k)` with a new unknown";
                    return Mistake::new(
                        "integers cannot be divided",
                        divisor.expr.span,
                        "this is a divisor",
                    )
                    .help(help)
                    .fail();
                }
                let mut product = Form::constant(Int::ONE);
                for part in parts {
                    product = self.times(product, &part.expr, expr.span)?;
                }
                self.note_mantissa(expr, None);
                product
            }
            Term::Plain(text) => plain_factors(text, expr.span.start)
                .try_fold(Form::constant(Int::ONE), |product, part| {
                    self.times(product, &part.expression(), expr.span)
                })?,
            Term::Power(both) => self.integer_power(&both[0], &both[1])?,
            Term::Radical(_) => {
                return Mistake::new(
                    "a root is not an integer",
                    expr.span,
                    "an integer belongs here",
                )
                .fail();
            }
            Term::Identity
            | Term::Indexed(..)
            | Term::Commutator(_)
            | Term::Rows(_)
            | Term::Matrix(_)
            | Term::Cycles(_)
            | Term::Numbered(..) => {
                return Mistake::new("a word is not a number", expr.span, "a number belongs here")
                    .fail();
            }
        };
        self.bounded(form, expr.span)
    }

    fn named_form(&mut self, name: &str, span: Span) -> Evaluated<Form> {
        if let Some(x) = self.unknowns.get_index_of(name) {
            return Ok(self.occurrence(Unknown(x), span));
        }
        let kind = match self.meaning(name) {
            Meaning::Integer(n) => return Ok(Form::constant(n)),
            Meaning::Undefined | Meaning::Letters(_) if self.open => {
                Mistake::unless_within(limits::UNKNOWNS, self.unknowns.len() + 1, span)?;
                let x = Unknown(self.unknowns.insert_full(name.into()).0);
                return Ok(self.occurrence(x, span));
            }
            Meaning::Undefined | Meaning::Letters(_) => {
                return Err(self.undefined_number(name, span).into());
            }
            Meaning::Generator(_) => "a generator".into(),
            Meaning::Variable(_) => "a word".into(),
            Meaning::Defined(definition) => definition.thing.a_kind(),
        };
        let mistake = Mistake::new(
            format!("`{name}` is {kind}, not a number"),
            span,
            "a number belongs here",
        );
        mistake
            .help("an unknown needs a name that is neither a generator nor defined")
            .fail()
    }

    /// Notes where an unknown occurs.
    pub fn occurrence(&mut self, x: Unknown, span: Span) -> Form {
        self.occurrences.resize_with(self.unknowns.len(), Vec::new);
        self.occurrences[x.0].push(Occurrence {
            span,
            mantissa: None,
            is_bare: false,
        });
        Form::unknown(x)
    }

    /// The occurrence that was just noted, if the expression is an unknown.
    pub fn noted(&mut self, expr: &Expr) -> Option<&mut Occurrence> {
        let Term::Name(name) = &expr.kind else {
            return None;
        };
        self.occurrences
            .get_mut(self.unknowns.get_index_of(name)?)?
            .iter_mut()
            .rfind(|occurrence| occurrence.span == expr.span)
    }

    /// Notes an unknown that reads like a power of ten after a number. `next` is the following term
    /// of the sum.
    fn note_mantissa(&mut self, product: &Expr, next: Option<&Expr>) {
        let Term::Product(parts) = &product.kind else {
            return;
        };
        for pair in parts.windows(2) {
            let (Term::Number(_), Term::Name(name)) = (&pair[0].expr.kind, &pair[1].expr.kind)
            else {
                continue;
            };
            let name_span = pair[1].expr.span;
            let follows = |next: &Expr| {
                matches!(next.kind, Term::Number(_)) && next.span.start == name_span.end + 1
            };
            let has_digits = |rest: &str| {
                rest.starts_with(|c: char| c.is_ascii_digit())
                    || (rest.is_empty() && next.is_some_and(follows))
            };
            if pair[0].expr.span.end == name_span.start
                && name.strip_prefix(['e', 'E']).is_some_and(has_digits)
                && let Some(occurrence) = self.noted(&pair[1].expr)
            {
                occurrence.mantissa = Some(pair[0].expr.span);
            }
        }
    }

    fn times(&mut self, product: Form, factor: &Expr, whole: Span) -> Evaluated<Form> {
        let next = self.form(factor)?;
        let product = match (product.as_constant(), next.as_constant()) {
            (Some(k), _) => next.times(k),
            (_, Some(k)) => product.times(k),
            _ => {
                return Mistake::new("this is not linear", whole, "it multiplies two unknowns")
                    .help(LINEAR)
                    .fail();
            }
        };
        self.bounded(product, whole)
    }

    fn integer_power(&mut self, base: &Expr, exponent: &Expr) -> Evaluated<Form> {
        let whole = base.span.to(exponent.span);
        let forms = [self.form(base)?, self.form(exponent)?];
        let [Some(b), Some(n)] = forms.each_ref().map(Form::as_constant) else {
            return Mistake::new("this is not linear", whole, "a power with an unknown in it")
                .help(LINEAR)
                .fail();
        };
        if self
            .inside
            .as_ref()
            .is_some_and(|inside| inside.is_rehearsal())
        {
            return Ok(Form::constant(Int::ONE));
        }
        if b.abs().is_one() {
            return Ok(Form::constant(if Int::from(2).divides(n) {
                Int::ONE
            } else {
                b.clone()
            }));
        }
        if n.is_negative() {
            return Mistake::new(
                "this power is not an integer",
                whole,
                format!("its exponent is {}", clipped(&n.to_string())),
            )
            .fail();
        }
        let n = if b.is_zero() {
            usize::from(!n.is_zero())
        } else {
            n.to_size()
        };
        Mistake::unless_within(
            limits::INTEGER,
            b.bits().saturating_sub(1).saturating_mul(n),
            whole,
        )?;
        Ok(Form::constant(b.pow(n as u32)))
    }
}
