//! Infinite powers of periods. A period is a connected, cyclically reduced, non-empty trace.
//!
//! By the paper's Lemma 5, a prefix of `p p p ...` is some whole periods and a part of boundedly
//! many more. So an overlap with an infinite power is found at a finite one.

use super::arithmetic::Traces;
use super::trace::{CommonRoot, Trace};
use crate::budget::Halting;
use crate::integers::Int;
use crate::words::alphabet::{Alphabet, Generator, Letter, Syllable};

impl Traces<'_> {
    /// The [overlap](Traces::overlap) of `s` with `period period ...`.
    pub fn overlap_before_power(
        &mut self,
        s: &Trace,
        period: &Trace,
        free: &Alphabet,
    ) -> Halting<Trace> {
        self.settle(period, s.length(), |traces, power| {
            traces.overlap(s, power, free)
        })
    }

    /// The [overlap](Traces::overlap) of `... period period` with `t`.
    pub fn overlap_after_power(
        &mut self,
        period: &Trace,
        t: &Trace,
        free: &Alphabet,
    ) -> Halting<Trace> {
        self.settle(period, t.length(), |traces, power| {
            traces.overlap(power, t, free)
        })
    }

    /// The overlap of `... q q` with `p p ...`. It is finite unless `p` is wholly free and the two
    /// have a common root, which the caller must have ruled out.
    pub fn overlap_of_powers(&mut self, q: &Trace, p: &Trace, free: &Alphabet) -> Halting<Trace> {
        self.settle(q, p.length(), |traces, power| {
            traces.overlap_before_power(power, p, free)
        })
    }

    /// Tries ever higher powers of the period. An overlap that leaves a copy of each generator
    /// unused cannot grow, and neither can one that stays the same when the power goes up.
    fn settle(
        &mut self,
        period: &Trace,
        scale: &Int,
        mut overlap: impl FnMut(&mut Self, &Trace) -> Halting<Trace>,
    ) -> Halting<Trace> {
        let mut copies = Int::ONE;
        let mut known = overlap(self, period)?;
        while !known.is_empty() && self.exhausts(&known, period, &copies)? {
            copies = if copies < 16.into() {
                &copies + &copies
            } else {
                (&copies + &copies).max(scale.div_floor(period.length()))
            };
            let power = self.core_power(period, &copies)?;
            let longer = overlap(self, &power)?;
            if longer.length() == known.length() {
                break;
            }
            known = longer;
        }
        Ok(known)
    }

    fn exhausts(&mut self, part: &Trace, period: &Trace, copies: &Int) -> Halting<bool> {
        Ok(self
            .quotients(part, period)?
            .iter()
            .any(|quotient| quotient >= copies))
    }

    /// How many whole periods a prefix or suffix of the infinite power, or its inverse, holds.
    pub fn whole_periods(&mut self, part: &Trace, period: &Trace) -> Halting<Int> {
        if part.length() < period.length() {
            return Ok(Int::ZERO);
        }
        Ok(self
            .quotients(part, period)?
            .into_iter()
            .min()
            .unwrap_or_default())
    }

    /// For each generator of the period, how many periods' worth of it `part` has.
    fn quotients(&mut self, part: &Trace, period: &Trace) -> Halting<Vec<Int>> {
        if let (Some(part), Some(period_syllables)) = (part.syllables(), period.syllables())
            && period.alphabet().count() <= 8
        {
            let count = |word: &[Syllable], g| {
                word.iter()
                    .filter(|s| s.generator == g)
                    .map(|s| s.length())
                    .sum::<usize>()
            };
            return Ok(period
                .alphabet()
                .iter()
                .map(|g| (count(part, g) / count(period_syllables, g)).into())
                .collect());
        }
        let part = self.letter_counts(part)?;
        let in_period = self.letter_counts(period)?;
        let count = |counts: &[(Letter, Int)], g: Generator| {
            let from = counts.partition_point(|(letter, _)| letter.generator() < g);
            counts[from..]
                .iter()
                .take_while(|(letter, _)| letter.generator() == g)
                .map(|(_, n)| n)
                .sum::<Int>()
        };
        Ok(period
            .alphabet()
            .iter()
            .map(|g| count(&part, g).div_floor(&count(&in_period, g)))
            .collect())
    }

    /// True only if the trace commutes with the period.
    pub fn commutes_with_period(&mut self, t: &Trace, period: &Trace) -> Halting<bool> {
        let mut outside = t.alphabet().clone();
        outside.remove(period.alphabet());
        if !period.alphabet().is_subset(t.alphabet())
            || !self.graph.independent(period.alphabet(), &outside)
        {
            return Ok(self.graph.independent(period.alphabet(), t.alphabet()));
        }
        Ok(
            period.alphabet().count() == 1
                || self.product(t, period)? == self.product(period, t)?,
        )
    }

    /// Two periods on the same generators have a common root exactly if they commute.
    pub fn common_root(&mut self, p: &Trace, q: &Trace) -> Halting<Option<CommonRoot>> {
        if p.alphabet() != q.alphabet() {
            return Ok(None);
        }
        let key = (p.clone(), q.clone());
        if let Some(known) = self.roots.get(&key) {
            return Ok(known.clone());
        }
        let product = self.product(p, q)?;
        let mut found = None;
        if product == self.product(q, p)? {
            let sign = Int::from(if *product.length() == p.length() + q.length() {
                1
            } else {
                -1
            });
            let mut root = p.clone();
            let mut other = self.core_power(q, &sign)?;
            // Euclid's algorithm.
            while !other.is_empty() {
                let multiple =
                    self.core_power(&other, &-root.length().div_floor(other.length()))?;
                (root, other) = (other, self.product(&root, &multiple)?);
            }
            let first = p.length().div_floor(root.length());
            let second = sign * q.length().div_floor(root.length());
            found = Some(CommonRoot {
                root,
                first,
                second,
            });
        }
        self.roots.insert(key, found.clone());
        Ok(found)
    }
}
