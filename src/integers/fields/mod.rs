//! Number fields that roots of unity and square roots generate: a `field`, a `number` in one, and a
//! `matrix` of those.

pub mod field;
pub mod matrix;
pub mod number;
