//! Permutation groups whose elements are not listed.
//!
//! `images` multiplies permutations, a stabiliser `chain` counts and numbers a group's elements,
//! and `factorise` writes them as words.

pub mod chain;
pub mod factorise;
pub mod images;
