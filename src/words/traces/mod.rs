//! Elements of graph groups.
//!
//! `arithmetic` multiplies a `trace`: as an array in `explicit`, and in `compressed` as `projections`.
//! `evaluate` leads there from a program. `periods`, `flats` and a `fingerprint` compare powers.

pub mod arithmetic;
pub mod compressed;
pub mod evaluate;
pub mod explicit;
pub mod fingerprint;
pub mod flats;
pub mod periods;
pub mod projections;
pub mod trace;
