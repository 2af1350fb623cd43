//! One file for each construction, with its checks, its moves on the sheets and its normal form.
//!
//! Two files serve several: `matching` checks an isomorphism of finite subgroups, and `commutation`
//! is the normal form of a graph product.

pub mod amalgam;
mod baumslag_solitar;
mod braid;
pub mod centraliser;
pub mod commutation;
pub mod coxeter;
pub mod cyclic;
pub mod dehn_group;
pub mod extension;
pub mod finite;
pub mod graph_group;
pub mod graph_product;
pub mod hnn;
pub mod induced;
mod linear;
pub mod manifold;
pub mod matching;
pub mod subgroup;
pub mod tower;
pub mod unlisted;
mod unrecognised;
