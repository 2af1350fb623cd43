//! The sieve: quotients bound the solutions from above, and the word problem proves them from below.
//!
//! A `question` is a system in the coordinates of a lattice. Its `image` modulo a prime power cuts a class
//! into `cells`. By `hensel`'s lemma a cell is empty, or holds only the `families` that have been
//! proved, or is left for another quotient. `sifting` does that in rounds of growing effort, for each
//! question that the `search` puts, and `halves` run beside it.

pub mod cells;
pub mod families;
pub mod halves;
pub mod hensel;
pub mod image;
pub mod question;
pub mod search;
mod sifting;
