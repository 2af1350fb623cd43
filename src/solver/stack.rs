//! Symbolic traces: products of constants and of powers with affine exponents.

use crate::integers::{Form, Int};
use crate::words::{Alphabet, Trace};

/// `numerator / denominator`, which is an integer throughout its case. The denominator is positive.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Exponent {
    pub numerator: Form,
    pub denominator: Int,
}

/// The period is connected and cyclically reduced.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Power {
    pub period: Trace,
    pub exponent: Exponent,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Block {
    Constant(Trace),
    Power(Power),
}

/// The product read so far is `blocks` followed by `pending`.
///
/// Invariant: at every point of the case, each exponent among the blocks is at least 1, and their
/// product is reduced. Pending powers have any sign, and are pairwise independent.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Stack {
    pub blocks: Vec<Block>,
    pub pending: Vec<Power>,
}

impl Exponent {
    pub fn new(numerator: Form, denominator: Int) -> Exponent {
        if denominator.is_one() {
            return Exponent { numerator, denominator };
        }
        let common = denominator.gcd(&numerator.content()).gcd(&numerator.constant);
        Exponent { numerator: numerator.divided(&common), denominator: denominator.div_floor(&common) }
    }

    pub fn constant(n: Int) -> Exponent {
        Exponent::new(Form::constant(n), Int::ONE)
    }

    pub fn minus(&self, n: &Int) -> Exponent {
        Exponent {
            numerator: self.numerator.plus(&-(n * &self.denominator)),
            denominator: self.denominator.clone(),
        }
    }

    pub fn negated(&self) -> Exponent {
        Exponent { numerator: self.numerator.negated(), denominator: self.denominator.clone() }
    }

    /// `m self + n other`.
    pub fn combine(&self, m: &Int, n: &Int, other: &Exponent) -> Exponent {
        let own = self.numerator.times(&(m * &other.denominator));
        Exponent::new(
            own.add_multiple(&(n * &self.denominator), &other.numerator),
            &self.denominator * &other.denominator,
        )
    }
}

impl Block {
    pub fn trace(&self) -> &Trace {
        match self {
            Block::Constant(trace) | Block::Power(Power { period: trace, .. }) => trace,
        }
    }

    pub fn alphabet(&self) -> &Alphabet {
        self.trace().alphabet()
    }
}

impl Stack {
    pub fn powers(&self) -> impl Iterator<Item = &Power> {
        self.blocks
            .iter()
            .filter_map(|block| if let Block::Power(power) = block { Some(power) } else { None })
            .chain(&self.pending)
    }
}
