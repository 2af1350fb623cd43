//! Running a query, and checking its answer before anyone sees it.
//!
//! What is `asked` becomes an `inquiry`. Each query's file reads its parts, answers it and says how.
//! Those on `equations` have a `problem`, and `doubts` and `hints` warn that it may have been meant
//! otherwise. Some answers go on to `prove`.

mod advice;
pub mod asked;
mod conjugate;
mod draw;
mod equations;
mod index;
mod inquiry;
mod matrix;
mod member;
mod order;
mod problem;
mod prove;
mod subgroups;
mod witnesses;
mod words;

use crate::syntax::tree::Query;
use inquiry::{Inquiry, Reply};

/// Hands a query to its file.
fn ask(inquiry: &mut Inquiry, query: &Query) -> Reply {
    match query.keyword {
        "solve" | "knapsack" | "subsetsum" => inquiry.on_problem(query, Inquiry::solve),
        "solutions" => inquiry.on_problem(query, Inquiry::solutions),
        "semilinear" => inquiry.on_problem(query, Inquiry::semilinear),
        "count" => inquiry.on_problem(query, Inquiry::count),
        "member" => inquiry.member(query),
        "check" => words::check(inquiry, query),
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
