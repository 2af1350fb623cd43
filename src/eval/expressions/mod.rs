//! From an expression to its value.
//!
//! An `elaborator` knows what each name means, and reads `words`, `forms`, `matrices`, their `multiples`, and
//! `permutations`. `splitting` cuts names into words, `instances` are the members of indexed
//! programs, and `undefined` has the messages for names that mean nothing. The relations in
//! `formulas` have `sorts`: words, integers or `units`.

pub mod commutators;
pub mod elaborator;
pub mod forms;
pub mod formulas;
pub mod instances;
pub mod matrices;
pub mod multiples;
pub mod numbers;
pub mod permutations;
pub mod sorts;
pub mod splitting;
pub mod undefined;
pub mod units;
pub mod words;
