//! Finite presentations, with their relators written out.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use indexmap::IndexMap;

use crate::budget::{Budget, Halting};
use crate::integers::charge_for_matrix;
use crate::integers::{Int, Vector, smith_form};
use crate::limits;
use crate::words::{
    Alphabet, Generator, Letter, Word, cyclic_parts, freely_reduced, inverse_of, least_start,
    letters_of, rotated, word_of,
};

/// Invariant: the relators are cyclically reduced, not empty, different and sorted by length. Each
/// is the least among its rotations and those of its inverse.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Presentation {
    pub generators: Vec<Generator>,
    pub relators: Vec<Vec<Letter>>,
}

/// The least word that has the same normal closure by rotation and inversion.
pub fn least_relator(letters: impl IntoIterator<Item = Letter>) -> Vec<Letter> {
    let reduced = freely_reduced(letters);
    let [_, core] = cyclic_parts(&reduced);
    let least = |word: &[Letter]| rotated(word, least_start(word));
    least(core).min(least(&inverse_of(core)))
}

/// The two generators, if a cyclically reduced word is their commutator.
pub fn commuting_pair(relator: &[Letter]) -> Option<[Generator; 2]> {
    match *relator {
        [a, b, c, d] if c == a.inverse() && d == b.inverse() => {
            Some([a.generator(), b.generator()])
        }
        _ => None,
    }
}

/// The word with a word for each generator that has an image, freely reduced.
pub fn substituted(
    word: &[Letter],
    images: &BTreeMap<Generator, Vec<Letter>>,
    budget: &Budget,
) -> Halting<Vec<Letter>> {
    let mut letters = Vec::with_capacity(word.len());
    budget.spend(5 + word.len())?;
    for &letter in word {
        let Some(image) = images.get(&letter.generator()) else {
            letters.push(letter);
            continue;
        };
        budget.spend(2 + image.len())?;
        limits::SPELLING.check(letters.len())?;
        if letter.is_inverse() {
            letters.extend(inverse_of(image));
        } else {
            letters.extend(image);
        }
    }
    Ok(freely_reduced(letters))
}

impl Presentation {
    /// Brings any relators to their least form.
    pub fn new(
        generators: Vec<Generator>,
        relators: impl IntoIterator<Item = Vec<Letter>>,
        budget: &Budget,
    ) -> Halting<Presentation> {
        let least = |relator: Vec<Letter>| {
            budget
                .spend(20 + 2 * relator.len())
                .map(|()| least_relator(relator))
        };
        let relators = relators.into_iter().map(least).collect::<Halting<_>>()?;
        Ok(Presentation::of_least(generators, relators))
    }

    /// Puts relators in order that are in their least form.
    fn of_least(generators: Vec<Generator>, mut relators: Vec<Vec<Letter>>) -> Presentation {
        relators.retain(|relator| !relator.is_empty());
        relators.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        relators.dedup();
        Presentation {
            generators,
            relators,
        }
    }

    /// Writes the relators out, within the limit on that.
    pub fn of_words(
        generators: Vec<Generator>,
        relators: &[Word],
        budget: &Budget,
    ) -> Halting<Presentation> {
        let total = relators
            .iter()
            .fold(0, |sum: u64, relator| sum.saturating_add(relator.size()));
        limits::SPELLING.check(total.try_into().unwrap_or(usize::MAX))?;
        let spelled = relators
            .iter()
            .map(|relator| Ok(letters_of(&relator.spell(budget)?)));
        Presentation::new(generators, spelled.collect::<Halting<Vec<_>>>()?, budget)
    }

    /// The relators as words.
    pub fn words(&self) -> Vec<Word> {
        self.relators
            .iter()
            .map(|relator| word_of(relator))
            .collect()
    }

    /// The letters in all relators together.
    pub fn length(&self) -> usize {
        self.relators.iter().map(Vec::len).sum()
    }

    /// A quotient, or the same group if the words are trivial.
    pub fn with(
        &self,
        more: impl IntoIterator<Item = Vec<Letter>>,
        budget: &Budget,
    ) -> Halting<Presentation> {
        Presentation::new(
            self.generators.clone(),
            self.relators.iter().cloned().chain(more),
            budget,
        )
    }

    /// Some generators, with the relators that use no others.
    pub fn restricted(&self, kept: &Alphabet) -> Presentation {
        let is_inside =
            |relator: &&Vec<Letter>| relator.iter().all(|x| kept.contains(x.generator()));
        Presentation {
            generators: self
                .generators
                .iter()
                .copied()
                .filter(|&g| kept.contains(g))
                .collect(),
            relators: self.relators.iter().filter(is_inside).cloned().collect(),
        }
    }

    /// A number above those of all its generators.
    pub fn unused(&self) -> u32 {
        self.generators.iter().map(|g| g.0 + 1).max().unwrap_or(0)
    }

    /// The position of each generator.
    pub fn positions(&self) -> HashMap<Generator, usize> {
        self.generators.iter().copied().zip(0..).collect()
    }

    /// A word's exponent sums, in the order of the generators.
    pub fn sums(&self, word: &[Letter], positions: &HashMap<Generator, usize>) -> Vector {
        let mut sums = vec![0i64; self.generators.len()];
        for x in word {
            sums[positions[&x.generator()]] += i64::from(x.syllable().power);
        }
        sums.into_iter().map(Int::from).collect()
    }

    /// The abelianisation, as each generator's value in each of its cyclic factors, with that
    /// factor's order or zero.
    pub fn abelianisation(&self, budget: &Budget) -> Halting<Vec<(Vector, Int)>> {
        budget.spend(
            self.length()
                + 3 * self.generators.len() * (self.relators.len() + self.generators.len()),
        )?;
        charge_for_matrix(self.relators.len(), self.generators.len(), budget)?;
        let positions = self.positions();
        let rows = self
            .relators
            .iter()
            .map(|relator| self.sums(relator, &positions));
        smith_form(rows.collect(), self.generators.len(), budget)
    }

    /// The classes of generators that these words tie together, apart from some that tie nothing.
    pub fn classes<'w>(
        &self,
        words: impl IntoIterator<Item = &'w Vec<Letter>>,
        apart: &[Generator],
    ) -> Vec<Alphabet> {
        let positions = self.positions();
        let mut classes = petgraph::unionfind::UnionFind::new(self.generators.len());
        for word in words {
            let mut members = word
                .iter()
                .map(|x| x.generator())
                .filter(|g| !apart.contains(g))
                .map(|g| positions[&g]);
            if let Some(first) = members.next() {
                members.for_each(|other| _ = classes.union(first, other));
            }
        }
        let mut all = IndexMap::<usize, Alphabet>::new();
        for (i, &g) in self
            .generators
            .iter()
            .enumerate()
            .filter(|(_, g)| !apart.contains(g))
        {
            all.entry(classes.find_mut(i)).or_default().insert(g);
        }
        all.into_values().collect()
    }
}
