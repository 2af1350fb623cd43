//! Reading a symbolic stack against a saturated automaton, in a free group.
//!
//! A power with an unknown exponent makes the stack a set of words. These are kept as a graph, as
//! in a GLR parser: each point lists the letters that its reduced words can end in, with the point
//! before each, and the states that those words lead to.

use super::saturation::{Saturated, States};
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::integers::Range;
use crate::words::Letter;

/// A freely reduced word, and the range of its exponent.
pub struct Factor {
    pub word: Vec<Letter>,
    pub range: Range,
}

#[derive(Clone, PartialEq)]
struct StackPoint {
    /// Sorted.
    endings: Vec<(Letter, usize)>,
    states: States,
}

/// The first points are the prefixes of the word at the bottom, and are not stored.
struct Reader<'a> {
    automaton: &'a mut Saturated,
    budget: &'a Budget,
    bottom: &'a [Letter],
    prefixes: Vec<States>,
    points: Vec<StackPoint>,
}

/// The states that some word of `bottom factors` leads to, from `start`. It may include a few more.
pub fn read(
    automaton: &mut Saturated,
    start: States,
    bottom: &[Letter],
    factors: &[Factor],
    budget: &Budget,
) -> Halting<States> {
    budget.spend(5 + bottom.len() / 4)?;
    if factors.is_empty() {
        return bottom.iter().try_fold(start, |states, &letter| {
            automaton.step(states, letter, budget)
        });
    }
    let prefixes = prefixes(automaton, start, bottom, budget)?;
    let mut reader = Reader {
        automaton,
        budget,
        bottom,
        prefixes,
        points: Vec::new(),
    };
    let top = factors.iter().try_fold(bottom.len(), |at, factor| {
        reader.power(at, &factor.word, &factor.range)
    })?;
    Ok(reader.states(top))
}

/// The states that each prefix of a reduced word leads to, the empty one first.
pub fn prefixes(
    automaton: &mut Saturated,
    start: States,
    word: &[Letter],
    budget: &Budget,
) -> Halting<Vec<States>> {
    let mut prefixes = Vec::with_capacity(word.len() + 1);
    prefixes.push(start);
    for (i, &letter) in word.iter().enumerate() {
        prefixes.push(automaton.step(prefixes[i], letter, budget)?);
    }
    Ok(prefixes)
}

impl Reader<'_> {
    fn states(&self, at: usize) -> States {
        self.prefixes
            .get(at)
            .copied()
            .unwrap_or_else(|| self.points[at - self.prefixes.len()].states)
    }

    fn endings(&self, at: usize) -> impl Iterator<Item = (Letter, usize)> + '_ {
        let stored = at
            .checked_sub(self.prefixes.len())
            .map_or(&[][..], |i| &self.points[i].endings);
        let implicit = (1..self.prefixes.len())
            .contains(&at)
            .then(|| (self.bottom[at - 1], at - 1));
        stored.iter().copied().chain(implicit)
    }

    /// The point that has all the words of these points, and the words of `from` followed by a
    /// letter.
    fn join(
        &mut self,
        mut sources: Vec<usize>,
        step: Option<(usize, Letter)>,
    ) -> Halting<StackPoint> {
        let mut point = StackPoint {
            endings: Vec::new(),
            states: States::NONE,
        };
        if let Some((from, letter)) = step {
            sources.extend(
                self.endings(from)
                    .filter(|(last, _)| *last == letter.inverse())
                    .map(|(_, before)| before),
            );
            point = StackPoint {
                endings: vec![(letter, from)],
                states: self
                    .automaton
                    .step(self.states(from), letter, self.budget)?,
            };
        }
        for source in sources {
            point.endings.extend(self.endings(source));
            point.states = self.automaton.union(point.states, self.states(source));
        }
        self.budget.spend(8 + 2 * point.endings.len())?;
        point.endings.sort_unstable();
        point.endings.dedup();
        Ok(point)
    }

    fn add(&mut self, point: StackPoint) -> usize {
        self.points.push(point);
        self.prefixes.len() + self.points.len() - 1
    }

    fn word(&mut self, mut at: usize, word: &[Letter]) -> Halting<usize> {
        for &letter in word {
            // A letter of the bottom word cancels without a trace. The start has a word with no
            // ending.
            at = match at.checked_sub(1).and_then(|before| self.bottom.get(before)) {
                Some(&last) if last == letter.inverse() => at - 1,
                _ => {
                    let point = self.join(Vec::new(), Some((at, letter)))?;
                    self.add(point)
                }
            };
        }
        Ok(at)
    }

    fn power(&mut self, mut at: usize, word: &[Letter], range: &Range) -> Halting<usize> {
        let inverse: Vec<Letter> = word.iter().rev().map(|letter| letter.inverse()).collect();
        if let Some((lower, upper)) = range.ends_within(effort::UNROLLED_COPIES) {
            for _ in 0..lower.abs() {
                at = self.word(at, if lower < 0 { &inverse } else { word })?;
            }
            let mut each = vec![at];
            for i in 0..(upper - lower) as usize {
                each.push(self.word(each[i], word)?);
            }
            return if lower == upper {
                Ok(at)
            } else {
                self.join(each, None).map(|point| self.add(point))
            };
        }
        for (sign, word) in [(1, word), (-1, &inverse)] {
            if range.end(-sign).is_some_and(|end| end.signum() == sign) {
                at = self.word(at, word)?;
            }
            if range.end(sign).is_none_or(|end| end.signum() == sign) {
                at = self.star(at, word)?;
            }
        }
        Ok(at)
    }

    /// A cycle of points, each recomputed from the one before until none grows.
    fn star(&mut self, at: usize, word: &[Letter]) -> Halting<usize> {
        let first = self.points.len();
        let hub = self.prefixes.len() + self.points.len();
        let entry = self.join(vec![at], None)?;
        self.points.push(entry);
        self.points.resize(
            first + word.len(),
            StackPoint {
                endings: Vec::new(),
                states: States::NONE,
            },
        );
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (i, &letter) in word.iter().enumerate() {
                let next = (i + 1) % word.len();
                let grown = self.join(vec![hub + next], Some((hub + i, letter)))?;
                changed |= grown != self.points[first + next];
                self.points[first + next] = grown;
            }
        }
        Ok(hub)
    }
}
