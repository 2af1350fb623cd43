//! Presburger arithmetic, on sets that can be read: finite unions of pieces.
//!
//! A `piece` is the part of a lattice on which some `literal`s hold. The `evaluation` of a `formula`
//! intersects pieces, takes their `difference` and their `projection`, which on a line may be a
//! numerical `semigroup`. A `union` is counted and optimised over. For the reader it is made small by
//! `coalescing` and given `parameters`, and a set on a `line` gets a normal form.

pub mod coalescing;
mod difference;
pub mod evaluation;
pub mod formula;
pub mod line;
pub mod literal;
pub mod parameters;
pub mod piece;
mod projection;
mod semigroup;
pub mod union;
