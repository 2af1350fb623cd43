//! A group's generators at one precision, and the proofs of what a product is.
//!
//! A ball can show that a number is not zero. That one is zero is shown by exact arithmetic, or by
//! a gap that discreteness leaves around it.

use std::rc::Rc;

use hashbrown::HashMap;

use super::moebius::Moebius;
use crate::budget::{Budget, Halting, Stop};
use crate::integers::{Ball, FieldMatrix, Int, Matrix};
use crate::limits;
use crate::words::alphabet::Generator;
use crate::words::word::Word;

/// The balls cannot decide. [`at_some_precision`] then starts again with more bits.
pub const IMPRECISE: Stop = Stop::Limit(limits::PRECISION);
/// No precision would help.
pub const INDISCRETE: Stop = Stop::Undecided("the matrices do not act discretely");

/// Exact entries are kept while they have at most so many times the bits of the balls.
const EXACT_BITS: usize = 16;

/// An action on hyperbolic space.
pub trait Geometry {
    /// How many conjugate actions there are to choose from.
    fn embeddings(&self) -> usize;

    /// The fewest bits with which anything can be proved trivial.
    fn least_bits(&self) -> usize;

    /// The generators under one of them, with about so many bits.
    fn space(&self, embedding: usize, bits: usize, budget: &Budget) -> Halting<Rc<Space>>;
}

/// What proves that a number is zero.
pub enum Judge {
    /// The entries lie in a field whose basis has these values.
    Exact(Vec<Ball>),
    /// An element of determinant 1 is the identity if the square of its traceless part's largest
    /// entry is below `2^-gap`. It has one fixed point if its discriminant is.
    Gap(i64),
}

/// An element of the group.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Motion {
    pub map: Moebius,
    /// It is there if the judge is exact, unless it has grown too large.
    pub exact: Option<FieldMatrix>,
}

/// What an element is.
#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    /// It has this order.
    Finite(usize),
    Parabolic,
    /// It has infinite order and two fixed points.
    Axial,
}

/// The generators at one precision.
pub struct Space {
    pub bits: usize,
    pub one: Motion,
    pub generators: HashMap<Generator, Motion>,
    pub judge: Judge,
}

/// Does some work with twice as many bits each time, until they are enough.
pub fn at_some_precision<T>(
    mut bits: usize,
    mut work: impl FnMut(usize) -> Halting<T>,
) -> Halting<T> {
    loop {
        match work(bits) {
            Err(IMPRECISE) if bits < limits::PRECISION.value => {
                bits = (2 * bits).min(limits::PRECISION.value)
            }
            other => return other,
        }
    }
}

impl Motion {
    /// An exact matrix, where the field's basis has these values.
    pub fn embedded(exact: FieldMatrix, basis: &[Ball]) -> Motion {
        let entries = Vec::from_iter(exact.embedded(basis));
        Motion {
            map: Moebius::new(entries.try_into().expect("it has two rows")),
            exact: Some(exact),
        }
    }
}

impl Space {
    /// The exact result where that stays small, and else the one in balls.
    fn either(
        &self,
        exact: Option<(&FieldMatrix, Matrix)>,
        rounded: impl FnOnce() -> Halting<Moebius>,
        budget: &Budget,
    ) -> Halting<Motion> {
        match (exact, &self.judge) {
            (Some((like, blocks)), Judge::Exact(basis))
                if blocks.bits() <= EXACT_BITS * self.bits =>
            {
                budget.spend(4 * basis.len() * basis[0].cost())?;
                Ok(Motion::embedded(like.with_blocks(blocks), basis))
            }
            _ => Ok(Motion {
                map: rounded()?,
                exact: None,
            }),
        }
    }

    /// `a b`.
    pub fn times(&self, a: &Motion, b: &Motion, budget: &Budget) -> Halting<Motion> {
        let exact = match (&a.exact, &b.exact) {
            (Some(a), Some(b))
                if a.blocks.bits() + b.blocks.bits() < limits::INTEGER.value - 64 =>
            {
                Some((a, a.blocks.times(&b.blocks, budget)?))
            }
            _ => None,
        };
        self.either(exact, || a.map.times(&b.map, budget), budget)
    }

