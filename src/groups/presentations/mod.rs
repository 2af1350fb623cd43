//! What is computed from relators: `cosets` into a `table`, and the `abelianisation`.

pub mod abelianisation;
pub mod cosets;
pub mod table;
