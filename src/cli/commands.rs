//! The commands of the REPL, which are no part of the language.

use std::io::ErrorKind;
use std::path::Path;
use std::rc::Rc;

use super::arguments;
use super::console::Console;
use crate::eval::{Definition, Session, Thing};
use crate::host::{files, help};
use crate::limits;
use crate::report::describe::{describe, particulars};
use crate::syntax::tree::{Kind, Name, Statement};
use crate::syntax::{self, Script, Source, Span, closest};

/// The commands, without their colons.
pub const NAMES: &[&str] = &[
    "help", "list", "info", "save", "save!", "load", "forget", "reset", "timeout", "quit",
];

/// A command as it was typed.
pub struct Command<'a> {
    pub name: &'a str,
    argument: &'a str,
}

/// The command on a line, if it is one. Help and quit are also understood as GAP, Sage and Python
/// spell them, unless the session has given that name a meaning.
pub fn parse<'t>(line: &'t str, is_defined: &dyn Fn(&str) -> bool) -> Option<Command<'t>> {
    let text = line.trim();
    let text = text[syntax::prompt_length(text)..].trim();
    if let Some(topic) = text.strip_prefix('?') {
        return Some(Command {
            name: "help",
            argument: topic.trim().trim_end_matches(';'),
        });
    }
    let bare = text
        .strip_prefix(':')
        .unwrap_or_else(|| text.trim_end_matches(';').trim_end_matches("()"));
    let (name, argument) = bare.split_once(char::is_whitespace).unwrap_or((bare, ""));
    let name = match (name.to_lowercase().as_str(), text.starts_with(':')) {
        (_, false) if is_defined(name) => return None,
        ("help", _) | ("h" | "?", true) => "help",
        ("quit" | "exit", _) | ("q", true) if argument.is_empty() => "quit",
        (_, true) => name,
        _ => return None,
    };
    Some(Command {
        name,
        argument: argument.trim(),
    })
}

/// What becomes of the input that follows a command or a statement.
#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    Done,
    Failed,
    Quit,
}

/// A file's name as it was typed or completed: in quotes, or with a backslash before each space.
fn file_name(argument: &str) -> String {
    for quote in ['"', '\''] {
        if let Some(inside) = argument.strip_prefix(quote) {
            return inside.trim_end_matches(';').trim_end_matches(quote).into();
        }
    }
    rustyline::completion::unescape(argument, cfg!(unix).then_some('\\')).into_owned()
}

/// The script that loads one file, whatever characters its name has.
fn loader(argument: &str) -> Script {
    let text = format!(":load {argument} ");
    let span = Span::new(":load ".len(), text.len() - 1);
    let kind = Kind::Load(Name {
        text: file_name(argument),
        span,
    });
    Script {
        statements: vec![Statement {
            kind,
            span: Span::new(0, span.end),
            depth: 0,
        }],
        source: Rc::new(Source::new("input", None, &text)),
        errors: Vec::new(),
    }
}

/// Carries a command out.
pub fn run(
    &Command { name, argument }: &Command,
    session: &mut Session,
    console: &mut Console,
) -> Outcome {
    let needs = |what: &str| Err(format!("`:{name}` needs {what}"));
    let result = match name {
        "quit" => return Outcome::Quit,
        "help" => help::page(argument.trim_matches('"')),
        "info" | "forget" if argument.is_empty() => needs("a name"),
        "save" | "save!" | "load" if argument.is_empty() => needs("a file name"),
        "list" | "reset" if !argument.is_empty() => Err(format!("`:{name}` takes no argument")),
        "list" => Ok(list(session)),
        "info" => info(session, argument.trim_matches('"')),
        "save" | "save!" => save(session, &file_name(argument), name == "save!"),
        "timeout" => timeout(session, argument),
        "load" if console.run(&loader(argument), session) => return Outcome::Done,
        "load" => return Outcome::Failed,
        "forget" if !argument.chars().all(syntax::keywords::is_name_char) => needs("one name"),
        "forget" => {
            let source = Source::new("input", None, &format!("forget {argument}"));
            if !console.run(&syntax::parse(Rc::new(source)), session) {
                return Outcome::Failed;
            }
            Ok(format!("{argument} is forgotten"))
        }
        "reset" => {
            *session = Session::new(session.options.clone());
            Ok("all definitions are gone".into())
        }
        _ => Err(match closest(name, NAMES.iter().copied()) {
            Some(guess) => format!("no command `:{name}`; did you mean `:{guess}`?"),
            None => format!("no command `:{name}`; `:help` lists them"),
        }),
    };
    match result {
        Ok(text) => {
            console.reply(name, &text);
            Outcome::Done
        }
        Err(message) => {
            console.fail(&message);
            Outcome::Failed
        }
    }
}

