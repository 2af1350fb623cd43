//! Equations whose long words are all short products of the same few, the atoms.
//!
//! The atoms are looked for among the rules of the words' programs. If generators can stand for
//! them, the equation is no longer compressed.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use indexmap::IndexSet;

use super::equation::{Equation, Factor};
use super::setting::Setting;
use super::stand_ins::Elements;
use crate::budget::{Budget, Halting};
use crate::words::{Generator, Shape, Word};

/// Shorter words are not worth it, since the accelerators read them as they are.
const LONG: u64 = 5_000;
/// With this many factors or fewer the search is quick anyway, and testing the commutators would
/// take as long.
const FEW_FACTORS: usize = 5;
/// The most rules that are opened on the way to the atoms.
const MOST_OPENED: usize = 2_000;
/// The most atoms. Each pair of them costs a commutator.
const MOST_ATOMS: usize = 12;
/// The most sets of three atoms or more whose exponent sums are worked out, each at the cost of
/// reading all the rules.
const MOST_TRIED: usize = 16;
/// A word may get this long in the atoms.
const LONGEST_IMAGE: u64 = 20_000;

/// Some words as products of atoms. Rules go by their positions in `rules`.
struct Cut<'w> {
    /// Each rule comes after all those that it uses.
    rules: IndexSet<&'w Word>,
    /// Each atom, with how often it is used.
    atoms: BTreeMap<usize, usize>,
    /// The rules between the words and the atoms.
    opened: Vec<usize>,
}

/// An equation with the same solutions and short words, if there is one of this kind.
pub fn in_atoms(setting: &Setting, equation: &Equation) -> Halting<Option<Equation>> {
    let budget = setting.budget;
    let Some(vertices) = setting.group.as_graph_group() else {
        return Ok(None);
    };
    let words: Vec<&Word> = equation.0.iter().map(|factor| &factor.word).collect();
    if words.len() <= FEW_FACTORS || words.iter().all(|word| word.size() <= LONG) {
        return Ok(None);
    }
    let mut cut = Cut::new(&words, budget)?;
    let mut most = MOST_ATOMS.min(vertices.generators.len());
    let mut tried = 0;
    while cut.open_down_to(most, budget)? && cut.atoms.len() >= 2 {
        let atoms = cut.atoms.keys().map(|&i| cut.rules[i]).collect();
        let elements = Elements::new(atoms, vertices, budget)?;
        if let Some(elements) = &elements
            && let Some(generators) = elements.stand_ins(setting.group)?
        {
            return Ok(cut.rewritten(equation, &generators));
        }
        tried += 1;
        // Commutators are dear, so they are tested once for each number of atoms.
        if elements.is_some() {
            most = cut.atoms.len() - 1;
        }
        if tried >= MOST_TRIED {
            most = most.min(2);
        }
        if most < 2 || !cut.open_next(budget)? {
            break;
        }
    }
    Ok(None)
}

impl<'w> Cut<'w> {
    /// The cut whose atoms are the words themselves.
    fn new(words: &[&'w Word], budget: &Budget) -> Halting<Cut<'w>> {
        let mut rules = IndexSet::<&Word>::new();
        for word in words {
            let own = word.subwords(|rule| rules.contains(rule), budget)?;
            rules.extend(own);
        }
        let mut cut = Cut {
            rules,
            atoms: BTreeMap::new(),
            opened: Vec::new(),
        };
        for word in words {
            cut.add(word);
        }
        Ok(cut)
    }

    fn position(&self, word: &Word) -> usize {
        self.rules.get_index_of(word).expect("it is listed")
    }

    fn add(&mut self, atom: &Word) {
        *self.atoms.entry(self.position(atom)).or_default() += 1;
    }

    fn is_power(&self, rule: usize) -> bool {
        matches!(self.rules[rule].shape(), Shape::Power(..))
    }

    /// Opens rules until so many atoms are left at most, none of them a power. `false` if it cannot.
    fn open_down_to(&mut self, most: usize, budget: &Budget) -> Halting<bool> {
        while self.atoms.len() > most || self.atoms.keys().any(|&i| self.is_power(i)) {
            if !self.open_next(budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Replaces an atom by the words of its rule: a power first, and else the least used.
    fn open_next(&mut self, budget: &Budget) -> Halting<bool> {
        budget.spend(20 + 3 * self.atoms.len())?;
        let ranks = self
            .atoms
            .iter()
            .map(|(&i, &uses)| (self.is_power(i), Reverse(uses), i));
        let (_, _, next) = ranks.max().expect("there is an atom");
        let parts = self.rules[next].children();
        if parts.is_empty() || self.opened.len() >= MOST_OPENED {
            return Ok(false);
        }
        budget.spend(3 * parts.len())?;
        self.atoms.remove(&next);
        self.opened.push(next);
        for part in parts {
            self.add(part);
        }
        Ok(true)
    }

    /// The equation with a generator for each atom, unless its words are still long.
    fn rewritten(mut self, equation: &Equation, generators: &[Generator]) -> Option<Equation> {
        let letters = generators.iter().map(|&g| Word::generator(g));
        let mut images: BTreeMap<usize, Word> = self.atoms.keys().copied().zip(letters).collect();
        self.opened.sort();
        for &rule in &self.opened {
            let image_of = |part: &Word| images[&self.position(part)].clone();
            let image = match self.rules[rule].shape() {
                Shape::Power(base, n) => image_of(base).pow(n),
                _ => Word::product(self.rules[rule].children().iter().map(image_of)),
            };
            images.entry(rule).or_insert(image);
        }
        let short = |factor: &Factor| Factor {
            word: images[&self.position(&factor.word)].clone(),
            exponent: factor.exponent.clone(),
        };
        let factors: Vec<Factor> = equation.0.iter().map(short).collect();
        let are_short = factors
            .iter()
            .all(|factor| factor.word.size() <= LONGEST_IMAGE);
        are_short.then(|| Equation::new(factors))
    }
}
