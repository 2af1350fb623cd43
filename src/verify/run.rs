//! The check of a run of an automaton.

use crate::budget::{Budget, Halting};
use crate::groups::Group;
use crate::groups::WordProblem;
use crate::integers::Int;
use crate::words::{Word, WordAutomaton};

/// What some transitions are, in a row.
#[derive(Clone, Copy, PartialEq)]
enum Stretch {
    Empty,
    Path { from: usize, to: usize },
    Broken,
}

/// Whether the run is a path from the start to a final state, and its label equals the word. The run
/// is a word in the numbers of the transitions, and is not written out.
pub fn accepts(
    automaton: &WordAutomaton,
    run: &Word,
    word: &Word,
    group: &Group,
    budget: &Budget,
) -> Halting<bool> {
    let transitions = &automaton.transitions;
    let stretches = Vec::from_iter(transitions.iter().map(|t| Stretch::Path {
        from: t.from,
        to: t.to,
    }));
    let times = |first: &Stretch, second: &Stretch| {
        Ok(match (*first, *second) {
            (Stretch::Empty, only) | (only, Stretch::Empty) => only,
            (Stretch::Path { from, to: middle }, Stretch::Path { from: next, to })
                if middle == next =>
            {
                Stretch::Path { from, to }
            }
            _ => Stretch::Broken,
        })
    };
    let power = |base: &Stretch, n: &Int| match n.is_positive() {
        true if n.is_one() => Ok(*base),
        true => times(base, base),
        false => Ok(Stretch::Broken),
    };
    let end = match run.value(
        &Stretch::Empty,
        &|t| &stretches[t.index()],
        &times,
        &power,
        budget,
    )? {
        Stretch::Empty => automaton.start,
        Stretch::Path { from, to } if from == automaton.start => to,
        _ => return Ok(false),
    };
    let label = run.substitute(&|t| transitions[t.index()].label.clone(), budget)?;
    Ok(automaton.finals.contains(&end)
        && WordProblem::new(group, budget).is_trivial(&word.inverse().times(&label))?)
}
