//! Steps that multiply the stated permutations or matrices, and need no sheets.
//!
//! Words get their `values` in a `finite` group, or among `rational` matrices.

pub mod finite;
pub mod rational;
pub mod values;
