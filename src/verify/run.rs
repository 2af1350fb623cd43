//! The check of a run of a knapsack automaton.

use crate::budget::{Budget, Halting};
use crate::groups::Group;
use crate::groups::WordProblem;
use crate::integers::Int;
use crate::words::{AcceptingRun, KnapsackAutomaton, RunStep, Word};

/// Whether the run is a path from the start to a final state, and its label equals the word.
pub fn accepts(
    automaton: &KnapsackAutomaton,
    run: &AcceptingRun,
    word: &Word,
    group: &Group,
    budget: &Budget,
) -> Halting<bool> {
    let mut at = automaton.start;
    let mut read = vec![word.inverse()];
    for step in &run.0 {
        let entered = at;
        let (path, rounds) = match step {
            RunStep::Once(transition) => (std::slice::from_ref(transition), &Int::ONE),
            RunStep::Cycle(cycle, rounds) => (cycle.as_slice(), rounds),
        };
        for transition in path.iter().map(|&t| &automaton.transitions[t]) {
            if transition.from != at {
                return Ok(false);
            }
            at = transition.to;
        }
        if matches!(step, RunStep::Cycle(..)) && (at != entered || !rounds.is_positive()) {
            return Ok(false);
        }
        read.push(automaton.label(path).pow(rounds));
    }
    Ok(automaton.finals.contains(&at)
        && WordProblem::new(group, budget).is_trivial(&Word::product(read))?)
}
