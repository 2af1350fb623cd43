//! What completeness rests on, stated as tests for `debug_assert!`.
//!
//! They work on letters, by the definitions. They neither count work nor touch a store, so a debug
//! build searches exactly as a release build does. Compressed traces are passed over.

use super::automaton::{Automaton, Step};
use super::stack::{Block, Stack};
use crate::integers::Lattice;
use crate::solver::exponent::Exponent;
use crate::words::{Alphabet, Graph, Syllable, Trace, letter_count};

/// A longer product is not tested, since the test is quadratic and runs at every node.
const LONGEST_TESTED: usize = 1_000;

/// Whether no letter meets its inverse across letters that commute with it.
fn is_reduced(word: &[Syllable], graph: &Graph) -> bool {
    word.iter().enumerate().all(|(i, s)| {
        let link = graph.neighbours(s.generator);
        let blocker = word[..i].iter().rfind(|t| !link.contains(t.generator));
        blocker.is_none_or(|t| t.letter() != s.letter().inverse())
    })
}

/// Whether the product of these powers is reduced, or too long to tell.
fn may_be_reduced<'t>(powers: impl Iterator<Item = (&'t Trace, usize)>, graph: &Graph) -> bool {
    let (mut product, mut letters) = (Vec::new(), 0);
    for (trace, copies) in powers {
        let Some(word) = trace.syllables() else {
            break;
        };
        letters += copies * letter_count(word);
        if letters > LONGEST_TESTED {
            break;
        }
        (0..copies).for_each(|_| product.extend_from_slice(word));
    }
    is_reduced(&product, graph)
}

/// Whether the trace is connected, cyclically reduced and not empty.
fn is_period(trace: &Trace, graph: &Graph) -> bool {
    graph.components(trace.alphabet()).len() == 1 && may_be_reduced([(trace, 2)].into_iter(), graph)
}

fn are_independent<'t>(periods: impl Iterator<Item = &'t Trace>, graph: &Graph) -> bool {
    let mut earlier = Alphabet::default();
    periods.map(Trace::alphabet).all(|alphabet| {
        let is_independent = graph.independent(alphabet, &earlier);
        earlier.add(alphabet);
        is_independent
    })
}

/// Whether the blocks multiply without cancelling, with every exponent at 1 and again at 3. A stack
/// with blocks is then not the identity, which is how the search refutes a case.
pub fn stack_is_reduced(stack: &Stack, graph: &Graph) -> bool {
    [1, 3].into_iter().all(|exponent| {
        let powers = stack.blocks.iter().map(|block| match block {
            Block::Constant(constant) => (constant, 1),
            Block::Power(power) => (&power.period, exponent),
        });
        may_be_reduced(powers, graph)
    }) && stack.blocks.iter().all(|block| !block.trace().is_empty())
}

/// Whether each power has a period, and an exponent that is an integer on the whole lattice.
pub fn powers_are_proper(stack: &Stack, lattice: &Lattice, graph: &Graph) -> bool {
    let is_integral = |Exponent {
                           numerator,
                           denominator,
                       }: &Exponent| {
        denominator.is_one()
            || denominator.divides(&numerator.at(&lattice.base).gcd(&lattice.step(numerator)))
    };
    stack
        .powers()
        .all(|power| is_period(&power.period, graph) && is_integral(&power.exponent))
        && are_independent(stack.pending.iter().map(|power| &power.period), graph)
}

/// Whether every step leads forwards, and loops through independent periods.
pub fn automaton_is_proper(automaton: &Automaton) -> bool {
    let graph = &automaton.traces.borrow().graph;
    let is_proper = |layer: usize, step: &Step| {
        step.exits.is_sorted_by_key(|exit| exit.residue)
            && step
                .exits
                .iter()
                .all(|exit| automaton.nodes[exit.target].layer > layer)
            && step.periods.iter().all(|period| is_period(period, graph))
            && are_independent(step.periods.iter(), graph)
    };
    automaton
        .nodes
        .iter()
        .all(|node| node.steps.iter().all(|step| is_proper(node.layer, step)))
}
