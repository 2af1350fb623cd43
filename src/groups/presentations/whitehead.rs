//! Whitehead's automorphisms, of which a minimum cut finds one that shortens cyclic words.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use crate::budget::{Budget, Halting};
use crate::words::{Generator, Letter};

/// For each letter, how many edges of the Whitehead graph lead to each other one.
type Capacities = BTreeMap<Letter, BTreeMap<Letter, usize>>;

/// The images of the generators under an automorphism that shortens these cyclic words in all, if
/// there is one.
pub fn shortening_move(
    words: &[&[Letter]],
    budget: &Budget,
) -> Halting<Option<BTreeMap<Generator, Vec<Letter>>>> {
    let mut graph = Capacities::new();
    for word in words {
        budget.spend(6 * word.len())?;
        for (i, &x) in word.iter().enumerate() {
            let y = word[(i + 1) % word.len()].inverse();
            *graph.entry(x).or_default().entry(y).or_default() += 1;
            *graph.entry(y).or_default().entry(x).or_default() += 1;
        }
    }
    // With a set that holds `a` and not its inverse, the length changes by the set's cut less the
    // degree of `a`.
    let mut best = None;
    for (&a, edges) in graph.iter().filter(|(a, _)| !a.is_inverse()) {
        let (cut, side) = least_cut(graph.clone(), a, budget)?;
        let gain = edges.values().sum::<usize>() - cut;
        if gain > best.as_ref().map_or(0, |(most, _, _)| *most) {
            best = Some((gain, a, side));
        }
    }
    Ok(best.map(|(_, a, side)| {
        let image = |g: Generator| {
            let before = side.contains(&g.letter().inverse()).then_some(a.inverse());
            let after = side.contains(&g.letter()).then_some(a);
            (
                g,
                before
                    .into_iter()
                    .chain([g.letter()])
                    .chain(after)
                    .collect(),
            )
        };
        side.iter()
            .map(|x| x.generator())
            .filter(|&g| g != a.generator())
            .map(image)
            .collect()
    }))
}

/// The least cut between a letter and its inverse, and the letter's side of it, by augmenting
/// paths.
fn least_cut(
    mut left: Capacities,
    source: Letter,
    budget: &Budget,
) -> Halting<(usize, BTreeSet<Letter>)> {
    let mut flow = 0;
    budget.spend(left.values().map(|edges| 10 + edges.len()).sum())?;
    loop {
        let mut reached_from = BTreeMap::from([(source, source)]);
        let mut open = VecDeque::from([source]);
        while let Some(x) = open.pop_front().filter(|&x| x != source.inverse()) {
            budget.spend(10 + 3 * left[&x].len())?;
            for (&y, _) in left[&x].iter().filter(|(_, capacity)| **capacity > 0) {
                reached_from.entry(y).or_insert_with(|| {
                    open.push_back(y);
                    x
                });
            }
        }
        if !reached_from.contains_key(&source.inverse()) {
            return Ok((flow, reached_from.into_keys().collect()));
        }
        let path: Vec<Letter> = std::iter::successors(Some(source.inverse()), |&y| {
            (y != source).then(|| reached_from[&y])
        })
        .collect();
        let more = path
            .windows(2)
            .map(|step| left[&step[1]][&step[0]])
            .min()
            .unwrap_or(0);
        for step in path.windows(2) {
            *left.entry(step[1]).or_default().entry(step[0]).or_default() -= more;
            *left.entry(step[0]).or_default().entry(step[1]).or_default() += more;
        }
        flow += more;
    }
}
