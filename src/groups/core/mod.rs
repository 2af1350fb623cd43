//! What every group is.
//!
//! A `group` has a construction, which supplies its `word_problem` and may list more `abilities`. It may
//! have an `embedding` in another, a `decomposition`, `relators`, a `character` or a `representation` by matrices.

pub mod abilities;
pub mod character;
pub mod concrete;
pub mod decomposition;
pub mod embedding;
pub mod enclosing;
pub mod fault;
pub mod group;
pub mod normaliser;
pub mod relators;
pub mod representation;
pub mod sheets;
pub mod vertices;
pub mod word_problem;
