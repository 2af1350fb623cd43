//! One quadratic equation over the integers.
//!
//! A `quadratic` is written as a sum of squares. With two of them it is one of the `conics`. With more, the
//! `local` tests may refute it, and so may its `signs` on a polyhedron.

pub mod conics;
pub mod local;
pub mod quadratic;
pub mod signs;
