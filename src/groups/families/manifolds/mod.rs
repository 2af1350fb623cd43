//! Hyperbolic 3-manifolds, from SnapPea's triangulations.
//!
//! A `file` gives a `triangulation`, with its `cusps`. Their gluing equations are solved and proved
//! in `shapes`, and give the `holonomy`.

pub mod cusps;
pub mod file;
pub mod group;
pub mod holonomy;
pub mod shapes;
pub mod triangulation;
