//! Knapsack automata as users declare them, and their membership problem.
//!
//! A run enters each cycle at most once, goes round it some number of times, and walks on to the
//! state where it leaves. That number is the cycle's unknown.

use petgraph::graph::DiGraph;

use super::lift::{Lifter, Report};
use super::scheme::Scheme;
use super::{Factor, Setting};
use crate::budget::Halting;
use crate::integers::{Form, Int, Lattice, Polyhedron, Range, Unknown};
use crate::limits;
use crate::solver::{self, Automaton, Goal, Problem, Solution, Statistics, Variants};
use crate::words::Word;

pub struct Transition {
    pub from: usize,
    pub to: usize,
    pub label: Word,
}

pub struct KnapsackAutomaton {
    pub transitions: Vec<Transition>,
    pub start: usize,
    pub finals: Vec<usize>,
    /// The strongly connected components, in topological order.
    components: Vec<Vec<usize>>,
    /// For each state on a cycle, the transition that goes on along it.
    onwards: Vec<Option<usize>>,
}

/// Two different cycles through one state, as lists of transitions.
pub struct Misshapen(pub [Vec<usize>; 2]);

pub enum RunStep {
    Once(usize),
    /// The transitions of a cycle, and how often it is gone round.
    Cycle(Vec<usize>, Int),
}

pub struct Run(pub Vec<RunStep>);

/// What an edge of the scheme stands for.
enum Meaning {
    Path(Vec<usize>),
    Cycle(Vec<usize>, Unknown),
}

impl KnapsackAutomaton {
    pub fn new(
        states: usize,
        start: usize,
        finals: Vec<usize>,
        transitions: Vec<Transition>,
    ) -> Result<Self, Misshapen> {
        let mut graph =
            DiGraph::<(), ()>::from_edges(transitions.iter().map(|t| (t.from as u32, t.to as u32)));
        (graph.node_count()..states).for_each(|_| _ = graph.add_node(()));
        let found = petgraph::algo::kosaraju_scc(&graph);
        let components: Vec<Vec<usize>> =
            found.iter().rev().map(|states| states.iter().map(|s| s.index()).collect()).collect();
        let mut home = vec![0; states];
        components.iter().enumerate().for_each(|(i, states)| states.iter().for_each(|&s| home[s] = i));
        let mut onwards = vec![None; states];
        for (i, t) in transitions.iter().enumerate().filter(|(_, t)| home[t.from] == home[t.to]) {
            if let Some(other) = onwards[t.from].replace(i) {
                return Err(Misshapen([other, i].map(|first| shortest_cycle(&transitions, states, first))));
            }
        }
        Ok(KnapsackAutomaton { transitions, start, finals, components, onwards })
    }

    /// An accepting run whose label equals the word, if there is one.
    pub fn member(
        &self,
        word: &Word,
        setting: &Setting,
    ) -> Halting<(Option<Run>, Statistics, Option<Report>)> {
        let (scheme, meanings, unknowns) = self.scheme(word, setting)?;
        let natural = (0..unknowns).map(|i| (Form::unknown(Unknown(i)), Range::NATURAL));
        let region = Polyhedron::new(unknowns, natural).expect("zero is natural");
        let mut only = OneScheme { lifter: Lifter::new(setting), scheme: Some(&scheme), region: &region };
        let problem = Problem { region: &region, counts: &[], goal: &Goal::One, switches: setting.switches };
        let outcome = solver::solve(&problem, &mut only, setting.budget)?;
        Ok((
            outcome.solution.map(|solution| follow(&scheme, &meanings, &solution)),
            outcome.statistics,
            only.lifter.report,
        ))
    }

    pub fn label(&self, transitions: &[usize]) -> Word {
        Word::product(transitions.iter().map(|&t| self.transitions[t].label.clone()))
    }

    /// The transitions once round the cycle through a state; none if it is on no cycle.
    fn cycle(&self, state: usize) -> Vec<usize> {
        let next = |&t: &usize| {
            Some(self.transitions[t].to).filter(|&to| to != state).and_then(|to| self.onwards[to])
        };
        std::iter::successors(self.onwards[state], next).collect()
    }

