//! Coxeter matrices.

use std::collections::BTreeSet;

use crate::limits::{self, Limit};
use crate::words::{Generator, Graph};

/// The order of a product of two generators; `None` is infinity.
pub type Bond = Option<u32>;

/// A symmetric matrix of bonds, with 1 on the diagonal and nowhere else.
#[derive(Clone, PartialEq)]
pub struct Diagram {
    rank: usize,
    bonds: Vec<Bond>,
}

impl Diagram {
    /// The diagram without edges, in which all generators commute.
    pub fn new(rank: usize) -> Result<Diagram, Limit> {
        limits::SMALL_ROOTS.check(rank.saturating_mul(rank))?;
        let bond = |entry: usize| Some(if entry.is_multiple_of(rank + 1) { 1 } else { 2 });
        Ok(Diagram {
            rank,
            bonds: (0..rank * rank).map(bond).collect(),
        })
    }

    /// Sets the bond of two different generators.
    pub fn join(&mut self, s: usize, t: usize, bond: Bond) {
        self.bonds[s * self.rank + t] = bond;
        self.bonds[t * self.rank + s] = bond;
    }

    /// How many generators there are.
    pub fn rank(&self) -> usize {
        self.rank
    }

    /// The order of `s t`.
    pub fn bond(&self, s: usize, t: usize) -> Bond {
        self.bonds[s * self.rank + t]
    }

    /// Each pair of different generators, the lower first.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        (0..self.rank).flat_map(|t| (0..t).map(move |s| (s, t)))
    }

    /// The pairs that do not commute.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.pairs().filter(|&(s, t)| self.bond(s, t) != Some(2))
    }

    /// The different finite orders, with 1 and 2 always among them.
    pub fn orders(&self) -> BTreeSet<u32> {
        self.bonds.iter().flatten().copied().chain([1, 2]).collect()
    }

    /// The generators of each factor of the finest product in which different factors have this
    /// bond: a direct product for 2, and a free product for infinity.
    pub fn factors(&self, between: Bond) -> Vec<Vec<usize>> {
        let graph = Graph::new(
            self.rank,
            self.pairs().filter(|&(s, t)| self.bond(s, t) == between),
        );
        let components = graph.components(graph.vertices());
        components
            .iter()
            .map(|part| part.iter().map(Generator::index).collect())
            .collect()
    }

    /// The diagram on some of the generators.
    pub fn restricted(&self, kept: &[usize]) -> Diagram {
        let bonds = kept
            .iter()
            .flat_map(|&s| kept.iter().map(move |&t| self.bond(s, t)));
        Diagram {
            rank: kept.len(),
            bonds: bonds.collect(),
        }
    }
}
