//! Formulas and constraints: from the grammar's pairs to the tree.
//!
//! The grammar gives the operands and connectives in a row. They are bound here, where the depth is
//! limited: `not`, then `and`, `or` and `implies`, and a quantifier reaches as far right as it can.

use super::diagnostic::Mistake;
use super::expression::{Built, Pair, expression, name, span, sums, two_sums};
use super::grammar::Rule;
use super::source::Span;
use super::tree::{Binder, Comparison, Constraint, Domain, Formula, Logic, Name, Relation, Values};
use crate::limits;
use std::iter::Peekable;

/// The tree of a formula.
pub fn formula(pair: Pair) -> Built<Formula> {
    nested(pair, 0)
}

fn nested(pair: Pair, depth: usize) -> Built<Formula> {
    Row {
        pairs: pair.into_inner().peekable(),
        depth,
    }
    .implication()
}

/// What is left of the operands and connectives.
struct Row<'a> {
    pairs: Peekable<pest::iterators::Pairs<'a, Rule>>,
    depth: usize,
}

fn negated(formula: Formula, span: Span) -> Formula {
    Formula {
        kind: Logic::Not(Box::new(formula)),
        span,
    }
}

fn joined(mut parts: Vec<Formula>, join: fn(Vec<Formula>) -> Logic) -> Formula {
    match &parts[..] {
        [first, .., last] => Formula {
            span: first.span.to(last.span),
            kind: join(parts),
        },
        _ => parts.remove(0),
    }
}

impl Row<'_> {
    fn separated(
        &mut self,
        connective: Rule,
        part: fn(&mut Self) -> Built<Formula>,
    ) -> Built<Vec<Formula>> {
        let mut parts = vec![part(self)?];
        while self
            .pairs
            .next_if(|pair| pair.as_rule() == connective)
            .is_some()
        {
            parts.push(part(self)?);
        }
        Ok(parts)
    }

    /// `f implies g implies h` says that `f` or `g` fails, or that `h` holds.
    fn implication(&mut self) -> Built<Formula> {
        let mut parts = self.separated(Rule::IMPLIES, Self::disjunction)?;
        let conclusion = parts.pop();
        let premises = parts.into_iter().map(|premise| {
            let span = premise.span;
            negated(premise, span)
        });
        Ok(joined(premises.chain(conclusion).collect(), Logic::Or))
    }

    fn disjunction(&mut self) -> Built<Formula> {
        Ok(joined(
            self.separated(Rule::OR, Self::conjunction)?,
            Logic::Or,
        ))
    }

    fn conjunction(&mut self) -> Built<Formula> {
        Ok(joined(
            self.separated(Rule::AND, Self::negation)?,
            Logic::And,
        ))
    }

    fn negation(&mut self) -> Built<Formula> {
        let signs = Vec::from_iter(std::iter::from_fn(|| {
            self.pairs.next_if(|pair| pair.as_rule() == Rule::NOT)
        }));
        let operand = self.operand()?;
        let Some(whole) = signs.first().map(|first| span(first).to(operand.span)) else {
            return Ok(operand);
        };
        let once = negated(operand, whole);
        Ok(if signs.len() % 2 == 1 {
            once
        } else {
            negated(once, whole)
        })
    }

    fn operand(&mut self) -> Built<Formula> {
        let pair = self.pairs.next().expect("an operand follows a connective");
        let mut span = span(&pair);
        let kind = match pair.as_rule() {
            Rule::comparisons => Logic::Relation(relation(pair)?),
            Rule::call => Logic::Call(names(&pair).remove(0), sums(pair)?),
            Rule::bracketed => {
                Mistake::unless_within(
                    limits::DEPTH,
                    self.depth + 1,
                    Span::new(span.start, span.start + 1),
                )?;
                let inner = pair
                    .into_inner()
                    .find(|inner| inner.as_rule() == Rule::formula);
                Logic::Brackets(Box::new(nested(
                    inner.expect("it has a formula"),
                    self.depth + 1,
                )?))
            }
            _ => {
                self.depth += 1;
                Mistake::unless_within(limits::DEPTH, self.depth, span)?;
                let is_universal = pair
                    .clone()
                    .into_inner()
                    .any(|inner| inner.as_rule() == Rule::FORALL);
                let binders = pair
                    .into_inner()
                    .filter(|inner| inner.as_rule() == Rule::binder);
                let binders = binders
                    .map(|binder| {
                        Ok(Binder {
                            names: names(&binder),
                            values: values(binder)?,
                        })
                    })
                    .collect::<Built<_>>()?;
                let body = Box::new(self.implication()?);
                span = span.to(body.span);
                Logic::Quantified {
                    is_universal,
                    binders,
                    body,
                }
            }
        };
        Ok(Formula { kind, span })
    }
}

