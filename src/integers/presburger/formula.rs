//! First-order formulas over the integers, with further atoms that someone else decides.

use super::literal::Literal;
use crate::budget::{Budget, Halting};
use crate::integers::form::{Form, Unknown};

/// A formula in negation normal form. If it is read with `n` unknowns, a quantifier binds those from `n` on.
#[derive(Clone)]
pub enum Formula<A> {
    Literal(Literal),
    Atom(A),
    /// It stands only before an atom or a quantifier.
    Not(Box<Formula<A>>),
    All(Vec<Formula<A>>),
    Any(Vec<Formula<A>>),
    /// With the number of unknowns that it binds.
    Exists(usize, Box<Formula<A>>),
}

/// Takes a form to another.
pub type Substitution<'s> = &'s dyn Fn(&Form) -> Halting<Form>;

impl<A> Formula<A> {
    /// The conjunction.
    pub fn all(parts: impl IntoIterator<Item = Formula<A>>) -> Formula<A> {
        let flat = parts.into_iter().flat_map(|part| match part {
            Formula::All(inner) => inner,
            other => vec![other],
        });
        Formula::joined(flat.collect(), Formula::All)
    }

    /// The disjunction.
    pub fn any(parts: impl IntoIterator<Item = Formula<A>>) -> Formula<A> {
        let flat = parts.into_iter().flat_map(|part| match part {
            Formula::Any(inner) => inner,
            other => vec![other],
        });
        Formula::joined(flat.collect(), Formula::Any)
    }

    fn joined(mut parts: Vec<Formula<A>>, join: fn(Vec<Formula<A>>) -> Formula<A>) -> Formula<A> {
        if parts.len() == 1 {
            parts.remove(0)
        } else {
            join(parts)
        }
    }

    /// The existential quantification of so many unknowns. It takes in a quantifier that is the body's
    /// only one, so that the unknowns can be eliminated in any order.
    pub fn exists(mut count: usize, body: Formula<A>) -> Formula<A> {
        let mut parts = match body {
            Formula::All(parts) => parts,
            other => vec![other],
        };
        if parts.iter().filter(|part| part.has_quantifier()).count() == 1
            && let Some(i) = parts
                .iter()
                .position(|part| matches!(part, Formula::Exists(..)))
            && let Formula::Exists(more, inner) = parts.remove(i)
        {
            count += more;
            parts.insert(i, *inner);
        }
        Formula::Exists(count, Box::new(Formula::all(parts)))
    }

    /// The negation.
    pub fn negated(self) -> Formula<A> {
        match self {
            Formula::Literal(literal) => {
                Formula::any(literal.negations().into_iter().map(Formula::Literal))
            }
            Formula::Not(inner) => *inner,
            Formula::All(parts) => Formula::any(parts.into_iter().map(Formula::negated)),
            Formula::Any(parts) => Formula::all(parts.into_iter().map(Formula::negated)),
            other => Formula::Not(Box::new(other)),
        }
    }

    /// The formulas directly inside it.
    pub fn parts(&self) -> &[Formula<A>] {
        match self {
            Formula::Literal(_) | Formula::Atom(_) => &[],
            Formula::Not(inner) | Formula::Exists(_, inner) => std::slice::from_ref(inner),
            Formula::All(parts) | Formula::Any(parts) => parts,
        }
    }

    /// The formulas whose conjunction it is.
    pub fn conjuncts(&self) -> &[Formula<A>] {
        match self {
            Formula::All(parts) => parts,
            other => std::slice::from_ref(other),
        }
    }

    /// The formula and all that lie inside it, from left to right.
    pub fn subformulas(&self) -> impl Iterator<Item = &Formula<A>> {
        let mut open = vec![self];
        std::iter::from_fn(move || {
            open.pop()
                .inspect(|next| open.extend(next.parts().iter().rev()))
        })
    }

    /// Its atoms, from left to right.
    pub fn atoms(&self) -> impl Iterator<Item = &A> {
        self.subformulas().filter_map(|part| match part {
            Formula::Atom(atom) => Some(atom),
            _ => None,
        })
    }

    /// Whether a quantifier occurs in it.
    pub fn has_quantifier(&self) -> bool {
        self.subformulas()
            .any(|part| matches!(part, Formula::Exists(..)))
    }

    /// The most unknowns that are bound at once.
    pub fn most_bound(&self) -> usize {
        let inside = self
            .parts()
            .iter()
            .map(Formula::most_bound)
            .max()
            .unwrap_or(0);
        if let Formula::Exists(count, _) = self {
            count + inside
        } else {
            inside
        }
    }

    /// The formula at some arguments, which are forms in so many unknowns. `in_atom` substitutes in an atom.
    pub fn at(
        &self,
        arguments: &[Form],
        unknowns: usize,
        in_atom: &dyn Fn(&A, Substitution) -> Halting<A>,
        budget: &Budget,
    ) -> Halting<Formula<A>> {
        let substitute = |form: &Form| {
            let value = |x: Unknown| {
                arguments
                    .get(x.0)
                    .cloned()
                    .unwrap_or_else(|| Form::unknown(Unknown(x.0 - arguments.len() + unknowns)))
            };
            form.composed(value, budget)
        };
        self.substituted(&substitute, in_atom)
    }

    fn substituted(
        &self,
        substitute: Substitution,
        in_atom: &dyn Fn(&A, Substitution) -> Halting<A>,
    ) -> Halting<Formula<A>> {
        let one = |part: &Formula<A>| part.substituted(substitute, in_atom);
        let each = |parts: &[Formula<A>]| parts.iter().map(one).collect::<Halting<Vec<_>>>();
        Ok(match self {
            Formula::Literal(literal) => {
                Formula::Literal(literal.about(substitute(literal.form())?))
            }
            Formula::Atom(atom) => Formula::Atom(in_atom(atom, substitute)?),
            Formula::Not(inner) => Formula::Not(Box::new(one(inner)?)),
            Formula::All(parts) => Formula::All(each(parts)?),
            Formula::Any(parts) => Formula::Any(each(parts)?),
            Formula::Exists(count, body) => Formula::Exists(*count, Box::new(one(body)?)),
        })
    }
}
