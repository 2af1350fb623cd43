//! Rational matrices modulo a number.

use hashbrown::HashMap;

use crate::budget::{Budget, Halting};
use crate::integers::{Int, Matrix, MatrixRing, Residues};
use crate::words::{Generator, Word};

/// A homomorphism to the matrices modulo a number. Each matrix comes with its inverse.
pub struct Reduction {
    pub ring: MatrixRing,
    pub images: HashMap<Generator, [Residues; 2]>,
}

impl Reduction {
    /// `None` if the modulus has a factor in common with a denominator.
    pub fn new(pairs: &[(Generator, [Matrix; 2])], modulus: u64) -> Option<Reduction> {
        let ring = MatrixRing {
            modulus,
            rank: pairs[0].1[0].size(),
        };
        let each = pairs
            .iter()
            .map(|(g, [own, inverse])| Some((*g, [ring.reduced(own)?, ring.reduced(inverse)?])));
        Some(Reduction {
            ring,
            images: each.collect::<Option<_>>()?,
        })
    }

    /// The image of a word, and of its inverse.
    pub fn value(&self, word: &Word, budget: &Budget) -> Halting<[Residues; 2]> {
        let ring = self.ring;
        word.value(
            &[ring.one(), ring.one()],
            &|g| &self.images[&g],
            &|[a, back], [b, further]| {
                Ok([
                    ring.product(a, b, budget)?,
                    ring.product(further, back, budget)?,
                ])
            },
            &|pair, n| ring.power_of_pair(pair, n, budget),
            budget,
        )
    }

    /// The only finite order that a word can have, if the modulus is a large prime.
    ///
    /// Such an order is the same modulo an odd prime (Minkowski). The traces of the powers are
    /// integers no larger than the size, and only the identity's is equal to it.
    pub fn possible_order(&self, word: &Word, budget: &Budget) -> Halting<Option<Int>> {
        let MatrixRing { modulus, rank } = self.ring;
        let [base, _] = self.value(word, budget)?;
        let mut power = base.clone();
        let mut order = 1;
        while power != self.ring.one() {
            let diagonal = (0..rank).map(|i| self.ring.column(&power, i)[i]);
            if diagonal.fold(rank as u64, |sum, entry| (sum + entry) % modulus) >= 2 * rank as u64 {
                return Ok(None);
            }
            power = self.ring.product(&power, &base, budget)?;
            order += 1;
        }
        Ok(Some(order.into()))
    }
}
