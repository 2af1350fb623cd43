//! What the normal forms of nested constructions share while they are computed.

use hashbrown::HashMap;

use crate::budget::Budget;
use crate::words::Syllable;

/// Computes normal forms. One is empty exactly for the identity. [`Group::has_unique_normal_forms`](super::group::Group::has_unique_normal_forms)
/// says whether more holds.
pub struct Normaliser<'a> {
    pub budget: &'a Budget,
    /// Whether to spend time on making words shorter.
    pub(in crate::groups) for_people: bool,
    /// Keyed by the address of a subgroup, and by that of a matching plus a side.
    pub(in crate::groups) first_words: HashMap<(usize, Vec<Syllable>), Vec<Syllable>>,
    pub(in crate::groups) splits: HashMap<(usize, Vec<Syllable>), [Vec<Syllable>; 2]>,
}

impl<'a> Normaliser<'a> {
    /// For deciding equality.
    pub fn new(budget: &'a Budget) -> Normaliser<'a> {
        Normaliser {
            budget,
            for_people: false,
            first_words: HashMap::new(),
            splits: HashMap::new(),
        }
    }

    /// The first word that was offered for an element, which the key names among those of its
    /// owner. The empty key names the identity.
    pub(in crate::groups) fn first_word<T>(
        &mut self,
        owner: &T,
        key: Vec<Syllable>,
        word: &[Syllable],
    ) -> Vec<Syllable> {
        if key.is_empty() {
            return Vec::new();
        }
        let entry = self
            .first_words
            .entry((std::ptr::from_ref(owner) as usize, key));
        entry.or_insert_with(|| word.to_vec()).clone()
    }

    /// For words that will be printed.
    pub fn for_people(budget: &'a Budget) -> Normaliser<'a> {
        Normaliser {
            for_people: true,
            ..Normaliser::new(budget)
        }
    }
}
