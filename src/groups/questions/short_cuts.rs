//! Better words for groups whose normal form is only the first word that was met.

use indexmap::IndexSet;

use crate::budget::{Budget, Halting};
use crate::effort;
use crate::groups::core::embedding::Role;
use crate::groups::core::enclosing::{is_modular, role_of};
use crate::groups::core::group::Group;
use crate::groups::core::normaliser::Normaliser;
use crate::groups::core::representation::Representation;
use crate::groups::presentations::abelianisation::presentation_of;
use crate::groups::presentations::completion::Completion;
use crate::words::{Letter, Syllable, Word, letter_count, letters_of, word_of};

/// How many of the shortest words are known. More give shorter results, at some microseconds each.
const SHORTEST_KNOWN: usize = 3_000;
/// The longest stretch that is replaced.
const STRETCH: usize = 24;

/// In a recognised matrix group, the word that its matrix gives, unless that is too large.
pub(in crate::groups) fn respelled(
    group: &Group,
    word: &Word,
    budget: &Budget,
) -> Halting<Option<Word>> {
    let is_as_declared = |_: &&Representation| match role_of(group) {
        Some(Role::Matrices) => group.surroundings().is_same(group),
        _ => is_modular(group),
    };
    let Some(representation) = group.representation().filter(is_as_declared) else {
        return Ok(None);
    };
    budget.look_for(effort::MEDIUM, || {
        representation.word(&representation.matrix(word, &[], budget)?, budget)
    })
}

/// In a presented group of class 2, the normal form of a completion, if that ends.
pub(in crate::groups) fn collected(
    group: &Group,
    word: &Word,
    budget: &Budget,
) -> Halting<Option<Word>> {
    if role_of(group) != Some(Role::ClassTwo) || word.size() > effort::NORMALISED_LETTERS {
        return Ok(None);
    }
    budget.look_for(effort::LONG, || {
        let Some(presentation) = presentation_of(group, budget)? else {
            return Ok(None);
        };
        let completion = Completion::in_best_order(&presentation, budget)?;
        let reduced = || {
            Ok(word_of(
                &completion.reduced(&letters_of(&word.spell(budget)?), budget)?,
            ))
        };
        completion.is_finished().then(reduced).transpose()
    })
}

/// In a recognised group, the word with each stretch replaced that equals a shorter one nearby.
pub(in crate::groups) fn with_short_cuts(
    group: &Group,
    word: Vec<Syllable>,
    budget: &Budget,
) -> Halting<Vec<Syllable>> {
    if role_of(group).is_none() || letter_count(&word) > effort::TIDIED_LETTERS {
        return Ok(word);
    }
    let shorter = budget.attempt(effort::MEDIUM, || {
        word_of(&cut_short(group, &letters_of(&word), budget)?).spell(budget)
    })?;
    Ok(shorter.unwrap_or(word))
}

fn cut_short(group: &Group, word: &[Letter], budget: &Budget) -> Halting<Vec<Letter>> {
    // A normaliser keeps the first word for each element, so it is shown the shortest ones
    // first.
    let mut normaliser = Normaliser::new(budget);
    let mut first = |letters: &[Letter]| {
        Ok(letters_of(&group.normal_form(
            &word_of(letters).spell(budget)?,
            &mut normaliser,
        )?))
    };
    let mut ball: IndexSet<Vec<Letter>> = IndexSet::from([Vec::new()]);
    let mut done = 0;
    while let Some(shorter) = ball
        .get_index(done)
        .filter(|candidate| candidate.len() < word.len() && ball.len() < SHORTEST_KNOWN)
        .cloned()
    {
        for x in group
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
