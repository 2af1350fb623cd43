//! The reflection representation modulo a number.
//!
//! Its entries are integers in `2 cos(π / M)`, where `M` is the least common multiple of the orders
//! above 3. A prime that is `±1` modulo `2M` has a value for that cosine. If there is no such
//! order, any modulus will do.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::diagram::Diagram;
use crate::budget::{Budget, Halting};
use crate::integers::{MatrixRing, Residues, times};
use crate::limits;
use crate::words::QuotientName;
use crate::words::{Generator, Shape, Word};

/// Moduli stay below this, so that a row of products adds up within 128 bits at any rank.
const LARGEST_MODULUS: u64 = limits::MODULUS.value as u64;

/// The generators' action on the roots, modulo one number. The column `s` of a matrix is the image
/// of the simple root of `s`.
pub struct Reflections {
    pub ring: MatrixRing,
    /// `B` of each two simple roots.
    pub gram: Residues,
}

/// `2 cos(k x)`, where `t` is `2 cos(x)`.
fn chebyshev(t: u64, k: u64, modulus: u64) -> u64 {
    let step = |a: u64, b: u64, less: u64| (times(a, b, modulus) + modulus - less) % modulus;
    let ladder = (0..u64::BITS)
        .rev()
        .fold([2, t], |[low, high], bit| match k >> bit & 1 {
            0 => [step(low, low, 2), step(low, high, t)],
            _ => [step(low, high, t), step(high, high, 2)],
        });
    ladder[0]
}

impl Reflections {
    /// The representations modulo each number from `least` on that has one.
    pub fn at_moduli<'a>(
        least: u64,
        diagram: &'a Diagram,
        budget: &'a Budget,
    ) -> impl Iterator<Item = Halting<Reflections>> + 'a {
        let orders: Vec<u64> = diagram
            .orders()
            .into_iter()
            .filter(|&m| m > 3)
            .map(u64::from)
            .collect();
        let lcm = |lcm: u64, &m: &u64| {
            lcm.saturating_mul(m / num_integer::gcd(lcm, m))
                .min(LARGEST_MODULUS)
        };
        let turn = 2 * orders.iter().fold(1, lcm);
        let mut next = least.max(3);
        std::iter::repeat_with(move || {
            loop {
                budget.spend(500)?;
                // The next number that is 1 or -1 modulo a whole turn.
                let modulus = match next % turn {
                    _ if orders.is_empty() => next,
                    0 => next + 1,
                    1 => next,
                    phase => next + (turn - 1 - phase),
                };
                limits::MODULUS.check(modulus as usize)?;
                next = modulus + 1;
                if orders.is_empty() {
                    return Ok(Reflections::new(diagram, modulus, &|_| 0));
                }
                if primal_check::miller_rabin(modulus) {
                    let t = primitive_cosine(turn, &orders, modulus, budget)?;
                    let cosines: BTreeMap<u64, u64> = orders
                        .iter()
                        .map(|&m| (m, chebyshev(t, turn / 2 / m, modulus)))
                        .collect();
                    return Ok(Reflections::new(diagram, modulus, &|m| cosines[&m.into()]));
                }
            }
        })
    }

    /// The same, for primes alone. Finite subgroups embed in these.
    pub fn at_primes<'a>(
        least: u64,
        diagram: &'a Diagram,
        budget: &'a Budget,
    ) -> impl Iterator<Item = Halting<Reflections>> + 'a {
        Reflections::at_moduli(least, diagram, budget).filter(|reflections| {
            reflections.as_ref().map_or(true, |reflections| {
                primal_check::miller_rabin(reflections.ring.modulus)
            })
        })
    }

    /// `cosine` gives `2 cos(π / m)` for the orders above 3.
    fn new(diagram: &Diagram, modulus: u64, cosine: &dyn Fn(u32) -> u64) -> Reflections {
        let ring = MatrixRing {
            modulus,
            rank: diagram.rank(),
        };
        let entry = |s, t| match diagram.bond(s, t) {
            Some(1) => 2,
            Some(2) => 0,
            Some(3) => modulus - 1,
            Some(m) => (modulus - cosine(m)) % modulus,
            None => modulus - 2,
        };
        Reflections {
            ring,
            gram: ring.matrix(entry),
        }
    }

    /// Multiplies a matrix by a generator, on the right.
    pub fn reflect(&self, matrix: &mut Residues, s: usize, budget: &Budget) -> Halting<()> {
        let ring = self.ring;
        let root = ring.column(matrix, s).to_vec();
        for (t, &bond) in ring.column(&self.gram, s).iter().enumerate() {
            if bond != 0 {
                budget.spend(1 + ring.rank / 2)?;
                ring.subtract(ring.column_mut(matrix, t), bond, &root);
            }
        }
        Ok(())
    }

    /// The matrix of a program. `node` numbers the generators, and `known` keeps each rule's matrix
    /// and its inverse.
    pub fn evaluate<'k>(
        &self,
        word: &Word,
        node: &dyn Fn(Generator) -> usize,
        known: &'k mut HashMap<Word, [Residues; 2]>,
        budget: &Budget,
    ) -> Halting<&'k Residues> {
        for subword in word.subwords(|subword| known.contains_key(subword), budget)? {
            let mut value = [self.ring.one(), self.ring.one()];
            match subword.shape() {
                Shape::Syllables(syllables) => {
                    let odd = syllables
                        .iter()
                        .filter(|s| s.power % 2 != 0)
                        .map(|s| node(s.generator));
                    for (s, t) in odd.clone().zip(odd.rev()) {
                        self.reflect(&mut value[0], s, budget)?;
                        self.reflect(&mut value[1], t, budget)?;
                    }
                }
                Shape::Product(parts) => {
                    for [forwards, backwards] in parts.iter().map(|part| &known[part]) {
                        value = [
                            self.ring.product(&value[0], forwards, budget)?,
                            self.ring.product(backwards, &value[1], budget)?,
                        ];
                    }
                }
                Shape::Power(base, n) => {
                    value = self.ring.power_of_pair(&known[base], n, budget)?
                }
            }
            known.insert(subword.clone(), value);
        }
        Ok(&known[word][0])
    }
}

