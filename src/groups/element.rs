//! Questions about one element: the word problem, order and length.

use hashbrown::HashMap;

use super::covers::covering::Covering;
use super::covers::sheet::{Move, Sheet};
use super::group::Group;
use super::normaliser::Normaliser;
use crate::budget::{Budget, Halting, Stop};
use crate::integers::Int;
use crate::limits;
use crate::words::{Shape, Syllable, Word, letter_count};

/// The longest word that is written out for its normal form, where the cover could answer instead.
/// Longer words are faster through the cover, and shorter ones get a check that needs no cover.
const SHORT: u64 = 20_000;
/// The work allowed for a normal form that the cover could replace. Nested constructions can make
/// it exponential, and then the cover takes over.
const EFFORT: u64 = 20_000_000;
/// What each letter adds to that work: a few times what an ordinary normal form needs.
const EFFORT_PER_LETTER: u64 = 1_000;

impl Normaliser<'_> {
    /// `None` if the word is too long for that to be the better way.
    pub(super) fn try_normal_form(
        &mut self,
        group: &Group,
        word: &Word,
    ) -> Halting<Option<Vec<Syllable>>> {
        let budget = self.budget;
        // A long word is written out only if its program is hardly shorter.
        if word.size() > SHORT
            && (word.size() > limits::SPELLING.value as u64
                || word.size() > 16 * program_size(word, budget)?)
        {
            return Ok(None);
        }
        match budget.attempt(EFFORT + EFFORT_PER_LETTER * word.size(), || {
            group.normal_form(&word.spell(budget)?, self)
        }) {
            Err(Stop::Limit(limits::SPELLING)) => Ok(None),
            other => other,
        }
    }
}

fn program_size(word: &Word, budget: &Budget) -> Halting<u64> {
    let own = |word: &Word| {
        if let Shape::Syllables(syllables) = word.shape() {
            syllables.len()
        } else {
            word.children().len()
        }
    };
    Ok(word
        .subwords(|_| false, budget)?
        .into_iter()
        .map(own)
        .sum::<usize>() as u64)
}

impl Covering<'_> {
    /// The word problem: by the construction's normal form where the word is short or its rules
    /// cancel to a short one, and by the cover otherwise.
    pub fn is_trivial(&mut self, word: &Word) -> Halting<bool> {
        let short = if word.size() > SHORT {
            word.cancelled_to(SHORT, self.budget())?
        } else {
            None
        };
        let word = short.as_ref().unwrap_or(word);
        match Normaliser::new(self.budget()).try_normal_form(self.group, word)? {
            Some(normal) => Ok(normal.is_empty()),
            None => self.is_trivial_in_cover(word),
        }
    }

    /// The word problem by the cover alone, which never writes a word out.
    pub(super) fn is_trivial_in_cover(&mut self, word: &Word) -> Halting<bool> {
        let Move { to: sheet, label } = self.read(&Sheet::FIRST, word)?;
        Ok(sheet == Sheet::FIRST && self.evaluate(&label)?.is_empty())
    }

    /// `None` is infinity. A graph group has no torsion, so only the first power that returns to
    /// its sheet can be the first that is trivial.
    pub fn order(&mut self, word: &Word) -> Halting<Option<Int>> {
        let orbit = self.orbit(&Sheet::FIRST, word)?;
        let length = Int::from(orbit.len());
        let label = Word::product(orbit.into_iter().map(|step| step.label));
        Ok(self.evaluate(&label)?.is_empty().then_some(length))
    }

    /// The geodesic length. The group must be a graph group.
    pub fn length(&mut self, word: &Word) -> Halting<Int> {
        if let Some(normal) = Normaliser::new(self.budget()).try_normal_form(self.group, word)? {
            return Ok(letter_count(&normal).into());
        }
        let Move { label, .. } = self.read(&Sheet::FIRST, word)?;
        Ok(self.evaluate(&label)?.length().clone())
    }
}

impl Group {
    /// A fresh cover for one statement.
    pub fn covering<'a>(&'a self, budget: &'a Budget) -> Covering<'a> {
        Covering::new(self, true, budget)
    }

    /// A program for the same element, with each short subword replaced by its normal form.
    pub(super) fn shorten(
        &self,
        word: &Word,
        memo: &mut HashMap<Word, Word>,
        budget: &Budget,
    ) -> Halting<Word> {
        let mut normaliser = Normaliser::for_people(budget);
        for subword in word.subwords(|subword| memo.contains_key(subword), budget)? {
            let rebuilt = match subword.shape() {
                Shape::Syllables(_) => subword.clone(),
                Shape::Product(parts) => Word::product(parts.iter().map(|part| memo[part].clone())),
                Shape::Power(base, n) => memo[base].pow(n),
            };
            let normal = normaliser
                .try_normal_form(self, &rebuilt)?
                .map(Word::from_syllables);
            memo.insert(
                subword.clone(),
                normal
                    .filter(|normal| normal.size() <= rebuilt.size())
                    .unwrap_or(rebuilt),
            );
        }
        Ok(memo[word].clone())
    }
}
