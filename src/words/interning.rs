//! One word for each program, so that memos, which compare words by identity, find equal programs.

use hashbrown::HashMap;

use super::alphabet::Syllable;
use super::word::{Shape, Word};
use crate::budget::{Budget, Halting};
use crate::integers::Int;

/// The first word that was met with each program.
#[derive(Default)]
pub struct Interner {
    by_syllables: HashMap<Vec<Syllable>, Word>,
    /// A product has the exponent 1.
    by_rule: HashMap<(Vec<Word>, Int), Word>,
    /// For each product or power that has been met.
    first: HashMap<Word, Word>,
}

impl Interner {
    /// The first word with the same program.
    pub fn word(&mut self, word: &Word, budget: &Budget) -> Halting<Word> {
        if !word.children().is_empty() {
            let is_known =
                |word: &Word| word.children().is_empty() || self.first.contains_key(word);
            for rule in word.subwords(is_known, budget)? {
                budget.spend(20 * rule.children().len())?;
                let children = rule.children().iter().map(|child| self.known(child));
                let key = match rule.shape() {
                    Shape::Power(_, n) => (children.collect(), n.clone()),
                    _ => (children.collect(), Int::ONE),
                };
                let first = self.by_rule.entry(key).or_insert_with(|| rule.clone());
                self.first.insert(rule.clone(), first.clone());
            }
        }
        budget.spend(10)?;
        Ok(self.known(word))
    }

    /// The same for a word that has no rules, or that has been met.
    fn known(&mut self, word: &Word) -> Word {
        let Shape::Syllables(syllables) = word.shape() else {
            return self.first[word].clone();
        };
        let entry = self.by_syllables.entry_ref(&syllables[..]);
        entry.or_insert_with(|| word.clone()).clone()
    }
}
