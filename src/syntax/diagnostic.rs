//! What is wrong, where, the evidence, and the way out.

use std::rc::Rc;

use super::source::{Source, Span};
use crate::limits::Limit;

/// A script with this many syntax errors is not read further.
pub const MOST_MISTAKES: usize = 50;

/// Only an error stops a script.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

/// A diagnostic that does not know its source yet. The first label points at the fault.
#[derive(Clone, Debug)]
pub struct Mistake {
    pub message: String,
    pub labels: Vec<Label>,
    pub help: Option<String>,
}

/// A remark on one stretch of the source.
#[derive(Clone, Debug)]
pub struct Label {
    pub span: Span,
    pub text: String,
}

/// A mistake in a particular source.
#[derive(Clone)]
pub struct Diagnostic {
    pub severity: Severity,
    pub source: Rc<Source>,
    pub mistake: Box<Mistake>,
}

impl Mistake {
    /// A mistake with one label.
    pub fn new(message: impl Into<String>, span: Span, label: impl Into<String>) -> Mistake {
        Mistake {
            message: message.into(),
            labels: vec![Label {
                span,
                text: label.into(),
            }],
            help: None,
        }
    }

    /// The mistake of input that is past a limit.
    pub fn past(limit: Limit, span: Span) -> Mistake {
        Mistake::new(
            format!("this is past the `{}` limit", limit.name),
            span,
            limit.to_string(),
        )
    }

    /// Fails with that mistake if a size is past a limit.
    pub fn unless_within(limit: Limit, size: usize, span: Span) -> Result<(), Mistake> {
        limit
            .check(size)
            .map_err(|limit| Mistake::past(limit, span))
    }

    /// Adds a label.
    pub fn also(mut self, span: Span, label: impl Into<String>) -> Mistake {
        self.labels.push(Label {
            span,
            text: label.into(),
        });
        self
    }

    /// Sets the way out.
    pub fn help(self, help: impl Into<String>) -> Mistake {
        Mistake {
            help: Some(help.into()),
            ..self
        }
    }

    /// The mistake as the outcome of what was being done.
    pub fn fail<T, E: From<Mistake>>(self) -> Result<T, E> {
        Err(self.into())
    }

    /// Where the first label points.
    pub fn span(&self) -> Span {
        self.labels[0].span
    }

    /// The same mistake, with its spans counted from further back.
    pub fn shifted(mut self, by: usize) -> Mistake {
        for label in &mut self.labels {
            label.span = label.span.shifted(by);
        }
        self
    }

    /// The mistake as an error in this source.
    pub fn in_source(self, source: &Rc<Source>) -> Diagnostic {
        Diagnostic {
            severity: Severity::Error,
            source: source.clone(),
            mistake: Box::new(self),
        }
    }
}

impl Diagnostic {
    /// The same, as a warning or a note.
    pub fn with_severity(self, severity: Severity) -> Diagnostic {
        Diagnostic { severity, ..self }
    }
}

/// The candidate that the name is most likely a slip for. Case is the smallest slip, and the only
/// one that a name of one letter can be told to be.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = name.to_lowercase();
    let length = name.chars().count();
    let near = candidates
        .into_iter()
        .filter(|candidate| length <= 64 && candidate.len().abs_diff(name.len()) <= 4);
    let scored = near.map(|candidate| {
        (
            strsim::osa_distance(&lower, &candidate.to_lowercase()),
            candidate,
        )
    });
    scored
        .filter(|(distance, _)| *distance <= (length + 1) / 3)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}
