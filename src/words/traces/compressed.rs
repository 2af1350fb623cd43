//! The arithmetic of long traces, on their projections.

use super::arithmetic::Traces;
use super::projections::Compressed;
use super::trace::{Body, Projections, Trace};
use crate::budget::Halting;
use crate::integers::Int;
use crate::limits;
use crate::words::alphabet::{Alphabet, Letter, Syllable, inverted};
use crate::words::strings::grammar::{Counts, Text};

impl Traces<'_> {
    /// The store of long traces, which is made when first needed.
    pub(in crate::words) fn store(&mut self) -> Halting<&mut Compressed> {
        if self.compressed.is_none() {
            let cliques =
                self.graph
                    .dependence_cliques(self.graph.vertices(), usize::MAX, self.budget)?;

            self.compressed = Some(Compressed::new(self.graph.rank(), cliques));
        }
        Ok(self.compressed.as_mut().expect("it was just made"))
    }

    /// The projections of a trace, short or long.
    pub(in crate::words) fn projections(&mut self, t: &Trace) -> Halting<Projections> {
        let syllables = match t.body() {
            Body::Long(projections) => return Ok(projections.clone()),
            Body::Short(syllables) => syllables,
        };
        let budget = self.budget;
        let store = self.store()?;
        if let Some(known) = store.of_short.get(t) {
            return Ok(known.clone());
        }
        let mut projections = Vec::new();
        for clique in &store.cliques {
            let kept = |s: &Syllable| clique.contains(s.generator);
            let text = store
                .strings
                .spelled(syllables.iter().copied().filter(kept), budget)?;
            projections.push([
                text,
                store
                    .strings
                    .spelled(inverted(syllables).filter(kept), budget)?,
            ]);
        }
        Ok(store
            .of_short
            .entry(t.clone())
            .or_insert(projections.into())
            .clone())
    }

    /// [`Traces::product`], where a factor is long.
    pub(in crate::words) fn long_product(&mut self, s: &Trace, t: &Trace) -> Halting<Trace> {
        let key = (s.clone(), t.clone());
        if let Some(known) = self.store()?.products.get(&key) {
            return Ok(known.clone());
        }
        let left = self.projections(s)?;
        let right = self.projections(t)?;
        let budget = self.budget;
        let store = self.store()?;
        let cuts = store.meet(&left, &right, None, budget)?;
        let mut joined = Vec::new();
        for ((&[s, s_inverse], &[t, t_inverse]), cut) in left.iter().zip(right.iter()).zip(&cuts) {
            let keep_s = store.strings.length(s) - cut;
            let keep_t = store.strings.length(t) - cut;
            let text = store.strings.splice(s, &keep_s, t, cut, budget)?;
            joined.push([
                text,
                store
                    .strings
                    .splice(t_inverse, &keep_t, s_inverse, cut, budget)?,
            ]);
        }
        let product = if cuts.iter().all(Int::is_zero) {
            let length = s.length() + t.length();
            let mut alphabet = s.alphabet().clone();
            limits::INTEGER.check(length.bits() / 2)?;
            alphabet.add(t.alphabet());
            Trace::long(joined.into(), length, alphabet)
        } else {
            self.assemble(joined.into())?
        };
        self.store()?.products.insert(key, product.clone());
        Ok(product)
    }

    /// [`Traces::overlap`], where a trace is long.
    pub(in crate::words) fn long_overlap(
        &mut self,
        s: &Trace,
        t: &Trace,
        free: &Alphabet,
    ) -> Halting<Trace> {
        let mut free = free.clone();
        free.keep(t.alphabet());
        let key = (s.clone(), t.clone(), free);
        if let Some(known) = self.store()?.overlaps.get(&key) {
            return Ok(known.clone());
        }
        let left = self.projections(s)?;
        let right = self.projections(t)?;
        let budget = self.budget;
        let store = self.store()?;
        let cuts = store.meet(
            &left,
            &right,
            Some(&key.2).filter(|free| *free != t.alphabet()),
            budget,
        )?;
        let mut prefixes = Vec::new();
        for (&[text, inverse], cut) in right.iter().zip(&cuts) {
            let rest = store.strings.length(text) - cut;
            let prefix = store
                .strings
                .splice(text, cut, Text::EMPTY, &Int::ZERO, budget)?;
            prefixes.push([
                prefix,
                store
                    .strings
                    .splice(Text::EMPTY, &Int::ZERO, inverse, &rest, budget)?,
            ]);
        }
        let overlap = self.assemble(prefixes.into())?;
        self.store()?.overlaps.insert(key, overlap.clone());
        Ok(overlap)
    }

    /// The core must be cyclically reduced, and the power long.
    pub(in crate::words) fn long_power(&mut self, core: &Trace, n: &Int) -> Halting<Trace> {
        let key = (core.clone(), n.clone());
        if let Some(known) = self.store()?.powers.get(&key) {
            return Ok(known.clone());
        }
        let projections = self.projections(core)?;
        let budget = self.budget;
        let store = self.store()?;
        let mut powers = Vec::new();
        for &[text, inverse] in projections.iter() {
            powers.push([
                store.strings.power(text, n, budget)?,
                store.strings.power(inverse, n, budget)?,
            ]);
        }
        let power = Trace::long(powers.into(), core.length() * n, core.alphabet().clone());
        store.powers.insert(key, power.clone());
        Ok(power)
    }

    /// The letters of one clique are dependent, so each projection lies within one component.
    pub(in crate::words) fn long_component(
        &mut self,
        t: &Trace,
        part: &Alphabet,
    ) -> Halting<Trace> {
        let projections = self.projections(t)?;
        let strings = &self.store()?.strings;
        let inside = |text| {
            strings
                .first(text)
                .is_some_and(|letter| part.contains(letter.generator()))
        };
        let kept = projections
            .iter()
            .map(|&pair| {
                if inside(pair[0]) {
                    pair
                } else {
                    [Text::EMPTY; 2]
                }
            })
            .collect();
        self.assemble(kept)
    }

    /// [`Traces::letter_counts`] of a long trace.
    pub(in crate::words) fn long_counts(&mut self, t: &Trace) -> Halting<Counts> {
        let projections = self.projections(t)?;
        let budget = self.budget;
        self.store()?.counts(&projections, budget)
    }

    /// The least letter that leads in each of its cliques.
    pub(in crate::words) fn long_first_letter(&mut self, t: &Trace) -> Halting<Option<Letter>> {
        let projections = self.projections(t)?;
        let store = self.store()?;
        let first = |clique: usize| store.strings.first(projections[clique][0]);
        let unblocked = |letter: &Letter| {
            store.homes[letter.generator().index()]
                .iter()
                .all(|&c| first(c) == Some(*letter))
        };
        Ok((0..projections.len())
            .filter_map(first)
            .filter(unblocked)
            .min())
    }

    /// The trace with these projections, in the form that its length calls for.
    fn assemble(&mut self, projections: Projections) -> Halting<Trace> {
        let budget = self.budget;
        let threshold = self.threshold;
        let store = self.store()?;
        let counts = store.counts(&projections, budget)?;
        let length: Int = counts.iter().map(|(_, count)| count).sum();
        if length > threshold.into() {
            return Ok(Trace::long(
                projections,
                length,
                counts
                    .iter()
                    .map(|(letter, _)| letter.generator())
                    .collect(),
            ));
        }
        let syllables = store.linearise(&projections);
        let short = self.normalise(syllables)?;
        self.store()?.of_short.insert(short.clone(), projections);
        Ok(short)
    }
}
