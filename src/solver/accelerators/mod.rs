//! What makes a search faster without changing its solutions. Each has a name for `--without`.
//!
//! `counts`, `failures` and `lookahead` drop cases; the last rests on `saturation` and `undo`.
//! `probe` and `halves` look for one solution among small exponents.

pub mod counts;
pub mod failures;
pub mod halves;
pub mod lookahead;
pub mod probe;
pub mod saturation;
pub mod undo;
