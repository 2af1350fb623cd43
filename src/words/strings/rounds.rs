//! The rounds of a parse, which go over the symbols near a seam and leave the others as they are.

use super::copies::Copies;
use super::grammar::{Fringe, Run, Seam, Side, Strings, Text};
use crate::budget::{Budget, Halting};
use crate::words::scrambling::scramble;

/// The level that a whole string is said to have come out of.
pub(super) const ROOT: u32 = u32::MAX;

impl Strings {
    /// Puts a run at the end of a sequence, in which no two neighbours have the same symbol.
    #[inline]
    pub(super) fn append(&mut self, sequence: &mut Vec<Run>, run: Run) {
        match sequence.last_mut() {
            Some(last) if last.symbol == run.symbol => {
                last.copies = self.numbers.sum(last.copies, run.copies);
            }
            _ => sequence.push(run),
        }
    }

    /// Finishes a parse.
    pub(super) fn parse(&mut self, mut seam: Seam, budget: &Budget) -> Halting<Text> {
        let mut sequence = Vec::new();
        loop {
            if seam.left.is_empty() && seam.right.is_empty() {
                match seam.middle.as_slice() {
                    [] => return Ok(Text::EMPTY),
                    [only] if only.copies == Copies::ONE => return Ok(only.symbol),
                    _ => {}
                }
            }
            self.next_round(&mut seam, &mut sequence, budget)?;
        }
    }

    /// Widens the middle by a block on each side, and replaces its blocks by symbols. `sequence` is
    /// room to work in.
    pub(super) fn next_round(
        &mut self,
        seam: &mut Seam,
        sequence: &mut Vec<Run>,
        budget: &Budget,
    ) -> Halting<()> {
        seam.round += 1;
        let round = seam.round;
        sequence.clear();
        self.take_block(&mut seam.left, Side::Left, round, sequence);
        sequence.reverse();
        for run in seam.middle.drain(..) {
            self.append(sequence, run);
        }
        self.take_block(&mut seam.right, Side::Right, round, sequence);

        let cost = self.step_cost(sequence[0].symbol);
        let mut start = 0;
        let mut priority = scramble(sequence[0].symbol.0, round);
        for end in 1..=sequence.len() {
            let next = sequence.get(end).map(|run| scramble(run.symbol.0, round));
            if next.is_none_or(|next| std::mem::replace(&mut priority, next) < next) {
                budget.spend(cost)?;
                let symbol = match sequence[std::mem::replace(&mut start, end)..end] {
                    [lone] if lone.copies == Copies::ONE => lone.symbol,
                    ref block => self.intern(round, block),
                };
                self.append(&mut seam.middle, symbol.once());
            }
        }
        Ok(())
    }

    /// Takes what is left of the fringe's nearest block of this round, nearest run first. The rest
    /// of the fringe then ends between two blocks, where the cut cannot change anything.
    fn take_block(&mut self, fringe: &mut Fringe, side: Side, round: u32, block: &mut Vec<Run>) {
        while fringe.last().is_some_and(|&(_, parent)| parent > round) {
            let (symbol, _) = self.take_copy(fringe);
            if self.symbol(symbol).level < round {
                return self.append(block, symbol.once());
            }
            self.open(symbol, fringe, side);
        }
        while let Some((run, _)) = fringe.pop_if(|(_, parent)| *parent == round) {
            self.append(block, run);
        }
    }

    /// Takes the nearest symbol off a fringe that has one, with the level that it came out of.
    #[inline]
    pub(super) fn take_copy(&mut self, fringe: &mut Fringe) -> (Text, u32) {
        let (run, parent) = fringe.pop().expect("the fringe is not empty");
        if let Some(copies) = self.numbers.difference(run.copies, Copies::ONE) {
            fringe.push((Run { copies, ..run }, parent));
        }
        (run.symbol, parent)
    }

    /// Puts the right side of a symbol's rule on a fringe.
    #[inline]
    pub(super) fn open(&self, symbol: Text, fringe: &mut Fringe, side: Side) {
        let level = self.symbol(symbol).level;
        let runs = self.runs(symbol).iter().map(|&run| (run, level));
        match side {
            Side::Left => fringe.extend(runs),
            Side::Right => fringe.extend(runs.rev()),
        }
    }
}
