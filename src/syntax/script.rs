//! Parsing a whole script, statement by statement.

use std::rc::Rc;

use pest::Parser as _;

use super::diagnostic::{Diagnostic, MOST_MISTAKES, Mistake};
use super::grammar::{Grammar, Rule};
use super::source::{Source, Span};
use super::stack::with_deep_stack;
use super::{layout, mistakes, statement, tree};
use crate::limits;

/// A parsed source.
pub struct Script {
    pub source: Rc<Source>,
    /// The statements that parse.
    pub statements: Vec<tree::Statement>,
    pub errors: Vec<Diagnostic>,
}

/// Parses every statement, and gathers the errors in order.
pub fn parse(source: Rc<Source>) -> Script {
    let mut statements = Vec::new();
    let mut mistakes = Vec::new();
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
                let parsed = Grammar::parse(Rule::statement, text)
                    .map_err(|error| mistakes::explain(&error, text));
                match parsed.and_then(|mut pairs| {
                    statement::build(pairs.next().expect("a statement has a rule"))
                }) {
                    Ok(kind) => statements.push(tree::Statement { kind, span }),
                    Err(mistake) => mistakes.push(mistake.shifted(span.start)),
                }
            }
        });
    }
    mistakes.sort_by_key(|mistake| mistake.span().start);
    Script {
        errors: mistakes
            .into_iter()
            .map(|mistake| mistake.in_source(&source))
            .collect(),
        source,
        statements,
    }
}
