//! From text to a tree with spans.
//!
//! `script` is the way in. `layout` cuts the text into statements, `grammar` parses each, and
//! `statement` and `expression` build its `tree`. `mistakes` words the grammar's failures.

mod diagnostic;
mod expression;
mod grammar;
pub mod keywords;
mod layout;
mod mistakes;
mod plain;
mod script;
mod source;
mod stack;
mod statement;
pub mod tree;

pub use diagnostic::{Diagnostic, Label, Mistake, Severity, closest};
pub use expression::not_two_entries;
pub use layout::{first_word, is_unfinished, prompt_length};
pub use mistakes::{construction_usage, usage};
pub use plain::plain_factors;
pub use script::{Script, parse, parse_typed};
pub use source::{Source, Span};
pub use stack::with_stack_for;
