//! Brink and Howlett's small roots. A new letter's root is carried back along a reduced word, until it
//! meets the letter that it cancels, or stops being small.
//!
//! A reflection takes a small root to a small root exactly if their walls cross. Twice their product is
//! then `2 cos(k π / m)`, where `m` is 2 or an order of the matrix, and `0 < k < m` (Björner and Brenti,
//! Combinatorics of Coxeter Groups, 4.5 and 4.7). So exact sums of roots of unity decide it.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use super::walks::{Rewriting, Scan};
use crate::checker::meter::{Checked, Meter, require};

/// The most terms in all roots and cosines together.
const LARGEST: usize = 3_000_000;

/// Exponents of a primitive root of unity, with their coefficients.
type Sum = BTreeMap<u64, BigInt>;

/// The integers of a cyclotomic field.
struct Cyclotomic<'a> {
    order: u64,
    /// Each prime of the order, with its highest power there.
    primes: Vec<(u64, u64)>,
    meter: &'a Meter<'a>,
}

impl Cyclotomic<'_> {
    /// Some terms, in a basis over Q. For each prime `p`, each `p` evenly spaced roots of unity add up to
    /// zero, and the last of them is replaced by the others.
    fn sum(&self, terms: impl IntoIterator<Item = (u64, BigInt)>) -> Checked<Sum> {
        let mut sum = Sum::new();
        for (exponent, k) in terms {
            self.meter.spend(15)?;
            *sum.entry(exponent % self.order).or_default() += k;
        }
        for &(p, power) in &self.primes {
            let is_last = |exponent: &u64, _: &mut BigInt| exponent % power >= power - power / p;
            for (exponent, k) in Vec::from_iter(sum.extract_if(.., is_last)) {
                self.meter.spend(15 * p as usize)?;
                require(sum.len() <= LARGEST, "the roots are too large")?;
                for j in 1..p {
                    *sum.entry((exponent + j * (self.order / p)) % self.order)
                        .or_default() -= &k;
                }
            }
        }
        sum.retain(|_, k| !k.is_zero());
        Ok(sum)
    }

    /// The terms of a sum times `2 cos(k π / m)`. The order 0 stands for infinity.
    fn times_cosine(&self, sum: &Sum, k: u64, m: u64) -> Vec<(u64, BigInt)> {
        let angle = self.order.checked_div(2 * m).unwrap_or(0) * k;
        let both = |(exponent, k): (&u64, &BigInt)| {
            [angle, self.order - angle].map(|turn| (exponent + turn, k.clone()))
        };
        sum.iter().flat_map(both).collect()
    }
}

/// State `i + 1` is the `i`th small root, and the simple ones come first. Refuses what is no Coxeter matrix.
pub fn of_matrix(letters: usize, matrix: &[Vec<u16>], meter: &Meter) -> Checked<Rewriting> {
    let rank = matrix.len();
    let is_square = rank == letters && matrix.iter().all(|row| row.len() == rank);
    let fits = |s: usize, t: usize| matrix[s][t] == matrix[t][s] && (matrix[s][t] == 1) == (s == t);
    require(
        is_square && (0..rank).all(|s| (0..rank).all(|t| fits(s, t))),
        "the labels have no Coxeter matrix",
    )?;
    let finite = matrix
        .iter()
        .flatten()
        .map(|&m| u64::from(m))
        .filter(|&m| m > 0);
    let orders = BTreeSet::from_iter(finite.chain([2]));
    let mut order = 1;
    for m in &orders {
        order = order.lcm(&(2 * m));
        require(
            order < 1 << 44,
            "the orders have too large a common multiple",
        )?;
    }
    let (mut primes, mut rest) = (Vec::new(), order);
    for p in 2..=u64::from(u16::MAX) {
        let mut power = 1;
        while rest.is_multiple_of(p) {
            (rest, power) = (rest / p, power * p);
        }
        primes.extend((power > 1).then_some((p, power)));
    }
    let field = Cyclotomic {
        order,
        primes,
        meter,
    };
    let mut size = 0;
    let mut keep = |terms: usize| {
        size += terms;
        require(size <= LARGEST, "the small roots are too many")
    };
    let (one, mut crossing) = (Sum::from([(0, 1.into())]), BTreeSet::new());
    for (k, m) in orders.iter().flat_map(|&m| (1..m).map(move |k| (k, m))) {
        let cosine = field.sum(field.times_cosine(&one, k, m))?;
        keep(1 + cosine.len())?;
        crossing.insert(cosine);
    }

    keep(rank * rank)?;
    let simple =
        |s: usize| Vec::from_iter((0..rank).map(|t| if s == t { one.clone() } else { Sum::new() }));
    let mut roots = Vec::from_iter((0..rank).map(simple));
    let mut states = BTreeMap::from_iter(roots.iter().cloned().zip(1..));
    let mut rewriting = Rewriting::default();
    let mut enter = |state: usize, s: usize, scan: &dyn Fn() -> Scan| {
        rewriting
            .0
            .extend([1, -1].map(|sign| ((state, sign * (s as i32 + 1)), scan())));
    };
    let mut next = 0;
    while let Some(root) = roots.get(next).cloned() {
        next += 1;
        for (s, row) in matrix.iter().enumerate() {
            meter.spend(20 + 4 * rank)?;
            if next == s + 1 {
                enter(0, s, &|| Scan::On(next));
                enter(next, s, &|| Scan::Cancel);
                continue;
            }
            // This is minus twice the product of the root and the simple root of `s`.
            let terms = root
                .iter()
                .zip(row)
                .flat_map(|(coefficient, &m)| field.times_cosine(coefficient, 1, m.into()));
            let product = field.sum(terms)?;
            if crossing.contains(&product) {
                let mut image = root.clone();
                image[s] = field.sum(root[s].clone().into_iter().chain(product))?;
                let terms: usize = image.iter().map(|sum| 1 + sum.len()).sum();
                meter.spend(20 * terms)?;
                let state = *states.entry(image.clone()).or_insert(roots.len() + 1);
                if state > roots.len() {
                    keep(terms)?;
                    roots.push(image);
                }
                enter(next, s, &|| Scan::On(state));
            }
        }
    }
    Ok(rewriting)
}
