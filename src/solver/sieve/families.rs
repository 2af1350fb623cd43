//! Guessing families of solutions, and proving them by the word problem alone.

use super::hensel::PrimePowerImages;
use super::image::Image;
use super::question::{Oracle, Question};
use crate::budget::Halting;
use crate::integers::{Int, Lattice, ReducedBasis, Vector, add_multiple, hermite, norm};
use crate::words::Word;
use crate::words::push_block;

/// A guess with larger entries than this in all is not tried. Its words would be too long.
const LONGEST_GUESS: usize = 2_000;
/// A direction may need any multiple up to the first, or a divisor of the period up to the second.
const MULTIPLES: [usize; 2] = [6, 120];

/// Finds solutions of a question.
pub struct Prover<'a> {
    pub question: &'a Question,
    /// Under a homomorphism that kills hardly any word.
    pub generic_quotient: &'a Image,
    pub oracle: Oracle<'a>,
}

fn moved(point: &[Int], k: i32, direction: &[Int]) -> Vector {
    let mut sum = point.to_vec();
    add_multiple(&mut sum, &k.into(), direction);
    sum
}

impl Prover<'_> {
    /// Whether a point solves the equations.
    pub fn solves(&self, point: &[Int]) -> Halting<bool> {
        if !self
            .generic_quotient
            .holds_at(self.question, point, self.oracle.budget)?
        {
            return Ok(false);
        }
        self.question.words(point).try_fold(true, |all, word| {
            Ok(all && (self.oracle.is_trivial)(&word)?)
        })
    }

    /// A solution among the points of a class that lie nearest to the origin.
    pub fn guess(&self, class: &Lattice) -> Halting<Option<Vector>> {
        let basis = ReducedBasis::new(class.rows(), self.question.rank(), self.oracle.budget)?;
        let mut nearest = class.base.clone();
        basis.shorten(&mut nearest, self.oracle.budget)?;
        let mut near = vec![nearest.clone()];
        near.extend(
            basis
                .rows
                .iter()
                .flat_map(|row| [1, -1].map(|k| moved(&nearest, k, row))),
        );
        for point in near
            .into_iter()
            .filter(|candidate| norm(candidate) < (100 * LONGEST_GUESS).into())
        {
            if self.solves(&point)? {
                return Ok(Some(point));
            }
        }
        Ok(None)
    }

    /// Canonical lattices of solutions through one, along the tangents that a level sees.
    pub fn families(&self, point: &Vector, level: &PrimePowerImages) -> Halting<Vec<Lattice>> {
        let Prover {
            question,
            generic_quotient,
            oracle: Oracle { budget, .. },
        } = *self;
        let (mut tangents, period) = level.tangents(question, point, budget)?;
        tangents.retain(|tangent| norm(tangent) < LONGEST_GUESS.into());
        // Where families cross, the tangents span all of them, and need not lie in any.
        let pairs = tangents
            .iter()
            .enumerate()
            .flat_map(|(i, u)| tangents[..i].iter().map(move |v| (u, v)));
        let mixed = Vec::from_iter(pairs.flat_map(|(u, v)| [1, -1].map(|k| moved(u, k, v))));
        let mut all: Vec<Vec<Vector>> = vec![Vec::new()];
        for tangent in tangents.iter().chain(&mixed) {
            let is_likely = |k: &usize| *k <= MULTIPLES[0] || Int::from(*k).divides(&period);
            for k in (1..=MULTIPLES[1]).filter(is_likely) {
                let direction = moved(&vec![Int::ZERO; point.len()], k as i32, tangent);
                if norm(&direction) < LONGEST_GUESS.into()
                    && generic_quotient.holds_at(question, &moved(point, 1, &direction), budget)?
                    && self.extend(&mut all, point, direction)?
                {
                    break;
                }
            }
        }
        all.into_iter()
            .map(|rows| Lattice::spanned(point.clone(), rows, budget))
            .collect()
    }

    /// Adds a direction to each family that can take it, or else starts a family with it. Says
    /// whether some family has it now.
    fn extend(
        &self,
        all: &mut Vec<Vec<Vector>>,
        point: &Vector,
        direction: Vector,
    ) -> Halting<bool> {
        let budget = self.oracle.budget;
        let mut is_taken = false;
        for rows in all.iter_mut() {
            let more = [&rows[..], std::slice::from_ref(&direction)].concat();
            let [before, after] =
                [&*rows, &more].map(|basis| hermite(basis.clone(), point.len(), budget));
            if before?.0 == after?.0 {
                is_taken = true;
            } else if self.collapses(point, &more)? {
                (*rows, is_taken) = (more, true);
            }
        }
        if !is_taken && self.collapses(point, std::slice::from_ref(&direction))? {
            all.push(vec![direction]);
            is_taken = true;
        }
        Ok(is_taken)
    }

    /// Proves that a solution extends along all combinations of some directions.
    ///
    /// With the constants moved to the end, each power is a **block**: a product of commuting elements,
    /// one for each direction, raised to its coefficient. Neighbours that commute are one block. No
    /// block must be left.
    fn collapses(&self, point: &Vector, directions: &[Vector]) -> Halting<bool> {
        let commute = |first: &[Word], second: &[Word]| {
            let pairs = first
                .iter()
                .flat_map(|u| second.iter().map(move |v| (u, v)));
            let mut pairs = pairs.filter(|(u, v)| !u.is_empty() && !v.is_empty());
            pairs.try_fold(true, |all, (u, v)| {
                Halting::Ok(all && self.oracle.proves(&u.commutator(v))?)
            })
        };
        let reduce = |block: &mut Vec<Word>| {
            for word in block.iter_mut().filter(|word| !word.is_empty()) {
                if self.oracle.proves(word)? {
                    *word = Word::empty();
                }
            }
            Ok(!block.iter().all(Word::is_empty))
        };
        for span in &self.question.equations {
            let mut stack: Vec<Vec<Word>> = Vec::new();
            let mut before = Word::empty();
            for power in &self.question.powers[span.clone()] {
                let step = |direction: &Vector| match power.exponent.slope(direction) {
                    slope if slope.is_zero() => Word::empty(),
                    slope => power.base.pow(&slope).conjugate(&before.inverse()),
                };
                let block = Vec::from_iter(directions.iter().map(step));
                before = before.times(&power.at(point));
                push_block(&mut stack, block, reduce, |first, second| {
                    let product = || first.iter().zip(second).map(|(u, v)| u.times(v)).collect();
                    Ok(commute(first, second)?.then(product))
                })?;
            }
            if !stack.is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
