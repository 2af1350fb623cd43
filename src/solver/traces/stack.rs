//! Symbolic traces: products of constants and of powers with affine exponents.

use crate::integers::Unknown;
use crate::solver::exponent::Exponent;
use crate::solver::failures::Remembered;
use crate::words::{Alphabet, Trace};

/// The period is connected and cyclically reduced.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct PeriodPower {
    pub period: Trace,
    pub exponent: Exponent,
}

/// One factor of a stack.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Block {
    Constant(Trace),
    Power(PeriodPower),
}

/// The product read so far is `blocks` followed by `pending`.
///
/// Invariant: at every point of the case, each exponent among the blocks is at least 1, and their
/// product is reduced. Pending powers have any sign, and are pairwise independent.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Stack {
    pub blocks: Vec<Block>,
    pub pending: Vec<PeriodPower>,
}

impl Block {
    /// The constant, or the period.
    pub fn trace(&self) -> &Trace {
        match self {
            Block::Constant(trace) | Block::Power(PeriodPower { period: trace, .. }) => trace,
        }
    }

    /// The generators that occur in it.
    pub fn alphabet(&self) -> &Alphabet {
        self.trace().alphabet()
    }
}

impl Stack {
    /// The powers among the blocks, and then the pending ones.
    pub fn powers(&self) -> impl Iterator<Item = &PeriodPower> {
        self.blocks
            .iter()
            .filter_map(|block| {
                if let Block::Power(power) = block {
                    Some(power)
                } else {
                    None
                }
            })
            .chain(&self.pending)
    }
}

impl Remembered for Stack {
    fn unknowns(&self) -> impl Iterator<Item = Unknown> {
        self.powers()
            .flat_map(|power| power.exponent.numerator.unknowns())
    }

    fn bytes(&self) -> usize {
        let syllables = self
            .blocks
            .iter()
            .map(|block| block.trace().syllables().map_or(0, <[_]>::len));
        8 * syllables.sum::<usize>() + 160 * (self.blocks.len() + self.pending.len())
    }
}
