//! The length of a run in one machine word. Nearly all runs are short, and the others are numbered.

use indexmap::IndexSet;

use crate::integers::Int;

/// Codes from here on stand for the large numbers, in the order that they were met.
const LARGE: u32 = 1 << 31;

/// Equal numbers have equal codes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Copies(u32);

/// The large numbers that have a code.
#[derive(Default)]
pub struct Numbers(IndexSet<Int, hashbrown::DefaultHashBuilder>);

impl Copies {
    /// A single copy.
    pub const ONE: Copies = Copies(1);

    /// The machine word, for hashing.
    pub fn code(self) -> u32 {
        self.0
    }
}

impl Numbers {
    /// The number must not be negative.
    pub fn copies(&mut self, n: Int) -> Copies {
        match n.to_usize().filter(|&n| n < LARGE as usize) {
            Some(small) => Copies(small as u32),
            None => Copies(LARGE + self.0.insert_full(n).0 as u32),
        }
    }

    /// The number that a code stands for.
    #[inline]
    pub fn value(&self, copies: Copies) -> Int {
        if copies.0 < LARGE {
            copies.0.into()
        } else {
            self.0[(copies.0 - LARGE) as usize].clone()
        }
    }

    /// `a + b`.
    #[inline]
    pub fn sum(&mut self, a: Copies, b: Copies) -> Copies {
        match a.0.checked_add(b.0).filter(|&sum| sum < LARGE) {
            Some(sum) => Copies(sum),
            None => self.copies(self.value(a) + self.value(b)),
        }
    }

    /// `None` if nothing is left.
    #[inline]
    pub fn difference(&mut self, a: Copies, b: Copies) -> Option<Copies> {
        (a != b).then(|| {
            if a.0 < LARGE {
                Copies(a.0 - b.0)
            } else {
                self.copies(self.value(a) - self.value(b))
            }
        })
    }

    /// The smaller of the two.
    pub fn least(&self, a: Copies, b: Copies) -> Copies {
        let is_less = if a.0.min(b.0) < LARGE {
            a.0 < b.0
        } else {
            self.value(a) < self.value(b)
        };
        if is_less { a } else { b }
    }
}