    /// Each state has three places: where a run enters its component there, where it has gone round,
    /// and where it leaves the component from there.
    fn scheme(&self, word: &Word, setting: &Setting) -> Halting<(Scheme, Vec<Vec<Meaning>>, usize)> {
        let (mut places, mut count) = (vec![[0; 3]; self.onwards.len()], 1);
        for component in &self.components {
            for (stage, &state) in (0..3).flat_map(|stage| component.iter().map(move |state| (stage, state)))
            {
                (places[state][stage], count) = (count, count + 1);
            }
        }
        let mut scheme = Scheme { edges: (0..=count).map(|_| Vec::new()).collect() };
        let mut meanings: Vec<Vec<Meaning>> = (0..=count).map(|_| Vec::new()).collect();
        let mut add = |from: usize, to: usize, meaning: Meaning| {
            let factor = match &meaning {
                Meaning::Path(path) => {
                    Factor::constant(if from == 0 { word.inverse() } else { self.label(path) })
                }
                Meaning::Cycle(cycle, x) => {
                    Factor { word: self.label(cycle), exponent: Some(Form::unknown(*x)) }
                }
            };
            scheme.edges[from].push((factor, to));
            meanings[from].push(meaning);
        };
        add(0, places[self.start][0], Meaning::Path(Vec::new()));
        let (mut entered, mut left) = (vec![false; places.len()], vec![false; places.len()]);
        entered[self.start] = true;
        for &state in &self.finals {
            left[state] = true;
            add(places[state][2], count, Meaning::Path(Vec::new()));
        }
        for (i, t) in self.transitions.iter().enumerate().filter(|(i, t)| self.onwards[t.from] != Some(*i)) {
            (left[t.from], entered[t.to]) = (true, true);
            add(places[t.from][2], places[t.to][0], Meaning::Path(vec![i]));
        }
        let mut unknowns = 0;
        for component in &self.components {
            for &state in component.iter().filter(|&&state| entered[state]) {
                let (cycle, [entry, round, _]) = (self.cycle(state), places[state]);
                for steps in 0..cycle.len().max(1) {
                    let exit = cycle.get(steps).map_or(state, |&t| self.transitions[t].from);
                    setting.budget.spend(1 + usize::from(left[exit]) * 10 * steps)?;
                    if left[exit] {
                        add(
                            if cycle.is_empty() { entry } else { round },
                            places[exit][2],
                            Meaning::Path(cycle[..steps].to_vec()),
                        );
                    }
                }
                if !cycle.is_empty() {
                    add(entry, round, Meaning::Cycle(cycle, Unknown(unknowns)));
                }
            }
            unknowns += usize::from(self.onwards[component[0]].is_some());
        }
        limits::UNKNOWNS.check(unknowns)?;
        Ok((scheme, meanings, unknowns))
    }
}

/// The run of a solution, whose route names the edge taken wherever there was a choice.
fn follow(scheme: &Scheme, meanings: &[Vec<Meaning>], solution: &Solution) -> Run {
    let (mut place, mut steps) = (0, Vec::new());
    while !scheme.edges[place].is_empty() {
        let edge = solution.route.iter().find(|(layer, _)| *layer == place).map_or(0, |(_, edge)| *edge);
        match &meanings[place][edge] {
            Meaning::Path(path) => steps.extend(path.iter().copied().map(RunStep::Once)),
            Meaning::Cycle(_, x) if solution.point[x.0].is_zero() => {}
            Meaning::Cycle(cycle, x) => {
                steps.push(RunStep::Cycle(cycle.clone(), solution.point[x.0].clone()))
            }
        }
        place = scheme.edges[place][edge].1;
    }
    Run(steps)
}

/// The shortest cycle that starts with this transition, which must lie on one.
fn shortest_cycle(transitions: &[Transition], states: usize, first: usize) -> Vec<usize> {
    let mut outgoing = vec![Vec::new(); states];
    transitions.iter().enumerate().for_each(|(i, t)| outgoing[t.from].push(i));
    let (mut reached_by, mut open) = (vec![None; states], std::collections::VecDeque::from([first]));
    while let Some(t) = open.pop_front() {
        if reached_by[transitions[t].to].is_none() {
            reached_by[transitions[t].to] = Some(t);
            open.extend(&outgoing[transitions[t].to]);
        }
    }
    let earlier = |&t: &usize| reached_by[transitions[t].from].filter(|_| t != first);
    let mut cycle: Vec<usize> = std::iter::successors(reached_by[transitions[first].from], earlier).collect();
    cycle.reverse();
    cycle
}

struct OneScheme<'a, 'p> {
    lifter: Lifter<'a>,
    scheme: Option<&'p Scheme>,
    region: &'p Polyhedron,
}

impl<'a> Variants<'a> for OneScheme<'a, '_> {
    fn next(&mut self, lattice: &Lattice) -> Halting<Option<Vec<Automaton<'a>>>> {
        let Some(scheme) = self.scheme.take() else { return Ok(None) };
        Ok(self.lifter.lift(scheme, lattice, self.region, None)?.map(|automaton| vec![automaton]))
    }
}
