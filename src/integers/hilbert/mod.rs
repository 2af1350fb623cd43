//! Linear sets: the minimal points and the Hilbert basis of a lattice inside a polyhedron.
//!
//! `semilinear` chooses between `completion` with its `reducers`, for small numbers, and the
//! `staircase`, for large ones. Each gives `sets`.

pub mod completion;
pub mod reducers;
pub mod semilinear;
pub mod sets;
pub mod staircase;
