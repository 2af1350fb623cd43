//! What `draw` shows, as data. `report::svg` lays it out.

/// A letter is its generator's name, and whether it is inverted.
pub enum Picture {
    Graph {
        vertices: Vec<String>,
        edges: Vec<(usize, usize)>,
    },
    /// The letters of a reduced word, and the covering relation of their order.
    Dependence {
        letters: Vec<(String, bool)>,
        arrows: Vec<(usize, usize)>,
    },
    /// A trivial word, with the pairs of letters that cancel.
    Cancellation {
        letters: Vec<(String, bool)>,
        pairs: Vec<(usize, usize)>,
        brackets: Vec<Bracket>,
        caption: String,
    },
}

/// The letters that one power spells.
pub struct Bracket {
    pub letters: std::ops::Range<usize>,
    pub label: String,
}
