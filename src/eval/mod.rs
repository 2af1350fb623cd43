//! The session: names and dispatch, with no mathematics.
//!
//! The `session` runs each statement as one of the `definitions` or `queries`. Both read
//! `expressions` against the `names` of the `declarations` so far. An `answer` or a `picture` is
//! data, which `report` words. A `rereading` serves one warning.

mod answer;
mod brevity;
mod declarations;
mod definitions;
mod expressions;
mod failure;
mod names;
mod options;
mod picture;
mod queries;
mod rereading;
mod session;

pub use answer::{
    Answer, Body, Explanation, FormulaReport, Leg, Method, Passed, Pieces, Proved, Written,
};
pub use brevity::{clipped, some_of};
pub use failure::{Evaluated, Failure};
pub use names::{Definition, Generators, NamedGroup, Names, Program, Space, Thing};
pub use options::{Ending, Host, Loaded, Mode, Options};
pub use picture::{Arc, Bracket, Drawn, Picture};
pub use session::Session;
