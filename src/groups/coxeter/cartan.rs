//! A Cartan matrix of integers, which a diagram has if its finite orders are 2, 3, 4 or 6. Its
//! reflections have residues at every prime, and those are quotients for the sieve.

use std::cell::OnceCell;
use std::rc::Rc;

use super::system::CoxeterSystem;
use crate::budget::{Budget, Halting};
use crate::integers::MatrixRing;
use crate::words::{Quotients, Reduction};

/// The ranks at which the sieve repays its turns. Below, pumping is quick, and above, one product of
/// matrices costs as much as a case.
const RANKS: std::ops::RangeInclusive<usize> = 7..=24;

/// The action on the root lattice.
pub struct Cartan {
    system: Rc<CoxeterSystem>,
    shadow: OnceCell<Reduction>,
}

impl Cartan {
    /// `None` unless the diagram has one, and the group is infinite and of such a rank.
    pub fn new(system: &Rc<CoxeterSystem>) -> Option<Cartan> {
        let diagram = &system.diagram;
        let is_integral = || diagram.orders().iter().all(|m| [1, 2, 3, 4, 6].contains(m));
        let is_suited = RANKS.contains(&diagram.rank()) && is_integral() && system.size().is_none();
        is_suited.then(|| Cartan {
            system: system.clone(),
            shadow: OnceCell::new(),
        })
    }

    /// A reflection `s` adds a multiple of its root to that of `t`. The multiples for `s` and for `t`
    /// have the product `4 cos^2(π / m)`.
    fn modulo(&self, modulus: u64) -> Reduction {
        let diagram = &self.system.diagram;
        let ring = MatrixRing {
            modulus,
            rank: diagram.rank(),
        };
        let multiple = |s: usize, t: usize| match diagram.bond(s, t) {
            Some(1) => modulus - 1,
            Some(2) => 0,
            Some(m) if s < t => u64::from(m / 2) % modulus,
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
        Reduction {
            ring,
            images: each
                .map(|(s, &g)| (g, [reflection(s), reflection(s)]))
                .collect(),
        }
    }
}

impl Quotients for Cartan {
    fn reduction(&self, _: u64, _: u64, modulus: u64, _: &Budget) -> Halting<Option<Reduction>> {
        Ok(Some(self.modulo(modulus)))
    }

    fn shadow(&self) -> &Reduction {
        self.shadow.get_or_init(|| self.modulo(Reduction::PRIME))
    }
}
