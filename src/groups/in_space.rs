//! Words in a group with a geometry.

use super::freely::spell_freely;
use super::normaliser::Normaliser;
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::words::{
    Geometry, Spelling, Syllable, Word, is_trivial_in_space, letters_of, shortened, word_of,
};

/// The word problem. A deep program may be trivial for no other reason than free reduction, which
/// costs by its rules.
pub fn is_trivial(geometry: &dyn Geometry, word: &Word, budget: &Budget) -> Halting<bool> {
    let decide = |word: &Word| is_trivial_in_space(geometry, word, budget);
    if let Some(verdict) = budget
        .look_for(effort::SHORT + word.size().min(100_000) * 1_000, || {
            decide(word).map(Some)
        })?
    {
        return Ok(verdict);
    }
    match budget.look_for(effort::LAST, || spell_freely(word, budget).map(Some))? {
        Some(Spelling::Full(phrase)) => decide(&phrase.word()),
        _ => decide(word),
    }
}

/// The word itself unless it is trivial, and for people a shorter one.
pub fn normal_form(
    geometry: Option<&dyn Geometry>,
    is_trivial: bool,
    word: &[Syllable],
    normaliser: &Normaliser,
) -> Halting<Vec<Syllable>> {
    let budget = normaliser.budget;
    match geometry {
        _ if is_trivial => Ok(Vec::new()),
        Some(geometry) if normaliser.for_people => {
            word_of(&shortened(geometry, &letters_of(word), budget)?).spell(budget)
        }
        _ => Ok(word.to_vec()),
    }
}
