//! Strings in one canonical, hash-consed grammar, after Gawrychowski et al., *Optimal dynamic
//! strings*.
//!
//! A string is parsed in rounds. In round `l` each symbol has a scrambled priority, and each
//! maximal block of falling priority becomes one symbol of level `l`, with its runs stored as
//! counts. A lone symbol stays as it is. Whether two neighbours share a block depends on them
//! alone, so an edit changes only a few symbols in each round, and a round about halves the string.
//!
//! `grammar` holds the symbols and `copies` the lengths of runs. `splice` builds strings, by the
//! `rounds` of a parse, and `seams` saves repeating those. `query` reads strings, and `scan` runs a
//! machine over them.

pub mod copies;
pub mod grammar;
pub mod query;
mod rounds;
pub mod scan;
mod seams;
pub mod splice;
