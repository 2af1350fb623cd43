//! Running a query, and checking its answer before anyone sees it.
//!
//! What is `asked` becomes an `inquiry`. That dispatches to `equations`, which answers a `problem`,
//! or to `member` or `draw`. `doubts` and `hints` warn of a question that may have been meant
//! otherwise.

pub mod asked;
pub mod doubts;
pub mod draw;
pub mod equations;
pub mod hints;
pub mod inquiry;
pub mod member;
pub mod problem;
pub mod witnesses;
