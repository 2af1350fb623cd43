//! Whitehead's automorphisms, of which a minimum cut finds one that shortens cyclic words.

use std::collections::{BTreeMap, VecDeque};

use crate::budget::{Budget, Halting};
use crate::words::{Generator, Letter};

/// An edge of the Whitehead graph, in one direction. Its ends are positions among the letters.
#[derive(Clone, Copy)]
struct WhiteheadEdge {
    ends: [usize; 2],
    capacity: usize,
    opposite: usize,
}

/// The edges are sorted by their ends, and those from letter `i` start at `starts[i]`.
struct WhiteheadGraph {
    letters: Vec<Letter>,
    starts: Vec<usize>,
    edges: Vec<WhiteheadEdge>,
}

/// The images of the generators under an automorphism that shortens these cyclic words in all, if
/// there is one.
pub fn shortening_move(
    words: &[&[Letter]],
    budget: &Budget,
) -> Halting<Option<BTreeMap<Generator, Vec<Letter>>>> {
    budget.spend(words.iter().map(|word| 6 * word.len()).sum())?;
    let graph = WhiteheadGraph::new(words);
    // With a set that holds `a` and not its inverse, the length changes by the set's cut less the
    // degree of `a`.
    let mut best = None;
    for (i, &a) in graph.letters.iter().enumerate().step_by(2) {
        let (cut, side) = graph.least_cut(i, budget)?;
        let edges = &graph.edges[graph.starts[i]..graph.starts[i + 1]];
        let gain = edges.iter().map(|edge| edge.capacity).sum::<usize>() - cut;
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

impl WhiteheadGraph {
    /// Each letter of it is followed by its inverse.
    fn new(words: &[&[Letter]]) -> WhiteheadGraph {
        let mut all = Vec::new();
        for word in words {
            for (i, &x) in word.iter().enumerate() {
                let y = word[(i + 1) % word.len()].inverse();
                all.extend([[x, y], [y, x]]);
            }
        }
        all.sort_unstable();
        let runs = Vec::from_iter(all.chunk_by(|a, b| a == b));
        let mut letters = Vec::from_iter(runs.iter().map(|run| run[0][0]));
        letters.dedup();
        let edge = |run: &&[[Letter; 2]]| WhiteheadEdge {
            ends: run[0].map(|x| letters.partition_point(|&letter| letter < x)),
            capacity: run.len(),
            opposite: runs.partition_point(|other| other[0] < [run[0][1], run[0][0]]),
        };
        let edges = Vec::from_iter(runs.iter().map(edge));
        let start = |i| edges.partition_point(|edge| edge.ends[0] < i);
        WhiteheadGraph {
            starts: (0..=letters.len()).map(start).collect(),
            letters,
            edges,
        }
    }

    /// The least cut between a letter and its inverse, and the letter's side of it, by augmenting
    /// paths.
    fn least_cut(&self, source: usize, budget: &Budget) -> Halting<(usize, Vec<Letter>)> {
        let (mut edges, mut flow, sink) = (self.edges.clone(), 0, source + 1);
        budget.spend(10 * self.letters.len() + edges.len())?;
        loop {
            let mut reached_by = vec![None; self.letters.len()];
            let mut open = VecDeque::from([source]);
            while let Some(x) = open.pop_front().filter(|&x| x != sink) {
                budget.spend(10 + 3 * (self.starts[x + 1] - self.starts[x]))?;
                for i in (self.starts[x]..self.starts[x + 1]).filter(|&i| edges[i].capacity > 0) {
                    let y = edges[i].ends[1];
                    if y != source && reached_by[y].is_none() {
                        reached_by[y] = Some(i);
                        open.push_back(y);
                    }
                }
            }
            let path = std::iter::successors(reached_by[sink], |&i| reached_by[edges[i].ends[0]]);
            let path = Vec::from_iter(path);
            let Some(more) = path.iter().map(|&i| edges[i].capacity).min() else {
                let side =
                    (0..self.letters.len()).filter(|&x| x == source || reached_by[x].is_some());
                return Ok((flow, side.map(|x| self.letters[x]).collect()));
            };
            for i in path {
                edges[i].capacity -= more;
                edges[self.edges[i].opposite].capacity += more;
            }
            flow += more;
        }
    }
}
