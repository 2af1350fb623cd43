//! Exponent equations, and the forms of one that have the same solutions.

use crate::budget::{Budget, Halting};
use crate::groups::Group;
use crate::groups::{characters_of, in_ambient};
use crate::integers::Substitution;
use crate::integers::{Congruence, Form, Int};
use crate::words::{Alphabet, Factor, Word};

/// The product of the factors is 1.
#[derive(Clone)]
pub struct Equation(pub Vec<Factor>);

impl Equation {
    /// Joins neighbouring constants, and drops factors that are plainly trivial.
    pub fn new(factors: impl IntoIterator<Item = Factor>) -> Equation {
        let factors: Vec<Factor> = factors
            .into_iter()
            .filter(|factor| !factor.word.is_empty())
            .collect();
        let runs = factors.chunk_by(|a, b| a.exponent.is_none() && b.exponent.is_none());
        let joined = runs.map(|run| Factor {
            word: Word::product(run.iter().map(|f| f.word.clone())),
            exponent: run[0].exponent.clone(),
        });
        Equation(joined.filter(|factor| !factor.word.is_empty()).collect())
    }

    /// The word that is trivial exactly if this point is a solution.
    pub fn at(&self, point: &[Int]) -> Word {
        Word::product(self.0.iter().map(|factor| factor.at(point)))
    }

    /// The equation with other forms as its exponents.
    pub(super) fn substituted(&self, substitute: Substitution) -> Halting<Equation> {
        let factor = |factor: &Factor| {
            let exponent = factor.exponent.as_ref().map(substitute).transpose()?;
            Ok(match exponent.as_ref().and_then(Form::as_constant) {
                Some(n) => Factor::constant(factor.word.pow(n)),
                None => Factor {
                    word: factor.word.clone(),
                    exponent,
                },
            })
        };
        Ok(Equation::new(
            self.0.iter().map(factor).collect::<Halting<Vec<_>>>()?,
        ))
    }

    /// The same equation, with its huge constant exponents in the forms.
    pub(super) fn unfolded(&self) -> Equation {
        Equation::new(
            self.0
                .iter()
                .flat_map(|factor| factor.unfolded().unwrap_or_else(|| vec![factor.clone()])),
        )
    }

    /// An equation of this group, in its ambient one.
    pub(super) fn in_ambient(&self, group: &Group, budget: &Budget) -> Halting<Equation> {
        let image = |factor: &Factor| {
            Ok(Factor {
                word: in_ambient(group, &factor.word, budget)?.1,
                ..factor.clone()
            })
        };
        self.0
            .iter()
            .map(image)
            .collect::<Halting<_>>()
            .map(Equation)
    }

    /// The equation without the generators that are not among these.
    pub(super) fn projection(&self, kept: &Alphabet, budget: &Budget) -> Halting<Equation> {
        let project = |factor: &Factor| {
            Ok(Factor {
                word: factor.word.projection(kept, budget)?,
                ..factor.clone()
            })
        };
        Ok(Equation::new(
            self.0.iter().map(project).collect::<Halting<Vec<_>>>()?,
        ))
    }

    /// The inverse of the product, which has the same solutions.
    pub(super) fn inverse(&self) -> Equation {
        Equation(self.0.iter().rev().map(Factor::inverse).collect())
    }

    /// The conjugate that starts with this factor.
    pub(super) fn rotated(&self, start: usize) -> Equation {
        Equation::new(self.0[start..].iter().chain(&self.0[..start]).cloned())
    }

    /// The conjugate that starts with its longest constant, since all that follows has to cancel
    /// it.
    pub(super) fn most_constrained(&self) -> Equation {
        let joined = if self.0.last().is_some_and(|last| last.exponent.is_none()) {
            self.rotated(self.0.len() - 1)
        } else {
            self.clone()
        };
        let size = |factor: &Factor| match factor.exponent.as_ref().map(Form::as_constant) {
            None => factor.word.size(),
            Some(Some(n)) => factor.word.pow(n).size(),
            Some(None) => 0,
        };
        joined.rotated(
            (0..joined.0.len())
                .rev()
                .max_by_key(|&i| size(&joined.0[i]))
                .unwrap_or(0),
        )
    }

    /// The equation in the group's abelianisation.
    pub fn abelianised(&self, group: &Group, budget: &Budget) -> Halting<Vec<Congruence>> {
        let sums = self
            .0
            .iter()
            .map(|factor| factor.word.exponent_sums(budget))
            .collect::<Halting<Vec<_>>>()?;
        let once = Form::constant(Int::ONE);
        let mut conditions = Vec::new();
        for character in characters_of(group, budget)?.iter() {
            let mut total = Form::default();
            for (factor, sums) in self.0.iter().zip(&sums) {
                let value = character.value(sums);
                budget.spend(
                    2 + if value.is_zero() {
                        0
                    } else {
                        total.terms().len()
                    },
                )?;
                if !value.is_zero() {
                    total = total.add_multiple(&value, factor.exponent.as_ref().unwrap_or(&once));
                }
            }
            conditions.push(Congruence {
                form: total,
                modulus: character.modulus.clone(),
            });
        }
        // Equations go first: they take dimensions away without making the numbers larger.
        conditions.sort_by_key(|condition| !condition.modulus.is_zero());
        Ok(conditions)
    }
}
