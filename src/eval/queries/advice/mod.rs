//! Warnings on a query: `doubts` about how it was read, and `hints` where it has no solution.

pub mod doubts;
pub mod hints;
