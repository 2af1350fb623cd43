//! Reduced, lexicographically least sequences of syllables in a graph product, by cancellation.
//!
//! This is the normal form of graph groups and graph products. It shares no code with the traces
//! that the solver works on.

use std::collections::BTreeSet;

use crate::budget::{Budget, Halting};
use crate::words::{Generator, Graph};

/// `merge` multiplies the first value by the second, and says whether the product is non-trivial.
/// No value may be trivial to start with.
pub fn normal_form<T>(
    graph: &Graph,
    syllables: impl IntoIterator<Item = (Generator, T)>,
    mut merge: impl FnMut(Generator, &mut T, T) -> Halting<bool>,
    budget: &Budget,
) -> Halting<Vec<(Generator, T)>> {
    let mut word: Vec<Option<(Generator, T)>> = Vec::new();
    // The positions of each vertex's syllables, and the vertices that have any.
    let mut piles = vec![Vec::<usize>::new(); graph.rank()];
    let mut present = Vec::<Generator>::new();
    let mut sorted = true;
    for (v, value) in syllables {
        let link = graph.neighbours(v);
        sorted &= link.is_empty();
        budget.spend(if link.is_empty() {
            1
        } else {
            1 + present.len() / 4
        })?;
        let exposed = |&top: &usize| {
            top + 1 == word.len()
                || !link.is_empty()
                    && present
                        .iter()
                        .all(|&u| link.contains(u) || piles[u.index()].last() <= Some(&top))
        };
        let Some(top) = piles[v.index()].last().copied().filter(exposed) else {
            if piles[v.index()].capacity() == 0 {
                present.push(v);
            }
            piles[v.index()].push(word.len());
            word.push(Some((v, value)));
            continue;
        };
        let (_, pile_value) = word[top].as_mut().expect("a pile holds living syllables");
        if !merge(v, pile_value, value)? {
            piles[v.index()].pop();
            word[top] = None;
            while word.pop_if(|slot| slot.is_none()).is_some() {}
        }
    }
    if sorted {
        return Ok(word.into_iter().flatten().collect());
    }

    for pile in &mut piles {
        pile.reverse();
    }
    let mut heads: BTreeSet<(usize, Generator)> = present
        .iter()
        .filter_map(|&v| Some((piles[v.index()].pop()?, v)))
        .collect();
    let mut out = Vec::new();
    while let Some(&(mut best)) = heads.first() {
        let mut free = graph.vertices().clone();
        for &(position, v) in &heads {
            budget.spend(2)?;
            if free.contains(v) && v < best.1 {
                best = (position, v);
            }
            free.keep(graph.neighbours(v));
            if free.is_empty() {
                break;
            }
        }
        heads.remove(&best);
        heads.extend(
            piles[best.1.index()]
                .pop()
                .map(|position| (position, best.1)),
        );
        out.extend(word[best.0].take());
    }
    Ok(out)
}
