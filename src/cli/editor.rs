//! What the line editor needs: highlighting, completion, and when a statement is finished.

use std::borrow::Cow;
use std::collections::BTreeSet;

use rustyline::Context;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};

use super::{commands, entries};
use crate::eval::Session;
use crate::host::help;
use crate::syntax::keywords::{self, is_name_char};

/// The names that the line editor colours and completes.
#[derive(rustyline::Helper, rustyline::Hinter)]
pub struct Helper {
    generators: BTreeSet<String>,
    defined: BTreeSet<String>,
}

impl Helper {
    /// A helper for the session as it is now.
    pub fn new(session: &Session) -> Helper {
        let defined = session
            .definitions()
            .map(|definition| definition.name.clone())
            .collect();
        Helper {
            generators: session.current_generators().map(String::from).collect(),
            defined,
        }
    }

    /// The terminal's code for a token's style.
    fn style(&self, token: &str) -> Option<&'static str> {
        match token.chars().next()? {
            '#' => Some("2"),
            '"' => Some("32"),
            '0'..='9' => Some("33"),
            _ if self.generators.contains(token) => Some("36"),
            _ if self.defined.contains(token) => Some("1"),
            _ => keywords::all()
                .any(|keyword| keyword == token)
                .then_some("1;35"),
        }
    }
}

fn first_token(text: &str) -> &str {
    let first = text.chars().next().map_or(0, char::len_utf8);
    let end = match text.as_bytes().first() {
        Some(b'#') => text.find('\n'),
        Some(b'"') => text[1..].find('"').map(|i| i + 2),
        Some(b'0'..=b'9') => text.find(|c: char| !c.is_ascii_digit()),
        _ => text.find(|c| !is_name_char(c)).map(|end| end.max(first)),
    };
    &text[..end.unwrap_or(text.len())]
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let mut out = String::new();
        let mut rest = line;
        while !rest.is_empty() {
            let token = first_token(rest);
            out += &self.style(token).map_or_else(
                || token.into(),
                |style| format!("\x1b[{style}m{token}\x1b[0m"),
            );
            rest = &rest[token.len()..];
        }
        out.into()
    }

    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        format!("\x1b[1;34m{prompt}\x1b[0m").into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

impl Validator for Helper {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        Ok(
            if entries::split(context.input())
                .last()
                .is_some_and(|last| entries::needs_more(last))
            {
                ValidationResult::Incomplete
            } else {
                ValidationResult::Valid(None)
            },
        )
    }
}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        position: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let typed = &line[..position];
        let before = typed.trim_end_matches(is_name_char);
        let command = commands::parse(typed, &|_| false).filter(|_| typed.contains(' '));
        let command = command.as_ref().map(|command| command.name);
        if typed.matches('"').count() % 2 == 1 || matches!(command, Some("save" | "save!" | "load"))
        {
            return FilenameCompleter::new().complete_path(line, position);
        }
        let names = self
            .generators
            .iter()
            .chain(&self.defined)
            .map(String::as_str);
        let candidates: BTreeSet<&str> = match command {
            Some("help") => help::topics().chain(keywords::all()).collect(),
            Some(_) => names.collect(),
            None if before.trim() == ":" => commands::NAMES.iter().copied().collect(),
            None if before.trim().is_empty() || before.trim_end().ends_with(';') => {
                keywords::statements().collect()
            }
            None => names.chain(keywords::all()).collect(),
        };
        let fitting = candidates
            .into_iter()
            .filter(|candidate| candidate.starts_with(&typed[before.len()..]));
        Ok((
            before.len(),
            fitting
                .map(|name| Pair {
                    display: name.into(),
                    replacement: name.into(),
                })
                .collect(),
        ))
    }
}
