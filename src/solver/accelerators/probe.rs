//! A beam search for one solution, on concrete exponents.
//!
//! It follows the partial products that leave least to cancel. It can find a solution and nothing
//! else: when it finds none, the complete search goes on as if it had not run.
//!
//! Long products differ only near their ends. So they share a bottom, and each keeps the rest.

use std::collections::BTreeMap;
use std::rc::Rc;

use hashbrown::HashSet;

use super::lookahead::Lookahead;
use crate::budget::Halting;
use crate::integers::{Int, Unknown, Vector};
use crate::solver::case::Case;
use crate::solver::collector::{Solution, Tag};
use crate::solver::traces::automaton::{Automaton, Step};
use crate::words::{Trace, Traces};

/// In the narrowest beam, an exponent is raised this often past the last value that shortened the
/// product. More finds better hidden solutions, and widens every layer.
const PATIENCE: usize = 2;

/// Products of more letters than this share a bottom. Shorter ones cost little as they are.
const LONG: usize = 200;
/// The bottom moves to the best product once that is this many letters away. Moving costs the
/// bottom's length, and not moving makes every top longer.
const DRIFT: usize = 24;

/// The choices that led to a candidate, the last first.
struct History {
    value: Option<(Unknown, Int)>,
    tag: Option<Tag>,
    before: Option<Rc<History>>,
}

struct Candidate {
    score: Int,
    node: usize,
    /// The product so far is the bottom times this.
    top: Trace,
    history: Option<Rc<History>>,
}

type Layers = BTreeMap<usize, Vec<Candidate>>;

/// One beam search through an automaton.
pub struct Probe<'p, 'a> {
    automaton: &'p Automaton<'a>,
    traces: &'p mut Traces<'a>,
    lookahead: &'p mut Lookahead,
    root: &'p Case,
    /// The value that each unknown is tried with first.
    defaults: Vector,
    bottom: Trace,
    /// It grows with the width, since no width makes up for a value that is never tried.
    patience: usize,
    /// Whether a layer has had as many candidates as the beam could keep.
    pub was_full: bool,
    /// For each node, what the path on reads if its exponents are all zero.
    rests: Vec<Trace>,
    /// For each unknown, the first layer that reads it.
    first_read: Vec<usize>,
}

impl<'p, 'a> Probe<'p, 'a> {
    /// Works out what the rest of the automaton reads from each node, by which candidates are
    /// scored.
    pub fn new(
        automaton: &'p Automaton<'a>,
        traces: &'p mut Traces<'a>,
        lookahead: &'p mut Lookahead,
        root: &'p Case,
    ) -> Halting<Self> {
        let mut rests = vec![traces.one(); automaton.nodes.len()];
        let mut first_read = vec![0; root.unknowns()];
        for (i, node) in automaton.nodes.iter().enumerate().rev() {
            for x in node.steps.iter().flat_map(|step| step.exponent.unknowns()) {
                first_read[x.0] = node.layer;
            }
            if let Some(step) = node.steps.first() {
                let own = traces.product(&step.before, &step.exits[0].after)?;
                rests[i] = traces.product(&own, &rests[step.exits[0].target])?;
            }
        }
        traces
            .budget
            .spend(root.unknowns() * root.lattice.dimension() / 4)?;
        let unknowns = (0..root.unknowns()).map(Unknown);
        Ok(Probe {
            defaults: unknowns.map(|x| root.default_value(x)).collect(),
            bottom: traces.one(),
            patience: PATIENCE,
            was_full: false,
            automaton,
            traces,
            lookahead,
            root,
            rests,
            first_read,
        })
    }

    /// Keeps `width` candidates in each layer. `accept` has the last word on the constraints.
    pub fn run(
        &mut self,
        width: usize,
        accept: &dyn Fn(&Vector) -> bool,
    ) -> Halting<Option<Solution>> {
        self.patience = PATIENCE + width.ilog(3) as usize;
        let start = Candidate {
            score: Int::ZERO,
            node: 0,
            top: self.traces.one(),
            history: None,
        };
        let mut layers = BTreeMap::from([(0, vec![start])]);
        let mut candidates = Vec::new();
        let found = self.sweep(&mut layers, &mut candidates, width, accept);
        self.traces.budget.discard((layers, candidates));
        found
    }

