//! The graph of a graph group. An edge says that its two ends commute.

use super::alphabet::{Alphabet, Generator};
use super::scrambling::scramble;
use crate::budget::{Budget, Halting};

/// A simple graph on the generators `0..rank`: the paper's independence alphabet.
#[derive(Clone, Debug)]
pub struct Graph {
    links: Vec<Alphabet>,
    all: Alphabet,
}

impl Graph {
    /// The vertices are `0..rank`. No edge may be a loop.
    pub fn new(rank: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Graph {
        let mut links = vec![Alphabet::default(); rank];
        for (a, b) in edges {
            links[a].insert(Generator(b as u32));
            links[b].insert(Generator(a as u32));
        }
        Graph {
            links,
            all: (0..rank as u32).map(Generator).collect(),
        }
    }

    /// The graph of a free abelian group.
    pub fn complete(rank: usize) -> Graph {
        let all: Alphabet = (0..rank as u32).map(Generator).collect();
        let others = |g: Generator| {
            let mut link = all.clone();
            link.remove(&Alphabet::from_iter([g]));
            link
        };
        Graph {
            links: all.iter().map(others).collect(),
            all,
        }
    }

    /// How many vertices there are.
    pub fn rank(&self) -> usize {
        self.links.len()
    }

    /// All of them.
    pub fn vertices(&self) -> &Alphabet {
        &self.all
    }

    /// Each edge once, with its lower end first.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        let from = |(a, link): (usize, _)| {
            Alphabet::iter(link)
                .map(move |b| (a, b.index()))
                .filter(|(a, b)| a < b)
        };
        self.links.iter().enumerate().flat_map(from)
    }

    /// Whether the group is free.
    pub fn is_edgeless(&self) -> bool {
        self.links.iter().all(Alphabet::is_empty)
    }

    /// Whether the group is abelian.
    pub fn is_complete(&self) -> bool {
        self.links
            .iter()
            .all(|link| link.count() + 1 == self.rank())
    }

    /// The other generators that commute with this one.
    #[inline]
    pub fn neighbours(&self, g: Generator) -> &Alphabet {
        &self.links[g.index()]
    }

    /// Keeps in `free` only the generators that are independent of all of `alphabet`.
    pub fn narrow(&self, free: &mut Alphabet, alphabet: &Alphabet) {
        for g in alphabet.iter() {
            if free.is_empty() {
                break;
            }
            free.keep(self.neighbours(g));
        }
    }

    /// Whether an edge joins each generator of the first to each of the second.
    pub fn independent(&self, first: &Alphabet, second: &Alphabet) -> bool {
        first.iter().all(|g| second.is_subset(self.neighbours(g)))
    }

    /// The connected components of the dependence graph on `alphabet`.
    pub fn components(&self, alphabet: &Alphabet) -> Vec<Alphabet> {
        let mut left = alphabet.clone();
        let mut parts = Vec::new();
        while let Some(first) = { left.iter().next() } {
            let mut part = Alphabet::default();
            let mut open = vec![first];
            while let Some(g) = open.pop() {
                let mut reached = left.clone();
                reached.remove(self.neighbours(g));
                left.remove(&reached);
                part.add(&reached);
                open.extend(reached.iter());
            }
            parts.push(part);
        }
        parts
    }

    /// Maximal subsets of `alphabet` in which no two generators commute. Between them they hold
    /// every generator and every such pair, unless that takes more than `most`.
    pub fn dependence_cliques(
        &self,
        alphabet: &Alphabet,
        most: usize,
        budget: &Budget,
    ) -> Halting<Vec<Alphabet>> {
        let dependent = |g: Generator| {
            let mut others = alphabet.clone();
            others.remove(self.neighbours(g));
            others
        };
        let mut uncovered: Vec<Alphabet> = self.all.iter().map(dependent).collect();
        let mut order: Vec<Generator> = alphabet.iter().collect();
        let mut cliques: Vec<Alphabet> = Vec::new();
        for a in alphabet.iter() {
            while cliques.len() < most
                && let Some(b) = { uncovered[a.index()].iter().last() }
            {
                budget.spend(order.len() * (8 + self.rank() / 32))?;
                // A new order each time keeps the cliques from all making the same choices.
                order.sort_by_key(|g| scramble(g.0, cliques.len() as u32));
                let mut clique = Alphabet::default();
                let mut allowed = alphabet.clone();
                let passes = [a, b].map(|g| (g, false)).into_iter();
                for (g, only_if_new) in passes.chain(
                    [true, false]
                        .into_iter()
                        .flat_map(|new| order.iter().map(move |&g| (g, new))),
                ) {
                    if allowed.contains(g) && (!only_if_new || uncovered[g.index()].meets(&clique))
                    {
                        clique.insert(g);
                        allowed.remove(self.neighbours(g));
                    }
                }
                for g in clique.iter() {
                    uncovered[g.index()].remove(&clique);
                }
                cliques.push(clique);
            }
        }
        Ok(cliques)
    }
}
