//! The next step on a case's word, by the rules of the search on traces.
//!
//! Each base becomes a period. Then the first place is mended at which the word may not be reduced.

use std::collections::BTreeMap;

use hashbrown::HashSet;
use num_integer::gcd;
use num_traits::{Signed, ToPrimitive};

use crate::checker::case::{Case, Item};
use crate::checker::forms::Form;
use crate::checker::meter::{Checked, Meter};
use crate::checker::statement::Word;
use crate::checker::steps::Step;
use crate::checker::traces::{Graph, inverse, power};
use crate::effort;

/// Chooses steps on words in one graph group.
pub struct Canceller<'a> {
    pub graph: &'a Graph,
    pub meter: &'a Meter<'a>,
    /// The bases that are known to be cyclically reduced, connected, and no proper powers.
    pub periods: HashSet<Word>,
}

/// The step that writes out a power, if its exponent is constant and it is short.
pub fn writing_out(at: usize, base: &Word, exponent: &Form) -> Option<Step> {
    let n = exponent
        .constant
        .to_i64()
        .filter(|_| exponent.terms.is_empty())?;
    let letters = n.unsigned_abs().saturating_mul(base.len() as u64);
    (letters <= effort::UNROLLED_LETTERS as u64 || n.unsigned_abs() <= 2)
        .then_some(Step::Peel(at, n, true))
}

