//! Long traces, as their projections onto cliques that cover the dependence graph.
//!
//! By the projection lemma these strings determine the trace. Each is kept with its inverse.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::trace::{Projections, Trace};
use crate::budget::{Budget, Halting};
use crate::integers::Int;
use crate::words::alphabet::{Alphabet, Generator, Syllable, push_reduced};
use crate::words::strings::grammar::{Counts, Strings};

/// The strings of all long traces, and the operations on them that have been done before.
pub struct Compressed {
    pub(in crate::words) strings: Strings,
    pub(in crate::words) cliques: Vec<Alphabet>,
    /// For each generator, the cliques that hold it.
    pub(in crate::words) homes: Vec<Vec<usize>>,
    pub(in crate::words) of_short: HashMap<Trace, Projections>,
    pub(in crate::words) products: HashMap<(Trace, Trace), Trace>,
    pub(in crate::words) overlaps: HashMap<(Trace, Trace, Alphabet), Trace>,
    pub(in crate::words) powers: HashMap<(Trace, Int), Trace>,
}

impl Compressed {
    /// An empty store. The cliques must cover the dependence graph.
    pub(in crate::words) fn new(rank: usize, cliques: Vec<Alphabet>) -> Compressed {
        let mut homes = vec![Vec::new(); rank];
        for (i, clique) in cliques.iter().enumerate() {
            for g in clique.iter() {
                homes[g.index()].push(i);
            }
        }
        Compressed {
            strings: Strings::new(rank),
            cliques,
            homes,
            of_short: HashMap::new(),
            products: HashMap::new(),
            overlaps: HashMap::new(),
            powers: HashMap::new(),
        }
    }

    /// How often each letter occurs in a trace.
    pub(in crate::words) fn counts(
        &mut self,
        projections: &Projections,
        budget: &Budget,
    ) -> Halting<Counts> {
        let mut counts = BTreeMap::new();
        for &[text, _] in projections.iter() {
            counts.extend(self.strings.prefix_counts(
                text,
                &self.strings.length(text).clone(),
                budget,
            )?);
        }
        Ok(counts.into_iter().collect())
    }

    /// Where the greatest common prefix of `left^-1` and `right` ends in each projection of
    /// `right`.
    pub(in crate::words) fn meet(
        &mut self,
        left: &Projections,
        right: &Projections,
        free: Option<&Alphabet>,
        budget: &Budget,
    ) -> Halting<Vec<Int>> {
        let common = left
            .iter()
            .zip(right.iter())
            .map(|(s, t)| self.strings.common_prefix(s[1], t[0], budget));
        let mut cuts = common.collect::<Halting<Vec<Int>>>()?;
        if cuts.len() == 1 && free.is_none() {
            return Ok(cuts);
        }
        let mut counts: Vec<Option<BTreeMap<Generator, Int>>> = vec![None; cuts.len()];
        while counts.iter().any(Option::is_none) {
            for (c, stale) in counts
                .iter_mut()
                .enumerate()
                .filter(|(_, counts)| counts.is_none())
            {
                let fresh = stale.insert(BTreeMap::new());
                for (letter, count) in self.strings.prefix_counts(right[c][0], &cuts[c], budget)? {
                    *fresh.entry(letter.generator()).or_default() += count;
                }
            }
            // A generator keeps the least count that any of its cliques allows.
            let mut least: BTreeMap<Generator, (usize, &Int)> = BTreeMap::new();
            for per_letter in counts.iter().flatten() {
                budget.spend(4 * per_letter.len())?;
                for (&g, count) in per_letter {
                    let (cliques, lowest) = least.entry(g).or_insert((0, count));
                    *cliques += 1;
                    *lowest = count.min(lowest);
                }
            }
            let mut moved = Vec::new();
            for (c, per_clique) in counts.iter().enumerate() {
                for (&g, count) in per_clique.iter().flatten() {
                    let (cliques, lowest) = least[&g];
                    let is_allowed = cliques == self.homes[g.index()].len()
                        && free.is_none_or(|free| free.contains(g));
                    let allowed = if is_allowed {
                        lowest.clone()
                    } else {
                        Int::ZERO
                    };
                    if allowed < *count {
                        let within =
                            self.strings
                                .prefix_within(right[c][0], g, &allowed, budget)?;
                        cuts[c] = within.min(cuts[c].clone());
                        moved.push(c);
                    }
                }
            }
            for c in moved {
                counts[c] = None;
            }
        }
        Ok(cuts)
    }

    /// Merges the projections: a letter comes next once it leads in each of its cliques.
    pub(in crate::words) fn linearise(&mut self, projections: &Projections) -> Vec<Syllable> {
        let mut rests: Vec<_> = projections
            .iter()
            .map(|&[text, _]| self.strings.letters(text).into_iter())
            .collect();
        let mut out = Vec::new();
        let mut leads = vec![0; self.homes.len()];
        let mut advancing: Vec<usize> = (0..rests.len()).rev().collect();
        while let Some(c) = advancing.pop() {
            let Some(letter) = rests[c].next() else {
                continue;
            };
            let g = letter.generator().index();
            leads[g] += 1;
            if leads[g] == self.homes[g].len() {
                leads[g] = 0;
                push_reduced(&mut out, letter.syllable());
                advancing.extend(&self.homes[g]);
            }
        }
        out
    }
}
