//! All wording of answers. Nothing here prints.
//!
//! An answer is written as `text`, `json`, `gap`, `latex` or `svg`. `explain` words its steps,
//! `proofs` its proof, `describe` a definition, and `diagnostic` shows an error against the source.

pub mod describe;
pub mod diagnostic;
mod explain;
pub mod gap;
pub mod json;
pub mod latex;
pub mod layout;
mod proofs;
pub mod svg;
pub mod system;
pub mod text;
mod written;
