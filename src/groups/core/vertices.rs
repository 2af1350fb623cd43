//! The generators of a graph group as the vertices of its graph, and what that says of a word's
//! letters.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;

use crate::words::{Generator, Graph, Letter};

/// A graph whose vertices are generators of the session.
pub struct GraphGroup {
    /// Vertex `i` is `generators[i]`.
    pub graph: Rc<Graph>,
    pub generators: Vec<Generator>,
    vertices: HashMap<Generator, Generator>,
}

impl GraphGroup {
    /// The graph must have one vertex for each generator.
    pub fn new(generators: Vec<Generator>, graph: Graph) -> GraphGroup {
        let vertices = generators
            .iter()
            .copied()
            .zip((0..).map(Generator))
            .collect();
        GraphGroup {
            graph: Rc::new(graph),
            generators,
            vertices,
        }
    }

    /// The vertex of a generator.
    pub fn vertex(&self, g: Generator) -> Generator {
        self.vertices[&g]
    }

    /// Whether two generators are joined by an edge. None is joined to itself.
    pub fn commute(&self, a: Generator, b: Generator) -> bool {
        self.graph
            .neighbours(self.vertex(a))
            .contains(self.vertex(b))
    }

    /// The covering relation of the order on a reduced word's letters, as pairs of positions. It
    /// joins two letters that do not commute, unless a longer chain does.
    pub fn dependences(&self, letters: &[Letter]) -> Vec<(usize, usize)> {
        let mut below: Vec<FixedBitSet> = Vec::new();
        let mut arrows = Vec::new();
        for (j, later) in letters.iter().enumerate() {
            let mut earlier = FixedBitSet::with_capacity(letters.len());
            for i in (0..j).rev() {
                if !earlier.contains(i) && !self.commute(letters[i].generator(), later.generator())
                {
                    arrows.push((i, j));
                    earlier.insert(i);
                    earlier.union_with(&below[i]);
                }
            }
            below.push(earlier);
        }
        arrows
    }

    /// The positions of the letters that cancel, as a word is reduced from left to right. For a
    /// trivial word this is the free reduction of the paper's Lemma 13, letter by letter.
    pub fn cancelling_pairs(&self, letters: &[Letter]) -> Vec<(usize, usize)> {
        let mut open: Vec<usize> = Vec::new();
        let mut pairs = Vec::new();
        for (j, letter) in letters.iter().enumerate() {
            let blocks = |&i: &usize| !self.commute(letters[i].generator(), letter.generator());
            match open.iter().rposition(blocks) {
                Some(position) if letters[open[position]] == letter.inverse() => {
                    pairs.push((open.remove(position), j));
                }
                _ => open.push(j),
            }
        }
        pairs
    }
}
