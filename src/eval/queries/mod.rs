//! Running a query, and checking its answer before anyone sees it.
//!
//! An `inquiry` dispatches to `equations`, which answers a `problem`, or to `member` or `draw`.

pub mod draw;
pub mod equations;
pub mod inquiry;
pub mod member;
pub mod problem;
