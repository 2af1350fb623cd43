//! Garside's left normal form.

use super::simple::Simple;
use crate::budget::{Budget, Halting};

/// `A1 ... Ak Δ^p`. With the power of Δ on the right, a new one passes only the last few factors.
///
/// Invariant: no factor is 1 or Δ, and none can absorb anything of the next.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Braid {
    pub strands: usize,
    pub factors: Vec<Simple>,
    pub twists: i64,
}

/// An atom, and whether it is inverted.
pub type Crossing = (usize, bool);

impl Braid {
    /// `Δ^p`.
    pub fn twist(strands: usize, twists: i64) -> Braid {
        Braid {
            strands,
            factors: Vec::new(),
            twists,
        }
    }

    /// The braid of a word.
    pub fn of(
        strands: usize,
        word: impl IntoIterator<Item = Crossing>,
        budget: &Budget,
    ) -> Halting<Braid> {
        let mut braid = Braid::twist(strands, 0);
        let mut word = word.into_iter().peekable();
        while let Some(&(_, is_inverse)) = word.peek() {
            // Crossings of one sign go in together, while they make a simple braid.
            let mut back = Simple::one(strands);
            while let Some((i, _)) =
                word.next_if(|&(i, sign)| sign == is_inverse && !back.starts_with(i))
            {
                back.0.swap(i, i + 1);
            }
            if is_inverse {
                braid.divide(&back, budget)?
            } else {
                braid.push(&back.reversed(), budget)?
            }
        }
        Ok(braid)
    }

    /// Multiplies by a simple braid.
    pub fn push(&mut self, simple: &Simple, budget: &Budget) -> Halting<()> {
        self.factors.push(simple.turned(self.twists));
        for at in (0..self.factors.len()).rev() {
            budget.spend(2 + self.strands * (8 + self.strands) / 32)?;
            if self.factors[at].is_twist() {
                self.factors.remove(at);
                self.factors[at..]
                    .iter_mut()
                    .for_each(|factor| *factor = factor.turned(1));
                self.twists += 1;
                break;
            }
            let [.., before, factor] = &mut self.factors[..=at] else {
                break;
            };
            if !before.absorb(factor) {
                break;
            }
        }
        while self.factors.pop_if(|last| last.is_one()).is_some() {}
        Ok(())
    }

    /// Multiplies by the inverse of one.
    pub fn divide(&mut self, simple: &Simple, budget: &Budget) -> Halting<()> {
        self.push(&simple.complement(), budget)?;
        self.twists -= 1;
        Ok(())
    }

    /// `self other`.
    pub fn times(mut self, other: &Braid, budget: &Budget) -> Halting<Braid> {
        other
            .factors
            .iter()
            .try_for_each(|factor| self.push(factor, budget))?;
        self.twists += other.twists;
        Ok(self)
    }

    /// `self^-1`.
    pub fn inverse(&self) -> Braid {
        let each = self.factors.iter().rev().zip(self.twists..);
        Braid {
            strands: self.strands,
            factors: each
                .map(|(factor, passed)| factor.complement().turned(passed))
                .collect(),
            twists: -self.twists - self.factors.len() as i64,
        }
    }

    /// `s^-1 self s`.
    pub fn conjugate(&self, by: &Simple, budget: &Budget) -> Halting<Braid> {
        let mut conjugate = Braid::twist(self.strands, 0);
        conjugate.factors.reserve(self.factors.len() + 2);
        conjugate.divide(by, budget)?;
        let mut conjugate = conjugate.times(self, budget)?;
        conjugate.push(by, budget)?;
        Ok(conjugate)
    }

    /// Its word read backwards.
    pub fn reversed(&self, budget: &Budget) -> Halting<Braid> {
        let mut reversed = Braid::twist(self.strands, self.twists);
        self.factors
            .iter()
            .rev()
            .try_for_each(|factor| reversed.push(&factor.reversed(), budget))?;
        Ok(reversed)
    }

    /// A word `N^-1 P`, where `N` and `P` are positive and have no common prefix.
    pub fn crossings(&self) -> Vec<Crossing> {
        let twist = Simple::one(self.strands).complement();
        let inverted = self.twists.min(0).unsigned_abs() as usize;
        // With the twists on the left, each negative one joins a factor.
        let factors = Vec::from_iter(self.factors.iter().map(|factor| factor.turned(self.twists)));
        let (joined, rest) = factors.split_at(inverted.min(factors.len()));
        let spare = std::iter::repeat_n(twist.clone(), inverted - joined.len());
        let each = joined
            .iter()
            .enumerate()
            .map(|(i, factor)| factor.complement().turned((joined.len() - 1 - i) as i64));
        let negative = spare
            .chain(each)
            .flat_map(|factor| factor.atoms().into_iter().rev().map(|i| (i, true)));
        let positive = std::iter::repeat_n(&twist, self.twists.max(0) as usize).chain(rest);
        negative
            .chain(positive.flat_map(|factor| factor.atoms().into_iter().map(|i| (i, false))))
            .collect()
    }
}
