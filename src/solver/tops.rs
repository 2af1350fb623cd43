//! Remembering the tops of stacks that the rest of an equation never gets through.
//!
//! If all cases below a situation have failed without looking under some height, the same cases
//! fail over any other bottom that has a letter in it: that letter is still there at the end. In a
//! hyperbolic group powers cancel only a little, so few tops stand for exponentially many stacks.
//!
//! Letter counts tie the bottom to the rest, so a search that uses this must do without them.

use hashbrown::HashSet;

use crate::budget::{Budget, Halting};
use crate::solver::failures::{Failures, Position, Remembered};
use crate::solver::walk::WithStack;

/// When so many tops are known, they are forgotten, as the failures behind them will have been.
const MOST_TOPS: usize = 2_000_000;
/// The most letters and pumps in a top. A higher one would seldom recur, and each case looks
/// through them all.
const HIGHEST: usize = 400;

/// A stack that can be cut at any height.
pub trait WithTop: Remembered + Default {
    /// How many letters and pumps it has.
    fn total_height(&self) -> usize;

    /// The height of the lowest one that is not trivial in any case.
    fn lowest_letter(&self) -> Option<usize>;

    /// The stack without so many at its bottom.
    fn above(&self, height: usize) -> Self;

    /// A number for each, from the top down, which is the same for equal ones.
    fn keys(&self) -> impl Iterator<Item = u64>;
}

/// Situations whose stacks are only tops, and that fail over any bottom.
#[derive(Default)]
pub struct Tops<Stack> {
    failures: Failures<Stack>,
    /// A digest of each top and its position. They only say which tops are worth looking up.
    digests: HashSet<u64>,
}

/// For each top of the stack, the smallest first, its height and its digest.
fn digests(position: Position, stack: &impl WithTop) -> impl Iterator<Item = (usize, u64)> {
    let mixed = stack.keys().scan(
        ((position.equation as u64) << 32) + position.node as u64,
        |digest, item| {
            *digest = (digest.rotate_left(23) ^ item)
                .wrapping_add(1)
                .wrapping_mul(0x9e37_79b9_7f4a_7c15);
            Some(*digest)
        },
    );
    (0..stack.total_height()).rev().zip(mixed).take(HIGHEST)
}

impl<Stack: WithTop> Tops<Stack> {
    /// Whether the stack has a known top with a letter below it. If so, `seen` is lowered to where that starts.
    pub fn knows(
        &self,
        (position, stack): (Position, &Stack),
        seen: &mut usize,
        situation: WithStack<Stack>,
        budget: &Budget,
    ) -> Halting<bool> {
        let Some(lowest) = stack.lowest_letter() else {
            return Ok(false);
        };
        for (height, digest) in digests(position, stack).take_while(|&(height, _)| height > lowest)
        {
            budget.spend(1)?;
            if self.digests.contains(&digest) {
                budget.spend(100)?;
                if self.failures.contains(&situation(&stack.above(height))) {
                    *seen = height.min(*seen);
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Notes a failure that has relied on nothing below this height. Says whether that was worth
    /// noting.
    pub fn record(
        &mut self,
        (position, stack): (Position, &Stack),
        seen: usize,
        situation: WithStack<Stack>,
        work: u64,
        budget: &Budget,
    ) -> Halting<bool> {
        let top = digests(position, stack).find(|&(height, _)| height <= seen);
        let Some((height, digest)) =
            top.filter(|&(height, _)| stack.lowest_letter().is_some_and(|lowest| lowest < height))
        else {
            return Ok(false);
        };
        if self.digests.len() >= MOST_TOPS {
            *self = Tops::default();
        }
        budget.spend(150)?;
        self.digests.insert(digest);
        self.failures
            .record(situation(&stack.above(height)), None, work, budget)
            .map(|()| true)
    }
}
