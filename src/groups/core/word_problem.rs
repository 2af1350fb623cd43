//! The word problem and the order of an element, in any group.

use hashbrown::HashMap;

use super::abilities::Decider;
use super::enclosing::in_ambient;
use super::group::Group;
use super::normaliser::Normaliser;
use super::sheets::has_few_sheets;
use crate::budget::{Budget, Halting, Stop};
use crate::groups::algorithms::freely::spell_freely;
use crate::groups::covers::covering::Covering;
use crate::groups::covers::sheet::{Move, Sheet};
use crate::groups::presentations::abelianisation::characters_of;
use crate::integers::Int;
use crate::words::Factor;
use crate::words::{PowerWord, Shape, Spelling, Syllable, Word};
use crate::{effort, limits};

/// What each letter adds to that work: a few times what an ordinary normal form needs.
const EFFORT_PER_LETTER: u64 = 1_000;

impl Normaliser<'_> {
    /// `None` if the word is too long for that to be the better way.
    pub(in crate::groups) fn try_normal_form(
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

/// A group's word problem, for the length of one statement. Whether or not the group has a cover,
/// this is the way to ask whether a word is trivial, and for its order.
pub struct WordProblem<'a> {
    pub group: &'a Group,
    /// It is made only if it is read.
    pub covering: Covering<'a>,
    /// The ambient group's method, once it has been asked. It remembers the rules that it has read.
    decider: Option<Decider<'a>>,
}

impl<'a> WordProblem<'a> {
    /// With a fresh cover.
    pub fn new(group: &'a Group, budget: &'a Budget) -> WordProblem<'a> {
        WordProblem::on(Covering::new(group, budget))
    }

    /// With this cover.
    pub fn on(covering: Covering<'a>) -> WordProblem<'a> {
        WordProblem {
            group: covering.group,
            covering,
            decider: None,
        }
    }

    /// The statement's budget.
    pub fn budget(&self) -> &'a Budget {
        self.covering.budget()
    }

    /// Whether each of the words is trivial. It stops at the first that is not.
    pub fn are_trivial(&mut self, words: impl IntoIterator<Item = Word>) -> Halting<bool> {
        for word in words {
            if !self.is_trivial(&word)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The word problem: by the construction's normal form where the word is short or its rules
    /// cancel to a short one, and else without writing it out.
    pub fn is_trivial(&mut self, word: &Word) -> Halting<bool> {
        let budget = self.budget();
        let short = if word.size() > effort::SPELLED_LETTERS {
            word.cancelled_to(effort::SPELLED_LETTERS, budget)?
        } else {
            None
        };
        let word = short.as_ref().unwrap_or(word);
        if has_few_sheets(self.group) || !word.is_compressed(budget)? {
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
                && !has_few_sheets(group)
                && let Some(order) = self.evident_order(word)?
            {
                return Ok(order == Some(Int::ONE));
            }
            return self.is_trivial_in_cover(word);
        };
        let (_, image) = in_ambient(group, word, budget)?;
        let is_raced = match group.cover() {
            // Which of the two gets through a deep program depends on the flats that it crosses.
            Some(_) => image.is_deep(budget)?,
            None if word.size() > effort::SPELLED_LETTERS
                && self.survives_in_quotient(&image)? =>
            {
                return Ok(false);
            }
            None => false,
        };
        let mut word_problem = self
            .decider
            .take()
            .unwrap_or_else(|| elements.word_problem(budget));
        let mut in_cover = || self.is_trivial_in_cover(word);
        let verdict = if is_raced {
            budget.race(|| word_problem(&image), in_cover)
        } else {
            word_problem(&image).and_then(|verdict| verdict.map_or_else(&mut in_cover, Ok))
        };
        self.decider = Some(word_problem);
        verdict
    }

    /// Whether a long word of the ambient group is quickly seen not to be trivial: in the
    /// abelianisation or, if it would otherwise be written out, in the generic quotient.
    fn survives_in_quotient(&self, word: &Word) -> Halting<bool> {
        let (group, budget) = (self.group.outermost(), self.budget());
        let survives = || {
            let sums = word.exponent_sums(budget)?;
            let characters = characters_of(group, budget)?;
            if characters
                .iter()
                .any(|character| !character.modulus.divides(&character.value(&sums)))
            {
                return Ok(Some(()));
            }
            match group.quotients().filter(|_| !group.parts().is_empty()) {
                Some(quotients) => {
                    Ok((!quotients.generic_quotient().kills(word, budget)?).then_some(()))
                }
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
        if !group.is_abelian()
            && (word.size() <= effort::SPELLED_LETTERS || group.cover().is_some())
        {
            return Ok(None);
        }
        let sums = word.exponent_sums(budget)?;
        let mut order = Int::ONE;
        let characters =
            budget.look_for(effort::MEDIUM, || characters_of(group, budget).map(Some))?;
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
        if base.size() > effort::SPELLED_LETTERS
            || rest.size() > effort::SPELLED_LETTERS
            || !self.is_trivial(&rest)?
        {
            return Ok(None);
        }
        Ok(Some(
            self.order(base)?
                .map(|order| order.div_floor(&order.gcd(&n.constant))),
        ))
    }

    /// The word problem by the cover alone, which never writes a word out.
    pub fn is_trivial_in_cover(&mut self, word: &Word) -> Halting<bool> {
        let Move { to: sheet, label } = self.covering.read(&Sheet::FIRST, word)?;
        Ok(sheet == Sheet::FIRST && self.reduced_length(&label)?.is_zero())
    }

    /// `None` is infinity. A graph group has no torsion, so only the first power that returns to
    /// its sheet can be the first that is trivial.
    pub fn order(&mut self, word: &Word) -> Halting<Option<Int>> {
        if let Some(order) = self.evident_order(word)? {
            return Ok(order);
        }
        if let Some(elements) = self.group.elements() {
            let (_, image) = in_ambient(self.group, word, self.budget())?;
            let Some(order) = elements.possible_order(&image, self.budget())? else {
                return Ok(None);
            };
            return Ok(self.is_trivial(&word.pow(&order))?.then_some(order));
        }
        let orbit = self.covering.orbit(&Sheet::FIRST, word)?;
        let length = Int::from(orbit.len());
        let label = Word::product(orbit.into_iter().map(|step| step.label));
        Ok(self.covering.evaluate(&label)?.is_empty().then_some(length))
    }

    /// The length of the word's reduced label.
    pub fn label_length(&mut self, word: &Word) -> Halting<Int> {
        let Move { label, .. } = self.covering.read(&Sheet::FIRST, word)?;
        self.reduced_length(&label)
    }

    /// A compressed trace costs by the cliques that cover its letters. Among walls those are many,
    /// and words with a few huge powers are reduced faster as they stand.
    fn reduced_length(&mut self, label: &Word) -> Halting<Int> {
        if self.group.counted_sheets().is_none() && label.size() > effort::SPELLED_LETTERS {
            let traces = self.covering.traces(label.size())?;
            let reduce = || PowerWord::of(label, &traces.borrow().graph, self.budget());
            if let Some(Some(reduced)) = self.budget().attempt(effort::MEDIUM, reduce)? {
                return Ok(reduced.length());
            }
        }
        Ok(self.covering.evaluate(label)?.length().clone())
    }
}

/// A program for the same element, with each short subword replaced by its normal form.
pub(in crate::groups) fn shortened_program(
    group: &Group,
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
            .try_normal_form(group, &rebuilt)?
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
