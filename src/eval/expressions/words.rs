//! From an expression to a word, or to a product of powers with unknown exponents.

use super::elaborator::Inside;
use super::elaborator::{Elaborator, Meaning};
use crate::eval::{Evaluated, Failure, Thing, clipped};
use crate::integers::Number;
use crate::integers::{Form, Int};
use crate::limits;
use crate::syntax::tree::{Expr, Name, Operand, Term};
use crate::syntax::{Mistake, Span, plain_factors};
use crate::transfer::Equation;
use crate::words::{Alphabet, Factor, Generator, Syllable, Word, push_reduced};

impl Elaborator<'_> {
    /// A word without unknowns.
    pub fn word(&mut self, expr: &Expr) -> Evaluated<Word> {
        let open = std::mem::replace(&mut self.open, false);
        let unknowns = std::mem::take(&mut self.unknowns);
        let factors = self.factors(expr);
        self.open = open;
        self.unknowns = unknowns;
        let word = Word::product(factors?.into_iter().map(|factor| factor.word));
        if self.admits_strangers {
            Ok(word)
        } else {
            self.without_strangers(word, expr.span)
        }
    }

    /// Whether the side of an equation is the letter `e` for the identity. In a declared group it
    /// is not, if another group has such a generator.
    pub fn is_letter_for_identity(&mut self, side: &Expr) -> bool {
        matches!(&side.kind, Term::Name(name) if name == "e")
            && matches!(self.meaning("e"), Meaning::Undefined)
            && (self.group.is_none()
                || self
                    .context
                    .generators
                    .find("e")
                    .is_none_or(|g| self.group_with(g).is_none()))
    }

    /// One side of an equation without unknowns.
    pub fn side(&mut self, side: &Expr) -> Evaluated<Word> {
        if self.is_letter_for_identity(side) {
            Ok(Word::empty())
        } else {
            self.word(side)
        }
    }

    /// No two neighbours are both constant.
    pub fn factors(&mut self, expr: &Expr) -> Evaluated<Vec<Factor>> {
        self.context.budget.spend(20)?;
        let factors = match &expr.kind {
            Term::Identity => Vec::new(),
            Term::Number(digits) if digits == "1" => Vec::new(),
            Term::Name(name) => vec![Factor::constant(self.named_word(name, expr.span)?)],
            Term::Indexed(name, index) => {
                vec![Factor::constant(self.indexed_word(name, index, expr.span)?)]
            }
            Term::Brackets(inner) => return self.factors(inner),
            Term::Plain(text) => self.plain(text, expr.span)?,
            Term::Power(both) => self.power(&both[0], &both[1])?,
            Term::Numbered(group, position) => {
                vec![Factor::constant(
                    self.numbered(group, *position, expr.span)?,
                )]
            }
            Term::Cycles(cycles) => {
                vec![Factor::constant(self.permutation_word(cycles, expr.span)?)]
            }
            Term::Commutator(entries) => self.commutator_of(entries, expr.span)?,
            Term::Rows(rows) if !self.is_matrix(rows) => self.double_commutator(rows, expr.span)?,
            Term::Rows(_) | Term::Matrix(_) => {
                let one = Number::integer(Int::ONE);
                vec![Factor::constant(self.matrix_word(
                    Some(expr),
                    &one,
                    expr.span,
                )?)]
            }
            Term::Sum(_) | Term::Product(_)
                if self.matrices().is_some()
                    && let Some(multiple) = self.multiple(expr)? =>
            {
                self.factors_of_multiple(multiple, expr.span)?
            }
            Term::Sum(terms) if terms.len() == 1 && self.matrices().is_some() => {
                self.negative(expr, &terms[0].expr)?
            }
            Term::Product(parts) => {
                let mut all = Vec::new();
                let mut rest = &parts[..];
                while let Some(part) = rest.split_off_first() {
                    if let Some(argument) = rest.first()
                        && self.is_identity_of_group(&part.expr, argument)?
                    {
                        rest = &rest[1..];
                        continue;
                    }
                    all.extend(self.factors_of_operand(&part.expr, part.inverted)?);
                    if all.len() > 64 * limits::FACTORS.value {
                        all = within_limit(all, expr.span)?;
                    }
                }
                all
            }
            Term::Number(_) | Term::Radical(_) => {
                let help = if self.with_strangers()?.is_some() {
                    "a cycle has commas between its points, as in `(1,2,3)`"
                } else {
                    "the identity is `1`, and a power is written `a^2`"
                };
                return Mistake::new("a number is not a word", expr.span, "a word belongs here")
                    .help(help)
                    .fail();
            }
            Term::Sum(_) => {
                let help = "a product is `u v`, and an inverse is `u^-1`; a sum in an exponent \
                    needs brackets, as in `u^(x + 1)`";
                return Mistake::new(
                    "words cannot be added or subtracted",
                    expr.span,
                    "a word belongs here",
                )
                .help(help)
                .fail();
            }
        };
        within_limit(factors, expr.span)
    }

    /// One factor of a product, or a divisor.
    pub fn factors_of_operand(&mut self, part: &Expr, divides: bool) -> Evaluated<Vec<Factor>> {
        if !divides {
            return self.factors(part);
        }
        self.refuse_letters(if let Term::Power(both) = &part.kind {
            &both[0]
        } else {
            part
        })?;
        Ok(inverse(&self.factors(part)?))
    }

    /// Whether two factors are `One(G)` or `Id(G)`, with any exponent.
    fn is_identity_of_group(&mut self, function: &Expr, argument: &Operand) -> Evaluated<bool> {
        let Term::Name(name) = &function.kind else {
            return Ok(false);
        };
        if !["One", "Id"].contains(&name.as_str())
            || argument.inverted
            || self.spells_word(name)
            || !matches!(self.meaning(name), Meaning::Undefined)
        {
            return Ok(false);
        }
        let (brackets, exponent) = match &argument.expr.kind {
            Term::Power(both) => (&both[0], Some(&both[1])),
            _ => (&argument.expr, None),
        };
        let (Term::Brackets(inner), Term::Name(text)) =
            (&brackets.kind, &brackets.unbracketed().kind)
        else {
            return Ok(false);
        };
        if self.inside.as_ref().is_none_or(Inside::is_rehearsal) {
            self.context.names.group(&Name {
                text: text.clone(),
                span: inner.span,
            })?;
        }
        match exponent {
            Some(exponent) if self.is_word(exponent) => _ = self.conjugator(exponent)?,
            Some(exponent) => _ = self.form(exponent)?,
            None => {}
        }
        Ok(true)
    }

    fn named_word(&mut self, name: &str, span: Span) -> Evaluated<Word> {
        match self.meaning(name) {
            Meaning::Generator(g) => Ok(self.letters(&[g])),
            Meaning::Letters(letters) => Ok(self.letters(&letters)),
            Meaning::Variable(variable) => self.call_variable(variable, None, span),
            Meaning::Defined(definition) => match &definition.thing {
                Thing::Word(word, alphabet) => {
                    self.mention(name, alphabet, span).map(|()| word.clone())
                }
                Thing::Program(_) => Err(needs_index(name, span).into()),
                other => Mistake::new(
                    format!("`{name}` is {}, not a word", other.a_kind()),
                    span,
                    "a word belongs here",
                )
                .fail(),
            },
            Meaning::Integer(_) => Mistake::new(
                format!("`{name}` is an integer, not a word"),
                span,
                "a word belongs here",
            )
            .help(format!("use it as an exponent: `u^{name}`"))
            .fail(),
            Meaning::Undefined => match self.pieces(name, span)? {
                Some(pieces) => self.named_product(&pieces, span),
                None => Err(self.undefined_word(name, span).into()),
            },
        }
    }

    fn named_product(&mut self, names: &[&str], span: Span) -> Evaluated<Word> {
        let words = names.iter().map(|name| self.named_word(name, span));
        Ok(Word::product(words.collect::<Evaluated<Vec<_>>>()?))
    }

    fn indexed_word(&mut self, name: &Name, index: &Expr, span: Span) -> Evaluated<Word> {
        let not_indexed = || {
            let help = "only an `slp` with rules like `F[n] -> ...` takes an index; a \
                commutator is `[u, v]`";
            Failure::from(
                Mistake::new(
                    format!("`{}` is not an indexed program", name.text),
                    name.span,
                    "this takes no index",
                )
                .help(help),
            )
        };
        match self.meaning(&name.text) {
            Meaning::Variable(variable) => {
                let index = self.integer(index)?;
                self.call_variable(variable, Some(index), span)
            }
            Meaning::Defined(definition) => {
                let Thing::Program(program) = &definition.thing else {
                    return Err(not_indexed());
                };
                self.mention(&name.text, &program.mentioned, name.span)?;
                let index = self.integer(index)?;
                self.call(program, index, span)
            }
            Meaning::Undefined => Err(self.undefined_word(&name.text, name.span).into()),
            _ => Err(not_indexed()),
        }
    }

    /// `G.2`. Another group with a generator of that name could have other relations, so `G` must be
    /// the group in hand.
    fn numbered(&mut self, name: &Name, position: usize, span: Span) -> Evaluated<Word> {
        // A program keeps the group that its rehearsal has found under this name.
        let group = match (self.group, &self.inside) {
            (Some(declared), Some(inside)) if !inside.is_rehearsal() => declared.clone(),
            _ => self.context.names.group(name)?,
        };
        let (text, generators) = (&name.text, self.context.generators);
        let Some(&g) = group.generators().get(position.wrapping_sub(1)) else {
            let label = format!("it has {}, counted from 1", group.generators().len());
            return Mistake::new(format!("{text} has no such generator"), span, label).fail();
        };
        let mut at_hand = self.group.into_iter().chain(self.named);
        if !at_hand.any(|candidate| candidate.is_same(&group)) || !self.alphabet.contains(g) {
            let message = format!("this is a generator of {text}, and not of {}", self.owner);
            let help = match self.alphabet.contains(g) {
                true => format!(
                    "write `{}` for the generator of that name here",
                    generators.name(g)
                ),
                false => self.where_to_find(g),
            };
            return Mistake::new(message, span, "it belongs to another group")
                .help(help)
                .fail();
        }
        Ok(self.letters(&[g]))
    }

    fn letters(&mut self, generators: &[Generator]) -> Word {
        for &g in generators {
            self.mentioned.insert(g);
        }
        Word::from_syllables(generators.iter().map(|g| g.pow(1)))
    }

    /// Checks that a definition's generators are all in scope.
    pub fn mention(&mut self, name: &str, alphabet: &Alphabet, span: Span) -> Evaluated<()> {
        let allowed = self
            .matrices()
            .map_or(self.alphabet, |group| group.surroundings().alphabet());
        let is_stranger = |g| {
            self.context
                .generators
                .matrix(g)
                .is_some_and(|matrix| self.admits_matrix(matrix))
        };
        if let Some(g) = (!alphabet.is_subset(allowed))
            .then(|| {
                alphabet
                    .iter()
                    .find(|&g| !allowed.contains(g) && !is_stranger(g))
            })
            .flatten()
        {
            let label = format!(
                "it uses `{}`, which is not a generator of {}",
                self.context.generators.name(g),
                self.owner
            );
            return Mistake::new(
                format!("`{name}` is not valid in {}", self.owner),
                span,
                label,
            )
            .help(self.where_to_find(g))
            .fail();
        }
        self.mentioned.add(alphabet);
        Ok(())
    }

    fn plain(&mut self, text: &str, span: Span) -> Evaluated<Vec<Factor>> {
        let mut factors = Vec::new();
        let mut run = Vec::new();
        let mut single = [None; 128];
        for factor in plain_factors(text, span.start) {
            self.context.budget.spend(2)?;
            let known = if let [letter] = factor.name.as_bytes() {
                Some(&mut single[*letter as usize])
            } else {
                None
            };
            let g = known.as_deref().copied().flatten().or_else(|| {
                if let Meaning::Generator(g) = self.meaning(factor.name) {
                    self.mentioned.insert(g);
                    Some(g)
                } else {
                    None
                }
            });
            if let Some(known) = known {
                *known = g;
            }
            match g.zip(
                factor
                    .power
                    .filter(|n| (1..=Syllable::LARGEST as u32).contains(&n.unsigned_abs())),
            ) {
                Some((g, power)) => push_reduced(&mut run, g.pow(power)),
                None => {
                    factors.push(Factor::constant(Word::from_syllables(run.drain(..))));
                    factors.extend(self.factors(&factor.expression())?);
                }
            }
        }
        factors.push(Factor::constant(Word::from_syllables(run)));
        Ok(factors)
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) -> Evaluated<Vec<Factor>> {
        // In `ab^2` the exponent belongs to the last letter.
        let mut before = Vec::new();
        let mut factors = None;
        if let Term::Name(name) = &base.kind
            && let Some(pieces) = self.pieces(name, base.span)?
        {
            let (first, last) = pieces.split_at(pieces.len() - 1);
            before = vec![Factor::constant(self.named_product(first, base.span)?)];
            factors = Some(vec![Factor::constant(self.named_product(last, base.span)?)]);
        }
        let factors = factors.map_or_else(|| self.factors(base), Ok)?;
        if self.is_word(exponent) {
            let by = self.conjugator(exponent)?;
            return Ok([before, inverse(&by), factors, by].concat());
        }
        let form = self.form(exponent)?;
        let unsigned = match &exponent.kind {
            Term::Sum(terms) => &terms[0].expr,
            _ => exponent,
        };
        if let Some(occurrence) = self.noted(unsigned) {
            occurrence.is_bare = true;
        }
        let raised = match (factors.as_slice(), form.as_constant()) {
            ([], _) => Vec::new(),
            (
                [
                    Factor {
                        word,
                        exponent: None,
                    },
                ],
                Some(n),
            ) => vec![Factor::constant(word.pow(n))],
            (
                [
                    Factor {
                        word,
                        exponent: None,
                    },
                ],
                None,
            ) => {
                vec![Factor {
                    word: word.clone(),
                    exponent: Some(form),
                }]
            }
            (
                [
                    Factor {
                        word,
                        exponent: Some(inner_exponent),
                    },
                ],
                Some(n),
            ) => vec![Factor {
                word: word.clone(),
                exponent: Some(self.bounded(inner_exponent.times(n), exponent.span)?),
            }],
            (_, Some(n)) => repeated(factors, n, base.span.to(exponent.span))?,
            (_, None) => {
                let mistake = Mistake::new(
                    "this exponent is not linear",
                    exponent.span,
                    "an unknown exponent",
                );
                let help =
                    "a word with unknowns may be inverted, conjugated or raised to a constant";
                return mistake
                    .also(base.span, "on a word that has unknowns itself")
                    .help(help)
                    .fail();
            }
        };
        Ok([before, raised].concat())
    }

    fn conjugator(&mut self, exponent: &Expr) -> Evaluated<Vec<Factor>> {
        self.refuse_letters(exponent)?;
        match &exponent.kind {
            _ if matches!(&exponent.unbracketed().kind, Term::Sum(terms) if terms.len() == 1) => {
                let help = "write `(u^v)^-1` for the inverse of the conjugate, or `u^(v^-1)` to \
                    conjugate by the inverse";
                return Mistake::new(
                    "a word in an exponent cannot have a sign",
                    exponent.span,
                    "this is a word, so it conjugates",
                )
                .help(help)
                .fail();
            }
            Term::Brackets(inner) if matches!(&inner.kind, Term::Name(name) if matches!(self.meaning(name), Meaning::Letters(_))) =>
            {
                self.doubtful.push(inner.span);
            }
            _ => {}
        }
        self.conjugations.push(exponent.span);
        self.factors(exponent)
    }

    /// After `^` or `/`, a run of letters could mean its first letter or all of them.
    fn refuse_letters(&mut self, expr: &Expr) -> Evaluated<()> {
        if let Term::Name(name) = &expr.kind
            && let Some(pieces) = self.pieces(name, expr.span)?
        {
            let spaced = clipped(&pieces.join(" "));
            let help = format!(
                "write `({spaced})` to take all the letters, or `{spaced}` to take only the first"
            );
            return Mistake::new(
                format!("`{}` is ambiguous here", clipped(name)),
                expr.span,
                "this is several words",
            )
            .help(help)
            .fail();
        }
        Ok(())
    }

    /// Whether an exponent is a word, and so conjugates.
    pub fn is_word(&mut self, expr: &Expr) -> bool {
        match &expr.kind {
            Term::Number(_) | Term::Radical(_) => false,
            Term::Identity
            | Term::Indexed(..)
            | Term::Commutator(_)
            | Term::Rows(_)
            | Term::Matrix(_)
            | Term::Cycles(_)
            | Term::Numbered(..) => true,
            Term::Name(name) => match self.meaning(name) {
                Meaning::Integer(_) => false,
                // In a problem an undefined name is an unknown, whatever words it could be cut
                // into.
                Meaning::Undefined => {
                    !self.open && !self.unknowns.contains(name) && self.spells_word(name)
                }
                _ => true,
            },
            Term::Brackets(inner) => self.is_word(inner),
            Term::Power(both) => self.is_word(&both[0]),
            Term::Plain(text) => {
                plain_factors(text, 0).any(|factor| self.is_word(&factor.expression()))
            }
            // A sum of several terms, or a multiple, is a form with a mistake in it.
            Term::Sum(terms) => terms.len() == 1 && self.is_word(&terms[0].expr),
            Term::Product(parts) => {
                !matches!(&parts[0].expr.kind, Term::Number(n) if n != "1")
                    && parts.iter().any(|part| self.is_word(&part.expr))
            }
        }
    }

    /// The form, unless one of its numbers is past the limit.
    pub fn bounded(&self, form: Form, span: Span) -> Evaluated<Form> {
        Mistake::unless_within(limits::INTEGER, form.bits(), span)?;
        self.context
            .budget
            .spend(form.constant.cost() + form.terms().len())?;
        Ok(form)
    }
}

