//! From cycles to a permutation, and from a permutation to a word.
//!
//! A permutation outside the group is a **stranger**, with a generator of its own for one
//! statement. A query may be about strangers, and a definition only about products in the group.

use super::elaborator::{Elaborator, Inside};
use crate::eval::failure::Evaluated;
use crate::groups::points_of;
use crate::groups::{Group, OnPoints, Permutation};
use crate::integers::Int;
use crate::syntax::tree::Expr;
use crate::syntax::{Mistake, Span};
use crate::words::{Generator, Word};

impl Elaborator<'_> {
    /// The permutation with these cycles.
    pub fn permutation(&mut self, cycles: &[Vec<Expr>]) -> Evaluated<Permutation> {
        let mut images = Permutation::new();
        for cycle in cycles {
            let points = cycle.iter().map(|point| self.integer(point));
            let points: Vec<Int> = points.collect::<Evaluated<_>>()?;
            for (i, point) in points.iter().enumerate() {
                let image = points[(i + 1) % points.len()].clone();
                if images.insert(point.clone(), image).is_some() {
                    let message = "a point occurs twice in this permutation";
                    return Mistake::new(message, cycle[i].span, "the second time")
                        .help("the cycles of one permutation are disjoint, as in GAP")
                        .fail();
                }
            }
        }
        images.retain(|point, image| point != image);
        Ok(images)
    }

    /// The group's permutations and those of the strangers so far, if it is a permutation group.
    pub fn with_strangers(&self) -> Evaluated<Option<OnPoints>> {
        let strangers = self.context.findings.strangers.borrow();
        let named = strangers
            .iter()
            .enumerate()
            .map(|(i, permutation)| (self.stranger(i), permutation.clone()));
        Ok(self.on_points()?.map(|points| points.with(named)))
    }

    fn on_points(&self) -> Evaluated<Option<OnPoints>> {
        Ok(self
            .group
            .map_or(Ok(None), |group| points_of(group, self.context.budget))?)
    }

    /// The generator of the stranger with this number.
    pub fn stranger(&self, number: usize) -> Generator {
        Generator((self.context.generators.count() + number) as u32)
    }

    /// The word of a permutation that is written out.
    pub fn permutation_word(&mut self, cycles: &[Vec<Expr>], span: Span) -> Evaluated<Word> {
        let Some(points) = self.on_points()? else {
            let message = "a permutation is a word only in a permutation group";
            return Mistake::new(
                message,
                span,
                format!("{} is not declared as one", self.owner),
            )
            .help("declare one with `perm(r = (1,2,3), s = (1,2))`")
            .fail();
        };
        let permutation = self.permutation(cycles)?;
        self.mentioned.add(self.alphabet);
        // In a group that is too large to list, one more generator costs less than a word does.
        let is_large = |group: &Group| group.abilities().permutations.is_some();
        let word = match self.admits_strangers && self.group.is_some_and(is_large) {
            true => None,
            false => points.word(&permutation, self.context.budget)?,
        };
        Ok(match word {
            Some(word) => word,
            None => {
                let mut strangers = self.context.findings.strangers.borrow_mut();
                Word::generator(self.stranger(strangers.insert_full(permutation).0))
            }
        })
    }

    /// The same element without strangers. It must lie in the group.
    pub fn without_strangers(&mut self, word: Word, span: Span) -> Evaluated<Word> {
        let budget = self.context.budget;
        if self.context.findings.strangers.borrow().is_empty()
            || word.alphabet(budget)?.is_subset(self.alphabet)
            || self.inside.as_ref().is_some_and(Inside::has_blanks)
        {
            return Ok(word);
        }
        let (Some(points), Some(wider)) = (self.on_points()?, self.with_strangers()?) else {
            return Ok(word);
        };
        let found = points.word(&wider.permutation(&word, budget)?, budget)?;
        Ok(found.ok_or_else(|| {
            let message = format!("this permutation does not lie in {}", self.owner);
            Mistake::new(message, span, "it is no product of the generators")
        })?)
    }
}
