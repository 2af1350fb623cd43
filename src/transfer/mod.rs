//! From an equation or a knapsack automaton over any group to the solver's input.
//!
//! The group's cover does the work of the paper's transfer theorems. A state of the solver's
//! automaton is a layer in the problem together with a sheet, and a power branches on the residue
//! of its exponent modulo the length of its orbit on the sheets.
//!
//! `system` and `membership` are the ways in. Each makes a `scheme`, and hands it to the
//! `searches`. For the one on traces it is read from the sheets (`closing`, `readings`) and turned
//! into an automaton (`lift`, `outline`). For pumping it is written out as one of the `plans`.
//! Before that, `gathering` takes torsion out of an equation, and `atoms` shortens its words where
//! they have `stand_ins`.

mod atoms;
mod closing;
mod equation;
mod gathering;
mod lift;
mod membership;
mod outline;
mod plans;
mod possible;
mod readings;
mod report;
mod scheme;
mod searches;
mod setting;
mod stand_ins;
mod steps;
mod system;
mod variants;

pub use equation::{Equation, Factor};
pub use membership::{Membership, member};
pub use report::{LiftReport, PowerReport};
pub use setting::Setting;
pub use system::{Solved, solve};
