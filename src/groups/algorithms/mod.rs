//! Algorithms on elements, which several families and questions share.
//!
//! An `orbit` lists all that some steps reach. `seen` numbers the elements of a group on the way, and a
//! `finite_subgroup` gets its table. A `meeting` looks for a word from both ends, and `word_search` runs it on elements.
//! `huge_powers` are cancelled before a word is written out, and `big_powers` retract a tower to its free group.
//! `matching` checks an isomorphism of finite subgroups. `britton` and `commutation` give the normal forms of
//! splittings and of graph products. `freely` and `in_space` shorten words.

pub mod big_powers;
pub mod britton;
pub mod commutation;
pub mod freely;
pub mod huge_powers;
pub mod in_space;
pub mod matching;
pub mod meeting;
pub mod orbit;
pub mod seen;

pub mod finite_subgroup;
pub mod word_search;
