//! Quotients for the sieve, in groups that have no matrices of their own, and finite actions.
//!
//! A `recipe` makes one for each prime. A presentation has its `actions`, and a relator that is a
//! power has `rotations`. A construction puts together those of its `parts`, as `blocks`. Each
//! `wreath` of a group's `supply` may tell words, subgroups or conjugacy classes apart.

pub mod actions;
pub mod blocks;
pub mod parts;
pub mod recipe;
pub mod rotations;
pub mod supply;
pub mod wreath;
