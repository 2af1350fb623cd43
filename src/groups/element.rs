//! Questions about one element: the word problem, order and length.

use hashbrown::HashMap;

use super::covers::covering::Covering;
use super::covers::sheet::{Move, Sheet};
use super::coxeter::system::CoxeterSystem;
use super::freely::spell_freely;
use super::group::Group;
use super::normaliser::Normaliser;
use crate::budget::{Budget, Halting, Stop};
use crate::integers::Int;
use crate::words::Factor;
use crate::words::{PowerWord, Shape, Shortlex, Spelling, Syllable, Word, letter_count};
use crate::{effort, limits};

/// The longest word that is written out for its normal form, where the cover could answer instead.
/// Longer words are faster through the cover, and shorter ones get a check that needs no cover.
const SHORT: u64 = 20_000;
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
        if word.size() > limits::SPELLING.value as u64 || word.is_compressed(budget)? {
            return Ok(None);
        }
        match budget.attempt(effort::MEDIUM + EFFORT_PER_LETTER * word.size(), || {
            group.normal_form(&word.spell(budget)?, self)
        }) {
            Err(Stop::Limit(limits::SPELLING) | Stop::Undecided(_)) => Ok(None),
            other => other,
        }
    }
}

impl Covering<'_> {
    /// The word problem: by the construction's normal form where the word is short or its rules
    /// cancel to a short one, and else without writing it out.
    pub fn is_trivial(&mut self, word: &Word) -> Halting<bool> {
        let budget = self.budget();
        let short = if word.size() > SHORT {
            word.cancelled_to(SHORT, budget)?
        } else {
            None
        };
        let word = short.as_ref().unwrap_or(word);
        if self.group.has_few_sheets() || !word.is_compressed(budget)? {
            return self.decide(word);
        }
        if let Some(verdict) = budget.look_for(effort::MEDIUM, || self.decide(word).map(Some))? {
            return Ok(verdict);
        }
        // Free reduction costs by the rules, whatever the group.
        match budget.look_for(effort::UTMOST, || spell_freely(word, budget).map(Some))? {
            Some(Spelling::Full(phrase)) if phrase.word().size() < word.size() => {
                self.decide(&phrase.word())
            }
            _ => self.decide(word),
        }
    }

    fn decide(&mut self, word: &Word) -> Halting<bool> {
        let (group, budget) = (self.group, self.budget());
        let elements = group.elements();
        if !elements.is_some_and(|elements| elements.precedes_normal_form())
            && let Some(normal) = Normaliser::new(budget).try_normal_form(group, word)?
        {
            return Ok(normal.is_empty());
        }
        let Some(elements) = elements else {
            if group.is_abelian()
                && !group.has_few_sheets()
                && let Some(order) = self.evident_order(word)?
            {
                return Ok(order == Some(Int::ONE));
            }
            return self.is_trivial_in_cover(word);
        };
        let (_, image) = group.ambient(word, budget)?;
        if word.size() > SHORT && group.cover().is_none() && self.survives_in_quotient(&image)? {
            return Ok(false);
        }
        let mut word_problem = self
            .word_problem
            .take()
            .unwrap_or_else(|| elements.word_problem(budget));
        let mut in_cover = || self.is_trivial_in_cover(word);
        // Which of the two gets through a deep program depends on the flats that it crosses.
        let verdict = if group.cover().is_some() && image.is_deep(budget)? {
            budget.race(|| word_problem(&image), in_cover)
        } else {
            word_problem(&image).and_then(|verdict| verdict.map_or_else(&mut in_cover, Ok))
        };
        self.word_problem = Some(word_problem);
        verdict
    }

    /// Whether a long word of the ambient group is quickly seen not to be trivial: in the
    /// abelianisation or, if it would otherwise be written out, in the shadow.
    fn survives_in_quotient(&self, word: &Word) -> Halting<bool> {
        let (group, budget) = (self.group.outermost(), self.budget());
        let survives = || {
            let sums = word.exponent_sums(budget)?;
            let characters = group.characters(budget)?;
            if characters
                .iter()
                .any(|character| !character.modulus.divides(&character.value(&sums)))
            {
                return Ok(Some(()));
            }
            match group.quotients().filter(|_| !group.parts().is_empty()) {
                Some(quotients) => Ok((!quotients.shadow().kills(word, budget)?).then_some(())),
                None => Ok(None),
            }
        };
        let effort = word
            .size()
            .saturating_mul(EFFORT_PER_LETTER / 10)
            .min(effort::MEDIUM);
        Ok(budget.look_for(effort, survives)?.is_some())
    }

    /// The order of a word in an abelian group, or of a long one that is conjugate to a power or has
    /// infinite order in the abelianisation. The outer `None` is for any other word.
    fn evident_order(&mut self, word: &Word) -> Halting<Option<Option<Int>>> {
        let (group, budget) = (self.group, self.budget());
        if !group.is_abelian() && (word.size() <= SHORT || group.cover().is_some()) {
            return Ok(None);
        }
        let sums = word.exponent_sums(budget)?;
        let mut order = Int::ONE;
        let characters = budget.look_for(effort::MEDIUM, || group.characters(budget).map(Some))?;
        for character in characters.iter().flat_map(|all| all.iter()) {
            match (character.value(&sums), &character.modulus) {
                (value, _) if value.is_zero() => {}
                (_, modulus) if modulus.is_zero() => return Ok(Some(None)),
                (value, modulus) => order = order.lcm(&modulus.div_floor(&modulus.gcd(&value))),
            }
        }
        if group.is_abelian() {
            return Ok(characters.map(|_| Some(order)));
        }
        let pieces = Factor::constant(word.clone()).with_powers_apart(budget)?;
        let (powers, constants): (Vec<_>, Vec<_>) = pieces
            .iter()
            .enumerate()
            .partition(|(_, piece)| piece.exponent.is_some());
        let [
            (
                at,
                Factor {
                    word: base,
                    exponent: Some(n),
                },
            ),
        ] = powers[..]
        else {
            return Ok(None);
        };
        let rotated = constants[at..].iter().chain(&constants[..at]);
        let rest = Word::product(rotated.map(|(_, piece)| piece.word.clone()));
        if base.size() > SHORT || rest.size() > SHORT || !self.is_trivial(&rest)? {
            return Ok(None);
        }
        Ok(Some(
            self.order(base)?
                .map(|order| order.div_floor(&order.gcd(&n.constant))),
        ))
    }

    /// The word problem by the cover alone, which never writes a word out.
    pub fn is_trivial_in_cover(&mut self, word: &Word) -> Halting<bool> {
        let Move { to: sheet, label } = self.read(&Sheet::FIRST, word)?;
        Ok(sheet == Sheet::FIRST && self.reduced_length(&label)?.is_zero())
    }

    /// `None` is infinity. A graph group has no torsion, so only the first power that returns to
    /// its sheet can be the first that is trivial.
    pub fn order(&mut self, word: &Word) -> Halting<Option<Int>> {
        if let Some(order) = self.evident_order(word)? {
            return Ok(order);
        }
        if let Some(elements) = self.group.elements() {
            let (_, image) = self.group.ambient(word, self.budget())?;
            let Some(order) = elements.possible_order(&image, self.budget())? else {
                return Ok(None);
            };
            return Ok(self.is_trivial(&word.pow(&order))?.then_some(order));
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
        match self.group.coxeter_system(self.budget())? {
            Some(system) => coxeter_length(&system, word, self.budget()),
            None => self.label_length(word),
        }
    }

    /// The length of the word's reduced label.
    pub fn label_length(&mut self, word: &Word) -> Halting<Int> {
        let Move { label, .. } = self.read(&Sheet::FIRST, word)?;
        self.reduced_length(&label)
    }

    /// A compressed trace costs by the cliques that cover its letters. Among walls those are many,
    /// and words with a few huge powers are reduced faster as they stand.
    fn reduced_length(&mut self, label: &Word) -> Halting<Int> {
        if self.group.counted_sheets().is_none() && label.size() > SHORT {
            let traces = self.traces(label.size())?;
            let reduce = || PowerWord::of(label, &traces.borrow().graph, self.budget());
            if let Some(Some(reduced)) = self.budget().attempt(effort::MEDIUM, reduce)? {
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
        let part = word.projection(&factor.generators.iter().copied().collect(), budget)?;
        // In a finite group all words stay short, and there are no letters for walls.
        let is_finite = factor.size().is_some();
        if !is_finite && part.is_deep(budget)? {
            let walls = Group::by_walls(system.parabolic(&nodes, budget)?);
            let (mut words, mut labels) = (Shortlex::new(&factor, budget), walls.covering(budget));
            length += budget.race(
                || words.length(&part).map(Some),
                || labels.label_length(&part),
            )?;
            continue;
        }
        let effort = if is_finite { u64::MAX } else { effort::UTMOST };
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
