//! Declaring `graphs`, groups (`constructions`, with a `builder`), `programs` and `automata`.

pub mod automata;
pub mod builder;
pub mod constructions;
pub mod graphs;
pub mod programs;
