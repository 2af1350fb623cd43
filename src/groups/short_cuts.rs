//! Better words for groups whose normal form is only the first word that was met.

use indexmap::IndexSet;

use super::group::Group;
use super::kind::{Kind, Role};
use super::normaliser::Normaliser;
use super::representation::Representation;
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::words::{Letter, Syllable, Word, letter_count, letters_of, word_of};

/// How many of the shortest words are known. More give shorter results, at some microseconds each.
const BALL: usize = 3_000;
/// The longest stretch that is replaced.
const STRETCH: usize = 24;

impl Group {
    /// In a recognised matrix group, the word that its matrix gives, unless that is too large.
    pub(super) fn respelled(&self, word: &Word, budget: &Budget) -> Halting<Option<Word>> {
        let is_as_declared = |_: &&Representation| match self.kind() {
            Kind::Recognised(Role::Matrices) => self.surroundings().is_same(self),
            kind => matches!(kind, Kind::Recognised(Role::Modular(_))),
        };
        let Some(representation) = self.representation().filter(is_as_declared) else {
            return Ok(None);
        };
        budget.look_for(effort::MEDIUM, || {
            representation.word(&representation.matrix(word, &[], budget)?, budget)
        })
    }

    /// In a recognised group, the word with each stretch replaced that equals a shorter one nearby.
    pub(super) fn with_short_cuts(
        &self,
        word: Vec<Syllable>,
        budget: &Budget,
    ) -> Halting<Vec<Syllable>> {
        if !matches!(self.kind(), Kind::Recognised(_))
            || letter_count(&word) > effort::TIDIED_LETTERS
        {
            return Ok(word);
        }
        let shorter = budget.attempt(effort::MEDIUM, || {
            word_of(&self.cut_short(&letters_of(&word), budget)?).spell(budget)
        })?;
        Ok(shorter.unwrap_or(word))
    }

    fn cut_short(&self, word: &[Letter], budget: &Budget) -> Halting<Vec<Letter>> {
        // A normaliser keeps the first word for each element, so it is shown the shortest ones
        // first.
        let mut normaliser = Normaliser::new(budget);
        let mut first = |letters: &[Letter]| {
            Ok(letters_of(&self.normal_form(
                &word_of(letters).spell(budget)?,
                &mut normaliser,
            )?))
        };
        let mut ball: IndexSet<Vec<Letter>> = IndexSet::from([Vec::new()]);
        let mut done = 0;
        while let Some(shorter) = ball
            .get_index(done)
            .filter(|candidate| candidate.len() < word.len() && ball.len() < BALL)
            .cloned()
        {
            for x in self
                .generators()
                .iter()
                .flat_map(|g| [g.letter(), g.letter().inverse()])
            {
                let longer: Halting<_> = first(&[&shorter[..], &[x]].concat());
                ball.insert(longer?);
            }
            done += 1;
        }
        let mut kept = Vec::new();
        for &letter in word {
            kept.push(letter);
            for start in kept.len().saturating_sub(STRETCH)..kept.len() {
                let other = first(&kept[start..])?;
                if other.len() < kept.len() - start {
                    kept.splice(start.., other);
                    break;
                }
            }
        }
        let whole = first(&kept)?;
        Ok(if whole.len() <= kept.len() {
            whole
        } else {
            kept
        })
    }
}
