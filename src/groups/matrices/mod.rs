//! Groups given by matrices.
//!
//! `classes` tells which kind they generate: a subgroup of the `modular` group GL2(Z), a finite
//! group, or an `affine` one.

pub mod affine;
pub mod classes;
pub mod modular;
