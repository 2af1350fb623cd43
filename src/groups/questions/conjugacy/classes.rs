//! Following conjugacy classes: in the group to find a conjugator, and in a finite quotient to rule
//! one out.
//!
//! In a finite group that decides everything. In a virtually free group either may run out of work.

use crate::groups::algorithms::meeting::{Action, BidirectionalSearch};
use std::collections::BTreeMap;

use indexmap::IndexSet;

use super::labels::element_key;
use crate::budget::Halting;
use crate::groups::algorithms::orbit::Orbit;
use crate::groups::{Covering, Move, Sheet};
use crate::integers::Int;
use crate::words::{Generator, Letter, Word};

/// Conjugates both words, those with the shortest labels first, until they meet or one class is
/// exhausted.
pub fn meet(covering: &mut Covering, words: [&Word; 2]) -> Halting<Option<Word>> {
    let generators = covering.group.generators().iter();
    let steps: Vec<Word> = generators
        .flat_map(|g| [1, -1].map(|sign| Word::from_syllables([g.pow(sign)])))
        .collect();
    let search =
        BidirectionalSearch::new(ByConjugation { covering, steps }, words.map(Word::clone));
    search?.find(|_| Ok(true))
}

/// The group acts on itself. The labels must be free, so that they tell elements apart.
struct ByConjugation<'c, 'a> {
    covering: &'c mut Covering<'a>,
    steps: Vec<Word>,
}

impl Action for ByConjugation<'_, '_> {
    type Point = Word;
    type Key = (Sheet, Vec<Letter>);
    const HAS_EXACT_KEYS: bool = true;

    fn steps(&self) -> usize {
        self.steps.len()
    }

    fn word(&self, step: usize) -> Word {
        self.steps[step].clone()
    }

    fn moved(&mut self, word: &Word, step: usize) -> Halting<Word> {
        self.covering.budget().spend(300)?;
        Ok(word.conjugate(&self.steps[step]))
    }

    fn measure(&mut self, word: &Word) -> Halting<(Self::Key, u64)> {
        let key = element_key(self.covering, word)?;
        let size = key.1.len() as u64;
        Ok((key, size))
    }
}

/// An element of a finite quotient: from each sheet, where it leads and its label's exponent sums
/// modulo a number.
type FiniteImage = Vec<(usize, BTreeMap<Generator, Int>)>;

/// True only if the words are not conjugate: in that quotient, the class of the first ends without
/// the second.
pub fn are_apart(
    covering: &mut Covering,
    sheets: &IndexSet<Sheet>,
    words: [&Word; 2],
    modulus: &Int,
) -> Halting<bool> {
    let budget = covering.budget();
    let add = |sums: &mut BTreeMap<Generator, Int>, letter: Generator, more: &Int| {
        let sum = (sums.remove(&letter).unwrap_or_default() + more).modulo(modulus);
        sums.extend((!sum.is_zero()).then_some((letter, sum)));
    };
    let generators = covering.group.generators();
    let mut image_of = |word: &Word| -> Halting<FiniteImage> {
        let from = |sheet: &Sheet| {
            let Move { to, label } = covering.read(sheet, word)?;
            let mut sums = BTreeMap::new();
            label
                .exponent_sums(budget)?
                .iter()
                .for_each(|(letter, sum)| add(&mut sums, *letter, sum));
            Ok((
                sheets.get_index_of(&to).expect("the sheets are an orbit"),
                sums,
            ))
        };
        sheets.iter().map(from).collect()
    };
    let times = |first: &FiniteImage, second: &FiniteImage| -> Halting<FiniteImage> {
        let from = |(middle, sums): &(usize, BTreeMap<Generator, Int>)| {
            let (to, more) = &second[*middle];
            budget.spend(30 + 10 * (sums.len() + more.len()))?;
            let mut sums = sums.clone();
            more.iter()
                .for_each(|(letter, sum)| add(&mut sums, *letter, sum));
            Ok((*to, sums))
        };
        first.iter().map(from).collect()
    };
    let target = image_of(words[1])?;
    let start = image_of(words[0])?;
    let steps = generators
        .iter()
        .map(|&g| Word::generator(g))
        .map(|g| Ok([image_of(&g.inverse())?, image_of(&g)?]));
    let steps = steps.collect::<Halting<Vec<_>>>()?;
    let mut class = Orbit::new([start], steps.len(), None);
    while !class.points.contains(&target)
        && let Some((from, step)) = class.next_step()
    {
        let [back, forth] = &steps[step];
        class.reach(times(&times(back, &class.points[from])?, forth)?)?;
    }
    Ok(!class.points.contains(&target))
}
