//! Pumping: symbolic reduction on words, in a group with a rewriting. It needs no cover.
//!
//! The `search` walks a plan, and multiplies what it reads onto a `stack` by its `rules`. Each
//! rule is an identity in the group and each split is exhaustive, so a search that ends is exact.
//! A `beam` and `halves` follow a `path`.
//! It need not end in a group with flats, and there it gives up.

pub mod beam;
pub mod halves;
pub mod path;
pub mod rules;
pub mod search;
pub mod stack;
