//! Every check that an answer passes before it is printed. It cannot see `solver` or `transfer`.
//!
//! `claim` checks solutions of equations, and `run` the runs of automata.

mod claim;
mod run;

pub use claim::Claim;
pub use run::accepts;
