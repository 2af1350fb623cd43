//! Elements of an HNN extension or an amalgam, as paths in its Bass-Serre tree.
//!
//! The `splitting` is one edge between vertex groups, which are black boxes. A `path` keeps its huge
//! powers whole, and `reduction` is Britton's (the paper's Lemma 20). `reading` gives a word's
//! path and axis. By those, membership in an `abelian` subgroup passes to a vertex group.

pub mod abelian;
pub mod path;
pub mod reading;
pub mod reduction;
pub mod splitting;
