//! The groups of the language.
//!
//! `core` says what a group is, and what a construction must and may supply. `families` has them all, on the
//! `algorithms` that they share. `covers` reduce a group to a graph group, `presentations` compute with
//! relators, and `recognition` finds a group for them. `quotients` are the sieve's, and `splittings` act on trees. The `questions` are
//! those that are no equations.

mod algorithms;
mod core;
mod covers;
mod families;
mod presentations;
mod questions;
mod quotients;
mod recognition;
mod splittings;

pub use self::core::abilities::{Abilities, Presented, Product};
pub use self::core::character::Character;
pub use self::core::concrete::points_of;
pub use self::core::decomposition::{Decomposition, GraphOfGroups};
pub use self::core::embedding::Role;
pub use self::core::enclosing::{
    declared_parent, in_ambient, in_declared_group, in_parent, is_modular, role_of,
};
pub use self::core::fault::Fault;
pub use self::core::group::{Construction, Group, Solver, distinct, generators_of};
pub use self::core::normaliser::Normaliser;
pub use self::core::relators::{
    has_derived_relators, is_presented, on_relators_of, relators_of, written_relators,
};
pub use self::core::representation::{Generated, Representation, is_invertible_modulo};
pub use self::core::sheets::has_few_sheets;
pub use self::core::vertices::GraphGroup;
pub use self::core::word_problem::WordProblem;
pub use algorithms::freely::{spell_freely, spell_in_full};
pub use algorithms::orbit::Orbit;
pub use covers::cover::Cover;
pub use covers::covering::Covering;
pub use covers::labels::{Address, Labels};
pub use covers::sheet::{Move, Moves, Sheet};
pub use families::amalgam::{amalgamated_product, free_product};
pub use families::braids::group::braid_group;
pub use families::coxeter::diagram::{Bond, Diagram};
pub use families::coxeter::group::coxeter_group;
pub use families::coxeter::types::CoxeterType;
pub use families::cyclic::finite_cyclic_group;
pub use families::extension::finite_extension;
pub use families::finite::{finite_group, group_on_points, permutation_group};
pub use families::graph_group::{right_angled_artin_group, trivial_group};
pub use families::graph_product::graph_product;
pub use families::hnn::hnn_extension;
pub use families::manifolds::file::File as TriangulationFile;
pub use families::manifolds::group::Manifold;
pub use families::matrices::classes::{classical_group, matrix_group, with_matrices};
pub use families::matrices::classical::Classical;
pub use families::matrices::modular::{STANDARD_MATRICES, modular_group};
pub use families::matrices::spelling::{inheriting_matrices, membership_of_matrix, word_of_matrix};
pub use families::over_abelian::glued_over_abelian;
pub use families::permutations::images::{Images, Permutations};
pub use families::permutations::points::{OnPoints, Permutation};
pub use families::subgroup::generated_subgroup;
pub use families::wreath::{free_metabelian_group, wreath_product};
pub use presentations::abelianisation::characters_of;
pub use presentations::presentation::Presentation;
pub use presentations::table::Table;
pub use questions::conjugator::find_conjugator;
pub use questions::evidence;
pub use questions::free_labels::with_free_labels;
pub use questions::guess::guess_conjugator;
pub use questions::index::subgroup_index;
pub use questions::length::geodesic_length;
pub use questions::member::{Membership, membership_in, word_in_generators};
pub use questions::reduce::reduced_word;
pub use quotients::supply::Supply;
pub use recognition::search::{presented_group, recognised_splitting};
pub use splittings::graph_of_groups::{glued_from, graph_of_groups};
pub use splittings::vertices::tree_of;

#[cfg(feature = "inside")]
pub mod inside {
    pub use super::core::sheets::sheet_bound;
    pub use super::families::braids::{circuits, normal::Braid, simple::Simple};
    pub use super::families::coxeter::group::group_on_walls;
    pub use super::families::coxeter::system::CoxeterSystem;
    pub use super::presentations::{completion, low_index::LowIndex};
    pub use super::*;
}
