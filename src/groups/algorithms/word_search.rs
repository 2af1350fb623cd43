//! The search for a word that carries some elements to others, by multiplying or by conjugating.
//!
//! Elements are told apart by hashes, of their words or their matrices. So a meeting is only a guess,
//! which the caller has to check.

use super::meeting::{Action, BidirectionalSearch};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use crate::budget::{Budget, Halting};
use crate::groups::core::enclosing::in_ambient;
use crate::groups::core::enclosing::named_generators;
use crate::groups::{Group, Normaliser};
use crate::integers::{Int, Matrix, Residues};
use crate::limits;
use crate::words::{Geometry, Moebius, Space, Syllable, Word, letter_count, sketch};

/// An element of the ambient group.
#[derive(Clone)]
pub enum Element {
    Word(Vec<Syllable>),
    Matrix(Matrix),
    Residues(Residues),
    Map(Box<Moebius>),
}

/// How the ambient group's elements are multiplied and measured.
struct Arithmetic<'a> {
    group: &'a Group,
    space: Option<Rc<Space>>,
    normaliser: Normaliser<'a>,
}

/// A step multiplies by an element, or conjugates by it.
#[derive(Clone)]
struct Step {
    name: Word,
    element: Element,
    inverse: Element,
}

/// The steps act on tuples of elements.
pub struct OnTuples<'a> {
    arithmetic: Arithmetic<'a>,
    conjugates: bool,
    steps: Vec<Step>,
}

impl Arithmetic<'_> {
    fn of(&mut self, word: &Word) -> Halting<Element> {
        let budget = self.normaliser.budget;
        let (ambient, word) = in_ambient(self.group, word, budget)?;
        let matrices = ambient
            .representation()
            .filter(|_| !ambient.has_unique_normal_forms());
        Ok(match (&self.space, ambient.quotients(), matrices) {
            (Some(space), ..) => Element::Map(space.evaluate(&word, budget)?.map.into()),
            (_, Some(quotients), _) if quotients.is_finite_and_faithful() => {
                let [residues, _] = quotients.generic_quotient().value(&word, budget)?;
                Element::Residues(residues)
            }
            (.., Some(representation)) => {
                Element::Matrix(representation.matrix(&word, &[], budget)?.blocks)
            }
            _ => Element::Word(ambient.short_form(&word.spell(budget)?, &mut self.normaliser)?),
        })
    }

    fn times(&mut self, u: &Element, v: &Element) -> Halting<Element> {
        let (ambient, budget) = (self.group.outermost(), self.normaliser.budget);
        Ok(match (u, v) {
            (Element::Word(u), Element::Word(v)) => {
                let product = Word::from_syllables([&u[..], v].concat()).spell(budget)?;
                Element::Word(ambient.short_form(&product, &mut self.normaliser)?)
            }
            (Element::Matrix(u), Element::Matrix(v)) => Element::Matrix(u.times(v, budget)?),
            (Element::Residues(u), Element::Residues(v)) => {
                let ring = ambient
                    .quotients()
                    .expect("it has them")
                    .generic_quotient()
                    .ring;
                Element::Residues(ring.product(u, v, budget)?)
            }
            (Element::Map(u), Element::Map(v)) => Element::Map(u.times(v, budget)?.into()),
            _ => unreachable!("they are of one group"),
        })
    }

    /// The hash and the size of a tuple.
    fn measure(&self, tuple: &[Element]) -> Halting<[u64; 2]> {
        let (mut hasher, mut size) = (DefaultHasher::new(), 0);
        for element in tuple {
            match element {
                Element::Word(word) => {
                    word.hash(&mut hasher);
                    size += letter_count(word) as u64;
                }
                Element::Matrix(matrix) => {
                    matrix.hash(&mut hasher);
                    let entries = matrix.rows.iter().flatten().chain([&matrix.denominator]);
                    size += entries.map(Int::bits).sum::<usize>() as u64;
                }
                Element::Residues(residues) => residues.hash(&mut hasher),
                Element::Map(map) => {
                    let (key, norm) = sketch(map, self.normaliser.budget)?;
                    key.hash(&mut hasher);
                    size += norm;
                }
            }
        }
        self.normaliser.budget.spend(40)?;
        Ok([hasher.finish(), size])
    }
}

