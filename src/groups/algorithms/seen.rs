//! Listing different elements, in a group whose normal form may name only the identity.

use hashbrown::HashMap;

use crate::budget::{Budget, Halting};
use crate::groups::core::enclosing::in_ambient;
use crate::groups::core::group::Group;
use crate::groups::core::normaliser::Normaliser;
use crate::integers::Residues;
use crate::words::{Syllable, Word, inverted};

/// What equal elements have in common.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    /// Where normal forms are unique, this names the element.
    NormalForm(Vec<Syllable>),
    /// Its generic quotient, and its normal forms in the factors with a cover if the group is a product.
    Images(Option<Residues>, Vec<Vec<Syllable>>),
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

    fn images(&mut self, word: &[Syllable]) -> Halting<Key> {
        let budget = self.normaliser.budget;
        let (ambient, image) = in_ambient(
            self.group,
            &Word::from_syllables(word.iter().copied()),
            budget,
        )?;
        let generic_quotient = ambient
            .quotients()
            .map(|quotients| quotients.generic_quotient().value(&image, budget));
        let (mut forms, mut retracts) = (Vec::new(), vec![ambient]);
        while let Some(retract) = retracts.pop() {
            if retract.has_unique_normal_forms() {
                let projection = image
                    .projection(retract.alphabet(), budget)?
                    .spell(budget)?;
                forms.push(retract.normal_form(&projection, &mut self.normaliser)?);
            } else if retract.abilities().product.is_some() {
                retracts.extend(retract.parts());
            }
        }
        Ok(Key::Images(
            generic_quotient.transpose()?.map(|[matrix, _]| matrix),
            forms,
        ))
    }

    /// The number of a word's element, and whether it is new.
    pub fn number(&mut self, word: &[Syllable]) -> Halting<(usize, bool)> {
        let group = self.group;
        let normal = group.normal_form(word, &mut self.normaliser)?;
        let key = match group.has_unique_normal_forms() {
            true => Key::NormalForm(normal.clone()),
            false => self.images(&normal)?,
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
