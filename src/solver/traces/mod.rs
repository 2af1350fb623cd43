//! Symbolic reduction in a graph group. It takes the place of the paper's Sections 5 to 8.
//!
//! The `search` walks an `automaton` and multiplies what it reads onto a `stack`, by the rules of
//! `reduction`. `runners` lets variants take turns, and `halves` guess beside them. Debug builds
//! assert its `invariants`.

pub mod automaton;
mod halves;
pub mod invariants;
pub mod reduction;
pub mod runners;
pub mod search;
pub mod stack;
