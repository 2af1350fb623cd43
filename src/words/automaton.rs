//! Automata as users declare them, and their runs. Knapsack automata are the paper's Section 9.

use petgraph::graph::DiGraph;

use super::alphabet::Generator;
use super::cyclic::letters_of;
use super::word::{Shape, Word};
use crate::budget::{Budget, Halting};
use crate::integers::Int;
use crate::limits;

/// An edge between two states, by their numbers.
pub struct Transition {
    pub from: usize,
    pub to: usize,
    pub label: Word,
}

/// An automaton whose transitions read words. In a knapsack automaton, each strongly connected
/// component is one state or one cycle.
pub struct WordAutomaton {
    pub transitions: Vec<Transition>,
    pub start: usize,
    pub finals: Vec<usize>,
    /// The strongly connected components, in topological order.
    pub components: Vec<Vec<usize>>,
    /// For each state on a cycle, a transition that goes on along it.
    pub onwards: Vec<Option<usize>>,
    /// Unless it is a knapsack automaton, two different cycles through one state, as lists of transitions.
    pub meeting_cycles: Option<[Vec<usize>; 2]>,
}

/// A stretch of a run: a transition by its number, or a cycle.
pub enum RunStep {
    Once(usize),
    /// The transitions of a cycle, and how often it is gone round.
    Cycle(Vec<usize>, Int),
}

/// A path through an automaton.
pub struct AcceptingRun(pub Vec<RunStep>);

impl AcceptingRun {
    /// The run that a word in the numbers of the transitions spells, unless it lists too many.
    pub fn of_word(word: &Word, budget: &Budget) -> Halting<Option<AcceptingRun>> {
        let (mut steps, mut open, mut listed) = (Vec::new(), vec![word], 0usize);
        while let Some(word) = open.pop() {
            let count = match word.shape() {
                Shape::Syllables(syllables) => syllables.len(),
                Shape::Product(_) => 0,
                Shape::Power(base, _) => base.size().try_into().unwrap_or(usize::MAX),
            };
            listed = listed.saturating_add(count);
            budget.spend(5)?;
            if limits::RUN.check(listed).is_err() {
                return Ok(None);
            }
            match word.shape() {
                Shape::Syllables(syllables) => {
                    steps.extend(syllables.iter().map(|s| match s.power {
                        1 => RunStep::Once(s.generator.index()),
                        n => RunStep::Cycle(vec![s.generator.index()], n.into()),
                    }))
                }
                Shape::Product(parts) => open.extend(parts.iter().rev()),
                Shape::Power(base, n) => {
                    let cycle = letters_of(&base.spell(budget)?);
                    steps.push(RunStep::Cycle(
                        cycle.iter().map(|t| t.generator().index()).collect(),
                        n.clone(),
                    ));
                }
            }
        }
        Ok(Some(AcceptingRun(steps)))
    }

    /// The word in the numbers of its transitions.
    pub fn word(&self) -> Word {
        let path =
            |path: &[usize]| Word::from_syllables(path.iter().map(|&t| Generator(t as u32).pow(1)));
        Word::product(self.0.iter().map(|step| match step {
            RunStep::Once(transition) => path(&[*transition]),
            RunStep::Cycle(cycle, rounds) => path(cycle).pow(rounds),
        }))
    }
}

impl WordAutomaton {
    /// The automaton on so many states.
    pub fn new(
        states: usize,
        start: usize,
        finals: Vec<usize>,
        transitions: Vec<Transition>,
    ) -> Self {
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
        let (mut onwards, mut meeting_cycles) = (vec![None; states], None);
        for (i, t) in transitions
            .iter()
            .enumerate()
            .filter(|(_, t)| home[t.from] == home[t.to])
        {
            if let Some(other) = onwards[t.from].replace(i) {
                meeting_cycles.get_or_insert_with(|| {
                    [other, i].map(|first| shortest_cycle(&transitions, states, first))
                });
            }
        }
        WordAutomaton {
            transitions,
            start,
            finals,
            components,
            onwards,
            meeting_cycles,
        }
    }

    /// How many states it has.
    pub fn states(&self) -> usize {
        self.onwards.len()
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
