//! Groups that act on a Bass-Serre tree, with any groups at the `vertices`.
//!
//! An `edge` is a finite matching, or a checked isomorphism of free abelian subgroups. Where those are
//! `malnormal`, the splitting is acylindrical.

pub mod edge;
pub mod graph_of_groups;
pub mod malnormal;
pub mod vertices;
