//! From an equation or a knapsack automaton over any group to the solver's input.
//!
//! The group's cover does the work of the paper's transfer theorems. A state of the solver's
//! automaton is a layer in the problem together with a sheet, and a power branches on the residue
//! of its exponent modulo the length of its orbit on the sheets.
//!
//! `system` and `membership` are the ways in. Each makes a `scheme`, which is read from every sheet
//! (`readings`) and then turned into the solver's automaton (`lift`, `outline`).

mod equation;
mod lift;
mod membership;
mod outline;
mod readings;
mod report;
mod scheme;
mod setting;
mod steps;
mod system;
mod variants;

pub use equation::{Equation, Factor};
pub use membership::{Membership, member};
pub use report::{LiftReport, PowerReport};
pub use setting::Setting;
pub use system::{Solved, solve};
