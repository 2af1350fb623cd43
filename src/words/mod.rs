//! Words as straight-line programs, and elements of graph groups as traces.

mod alphabet;
mod compressed;
mod evaluate;
mod explicit;
mod fingerprint;
mod graph;
mod periods;
mod phrase;
mod strings;
#[cfg(test)]
mod tests;
mod trace;
mod word;

pub use alphabet::{Alphabet, Generator, Letter, Syllable, inverted, letter_count, push_reduced};
pub use fingerprint::Matrix;
pub use graph::Graph;
pub use periods::CommonRoot;
pub use phrase::{Phrase, Piece, Spelling};
pub use trace::{Trace, Traces};
pub use word::{Shape, Word};
