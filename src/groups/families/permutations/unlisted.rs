//! Permutation groups that are too large to list. The sheets are still the elements, by their
//! numbers in a stabiliser chain.

use std::rc::Rc;

use super::chain::Stabilisers;
use super::images::Permutations;
use crate::budget::{Budget, Halting};
use crate::groups::core::character::{Sums, killing_all};
use crate::groups::{
    Abilities, Construction, Fault, Group, Labels, Move, Moves, Normaliser, Presented, Sheet,
};
use crate::integers::Int;
use crate::limits;
use crate::words::{Generator, Letter, Syllable, Word, word_of};

struct Unlisted {
    permutations: Permutations,
    chain: Stabilisers,
}

/// The group of these permutations, whose chain is given.
pub fn unlisted_group(permutations: Permutations, chain: Stabilisers) -> Result<Group, Fault> {
    Group::new(
        permutations.named.keys().copied().collect(),
        Unlisted {
            permutations,
            chain,
        },
    )
}

impl Unlisted {
    fn target(&self, sheet: &Sheet, word: &Word, budget: &Budget) -> Halting<Sheet> {
        let element = self
            .chain
            .element(&sheet.0, budget)?
            .times(&self.permutations.evaluate(word, budget)?, budget)?;
        self.chain.number(&element, budget).map(Sheet)
    }
}

impl Construction for Unlisted {
    fn description(&self) -> String {
        format!("permutation group of order {}", self.chain.order())
    }

    fn size(&self, _: &Budget) -> Halting<Option<Int>> {
        Ok(Some(self.chain.order()))
    }

    fn size_reason(&self) -> String {
        let orbits = Vec::from_iter(
            self.chain
                .levels
                .iter()
                .map(|level| level.orbit.len().to_string()),
        );
        format!(
            "Schreier and Sims's chain of stabilisers has orbits of lengths {}",
            orbits.join(", ")
        )
    }

    /// The points that it moves name the element.
    fn normal_form(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        let element = self.permutations.evaluate(
            &Word::from_syllables(word.iter().copied()),
            normaliser.budget,
        )?;
        let moved = element
            .0
            .iter()
            .zip(0..)
            .filter(|(image, point)| *image != point);
        let key = moved
            .map(|(&image, point)| Generator(point).pow(image as i32))
            .collect();
        Ok(normaliser.first_word(self, key, word))
    }

    fn abilities(self: Rc<Self>) -> Abilities {
        let (sheets, permutations) = (self.chain.order(), Some(self.permutations.clone()));
        let covered = Abilities::covered(self, sheets, |group, _, _| Ok(group.clone()));
        Abilities {
            permutations,
            ..covered.only_if(true, false)
        }
    }
}

impl Presented for Unlisted {
    /// A presentation is read off the list of elements, and there is none.
    fn relators(&self, _: &Budget) -> Halting<Vec<Word>> {
        Err(limits::SHEETS.into())
    }

    fn relator_sums(&self, _: &Budget) -> Halting<Vec<Sums>> {
        Ok(killing_all(&Vec::from_iter(
            self.permutations.named.keys().copied(),
        )))
    }
}

impl Moves for Rc<Unlisted> {
    fn step(&mut self, sheet: &Sheet, letter: Letter, labels: &mut Labels) -> Halting<Move> {
        Ok(Move {
            to: self.target(sheet, &word_of(&[letter]), labels.budget)?,
            label: Word::empty(),
        })
    }

    fn leap(&mut self, sheet: &Sheet, word: &Word, labels: &mut Labels) -> Halting<Option<Sheet>> {
        self.target(sheet, word, labels.budget).map(Some)
    }

    fn anchor(&mut self, _: &Sheet) -> Word {
        Word::empty()
    }
}
