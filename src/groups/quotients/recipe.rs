//! A family of homomorphisms to `p`-adic matrices, given by a function.
//!
//! Invariant: all that the function chooses depends on the prime and the variant, and not on the
//! modulus. Hensel's step needs one homomorphism at every depth.

use std::cell::OnceCell;

use crate::budget::{Budget, Halting};
use crate::effort;
use crate::integers::MatrixRing;
use crate::words::QuotientName;
use crate::words::{Generator, Quotients, Reduction, scramble};

/// If fewer than one prime in so many will do, the orders modulo them are out of reach.
const SPARSEST: u64 = 200;
/// The generic quotient is modulo a power of a prime in this range. Below, words are often killed by chance,
/// and above, solving for one entry by trial takes long.
const GENERIC_PRIMES: std::ops::Range<u64> = 400..100_000;

/// How many seeded choices may fail, before there is taken to be none. Each succeeds more often than not.
pub const ATTEMPTS: u32 = 6;

/// Makes a homomorphism, if the prime has one.
pub type Make = dyn Fn(QuotientName, &Budget) -> Halting<Option<Reduction>>;

/// See [`Quotients`] for the numbers.
pub struct Recipe {
    pub generators: Vec<Generator>,
    pub make: Box<Make>,
    pub variants: u64,
    pub sparsity: u64,
    pub repays_turns: bool,
    pub generic_quotient: OnceCell<Reduction>,
}

/// A number without a pattern, which is the same integer for every modulus. The keys say what for.
pub fn seeded(
    QuotientName {
        prime,
        variant,
        modulus,
    }: QuotientName,
    keys: [u32; 2],
) -> u64 {
    let name = scramble(prime as u32, variant as u32) as u32;
    scramble(keys[0], scramble(keys[1], name) as u32) % MatrixRing::LARGEST_MODULUS % modulus
}

/// The homomorphism that kills these generators, on one row.
pub fn trivial(generators: &[Generator], modulus: u64) -> Reduction {
    let ring = MatrixRing { modulus, rank: 1 };
    Reduction {
        ring,
        images: generators
            .iter()
            .map(|&g| (g, [ring.one(), ring.one()]))
            .collect(),
    }
}

impl Recipe {
    /// One with endless variants, for deep programs and groups without a cover.
    pub fn new(
        generators: &[Generator],
        sparsity: u64,
        make: impl Fn(QuotientName, &Budget) -> Halting<Option<Reduction>> + 'static,
    ) -> Recipe {
        Recipe {
            generators: generators.to_vec(),
            make: Box::new(make),
            variants: u64::MAX,
            sparsity,
            repays_turns: false,
            generic_quotient: OnceCell::new(),
        }
    }
}

impl Quotients for Recipe {
    fn variants(&self, _: u64) -> u64 {
        self.variants
    }

    fn sparsity(&self) -> u64 {
        self.sparsity.min(SPARSEST)
    }

    fn repays_turns(&self) -> bool {
        self.repays_turns
    }

    fn reduction(
        &self,
        prime: u64,
        variant: u64,
        modulus: u64,
        budget: &Budget,
    ) -> Halting<Option<Reduction>> {
        (self.make)(
            QuotientName {
                prime,
                variant,
                modulus,
            },
            budget,
        )
    }

    /// It is kept, so its work is not counted against the statement that first asks.
    fn generic_quotient(&self) -> &Reduction {
        self.generic_quotient.get_or_init(|| {
            let budget = Budget::default();
            let at = |prime: u64| {
                let modulus = prime.pow(MatrixRing::LARGEST_MODULUS.ilog(prime));
                (self.make)(
                    QuotientName {
                        prime,
                        variant: 0,
                        modulus,
                    },
                    &budget,
                )
                .transpose()
            };
            let mut primes = GENERIC_PRIMES.filter(|&n| primal_check::miller_rabin(n));
            let found = budget.look_for(effort::MEDIUM, || primes.find_map(at).transpose());
            found
                .ok()
                .flatten()
                .unwrap_or_else(|| trivial(&self.generators, Reduction::PRIME))
        })
    }
}