impl<'a> OnTuples<'a> {
    /// The search for a product of some words that carries one tuple to the other, by multiplying or
    /// by conjugating. Each word comes after its name.
    pub fn search(
        group: &'a Group,
        named: &[[Word; 2]],
        (ends, conjugates): ([&[Word]; 2], bool),
        budget: &'a Budget,
    ) -> Halting<BidirectionalSearch<OnTuples<'a>>> {
        let ambient = group.outermost();
        let space = |geometry: &dyn Geometry| {
            let words = named
                .iter()
                .map(|[_, word]| word)
                .chain(ends.into_iter().flatten());
            let letters = words.map(Word::size).max().unwrap_or(0).min(1_000) as usize;
            let bits = geometry.least_bits() * (1 + letters / 30).next_power_of_two();
            geometry.space(0, bits.min(limits::PRECISION.value), budget)
        };
        let geometry = ambient
            .geometry()
            .filter(|_| ambient.abilities().manifold.is_some());
        let mut action = OnTuples {
            arithmetic: Arithmetic {
                group,
                space: geometry.map(space).transpose()?,
                normaliser: Normaliser::new(budget),
            },
            conjugates,
            steps: Vec::new(),
        };
        for [name, word] in named {
            let step = Step {
                name: name.clone(),
                element: action.arithmetic.of(word)?,
                inverse: action.arithmetic.of(&word.inverse())?,
            };
            action.steps.extend([step.reversed(), step]);
        }
        if !conjugates {
            action.shorten_steps()?;
        }
        let [from, to] = ends.map(|end| {
            end.iter()
                .map(|word| action.arithmetic.of(word))
                .collect::<Halting<_>>()
        });
        BidirectionalSearch::new(action, [from?, to?])
    }

    /// Makes Nielsen moves while they make the steps smaller.
    fn shorten_steps(&mut self) -> Halting<()> {
        let (count, arithmetic) = (self.steps.len(), &mut self.arithmetic);
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            let pairs = (0..count).flat_map(|i| (0..count).map(move |j| (i, j)));
            for (i, j) in pairs.filter(|(i, j)| i / 2 != j / 2) {
                let (u, v) = (&self.steps[i], &self.steps[j]);
                let new = [
                    arithmetic.times(&u.element, &v.element)?,
                    arithmetic.times(&v.inverse, &u.inverse)?,
                ];
                let old = [u.element.clone(), u.inverse.clone()];
                if arithmetic.measure(&new)?[1] < arithmetic.measure(&old)?[1] {
                    let ([element, inverse], name) = (new, u.name.times(&v.name));
                    self.steps[i] = Step {
                        name,
                        element,
                        inverse,
                    };
                    self.steps[i ^ 1] = self.steps[i].reversed();
                    has_changed = true;
                }
            }
        }
        Ok(())
    }
}

impl Action for OnTuples<'_> {
    type Point = Vec<Element>;
    type Key = u64;
    const HAS_EXACT_KEYS: bool = false;

    fn steps(&self) -> usize {
        self.steps.len()
    }

    fn word(&self, step: usize) -> Word {
        self.steps[step].name.clone()
    }

    fn moved(&mut self, tuple: &Vec<Element>, step: usize) -> Halting<Vec<Element>> {
        let Step {
            element, inverse, ..
        } = &self.steps[step];
        let moved = |first: &Element| match self.arithmetic.times(first, element)? {
            product if self.conjugates => self.arithmetic.times(inverse, &product),
            product => Ok(product),
        };
        tuple.iter().map(moved).collect()
    }

    fn measure(&mut self, tuple: &Vec<Element>) -> Halting<(u64, u64)> {
        self.arithmetic.measure(tuple).map(Into::into)
    }
}

impl Step {
    fn reversed(&self) -> Step {
        Step {
            name: self.name.inverse(),
            element: self.inverse.clone(),
            inverse: self.element.clone(),
        }
    }
}

/// The search for a word that conjugates the first tuple to the second.
pub(in crate::groups) fn search_for_conjugator<'a>(
    group: &'a Group,
    ends: [&[Word]; 2],
    budget: &'a Budget,
) -> Halting<BidirectionalSearch<OnTuples<'a>>> {
    let named = named_generators(group)
        .into_iter()
        .map(|(_, generator)| [generator.clone(), generator]);
    OnTuples::search(group, &Vec::from_iter(named), (ends, true), budget)
}
