//! Standard output and standard error, and the exit code that they add up to.

use std::io::{ErrorKind, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use clap::ColorChoice;
use serde_json::{Value, json};

use super::arguments::{Arguments, Format};
use super::progress::Progress;
use crate::eval::{Answer, Ending, Host, Loaded, Mode, Picture, Session};
use crate::host::files;
use crate::report::{diagnostic, gap, json, latex, text};
use crate::syntax::{Diagnostic, Script, Source, Span};

/// The host of a session that runs from the command line.
pub struct Console {
    json: bool,
    format: Format,
    stats: bool,
    color: ColorChoice,
    progress: Option<Progress>,
    started: Instant,
    failed: bool,
    undecided: bool,
    /// Whether standard output has been closed.
    pub closed: bool,
}

/// Whether the terminal says that it understands no escape codes.
pub fn is_dumb() -> bool {
    std::env::var("TERM")
        .is_ok_and(|name| ["dumb", "cons25", "emacs"].contains(&name.to_lowercase().as_str()))
}

impl Console {
    /// A console on the process's own streams.
    pub fn new(arguments: &Arguments) -> Console {
        let Arguments {
            json,
            format,
            stats,
            color,
            ..
        } = *arguments;
        let progress = (std::io::stderr().is_terminal() && !is_dumb()).then(Progress::new);
        Console {
            json,
            format,
            stats,
            color,
            progress,
            started: Instant::now(),
            failed: false,
            undecided: false,
            closed: false,
        }
    }

    /// Whether to colour what goes to the terminal, where standard error is.
    pub fn has_color(&self) -> bool {
        let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        match self.color {
            ColorChoice::Auto => std::io::stderr().is_terminal() && !is_refused && !is_dumb(),
            choice => choice == ColorChoice::Always,
        }
    }

    /// Shows what a command of the REPL has to say.
    pub fn reply(&mut self, command: &str, text: &str) {
        if self.json {
            return self.print(&json!({"command": command, "text": text}).to_string());
        }
        self.print(
            &text
                .lines()
                .map(text::printable)
                .collect::<Vec<_>>()
                .join("\n"),
        );
    }

    /// Writes a line to standard output.
    pub fn print(&mut self, line: &str) {
        self.pause();
        let mut out = std::io::stdout().lock();
        if let Err(error) = writeln!(out, "{line}").and_then(|()| out.flush()) {
            if !self.closed && error.kind() != ErrorKind::BrokenPipe {
                self.failed = true;
                self.tell(&format!(
                    "error: cannot write the output: {}",
                    files::reason(error)
                ));
            }
            self.closed = true;
        }
    }

    /// There is nowhere to report that standard error is closed.
    pub fn tell(&self, line: &str) {
        self.pause();
        let _ = writeln!(std::io::stderr(), "{line}");
    }

    /// An error that has no place in a script.
    pub fn fail(&mut self, message: &str) {
        self.failed = true;
        self.tell(&format!("error: {}", text::printable(message)));
        if self.json {
            self.print(&json!({"error": message}).to_string());
        }
    }

    /// Reports how a script ended, and says whether the next may run.
    pub fn finish(&mut self, ending: Ending) -> bool {
        self.pause();
        let Ending::Failed(errors) = ending else {
            return matches!(ending, Ending::Finished);
        };
        self.failed = true;
        for error in errors {
            if self.json {
                self.print(&json::error(&error).to_string());
            }
            self.remark(error);
        }
        false
    }

    /// Runs a script from the prompt, and says whether it ran to its end.
    pub fn run(&mut self, script: &Script, session: &mut Session) -> bool {
        let ending = session.run(script, Mode::Run, self);
        let finished = self.finish(ending);
        session.free_garbage();
        finished
    }

    /// What went wrong at a prompt was seen there, and is not the process's failure.
    pub fn forgive(&mut self) {
        self.failed = false;
        self.undecided = false;
    }

    /// The code for all that has happened so far.
    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(if self.failed {
            1
        } else {
            3 * u8::from(self.undecided)
        })
    }

    fn pause(&self) {
        if let Some(progress) = &self.progress {
            progress.stop();
        }
    }
}

impl Host for Console {
    fn read(&mut self, path: &Path) -> Result<Loaded, String> {
        files::read(path)
    }

    fn save(&mut self, path: &Path, picture: &Picture) -> Result<(), String> {
        files::save(path, picture)
    }

    fn save_proof(&mut self, path: &Path, text: &str) -> Result<(), String> {
        files::save_proof(path, text)
    }

    fn answer(&mut self, answer: Answer) -> bool {
        let seconds = self.started.elapsed().as_secs_f64();
        self.undecided |= answer.stop().is_some();
        if self.json {
            let mut object = json::answer(&answer);
            object.extend(
                self.stats
                    .then(|| ("stats".into(), json::statistics(&answer).into())),
            );
            self.print(&Value::from(object).to_string());
        } else {
            self.print(&match self.format {
                Format::Text => text::answer(&answer),
                Format::Gap => gap::answer(&answer),
                Format::Latex => latex::answer(&answer),
            });
        }
        if self.stats {
            self.tell(&format!(
                "line {}: {seconds:.6} s{}",
                answer.line,
                text::statistics(&answer)
            ));
        }
        !self.closed
    }

    fn remark(&mut self, diagnostic: Diagnostic) {
        self.tell(&diagnostic::render(&diagnostic, self.has_color()));
    }

    fn starting(&mut self, source: &Source, statement: Span) {
        self.started = Instant::now();
        if let Some(progress) = &self.progress {
            progress.start(
                source.text[statement.range()]
                    .chars()
                    .take_while(|&c| c != '\n')
                    .take(30)
                    .collect(),
            );
        }
    }
}
