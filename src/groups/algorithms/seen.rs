//! Listing different elements, in a group whose normal form may name only the identity.

use hashbrown::HashMap;

use crate::budget::{Budget, Halting};
use crate::groups::core::enclosing::in_ambient;
use crate::groups::core::group::Group;
use crate::groups::core::normaliser::Normaliser;
use crate::groups::core::word_problem::WordProblem;
use crate::integers::Residues;
use crate::limits;
use crate::words::{Syllable, Word, inverted};

/// What equal elements have in common.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    /// Where there is a cover, this names the element.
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

    /// For each element of a subgroup, its products with the generators. Or else an element of infinite
    /// order.
    pub fn multiplication(
        word_problem: &mut WordProblem,
        generators: &[Word],
    ) -> Halting<Result<Vec<Vec<usize>>, Word>> {
        let budget = word_problem.budget();
        let generators = generators
            .iter()
            .map(|generator| generator.spell(budget))
            .collect::<Halting<Vec<_>>>()?;
        let mut seen = Seen::new(word_problem.group, budget)?;
        let mut table = Vec::new();
        while let Some(word) = seen.words.get(table.len()).cloned() {
            let element = Word::from_syllables(word.clone());
            if word_problem.order(&element)?.is_none() {
                return Ok(Err(element));
            }
            let product = |more: &Vec<Syllable>| Ok(seen.number(&[&word[..], more].concat())?.0);
            table.push(generators.iter().map(product).collect::<Halting<_>>()?);
            limits::MATCHED.check(seen.words.len())?;
        }
        Ok(Ok(table))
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
            if retract.cover().is_some() {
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
        let key = match group.cover() {
            Some(_) => Key::NormalForm(normal.clone()),
            None => self.images(&normal)?,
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
