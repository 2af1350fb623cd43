//! Images of words as matrices over a finite field. A trace has one in SL2 for each free retract.
//!
//! Equal elements have equal fingerprints. The converse fails, so a fingerprint may only suggest.

use std::convert::Infallible;

use hashbrown::HashMap;

use super::arithmetic::Traces;
use super::trace::Trace;
use crate::budget::{Budget, Halting};
use crate::integers::{Int, MatrixRing, Residues, times};
use crate::words::strings::grammar::Text;
use crate::words::{Letter, Reduction, scramble};

/// The field for traces.
const PRIME: u64 = Reduction::PRIME;

/// The matrices of some words, under one homomorphism.
pub struct Fingerprints {
    pub ring: MatrixRing,
    /// For each word its matrix, and the inverse of that.
    pub matrices: Vec<[Residues; 2]>,
}

impl Fingerprints {
    /// Fields have at least this size, so that few of 10^15 pairs of entries agree by chance.
    pub const LEAST_PRIME: u64 = 1 << 52;
    /// Larger matrices would cost more than they save.
    pub const LARGEST_RANK: usize = 64;

    /// The matrix of a power of the word with this number, and its inverse.
    pub fn power(&self, word: usize, n: &Int, budget: &Budget) -> Halting<[Residues; 2]> {
        budget.spend(self.ring.rank.pow(2))?;
        self.ring.power_of_pair(&self.matrices[word], n, budget)
    }
}

/// An element of SL2, row by row.
#[derive(Clone, Copy)]
struct Block([u64; 4]);

impl Block {
    const ONE: Block = Block([1, 0, 0, 1]);

    fn of(letter: Letter) -> Block {
        let [x, y, z] = [0, 1, 2].map(|round| scramble(letter.generator().0, round) % PRIME);
        let matrix = Block([1, x, 0, 1])
            .times(Block([1, 0, y, 1]))
            .times(Block([1, z, 0, 1]));
        if letter.is_inverse() {
            matrix.inverse()
        } else {
            matrix
        }
    }

    fn times(self, other: Block) -> Block {
        let entry = |row: usize, column: usize| {
            let term = |k: usize| times(self.0[2 * row + k], other.0[2 * k + column], PRIME);
            (term(0) + term(1)) % PRIME
        };
        Block([entry(0, 0), entry(0, 1), entry(1, 0), entry(1, 1)])
    }

    fn inverse(self) -> Block {
        let [a, b, c, d] = self.0;
        Block([d, (PRIME - b) % PRIME, (PRIME - c) % PRIME, a])
    }

    /// A power, with the exponent taken modulo the group's order.
    fn pow(self, n: &Int) -> Block {
        let order = Int::from(PRIME) * Int::from(PRIME - 1) * Int::from(PRIME + 1);
        let base = if n.is_negative() {
            self.inverse()
        } else {
            self
        };
        let Ok(power) = n
            .abs()
            .modulo(&order)
            .raise(&base, |a, b| Ok::<_, Infallible>(a.times(*b)));
        power.unwrap_or(Block::ONE)
    }
}

impl Traces<'_> {
    /// The direct sum of each trace's images through the retracts, unless those are too many.
    pub fn fingerprints(&mut self, traces: &[Trace]) -> Halting<Option<Fingerprints>> {
        let images = self.blocks(traces)?;
        let ring = MatrixRing {
            modulus: PRIME,
            rank: 2 * images.first().map_or(0, Vec::len),
        };
        if !(1..=Fingerprints::LARGEST_RANK).contains(&ring.rank) {
            return Ok(None);
        }
        let sum = |blocks: &[Block]| {
            ring.matrix(|row, column| {
                if row / 2 == column / 2 {
                    blocks[row / 2].0[2 * (row % 2) + column % 2]
                } else {
                    0
                }
            })
        };
        let pair = |blocks: &Vec<Block>| {
            let inverses: Vec<Block> = blocks.iter().map(|block| block.inverse()).collect();
            [sum(blocks), sum(&inverses)]
        };
        Ok(Some(Fingerprints {
            ring,
            matrices: images.iter().map(pair).collect(),
        }))
    }

    /// For each trace, its image through each retract.
    fn blocks(&mut self, traces: &[Trace]) -> Halting<Vec<Vec<Block>>> {
        let budget = self.budget;
        let mut known = HashMap::from([(Text::EMPTY, Block::ONE)]);
        let append = |product: Block, &next: &Block, copies: &Int| {
            product.times(if copies.is_one() {
                next
            } else {
                next.pow(copies)
            })
        };
        let fingerprint = |trace: &Trace| {
            let projections = self.projections(trace)?;
            let strings = &self.store()?.strings;
            projections
                .iter()
                .map(|&[text, _]| {
                    strings
                        .fold(text, &mut known, Block::of, append, budget)
                        .copied()
                })
                .collect()
        };
        traces.iter().map(fingerprint).collect()
    }
}
