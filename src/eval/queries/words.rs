//! The queries that need only a word's normal form: `check`, `reduce` and `length`.

use super::inquiry::{Inquiry, Reply};
use crate::eval::answer::Body;
use crate::syntax::tree::Query;

/// `check u = v`.
pub fn check(inquiry: &mut Inquiry, query: &Query) -> Reply {
    let left = inquiry.reader.word(&query.words[0])?;
    let quotient = left.times(&inquiry.reader.word(&query.words[1])?.inverse());
    inquiry.explain_words();
    inquiry.run(|| inquiry.covering().is_trivial(&quotient).map(Body::Truth))
}

/// `reduce w`.
pub fn reduce(inquiry: &mut Inquiry, query: &Query) -> Reply {
    let word = inquiry.reader.own_word(&query.words[0])?;
    let group = inquiry.group;
    inquiry.explain_words();
    inquiry.run(|| {
        let reduced = group.reduce(&word, inquiry.setting.budget)?;
        Ok(Body::Word(inquiry.written(group, &reduced)))
    })
}

/// `length w`.
pub fn length(inquiry: &mut Inquiry, query: &Query) -> Reply {
    let word = inquiry.reader.word(&query.words[0])?;
    if inquiry
        .group
        .coxeter_system(inquiry.setting.budget)?
        .is_none()
    {
        inquiry.require_graph_group(
            "`length` needs a graph group or a Coxeter group",
            "`reduce` shows a normal form in any group",
        )?;
    }
    inquiry.explain_words();
    inquiry.run(|| Ok(Body::Number(Some(inquiry.covering().length(&word)?))))
}
