//! Exact integer mathematics: forms, lattices, and the integer points of polyhedra.

mod ball;
mod barvinok;
mod completion;
mod cores;
mod count;
mod family;
mod form;
mod int;
mod lattice;
mod lll;
mod matrix;
mod optimize;
mod points;
mod polyhedron;
mod reducers;
mod semilinear;
mod shortcuts;
mod simplex;
mod slices;
mod staircase;
#[cfg(test)]
mod tests;
mod union;

pub use count::count_union;
pub use family::Family;
pub use form::{Form, Unknown};
pub use int::Int;
pub use lattice::Lattice;
pub use matrix::{Vector, characters};
pub use optimize::{Optimum, minimize, norm, small_point};
pub use points::find_point;
pub use polyhedron::{Band, Polyhedron, Range};
pub use semilinear::{LinearSets, linear_sets};
pub use simplex::{Simplex, Variable};
pub use union::simplify_union;