fn list(session: &Session) -> String {
    let line = |definition: &std::rc::Rc<Definition>| match definition.thing {
        Thing::Group(_) if session.current_name() == Some(&definition.name) => {
            format!(
                "{}: {} (current)",
                definition.name,
                describe(
                    definition,
                    session.current().map(Rc::as_ref),
                    session.generators()
                )
            )
        }
        // A length may take a moment, which a long list cannot afford.
        Thing::Word(..) => format!("{}: word", definition.name),
        _ => format!(
            "{}: {}",
            definition.name,
            describe(
                definition,
                session.current().map(Rc::as_ref),
                session.generators()
            )
        ),
    };
    let lines: Vec<String> = session.definitions().map(line).collect();
    if lines.is_empty() {
        "nothing is defined".into()
    } else {
        lines.join("\n")
    }
}

/// What a name stands for.
pub fn info(session: &Session, name: &str) -> Result<String, String> {
    let generator = session.current_name().filter(|_| {
        session
            .current_generators()
            .any(|generator| generator == name)
    });
    let defined = session
        .definitions()
        .filter(|definition| definition.name == name)
        .map(|definition| {
            let mut lines = vec![describe(
                definition,
                session.current().map(Rc::as_ref),
                session.generators(),
            )];
            if let Thing::Group(named) = &definition.thing {
                lines.extend(particulars(&named.group, session.generators()));
            }
            lines.join("\n  ")
        });
    let lines: Vec<String> = generator
        .map(|group| format!("generator of {group}"))
        .into_iter()
        .chain(defined)
        .map(|text| format!("{name}: {text}"))
        .collect();
    if !lines.is_empty() {
        return Ok(lines.join("\n"));
    }
    let guess = closest(
        name,
        session
            .definitions()
            .map(|definition| definition.name.as_str())
            .chain(session.current_generators()),
    );
    Err(format!(
        "nothing is named {name}; {}",
        guess.map_or_else(
            || "`:list` shows what is defined".into(),
            |guess| format!("did you mean `{guess}`?")
        )
    ))
}

fn save(session: &Session, file: &str, overwrite: bool) -> Result<String, String> {
    let mut script = String::from("# The definitions of a knap session.\n");
    if session.options.cosets != limits::COSETS {
        script += &format!(
            "# They were made with --cosets {}.\n",
            session.options.cosets.value
        );
    }
    for statement in session.statements() {
        // `group K = free` would go on into the next line.
        script += statement;
        script += if syntax::is_unfinished(statement) {
            ";\n"
        } else {
            "\n"
        };
    }
    let path = files::at_home(Path::new(file));
    let written = if overwrite {
        files::replace(&path, &script)
    } else {
        files::create(&path, &script, None)
    };
    match written {
        Ok(()) => Ok(format!("saved to {file}")),
        Err(error) if error.kind() == ErrorKind::AlreadyExists => Err(format!(
            "{file} exists already; `:save! {file}` overwrites it"
        )),
        Err(error) => Err(format!("cannot write {file}: {}", files::reason(error))),
    }
}

fn timeout(session: &mut Session, argument: &str) -> Result<String, String> {
    match argument {
        "" => {}
        "off" | "none" => session.options.timeout = None,
        seconds => {
            session.options.timeout =
                Some(arguments::seconds(seconds).map_err(|why| format!("{why}, or `off`"))?);
        }
    }
    Ok(session.options.timeout.map_or_else(
        || "queries have no time limit".into(),
        |limit| format!("each query stops after {} s", limit.as_secs_f64()),
    ))
}
