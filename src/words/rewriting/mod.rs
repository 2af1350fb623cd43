//! Groups whose word problem is solved by looking back along a reduced word.
//!
//! `walk` says what such a rewriting is. `axis` finds the periods of powers, and `power_word`
//! reduces words with huge exponents without writing them out.

pub mod axis;
pub mod power_word;
pub mod walk;
