//! What was tried before an answer stayed `unknown`, and what to try next.

use crate::budget::Stop;
use crate::eval::{Answer, Body};
use crate::limits;
use crate::switches::{self, Row};

/// The searches that had a turn.
pub fn tried(answer: &Answer) -> Vec<&'static Row> {
    let is_open = matches!(answer.body, Body::Unknown(stop) if stop != Stop::Interrupted);
    Vec::from_iter(
        switches::ALL
            .iter()
            .filter(|row| is_open && answer.tried.has(row.switch)),
    )
}

/// The ways that may lead to an answer.
pub fn advice(answer: &Answer) -> Vec<String> {
    let Body::Unknown(stop) = answer.body else {
        return Vec::new();
    };
    let mut ways = Vec::from_iter(match stop {
        Stop::Interrupted => return Vec::new(),
        Stop::Timeout => Some("allow more time, with `--timeout` or `:timeout`".to_string()),
        Stop::Memory => Some("allow more memory, with `--memory`".into()),
        Stop::Limit(limit) if limit.name == limits::COSETS.name => {
            Some("allow more cosets, with `--cosets`".into())
        }
        Stop::Limit(limit) => Some(format!(
            "make the input smaller; `:help {}` says what that limit counts",
            limit.name
        )),
        Stop::Undecided(_) | Stop::Effort => None,
    });
    if let Some(first) = answer.unknowns.as_ref().and_then(|names| names.first()) {
        ways.push(format!(
            "bound each unknown, as in `where {first} in 0..100`"
        ));
        if matches!(answer.query, "solutions" | "semilinear" | "count") {
            ways.push("ask `solve` for one solution".into());
        }
    } else if ways.is_empty() && !stop.reason().contains("`--") {
        ways.push("declare the group in another form, such as by a presentation or by matrices; `:info` shows its promise".into());
    }
    ways
}

/// Both, as lines of text.
pub fn lines(answer: &Answer) -> Vec<String> {
    let tried = tried(answer)
        .into_iter()
        .map(|row| format!("  tried `{}`, which {}", row.name, row.about));
    let advice = Some(advice(answer)).filter(|ways| !ways.is_empty());
    tried
        .chain(advice.map(|ways| format!("  next: {}", ways.join(", or "))))
        .collect()
}
