//! The transfer theorems over any base. The smaller groups are black boxes, so these searches nest.
//!
//! The `search` in a Bass-Serre tree (the paper's Theorems 22 and 24) multiplies what it reads onto a
//! `stack`, by its `rules`. The one through `cosets` is Theorem 17. Both put their questions to the
//! `vertices`. `docs/algorithm/tree.md` has the proofs.

pub mod cosets;
pub mod rules;
pub mod search;
pub mod stack;
pub mod vertices;
