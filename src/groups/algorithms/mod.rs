//! Algorithms on elements, which several families and questions share.
//!
//! An `orbit` lists all that some steps reach, and `seen` numbers the elements of a group on the way. A `meeting`
//! looks for a word from both ends. `huge_powers` are cancelled before a word is written out, and
//! `big_powers` retract a tower to its free group. `matching` checks an isomorphism of finite subgroups,
//! `commutation` is the normal form of a graph product, and `freely` and `in_space` shorten words.

pub mod big_powers;
pub mod commutation;
pub mod freely;
pub mod huge_powers;
pub mod in_space;
pub mod matching;
pub mod meeting;
pub mod orbit;
pub mod seen;
