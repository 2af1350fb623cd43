//! The groups of the language.
//!
//! `group` says what a construction supplies, and `constructions` has them all. `covers` reduce a
//! group to a graph group, `presentations` compute with relators, and `coxeter` has roots and
//! walls. `element` and `reduce` answer questions about one word.

mod character;
mod constructions;
mod covers;
mod coxeter;
mod element;
mod fault;
mod group;
mod guess;
mod kind;
mod normaliser;
mod presentations;
mod reduce;
#[cfg(test)]
mod tests;
mod vertices;

pub use constructions::finite::Permutation;
pub use covers::covering::Covering;
pub use covers::sheet::{Move, Sheet};
pub use coxeter::diagram::{Bond, Diagram};
pub use coxeter::types::CoxeterType;
pub use fault::Fault;
pub use group::Group;
pub use kind::Kind;
pub use vertices::GraphGroup;
