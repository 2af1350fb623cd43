//! Other equations with the same solutions. `docs/algorithm/rewrites.md` argues that they are the same.
//!
//! `gathering` takes torsion out of an equation, and `atoms` shortens its words where they have
//! `stand_ins`.

pub mod atoms;
pub mod gathering;
pub mod stand_ins;
