//! What a Bass-Serre tree is made from: one edge, and the groups at its ends.

use hashbrown::HashMap;

use crate::budget::Halting;
use crate::integers::{Int, Lattice};
use crate::words::alphabet::{Alphabet, Generator};
use crate::words::word::Word;

/// An end of the edge: 0 or 1.
pub type Side = usize;

/// The edge `t`, with `t^-1 u t = v` for each pair `[u, v]` of its group. Each element of that group
/// is one of `finite`, times unique powers of the commuting generators in `free`.
pub struct EdgeGroup {
    /// The identity comes first.
    pub finite: Vec<[Word; 2]>,
    pub free: Vec<[Word; 2]>,
    pub kind: EdgeKind,
    /// Whether it is proved that long segments of the tree have finite stabilisers.
    pub is_acylindrical: bool,
}

/// How words are read as paths.
pub enum EdgeKind {
    /// The edge is a loop, with this stable letter.
    Hnn(Generator),
    /// A generator `g` that is not among the `first` is read as `t g t^-1`.
    Amalgam {
        first: Alphabet,
        /// The generators of the second group that are not the amalgam's, each as a word that is.
        auxiliary: HashMap<Generator, Word>,
    },
}

/// All that a tree asks of the group at a vertex.
pub trait VertexGroup {
    /// The word problem.
    fn is_trivial(&mut self, word: &Word) -> Halting<bool>;

    /// `None` is infinity.
    fn order(&mut self, word: &Word) -> Halting<Option<Int>>;

    /// All exponents at which a product of powers of these commuting words equals the word.
    fn exponents(&mut self, commuting: &[Word], word: &Word) -> Halting<Option<Lattice>>;
}

impl EdgeGroup {
    /// Whether both its ends are at one vertex.
    pub fn is_loop(&self) -> bool {
        matches!(self.kind, EdgeKind::Hnn(_))
    }

    /// The generators of the free part, on one side.
    pub fn basis(&self, side: Side) -> Vec<Word> {
        self.free.iter().map(|pair| pair[side].clone()).collect()
    }
}

/// Each word to its exponent, multiplied in order.
pub fn product_of_powers(words: &[Word], exponents: &[Int]) -> Word {
    Word::product(words.iter().zip(exponents).map(|(word, n)| word.pow(n)))
}
