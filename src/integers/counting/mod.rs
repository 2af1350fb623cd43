//! Counting the integer points of a polytope.
//!
//! In `count`, slicing into lines takes turns with the method of `barvinok`.

pub mod barvinok;
pub mod count;
