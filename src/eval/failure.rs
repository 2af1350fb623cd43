//! Why a statement has no result.

use crate::budget::Stop;
use crate::limits::Limit;
use crate::syntax::{Diagnostic, Mistake, Span};

/// Why a statement has no result.
pub enum Failure {
    /// Its spans count from the statement's start.
    Mistake(Box<Mistake>),
    /// A mistake in another statement: the rule of an indexed program, or a loaded file.
    Elsewhere(Vec<Diagnostic>),
    Stopped(Stop),
}

/// The result of a statement, or of a part of one.
pub type Evaluated<T> = Result<T, Failure>;

impl Failure {
    /// The error for something that knap has found, and that has failed its check.
    pub fn internal(what: &str, span: Span) -> Failure {
        Mistake::new(
            format!("internal error: {what} failed its check"),
            span,
            "it is not used",
        )
        .help("this is a fault in knap; please report it, with the script")
        .into()
    }
}

impl From<Mistake> for Failure {
    fn from(mistake: Mistake) -> Failure {
        Failure::Mistake(Box::new(mistake))
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Failure {
        Failure::Stopped(stop)
    }
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Failure {
        Failure::Stopped(limit.into())
    }
}
