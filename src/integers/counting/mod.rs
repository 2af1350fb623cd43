//! Counting the integer points of a polytope.
//!
//! In `count`, slicing into lines takes turns with the method of `barvinok`. A box is counted by
//! `residues` first.

pub mod barvinok;
pub mod count;
pub mod residues;
