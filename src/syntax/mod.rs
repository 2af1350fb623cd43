//! From text to a tree with spans.
//!
//! `script` is the way in. `layout` cuts the text into statements, `grammar` parses each, and
//! `statement` and `expression` build its `tree`. `mistakes` words the grammar's failures.
//! `latex`, `lists` and `prompts` know what comes with pasted text.

mod diagnostic;
mod expression;
mod grammar;
pub mod keywords;
mod latex;
mod layout;
mod lists;
mod mistakes;
mod plain;
mod prompts;
mod script;
mod source;
mod stack;
mod statement;
pub mod tree;

pub use diagnostic::{Diagnostic, Label, Mistake, Severity, closest};
pub use expression::not_two_entries;
pub use keywords::first_word;
pub use latex::{greek, plain_name};
pub use layout::is_unfinished;
pub use plain::plain_factors;
pub use prompts::prompt_length;
pub use script::{Script, name_around, parse, parse_typed};
pub use source::{Source, Span, is_code};
pub use stack::with_stack_for;
