//! Equations whose long words are all short products of the same few, the atoms.
//!
//! The atoms are looked for among the rules of the words' programs. If generators can stand for
//! them, the equation is no longer compressed.

use crate::effort;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;
use indexmap::IndexSet;

use super::stand_ins::Elements;
use crate::budget::{Budget, Halting};
use crate::integers::Int;
use crate::transfer::{Equation, Setting};
use crate::words::{Factor, Generator, Shape, Word};

/// Shorter words are not worth it, since saturation reads them as they are.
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

/// Some words as products of atoms. Rules go by their positions in `rules`.
struct Cut {
    /// The generators, and then each rule after all those that it uses.
    rules: IndexSet<Word>,
    /// The position of each generator.
    letters: HashMap<Generator, usize>,
    /// Each atom, with how often it is used.
    atoms: BTreeMap<usize, usize>,
    /// The rules between the words and the atoms.
    opened: BTreeSet<usize>,
    /// How often a rule has been opened. One can come back as an atom.
    openings: usize,
}

/// Whether a rule is opened.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Urgency {
    Never,
    IfNeeded,
    /// It is a power, or a few letters. Each use of it makes a rule of its own, so it would not be
    /// seen to recur.
    Always,
}

/// An equation with the same solutions and short words, if there is one of this kind.
pub fn in_atoms(setting: &Setting, equation: &Equation) -> Halting<Option<Equation>> {
    let budget = setting.budget;
    let Some(vertices) = setting.group.graph() else {
        return Ok(None);
    };
    let words: Vec<&Word> = equation.0.iter().map(|factor| &factor.word).collect();
    if words.len() <= FEW_FACTORS || words.iter().all(|word| word.size() <= LONG) {
        return Ok(None);
    }
    let mut cut = Cut::new(&words, &vertices.generators, budget)?;
    let mut most = MOST_ATOMS.min(vertices.generators.len());
    let mut tried = 0;
    while cut.open_down_to(most, budget)? && cut.is_useful() {
        let atoms = cut.atoms.keys().map(|&i| &cut.rules[i]).collect();
        let elements = Elements::new(atoms, vertices, budget)?;
        if let Some(elements) = &elements
            && let Some(generators) = elements.stand_ins(setting.group)?
        {
            return cut.rewritten(equation, &generators, budget);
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

/// The word without the exponents that are on all of it.
fn root(mut word: &Word) -> &Word {
    while let Shape::Power(base, _) = word.shape() {
        word = base;
    }
    word
}

impl Cut {
    /// The cut whose atoms are the words themselves.
    fn new(words: &[&Word], generators: &[Generator], budget: &Budget) -> Halting<Cut> {
        let letters: HashMap<Generator, usize> = generators.iter().copied().zip(0..).collect();
        let mut rules: IndexSet<Word> = generators.iter().map(|&g| Word::generator(g)).collect();
        for word in words {
            let new_rules = word.subwords(|rule| rules.contains(rule), budget)?;
            rules.extend(new_rules.into_iter().cloned());
        }
        let mut cut = Cut {
            rules,
            letters,
            atoms: BTreeMap::new(),
            opened: BTreeSet::new(),
            openings: 0,
        };
        for word in words {
            *cut.atoms.entry(cut.position(word)).or_default() += 1;
        }
        Ok(cut)
    }

    fn position(&self, word: &Word) -> usize {
        self.rules.get_index_of(word).expect("it is listed")
    }

    /// The right side of a rule, as powers of rules.
    fn parts(&self, rule: usize) -> Vec<(usize, Int)> {
        match self.rules[rule].shape() {
            Shape::Syllables(syllables) => syllables
                .iter()
                .map(|s| (self.letters[&s.generator], s.power.into()))
                .collect(),
            Shape::Product(parts) => parts
                .iter()
                .map(|part| (self.position(part), Int::ONE))
                .collect(),
            Shape::Power(base, n) => vec![(self.position(base), n.clone())],
        }
    }

    fn urgency(&self, rule: usize) -> Urgency {
        match self.rules[rule].shape() {
            _ if rule < self.letters.len() => Urgency::Never,
            // Other words refer to this one, and do not copy it.
            Shape::Syllables(_) if self.rules[rule].inline().is_none() => Urgency::Never,
            Shape::Syllables(_) | Shape::Power(..) => Urgency::Always,
            Shape::Product(parts) if parts.iter().all(|part| root(part) == root(&parts[0])) => {
                Urgency::Always
            }
            Shape::Product(_) => Urgency::IfNeeded,
        }
    }

    /// Opens rules until so many atoms are left at most, none of which must be opened. `false` if
    /// it cannot.
    fn open_down_to(&mut self, most: usize, budget: &Budget) -> Halting<bool> {
        while self.atoms.len() > most
            || self
                .atoms
                .keys()
                .any(|&i| self.urgency(i) == Urgency::Always)
        {
            if !self.open_next(budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Replaces an atom by the parts of its rule: the most urgent, and of those the least used.
    fn open_next(&mut self, budget: &Budget) -> Halting<bool> {
        budget.spend(20 + 3 * self.atoms.len())?;
        let ranks = self
            .atoms
            .iter()
            .map(|(&i, &uses)| (self.urgency(i), Reverse(uses), i));
        let (urgency, _, next) = ranks.max().expect("there is an atom");
        if urgency == Urgency::Never || self.openings >= MOST_OPENED {
            return Ok(false);
        }
        self.atoms.remove(&next);
        self.opened.insert(next);
        self.openings += 1;
        for (part, _) in self.parts(next) {
            budget.spend(5)?;
            *self.atoms.entry(part).or_default() += 1;
        }
        Ok(true)
    }

    /// Whether putting generators for the atoms would shorten anything.
    fn is_useful(&self) -> bool {
        self.atoms.len() >= 2 && self.atoms.keys().any(|&i| i >= self.letters.len())
    }

    /// The atoms, and the opened rules that are powers of one: each with that atom and its exponent.
    fn powers_of_atoms(&self, budget: &Budget) -> Halting<BTreeMap<usize, (usize, Int)>> {
        let mut powers: BTreeMap<usize, (usize, Int)> = self
            .atoms
            .keys()
            .map(|&atom| (atom, (atom, Int::ONE)))
            .collect();
        for &rule in &self.opened {
            let as_power =
                |(part, n): (usize, Int)| powers.get(&part).map(|(atom, k)| (*atom, k * n));
            let parts: Option<Vec<(usize, Int)>> =
                self.parts(rule).into_iter().map(as_power).collect();
            if let Some(parts) = parts
                && let Some(&(atom, _)) = parts.first()
                && parts.iter().all(|(other, _)| *other == atom)
            {
                let exponent: Int = parts.iter().map(|(_, k)| k).sum();
                budget.spend(5 + exponent.cost())?;
                powers.entry(rule).or_insert((atom, exponent));
            }
        }
        Ok(powers)
    }

    /// The equation with a generator for each atom, unless its words are still long.
    ///
    /// If an atom occurs only as powers of its `d`th power, the generator stands for that. Raising
    /// each generator to a power is injective, since its matrix is not singular.
    fn rewritten(
        &self,
        equation: &Equation,
        generators: &[Generator],
        budget: &Budget,
    ) -> Halting<Option<Equation>> {
        let powers = self.powers_of_atoms(budget)?;
        let mixed = || self.opened.iter().filter(|rule| !powers.contains_key(rule));
        let whole = |factor: &Factor| (self.position(&factor.word), Int::ONE);
        let mut divisors: BTreeMap<usize, Int> = BTreeMap::new();
        let uses = mixed().flat_map(|&rule| self.parts(rule));
        for (part, n) in uses.chain(equation.0.iter().map(whole)) {
            if let Some((atom, k)) = powers.get(&part) {
                budget.spend(5 + k.cost())?;
                let divisor = divisors.entry(*atom).or_insert(Int::ZERO);
                *divisor = divisor.gcd(&(k * n));
            }
        }
        let letters: BTreeMap<&usize, &Generator> = self.atoms.keys().zip(generators).collect();
        let image =
            |images: &BTreeMap<usize, Word>, (part, n): (usize, Int)| match powers.get(&part) {
                Some((atom, _)) if divisors[atom].is_zero() => Word::empty(),
                Some((atom, k)) => {
                    Word::generator(*letters[atom]).pow(&(k * n).div_floor(&divisors[atom]))
                }
                None => images[&part].pow(&n),
            };
        let mut images = BTreeMap::new();
        for &rule in mixed() {
            let parts = self.parts(rule).into_iter();
            let product = Word::product(parts.map(|part| image(&images, part)));
            images.insert(rule, product);
        }
        let short = |factor: &Factor| Factor {
            word: image(&images, whole(factor)),
            exponent: factor.exponent.clone(),
        };
        let factors: Vec<Factor> = equation.0.iter().map(short).collect();
        let are_short = factors
            .iter()
            .all(|factor| factor.word.size() <= effort::SPELLED_LETTERS);
        Ok(are_short.then(|| Equation::new(factors)))
    }
}
