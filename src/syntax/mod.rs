//! From text to a tree with spans. `grammar/kn.pest` is the grammar of one statement.

mod diagnostic;
mod expression;
pub mod keywords;
mod layout;
mod mistakes;
mod plain;
mod source;
mod statement;
pub mod tree;

use std::rc::Rc;

use pest::Parser as _;

pub use diagnostic::{Diagnostic, Mistake, Severity, closest};
pub use layout::is_unfinished;
pub use mistakes::{construction_usage, usage};
pub use plain::plain_factors;
pub use source::{Source, Span};

use crate::limits;

/// A script with this many syntax errors is not read further.
const MOST_MISTAKES: usize = 50;

#[derive(pest_derive::Parser)]
#[grammar = "grammar/kn.pest"]
struct Grammar;

pub struct Script {
    pub source: Rc<Source>,
    /// The statements that parse.
    pub statements: Vec<tree::Statement>,
    pub errors: Vec<Diagnostic>,
}

pub fn parse(source: Rc<Source>) -> Script {
    let (mut statements, mut mistakes) = (Vec::new(), Vec::new());
    if let Err(limit) = limits::FILE_SIZE.check(source.text.len()) {
        mistakes.push(Mistake::past(limit, Span::new(0, 0)));
    } else {
        let layout = layout::scan(&source.text);
        mistakes = layout.mistakes;
        with_deep_stack(|| {
            for span in layout.statements {
                if mistakes.len() >= MOST_MISTAKES {
                    break;
                }
                let text = &layout.masked[span.range()];
                let parsed =
                    Grammar::parse(Rule::statement, text).map_err(|error| mistakes::explain(&error, text));
                match parsed
                    .and_then(|mut pairs| statement::build(pairs.next().expect("a statement has a rule")))
                {
                    Ok(kind) => statements.push(tree::Statement { kind, span }),
                    Err(mistake) => mistakes.push(mistake.shifted(span.start)),
                }
            }
        });
    }
    mistakes.sort_by_key(|mistake| mistake.span().start);
    Script {
        errors: mistakes.into_iter().map(|mistake| mistake.in_source(&source)).collect(),
        source,
        statements,
    }
}

/// Gives work that recurses over brackets or constructions the stack that the nesting limit needs.
pub fn with_deep_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 20, 256 << 20, work)
}
