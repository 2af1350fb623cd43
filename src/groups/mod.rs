//! The groups of the language.
//!
//! `group` says what a construction must supply, `abilities` what it may, and `constructions` has
//! them all. `covers` reduce a group to a graph group, `presentations` compute with relators, and
//! `recognition` finds a group for them. `quotients` are the sieve's.
//! `braids`, `coxeter`, `manifolds`, `matrices` and `permutations` serve those kinds of group. `element`,
//! `reduce`, `conjugacy` and the `searches` answer questions about words.

mod abilities;
mod big_powers;
mod braids;
mod character;
mod conjugacy;
mod constructions;
mod covers;
mod coxeter;
mod element;
mod fault;
mod freely;
mod group;
mod huge_powers;
mod in_space;
mod kind;
mod manifolds;
mod matrices;
mod normaliser;
mod permutations;
mod presentations;
mod quotients;
mod recognition;
mod reduce;
mod representation;
mod searches;
mod seen;
mod short_cuts;
mod vertices;

pub use abilities::{Abilities, Presented};
pub use character::Character;
pub use constructions::manifold::Manifold;
pub use covers::cover::Cover;
pub use covers::covering::Covering;
pub use covers::labels::{Address, Labels};
pub use covers::sheet::{Move, Moves, Sheet};
pub use coxeter::diagram::{Bond, Diagram};
pub use coxeter::types::CoxeterType;
pub use fault::Fault;
pub use freely::{spell_freely, spell_in_full};
pub use group::{Construction, Group, distinct, generators_of};
pub use kind::{Kind, Role};
pub use manifolds::file::File as TriangulationFile;
pub use matrices::classical::Classical;
pub use matrices::modular::STANDARD_MATRICES;
pub use normaliser::Normaliser;
pub use permutations::images::{Images, Permutations};
pub use permutations::points::{OnPoints, Permutation};
pub use presentations::presentation::Presentation;
pub use presentations::table::Table;
pub use quotients::supply::Supply;
pub use representation::{Generated, Representation, is_invertible_modulo};
pub use searches::member::Membership;
pub use vertices::GraphGroup;

#[cfg(feature = "inside")]
pub mod inside {
    pub use super::braids::{circuits, normal::Braid, simple::Simple};
    pub use super::coxeter::system::CoxeterSystem;
    pub use super::presentations::{completion, low_index::LowIndex};
    pub use super::*;
}
