//! The solver. `docs/algorithm.md` has the proofs.
//!
//! `turns` is the way in, and gives each `searcher` its share. A `walk` splits a `case` until the
//! `collector` can take its lattice, and remembers its `failures`. Its rules are those of `traces`,
//! in a graph group, or of `pumping`, in a rewriting. The `guesses` run beside both.

mod case;
mod collector;
mod exponent;
mod failures;
mod guesses;
mod pumping;
mod searcher;
mod statistics;
mod traces;
mod turns;
mod walk;

pub use collector::{Goal, Outcome, Solution, Tag};
pub use pumping::beam::WordBeam;
pub use pumping::halves::WordHalves;
pub use pumping::plan::{Plan, Spelled, Stage};
pub use pumping::search::Pumping;
pub use searcher::{Problem, Searcher};
pub use statistics::{Pumped, Statistics};
pub use traces::automaton::{Automaton, Exit, Node, Outline, OutlineEdge, Step};
pub use traces::runners::{OnTraces, Variants};
pub use turns::{Player, solve};
