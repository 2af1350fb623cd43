//! Groups whose word problem is solved by looking back along a reduced word.
//!
//! `walk` says what such a rewriting is, and `dehn` is one. `axis` finds the periods of powers, and
//! `power_word` reduces words with huge exponents without writing them out.

pub mod axis;
pub mod dehn;
pub mod power_word;
pub mod walk;
