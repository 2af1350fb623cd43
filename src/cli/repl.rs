//! The loop at the prompt: with a line editor on a terminal, and line by line on a pipe.

use std::io::{BufRead, IsTerminal};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::Ordering;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{ColorMode, CompletionType, Config, Editor};

use super::commands;
use super::console::Console;
use super::editor::{Helper, needs_more};
use crate::eval::Session;
use crate::host::files;

/// Reads and runs statements until the input ends or the user leaves.
pub fn run(session: &mut Session, console: &mut Console) {
    if !std::io::stdin().is_terminal() {
        return from_pipe(session, console);
    }
    match at_terminal(session, console) {
        Ok(()) => console.forgive(),
        Err(error) => console.fail(&format!("cannot use the terminal: {error}")),
    }
}

fn enter(text: &str, session: &mut Session, console: &mut Console) -> ControlFlow<()> {
    session.options.interrupt.store(false, Ordering::Relaxed);
    match commands::parse(text) {
        Some(command) => commands::run(&command, session, console)?,
        None => console.run_text(text, session),
    }
    if console.closed {
        ControlFlow::Break(())
    } else {
        ControlFlow::Continue(())
    }
}

fn from_pipe(session: &mut Session, console: &mut Console) {
    let mut text = String::new();
    for line in std::io::stdin().lock().split(b'\n') {
        match line.map_err(files::reason).and_then(files::decode) {
            Ok(line) => text += &line,
            Err(why) => return console.fail(&format!("cannot read stdin: {why}")),
        }
        if needs_more(&text) {
            text.push('\n');
        } else if enter(&std::mem::take(&mut text), session, console).is_break() {
            return;
        }
    }
    console.run_text(&text, session);
}

/// `KNAP_HISTORY` names the file. If it is empty, no history is kept.
fn history_file() -> Option<PathBuf> {
    let folder = |name: &str| {
        std::env::var_os(name)
            .filter(|value| !value.is_empty())
            .map(PathBuf::from)
    };
    if std::env::var_os("KNAP_HISTORY").is_some() {
        return folder("KNAP_HISTORY");
    }
    let state = folder("XDG_STATE_HOME")
        .or_else(|| folder("LOCALAPPDATA"))
        .or_else(|| Some(folder("HOME")?.join(".local/state")))?
        .join("knap");
    std::fs::create_dir_all(&state)
        .ok()
        .map(|()| state.join("history"))
}

fn at_terminal(session: &mut Session, console: &mut Console) -> rustyline::Result<()> {
    let color = if console.has_color(&std::io::stdout()) {
        ColorMode::Forced
    } else {
        ColorMode::Disabled
    };
    let config = Config::builder()
        .completion_type(CompletionType::List)
        .color_mode(color)
        .max_history_size(5_000)?
        .build();
    let mut editor = Editor::<Helper, FileHistory>::with_config(config)?;
    // A history that cannot be read or written is no reason to stop.
    let history = history_file();
    let _ = history.as_ref().map(|file| editor.load_history(file));
    console.tell(&format!(
        "knap {}. Type :help for help, and :quit to leave.",
        env!("CARGO_PKG_VERSION")
    ));
    loop {
        editor.set_helper(Some(Helper::new(session)));
        let text = match editor.readline(&format!("{}> ", session.current_name().unwrap_or("knap")))
        {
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
        if enter(&text, session, console).is_break() {
            return Ok(());
        }
    }
}
