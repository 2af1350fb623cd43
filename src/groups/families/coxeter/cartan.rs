//! Cartan matrices over the `p`-adic integers, whose reflections are quotients for the sieve.
//!
//! A reflection `s` adds a multiple of its root to that of `t`. The multiples for `s` and for `t` must
//! have the product `4 cos^2(π / m)`, or a conjugate of that. For the orders 2, 3, 4 and 6 that is an
//! integer. For any other it exists at the primes that are `±1` modulo `m`.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::reflections::{conjugates, cosine};
use super::system::CoxeterSystem;
use crate::budget::{Budget, Halting};
use crate::groups::quotients::recipe::Recipe;
use crate::integers::MatrixRing;
use crate::words::QuotientName;
use crate::words::Reduction;

/// With a higher rank, one product of matrices costs as much as a case of another search.
const HIGHEST_RANK: usize = 24;
/// With a lower rank, pumping is too quick for the sieve to repay its turns.
const LOWEST_RANK: usize = 7;

/// The action on the roots, if the group is infinite and its matrices are within reach.
pub fn on_roots(system: &Rc<CoxeterSystem>) -> Option<Recipe> {
    let rank = system.diagram.rank();
    if rank > HIGHEST_RANK || system.size().is_some() {
        return None;
    }
    let orders = Vec::from_iter(
        system
            .diagram
            .orders()
            .into_iter()
            .filter(|&m| m > 2)
            .map(u64::from),
    );
    let sparsity = orders.iter().fold(1, |all: u64, &m| {
        all.saturating_mul(conjugates(m).len() as u64)
    });
    let shared = system.clone();
    let reflections = move |name, budget: &Budget| reflections(&shared, &orders, name, budget);
    Some(Recipe {
        variants: sparsity,
        repays_turns: sparsity == 1 && rank >= LOWEST_RANK,
        ..Recipe::new(&system.generators, sparsity, reflections)
    })
}

/// The variant's digits choose among the conjugates of the cosines.
fn reflections(
    system: &CoxeterSystem,
    orders: &[u64],
    name: QuotientName,
    budget: &Budget,
) -> Halting<Option<Reduction>> {
    let QuotientName {
        prime,
        mut variant,
        modulus,
    } = name;
    let mut cosines = BTreeMap::new();
    for &m in orders {
        let Some(lifted) = cosine(
            m,
            QuotientName {
                prime,
                variant,
                modulus,
            },
            budget,
        )?
        else {
            return Ok(None);
        };
        variant /= conjugates(m).len() as u64;
        cosines.insert(m, lifted);
    }
    let ring = MatrixRing {
        modulus,
        rank: system.diagram.rank(),
    };
    let multiple = |s: usize, t: usize| match system.diagram.bond(s, t).map(u64::from) {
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
    let each = system.generators.iter().enumerate();
    Ok(Some(Reduction {
        ring,
        images: each
            .map(|(s, &g)| (g, [reflection(s), reflection(s)]))
            .collect(),
    }))
}
