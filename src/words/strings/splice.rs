//! Building strings: from letters, from a prefix and a suffix of others, and as powers.

use super::copies::Copies;
use super::grammar::{Run, Strings, Text};
use crate::budget::{Budget, Halting};
use crate::integers::Int;
use crate::words::alphabet::Syllable;
use crate::words::scrambling::scramble;

/// One side of a cut through a parse tree, with the run nearest the cut last. Each run is listed
/// with the level of the symbol that it came out of.
type Fringe = Vec<(Run, u32)>;

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Left,
    Right,
}

const ROOT: u32 = u32::MAX;

impl Strings {
    /// The string of a word that is written out.
    pub fn spelled(
        &mut self,
        syllables: impl IntoIterator<Item = Syllable>,
        budget: &Budget,
    ) -> Halting<Text> {
        let mut middle = Vec::new();
        for s in syllables {
            let run = Run {
                symbol: Text::letter(s.letter()),
                copies: self.numbers.copies(s.length().into()),
            };
            self.append(&mut middle, run);
        }
        self.parse(Fringe::new(), middle, Fringe::new(), 0, budget)
    }

    #[inline]
    fn append(&mut self, sequence: &mut Vec<Run>, run: Run) {
        match sequence.last_mut() {
            Some(last) if last.symbol == run.symbol => {
                last.copies = self.numbers.sum(last.copies, run.copies);
            }
            _ => sequence.push(run),
        }
    }

    /// The first `keep` letters of `left`, followed by `right` without its first `skip` letters.
    pub fn splice(
        &mut self,
        left: Text,
        keep: &Int,
        right: Text,
        skip: &Int,
        budget: &Budget,
    ) -> Halting<Text> {
        if skip == self.length(right) && keep == self.length(left) {
            return Ok(left);
        }
        if keep.is_zero() && skip.is_zero() {
            return Ok(right);
        }
        let rest = self.length(right) - skip;
        let left = self.fringe(left, keep, Side::Left, budget)?;
        let right = self.fringe(right, &rest, Side::Right, budget)?;
        self.parse(left, Vec::new(), right, 0, budget)
    }

    /// One string after the other.
    pub fn concat(&mut self, left: Text, right: Text, budget: &Budget) -> Halting<Text> {
        self.splice(left, &self.length(left).clone(), right, &Int::ZERO, budget)
    }

    /// Doubles the string until its period shows as a run, and then lengthens that run.
    pub fn power(&mut self, text: Text, exponent: &Int, budget: &Budget) -> Halting<Text> {
        if text == Text::EMPTY {
            return Ok(text);
        }
        let period = self.length(text).clone();
        let wanted = &period * exponent;
        let mut power = text;
        loop {
            let missing = &wanted - self.length(power);
            if missing <= *self.length(power) {
                let skip = self.length(power) - &missing;
                return if missing.is_negative() {
                    Ok(Text::EMPTY)
                } else {
                    self.splice(power, &self.length(power).clone(), power, &skip, budget)
                };
            }
            if let Some(longer) = self.lengthen_run(power, &period, &missing, budget)? {
                return Ok(longer);
            }
            power = self.concat(power, power, budget)?;
        }
    }

    /// Adds `missing` letters to a run that covers a whole period, if the way down through the
    /// longest runs meets one. The run has two copies already, so no lower round sees a change.
    fn lengthen_run(
        &mut self,
        text: Text,
        period: &Int,
        missing: &Int,
        budget: &Budget,
    ) -> Halting<Option<Text>> {
        let mut left = Fringe::new();
        let mut right = Fringe::new();
        let mut at = text;
        while self.length(at) >= period && self.symbol(at).level > 0 {
            budget.spend(4 * self.step_cost(at))?;
            let runs = self.runs(at);
            let level = self.symbol(at).level;
            let i = (0..runs.len())
                .max_by_key(|&i| self.run_length(runs[i]))
                .unwrap_or_default();
            left.extend(runs[..i].iter().map(|&run| (run, level)));
            right.extend(runs[i + 1..].iter().rev().map(|&run| (run, level)));
            let run = runs[i];
            let unit = self.length(runs[i].symbol);
            if run.copies != Copies::ONE && unit.divides(period) && *self.run_length(run) >= *period
            {
                let copies = self.numbers.value(run.copies) + missing.div_floor(unit);
                let longer = Run {
                    copies: self.numbers.copies(copies),
                    ..run
                };
                return self
                    .parse(left, vec![longer], right, level - 1, budget)
                    .map(Some);
            }
            left.extend(
                self.numbers
                    .difference(run.copies, Copies::ONE)
                    .map(|copies| (Run { copies, ..run }, level)),
            );
            at = run.symbol;
        }
        Ok(None)
    }

