//! Every check that an answer passes before it is printed. It cannot see `solver` or `transfer`.
//!
//! `claim` checks solutions of equations, `formula` those of formulas, `run` the runs of automata, and `witness` the words that
//! queries and declarations find.

mod claim;
mod formula;
mod run;
mod witness;

pub use claim::Claim;
pub use formula::Valuation;
pub use run::accepts;
pub use witness::{Property, are_trivial};
