//! Multiplying and measuring traces, for the beam.
//!
//! Long products differ only near their ends. So they share a bottom, and each keeps the rest.

use hashbrown::HashSet;

use super::automaton::Automaton;
use super::lookahead::Lookahead;
use crate::budget::Halting;
use crate::integers::{Form, Int};
use crate::solver::guesses::beam::{Candidate, Edge, Layers, Measure};
use crate::words::{Trace, Traces};

/// In the narrowest beam, an exponent is raised this often past the last value that shortened the
/// product. More finds better hidden solutions, and widens every layer.
const PROBE_SETBACKS: usize = 2;

/// Products of more letters than this share a bottom. Shorter ones cost little as they are.
const LONG: usize = 200;
/// The bottom moves to the best product once that is this many letters away. Moving costs the
/// bottom's length, and not moving makes every top longer.
const DRIFT: usize = 24;

/// What one beam through an automaton works with. A product is the bottom times a candidate's trace.
pub struct Probe<'p, 'a> {
    automaton: &'p Automaton<'a>,
    traces: &'p mut Traces<'a>,
    lookahead: &'p mut Lookahead,
    bottom: Trace,
    /// For each node, what the path on reads if its exponents are all zero.
    rests: Vec<Trace>,
    /// The candidates of the current layer so far.
    seen: HashSet<(usize, Trace)>,
}

impl<'p, 'a> Probe<'p, 'a> {
    /// Works out what the rest of the automaton reads from each node, by which candidates are
    /// scored.
    pub fn new(
        automaton: &'p Automaton<'a>,
        traces: &'p mut Traces<'a>,
        lookahead: &'p mut Lookahead,
    ) -> Halting<Self> {
        let mut rests = vec![traces.one(); automaton.nodes.len()];
        for (i, node) in automaton.nodes.iter().enumerate().rev() {
            if let Some(step) = node.steps.first() {
                let piece = traces.product(&step.before, &step.exits[0].after)?;
                rests[i] = traces.product(&piece, &rests[step.exits[0].target])?;
            }
        }
        Ok(Probe {
            bottom: traces.one(),
            automaton,
            traces,
            lookahead,
            rests,
            seen: HashSet::new(),
        })
    }

    /// The length of the bottom times a trace.
    fn length_with(&mut self, top: &Trace) -> Halting<Int> {
        let overlap = self.traces.overlap(&self.bottom, top, top.alphabet())?;
        Ok(self.bottom.length() + top.length() - overlap.length() - overlap.length())
    }

    /// The cyclic length of the whole product, if all further exponents are zero. A short rest
    /// changes little of a long product, and there the plain length will do.
    fn score(&mut self, node: usize, top: &Trace) -> Halting<Int> {
        let rest = &self.rests[node];
        let tail = self.traces.product(top, rest)?;
        if rest.is_empty()
            || (*rest.length() <= DRIFT.into() && *self.bottom.length() > LONG.into())
        {
            return self.length_with(&tail);
        }
        let whole = self.traces.product(&self.bottom, &tail)?;
        let conjugator = self.traces.overlap(&whole, &whole, whole.alphabet())?;
        Ok(whole.length() - conjugator.length() - conjugator.length())
    }
}

impl Measure for Probe<'_, '_> {
    type Product = Trace;

    fn exponents(&self) -> Vec<(usize, &Form)> {
        self.automaton.exponents()
    }

    fn edge(&self, node: usize, step: usize, width: usize) -> Option<Edge> {
        let step = self.automaton.nodes[node].steps.get(step)?;
        let grows = !step.periods.is_empty();
        // No width makes up for a value that is never tried, so the patience grows with it.
        let rounds = if grows {
            PROBE_SETBACKS + width.ilog(3) as usize
        } else {
            0
        };
        Some(Edge {
            exponent: step.exponent.clone(),
            tag: step.tag,
            patience: rounds + step.modulus - 1,
            grows,
        })
    }

    fn multiply(
        &mut self,
        from: &Candidate<Trace>,
        step: usize,
        exponent: &Int,
        _: Option<(&Trace, &Int)>,
    ) -> Halting<Option<Candidate<Trace>>> {
        let nodes = &self.automaton.nodes;
        let step = &nodes[from.node].steps[step];
        let Some((target, label)) = step.read(exponent, self.traces)? else {
            return Ok(None);
        };
        let entered = self.traces.product(&from.product, &step.before)?;
        let top = self.traces.product(&entered, &label)?;
        let score = self.score(target, &top)?;
        Ok(Some(Candidate::new(
            top,
            score,
            nodes[target].layer,
            target,
        )))
    }

    /// Makes the best product the bottom, if that pays.
    fn begin(
        &mut self,
        candidates: &mut [Candidate<Trace>],
        later: &mut Layers<Trace>,
    ) -> Halting<()> {
        self.seen.clear();
        let best = candidates[0].product.clone();
        let least = if self.bottom.is_empty() { LONG } else { DRIFT };
        if *best.length() <= least.into() || best.syllables().is_none() {
            return Ok(());
        }
        self.bottom = self.traces.product(&self.bottom, &best)?;
        let back = self.traces.inverse(&best)?;
        for candidate in candidates.iter_mut().chain(later.values_mut().flatten()) {
            candidate.product = self.traces.product(&back, &candidate.product)?;
        }
        Ok(())
    }

    fn admits(&mut self, new: &Candidate<Trace>, _: &[&Trace]) -> Halting<bool> {
        let (node, top, budget) = (new.node, &new.product, self.traces.budget);
        Ok(self.seen.insert((node, top.clone()))
            && (node == 0
                || self
                    .lookahead
                    .allows_constant(node, &self.bottom, top, budget)?))
    }

    fn verdict(&mut self, candidate: &Candidate<Trace>) -> Halting<Option<bool>> {
        let is_end = candidate.node == self.automaton.end();
        is_end
            .then(|| Ok(self.length_with(&candidate.product)?.is_zero()))
            .transpose()
    }
}
