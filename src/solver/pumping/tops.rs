//! Remembering the tops of stacks that the rest of an equation never gets through.
//!
//! If all cases below a situation have failed without looking under some height, the same cases
//! fail over any other bottom that has a letter in it: that letter is still there at the end. In a
//! hyperbolic group powers cancel only a little, so few tops stand for exponentially many stacks.
//!
//! Letter counts tie the bottom to the rest, so a search that uses this must do without them.

use hashbrown::HashSet;

use super::stack::Pumps;
use crate::budget::{Budget, Halting};
use crate::solver::failures::{Failures, Position};
use crate::solver::walk::WithStack;

/// When so many tops are known, they are forgotten, as the failures behind them will have been.
const MOST_TOPS: usize = 2_000_000;
/// The most letters and pumps in a top. A higher one would seldom recur, and each case looks
/// through them all.
const HIGHEST: usize = 400;

/// Situations whose stacks are only tops, and that fail over any bottom.
#[derive(Default)]
pub struct Tops {
    failures: Failures<Pumps>,
    /// A digest of each top and its position. They only say which tops are worth looking up.
    digests: HashSet<u64>,
}

/// For each top of the stack, the smallest first, its height and its digest.
fn digests(position: Position, stack: &Pumps) -> impl Iterator<Item = (usize, u64)> {
    let pumps = stack.pumps.iter().rev().flat_map(|pump| {
        let key = pump
            .count
            .numerator
            .unknowns()
            .fold(pump.stride as u64, |key, x| (key << 12) ^ x.0 as u64);
        pump.after
            .iter()
            .rev()
            .map(|letter| u64::from(letter.0))
            .chain([key])
    });
    let items = pumps.chain(stack.start.iter().rev().map(|letter| u64::from(letter.0)));
    let mixed = items.scan(
        ((position.equation as u64) << 32) + position.node as u64,
        |digest, item| {
            *digest = (digest.rotate_left(23) ^ item)
                .wrapping_add(1)
                .wrapping_mul(0x9e37_79b9_7f4a_7c15);
            Some(*digest)
        },
    );
    (0..stack.loose_letters() + stack.pumps.len())
        .rev()
        .zip(mixed)
        .take(HIGHEST)
}

impl Tops {
    /// The height at which a known top starts, if the stack has one with a letter below it.
    pub fn find(
        &self,
        (position, stack): (Position, &Pumps),
        situation: WithStack<Pumps>,
        budget: &Budget,
    ) -> Halting<Option<usize>> {
        let Some(lowest) = stack.lowest_letter() else {
            return Ok(None);
        };
        for (height, digest) in digests(position, stack).take_while(|&(height, _)| height > lowest)
        {
            budget.spend(1)?;
            if self.digests.contains(&digest) {
                budget.spend(100)?;
                if self.failures.contains(&situation(&stack.above(height))) {
                    return Ok(Some(height));
                }
            }
        }
        Ok(None)
    }

    /// Notes a failure that has relied on nothing below this height. Says whether that was worth
    /// noting.
    pub fn record(
        &mut self,
        (position, stack): (Position, &Pumps),
        seen: usize,
        situation: WithStack<Pumps>,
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
