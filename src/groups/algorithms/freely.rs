//! Reducing a long word freely, which is right in every group.

use crate::budget::{Budget, Halting};
use crate::words::{Graph, PowerWord, Spelling, Traces, Word};

fn free_graph(word: &Word, budget: &Budget) -> Halting<Graph> {
    let last = word.alphabet(budget)?.iter().last();
    Ok(Graph::new(last.map_or(0, |g| g.index() + 1), []))
}

/// The arithmetic of a free group that has this word's letters.
pub fn free_traces<'a>(word: &Word, budget: &'a Budget) -> Halting<Traces<'a>> {
    let graph = free_graph(word, budget)?;
    let threshold = Traces::threshold_for(&graph, word.size());
    Ok(Traces::new(graph, threshold, budget))
}

/// The word after free reduction alone.
pub fn spell_freely(word: &Word, budget: &Budget) -> Halting<Spelling> {
    let mut traces = free_traces(word, budget)?;
    let trace = traces.evaluate(word)?;
    traces.spelling(&trace)
}

/// The word after free reduction, with more effort to keep many huge powers in it whole.
pub fn spell_in_full(word: &Word, budget: &Budget) -> Halting<Spelling> {
    let spelling = spell_freely(word, budget)?;
    if let Spelling::Full(_) = spelling {
        return Ok(spelling);
    }
    let free = free_graph(word, budget)?;
    let reduced = PowerWord::within_effort(word, &free, budget)?;
    let phrase = reduced
        .map(|reduced| reduced.phrase(&free))
        .filter(|phrase| phrase.runs() <= Spelling::IN_FULL);
    Ok(phrase.map_or(spelling, Spelling::Full))
}
