//! Listing different elements, in a group whose normal form may name only the identity.

use hashbrown::HashMap;

use super::covers::covering::Covering;
use super::group::Group;
use super::normaliser::Normaliser;
use crate::budget::{Budget, Halting};
use crate::integers::Residues;
use crate::limits;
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

    /// For each element of a subgroup, its products with the generators. Or else an element of infinite
    /// order.
    pub fn multiplication(
        covering: &mut Covering,
        generators: &[Word],
    ) -> Halting<Result<Vec<Vec<usize>>, Word>> {
        let budget = covering.budget();
        let generators = generators
            .iter()
            .map(|own| own.spell(budget))
            .collect::<Halting<Vec<_>>>()?;
        let mut seen = Seen::new(covering.group, budget)?;
        let mut table = Vec::new();
        while let Some(word) = seen.words.get(table.len()).cloned() {
            let element = Word::from_syllables(word.clone());
            if covering.order(&element)?.is_none() {
                return Ok(Err(element));
            }
            let product = |more: &Vec<Syllable>| Ok(seen.number(&[&word[..], more].concat())?.0);
            table.push(generators.iter().map(product).collect::<Halting<_>>()?);
            limits::MATCHED.check(seen.words.len())?;
        }
        Ok(Ok(table))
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
