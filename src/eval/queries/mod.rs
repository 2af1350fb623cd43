//! Running a query, and checking its answer before anyone sees it.
//!
//! What is `asked` becomes an `inquiry`. Each query's file reads its parts, answers it and says how.
//! Those with unknowns are `problems`, and `doubts` and `hints` warn that it may have been meant
//! otherwise. Some answers go on to `prove`, and `explain` gets their `reasons`.

mod advice;
pub mod asked;
mod conjugate;
mod draw;

mod index;
mod inquiry;
mod matrix;
mod member;
mod order;
mod problems;
mod prove;
mod reasons;
mod subgroups;
mod witnesses;
mod words;

use crate::syntax::tree::Query;
use inquiry::{Inquiry, Reply};

/// Hands a query to its file.
fn ask(inquiry: &mut Inquiry, query: &Query) -> Reply {
    match query.keyword {
        "solve" | "knapsack" | "subsetsum" | "solutions" | "semilinear" | "count" => inquiry
            .on_problem(query, |inquiry, problem| {
                inquiry.answer_problem(query.keyword, problem)
            }),
        "member" => inquiry.member(query),
        "check" | "assert" => inquiry.sentence(query),
        "reduce" => words::reduce(inquiry, query),
        "length" => words::length(inquiry, query),
        "order" => order::order(inquiry, query),
        "index" => index::index(inquiry, query),
        "matrix" => matrix::matrix(inquiry, query),
        "conjugate" => conjugate::conjugate(inquiry, query),
        "draw" => inquiry.draw(query),
        other => unreachable!("`{other}` is no query"),
    }
}