    /// The product of any number.
    pub fn product(&self, factors: &[&Motion], budget: &Budget) -> Halting<Motion> {
        let (first, rest) = factors
            .split_first()
            .map_or((&self.one, factors), |(first, rest)| (*first, rest));
        rest.iter().try_fold(first.clone(), |product, factor| {
            self.times(&product, factor, budget)
        })
    }

    /// `a^n`.
    pub fn pow(&self, a: &Motion, n: &Int, budget: &Budget) -> Halting<Motion> {
        if n.is_zero() || n.is_one() {
            return Ok(if n.is_zero() { &self.one } else { a }.clone());
        }
        let largest = (EXACT_BITS * self.bits).min(limits::INTEGER.value / 2 - 64);
        let exact = match &a.exact {
            Some(exact) => exact
                .blocks
                .pow_within(n, largest, budget)?
                .map(|power| (exact, power)),
            None => None,
        };
        self.either(
            exact,
            || Ok(a.map.pow(n, budget)?.expect("the exponent is not zero")),
            budget,
        )
    }

    /// `by a by^-1`.
    pub fn moved(&self, a: &Motion, by: &Motion, budget: &Budget) -> Halting<Motion> {
        self.product(&[by, a, &self.inverse(by, budget)?], budget)
    }

    /// `a^-1`.
    pub fn inverse(&self, a: &Motion, budget: &Budget) -> Halting<Motion> {
        self.pow(a, &-Int::ONE, budget)
    }

    /// The element that a word spells.
    pub fn evaluate(&self, word: &Word, budget: &Budget) -> Halting<Motion> {
        word.value(
            &self.one,
            &|g| &self.generators[&g],
            &|a, b| self.times(a, b, budget),
            &|a, n| self.pow(a, n, budget),
            budget,
        )
    }

    /// Whether a number of this magnitude lies in the gap, once the determinant is 1.
    fn is_in_gap(&self, a: &Motion, magnitude: i64) -> bool {
        matches!(self.judge, Judge::Gap(gap) if a.map.against_determinant(magnitude).is_some_and(|bits| bits <= -gap))
    }

    /// Whether it is the identity.
    pub fn is_trivial(&self, a: &Motion) -> Halting<bool> {
        if let Some(exact) = &a.exact {
            return Ok(exact.blocks.is_identity());
        }
        let rest = a.map.traceless();
        if rest.iter().any(Ball::is_nonzero) {
            return Ok(false);
        }
        let largest = rest.iter().map(Ball::magnitude).max().unwrap_or(0);
        self.is_in_gap(a, 2 * largest)
            .then_some(true)
            .ok_or(IMPRECISE)
    }

    /// Whether two elements commute. If one has no finite order, they then have the same fixed points.
    pub fn commute(&self, a: &Motion, b: &Motion, budget: &Budget) -> Halting<bool> {
        let back = self.inverse(&self.times(b, a, budget)?, budget)?;
        self.is_trivial(&self.product(&[a, b, &back], budget)?)
    }

    /// What it is. A scalar of infinite order is none of these.
    pub fn class(&self, a: &Motion, budget: &Budget) -> Halting<Class> {
        let discriminant = a.map.discriminant();
        let Judge::Exact(_) = self.judge else {
            return match self.is_trivial(a)? {
                true => Ok(Class::Finite(1)),
                false if discriminant.is_nonzero() => Ok(Class::Axial),
                false if self.is_in_gap(a, discriminant.magnitude()) => Ok(Class::Parabolic),
                false => Err(IMPRECISE),
            };
        };
        let exact = a.exact.as_ref().ok_or(IMPRECISE)?;
        if let Some(order) = exact.blocks.order(budget)? {
            return Ok(Class::Finite(order));
        }
        let rest = exact.twice_traceless();
        match rest.is_zero() {
            true => Err(INDISCRETE),
            false if !discriminant.is_nonzero() && rest.times(&rest, budget)?.is_zero() => {
                Ok(Class::Parabolic)
            }
            false => Ok(Class::Axial),
        }
    }
}
