//! Words as 2 x 2 complex matrices, which act on hyperbolic space and on the sphere that bounds it.
//!
//! A `moebius` map is a matrix of balls. A `space` holds the generators at one precision, and tells
//! what a product is. Powers with the same fixed points join in a `vertex`. With those, `triviality`
//! solves the word problem, where `shortening` saves precision.

pub mod moebius;
pub mod shortening;
pub mod space;
pub mod triviality;
pub mod vertex;