/// The names directly inside a pair.
pub fn names(pair: &Pair) -> Vec<Name> {
    let inner = pair
        .clone()
        .into_inner()
        .filter(|inner| inner.as_rule() == Rule::name);
    inner.map(|inner| name(&inner)).collect()
}

/// The domain directly inside a pair.
pub fn domain_in(pair: &Pair) -> Option<Domain> {
    pair.clone()
        .into_inner()
        .find(|inner| inner.as_rule() == Rule::domain)
        .map(domain)
}

/// N or Z.
pub fn domain(pair: Pair) -> Domain {
    if pair.as_str().contains(['N', 'ℕ']) {
        Domain::Naturals
    } else {
        Domain::Integers
    }
}

/// What follows `in`, if that is there.
fn values(pair: Pair) -> Built<Option<Values>> {
    if let Some(domain) = domain_in(&pair) {
        return Ok(Some(Values::Domain(domain)));
    }
    let has_ends = pair
        .clone()
        .into_inner()
        .any(|inner| inner.as_rule() == Rule::dots);
    has_ends
        .then(|| two_sums(pair).map(Values::Between))
        .transpose()
}

/// One condition after `where`.
pub fn constraint(pair: Pair) -> Built<Constraint> {
    Ok(match pair.as_rule() {
        Rule::membership => Constraint::Member(names(&pair), values(pair)?.expect("it has `in`")),
        _ => Constraint::Relation(relation(pair)?),
    })
}

fn relation(pair: Pair) -> Built<Relation> {
    let whole = span(&pair);
    let mut relation = Relation {
        sides: Vec::new(),
        comparisons: Vec::new(),
        modulus: None,
        span: whole,
    };
    let mut congruent = None;
    for inner in pair.into_inner() {
        match inner.as_rule() {
            Rule::sum => relation.sides.push(expression(inner)?),
            Rule::modulus => relation.modulus = sums(inner)?.pop(),
            _ => {
                congruent = congruent.or(inner
                    .as_str()
                    .contains(['≡', '≢', 'v'])
                    .then(|| span(&inner)));
                relation.comparisons.push(comparison(inner.as_str()));
            }
        }
    }
    let is_order = |sign: &Comparison| !matches!(sign, Comparison::Equal | Comparison::Unequal);
    match (&relation.modulus, congruent) {
        (None, Some(sign)) => Mistake::new("a congruence needs a modulus", sign, "this has none")
            .help("write it like `x ≡ 1 mod 5`")
            .fail(),
        (Some(modulus), _) if relation.comparisons.iter().any(is_order) => {
            Mistake::new("residues have no order", whole, "this is an inequality")
                .also(modulus.span, "and this is a modulus")
                .help("`mod` follows `=` or `!=`, and belongs to both sides")
                .fail()
        }
        _ => match relation
            .comparisons
            .windows(2)
            .position(|pair| pair == [Comparison::Unequal; 2])
        {
            Some(i) => Mistake::new(
                "a chain of `!=` can be read in two ways",
                relation.sides[i].span.to(relation.sides[i + 2].span),
                "must the two ends differ as well?",
            )
            .help("write each pair on its own, as in `x != y, y != z, x != z`")
            .fail(),
            None => Ok(relation),
        },
    }
}

fn comparison(sign: &str) -> Comparison {
    match sign {
        "<" => Comparison::Less,
        ">" => Comparison::Greater,
        "=" | "≡" | "\\equiv" => Comparison::Equal,
        "<=" | "≤" | "\\le" | "\\leq" | "\\leqslant" => Comparison::AtMost,
        ">=" | "≥" | "\\ge" | "\\geq" | "\\geqslant" => Comparison::AtLeast,
        _ => Comparison::Unequal,
    }
}
