//! Symbolic words: letters, and pumps `p^M` with `M >= 0`.
//!
//! Invariant: the word is reduced for all values of the counts, zero included.

use std::rc::Rc;

use smallvec::SmallVec;

use crate::budget::{Budget, Halting};
use crate::integers::Unknown;
use crate::solver::exponent::Exponent;
use crate::solver::failures::Remembered;
use crate::solver::tops::WithTop;
use crate::words::{Letter, Period, Rewriting, ScanEnd, ScanState};

/// `(period^stride)^count`, and the letters after it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Pump {
    /// The period, and its inverse.
    pub periods: [Rc<Period>; 2],
    pub stride: usize,
    pub count: Exponent,
    pub after: Vec<Letter>,
}

/// Some letters, and then pumps.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Pumps {
    pub start: Vec<Letter>,
    pub pumps: Vec<Pump>,
}

/// What a new letter does to the stack.
#[derive(PartialEq)]
pub enum Fate {
    /// It stays, whatever the counts are.
    Stays,
    /// It always cancels this letter among those that follow the first so many pumps.
    Cancels { pumps: usize, position: usize },
    /// That depends on this pump. If its walk circles through the pump, it is back after so many
    /// counts.
    Depends { pump: usize, circle: Option<usize> },
}

impl Pumps {
    /// The letters that follow the first so many pumps.
    pub fn letters_after(&mut self, pumps: usize) -> &mut Vec<Letter> {
        match pumps.checked_sub(1) {
            Some(last) => &mut self.pumps[last].after,
            None => &mut self.start,
        }
    }

    /// How many letters are outside the pumps.
    pub fn loose_letters(&self) -> usize {
        self.start.len()
            + self
                .pumps
                .iter()
                .map(|pump| pump.after.len())
                .sum::<usize>()
    }

    /// Replaces a pump by so many copies of its word.
    pub fn write_out(&mut self, i: usize, count: usize) {
        let pump = self.pumps.remove(i);
        let below = self.letters_after(i);
        below.extend(pump.periods[0].letters.repeat(count * pump.stride));
        below.extend(pump.after);
    }

    /// How many letters and pumps lie below the letters that follow the first so many pumps.
    pub fn height(&self, pumps: usize) -> usize {
        let lengths = std::iter::once(&self.start).chain(self.pumps.iter().map(|pump| &pump.after));
        lengths.take(pumps).map(|letters| letters.len() + 1).sum()
    }

    /// Walks back with all the states that any counts could lead to. It lowers `seen` to the
    /// lowest height that it looks at.
    pub fn fate(
        &self,
        state: ScanState,
        rewriting: &dyn Rewriting,
        seen: &mut usize,
        budget: &Budget,
    ) -> Halting<Fate> {
        let mut states: SmallVec<[ScanState; 4]> = SmallVec::from_elem(state, 1);
        // The last pump that does not leave the state as it is.
        let mut dependence = None;
        for pumps in (0..=self.pumps.len()).rev() {
            let pump = pumps.checked_sub(1).map(|i| &self.pumps[i]);
            let height = self.height(pumps);
            for state in std::mem::take(&mut states) {
                let scan_end =
                    rewriting.over(state, pump.map_or(&self.start, |pump| &pump.after), budget)?;
                *seen = (*seen).min(match scan_end {
                    ScanEnd::Clear(position) | ScanEnd::Hit(position) => height + position,
                    ScanEnd::Through(_) => height.saturating_sub(1),
                });
                match scan_end {
                    ScanEnd::Hit(position) => {
                        return Ok(dependence.unwrap_or(Fate::Cancels { pumps, position }));
                    }
                    ScanEnd::Through(next) if !states.contains(&next) => states.push(next),
                    ScanEnd::Through(_) | ScanEnd::Clear(_) => {}
                }
            }
            let Some(pump) = pump.filter(|_| !states.is_empty()) else {
                break;
            };
            let mut passed = 0;
            while let Some(&state) = states.get(passed) {
                passed += 1;
                let scan_end = pump.over(state, rewriting, budget)?;
                // Until something depends on a pump there is one state, and the list is its
                // orbit.
                if let ScanEnd::Through(next) = scan_end
                    && !states.contains(&next)
                {
                    states.push(next);
                    continue;
                }
                let circle = (scan_end == ScanEnd::Through(states[0])).then_some(passed);
                if circle != Some(1) {
                    dependence.get_or_insert(Fate::Depends {
                        pump: pumps - 1,
                        circle,
                    });
                }
                if let ScanEnd::Hit(_) = scan_end {
                    return Ok(dependence.expect("a hit is no circle"));
                }
            }
        }
        Ok(Fate::Stays)
    }

    /// Whether the word is reduced with every count at 0, and again at 1. This is for
    /// `debug_assert!`.
    pub fn is_reduced(&self, rewriting: &dyn Rewriting) -> bool {
        [0, 1].into_iter().all(|count| {
            let mut written = self.clone();
            for i in (0..self.pumps.len()).rev() {
                written.write_out(i, count);
            }
            rewriting.product(&[&written.start], &Budget::default()) == Ok(written.start)
        })
    }
}

impl Pump {
    /// Takes a walk back over one count.
    fn over(
        &self,
        mut state: ScanState,
        rewriting: &dyn Rewriting,
        budget: &Budget,
    ) -> Halting<ScanEnd> {
        for _ in 0..self.stride {
            match rewriting.over(state, &self.periods[0].letters, budget)? {
                ScanEnd::Through(next) => state = next,
                end => return Ok(end),
            }
        }
        Ok(ScanEnd::Through(state))
    }

    /// Writes so many copies of its word at the start of the letters after it. The caller lowers
    /// the count.
    pub fn unroll(&mut self, copies: usize) {
        self.after
            .splice(..0, self.periods[0].letters.repeat(copies * self.stride));
    }
}

impl WithTop for Pumps {
    fn total_height(&self) -> usize {
        self.loose_letters() + self.pumps.len()
    }

    fn above(&self, mut height: usize) -> Pumps {
        let mut letters = &self.start;
        let mut pumps = &self.pumps[..];
        while height > letters.len() {
            height -= letters.len() + 1;
            letters = &pumps[0].after;
            pumps = &pumps[1..];
        }
        Pumps {
            start: letters[height..].to_vec(),
            pumps: pumps.to_vec(),
        }
    }

    /// A pump may be empty.
    fn lowest_letter(&self) -> Option<usize> {
        std::iter::once(&self.start)
            .chain(self.pumps.iter().map(|pump| &pump.after))
            .position(|letters| !letters.is_empty())
    }

    fn keys(&self) -> impl Iterator<Item = u64> {
        let pumps = self.pumps.iter().rev().flat_map(|pump| {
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
        pumps.chain(self.start.iter().rev().map(|letter| u64::from(letter.0)))
    }
}

impl Remembered for Pumps {
    fn unknowns(&self) -> impl Iterator<Item = Unknown> {
        self.pumps
            .iter()
            .flat_map(|pump| pump.count.numerator.unknowns())
    }

    fn bytes(&self) -> usize {
        4 * self.loose_letters() + 200 * self.pumps.len()
    }
}
