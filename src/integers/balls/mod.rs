//! Complex numbers with proven error bounds. Every operation rounds outwards.
//!
//! A `disc` has the 53 bits of the hardware, and a `ball` as many as it was made with. The crates
//! that do this need Arb or GMP, and so more than cargo to install.

pub mod ball;
pub mod disc;
