//! Braids, after Garside: products of `simple` ones in a `normal` form, and conjugacy by sliding
//! `circuits`.

pub mod circuits;
pub mod group;
pub mod normal;
pub mod simple;
