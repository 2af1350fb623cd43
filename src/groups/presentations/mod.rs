//! Computing with relators.
//!
//! From relators come `cosets` in a `table`, and the `abelianisation`. The relators of a subgroup
//! come from `schreier` and `folding`.

pub mod abelianisation;
pub mod cosets;
pub mod folding;
pub mod schreier;
pub mod table;
