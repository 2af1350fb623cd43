//! Products, powers and overlaps of traces, short or compressed, behind one interface.
//!
//! The paper's Lemma 4 says what cancels in a product. Here that is called the overlap.

use hashbrown::HashMap;

use super::explicit;
use super::projections::Compressed;
use super::trace::{Body, CommonRoot, CyclicForm, Trace};
use crate::budget::{Budget, Halting};
use crate::integers::Int;
use crate::limits;
use crate::words::{Alphabet, Graph, Letter, Syllable, Word, inverted};

/// The arithmetic of one graph group, for the length of one statement.
pub struct Traces<'a> {
    pub graph: Graph,
    pub budget: &'a Budget,
    pub(in crate::words) threshold: usize,
    pub(in crate::words) compressed: Option<Compressed>,
    pub(in crate::words) values: HashMap<Word, Trace>,
    pub(in crate::words) roots: HashMap<(Trace, Trace), Option<CommonRoot>>,
    one: Trace,
}

impl Drop for Traces<'_> {
    fn drop(&mut self) {
        self.budget
            .discard((self.compressed.take(), std::mem::take(&mut self.values)));
    }
}

impl<'a> Traces<'a> {
    /// Traces of at most `threshold` letters are kept as arrays.
    pub fn new(graph: Graph, threshold: usize, budget: &'a Budget) -> Traces<'a> {
        let one = Trace::short(Vec::new());
        Traces {
            graph,
            budget,
            threshold,
            compressed: None,
            values: HashMap::new(),
            roots: HashMap::new(),
            one,
        }
    }

    /// A threshold that keeps an explicit problem of this many letters explicit, where that pays.
    pub fn threshold_for(graph: &Graph, letters: u64) -> usize {
        let most = if graph.is_edgeless() { 40_000 } else { 8_000 };
        if letters > 4 * most {
            200
        } else {
            (2 * letters).clamp(500, most) as usize
        }
    }

    /// The identity.
    pub fn one(&self) -> Trace {
        self.one.clone()
    }

    /// The trace of a word in normal form.
    pub(in crate::words) fn wrap(&mut self, syllables: Vec<Syllable>) -> Halting<Trace> {
        self.budget.spend(6 + syllables.len() / 4)?;
        let trace = Trace::short(syllables);
        if *trace.length() <= self.threshold.into() {
            return Ok(trace);
        }
        let projections = self.projections(&trace)?;
        Ok(Trace::long(
            projections,
            trace.length().clone(),
            trace.alphabet().clone(),
        ))
    }

    /// The trace of a few syllables, of at most [`Syllable::LARGEST`] letters in all.
    pub(in crate::words) fn normalise(
        &mut self,
        syllables: impl IntoIterator<Item = Syllable>,
    ) -> Halting<Trace> {
        let mut word = Vec::new();
        explicit::multiply_onto(&self.graph, &mut word, syllables, self.budget)?;
        self.wrap(word)
    }

    /// The trace of one letter.
    pub fn letter(&mut self, letter: Letter) -> Halting<Trace> {
        self.wrap(vec![letter.syllable()])
    }

    /// `t^-1`.
    pub fn inverse(&mut self, t: &Trace) -> Halting<Trace> {
        match t.body() {
            Body::Short(syllables) => self.normalise(inverted(syllables)),
            Body::Long(projections) => {
                let swapped = projections
                    .iter()
                    .map(|&[text, inverse]| [inverse, text])
                    .collect();
                Ok(Trace::long(
                    swapped,
                    t.length().clone(),
                    t.alphabet().clone(),
                ))
            }
        }
    }

    /// `s t`, reduced.
    pub fn product(&mut self, s: &Trace, t: &Trace) -> Halting<Trace> {
        match (s.syllables(), t.syllables()) {
            (Some([]), _) => Ok(t.clone()),
            (_, Some([])) => Ok(s.clone()),
            (Some(left), Some(right)) => {
                let mut word = Vec::with_capacity(left.len() + right.len());
                word.extend_from_slice(left);
                explicit::multiply_onto(
                    &self.graph,
                    &mut word,
                    right.iter().copied(),
                    self.budget,
                )?;
                self.wrap(word)
            }
            _ => self.long_product(s, t),
        }
    }

    /// `g^-1 t g`.
    pub fn conjugate(&mut self, t: &Trace, g: &Trace) -> Halting<Trace> {
        let back = self.inverse(g)?;
        let forth = self.product(t, g)?;
        self.product(&back, &forth)
    }

    /// The greatest prefix `g` of `t` in the generators `free` such that `g^-1` is a suffix of `s`.
    /// With every generator free, it is what cancels in the product `s t`.
    pub fn overlap(&mut self, s: &Trace, t: &Trace, free: &Alphabet) -> Halting<Trace> {
        if !s.alphabet().meets(t.alphabet()) || !free.meets(t.alphabet()) {
            return Ok(self.one());
        }
        let (Some(left), Some(right)) = (s.syllables(), t.syllables()) else {
            return self.long_overlap(s, t, free);
        };
        let common = explicit::overlap(&self.graph, left, right, free, self.budget)?;
        if common.is_empty() {
            Ok(self.one())
        } else {
            self.normalise(common)
        }
    }

    /// Conjugates the trace until it is cyclically reduced.
    pub fn cyclic_form(&mut self, t: &Trace) -> Halting<CyclicForm> {
        let conjugator = self.overlap(t, t, t.alphabet())?;
        let core = self.conjugate(t, &conjugator)?;
        Ok(CyclicForm { conjugator, core })
    }

    /// `t^n`, at about the cost of one product.
    pub fn power(&mut self, t: &Trace, n: &Int) -> Halting<Trace> {
        if n.abs() <= Int::ONE {
            return self.core_power(t, n);
        }
        let CyclicForm { conjugator, core } = self.cyclic_form(t)?;
        let power = self.core_power(&core, n)?;
        let back = self.inverse(&conjugator)?;
        self.conjugate(&power, &back)
    }

    /// A power of a cyclically reduced trace, in which nothing cancels.
    pub fn core_power(&mut self, core: &Trace, n: &Int) -> Halting<Trace> {
        if n.is_zero() || core.is_empty() {
            return Ok(self.one());
        }
        let core = if n.is_negative() {
            self.inverse(core)?
        } else {
            core.clone()
        };
        let n = n.abs();
        if n.is_one() {
            return Ok(core);
        }
        limits::INTEGER.check((core.length().bits() + n.bits()) / 2)?;
        match (core.syllables(), n.to_usize()) {
            (Some(syllables), Some(copies)) if core.length() * &n <= self.threshold.into() => {
                self.normalise(std::iter::repeat_n(syllables, copies).flatten().copied())
            }
            _ => self.long_power(&core, &n),
        }
    }

    /// The connected, pairwise independent factors.
    pub fn components(&mut self, t: &Trace) -> Halting<Vec<Trace>> {
        let parts = self.graph.components(t.alphabet());
        if parts.len() == 1 {
            return Ok(vec![t.clone()]);
        }
        parts.iter().map(|part| self.factor(t, part)).collect()
    }

    /// The letters of `t` that are in `part`, which must be independent of its other letters.
    pub fn factor(&mut self, t: &Trace, part: &Alphabet) -> Halting<Trace> {
        match t.syllables() {
            Some(syllables) => self.normalise(
                syllables
                    .iter()
                    .copied()
                    .filter(|s| part.contains(s.generator)),
            ),
            None => self.long_component(t, part),
        }
    }

    /// How often each letter occurs, sorted by letter.
    pub fn letter_counts(&mut self, t: &Trace) -> Halting<Vec<(Letter, Int)>> {
        let Some(syllables) = t.syllables() else {
            return self.long_counts(t);
        };
        self.budget.spend(syllables.len())?;
        let mut counts = std::collections::BTreeMap::<Letter, usize>::new();
        for s in syllables {
            *counts.entry(s.letter()).or_default() += s.length();
        }
        Ok(counts
            .into_iter()
            .map(|(letter, count)| (letter, count.into()))
            .collect())
    }

    /// A letter that the trace can start with.
    pub fn first_letter(&mut self, t: &Trace) -> Halting<Option<Letter>> {
        match t.syllables() {
            Some(syllables) => Ok(syllables.first().map(|s| s.letter())),
            None => self.long_first_letter(t),
        }
    }

    /// The trace written out. It must be short enough to hold.
    pub fn spell(&mut self, t: &Trace) -> Halting<Vec<Syllable>> {
        limits::SPELLING.check(t.length().to_size())?;
        match t.body() {
            Body::Short(syllables) => Ok(syllables.to_vec()),
            Body::Long(projections) => Ok(self.store()?.linearise(projections)),
        }
    }
}
