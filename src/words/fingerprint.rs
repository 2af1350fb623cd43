//! Homomorphisms from a graph group to matrices over a finite field, one for each free retract.
//!
//! Equal elements have equal fingerprints. The converse fails, so a fingerprint may only suggest.

use hashbrown::HashMap;

use super::alphabet::Letter;
use super::arithmetic::Traces;
use super::scrambling::scramble;
use super::strings::grammar::Text;
use super::trace::Trace;
use crate::budget::Halting;
use crate::integers::Int;

/// The field's size. Two products of entries add up within 64 bits.
const PRIME: u64 = (1 << 31) - 1;

/// An element of SL2, row by row.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Fingerprint([u32; 4]);

impl Fingerprint {
    /// The fingerprint of the identity.
    pub const ONE: Fingerprint = Fingerprint([1, 0, 0, 1]);

    fn of(letter: Letter) -> Fingerprint {
        let [x, y, z] =
            [0, 1, 2].map(|round| (scramble(letter.generator().0, round) % PRIME) as u32);
        let matrix = Fingerprint([1, x, 0, 1])
            .times(Fingerprint([1, 0, y, 1]))
            .times(Fingerprint([1, z, 0, 1]));
        if letter.is_inverse() {
            matrix.inverse()
        } else {
            matrix
        }
    }

    /// The matrix product.
    #[inline]
    pub fn times(self, other: Fingerprint) -> Fingerprint {
        let [a, b, c, d] = self.0.map(u64::from);
        let [e, f, g, h] = other.0.map(u64::from);
        Fingerprint(
            [a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h]
                .map(|entry| (entry % PRIME) as u32),
        )
    }

    /// The inverse matrix.
    pub fn inverse(self) -> Fingerprint {
        let [a, b, c, d] = self.0;
        let minus = |entry: u32| ((PRIME - u64::from(entry)) % PRIME) as u32;
        Fingerprint([d, minus(b), minus(c), a])
    }

    /// A power, with the exponent taken modulo the group's order.
    pub fn pow(self, n: &Int) -> Fingerprint {
        let order = Int::from(PRIME) * Int::from(PRIME * PRIME - 1);
        let base = if n.is_negative() {
            self.inverse()
        } else {
            self
        };
        let n = n.abs().modulo(&order);
        let bits = n.big();
        (0..bits.bits()).rev().fold(Fingerprint::ONE, |power, i| {
            power
                .times(power)
                .times(if bits.bit(i) { base } else { Fingerprint::ONE })
        })
    }
}

impl Traces<'_> {
    /// For each trace, its image through each retract.
    pub fn fingerprints(&mut self, traces: &[&Trace]) -> Halting<Vec<Vec<Fingerprint>>> {
        let budget = self.budget;
        let mut known = HashMap::from([(Text::EMPTY, Fingerprint::ONE)]);
        let append = |product: Fingerprint, &next: &Fingerprint, copies: &Int| {
            product.times(if copies.is_one() {
                next
            } else {
                next.pow(copies)
            })
        };
        let fingerprint = |trace: &&Trace| {
            let projections = self.projections(trace)?;
            let strings = &self.store()?.strings;
            projections
                .iter()
                .map(|&[text, _]| {
                    strings
                        .fold(text, &mut known, Fingerprint::of, append, budget)
                        .copied()
                })
                .collect()
        };
        traces.iter().map(fingerprint).collect()
    }
}