/// `ζ + 1/ζ` for a root of unity whose order is exactly `turn`, modulo a prime that is `±1` modulo
/// that.
fn primitive_cosine(turn: u64, orders: &[u64], prime: u64, budget: &Budget) -> Halting<u64> {
    let largest = orders.iter().copied().max().unwrap_or(2);
    let divisors: Vec<u64> = (2..=largest)
        .filter(|&d| turn.is_multiple_of(d) && primal_check::miller_rabin(d))
        .collect();
    let cofactor = (prime + 1) / turn;
    for x in 0..prime {
        budget.spend(200 * (2 + divisors.len()))?;
        let t = chebyshev(x, cofactor, prime);
        if chebyshev(t, turn, prime) == 2
            && divisors.iter().all(|d| chebyshev(t, turn / d, prime) != 2)
        {
            return Ok(t);
        }
    }
    unreachable!("a cyclic group has elements of each order that divides its size")
}

/// The numbers `k` for which `2 cos(2π k / m)` is a conjugate of `2 cos(2π / m)`.
pub fn conjugates(m: u64) -> Vec<u64> {
    (1..=m / 2)
        .filter(|&k| num_integer::gcd(k, m) == 1)
        .collect()
}

/// One of those conjugates modulo a power of a prime, if the `p`-adic integers have them. `m` is at
/// least 3.
pub fn cosine(
    m: u64,
    QuotientName {
        prime,
        variant,
        modulus,
    }: QuotientName,
    budget: &Budget,
) -> Halting<Option<u64>> {
    let choices = conjugates(m);
    Ok(match m {
        3 => Some(modulus - 1),
        4 => Some(0),
        6 => Some(1),
        _ if ![1, m - 1].contains(&(prime % m)) => None,
        _ => {
            let k = choices[(variant % choices.len() as u64) as usize];
            let first = chebyshev(primitive_cosine(m, &[m], prime, budget)?, k, prime);
            // Each `p`th power brings a root of unity one digit nearer, as for Teichmüller's lift.
            Some((1..modulus.ilog(prime)).fold(first, |value, _| chebyshev(value, prime, modulus)))
        }
    })
}
