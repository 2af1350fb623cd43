//! Building strings: from letters, from a prefix and a suffix of others, and as powers.

use super::copies::Copies;
use super::grammar::{Fringe, Run, Seam, Side, Strings, Text};
use super::rounds::ROOT;
use crate::budget::{Budget, Halting};
use crate::integers::Int;
use crate::words::alphabet::{Letter, Syllable};

impl Strings {
    /// The string of a word that is written out.
    pub fn spelled(
        &mut self,
        syllables: impl IntoIterator<Item = Syllable>,
        budget: &Budget,
    ) -> Halting<Text> {
        let seam = Seam {
            middle: self.letter_runs(syllables),
            ..Seam::default()
        };
        self.parse(seam, budget)
    }

    fn letter_runs(&mut self, syllables: impl IntoIterator<Item = Syllable>) -> Vec<Run> {
        let mut runs = Vec::new();
        for s in syllables {
            let run = Run {
                symbol: Text::letter(s.letter()),
                copies: self.numbers.copies(s.length().into()),
            };
            self.append(&mut runs, run);
        }
        runs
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
        if skip.is_zero() && keep == self.length(left) {
            return self.concat(left, right, budget);
        }
        self.splice_with((left, keep), &[], (right, skip), budget)
    }

    /// The same, with some letters between the two.
    pub fn splice_with(
        &mut self,
        (left, keep): (Text, &Int),
        between: &[Letter],
        (right, skip): (Text, &Int),
        budget: &Budget,
    ) -> Halting<Text> {
        let rest = self.length(right) - skip;
        let seam = Seam {
            left: self.fringe(left, keep, Side::Left, budget)?,
            middle: self.letter_runs(between.iter().map(|letter| letter.syllable())),
            right: self.fringe(right, &rest, Side::Right, budget)?,
            round: 0,
        };
        self.parse(seam, budget)
    }

    /// One string after the other.
    pub fn joined(&mut self, left: Text, right: Text, budget: &Budget) -> Halting<Text> {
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
                let seam = Seam {
                    left,
                    middle: vec![longer],
                    right,
                    round: level - 1,
                };
                return self.parse(seam, budget).map(Some);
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
}
