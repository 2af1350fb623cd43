//! Parsing a whole script, statement by statement.

use std::borrow::Cow;
use std::rc::Rc;

use pest::Parser as _;

use super::diagnostic::{Diagnostic, MOST_MISTAKES, Mistake};
use super::expression::{Built, expression};
use super::grammar::{Grammar, Rule};
use super::marks::{self, Doubtful};
use super::source::{Source, Span};
use super::stack::with_stack_for;
use super::statement::build;
use super::tree::{self, Alternatives, Kind, Name, Query};
use super::{keywords, layout, mistakes};
use crate::limits;
use crate::syntax::pasted::latex;

/// A parsed source.
pub struct Script {
    pub source: Rc<Source>,
    /// The statements that parse.
    pub statements: Vec<tree::Statement>,
    pub errors: Vec<Diagnostic>,
}

/// Parses every statement, and gathers the errors in order.
pub fn parse(source: Rc<Source>) -> Script {
    parse_with(source, statement)
}

/// The same for what is typed at a prompt, where a word on its own is to be reduced.
pub fn parse_typed(source: Rc<Source>) -> Script {
    parse_with(source, statement_or_word)
}

fn parse_with(source: Rc<Source>, read: fn(&str) -> Built<Kind>) -> Script {
    let mut statements = Vec::new();
    let mut mistakes = Vec::new();
    if let Err(limit) = limits::FILE_SIZE.check(source.text.len()) {
        mistakes.push(Mistake::past(limit, Span::new(0, 0)));
    } else {
        let layout = layout::scan(&source.text);
        mistakes = layout.mistakes;
        let depth = layout.depth;
        let parsed = with_stack_for(depth, || {
            for span in layout.statements {
                if mistakes.len() >= MOST_MISTAKES {
                    break;
                }
                match read(&layout.masked[span.range()]) {
                    Ok(kind) => statements.push(tree::Statement { kind, span, depth }),
                    Err(mistake) => mistakes.push(mistake.shifted(span.start)),
                }
            }
        });
        if parsed.is_none() {
            mistakes.push(Mistake::new(
                "there is no memory for brackets nested this deep",
                Span::new(0, 0),
                "in this script",
            ));
        }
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

/// The name or keyword that a position in a line lies in, or directly follows.
pub fn name_around(line: &str, position: usize) -> Option<Span> {
    let is_part = |c| keywords::is_name_char(c) || "\\{}".contains(c);
    let mut at = line[..position].trim_end_matches(is_part).len();
    let mut found = None;
    while let Some(c) = line[at..].chars().next().filter(|_| at <= position) {
        let length = match Grammar::parse(Rule::name, &line[at..]) {
            Ok(name) => name.as_str().len(),
            Err(_) if c == '\\' => {
                at += latex::command(&line[at..]).len();
                continue;
            }
            Err(_) if c.is_ascii_alphabetic() => keywords::first_word(&line[at..]).len(),
            Err(_) => {
                at += c.len_utf8();
                continue;
            }
        };
        found = Some(Span::new(at, at + length));
        at += length;
    }
    found.filter(|span| position <= span.end)
}

/// In a `conjugate` query, the text with an arrow for the one `to` outside brackets. Any other `to`
/// is a name.
fn with_arrow(text: &str) -> Built<Cow<'_, str>> {
    let query = text
        .strip_prefix("explain ")
        .or(text.strip_prefix("prove "))
        .map_or(text, str::trim_start);
    if keywords::first_word(query) != "conjugate" {
        return Ok(text.into());
    }
    let mut depth = 0;
    let mut found = Vec::new();
    for (at, c) in text.char_indices() {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        if depth == 0
            && c == 't'
            && !text[..at].ends_with(keywords::is_name_char)
            && keywords::first_word(&text[at..]) == "to"
        {
            found.push(at);
        }
    }
    match found[..] {
        [] => Ok(text.into()),
        [at] => Ok(format!("{}->{}", &text[..at], &text[at + 2..]).into()),
        [_, second, ..] => Err(Mistake::new(
            "`to` occurs twice",
            Span::new(second, second + 2),
            "either could part the two words",
        )
        .help("write a name `to` in brackets: `(to)`")),
    }
}

/// Two names in print must not become one in silence.
fn refuse_twins(text: &str) -> Built<()> {
    for [first, second] in latex::TWINS.into_iter().filter(|_| text.contains('\\')) {
        if let Some((at, _)) = text.find(second).zip(text.find(first)) {
            let message = format!("`{first}` and `{second}` are one letter here");
            let span = Span::new(at, at + second.len());
            return Err(Mistake::new(message, span, "both occur in this statement")
                .help("spell it in one way, or choose another letter"));
        }
    }
    Ok(())
}

/// Parses a statement in which some bytes are changed to make keywords.
fn by_grammar(text: &str, changes: &[(usize, u8)]) -> Built<Kind> {
    let with_keywords = marks::changed(text, changes);
    let marked = marks::with_formula_brackets(&with_keywords);
    let mut pairs = Grammar::parse(Rule::statement, &marked)
        .map_err(|error| mistakes::explain(&error, text))?;
    build(pairs.next().expect("a statement has a rule"))
}

fn statement(text: &str) -> Built<Kind> {
    refuse_twins(text)?;
    let text = &*with_arrow(text)?;
    readings(text, &marks::doubtful_words(text), &[])
}

/// Parses with each doubtful word as a name and as a keyword. If both work, the session decides.
fn readings(text: &str, doubtful: &[Doubtful], changes: &[(usize, u8)]) -> Built<Kind> {
    let [first, rest @ ..] = doubtful else {
        return by_grammar(text, changes);
    };
    let as_keyword = || readings(text, rest, &[changes, &first.changes].concat());
    match readings(text, rest, changes) {
        Err(_) => as_keyword(),
        Ok(if_word) if !first.is_also_name => match as_keyword() {
            // A misplaced connective is reported. It must not become an unknown.
            Err(_) if !keywords::CONNECTIVES.contains(&first.word) => Ok(if_word),
            otherwise => Ok(either(first.word, first.start, if_word, otherwise)),
        },
        as_name => as_name,
    }
}

fn either(name: &str, start: usize, if_word: Kind, otherwise: Built<Kind>) -> Kind {
    let name = Name {
        text: name.into(),
        span: Span::new(start, start + name.len()),
    };
    Kind::Either(Box::new(Alternatives {
        name,
        if_word,
        otherwise,
    }))
}

fn statement_or_word(text: &str) -> Built<Kind> {
    let as_statement = statement(text);
    if as_statement.is_ok() && !keywords::is_later(keywords::first_word(text)) {
        return as_statement;
    }
    let Ok(mut pairs) = Grammar::parse(Rule::bare_word, text) else {
        return as_statement;
    };
    let word = expression(pairs.next().expect("a word is a sum"))?;
    let if_word = Kind::Query(Box::new(Query {
        keyword: "reduce",
        words: vec![word],
        ..Query::default()
    }));
    // A first name that is no word is more likely a slip for a keyword.
    Ok(match keywords::first_word(text) {
        "" | "1" | "Comm" => if_word,
        name => either(name, 0, if_word, as_statement),
    })
}
