//! Reducing a long word without a cover: freely, or in a rewriting with its powers kept whole.

use crate::budget::{Budget, Halting};
use crate::effort;
use crate::words::{Graph, PowerWord, Rewriting, Spelling, Traces, Word};

fn free_graph(word: &Word, budget: &Budget) -> Halting<Graph> {
    let last = word.alphabet(budget)?.iter().last();
    Ok(Graph::new(last.map_or(0, |g| g.index() + 1), []))
}

/// The word after free reduction alone.
pub fn spell_freely(word: &Word, budget: &Budget) -> Halting<Spelling> {
    let graph = free_graph(word, budget)?;
    let threshold = Traces::threshold_for(&graph, word.size());
    let mut traces = Traces::new(graph, threshold, budget);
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
    let reduced = budget
        .attempt(effort::UTMOST, || PowerWord::of(word, &free, budget))?
        .flatten();
    let phrase = reduced
        .map(|reduced| reduced.phrase(&free))
        .filter(|phrase| phrase.runs() <= Spelling::IN_FULL);
    Ok(phrase.map_or(spelling, Spelling::Full))
}

/// The word problem of a long word, if the rewriting decides it.
pub fn is_trivial_by_rewriting(
    rewriting: &dyn Rewriting,
    word: &Word,
    budget: &Budget,
) -> Halting<Option<bool>> {
    let decide = |word: &Word| {
        let reduced = budget.attempt(effort::UTMOST, || PowerWord::of(word, rewriting, budget))?;
        Ok(reduced.flatten().map(|own| own.length().is_zero()))
    };
    if let Some(verdict) = decide(word)? {
        return Ok(Some(verdict));
    }
    // Free reduction costs by the rules, while a cover costs by the rules times the sheets.
    match spell_freely(word, budget)? {
        Spelling::Full(phrase) => decide(&phrase.word()),
        Spelling::Abridged(..) => Ok(None),
    }
}
