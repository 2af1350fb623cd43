//! From a presentation to a group in reach.
//!
//! The `search` makes moves that are isomorphisms or embeddings, so nothing is guessed. It takes a
//! `study` of each presentation, matches `patterns`, `reflections`, `surfaces`, `towers`, `nilpotent` groups and the
//! `coverless` kinds, and tries `splittings`, an `enumeration` and subgroups of finite index. Each
//! `model` is a group on the presentation's own generators.

pub mod coverless;
pub mod enumeration;
pub mod model;
pub mod nilpotent;
pub mod patterns;
pub mod reflections;
pub mod search;
pub mod splittings;
pub mod study;
pub mod surfaces;
pub mod towers;
