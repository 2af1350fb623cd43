//! The loop at the prompt: with a line editor on a terminal, and line by line on a pipe.

use std::io::{BufRead, IsTerminal, Write};
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::atomic::Ordering;

use etcetera::BaseStrategy;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{Behavior, ColorMode, CompletionType, Config, Editor};

use super::commands::{self, Outcome};
use super::console::{Console, is_dumb};
use super::editor::Helper;
use super::entries;
use crate::eval::Session;
use crate::host::files;
use crate::syntax::{self, Source};

/// Reads and runs statements until the input ends or the user leaves.
pub fn run(session: &mut Session, console: &mut Console) {
    if !std::io::stdin().is_terminal() {
        return line_by_line(false, session, console);
    }
    console.tell(&format!(
        "knap {}. Type :help for help, and :quit to leave.",
        env!("CARGO_PKG_VERSION")
    ));
    // The editor would fall back on standard output, which may be a file.
    let has_screen =
        std::io::stdout().is_terminal() || !cfg!(unix) || std::fs::File::open("/dev/tty").is_ok();
    if is_dumb() || !has_screen {
        line_by_line(true, session, console);
    } else if let Err(error) = with_editor(session, console) {
        return console.fail(&format!("cannot use the terminal: {error}"));
    }
    console.forgive();
}

fn prompt(session: &Session) -> String {
    format!("{}> ", session.current_name().unwrap_or("knap"))
}

fn enter(entry: &str, session: &mut Session, console: &mut Console) -> Outcome {
    session.options.interrupt.store(false, Ordering::Relaxed);
    let outcome = if let Some(command) = commands::parse(entry, &|name| session.defines(name)) {
        commands::run(&command, session, console)
    } else if session.names_no_word(entry.trim())
        && let Ok(text) = commands::info(session, entry.trim())
    {
        console.reply("info", &text);
        Outcome::Done
    } else if console.run(
        &syntax::parse_typed(Rc::new(Source::new("input", None, entry))),
        session,
    ) {
        Outcome::Done
    } else {
        Outcome::Failed
    };
    if console.closed {
        Outcome::Quit
    } else {
        outcome
    }
}

/// Runs all that one Enter has handed over. What follows a failure would run in another state than
/// was meant.
fn enter_all(text: &str, session: &mut Session, console: &mut Console) -> Outcome {
    let entries = entries::split(text);
    for (i, entry) in entries.iter().enumerate() {
        let outcome = enter(entry, session, console);
        if outcome == Outcome::Failed && entries[i + 1..].iter().any(|rest| !rest.trim().is_empty())
        {
            console.tell("The rest of the paste was not run. It is in the history.");
        }
        if outcome != Outcome::Done {
            return outcome;
        }
    }
    Outcome::Done
}

fn line_by_line(prompts: bool, session: &mut Session, console: &mut Console) {
    let mut entry = String::new();
    let mut lines = std::io::stdin().lock().split(b'\n');
    loop {
        if prompts && entry.is_empty() {
            let _ = write!(std::io::stderr(), "{}", prompt(session));
        }
        match lines
            .next()
            .map(|line| line.map_err(files::reason).and_then(files::decode))
        {
            Some(Ok(line)) => entry += &line,
            Some(Err(why)) => return console.fail(&format!("cannot read stdin: {why}")),
            None => break,
        }
        if entries::needs_more(&entry) {
            entry.push('\n');
        } else if enter(&std::mem::take(&mut entry), session, console) == Outcome::Quit {
            return;
        }
    }
    enter(&entry, session, console);
}

/// `KNAP_HISTORY` names the file. If it is empty, no history is kept.
fn history_file() -> Option<PathBuf> {
    if let Some(named) = std::env::var_os("KNAP_HISTORY") {
        return (!named.is_empty()).then(|| named.into());
    }
    let folders = etcetera::choose_base_strategy().ok()?;
    let folder = folders
        .state_dir()
        .unwrap_or_else(|| folders.cache_dir())
        .join("knap");
    std::fs::create_dir_all(&folder)
        .ok()
        .map(|()| folder.join("history"))
}

fn with_editor(session: &mut Session, console: &mut Console) -> rustyline::Result<()> {
    let color = if console.has_color() {
        ColorMode::Forced
    } else {
        ColorMode::Disabled
    };
    let config = Config::builder()
        .completion_type(CompletionType::List)
        .color_mode(color)
        .behavior(if std::io::stdout().is_terminal() {
            Behavior::Stdio
        } else {
            Behavior::PreferTerm
        })
        .max_history_size(5_000)?
        .build();
    let mut editor = Editor::<Helper, FileHistory>::with_config(config)?;
    // A history that cannot be read or written is no reason to stop.
    let history = history_file();
    let _ = history.as_ref().map(|file| editor.load_history(file));
    loop {
        editor.set_helper(Some(Helper::new(session)));
        let text = match editor.readline(&prompt(session)) {
            Ok(text) => text,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                console.fail("the terminal sent text that is not UTF-8");
                continue;
            }
            Err(error) => return Err(error),
        };
        if !text.trim().is_empty() && editor.add_history_entry(text.trim_end())? {
            let _ = history.as_ref().map(|file| editor.append_history(file));
        }
        if enter_all(&text, session, console) == Outcome::Quit {
            return Ok(());
        }
    }
}