    /// The first (`Left`) or last (`Right`) `length` letters.
    fn fringe(&mut self, text: Text, length: &Int, side: Side, budget: &Budget) -> Halting<Fringe> {
        if length.is_zero() {
            return Ok(Fringe::new());
        }
        // The descent counts what is cut off, if that is less. Small numbers are much cheaper.
        let dropped = self.length(text) - length;
        let counts_kept = *length <= dropped;
        let from_front = counts_kept == (side == Side::Left);
        let mut left = if counts_kept { length.clone() } else { dropped };
        let mut fringe = Fringe::new();
        let mut at = text;
        let mut parent = ROOT;
        while !left.is_zero() {
            budget.spend(self.step_cost(at))?;
            let arity = self.runs(at).len();
            let level = self.symbol(at).level;
            let run = |strings: &Strings, i: usize| {
                strings.runs(at)[if from_front { i } else { arity - 1 - i }]
            };
            let mut i = 0;
            while let Some(whole) =
                Some(self.run_length(run(self, i))).filter(|whole| **whole <= left)
            {
                left -= &*whole;
                i += 1;
            }
            // The cut is in run `i`: after some whole copies, and before or inside the next one.
            let cut = run(self, i);
            let unit = self.length(run(self, i).symbol);
            let passed = if *unit <= left {
                left.div_floor(unit)
            } else {
                Int::ZERO
            };
            if !passed.is_zero() {
                left -= &passed * unit;
            }
            let kept = if counts_kept {
                passed
            } else {
                self.numbers.value(cut.copies) - passed - Int::ONE
            };
            if counts_kept {
                fringe.extend((0..i).map(|k| (run(self, k), level)));
            } else {
                fringe.extend((i + 1..arity).rev().map(|k| (run(self, k), level)));
            }
            fringe.extend((!kept.is_zero()).then(|| {
                (
                    Run {
                        copies: self.numbers.copies(kept),
                        ..cut
                    },
                    level,
                )
            }));
            at = cut.symbol;
            parent = level;
        }
        fringe.extend((!counts_kept).then_some((at.once(), parent)));
        Ok(fringe)
    }

    /// Finishes the parse of `left middle right`, where `middle` has been through `round` rounds.
    fn parse(
        &mut self,
        mut left: Fringe,
        mut middle: Vec<Run>,
        mut right: Fringe,
        mut round: u32,
        budget: &Budget,
    ) -> Halting<Text> {
        let mut sequence = Vec::new();
        let mut block = Vec::new();
        loop {
            if left.is_empty() && right.is_empty() {
                match middle.as_slice() {
                    [] => return Ok(Text::EMPTY),
                    [only] if only.copies == Copies::ONE => return Ok(only.symbol),
                    _ => {}
                }
            }
            round += 1;
            self.take_block(&mut left, Side::Left, round, &mut block);
            for run in block.drain(..).rev().chain(middle.drain(..)) {
                self.append(&mut sequence, run);
            }
            self.take_block(&mut right, Side::Right, round, &mut block);
            for run in block.drain(..) {
                self.append(&mut sequence, run);
            }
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
                    self.append(&mut middle, symbol.once());
                }
            }
            sequence.clear();
        }
    }

    /// Takes what is left of the fringe's nearest block of this round, nearest run first. The rest
    /// of the fringe then ends between two blocks, where the cut cannot change anything.
    fn take_block(&mut self, fringe: &mut Fringe, side: Side, round: u32, block: &mut Vec<Run>) {
        while let Some((run, parent)) = fringe.pop_if(|(_, parent)| *parent > round) {
            fringe.extend(
                self.numbers
                    .difference(run.copies, Copies::ONE)
                    .map(|copies| (Run { copies, ..run }, parent)),
            );
            let level = self.symbol(run.symbol).level;
            if level < round {
                return block.push(run.symbol.once());
            }
            let runs = self.runs(run.symbol).iter().map(|&run| (run, level));
            match side {
                Side::Left => fringe.extend(runs),
                Side::Right => fringe.extend(runs.rev()),
            }
        }
        while let Some((run, _)) = fringe.pop_if(|(_, parent)| *parent == round) {
            block.push(run);
        }
    }
}
