//! The complete solver. `docs/algorithm.md` has the proofs.
//!
//! `turns` is the way in. A search splits a `case` until the `collector` can take its lattice.
//! `traces` is the search in graph groups, and the `accelerators` make it faster.

mod accelerators;
mod case;
mod collector;
mod exponent;
mod statistics;
mod traces;
mod turns;

pub use collector::{Goal, Outcome, Solution, Tag};
pub use statistics::Statistics;
pub use traces::automaton::{Automaton, Exit, Node, Outline, OutlineEdge, Step};
pub use turns::{Problem, Variants, solve};
