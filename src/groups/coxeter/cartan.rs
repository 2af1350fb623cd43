//! Cartan matrices over the `p`-adic integers, whose reflections are quotients for the sieve.
//!
//! A reflection `s` adds a multiple of its root to that of `t`. The multiples for `s` and for `t` must
//! have the product `4 cos^2(π / m)`, or a conjugate of that. For the orders 2, 3, 4 and 6 that is an
//! integer. For any other it exists at the primes that are `±1` modulo `m`.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use super::reflections::{chebyshev, primitive_cosine};
use super::system::CoxeterSystem;
use crate::budget::{Budget, Halting};
use crate::integers::MatrixRing;
use crate::words::{Quotients, Reduction};

/// With a higher rank, one product of matrices costs as much as a case of another search.
const HIGHEST_RANK: usize = 24;
/// With a lower rank, pumping is too quick for the sieve to repay its turns.
const LOWEST_RANK: usize = 7;
/// If fewer than one prime in so many has the cosines, the orders modulo them are out of reach.
const SPARSEST: u64 = 200;

/// The action on the roots.
pub struct Cartan {
    system: Rc<CoxeterSystem>,
    /// The orders whose cosines are not at every prime.
    orders: Vec<u64>,
    shadow: OnceCell<Reduction>,
}

/// The numbers that give the conjugates of `2 cos(2π / m)`.
fn conjugates(m: u64) -> Vec<u64> {
    (1..=m / 2)
        .filter(|&k| num_integer::gcd(k, m) == 1)
        .collect()
}

impl Cartan {
    /// `None` unless the group is infinite, and its matrices are within reach.
    pub fn new(system: &Rc<CoxeterSystem>) -> Option<Cartan> {
        let all = system.diagram.orders().into_iter().map(u64::from);
        let cartan = Cartan {
            system: system.clone(),
            orders: all.filter(|m| ![1, 2, 3, 4, 6].contains(m)).collect(),
            shadow: OnceCell::new(),
        };
        let is_small = system.diagram.rank() <= HIGHEST_RANK && cartan.sparsity() <= SPARSEST;
        (is_small && system.size().is_none()).then_some(cartan)
    }

    fn has_cosines(&self, prime: u64) -> bool {
        self.orders
            .iter()
            .all(|&m| [1, m - 1].contains(&(prime % m)))
    }

    /// The prime must have the cosines. The variant's digits choose among their conjugates.
    fn modulo(
        &self,
        [prime, mut variant, modulus]: [u64; 3],
        budget: &Budget,
    ) -> Halting<Reduction> {
        let mut cosines = BTreeMap::from([(3, modulus - 1), (4, 0), (6, 1)]);
        for &m in &self.orders {
            let choices = conjugates(m);
            let first = primitive_cosine(m, &[m], prime, budget)?;
            let chosen = chebyshev(first, choices[variant as usize % choices.len()], prime);
            variant /= choices.len() as u64;
            // Each `p`th power brings a root of unity one digit nearer, as for Teichmüller's lift.
            let lifted =
                (1..modulus.ilog(prime)).fold(chosen, |own, _| chebyshev(own, prime, modulus));
            cosines.insert(m, lifted);
        }
        let diagram = &self.system.diagram;
        let ring = MatrixRing {
            modulus,
            rank: diagram.rank(),
        };
        let multiple = |s: usize, t: usize| match diagram.bond(s, t).map(u64::from) {
            Some(1) => modulus - 1,
            Some(2) => 0,
            Some(m) if m % 2 == 1 => ring.negated(cosines[&m]),
            Some(m) if s < t => (cosines[&m] + 2) % modulus,
            Some(_) => 1,
            None => 2,
        };
        let reflection = |s: usize| {
            ring.matrix(|row, t| {
                if row == s {
                    multiple(s, t)
                } else {
                    u64::from(row == t)
                }
            })
        };
        let each = self.system.generators.iter().enumerate();
        Ok(Reduction {
            ring,
            images: each
                .map(|(s, &g)| (g, [reflection(s), reflection(s)]))
                .collect(),
        })
    }
}

impl Quotients for Cartan {
    fn variants(&self, _: u64) -> u64 {
        self.sparsity()
    }

    fn sparsity(&self) -> u64 {
        self.orders
            .iter()
            .fold(1, |all, &m| all.saturating_mul(conjugates(m).len() as u64))
    }

    fn repays_turns(&self) -> bool {
        self.orders.is_empty() && self.system.diagram.rank() >= LOWEST_RANK
    }

    fn reduction(
        &self,
        prime: u64,
        variant: u64,
        modulus: u64,
        budget: &Budget,
    ) -> Halting<Option<Reduction>> {
        self.has_cosines(prime)
            .then(|| self.modulo([prime, variant, modulus], budget))
            .transpose()
    }

    fn shadow(&self) -> &Reduction {
        self.shadow.get_or_init(|| {
            let mut odd = (1..=Reduction::PRIME).rev().step_by(2);
            let prime = odd.find(|&n| self.has_cosines(n) && primal_check::miller_rabin(n));
            let prime = prime.expect("one prime in a few hundred has them");
            self.modulo([prime, 0, prime], &Budget::default())
                .expect("this budget has no end")
        })
    }
}
