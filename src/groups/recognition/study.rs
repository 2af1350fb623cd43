//! What can be learnt about a presentation by simplifying it, and by starting to enumerate its
//! elements.

use hashbrown::HashSet;

use crate::budget::{Budget, Halting};
use crate::groups::presentations::cosets::{self, Explored};
use crate::groups::presentations::tietze::Simplified;
use crate::groups::{Presentation, Table};
use crate::integers::{Int, Vector};
use crate::limits;
use crate::words::{Generator, Letter, freely_reduced, inverse_of, word_of};

/// The cosets of that enumeration, a millisecond or two. More would prove more, in each of the many
/// subgroups that are tried.
const EXPLORED: usize = 4_000;
/// The highest power of a short word that is tested for being trivial or central.
const HIGHEST_POWER: usize = 12;
/// Up to this many generators, the short words are their products in pairs too.
const FEW_GENERATORS: usize = 6;

/// A presentation after its study.
pub struct Study {
    pub simplified: Simplified,
    /// The regular action of the simplified presentation, if the enumeration has ended.
    pub elements: Option<Table>,
    /// A central word of the simplified presentation, and a homomorphism to Z that does not kill
    /// it.
    pub centre: Option<(Vec<Letter>, Vector)>,
}

impl Study {
    /// Simplifies, adds the short relators that are seen to hold, and repeats while there are new
    /// ones.
    pub fn of(presentation: &Presentation, budget: &Budget) -> Halting<Study> {
        let mut simplified = Simplified::new(presentation.clone());
        let mut seen = HashSet::new();
        loop {
            simplified.simplify(budget)?;
            let current = &simplified.presentation;
            let explored = match cosets::explore(
                &current.generators,
                &current.words(),
                limits::COSETS.at(EXPLORED),
                budget,
            )? {
                Ok(table) => {
                    return Ok(Study {
                        simplified,
                        elements: Some(table),
                        centre: None,
                    });
                }
                Err(explored) => explored,
            };
            let richer = current.with(short_consequences(current, &explored)?, budget)?;
            if richer == *current || !seen.insert(richer.clone()) {
                let centre = central_word(current, &explored, budget)?;
                return Ok(Study {
                    simplified,
                    elements: None,
                    centre,
                });
            }
            simplified.presentation = richer;
        }
    }
}

/// The generators, and if they are few, their products and quotients.
fn short_words(generators: &[Generator]) -> Vec<Vec<Letter>> {
    let mut words: Vec<Vec<Letter>> = generators.iter().map(|g| vec![g.letter()]).collect();
    for (i, g) in generators
        .iter()
        .enumerate()
        .filter(|_| generators.len() <= FEW_GENERATORS)
    {
        for h in &generators[..i] {
            words.extend([
                vec![h.letter(), g.letter()],
                vec![h.letter(), g.letter().inverse()],
            ]);
        }
    }
    words
}

fn commutator(word: &[Letter], g: Generator) -> Vec<Letter> {
    [
        word,
        &[g.letter()],
        &inverse_of(word),
        &[g.letter().inverse()],
    ]
    .concat()
}

/// The orders of generators, and the commutators of generators, as far as they are proved.
fn short_consequences(
    presentation: &Presentation,
    explored: &Explored,
) -> Halting<Vec<Vec<Letter>>> {
    let mut found = Vec::new();
    for (i, &g) in presentation.generators.iter().enumerate() {
        for power in (1..=HIGHEST_POWER).map(|n| vec![g.letter(); n]) {
            if explored.proves_trivial(&power)? {
                found.push(power);
                break;
            }
        }
        for word in presentation.generators[..i]
            .iter()
            .map(|&h| commutator(&[g.letter()], h))
        {
            if explored.proves_trivial(&word)? {
                found.push(word);
            }
        }
    }
    Ok(found)
}

/// Tries the powers of short words, and the longer powers of generators that stand in a relator.
fn central_word(
    presentation: &Presentation,
    explored: &Explored,
    budget: &Budget,
) -> Halting<Option<(Vec<Letter>, Vector)>> {
    let mut onto_integers = presentation.abelianisation(budget)?;
    onto_integers.retain(|(_, order)| order.is_zero());
    let words = short_words(&presentation.generators);
    let powers = (1..=HIGHEST_POWER).flat_map(|n| words.iter().map(move |word| word.repeat(n)));
    let runs = presentation
        .relators
        .iter()
        .flat_map(|relator| relator.chunk_by(|x, y| x == y));
    let positions = presentation.positions();
    'candidates: for word in powers.chain(
        runs.filter(|run| run.len() > HIGHEST_POWER)
            .map(<[Letter]>::to_vec),
    ) {
        budget.spend(20 + word.len() + presentation.generators.len())?;
        let sums = presentation.sums(&word, &positions);
        let sees = |values: &Vector| {
            !values
                .iter()
                .zip(&sums)
                .map(|(a, b)| a * b)
                .sum::<Int>()
                .is_zero()
        };
        let Some((values, _)) = onto_integers.iter().find(|(values, _)| sees(values)) else {
            continue;
        };
        for &g in &presentation.generators {
            let relator = freely_reduced(commutator(&word, g));
            let is_long = word.len() > HIGHEST_POWER && word.iter().all(|x| *x == word[0]);
            let pursued = || {
                cosets::pursue(
                    &presentation.generators,
                    &presentation.words(),
                    &word_of(&relator),
                    budget,
                )
            };
            if !(explored.proves_trivial(&relator)? || (is_long && pursued()?)) {
                continue 'candidates;
            }
        }
        return Ok(Some((word, values.clone())));
    }
    Ok(None)
}
