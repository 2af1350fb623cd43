//! A beam search for one solution, on concrete exponents.
//!
//! It follows the partial products that leave least to cancel. It can find a solution and nothing
//! else: when it finds none, the complete search goes on as if it had not run.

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

/// An exponent is raised this often past the last value that shortened the product. More finds
/// better hidden solutions, and widens every layer.
const PATIENCE: usize = 2;

/// The choices that led to a candidate, the last first.
struct History {
    value: Option<(Unknown, Int)>,
    tag: Option<Tag>,
    before: Option<Rc<History>>,
}

struct Candidate {
    score: Int,
    node: usize,
    product: Trace,
    history: Option<Rc<History>>,
}

type Layers = BTreeMap<usize, Vec<Candidate>>;

/// One beam search through an automaton.
pub struct Probe<'p, 'a> {
    automaton: &'p Automaton<'a>,
    traces: &'p mut Traces<'a>,
    lookahead: &'p mut Lookahead,
    root: &'p Case,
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
        Ok(Probe {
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
        let start = Candidate {
            score: Int::ZERO,
            node: 0,
            product: self.traces.one(),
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
            let mut seen = HashSet::new();
            let mut kept = 0;
            for candidate in candidates.iter() {
                if candidate.node == self.automaton.end() {
                    let found = candidate
                        .product
                        .is_empty()
                        .then(|| self.solution(candidate))
                        .filter(|found| accept(&found.point));
                    if found.is_some() {
                        return Ok(found);
                    }
                } else if kept < width
                    && seen.insert((candidate.node, candidate.product.clone()))
                    && (candidate.node == 0
                        || self.lookahead.allows_constant(
                            candidate.node,
                            &candidate.product,
                            self.traces.budget,
                        )?)
                {
                    kept += 1;
                    for step in &self.automaton.nodes[candidate.node].steps {
                        self.expand(candidate, step, layers)?;
                    }
                }
            }
        }
        Ok(None)
    }

    fn solution(&self, candidate: &Candidate) -> Solution {
        let mut point: Vector = (0..self.root.unknowns())
            .map(|i| self.root.default_value(Unknown(i)))
            .collect();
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
            exponent +=
                a * chosen.map_or_else(|| self.root.default_value(*x), |(_, value)| value.clone());
        }
        let entered = self.traces.product(&from.product, &step.before)?;
        let mut offer = |probe: &mut Self,
                         exponent: &Int,
                         value: Option<(Unknown, Int)>|
         -> Halting<Option<Int>> {
            let Some((target, label)) = step.read(exponent, probe.traces)? else {
                return Ok(None);
            };
            let product = probe.traces.product(&entered, &label)?;
            let score = probe.score(target, &product)?;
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
                    product,
                    history,
                });
            Ok(Some(score))
        };
        let Some((x, a)) = varied else {
            return offer(self, &exponent, None).map(drop);
        };
        let start = self.root.default_value(*x);
        let at_start = offer(self, &exponent, Some((*x, start.clone())))?;
        for direction in [Int::ONE, -Int::ONE] {
            let mut value = &start + &direction;
            let mut exponent = exponent.clone();
            let mut best = at_start.clone();
            let mut idle = 0;
            let patience = if step.periods.is_empty() {
                step.modulus - 1
            } else {
                PATIENCE + step.modulus - 1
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

    fn score(&mut self, node: usize, product: &Trace) -> Halting<Int> {
        if self.rests[node].is_empty() {
            return Ok(product.length().clone());
        }
        let whole = self.traces.product(product, &self.rests[node])?;
        let conjugator = self.traces.overlap(&whole, &whole, whole.alphabet())?;
        Ok(whole.length() - conjugator.length() - conjugator.length())
    }
}

fn choices(candidate: &Candidate) -> impl Iterator<Item = &History> {
    std::iter::successors(candidate.history.as_deref(), |choice| {
        choice.before.as_deref()
    })
}
