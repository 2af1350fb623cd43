//! The solver. `docs/algorithm.md` has the proofs.
//!
//! `turns` is the way in, and gives each `searcher` its share. A `walk` splits a `case` until the
//! `collector` can take its lattice, and remembers its `failures` and their `tops`. Its rules are those
//! of `traces`, in a graph group, or on a `plan` those of `pumping`, in a rewriting, of `pingpong`, in a
//! geometry, and of the `tree`, in a splitting. The `sieve` needs only quotients. The `guesses` run beside them all. Solvable groups have `blocks` or `quadrics`. An automaton with any loops
//! goes to `benois`.

mod benois;
mod blocks;
mod case;
mod collector;
mod exponent;
mod failures;
mod guesses;
mod pingpong;
mod plan;
mod pumping;
mod quadrics;
mod searcher;
mod sieve;
mod statistics;
mod tops;
mod traces;
mod tree;
mod turns;
mod walk;

pub use benois::{Link, run_in_free_group};
pub use blocks::search::OnBlocks;
pub use collector::{Collector, Goal, Outcome, Solution, Tag};
pub use pingpong::beam::SpaceBeams;
pub use pingpong::search::PingPong;
pub use plan::{Plan, Stage};
pub use pumping::beam::word_beams;
pub use pumping::halves::word_halves;
pub use pumping::path::Spelled;
pub use pumping::search::Pumping;
pub use quadrics::OnQuadrics;
pub use searcher::{NO_FAMILIES, Problem, Searcher, Standing, Turn};
pub use sieve::halves::matrix_halves;
pub use sieve::question::Oracle;
pub use sieve::search::Sieve;
pub use statistics::{Share, Sifted, Statistics};
pub use traces::automaton::{Automaton, Exit, Node, Outline, OutlineEdge, Step};
pub use traces::runners::{OnTraces, Variants};
pub use tree::cosets::ThroughCosets;
pub use tree::search::InTree;
pub use tree::vertices::Vertices;
pub use turns::{RunningSearch, solve};

#[cfg(feature = "inside")]
pub mod inside {
    pub use super::traces::inside::*;
}
