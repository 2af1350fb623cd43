//! Knapsack automata as users declare them (the paper's Section 9), and their runs.

use petgraph::graph::DiGraph;

use super::word::Word;
use crate::integers::Int;

/// An edge between two states, by their numbers.
pub struct Transition {
    pub from: usize,
    pub to: usize,
    pub label: Word,
}

/// An automaton in which each strongly connected component is one state or one cycle.
pub struct KnapsackAutomaton {
    pub transitions: Vec<Transition>,
    pub start: usize,
    pub finals: Vec<usize>,
    /// The strongly connected components, in topological order.
    pub components: Vec<Vec<usize>>,
    /// For each state on a cycle, the transition that goes on along it.
    pub onwards: Vec<Option<usize>>,
}

/// Two different cycles through one state, as lists of transitions.
pub struct Misshapen(pub [Vec<usize>; 2]);

/// A stretch of a run: a transition by its number, or a cycle.
pub enum RunStep {
    Once(usize),
    /// The transitions of a cycle, and how often it is gone round.
    Cycle(Vec<usize>, Int),
}

/// A path through an automaton.
pub struct AcceptingRun(pub Vec<RunStep>);

impl KnapsackAutomaton {
    /// The automaton, unless two cycles meet.
    pub fn new(
        states: usize,
        start: usize,
        finals: Vec<usize>,
        transitions: Vec<Transition>,
    ) -> Result<Self, Misshapen> {
        let mut graph =
            DiGraph::<(), ()>::from_edges(transitions.iter().map(|t| (t.from as u32, t.to as u32)));
        for _ in graph.node_count()..states {
            graph.add_node(());
        }
        let found = petgraph::algo::kosaraju_scc(&graph);
        let components: Vec<Vec<usize>> = found
            .iter()
            .rev()
            .map(|states| states.iter().map(|s| s.index()).collect())
            .collect();
        let mut home = vec![0; states];
        for (i, states) in components.iter().enumerate() {
            for &s in states {
                home[s] = i;
            }
        }
        let mut onwards = vec![None; states];
        for (i, t) in transitions
            .iter()
            .enumerate()
            .filter(|(_, t)| home[t.from] == home[t.to])
        {
            if let Some(other) = onwards[t.from].replace(i) {
                return Err(Misshapen(
                    [other, i].map(|first| shortest_cycle(&transitions, states, first)),
                ));
            }
        }
        Ok(KnapsackAutomaton {
            transitions,
            start,
            finals,
            components,
            onwards,
        })
    }

    /// The word that a list of transitions reads.
    pub fn label(&self, transitions: &[usize]) -> Word {
        Word::product(
            transitions
                .iter()
                .map(|&t| self.transitions[t].label.clone()),
        )
    }

    /// The transitions once round the cycle through a state; none if it is on no cycle.
    pub fn cycle(&self, state: usize) -> Vec<usize> {
        let next = |&t: &usize| {
            Some(self.transitions[t].to)
                .filter(|&to| to != state)
                .and_then(|to| self.onwards[to])
        };
        std::iter::successors(self.onwards[state], next).collect()
    }
}

/// The shortest cycle that starts with this transition, which must lie on one.
fn shortest_cycle(transitions: &[Transition], states: usize, first: usize) -> Vec<usize> {
    let mut outgoing = vec![Vec::new(); states];
    for (i, t) in transitions.iter().enumerate() {
        outgoing[t.from].push(i);
    }
    let mut reached_by = vec![None; states];
    let mut open = std::collections::VecDeque::from([first]);
    while let Some(t) = open.pop_front() {
        if reached_by[transitions[t].to].is_none() {
            reached_by[transitions[t].to] = Some(t);
            open.extend(&outgoing[transitions[t].to]);
        }
    }
    let earlier = |&t: &usize| reached_by[transitions[t].from].filter(|_| t != first);
    let mut cycle: Vec<usize> =
        std::iter::successors(reached_by[transitions[first].from], earlier).collect();
    cycle.reverse();
    cycle
}
