//! Searches for one solution among small exponents: a `beam`, and `halves` that meet in the middle.
//!
//! They can find a solution and nothing else. Traces and pumping each tell them how to multiply.

pub mod beam;
pub mod halves;
