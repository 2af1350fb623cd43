//! The library's public interface. Whatever is here must keep working, so it is kept small.

use std::fmt;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::eval::{self, Ending, Host, Loaded, Mode, Picture};
use crate::host::files;
use crate::report::{diagnostic, json, text};
use crate::syntax::{self, Diagnostic, Source};

/// The graphs, groups and words that have been declared so far.
#[derive(Default)]
pub struct Session {
    inner: eval::Session,
    warnings: Vec<String>,
}

/// The answer to one query. It displays as the `knap` program prints it.
#[derive(Clone, Debug)]
pub struct Answer {
    text: String,
    json: String,
}

/// What stopped a script. It displays as diagnostics against the script's text.
#[derive(Clone, Debug)]
pub struct Error {
    rendered: String,
}

/// Stops a session's script from another thread.
#[derive(Clone, Debug)]
pub struct InterruptHandle(Arc<AtomicBool>);

impl InterruptHandle {
    /// Stops the script that is running, and does nothing if none is.
    ///
    /// A query that is stopped has the answer `unknown`, and a definition gives an error. The
    /// statements after it do not run, and the definitions before it stay.
    pub fn interrupt(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

#[derive(Default)]
struct Collected {
    answers: Vec<Answer>,
    warnings: Vec<String>,
}

impl Session {
    /// A session with no definitions and no time limit.
    pub fn new() -> Session {
        Session::default()
    }

    /// Limits the time of each query. One that runs out is answered with `unknown`.
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.inner.options.timeout = timeout;
    }

    /// A handle that can be sent to another thread.
    pub fn interrupt_handle(&self) -> InterruptHandle {
        InterruptHandle(self.inner.options.interrupt.clone())
    }

    /// Runs a script, and gives the answer to each of its queries.
    ///
    /// `load`, `draw` and `prove` read and write files, relative to the working directory.
    ///
    /// # Errors
    /// A script with syntax errors runs nothing. Any other error stops it at that statement, which
    /// changes nothing; the definitions before it stay.
    pub fn run(&mut self, script: &str) -> Result<Vec<Answer>, Error> {
        self.inner.options.interrupt.store(false, Ordering::Relaxed);
        let mut collected = Collected::default();
        let ending = self.inner.run(
            &syntax::parse(Rc::new(Source::new("input", None, script))),
            Mode::Run,
            &mut collected,
        );
        self.inner.free_garbage();
        self.warnings = collected.warnings;
        let Ending::Failed(errors) = ending else {
            return Ok(collected.answers);
        };
        Err(Error {
            rendered: errors
                .iter()
                .map(|error| diagnostic::render(error, false))
                .collect::<Vec<_>>()
                .join("\n"),
        })
    }

    /// The warnings and notes of the last script that was run.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl Answer {
    /// The object that `knap --json` prints for this answer.
    pub fn to_json(&self) -> String {
        self.json.clone()
    }
}

impl Host for Collected {
    fn read(&mut self, path: &Path) -> Result<Loaded, String> {
        files::read(path)
    }

    fn save(&mut self, path: &Path, picture: &Picture) -> Result<(), String> {
        files::save(path, picture)
    }

    fn save_proof(&mut self, path: &Path, text: &str) -> Result<(), String> {
        files::save_proof(path, text)
    }

    fn answer(&mut self, answer: eval::Answer) -> bool {
        self.answers.push(Answer {
            text: text::answer(&answer),
            json: serde_json::Value::from(json::answer(&answer)).to_string(),
        });
        true
    }

    fn remark(&mut self, diagnostic: Diagnostic) {
        self.warnings.push(diagnostic::render(&diagnostic, false));
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.rendered)
    }
}

impl std::error::Error for Error {}
