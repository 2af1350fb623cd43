//! Coxeter groups by their action on one generic point, modulo a prime with the roots of unity that
//! are needed.

use fastrand::Rng;

use super::raag::{generator, name};

/// It is 1 modulo 840, so it serves the orders up to 7.
pub const PRIME: u64 = 2_305_843_009_213_690_801;

pub fn times(a: u64, b: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(PRIME)) as u64
}

fn power(base: u64, n: u64) -> u64 {
    (0..64).rev().fold(1, |power, bit| {
        times(
            times(power, power),
            if n >> bit & 1 == 1 { base } else { 1 },
        )
    })
}

/// A root of unity of exactly this order.
pub fn root_of_unity(order: u64) -> u64 {
    let mut roots = (2..).map(|g| power(g, (PRIME - 1) / order));
    roots
        .find(|&root| (1..order).all(|k| power(root, k) != 1))
        .unwrap()
}

/// An order of 0 is infinity.
pub struct Reflections {
    pub orders: Vec<Vec<u64>>,
    /// Twice the cosines.
    cosines: Vec<Vec<u64>>,
    pub start: Vec<u64>,
}

impl Reflections {
    pub fn new(rank: usize, mut order: impl FnMut(usize, usize) -> u64) -> Reflections {
        let mut orders = vec![vec![1; rank]; rank];
        for (s, t) in (0..rank).flat_map(|t| (0..t).map(move |s| (s, t))) {
            orders[s][t] = order(s, t);
            orders[t][s] = orders[s][t];
        }
        let turn = root_of_unity(840);
        let cosine = |&m: &u64| {
            420u64
                .checked_div(m)
                .map_or(2, |k| (power(turn, k) + power(turn, 840 - k)) % PRIME)
        };
        let rng = &mut Rng::with_seed(0);
        Reflections {
            cosines: orders
                .iter()
                .map(|row| row.iter().map(cosine).collect())
                .collect(),
            start: (0..rank).map(|_| rng.u64(..PRIME)).collect(),
            orders,
        }
    }

    pub fn chain(orders: &[u64]) -> Reflections {
        Reflections::new(
            orders.len() + 1,
            |s, t| if s + 1 == t { orders[s] } else { 2 },
        )
    }

    /// A diagram whose finite orders above 3 are drawn from these.
    pub fn random(rng: &mut Rng, rank: usize, large: &[u64]) -> Reflections {
        Reflections::new(rank, |s, t| {
            let m = large[rng.usize(..large.len())];
            if s + 1 == t {
                [3, 3, 3, m, m, m, m, 2, 0][rng.usize(..9)]
            } else {
                [2, 2, 2, 2, 3, m, 0][rng.usize(..7)]
            }
        })
    }

    /// The construction, on the generators `a`, `b`, ...
    pub fn construction(&self) -> String {
        let names: Vec<String> = (0..self.orders.len()).map(name).collect();
        format!("coxeter({}) {:?}", names.join(", "), self.orders)
    }

    /// Where a word takes a point.
    pub fn moved(&self, point: &[u64], word: &[i8]) -> Vec<u64> {
        let mut point = point.to_vec();
        for s in word.iter().map(|&x| generator(x)) {
            let height = point[s];
            for (entry, &cosine) in point.iter_mut().zip(&self.cosines[s]) {
                *entry = (*entry + times(cosine, height)) % PRIME;
            }
        }
        point
    }

    pub fn is_trivial(&self, word: &[i8]) -> bool {
        self.moved(&self.start, word) == self.start
    }
}
