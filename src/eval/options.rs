//! What a session is given from outside, and how its statements end.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::answer::Answer;
use super::picture::Picture;
use crate::budget::{Budget, MemoryLimit};
use crate::limits::{self, Limit};
use crate::switches::Switches;
use crate::syntax::{Diagnostic, Source, Span};

/// The limits and switches of a session.
#[derive(Clone)]
pub struct Options {
    /// For each query.
    pub timeout: Option<Duration>,
    /// For each definition. Only an editor sets it.
    pub patience: Option<Duration>,
    pub memory: Option<MemoryLimit>,
    /// `None` is one for each core.
    pub threads: Option<usize>,
    pub cosets: Limit,
    pub switches: Switches,
    pub interrupt: Arc<AtomicBool>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            timeout: None,
            patience: None,
            memory: None,
            threads: None,
            cosets: limits::COSETS,
            switches: Switches::without(&[]),
            interrupt: Arc::default(),
        }
    }
}

impl Options {
    /// A budget for one statement, which is a query that is run or not.
    pub(super) fn budget(&self, is_run: bool) -> Budget {
        let time = if is_run { self.timeout } else { self.patience };
        Budget::new(time, self.memory, self.interrupt.clone(), self.threads)
    }
}

/// Whether queries are answered.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Run,
    /// Definitions are run. Queries have their names checked.
    Check,
}

/// A file that has been read.
pub struct Loaded {
    pub text: String,
    /// A path that is the same for all names of the file.
    pub identity: PathBuf,
}

/// All that a session needs from outside.
pub trait Host {
    /// A file's contents, or why it cannot be read.
    fn read(&mut self, path: &Path) -> Result<Loaded, String>;
    /// Writes a picture, or says why that failed.
    fn save(&mut self, path: &Path, picture: &Picture) -> Result<(), String>;
    /// The same for a proof.
    fn save_proof(&mut self, _path: &Path, _text: &str) -> Result<(), String> {
        Err("no files are written here".into())
    }
    /// `false` asks the session to stop, because nobody is listening.
    fn answer(&mut self, answer: Answer) -> bool;
    /// A warning or a note.
    fn remark(&mut self, diagnostic: Diagnostic);
    /// Hears that a statement is about to run.
    fn starting(&mut self, _source: &Source, _statement: Span) {}
}

/// How a statement or a script ended.
pub enum Ending {
    Finished,
    /// By Ctrl-C in a query, or because the host asked.
    Abandoned,
    Failed(Vec<Diagnostic>),
}
