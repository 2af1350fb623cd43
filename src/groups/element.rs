//! Questions about one element: the word problem, order and length.

use hashbrown::HashMap;

use super::constructions::dehn_group::order_by_axis;
use super::covers::covering::Covering;
use super::covers::sheet::{Move, Sheet};
use super::coxeter::system::CoxeterSystem;
use super::group::Group;
use super::normaliser::Normaliser;
use crate::budget::{Budget, Halting, Stop};
use crate::integers::Int;
use crate::limits;
use crate::words::{PowerWord, Shape, Spelling, Syllable, Word, letter_count};

/// The longest word that is written out for its normal form, where the cover could answer instead.
/// Longer words are faster through the cover, and shorter ones get a check that needs no cover.
const SHORT: u64 = 20_000;
/// The work allowed for a normal form that the cover could replace. Nested constructions can make
/// it exponential, and then the cover takes over.
const EFFORT: u64 = 20_000_000;
/// What each letter adds to that work: a few times what an ordinary normal form needs.
const EFFORT_PER_LETTER: u64 = 1_000;

/// The work allowed for a word with huge powers in a rewriting, before the cover takes over: a few
/// seconds.
pub const POWER_WORD_EFFORT: u64 = 300_000_000;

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
            None => match self.is_trivial_by_rewriting(word)? {
                Some(verdict) => Ok(verdict),
                None => self.is_trivial_in_cover(word),
            },
        }
    }

    /// The word problem of a long word, where the group has a rewriting and that decides it.
    fn is_trivial_by_rewriting(&self, word: &Word) -> Halting<Option<bool>> {
        let budget = self.budget();
        let Some(rewriting) = self
            .group
            .rewriting(budget)?
            .filter(|_| !self.group.has_counted_sheets())
        else {
            return Ok(None);
        };
        let (ambient, image) = self.group.ambient(word, budget)?;
        if let Some(system) = ambient.as_coxeter(budget)?
            && !system.may_be_trivial(&image, budget)?
        {
            return Ok(Some(false));
        }
        // Free reduction costs by the rules, while the cover costs by the rules times the sheets.
        let freely = || ambient.spell_freely(&image, budget);
        let power_word = |word: &Word| {
            budget
                .attempt(POWER_WORD_EFFORT, || {
                    PowerWord::of(word, &*rewriting, budget)
                })
                .map(Option::flatten)
        };
        let reduced = match power_word(&image)? {
            Some(reduced) => Some(reduced),
            None => match freely()? {
                Spelling::Full(phrase) => power_word(&phrase.word())?,
                Spelling::Abridged(..) => None,
            },
        };
        Ok(reduced.map(|reduced| reduced.length().is_zero()))
    }

    /// The word problem by the cover alone, which never writes a word out.
    pub(super) fn is_trivial_in_cover(&mut self, word: &Word) -> Halting<bool> {
        let Move { to: sheet, label } = self.read(&Sheet::FIRST, word)?;
        Ok(sheet == Sheet::FIRST && self.reduced_length(&label)?.is_zero())
    }

    /// `None` is infinity. A graph group has no torsion, so only the first power that returns to
    /// its sheet can be the first that is trivial.
    pub fn order(&mut self, word: &Word) -> Halting<Option<Int>> {
        let (ambient, image) = self.group.ambient(word, self.budget())?;
        if !self.group.has_counted_sheets()
            && let Some(system) = ambient.as_coxeter(self.budget())?
        {
            let Some(order) = system.possible_order(&image, self.budget())? else {
                return Ok(None);
            };
            return Ok(self.is_trivial(&word.pow(&order))?.then_some(order));
        }
        if !self.group.has_cover()
            && let Some(rewriting) = self.group.rewriting(self.budget())?
        {
            return order_by_axis(&*rewriting, &image, self.budget());
        }
        let orbit = self.orbit(&Sheet::FIRST, word)?;
        let length = Int::from(orbit.len());
        let label = Word::product(orbit.into_iter().map(|step| step.label));
        Ok(self.evaluate(&label)?.is_empty().then_some(length))
    }

    /// The geodesic length. The group must be a graph group or a Coxeter group.
    pub fn length(&mut self, word: &Word) -> Halting<Int> {
        if let Some(normal) = Normaliser::new(self.budget()).try_normal_form(self.group, word)? {
            return Ok(letter_count(&normal).into());
        }
        match self.group.as_coxeter(self.budget())? {
            Some(system) => coxeter_length(&system, word, self.budget()),
            None => self.label_length(word),
        }
    }

    /// The length of the word's reduced label.
    pub(super) fn label_length(&mut self, word: &Word) -> Halting<Int> {
        let Move { label, .. } = self.read(&Sheet::FIRST, word)?;
        self.reduced_length(&label)
    }

    /// A compressed trace costs by the cliques that cover its letters. Among walls those are many,
    /// and words with a few huge powers are reduced faster as they stand.
    fn reduced_length(&mut self, label: &Word) -> Halting<Int> {
        if !self.group.has_counted_sheets() && label.size() > SHORT {
            let traces = self.traces(label.size())?;
            let reduce = || PowerWord::of(label, &traces.borrow().graph, self.budget());
            if let Some(Some(reduced)) = self.budget().attempt(POWER_WORD_EFFORT / 10, reduce)? {
                return Ok(reduced.length());
            }
        }
        Ok(self.evaluate(label)?.length().clone())
    }
}

/// The sum of the lengths in the direct factors: by rewriting where that succeeds, and else by
/// counting walls.
fn coxeter_length(system: &CoxeterSystem, word: &Word, budget: &Budget) -> Halting<Int> {
    let mut length = Int::ZERO;
    for nodes in system.diagram.factors(Some(2)) {
        let factor = system.parabolic(&nodes, budget)?;
        let part = factor.projection(word, budget)?;
        // In a finite group all words stay short, and there are no letters for walls.
        let is_finite = factor.size().is_some();
        let effort = if is_finite {
            u64::MAX
        } else {
            POWER_WORD_EFFORT
        };
        length += match budget
            .attempt(effort, || PowerWord::of(&part, &factor, budget))?
            .flatten()
        {
            Some(reduced) => reduced.length(),
            None if is_finite => return Err(limits::SPELLING.into()),
            None => Group::by_walls(factor)
                .covering(budget)
                .label_length(&part)?,
        };
    }
    Ok(length)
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
