//! Quotients for the sieve, in groups that have no matrices of their own.
//!
//! A `recipe` makes one for each prime. A presentation has its `actions`, and a relator that is a
//! power has `rotations`. A construction puts together those of its `parts`, as `blocks`.

pub mod actions;
pub mod blocks;
pub mod parts;
pub mod recipe;
pub mod rotations;
#[cfg(test)]
mod tests;
