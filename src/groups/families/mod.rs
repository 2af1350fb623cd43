//! A file or a folder for each family of groups, with its checks, its word problem and its cover.

pub mod amalgam;
pub mod baumslag_solitar;
pub mod braids;
pub mod centraliser;
pub mod coxeter;
pub mod cyclic;
pub mod dehn_group;
pub mod extension;
pub mod finite;
pub mod graph_group;
pub mod graph_product;
pub mod hnn;
pub mod induced;
pub mod manifolds;
pub mod matrices;
pub mod over_abelian;
pub mod permutations;
pub mod subgroup;
pub mod tower;
pub mod unrecognised;
pub mod wreath;
