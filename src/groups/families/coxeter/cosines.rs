//! The values of `B` between walls that cross, as integers with a known error.
//!
//! Two crossing walls generate a finite group, which lies in a conjugate of a standard dihedral
//! one. So their `B` is `2 cos(k π / m)` for an order `m` of the diagram. An interval around a
//! value of `B` thus meets one of these numbers or none, once it is narrow enough, and that decides
//! the value exactly.

use std::collections::BTreeSet;

use crate::budget::{Budget, Halting};
use crate::integers::Int;

/// Numbers are multiples of `2^-BITS`. Two values of size at most 2 then have a product within 128
/// bits.
const BITS: u32 = 61;
/// Cosines are computed with this many bits. The series loses fewer than ten of them.
const FINE_BITS: u32 = 100;
/// The number 2, which is `B(α, α)`.
pub const TWO: i128 = 2 << BITS;

/// A real number that is within `error` of `centre`, both in units of the last place.
#[derive(Clone, Copy)]
pub struct Interval {
    pub centre: i128,
    pub error: i128,
}

/// The values that crossing walls can have, in order, each within one unit.
pub struct Cosines {
    values: Vec<i128>,
    pi: Int,
}

/// How two different walls lie to each other, where `B` is known to be below 2.
pub enum WallPosition {
    /// They cross, and this is their `B`, within one unit. It is 0 exactly if they are orthogonal.
    Crossing(i128),
    Apart,
}

impl Interval {
    /// `self - a b`, for `a` and `b` of size at most 2 that are each within one unit.
    pub fn minus_product(self, a: i128, b: i128) -> Interval {
        if a == 0 || b == 0 {
            return self;
        }
        Interval {
            centre: self.centre - ((a * b) >> BITS),
            error: self.error + 6,
        }
    }
}

impl Cosines {
    /// The values for a diagram with these orders.
    pub fn new(orders: &BTreeSet<u32>, budget: &Budget) -> Halting<Cosines> {
        // Machin's formula.
        let pi = Int::from(16) * arctan_of_inverse(5) - Int::from(4) * arctan_of_inverse(239);
        let mut cosines = Cosines {
            values: Vec::new(),
            pi,
        };
        let lowest_terms = |k: u32, m: u32| {
            let common = num_integer::gcd(k, m);
            (k / common, m / common)
        };
        let mut angles = BTreeSet::new();
        for &m in orders {
            budget.spend(1_000 * m as usize)?;
            angles.extend((1..m).map(|k| lowest_terms(k, m)));
        }
        for (k, m) in angles {
            budget.spend(1_000)?;
            cosines.values.push(cosines.twice_cosine(k, m));
        }
        cosines.values.sort_unstable();
        Ok(cosines)
    }

    /// `2 cos(k π / m)` within one unit, for `k <= m`, by Taylor's series.
    pub fn twice_cosine(&self, k: u32, m: u32) -> i128 {
        let one = Int::from(2).pow(FINE_BITS);
        let angle = (&self.pi * Int::from(k)).div_floor(&m.into());
        let square = (&angle * &angle).div_floor(&one);
        let mut sum = Int::ZERO;
        let mut term = &one + &one;
        for n in (2u32..).step_by(2) {
            sum += if n % 4 == 2 { term.clone() } else { -&term };
            term = (term * &square).div_floor(&(&one * Int::from(n * (n - 1))));
            if term.is_zero() {
                break;
            }
        }
        let rounded = sum.div_round(&Int::from(2).pow(FINE_BITS - BITS));
        rounded.to_i64().expect("it is at most 2").into()
    }

    /// `None` if the interval is too wide to tell.
    pub fn meeting(&self, b: Interval) -> Option<WallPosition> {
        let reach = b.error + 1;
        let from = self
            .values
            .partition_point(|&value| value < b.centre - reach);
        let to = self
            .values
            .partition_point(|&value| value <= b.centre + reach);
        match (&self.values[from..to], b.centre - reach <= -TWO) {
            ([], true) => Some(WallPosition::Apart),
            (&[value], false) => Some(WallPosition::Crossing(value)),
            _ => None,
        }
    }
}

fn arctan_of_inverse(n: u32) -> Int {
    let mut sum = Int::ZERO;
    let mut power = Int::from(2).pow(FINE_BITS).div_floor(&n.into());
    for k in (1u32..).step_by(2) {
        let term = power.div_floor(&k.into());
        sum += if k % 4 == 1 { term } else { -term };
        power = power.div_floor(&(n * n).into());
        if power.is_zero() {
            break;
        }
    }
    sum
}
