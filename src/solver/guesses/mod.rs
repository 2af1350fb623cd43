//! Searches for one solution among small exponents: a `beam`, and `halves`, in a `meeting` in the middle.
//!
//! They can find a solution and nothing else. Each search that can refute tells them how to multiply.

pub mod beam;
pub mod halves;
pub mod meeting;
