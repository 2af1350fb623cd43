//! Words as straight-line programs, and elements of graph groups as traces.
//!
//! `word` holds the programs, and `phrase` writes them for people. `trace` holds the elements, and
//! `arithmetic` multiplies them: as arrays in `explicit`, and in `compressed` as `projections` that
//! are kept in `strings`. `evaluate` leads from a program to its trace.
//! `rewriting` holds the words of groups that are not graph groups.

mod alphabet;
mod arithmetic;
mod automaton;
mod cancel;
mod compressed;
mod cyclic;
mod evaluate;
mod explicit;
mod fingerprint;
mod flats;
mod graph;
mod periods;
mod phrase;
mod projections;
mod rewriting;
mod scrambling;
mod strings;
#[cfg(test)]
mod tests;
mod trace;
mod word;

pub use alphabet::{Alphabet, Generator, Letter, Syllable, inverted, letter_count, push_reduced};
pub use arithmetic::Traces;
pub use automaton::{KnapsackAutomaton, Misshapen, Run, RunStep, Transition};
pub use cyclic::{
    cyclic_parts, freely_reduced, inverse_of, least_start, letters_of, root_of, rotated,
    rotation_to, word_of,
};
pub use fingerprint::Fingerprints;
pub use flats::Flat;
pub use graph::Graph;
pub use phrase::{Phrase, Piece, Spelling};
pub use rewriting::axis::{Axis, Period, Ratio};
pub use rewriting::dehn::Dehn;
pub use rewriting::power_word::PowerWord;
pub use rewriting::walk::{Lookout, Passing, Rewriting, Sight};
pub use scrambling::scramble;
pub use trace::{CommonRoot, CyclicForm, Trace};
pub use word::{Shape, Word};
