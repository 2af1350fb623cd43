//! Following conjugacy classes: in the group to find a conjugator, and in a finite quotient to rule
//! one out.
//!
//! In a finite group that decides everything. In a virtually free group either may run out of work.

use std::collections::BTreeMap;

use hashbrown::HashMap;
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
    let mut reached: [HashMap<(Sheet, Vec<Letter>), Word>; 2] = Default::default();
    // For each side, the conjugates whose neighbours are still to be seen, each with its
    // conjugator.
    let mut open = words.map(|word| BTreeMap::from([((0, 0), [word.clone(), Word::empty()])]));
    for side in [0, 1].into_iter().cycle() {
        let Some((_, [word, by])) = open[side].pop_first() else {
            break;
        };
        for step in std::iter::once(&Word::empty()).chain(&steps) {
            covering.budget().spend(300)?;
            let longer = [word.conjugate(step), by.times(step)];
            let key = element_key(covering, &longer[0])?;
            if let Some(other) = reached[1 - side].get(&key) {
                let conjugator = longer[1].times(&other.inverse());
                return Ok(Some(if side == 0 {
                    conjugator
                } else {
                    conjugator.inverse()
                }));
            }
            let rank = (key.1.len(), reached[side].len());
            if reached[side].try_insert(key, longer[1].clone()).is_ok() && !step.is_empty() {
                open[side].insert(rank, longer);
            }
        }
    }
    Ok(None)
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
