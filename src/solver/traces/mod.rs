//! Symbolic reduction in a graph group. It takes the place of the paper's Sections 5 to 8.
//!
//! The `search` walks an `automaton` and multiplies what it reads onto a `stack`, by the rules of
//! `reduction`. It drops cases by `counts` and by a `lookahead`, which rests on `saturation` and
//! `undo`. `runners` lets variants take turns, with a `probe` and `halves` beside them. Debug builds
//! assert its `invariants`.

pub mod automaton;
mod counts;
mod halves;
mod invariants;
mod lookahead;
mod probe;
mod reduction;
pub mod runners;
mod saturation;
mod search;
mod stack;
mod undo;

#[cfg(feature = "inside")]
pub mod inside {
    pub use super::invariants::stack_is_reduced;
    pub use super::saturation::{Nfa, Saturated};
    pub use super::stack::{Block, Stack};
}
