//! The parser that pest makes of `grammar/kn.pest`, and its `Rule`s.

/// The parser of one statement.
#[derive(pest_derive::Parser)]
#[grammar = "grammar/kn.pest"]
pub struct Grammar;
