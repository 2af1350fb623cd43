//! Words in a group with a geometry.

use crate::budget::Halting;
use crate::groups::core::normaliser::Normaliser;
use crate::words::{Geometry, Syllable, letters_of, shortened, word_of};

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
