//! From text to a tree with spans.
//!
//! `script` is the way in. `layout` cuts the text into statements, `grammar` parses each, and
//! after `marks` have said which names are keywords, `statement`, `formula` and `expression` build its `tree`. `mistakes` words the grammar's failures.
//! `pasted` knows what comes with text from elsewhere.

mod diagnostic;
mod expression;
mod formula;
mod grammar;
pub mod keywords;
mod layout;
mod marks;
mod mistakes;
mod pasted;
mod plain;
mod script;
mod source;
mod stack;
mod statement;
pub mod tree;

pub use diagnostic::{Diagnostic, Label, Mistake, Severity, closest};
pub use expression::not_two_entries;
pub use keywords::first_word;
pub use layout::is_unfinished;
pub use pasted::latex::{greek, plain_name};
pub use pasted::prompts::prompt_length;
pub use plain::plain_factors;
pub use script::{Script, name_around, parse, parse_typed};
pub use source::{Source, Span, is_code};
pub use stack::with_stack_for;
