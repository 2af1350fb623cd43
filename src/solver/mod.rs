//! The solver. `docs/algorithm.md` has the proofs.
//!
//! `turns` is the way in. A `searcher` splits a `case` until the `collector` can take its lattice.
//! `traces` is the complete search in graph groups, `pumping` is the search in a rewriting, and the
//! `accelerators` make them faster.

mod accelerators;
mod case;
mod collector;
mod exponent;
mod pumping;
mod searcher;
mod statistics;
mod traces;
mod turns;

pub use collector::{Goal, Outcome, Solution, Tag};
pub use pumping::beam::WordBeam;
pub use pumping::halves::WordHalves;
pub use pumping::plan::{Plan, Spelled, Stage};
pub use pumping::search::Pumping;
pub use searcher::{Problem, Searcher};
pub use statistics::{Pumped, Statistics};
pub use traces::automaton::{Automaton, Exit, Node, Outline, OutlineEdge, Step};
pub use traces::runners::{OnTraces, Variants};
pub use turns::solve;
