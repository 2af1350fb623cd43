//! Writing proofs that nothing is missing, for the checker.
//!
//! A `request` becomes a `statement`. The `tables` are the covers that a file can hold: that of a finite
//! `quotient`, or the group's cover. The `writer` then drives the checker's own cases, and chooses each step:
//! `cancelling` those on words, and `arithmetic` those on integers. None of this has to be trusted.

mod arithmetic;
mod cancelling;
mod quotient;
mod request;
mod statement;
mod tables;
mod writer;

pub use arithmetic::MISSING;
pub use quotient::{Quotient, Values};
pub use request::{Proof, Request};
