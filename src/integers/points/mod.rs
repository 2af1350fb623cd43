//! Finding an integer point of a polyhedron, or the best one.
//!
//! `find` is the complete procedure, and `optimize` is built on it. It tries `shortcuts` first, and
//! then searches in the coordinates of `slices`, or enumerates a `ball` on several `cores`.

pub mod ball;
pub mod cores;
pub mod find;
pub mod optimize;
pub mod shortcuts;
pub mod slices;
