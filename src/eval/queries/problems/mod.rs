//! The queries that have unknowns. Their `problem` is a system of `equations`, or else has a formula,
//! and then goes to `formulas`.

mod equations;
pub mod formulas;
pub mod problem;
