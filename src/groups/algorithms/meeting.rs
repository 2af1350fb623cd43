//! Two searches for a word, which start from the two ends and take the smallest elements first.
//!
//! Elements are told apart by hashes, of their words or their matrices. So a meeting is only a guess,
//! which the caller has to check.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use hashbrown::HashMap;

use crate::budget::{Budget, Halting};
use crate::groups::core::enclosing::in_ambient;
use crate::groups::core::enclosing::named_generators;
use crate::groups::{Group, Normaliser};
use crate::integers::{Int, Matrix, Residues};
use crate::limits;
use crate::words::{Geometry, Moebius, Space, Syllable, Word, letter_count, sketch};

/// The most elements that are met: some hundreds of megabytes.
const MOST_MET: usize = 1_000_000;

/// An element of the ambient group.
#[derive(Clone)]
enum Element {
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

/// It can pause at any time.
pub struct BidirectionalSearch<'a> {
    arithmetic: Arithmetic<'a>,
    conjugates: bool,
    steps: Vec<Step>,
    /// For each tuple that was met, the one before it and the step between them.
    ways: Vec<Option<[usize; 2]>>,
    sides: [Side; 2],
    /// Pairs of tuples that have met, and are yet to be checked.
    meetings: Vec<[usize; 2]>,
}

#[derive(Default)]
struct Side {
    met: HashMap<u64, usize>,
    /// By size and number.
    open: BTreeMap<(u64, usize), Vec<Element>>,
}

impl Arithmetic<'_> {
    fn of(&mut self, word: &Word) -> Halting<Element> {
        let budget = self.normaliser.budget;
        let (ambient, word) = in_ambient(self.group, word, budget)?;
        let matrices = ambient
            .representation()
            .filter(|_| ambient.cover().is_none());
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

impl<'a> BidirectionalSearch<'a> {
    /// The search for a product of some words that carries one tuple to the other, by multiplying or
    /// by conjugating. Each word comes after its name.
    pub fn new(
        group: &'a Group,
        named: &[[Word; 2]],
        (ends, conjugates): ([&[Word]; 2], bool),
        budget: &'a Budget,
    ) -> Halting<BidirectionalSearch<'a>> {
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
        let mut meeting = BidirectionalSearch {
            arithmetic: Arithmetic {
                group,
                space: geometry.map(space).transpose()?,
                normaliser: Normaliser::new(budget),
            },
            conjugates,
            steps: Vec::new(),
            ways: Vec::new(),
            sides: Default::default(),
            meetings: Vec::new(),
        };
        for [name, word] in named {
            let step = Step {
                name: name.clone(),
                element: meeting.arithmetic.of(word)?,
                inverse: meeting.arithmetic.of(&word.inverse())?,
            };
            meeting.steps.extend([step.reversed(), step]);
        }
        if !conjugates {
            meeting.shorten_steps()?;
        }
        for (side, end) in ends.into_iter().enumerate() {
            let tuple = end
                .iter()
                .map(|word| meeting.arithmetic.of(word))
                .collect::<Halting<_>>()?;
            meeting.meet(side, tuple, None)?;
        }
        Ok(meeting)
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

    fn meet(&mut self, side: usize, tuple: Vec<Element>, way: Option<[usize; 2]>) -> Halting<()> {
        let ([key, size], number) = (self.arithmetic.measure(&tuple)?, self.ways.len());
        if self.sides[side].met.try_insert(key, number).is_ok() {
            self.ways.push(way);
            self.sides[side].open.insert((size, number), tuple);
            let other = self.sides[1 - side].met.get(&key);
            self.meetings.extend(other.map(|&partner| {
                if side == 0 {
                    [number, partner]
                } else {
                    [partner, number]
                }
            }));
        }
        Ok(())
    }

    /// The product of the names on the way to a tuple.
    fn way(&self, number: usize) -> Word {
        let back = std::iter::successors(self.ways[number], |&[before, _]| self.ways[before]);
        let names = Vec::from_iter(back.map(|[_, step]| self.steps[step].name.clone()));
        Word::product(names.into_iter().rev())
    }

    /// The first word that passes the check, unless there is no more to try.
    pub fn find(&mut self, mut check: impl FnMut(&Word) -> Halting<bool>) -> Halting<Option<Word>> {
        while self.ways.len() < MOST_MET {
            if let Some(&[first, second]) = self.meetings.last() {
                let word = self.way(first).times(&self.way(second).inverse());
                if check(&word)? {
                    return Ok(Some(word));
                }
                self.meetings.pop();
                continue;
            }
            let busy = (0..2).filter(|&side| !self.sides[side].open.is_empty());
            let Some(side) = busy.min_by_key(|&side| self.sides[side].met.len()) else {
                break;
            };
            let (&place, tuple) = self.sides[side]
                .open
                .first_key_value()
                .expect("it is not empty");
            let tuple = tuple.clone();
            for i in 0..self.steps.len() {
                let Step {
                    element, inverse, ..
                } = &self.steps[i];
                let moved = |first: &Element| match self.arithmetic.times(first, element)? {
                    product if self.conjugates => self.arithmetic.times(inverse, &product),
                    product => Ok(product),
                };
                let next = tuple.iter().map(moved).collect::<Halting<_>>()?;
                self.meet(side, next, Some([place.1, i]))?;
            }
            self.sides[side].open.remove(&place);
        }
        Ok(None)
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
) -> Halting<BidirectionalSearch<'a>> {
    let named = named_generators(group)
        .into_iter()
        .map(|(_, generator)| [generator.clone(), generator]);
    BidirectionalSearch::new(group, &Vec::from_iter(named), (ends, true), budget)
}
