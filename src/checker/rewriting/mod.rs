//! Labels in a group whose words are reduced by walking back from each new letter.
//!
//! The `walks` are the same in all of them. Their table is worked out here, for a `coxeter` group or
//! for a presentation with `dehn`'s algorithm.

pub mod coxeter;
pub mod dehn;
pub mod walks;
