//! Whether a relation is between words or between numbers, and which names are unknowns.
//!
//! One sign of a word makes it an equation of words. It is arithmetic only on evidence: an order, a
//! modulus, a sum, a numeral other than 1, or a name that is known to be a number. So a mistyped word
//! is never read as arithmetic.

use super::elaborator::{Elaborator, Meaning};
use crate::budget::Halting;
use crate::limits;
use crate::syntax::Span;
use crate::syntax::plain_factors;
use crate::syntax::tree::{Comparison, Expr, Formula, Logic, Name, Relation, Term, Values};
use indexmap::IndexMap;

/// What a relation is between.
#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Words,
    Integers,
    /// Residues, of which some have unknown exponents.
    Units,
}

/// What an expression shows of itself. A later kind outweighs an earlier one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    Nothing,
    OfNumber,
    OfWord,
}

/// One walk through a formula, which notes the names that stand for numbers and are neither bound nor defined.
struct FreeNames<'f, 'r, 'a> {
    reader: &'r mut Elaborator<'a>,
    bound: Vec<&'f str>,
    /// Those that the last walk found.
    known: IndexMap<String, Span>,
    found: IndexMap<String, Span>,
}

impl Elaborator<'_> {
    /// The sort of a relation among the present unknowns.
    pub fn sort(&mut self, relation: &Relation) -> Sort {
        let unknowns = std::mem::take(&mut self.unknowns);
        let sort = self.sort_among(relation, &|name| unknowns.contains(name));
        self.unknowns = unknowns;
        sort
    }

    fn sort_among(&mut self, relation: &Relation, is_unknown: &dyn Fn(&str) -> bool) -> Sort {
        if relation.modulus.is_some() {
            let has_power = relation
                .sides
                .iter()
                .any(|side| self.has_unknown_exponent(side, is_unknown));
            return if has_power {
                Sort::Units
            } else {
                Sort::Integers
            };
        }
        let is_order = |sign: &Comparison| !matches!(sign, Comparison::Equal | Comparison::Unequal);
        if relation.comparisons.iter().any(is_order)
            || self.strongest(&mut relation.sides.iter(), is_unknown) == Evidence::OfNumber
        {
            return Sort::Integers;
        }
        Sort::Words
    }

    fn strongest(
        &mut self,
        all: &mut dyn Iterator<Item = &Expr>,
        is_unknown: &dyn Fn(&str) -> bool,
    ) -> Evidence {
        let mut strongest = Evidence::Nothing;
        while let Some(expr) = all.next().filter(|_| strongest != Evidence::OfWord) {
            strongest = strongest.max(self.evidence(expr, is_unknown));
        }
        strongest
    }

    fn evidence(&mut self, expr: &Expr, is_unknown: &dyn Fn(&str) -> bool) -> Evidence {
        match &expr.kind {
            Term::Number(digits) if digits != "1" => Evidence::OfNumber,
            Term::Number(_) | Term::Radical(_) => Evidence::Nothing,
            Term::Name(name) => match self.meaning(name) {
                Meaning::Integer(_) => Evidence::OfNumber,
                Meaning::Undefined if self.spells_word(name) => Evidence::OfWord,
                Meaning::Undefined if is_unknown(name) => Evidence::OfNumber,
                Meaning::Undefined => Evidence::Nothing,
                _ => Evidence::OfWord,
            },
            Term::Brackets(inner) => self.evidence(inner, is_unknown),
            Term::Power(both) => self.evidence(&both[0], is_unknown),
            Term::Sum(parts) | Term::Product(parts) => {
                let is_sum = matches!(expr.kind, Term::Sum(_)) && parts.len() > 1;
                let shape = if is_sum {
                    Evidence::OfNumber
                } else {
                    Evidence::Nothing
                };
                shape.max(self.strongest(&mut parts.iter().map(|part| &part.expr), is_unknown))
            }
            // So many names in a row are no linear form.
            _ => Evidence::OfWord,
        }
    }

    fn has_unknown_exponent(&mut self, expr: &Expr, is_unknown: &dyn Fn(&str) -> bool) -> bool {
        let Term::Power(both) = &expr.kind else {
            return expr
                .operands()
                .any(|part| self.has_unknown_exponent(part, is_unknown));
        };
        let mut open = vec![&both[1]];
        while let Some(next) = open.pop() {
            if matches!(&next.kind, Term::Name(name) if is_unknown(name) || !matches!(self.meaning(name), Meaning::Integer(_)))
            {
                return true;
            }
            open.extend(next.operands());
        }
        self.has_unknown_exponent(&both[0], is_unknown)
    }

    /// The free unknowns of a formula in which some names are bound, each where it first occurs.
    pub fn free_unknowns(
        &mut self,
        formula: &Formula,
        bound: &[Name],
    ) -> Halting<IndexMap<String, Span>> {
        let bound = bound.iter().map(|name| name.text.as_str()).collect();
        let mut walk = FreeNames {
            reader: self,
            bound,
            known: IndexMap::new(),
            found: IndexMap::new(),
        };
        // An unknown makes arithmetic of `x = y`, and so may show another.
        loop {
            walk.formula(formula)?;
            if walk.found.len() == walk.known.len() {
                return Ok(walk.found);
            }
            walk.known = std::mem::take(&mut walk.found);
        }
    }
}

impl<'f> FreeNames<'f, '_, '_> {
    fn formula(&mut self, formula: &'f Formula) -> Halting<()> {
        match &formula.kind {
            Logic::Relation(relation) => {
                let is_unknown =
                    |name: &str| self.known.contains_key(name) || self.bound.contains(&name);
                let is_number = self.reader.sort_among(relation, &is_unknown) != Sort::Words;
                relation
                    .sides
                    .iter()
                    .try_for_each(|side| self.expression(side, is_number))
            }
            Logic::Call(_, arguments) => arguments
                .iter()
                .try_for_each(|argument| self.expression(argument, true)),
            Logic::Not(inner) | Logic::Brackets(inner) => self.formula(inner),
            Logic::And(parts) | Logic::Or(parts) => {
                parts.iter().try_for_each(|part| self.formula(part))
            }
            Logic::Quantified { binders, body, .. } => {
                let outer = self.bound.len();
                for binder in binders {
                    if let Some(Values::Between(ends)) = &binder.values {
                        ends.iter().try_for_each(|end| self.expression(end, true))?;
                    }
                    self.bound
                        .extend(binder.names.iter().map(|name| name.text.as_str()));
                    limits::UNKNOWNS.check(self.bound.len())?;
                }
                self.formula(body)?;
                self.bound.truncate(outer);
                Ok(())
            }
        }
    }

    fn expression(&mut self, expr: &Expr, is_number: bool) -> Halting<()> {
        self.reader.context.budget.spend(10 + self.bound.len())?;
        match &expr.kind {
            Term::Name(name) if is_number && !self.bound.contains(&name.as_str()) => {
                if matches!(
                    self.reader.meaning(name),
                    Meaning::Undefined | Meaning::Letters(_)
                ) {
                    self.found.entry(name.clone()).or_insert(expr.span);
                }
                Ok(())
            }
            Term::Power(both) => {
                self.expression(&both[0], is_number)?;
                let is_number = is_number || !self.reader.is_word(&both[1]);
                self.expression(&both[1], is_number)
            }
            Term::Plain(text) if is_number => plain_factors(text, expr.span.start)
                .try_for_each(|factor| self.expression(&factor.expression(), true)),
            _ => expr
                .operands()
                .try_for_each(|part| self.expression(part, is_number)),
        }
    }
}
