//! How an answer came about, in `steps`. Those may hold a `derivation`, or speak of `formulas`. An
//! answer that is `unknown` gets `advice`.

pub mod advice;
mod derivation;
mod formulas;
mod steps;

pub use steps::steps;
