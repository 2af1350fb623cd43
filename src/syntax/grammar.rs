//! The parser that pest makes of `grammar/kn.pest`, and its `Rule`s.

#[derive(pest_derive::Parser)]
#[grammar = "grammar/kn.pest"]
pub struct Grammar;
