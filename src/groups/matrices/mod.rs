//! Groups given by matrices.
//!
//! `classes` tells which kind they generate: a subgroup of the `modular` group GL2(Z), a finite
//! group, or an `affine` one. Any other is known by its matrices and their `residues`.

pub mod affine;
pub mod classes;
pub mod modular;
pub mod residues;
