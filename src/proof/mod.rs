//! Writing proofs that nothing is missing, for the checker.
//!
//! A `request` becomes a `statement`. The `tables` are the covers that a file can hold: that of a finite
//! `quotient`, or the group's cover. The `writer` then drives the checker's own cases, and chooses each step:
//! `cancelling` or `pumping` those on words, `products` those in a large finite group, and `arithmetic` those on
//! integers. None of this has to be trusted. For `explain`, the same walk leaves a `derivation`.

mod arithmetic;
mod cancelling;
mod derivation;
mod products;
mod pumping;
mod quotient;
mod request;
mod statement;
mod tables;
mod writer;

pub use arithmetic::MISSING;
pub use derivation::{Base, Derivation, Node};
pub use quotient::{Quotient, Values};
pub use request::{Proof, Request};
