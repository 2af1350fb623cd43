//! The commands of the REPL, which are no part of the language.

use std::io::{ErrorKind, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;

use super::arguments;
use super::console::Console;
use crate::eval::{Definition, Session, Thing};
use crate::host::{files, help};
use crate::limits;
use crate::report::describe::describe;
use crate::syntax::closest;

/// The commands, without their colons.
pub const NAMES: &[&str] = &[
    "help", "list", "info", "save", "save!", "load", "reset", "timeout", "quit",
];

/// A command as it was typed.
pub struct Command<'a> {
    pub name: &'a str,
    argument: &'a str,
}

/// Help and quit are also understood as GAP, Sage and Python spell them.
pub fn parse(text: &str) -> Option<Command<'_>> {
    let text = text.trim();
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
        ("help", _) | ("h" | "?", true) => "help",
        ("quit" | "exit" | "q", _) if argument.is_empty() => "quit",
        (_, true) => name,
        _ => return None,
    };
    Some(Command {
        name,
        argument: argument.trim().trim_matches('"'),
    })
}

/// Carries a command out. It breaks if the REPL is to end.
pub fn run(
    &Command { name, argument }: &Command,
    session: &mut Session,
    console: &mut Console,
) -> ControlFlow<()> {
    let needs = |what: &str| Err(format!("`:{name}` needs {what}"));
    let result = match name {
        "quit" => return ControlFlow::Break(()),
        "help" => help::page(argument),
        "info" if argument.is_empty() => needs("a name"),
        "save" | "save!" | "load" if argument.is_empty() => needs("a file name"),
        "list" | "reset" if !argument.is_empty() => Err(format!("`:{name}` takes no argument")),
        "list" => Ok(list(session)),
        "info" => info(session, argument),
        "save" | "save!" => save(session, argument, name == "save!"),
        "timeout" => timeout(session, argument),
        "load" => {
            console.run_text(&format!("load \"{argument}\""), session);
            return ControlFlow::Continue(());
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
        Ok(text) => console.print(&text),
        Err(message) => console.fail(&message),
    }
    ControlFlow::Continue(())
}

fn list(session: &Session) -> String {
    let line = |definition: &std::rc::Rc<Definition>| match definition.thing {
        Thing::Group(_) if session.current_name() == Some(&definition.name) => {
            format!(
                "{}: {} (current)",
                definition.name,
                describe(definition, session.generators())
            )
        }
        // A length may take a moment, which a long list cannot afford.
        Thing::Word(..) => format!("{}: word", definition.name),
        _ => format!(
            "{}: {}",
            definition.name,
            describe(definition, session.generators())
        ),
    };
    let lines: Vec<String> = session.definitions().map(line).collect();
    if lines.is_empty() {
        "nothing is defined".into()
    } else {
        lines.join("\n")
    }
}

fn info(session: &Session, name: &str) -> Result<String, String> {
    let generator = session
        .current_name()
        .filter(|_| session.current_generators().any(|own| own == name));
    let defined = session
        .definitions()
        .filter(|definition| definition.name == name)
        .map(|definition| describe(definition, session.generators()));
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
    script.extend(session.statements().flat_map(|statement| [statement, "\n"]));
    let at_home = file
        .strip_prefix("~/")
        .zip(std::env::home_dir())
        .map(|(rest, home)| home.join(rest));
    let path = at_home.unwrap_or_else(|| PathBuf::from(file));
    // A file is replaced only once its successor is whole.
    let draft = if overwrite {
        PathBuf::from(format!("{}.{}.tmp", path.display(), std::process::id()))
    } else {
        path.clone()
    };
    let written = std::fs::File::create_new(&draft).and_then(|mut out| {
        let finished = out.write_all(script.as_bytes()).and_then(|()| {
            if overwrite {
                std::fs::rename(&draft, &path)
            } else {
                Ok(())
            }
        });
        finished.inspect_err(|_| _ = std::fs::remove_file(&draft))
    });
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::keywords;

    #[test]
    fn every_keyword_and_command_has_a_page() {
        let all = keywords::all().chain(NAMES.iter().copied());
        assert_eq!(
            all.filter(|name| help::page(name).is_err())
                .collect::<Vec<_>>(),
            [""; 0]
        );
    }
}
