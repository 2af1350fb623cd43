//! Groups given by matrices.
//!
//! `classes` tells which kind they generate: a subgroup of the `modular` group GL2(Z), a finite
//! group for a `listing`, or an `affine` one. Any other has no cover, but a `logarithm`, and perhaps `weights`; it may be one of `dilations`.
//! `classical` has the generators of SL and GL, and `acting` the order modulo a number. `spelling`
//! finds the word for a matrix where no class does. Equations in `commuting` ones modulo a number are linear.

pub mod acting;
pub mod affine;
pub mod classes;
pub mod classical;
pub mod commuting;
pub mod dilations;
pub mod linear;
pub mod listing;
pub mod logarithm;
pub mod modular;
pub mod spelling;
pub mod weights;
