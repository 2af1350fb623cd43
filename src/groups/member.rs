//! Membership in a finitely generated subgroup, with the word.

use super::group::Group;
use super::presentations::schreier::Loops;
use crate::budget::{Budget, Halting};
use crate::words::{Generator, Word};

/// The outcome of a search for a word with some property.
pub enum Found {
    Word(Word),
    /// There is provably none.
    Nothing,
    /// The group is of a kind in which the question is not decided.
    OutOfReach,
}

impl Group {
    /// For a group that lies in its one part, a word of that part in its own generators.
    pub fn express(&self, word: &Word, budget: &Budget) -> Halting<Found> {
        let images = self
            .own_names()
            .into_iter()
            .map(|(g, own)| Ok((g, self.in_parent(&own, budget)?)));
        self.parts()[0].express_in(&images.collect::<Halting<Vec<_>>>()?, word, budget)
    }

    /// For such a group, one of its words in that part.
    pub fn in_parent(&self, word: &Word, budget: &Budget) -> Halting<Word> {
        self.abilities()
            .embedding
            .as_ref()
            .expect("it lies in its part")(word, budget)
    }

    /// A word of its surroundings in its own generators.
    pub fn own_word(&self, word: &Word, budget: &Budget) -> Halting<Found> {
        if self.surroundings().is_same(self) || word.alphabet(budget)?.is_subset(self.alphabet()) {
            return Ok(Found::Word(word.clone()));
        }
        self.express(&self.surroundings().in_parent(word, budget)?, budget)
    }

    /// A word as a product of the named ones.
    pub(super) fn express_in(
        &self,
        named: &[(Generator, Word)],
        word: &Word,
        budget: &Budget,
    ) -> Halting<Found> {
        let candidate = if let Some(permutations) = self.permutations_of(named, budget)? {
            let element = self
                .permutations_of(&[(Generator(0), word.clone())], budget)?
                .expect("it is the same group");
            permutations.factorise(&element.named[0], budget)?
        } else {
            let other;
            let mut loops = if self.cover().is_some() {
                Loops::new(self, named, budget)?
            } else {
                None
            };
            if loops.is_none()
                && let Some(model) = self.without_walls(budget)?
            {
                other = model;
                loops = Loops::new(&other, named, budget)?;
            }
            let Some(mut loops) = loops else {
                return Ok(Found::OutOfReach);
            };
            loops.express(word)?
        };
        Ok(candidate.map_or(Found::Nothing, Found::Word))
    }
}
