//! Equations in wreath products of abelian groups, and in BS(1, q).
//!
//! Without its denominators, an equation says that a few `sums` of lamps, each at an unknown place,
//! add up to nothing. The `search` branches on the lowest lamp. In BS(1, q), an unknown that multiplies
//! a power of `q` is one of the `coins`.

pub mod coins;
pub mod search;
pub mod sums;
