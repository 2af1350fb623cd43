//! Listing different elements, in a group whose normal form may name only the identity.

use hashbrown::HashMap;

use super::group::Group;
use super::normaliser::Normaliser;
use crate::budget::{Budget, Halting};
use crate::integers::Residues;
use crate::words::{Syllable, Word, inverted};

/// What equal elements have in common.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    /// Where there is a cover, this names the element.
    NormalForm(Vec<Syllable>),
    Shadow(Residues),
    None,
}

/// Some elements, numbered as they were met.
pub struct Seen<'a> {
    group: &'a Group,
    normaliser: Normaliser<'a>,
    pub words: Vec<Vec<Syllable>>,
    numbers: HashMap<Key, Vec<usize>>,
}

impl<'a> Seen<'a> {
    /// The identity alone.
    pub fn new(group: &'a Group, budget: &'a Budget) -> Halting<Seen<'a>> {
        let normaliser = Normaliser::new(budget);
        let mut seen = Seen {
            group,
            normaliser,
            words: Vec::new(),
            numbers: HashMap::new(),
        };
        seen.number(&[])?;
        Ok(seen)
    }

    /// The number of a word's element, and whether it is new.
    pub fn number(&mut self, word: &[Syllable]) -> Halting<(usize, bool)> {
        let (group, budget) = (self.group, self.normaliser.budget);
        let normal = group.normal_form(word, &mut self.normaliser)?;
        let key = match group.quotients() {
            _ if group.cover().is_some() => Key::NormalForm(normal.clone()),
            Some(quotients) => {
                let (_, image) = group.ambient(&Word::from_syllables(normal.clone()), budget)?;
                let [matrix, _] = quotients.shadow().value(&image, budget)?;
                Key::Shadow(matrix)
            }
            None => Key::None,
        };
        let alike = self.numbers.entry(key).or_default();
        for &number in alike.iter() {
            let other = &self.words[number];
            let quotient = || Vec::from_iter(normal.iter().copied().chain(inverted(other)));
            if *other == normal
                || group
                    .normal_form(&quotient(), &mut self.normaliser)?
                    .is_empty()
            {
                return Ok((number, false));
            }
        }
        alike.push(self.words.len());
        self.words.push(normal);
        Ok((self.words.len() - 1, true))
    }
}
