//! Words as straight-line programs, and elements of graph groups as traces.
//!
//! `word` holds the programs, and `phrase` writes them for people. `traces` are the elements, and
//! long ones are kept in `strings`. `rewriting` holds the words of groups that are not graph groups,
//! and `shortlex` the long ones. `geometry` has their matrices, where they act on hyperbolic space,
//! and `quotients` are their matrices modulo numbers. In a splitting, words are paths in a `tree`, and in a wreath product they light `lamps`.

mod alphabet;
mod automaton;
mod cancel;
mod commuting;
mod cyclic;
mod depth;
mod factor;
mod geometry;
mod graph;
mod interning;
mod lamps;
mod phrase;
mod quotients;
mod rewriting;
mod scrambling;
mod shortlex;
mod strings;
mod traces;
mod tree;
mod word;

pub use alphabet::{Alphabet, Generator, Letter, Syllable, inverted, letter_count, push_reduced};
pub use automaton::{AcceptingRun, RunStep, Transition, WordAutomaton};
pub use commuting::push_block;
pub use cyclic::{
    cyclic_parts, freely_reduced, inverse_of, least_start, letters_of, root_of, rotated,
    rotation_to, word_of,
};
pub use factor::Factor;
pub use geometry::moebius::Moebius;
pub use geometry::shortening::{shortened, sketch};
pub use geometry::space::{
    Class, Geometry, IMPRECISE, INDISCRETE, Judge, Motion, Space, at_some_precision,
};
pub use geometry::triviality::is_trivial_in_space;
pub use geometry::vertex::{Turn, Vertex};
pub use graph::Graph;
pub use lamps::{LampElement, LampValues, Lamps, common_denominators, shifted};
pub use phrase::{Phrase, Piece, Spelling};
pub use quotients::{Consequences, Logarithm, QuotientName, Quotients, Reduction};
pub use rewriting::axis::{Axis, Period, Ratio};
pub use rewriting::dehn::Dehn;
pub use rewriting::power_word::PowerWord;
pub use rewriting::walk::{Rewriting, ScanEnd, ScanState, ScanStep};
pub use scrambling::scramble;
pub use shortlex::differences::{Acceptor, Rival, Stride, WordDifferences};
pub use shortlex::programs::Shortlex;
pub use traces::arithmetic::Traces;
pub use traces::fingerprint::Fingerprints;
pub use traces::flats::Flat;
pub use traces::trace::{CommonRoot, CyclicForm, Trace};
pub use tree::abelian::{common_way, exponents_in_tree};
pub use tree::path::{
    Core, TreePeriod, TreeStep, has_edge, inverse_path, path_length, path_prefix, power_of,
    side_after, syllable_of,
};
pub use tree::reduction::{Merge, Tree};
pub use tree::splitting::{EdgeGroup, EdgeKind, Side, VertexGroup, product_of_powers};
pub use word::{Shape, Word};
