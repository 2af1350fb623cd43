//! What shows an order, and what cancels in a word, for `explain`. Each fact here is worked out afresh.

use super::reduce::reduced_word;
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::groups::quotients::supply::Supply;
use crate::groups::quotients::wreath::Wreath;
use crate::groups::{Group, WordProblem, characters_of};
use crate::integers::Int;
use crate::words::{Letter, Shape, Spelling, Word, inverse_of, letters_of, word_of};

/// What cancels is shown in a word of at most so many letters.
const LONGEST: u64 = 60;
/// Elements of infinite order are looked for among the products of so many first generators.
const FIRST_GENERATORS: usize = 4;

/// Why a group or an element is infinite, or an order is no less than it is.
pub enum Evidence {
    /// The image in the abelianisation has that order.
    Abelianisation,
    /// So has the image in an action on so many points, with the abelianisation of a point's stabiliser, of this rank.
    Action { degree: usize, rank: usize },
    /// This element of the group has infinite order.
    Element(Word),
}

/// A factor of a word, the word for the same element that takes its place, and the result.
pub struct Cancellation {
    pub factor: Vec<Letter>,
    pub replacement: Vec<Letter>,
    pub result: Vec<Letter>,
}

fn in_quotient(
    group: &Group,
    budget: &Budget,
    shows: impl Fn(&Wreath) -> Halting<bool>,
) -> Halting<Option<Evidence>> {
    let abelian = || {
        let wreath = Wreath::of_characters(group.generators(), &characters_of(group, budget)?);
        Ok(shows(&wreath)?.then_some(Evidence::Abelianisation))
    };
    if let found @ Some(_) = budget.look_for(effort::SHORT, abelian)? {
        return Ok(found);
    }
    let effort = if group.abilities().is_unrecognised {
        effort::UTMOST
    } else {
        effort::SHORT
    };
    budget.look_for(effort, || {
        Supply::of(group, budget)?.find(&mut 0, |wreath| {
            Ok(shows(wreath)?.then(|| Evidence::Action {
                degree: wreath.degree,
                rank: wreath.rank(),
            }))
        })
    })
}

/// What shows that a group is infinite, if that is soon found.
pub fn of_infinity(group: &Group, budget: &Budget) -> Halting<Option<Evidence>> {
    if let found @ Some(_) = in_quotient(group, budget, |wreath| Ok(wreath.rank() > 0))? {
        return Ok(found);
    }
    let all = group.generator_words();
    let letters = all
        .iter()
        .take(FIRST_GENERATORS)
        .flat_map(|g| [g.clone(), g.inverse()]);
    let letters = Vec::from_iter(letters);
    let (mut word_problem, mut words) = (WordProblem::new(group, budget), letters.clone());
    words.insert(0, Word::product(all));
    budget.look_for(effort::MEDIUM, || {
        for next in 0.. {
            let word = words[next].clone();
            budget.spend(1_000)?;
            if word_problem.order(&word)?.is_none() {
                return Ok(Some(Evidence::Element(word)));
            }
            words.extend(letters.iter().map(|letter| word.times(letter)));
        }
        Ok(None)
    })
}

/// A quotient in which an element has its order, if one is soon found. `None` is infinity.
pub fn of_order(
    group: &Group,
    word: &Word,
    order: &Option<Int>,
    budget: &Budget,
) -> Halting<Option<Evidence>> {
    in_quotient(group, budget, |wreath| {
        Ok(wreath.order(word, budget)? == *order)
    })
}

/// A short word, letter by letter as it was written.
pub fn as_written(word: &Word) -> Option<Vec<Letter>> {
    (word.size() <= LONGEST).then_some(())?;
    let (mut letters, mut open) = (Vec::new(), vec![(word, false)]);
    while let Some((word, is_inverted)) = open.pop() {
        match word.shape() {
            Shape::Syllables(all) if is_inverted => letters.extend(inverse_of(&letters_of(all))),
            Shape::Syllables(all) => letters.extend(letters_of(all)),
            Shape::Product(parts) if is_inverted => {
                open.extend(parts.iter().map(|part| (part, true)))
            }
            Shape::Product(parts) => open.extend(parts.iter().rev().map(|part| (part, false))),
            Shape::Power(base, n) => {
                let copies = n.abs().to_size().min(LONGEST as usize);
                open.extend(vec![(base, is_inverted != n.is_negative()); copies]);
            }
        }
    }
    Some(letters)
}

/// Replaces the shortest factor that has a shorter word, or whose ends cancel, again and again. It stops after a little work.
pub fn cancellations(
    group: &Group,
    word: &[Letter],
    budget: &Budget,
) -> Halting<Vec<Cancellation>> {
    let mut all: Vec<Cancellation> = Vec::new();
    let mut known = hashbrown::HashMap::<Vec<Letter>, Option<Vec<Letter>>>::new();
    let mut replacement = |factor: &[Letter]| {
        if !known.contains_key(factor) {
            let normal = match reduced_word(group, &word_of(factor), budget)? {
                Spelling::Full(phrase) => as_written(&phrase.word()),
                Spelling::Abridged(..) => None,
            };
            let first = factor[0];
            let count = |word: &[Letter]| {
                word.iter()
                    .filter(|x| x.generator() == first.generator())
                    .count()
            };
            let is_pinch = |normal: &[Letter]| {
                factor.ends_with(&[first.inverse()]) && count(factor) == 2 && count(normal) == 0
            };
            known.insert(
                factor.to_vec(),
                normal.filter(|normal| normal.len() < factor.len() || is_pinch(normal)),
            );
        }
        Halting::Ok(known[factor].clone())
    };
    budget.look_for(effort::LONG, || {
        'words: while all.len() < LONGEST as usize {
            let word = all.last().map_or(word, |last| &last.result).to_vec();
            for (start, end) in (1..=word.len()).flat_map(|length| (0..).zip(length..=word.len())) {
                budget.spend(50)?;
                if let Some(replacement) = replacement(&word[start..end])? {
                    let result = [&word[..start], &replacement, &word[end..]].concat();
                    all.push(Cancellation {
                        factor: word[start..end].to_vec(),
                        replacement,
                        result,
                    });
                    continue 'words;
                }
            }
            break;
        }
        Ok(Some(()))
    })?;
    Ok(all)
}
