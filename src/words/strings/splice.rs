//! Building strings: from letters, from a prefix and a suffix of others, and as powers.

use super::{Run, Strings, Text, scramble};
use crate::budget::{Budget, Halting};
use crate::integers::Int;
use crate::words::Syllable;

/// One side of a cut through a parse tree, with the run nearest the cut last. Each run is listed
/// with the level of the symbol that it came out of.
type Fringe = Vec<(Run, u32)>;

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Left,
    Right,
}

const ROOT: u32 = u32::MAX;

fn append(sequence: &mut Vec<Run>, run: Run) {
    match sequence.last_mut() {
        Some(last) if last.symbol == run.symbol => last.count += run.count,
        _ => sequence.push(run),
    }
}

impl Strings {
    pub fn spelled(&mut self, syllables: impl IntoIterator<Item = Syllable>, budget: &Budget) -> Halting<Text> {
        let mut middle = Vec::new();
        for s in syllables {
            append(&mut middle, Run { symbol: Text::letter(s.letter()), count: s.length().into() });
        }
        self.parse(Fringe::new(), middle, Fringe::new(), 0, budget)
    }

    /// The first `keep` letters of `left`, followed by `right` without its first `skip` letters.
    pub fn splice(&mut self, left: Text, keep: &Int, right: Text, skip: &Int, budget: &Budget) -> Halting<Text> {
        if skip == self.length(right) && keep == self.length(left) {
            return Ok(left);
        }
        if keep.is_zero() && skip.is_zero() {
            return Ok(right);
        }
        let rest = self.length(right) - skip;
        let (left, right) = (self.fringe(left, keep, Side::Left, budget)?, self.fringe(right, &rest, Side::Right, budget)?);
        self.parse(left, Vec::new(), right, 0, budget)
    }

    pub fn concat(&mut self, left: Text, right: Text, budget: &Budget) -> Halting<Text> {
        self.splice(left, &self.length(left).clone(), right, &Int::ZERO, budget)
    }

    /// Doubles the string until its period shows as a run, and then lengthens that run.
    pub fn power(&mut self, text: Text, exponent: &Int, budget: &Budget) -> Halting<Text> {
        if text == Text::EMPTY {
            return Ok(text);
        }
        let period = self.length(text).clone();
        let (wanted, mut power) = (&period * exponent, text);
        loop {
            let missing = &wanted - self.length(power);
            if missing <= *self.length(power) {
                let skip = self.length(power) - &missing;
                return match missing.is_negative() {
                    true => Ok(Text::EMPTY),
                    false => self.splice(power, &self.length(power).clone(), power, &skip, budget),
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
    fn lengthen_run(&mut self, text: Text, period: &Int, missing: &Int, budget: &Budget) -> Halting<Option<Text>> {
        let (mut left, mut right, mut at) = (Fringe::new(), Fringe::new(), text);
        while self.length(at) >= period && self.symbol(at).level > 0 {
            budget.spend(4 * self.step_cost(at))?;
            let (runs, level) = (self.runs(at), self.symbol(at).level);
            let i = (0..runs.len()).max_by_key(|&i| self.run_length(&runs[i])).unwrap_or_default();
            left.extend(runs[..i].iter().map(|run| (run.clone(), level)));
            right.extend(runs[i + 1..].iter().rev().map(|run| (run.clone(), level)));
            let (Run { symbol, count }, unit) = (runs[i].clone(), self.length(runs[i].symbol));
            if !count.is_one() && unit.divides(period) && unit * &count >= *period {
                let longer = Run { symbol, count: count + missing.div_floor(unit) };
                return self.parse(left, vec![longer], right, level - 1, budget).map(Some);
            }
            if !count.is_one() {
                left.push((Run { symbol, count: count - Int::ONE }, level));
            }
            at = symbol;
        }
        Ok(None)
    }

    /// The first (`Left`) or last (`Right`) `length` letters.
    fn fringe(&self, text: Text, length: &Int, side: Side, budget: &Budget) -> Halting<Fringe> {
        if text != Text::EMPTY && length == self.length(text) {
            return Ok(vec![(Run { symbol: text, count: Int::ONE }, ROOT)]);
        }
        let (mut fringe, mut left, mut at) = (Fringe::new(), length.clone(), text);
        while !left.is_zero() {
            budget.spend(self.step_cost(at))?;
            let (runs, level) = (self.runs(at), self.symbol(at).level);
            for i in 0..runs.len() {
                let run = &runs[if side == Side::Left { i } else { runs.len() - 1 - i }];
                let (unit, whole) = (self.length(run.symbol), self.run_length(run));
                if whole <= left {
                    left -= whole;
                    fringe.push((run.clone(), level));
                    continue;
                }
                if *unit <= left {
                    let count = left.div_floor(unit);
                    left -= &count * unit;
                    fringe.push((Run { symbol: run.symbol, count }, level));
                }
                at = run.symbol;
                break;
            }
        }
        Ok(fringe)
    }

    /// Finishes the parse of `left middle right`, where `middle` has been through `round` rounds.
    fn parse(&mut self, mut left: Fringe, mut middle: Vec<Run>, mut right: Fringe, mut round: u32, budget: &Budget) -> Halting<Text> {
        let (mut sequence, mut block) = (Vec::new(), Vec::new());
        loop {
            if left.is_empty() && right.is_empty() {
                match middle.as_slice() {
                    [] => return Ok(Text::EMPTY),
                    [only] if only.count.is_one() => return Ok(only.symbol),
                    _ => {}
                }
            }
            round += 1;
            self.take_block(&mut left, Side::Left, round, &mut block);
            block.drain(..).rev().chain(middle.drain(..)).for_each(|run| append(&mut sequence, run));
            self.take_block(&mut right, Side::Right, round, &mut block);
            block.drain(..).for_each(|run| append(&mut sequence, run));
            for block in sequence.chunk_by(|a, b| scramble(a.symbol.0, round) > scramble(b.symbol.0, round)) {
                budget.spend(self.step_cost(block[0].symbol))?;
                let symbol = match block {
                    [lone] if lone.count.is_one() => lone.symbol,
                    _ => self.intern(round, block),
                };
                append(&mut middle, Run { symbol, count: Int::ONE });
            }
            sequence.clear();
        }
    }

    /// Takes what is left of the fringe's nearest block of this round, nearest run first. The rest
    /// of the fringe then ends between two blocks, where the cut cannot change anything.
    fn take_block(&self, fringe: &mut Fringe, side: Side, round: u32, block: &mut Vec<Run>) {
        while let Some((run, _)) = fringe.last_mut().filter(|(_, parent)| *parent > round) {
            let (symbol, level) = (run.symbol, self.symbol(run.symbol).level);
            if run.count.is_one() {
                fringe.pop();
            } else {
                run.count -= Int::ONE;
            }
            if level < round {
                return block.push(Run { symbol, count: Int::ONE });
            }
            let runs = self.runs(symbol).iter().map(|run| (run.clone(), level));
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
