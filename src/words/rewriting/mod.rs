//! Groups whose word problem is solved by looking back along a reduced word.
//!
//! `walk` says what such a rewriting is, and `dehn` is one, whose `cells` give shortlex words too.
//! `axis` finds the periods of powers, and `power_word` reduces words with huge exponents without writing them out.

pub mod axis;
mod cells;
pub mod dehn;
pub mod power_word;
pub mod walk;