/// The error for an indexed program that is used as a word.
pub fn needs_index(name: &str, span: Span) -> Mistake {
    Mistake::new(
        format!("`{name}` is an indexed program"),
        span,
        "it needs an index",
    )
    .help(format!("write `{name}[10]`, for example"))
}

/// The factors of the inverse product.
pub fn inverse(factors: &[Factor]) -> Vec<Factor> {
    factors.iter().rev().map(Factor::inverse).collect()
}

/// The factors with their constants joined, unless they are past the limit.
pub fn within_limit(factors: Vec<Factor>, span: Span) -> Evaluated<Vec<Factor>> {
    let joined = if factors.len() > 1 {
        Equation::new(factors).0
    } else {
        factors
    };
    Mistake::unless_within(limits::FACTORS, joined.len(), span)?;
    Ok(joined)
}

fn repeated(factors: Vec<Factor>, n: &Int, span: Span) -> Evaluated<Vec<Factor>> {
    let copies = n.abs().to_size();
    let once = if n.is_negative() {
        inverse(&factors)
    } else {
        factors
    };
    let help = "a word with several factors and an unknown is written out once for each copy";
    limits::FACTORS
        .check(copies.saturating_mul(once.len()))
        .map_err(|limit| Mistake::past(limit, span).help(help))?;
    Ok(std::iter::repeat_n(once, copies).flatten().collect())
}
