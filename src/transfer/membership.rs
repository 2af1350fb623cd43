//! Membership for knapsack automata, which the paper's Lemma 21 reduces to knapsack.
//!
//! A run enters each cycle at most once, goes round it some number of times, and walks on to the
//! state where it leaves. That number is the cycle's unknown.

use super::lifting::lift::Lifter;
use super::lifting::report::LiftReport;
use super::scheme::{Edge, Scheme};
use super::searches;
use super::setting::Setting;
use super::system::outcome;
use crate::budget::Halting;
use crate::integers::{Condition, Form, Lattice, Polyhedron, Range, Region, Unknown};
use crate::limits;
use crate::solver::{Automaton, Goal, Problem, Solution, Statistics, Variants};
use crate::words::{AcceptingRun, Factor, RunStep, Word, WordAutomaton};

/// An accepting run if there is one, and how the search went.
pub struct Membership {
    pub run: Option<AcceptingRun>,
    pub statistics: Statistics,
    pub report: Option<LiftReport>,
}

/// An automaton as a scheme.
struct Unrolled {
    scheme: Scheme,
    /// One for each edge of each layer.
    meanings: Vec<Vec<Meaning>>,
    unknowns: usize,
}

/// What an edge of the scheme stands for.
enum Meaning {
    Path(Vec<usize>),
    Cycle(Vec<usize>, Unknown),
}

/// An accepting run whose label equals the word, if there is one.
pub fn member(automaton: &WordAutomaton, word: &Word, setting: &Setting) -> Halting<Membership> {
    let Unrolled {
        scheme,
        meanings,
        unknowns,
    } = scheme(automaton, word, setting)?;
    let natural =
        (0..unknowns).map(|i| Condition::Within(Form::unknown(Unknown(i)), Range::NATURAL));
    let region = Region::new(unknowns, natural).expect("zero is natural");
    let mut only = OneScheme {
        lifter: Lifter::new(setting),
        scheme: Some(&scheme),
        region: &region.polyhedron,
    };
    let problem = Problem {
        region: &region,
        counts: &[],
        goal: &Goal::One,
        switches: setting.switches,
    };
    let outcome = searches::run(
        setting,
        &problem,
        std::slice::from_ref(&scheme),
        &mut only,
        outcome,
        None,
    )?;
    Ok(Membership {
        run: outcome
            .solution
            .map(|solution| follow(&scheme, &meanings, &solution)),
        statistics: outcome.statistics,
        report: only.lifter.report,
    })
}

/// Each state has three layers: where a run enters its component there, where it has gone round,
/// and where it leaves the component from there.
fn scheme(automaton: &WordAutomaton, word: &Word, setting: &Setting) -> Halting<Unrolled> {
    let mut layers = vec![[0; 3]; automaton.onwards.len()];
    let mut count = 1;
    for component in &automaton.components {
        for (stage, &state) in
            (0..3).flat_map(|stage| component.iter().map(move |state| (stage, state)))
        {
            layers[state][stage] = count;
            count += 1;
        }
    }
    let mut scheme = Scheme {
        edges: (0..=count).map(|_| Vec::new()).collect(),
    };
    let mut meanings: Vec<Vec<Meaning>> = (0..=count).map(|_| Vec::new()).collect();
    let mut add = |from: usize, to: usize, meaning: Meaning| {
        let factor = match &meaning {
            Meaning::Path(path) => Factor::constant(if from == 0 {
                word.inverse()
            } else {
                automaton.label(path)
            }),
            Meaning::Cycle(cycle, x) => Factor {
                word: automaton.label(cycle),
                exponent: Some(Form::unknown(*x)),
            },
        };
        scheme.edges[from].push(Edge { factor, target: to });
        meanings[from].push(meaning);
    };
    add(0, layers[automaton.start][0], Meaning::Path(Vec::new()));
    let mut entered = vec![false; layers.len()];
    let mut left = vec![false; layers.len()];
    entered[automaton.start] = true;
    for &state in &automaton.finals {
        left[state] = true;
        add(layers[state][2], count, Meaning::Path(Vec::new()));
    }
    for (i, t) in automaton
        .transitions
        .iter()
        .enumerate()
        .filter(|(i, t)| automaton.onwards[t.from] != Some(*i))
    {
        left[t.from] = true;
        entered[t.to] = true;
        add(layers[t.from][2], layers[t.to][0], Meaning::Path(vec![i]));
    }
    let mut unknowns = 0;
    for component in &automaton.components {
        for &state in component.iter().filter(|&&state| entered[state]) {
            let cycle = automaton.cycle(state);
            let [entry, round, _] = layers[state];
            for steps in 0..cycle.len().max(1) {
                let exit = cycle
                    .get(steps)
                    .map_or(state, |&t| automaton.transitions[t].from);
                setting
                    .budget
                    .spend(1 + usize::from(left[exit]) * 10 * steps)?;
                if left[exit] {
                    add(
                        if cycle.is_empty() { entry } else { round },
                        layers[exit][2],
                        Meaning::Path(cycle[..steps].to_vec()),
                    );
                }
            }
            if !cycle.is_empty() {
                add(entry, round, Meaning::Cycle(cycle, Unknown(unknowns)));
            }
        }
        unknowns += usize::from(automaton.onwards[component[0]].is_some());
    }
    limits::UNKNOWNS.check(unknowns)?;
    Ok(Unrolled {
        scheme,
        meanings,
        unknowns,
    })
}

/// The run of a solution, whose route names the edge taken wherever there was a choice.
fn follow(scheme: &Scheme, meanings: &[Vec<Meaning>], solution: &Solution) -> AcceptingRun {
    let mut layer = 0;
    let mut steps = Vec::new();
    while !scheme.edges[layer].is_empty() {
        let edge = solution
            .route
            .iter()
            .find(|tag| tag.layer == layer)
            .map_or(0, |tag| tag.edge);
        match &meanings[layer][edge] {
            Meaning::Path(path) => steps.extend(path.iter().copied().map(RunStep::Once)),
            Meaning::Cycle(_, x) if solution.point[x.0].is_zero() => {}
            Meaning::Cycle(cycle, x) => {
                steps.push(RunStep::Cycle(cycle.clone(), solution.point[x.0].clone()));
            }
        }
        layer = scheme.edges[layer][edge].target;
    }
    AcceptingRun(steps)
}

struct OneScheme<'a, 'p> {
    lifter: Lifter<'a>,
    scheme: Option<&'p Scheme>,
    region: &'p Polyhedron,
}

impl<'a> Variants<'a> for OneScheme<'a, '_> {
    fn next(&mut self, lattice: &Lattice) -> Halting<Option<Vec<Automaton<'a>>>> {
        let Some(scheme) = self.scheme else {
            return Ok(None);
        };
        let automaton = self.lifter.lift(scheme, lattice, self.region, None)?;
        self.scheme = None;
        Ok(automaton.map(|automaton| vec![automaton]))
    }
}
