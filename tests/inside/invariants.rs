//! The invariant of the search on traces can fail.

use knap::inside::Budget;
use knap::inside::solver::{Block, Stack, stack_is_reduced};
use knap::inside::words::{Generator, Graph, Traces, Word};

#[test]
fn cancellation_across_a_commuting_block_is_seen() {
    let budget = Budget::default();
    let graph = Graph::new(3, [(0, 1)]);
    let mut traces = Traces::new(graph.clone(), 100, &budget);
    let mut verdict = |between: u32| {
        let words = [(0, 1), (between, 1), (0, -1)]
            .map(|(g, n)| Word::from_syllables([Generator(g).pow(n)]));
        let blocks = words
            .iter()
            .map(|word| Block::Constant(traces.evaluate(word).unwrap()))
            .collect();
        stack_is_reduced(
            &Stack {
                blocks,
                pending: Vec::new(),
            },
            &graph,
        )
    };
    assert!(!verdict(1));
    assert!(verdict(2));
}