    fn sweep(
        &mut self,
        layers: &mut Layers,
        candidates: &mut Vec<Candidate>,
        width: usize,
        accept: &dyn Fn(&Vector) -> bool,
    ) -> Halting<Option<Solution>> {
        while let Some((_, next)) = layers.pop_first() {
            *candidates = next;
            self.traces.budget.spend(20 * candidates.len())?;
            candidates.sort_by(|a, b| a.score.cmp(&b.score));
            self.move_bottom(candidates, layers)?;
            let mut seen = HashSet::new();
            let mut kept = 0;
            for candidate in candidates.iter() {
                if candidate.node == self.automaton.end() {
                    let found = self
                        .length_with(&candidate.top)?
                        .is_zero()
                        .then(|| self.solution(candidate))
                        .filter(|found| accept(&found.point));
                    if found.is_some() {
                        return Ok(found);
                    }
                } else if kept < width
                    && seen.insert((candidate.node, candidate.top.clone()))
                    && (candidate.node == 0
                        || self.lookahead.allows_constant(
                            candidate.node,
                            &self.bottom,
                            &candidate.top,
                            self.traces.budget,
                        )?)
                {
                    kept += 1;
                    for step in &self.automaton.nodes[candidate.node].steps {
                        self.expand(candidate, step, layers)?;
                    }
                }
            }
            self.was_full |= kept == width;
        }
        Ok(None)
    }

    /// Makes the first candidate's product the bottom, if that pays.
    fn move_bottom(&mut self, candidates: &mut [Candidate], later: &mut Layers) -> Halting<()> {
        let best = candidates[0].top.clone();
        let least = if self.bottom.is_empty() { LONG } else { DRIFT };
        if *best.length() <= least.into() || best.syllables().is_none() {
            return Ok(());
        }
        self.bottom = self.traces.product(&self.bottom, &best)?;
        let back = self.traces.inverse(&best)?;
        for candidate in candidates.iter_mut().chain(later.values_mut().flatten()) {
            candidate.top = self.traces.product(&back, &candidate.top)?;
        }
        Ok(())
    }

    fn solution(&self, candidate: &Candidate) -> Solution {
        let mut point = self.defaults.clone();
        let mut route = Vec::new();
        for choice in choices(candidate) {
            if let Some((x, value)) = &choice.value {
                point[x.0] = value.clone();
            }
            route.extend(choice.tag);
        }
        route.reverse();
        Solution { point, route }
    }

    /// Varies the last unknown that the step is the first to read. Any others keep their defaults.
    fn expand(&mut self, from: &Candidate, step: &Step, layers: &mut Layers) -> Halting<()> {
        let node = &self.automaton.nodes[from.node];
        let varied = step
            .exponent
            .terms()
            .iter()
            .rfind(|(x, _)| self.first_read[x.0] == node.layer);
        let mut exponent = step.exponent.constant.clone();
        for (x, a) in step.exponent.terms() {
            let earlier =
                || choices(from).find_map(|choice| choice.value.as_ref().filter(|(y, _)| y == x));
            let chosen = (self.first_read[x.0] < node.layer).then(earlier).flatten();
            exponent += a * chosen.map_or(&self.defaults[x.0], |(_, value)| value);
        }
        let entered = self.traces.product(&from.top, &step.before)?;
        let mut offer = |probe: &mut Self,
                         exponent: &Int,
                         value: Option<(Unknown, Int)>|
         -> Halting<Option<Int>> {
            let Some((target, label)) = step.read(exponent, probe.traces)? else {
                return Ok(None);
            };
            let top = probe.traces.product(&entered, &label)?;
            let score = probe.score(target, &top)?;
            let history = Some(Rc::new(History {
                value,
                tag: step.tag,
                before: from.history.clone(),
            }));
            layers
                .entry(probe.automaton.nodes[target].layer)
                .or_default()
                .push(Candidate {
                    score: score.clone(),
                    node: target,
                    top,
                    history,
                });
            Ok(Some(score))
        };
        let Some((x, a)) = varied else {
            return offer(self, &exponent, None).map(drop);
        };
        let start = self.defaults[x.0].clone();
        let at_start = offer(self, &exponent, Some((*x, start.clone())))?;
        for direction in [Int::ONE, -Int::ONE] {
            let mut value = &start + &direction;
            let mut exponent = exponent.clone();
            let mut best = at_start.clone();
            let mut idle = 0;
            let patience = if step.periods.is_empty() {
                step.modulus - 1
            } else {
                self.patience + step.modulus - 1
            };
            while idle < patience && self.root.range_of(*x).contains(&value) {
                exponent += a * &direction;
                let score = offer(self, &exponent, Some((*x, value.clone())))?;
                idle += 1;
                if score.is_some() && !step.periods.is_empty() && (best.is_none() || score < best) {
                    best = score;
                    idle = 0;
                }
                value += &direction;
            }
        }
        Ok(())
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

fn choices(candidate: &Candidate) -> impl Iterator<Item = &History> {
    std::iter::successors(candidate.history.as_deref(), |choice| {
        choice.before.as_deref()
    })
}
