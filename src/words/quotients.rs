//! Homomorphisms to matrices modulo a number.

use hashbrown::HashMap;

use super::alphabet::Generator;
use super::factor::Factor;
use super::word::Word;
use crate::budget::{Budget, Halting};
use crate::integers::Congruence;
use crate::integers::{Form, Int, Matrix, MatrixRing, Residues};

/// A group's homomorphisms to matrices over the `p`-adic integers. They need not be faithful.
pub trait Quotients {
    /// How many it has for a prime.
    fn variants(&self, _prime: u64) -> u64 {
        1
    }

    /// About one prime in so many has any.
    fn sparsity(&self) -> u64 {
        1
    }

    /// Whether the sieve repays its turns beside a cover, on words that can be written out.
    fn repays_turns(&self) -> bool {
        true
    }

    /// One of them modulo a power of the prime, if it exists.
    fn reduction(
        &self,
        prime: u64,
        variant: u64,
        modulus: u64,
        budget: &Budget,
    ) -> Halting<Option<Reduction>>;

    /// A homomorphism that kills hardly any word that is not trivial.
    fn generic_quotient(&self) -> &Reduction;

    /// Whether it kills none, so that the group is finite.
    fn is_finite_and_faithful(&self) -> bool {
        false
    }

    /// Whether they are the residues of rational matrices, which are faithful.
    fn has_matrices(&self) -> bool {
        false
    }

    /// If so, the matrix and the exponent of each factor.
    fn matrices(&self, _: &[&Factor], _: &Budget) -> Halting<Vec<(Matrix, Form)>> {
        unreachable!("the group has no matrices")
    }

    /// The powers of a base that equal a target.
    fn logarithm(&self, _base: &Word, _target: &Word, _: &Budget) -> Halting<Logarithm> {
        Ok(Logarithm::Unknown)
    }

    /// What is seen to follow if a product of powers is 1.
    fn consequences(&self, _powers: &[(&Word, Form)], _: &Budget) -> Halting<Option<Consequences>> {
        Ok(None)
    }
}

/// Which of a group's homomorphisms is meant, and to what precision.
#[derive(Clone, Copy, PartialEq)]
pub struct QuotientName {
    pub prime: u64,
    pub variant: u64,
    /// A power of the prime.
    pub modulus: u64,
}

/// Linear conditions on the solutions of an equation.
pub struct Consequences {
    /// The congruences that hold at each solution.
    pub congruences: Vec<Congruence>,
    /// Whether each point where they do is a solution.
    pub are_enough: bool,
}

/// The exponents that solve `u^n = v`.
pub enum Logarithm {
    /// The value plus the multiples of the period, which is zero if there is only one.
    Is {
        value: Int,
        period: Int,
    },
    Nothing,
    Unknown,
}

/// A homomorphism to the matrices modulo a number. Each matrix comes with its inverse.
pub struct Reduction {
    pub ring: MatrixRing,
    pub images: HashMap<Generator, [Residues; 2]>,
}

impl Reduction {
    /// A large prime.
    pub const PRIME: u64 = (1 << 53) - 111;

    /// `None` if the modulus has a factor in common with a denominator.
    pub fn new(pairs: &[(Generator, [Matrix; 2])], modulus: u64) -> Option<Reduction> {
        let ring = MatrixRing {
            modulus,
            rank: pairs[0].1[0].size(),
        };
        let each = pairs.iter().map(|(g, [matrix, inverse])| {
            Some((*g, [ring.reduced(matrix)?, ring.reduced(inverse)?]))
        });
        Some(Reduction {
            ring,
            images: each.collect::<Option<_>>()?,
        })
    }

    /// The image of a word, and of its inverse.
    pub fn value(&self, word: &Word, budget: &Budget) -> Halting<[Residues; 2]> {
        Ok(self.values(&[word], budget)?.remove(0))
    }

    /// The same for several words, which may share rules.
    pub fn values(&self, words: &[&Word], budget: &Budget) -> Halting<Vec<[Residues; 2]>> {
        let ring = self.ring;
        Word::values(
            words,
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

    /// Whether a word's image is 1.
    pub fn kills(&self, word: &Word, budget: &Budget) -> Halting<bool> {
        Ok(self.value(word, budget)?[0] == self.ring.one())
    }

    /// `false` says that a word has an eigenvalue other than 1.
    pub fn may_be_unipotent(&self, word: &Word, budget: &Budget) -> Halting<bool> {
        Ok(self.ring.trace(&self.value(word, budget)?[0]) == self.ring.trace(&self.ring.one()))
    }

    /// Whether the images of two words differ in the trace of some power, and so are not conjugate.
    pub fn matrix_traces_differ(&self, words: [&Word; 2], budget: &Budget) -> Halting<bool> {
        let (ring, bases) = (self.ring, self.values(&words, budget)?);
        let mut powers = [ring.one(), ring.one()];
        for _ in 0..ring.rank {
            for (power, [base, _]) in powers.iter_mut().zip(&bases) {
                *power = ring.product(power, base, budget)?;
            }
            if ring.trace(&powers[0]) != ring.trace(&powers[1]) {
                return Ok(true);
            }
        }
        Ok(false)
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
            if (self.ring.trace(&power) + rank as u64) % modulus >= 2 * rank as u64 {
                return Ok(None);
            }
            power = self.ring.product(&power, &base, budget)?;
            order += 1;
        }
        Ok(Some(order.into()))
    }
}
