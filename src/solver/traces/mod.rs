//! Symbolic reduction in a graph group. It takes the place of the paper's Sections 5 to 8.
//!
//! The `search` walks an `automaton` and multiplies what it reads onto a `stack`, by the rules of
//! `reduction`. Debug builds assert its `invariants`.

pub mod automaton;
pub mod invariants;
pub mod reduction;
pub mod search;
pub mod stack;
