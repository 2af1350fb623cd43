//! Permutation groups whose elements are not listed.
//!
//! `images` multiplies permutations, a stabiliser `chain` counts and numbers a group's elements,
//! and `factorise` writes them as words. `points` gives them the user's numbers.

pub mod chain;
pub mod factorise;
pub mod images;
pub mod points;
pub mod unlisted;