impl Canceller<'_> {
    /// The places of the letters that can be moved to the front, in order.
    fn heads<'w>(&self, word: impl Iterator<Item = &'w i32>) -> Checked<Vec<usize>> {
        let (mut passed, mut heads) = (Word::new(), Vec::new());
        for (i, &x) in word.enumerate() {
            self.meter.spend(1)?;
            heads.extend(self.graph.are_independent(&passed, &[x]).then_some(i));
            passed.extend((!passed.contains(&x.abs())).then_some(x.abs()));
        }
        Ok(heads)
    }

    /// `g` and the cyclically reduced `c` with `word = g c g^-1`.
    fn cyclic_parts(&self, word: &[i32]) -> Checked<[Word; 2]> {
        let (mut by, mut core) = (Word::new(), word.to_vec());
        loop {
            let tails = Vec::from_iter(
                self.heads(core.iter().rev())?
                    .into_iter()
                    .map(|i| core.len() - 1 - i),
            );
            let partner = |i: usize| {
                tails
                    .iter()
                    .find(|&&j| core[j] == -core[i])
                    .map(|&j| [i, j])
            };
            let Some([i, j]) = self.heads(core.iter())?.into_iter().find_map(partner) else {
                return Ok([by, core]);
            };
            core.remove(j);
            by.push(core.remove(i));
        }
    }

    /// The primitive root of a connected and cyclically reduced word, and its exponent.
    fn root(&self, word: Word) -> Checked<(Word, i64)> {
        let mut counts = BTreeMap::<i32, i64>::new();
        word.iter()
            .for_each(|&x| *counts.entry(x).or_default() += 1);
        let common = counts.values().copied().fold(0, gcd);
        for exponent in (2..=common).rev().filter(|d| common % d == 0) {
            let mut left = counts.clone();
            let is_early = |x: &i32| {
                let remaining = left.entry(*x).or_default();
                *remaining -= exponent;
                *remaining >= 0
            };
            let root = Vec::from_iter(word.iter().copied().filter(is_early));
            if self
                .graph
                .is_trivial(&[&power(&root, -exponent)?, &word], self.meter)?
            {
                return Ok((root, exponent));
            }
        }
        Ok((word, 1))
    }

    /// The step that makes periods of a base, unless it is one.
    pub fn rebasing(&mut self, at: usize, base: &Word) -> Checked<Option<Step>> {
        if self.periods.contains(base) {
            return Ok(None);
        }
        let [by, mut rest] = self.cyclic_parts(base)?;
        let mut parts = Vec::new();
        while let Some(&first) = rest.first() {
            let mut connected = vec![first.abs()];
            while let Some(x) = rest.iter().find(|x| {
                !connected.contains(&x.abs()) && !self.graph.are_independent(&connected, &[**x])
            }) {
                self.meter.spend(rest.len())?;
                connected.push(x.abs());
            }
            let (part, others) = rest.iter().partition(|x| connected.contains(&x.abs()));
            rest = others;
            parts.push(self.root(part)?);
        }
        self.periods
            .extend(parts.iter().map(|(part, _)| part.clone()));
        Ok((!self.periods.contains(base)).then_some(Step::Rebase(at, by, parts)))
    }

    /// The nearest earlier place that is not independent of some letters.
    fn obstacle(&self, word: &[Item], letters: &[i32]) -> Checked<Option<usize>> {
        let place = word
            .iter()
            .rposition(|item| !self.graph.are_independent(letters, item.letters()));
        self.meter
            .spend(2 + (word.len() - place.unwrap_or(0)) * letters.len() / 2)?;
        Ok(place)
    }

    /// A step that needs no sign of an exponent: making periods, writing out a short power, or a merge.
    pub fn simplification(&mut self, case: &Case) -> Checked<Option<Step>> {
        for (at, item) in case.word.iter().enumerate() {
            let Item::Power(power) = item else { continue };
            let (base, exponent) = &**power;
            if let Some(step) = writing_out(at, base, exponent) {
                return Ok(Some(step));
            } else if let Some(step) = self.rebasing(at, base)? {
                return Ok(Some(step));
            } else if let Some(earlier) = self.obstacle(&case.word[..at], base)?
                && let Item::Power(other) = &case.word[earlier]
                && other.0.len() == base.len()
                && (self.graph.is_trivial(&[&other.0, base], self.meter)?
                    || self
                        .graph
                        .is_trivial(&[&other.0, &inverse(base)], self.meter)?)
            {
                return Ok(Some(Step::Merge(earlier, at)));
            }
        }
        Ok(None)
    }

    /// How many whole copies of a period some neighbouring letters cancel. The period is read towards
    /// their seam, and the letters away from it.
    fn copies<'w>(
        &self,
        period: &[i32],
        neighbours: impl Iterator<Item = &'w Item>,
    ) -> Checked<i64> {
        let run = neighbours.map_while(|item| {
            if let Item::Letter(x) = item {
                Some(*x)
            } else {
                None
            }
        });
        let run = Vec::from_iter(run);
        let counts = Vec::from_iter(1..=run.len() / period.len());
        let cancels = |&count: &usize| {
            let left = self
                .graph
                .reduced(&[&period.repeat(count)[..], &run].concat(), self.meter);
            left.is_ok_and(|reduced| reduced.len() + count * period.len() == run.len())
        };
        Ok(counts.partition_point(cancels) as i64)
    }

    /// The step at the first place where the word may not be reduced. With `absorbs`, whole copies of a
    /// period are cancelled at once, which may turn its exponent negative.
    pub fn mending(&mut self, case: &Case, absorbs: bool) -> Checked<Step> {
        for (at, item) in case.word.iter().enumerate() {
            let (base, before) = (item.letters(), &case.word[..at]);
            let mut heads = Vec::new();
            for i in self.heads(base.iter())? {
                let x = base[i];
                let Some(earlier) = self.obstacle(before, &[x])? else {
                    continue;
                };
                if before[earlier]
                    .letters()
                    .iter()
                    .rfind(|&&y| !self.graph.are_joined(x, y))
                    == Some(&-x)
                {
                    heads.push((matches!(before[earlier], Item::Power(_)), i, earlier));
                }
            }
            let Item::Power(power) = item else {
                let Some(&(_, _, earlier)) = heads.first() else {
                    continue;
                };
                let whole = if absorbs {
                    self.copies(before[earlier].letters(), case.word[earlier + 1..].iter())?
                } else {
                    0
                };
                return Ok(Step::Peel(earlier, whole.max(1), false));
            };
            if case
                .greatest(&power.1)
                .is_some_and(|most| most.is_negative())
            {
                self.periods.insert(inverse(base));
                return Ok(Step::Rebase(at, Word::new(), vec![(inverse(base), -1)]));
            } else if !case
                .least(&power.1)
                .is_some_and(|least| least.is_positive())
            {
                return Ok(Step::Split(power.1.clone()));
            }
            // Letters cancel before powers do, so that two periods that cancel for ever come to meet.
            let Some(&(_, i, _)) = heads.iter().min() else {
                continue;
            };
            let whole = if absorbs {
                self.copies(
                    &Vec::from_iter(base.iter().rev().copied()),
                    before.iter().rev(),
                )?
            } else {
                0
            };
            if whole > 0 {
                return Ok(Step::Peel(at, whole, true));
            }
            let rotated = [&base[..i], &base[i + 1..], &[base[i]]].concat();
            self.periods.insert(rotated.clone());
            return Ok(Step::Rebase(at, vec![base[i]], vec![(rotated, 1)]));
        }
        Ok(Step::Reduced)
    }
}
