//! The questions that are put to the smaller groups, and their answers as conditions on a case.
//!
//! A question is asked in the values of its exponents. So it recurs in many cases, and its answer
//! holds whatever else a case has assumed.

use std::rc::Rc;

use hashbrown::HashMap;

use super::stack::Entry;
use crate::budget::{Budget, Halting};
use crate::integers::{Congruence, Form, Int, Lattice, Unknown, leading_column, simplify_union};
use crate::solver::exponent::Exponent;
use crate::words::{Factor, Side, Word, product_of_powers};

/// All integer points, in so many unknowns, at which a product is 1 in the group on a side.
pub type SolveAtVertex<'a> = Box<dyn Fn(Side, &[Factor], usize) -> Halting<Vec<Lattice>> + 'a>;

/// The smaller groups, with the answers that they have given.
pub struct Vertices<'a> {
    solve: SolveAtVertex<'a>,
    answers: HashMap<VertexQuestion, Rc<[VertexAnswer]>>,
    budget: &'a Budget,
}

/// Where is a product of constants and powers equal to a product of powers of a basis?
#[derive(PartialEq, Eq, Hash)]
struct VertexQuestion {
    side: Side,
    /// Each word, and whether it has an exponent.
    factors: Vec<(Word, bool)>,
    /// The values that those exponents can take together.
    values: Lattice,
    /// The basis, with the images of its words.
    basis: Vec<[Word; 2]>,
}

/// A lattice of those values, and the image of the product on it. The unknowns are the values.
struct VertexAnswer {
    conditions: Vec<Congruence>,
    is_everywhere: bool,
    constant: Word,
    powers: Vec<(Word, Exponent)>,
}

/// A part of a case, on which a syllable equals an element of the edge group.
pub struct Pinch {
    pub conditions: Vec<Congruence>,
    /// Whether the case's lattice meets those already.
    pub is_everywhere: bool,
    /// That element, on the other side.
    pub image: Vec<Entry>,
}

impl<'a> Vertices<'a> {
    /// No question has been asked yet.
    pub fn new(solve: SolveAtVertex<'a>, budget: &'a Budget) -> Vertices<'a> {
        Vertices {
            solve,
            answers: HashMap::new(),
            budget,
        }
    }

    /// The parts of a lattice on which a syllable is a product of powers of the basis. Each pair has
    /// its word on this side first. Without a basis, they are where the syllable is trivial.
    pub fn pinches(
        &mut self,
        side: Side,
        syllable: &[Entry],
        basis: Vec<[Word; 2]>,
        lattice: &Lattice,
    ) -> Halting<Vec<Pinch>> {
        let (mut factors, mut exponents) = (Vec::new(), Vec::new());
        for entry in syllable {
            match entry {
                Entry::Constant(word) => factors.push((word.clone(), false)),
                Entry::Power(word, exponent) => {
                    factors.push((word.clone(), true));
                    exponents.push(exponent);
                }
                _ => unreachable!("a syllable has no edge"),
            }
        }
        self.budget
            .spend(30 * factors.len() + 4 * exponents.len() * lattice.dimension())?;
        let values = |value: &dyn Fn(&Form) -> Int| {
            Vec::from_iter(
                exponents
                    .iter()
                    .map(|e| value(&e.numerator).div_floor(&e.denominator)),
            )
        };
        let rows = lattice
            .directions
            .iter()
            .map(|row| values(&|form| form.slope(row)));
        let rows = rows.filter(|row| leading_column(row).is_some()).collect();
        let question = VertexQuestion {
            side,
            factors,
            values: Lattice::spanned(values(&|form| form.at(&lattice.base)), rows, self.budget)?,
            basis,
        };
        let answers = match self.answers.get(&question) {
            Some(known) => known.clone(),
            None => {
                let answers = self.answer(&question)?;
                self.answers
                    .entry(question)
                    .or_insert(answers.into())
                    .clone()
            }
        };
        let condition = |Congruence { form, modulus }: &Congruence| {
            let value = Exponent::new(form.clone(), Int::ONE).composed(&exponents);
            Congruence {
                form: value.numerator,
                modulus: modulus * value.denominator,
            }
        };
        let pinch = |answer: &VertexAnswer| {
            let power = |(word, count): &(Word, Exponent)| {
                Entry::Power(word.clone(), count.composed(&exponents))
            };
            let constant = Entry::Constant(answer.constant.clone());
            Pinch {
                conditions: answer.conditions.iter().map(condition).collect(),
                is_everywhere: answer.is_everywhere,
                image: [constant]
                    .into_iter()
                    .chain(answer.powers.iter().map(power))
                    .collect(),
            }
        };
        Ok(answers.iter().map(pinch).collect())
    }

    /// Solves with a fresh unknown for each word of the basis. Each solution determines those.
    fn answer(&self, question: &VertexQuestion) -> Halting<Vec<VertexAnswer>> {
        let VertexQuestion {
            side,
            factors,
            values,
            basis,
        } = question;
        let (budget, count) = (self.budget, values.base.len());
        let space = values.cylinder(basis.len());
        let mut coordinates = (0..).map(|i| space.pull_back(&Form::unknown(Unknown(i))));
        let inverses = Vec::from_iter(basis.iter().map(|[word, _]| (word.inverse(), true)));
        let product =
            Vec::from_iter(
                factors
                    .iter()
                    .chain(&inverses)
                    .map(|(word, is_power)| Factor {
                        word: word.clone(),
                        exponent: is_power.then(|| coordinates.next()).flatten(),
                    }),
            );
        let found = (self.solve)(*side, &product, space.dimension())?;
        let images = Vec::from_iter(basis.iter().map(|[_, image]| image.clone()));
        let mut answers = Vec::new();
        for inner in simplify_union(found, budget)? {
            let both = space.compose(&inner).canonical(budget)?;
            let part = |range: std::ops::Range<usize>| {
                let rows = both
                    .directions
                    .iter()
                    .map(|row| row[range.clone()].to_vec());
                Lattice::spanned(both.base[range.clone()].to_vec(), rows.collect(), budget)
            };
            let (on_values, elements) = (part(0..count)?, part(count..both.base.len())?);
            debug_assert_eq!(
                on_values.dimension(),
                both.dimension(),
                "the basis is independent"
            );
            // The image varies only along the directions in which the element does.
            let power = |(i, row): (usize, &Rc<Vec<Int>>)| {
                let (coordinate, scale) = elements.push_forward(&Form::unknown(Unknown(i)));
                let on_both = both.pull_back(&coordinate.renamed(|x| Unknown(count + x.0)));
                let (form, further) = both.push_forward(&on_both);
                (
                    product_of_powers(&images, row),
                    Exponent::new(form, scale * further),
                )
            };
            answers.push(VertexAnswer {
                conditions: on_values.congruences(),
                is_everywhere: on_values == *values,
                constant: product_of_powers(&images, &elements.base),
                powers: elements.directions.iter().enumerate().map(power).collect(),
            });
        }
        Ok(answers)
    }
}
