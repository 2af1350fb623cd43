//! What `draw` shows, as data. `report::svg` lays it out.

use crate::groups::Bond;

/// The kinds of picture.
pub enum Picture {
    Graph {
        vertices: Vec<String>,
        edges: Vec<(usize, usize)>,
    },
    /// A Coxeter diagram, with the bond of each edge.
    Diagram {
        vertices: Vec<String>,
        edges: Vec<(usize, usize)>,
        bonds: Vec<Bond>,
    },
    /// The final states are marked.
    Automaton {
        states: Vec<String>,
        start: usize,
        finals: Vec<usize>,
        transitions: Vec<Arc>,
    },
    /// Only an edge with a stable letter has a direction.
    GraphOfGroups {
        vertices: Vec<String>,
        edges: Vec<Arc>,
    },
    /// The letters of a reduced word, and the covering relation of their order.
    Dependence {
        letters: Vec<Drawn>,
        arrows: Vec<(usize, usize)>,
    },
    /// A trivial word, with the pairs of letters that cancel.
    Cancellation {
        letters: Vec<Drawn>,
        pairs: Vec<(usize, usize)>,
        brackets: Vec<Bracket>,
        /// The equation, and its solution.
        caption: [String; 2],
    },
}

/// A labelled edge, which may be a loop.
pub struct Arc {
    pub ends: [usize; 2],
    pub label: String,
    pub is_directed: bool,
}

/// The letters that one power spells.
pub struct Bracket {
    pub letters: std::ops::Range<usize>,
    pub label: String,
}

/// A letter in a picture.
pub struct Drawn {
    /// Its generator's name.
    pub name: String,
    pub inverted: bool,
}
