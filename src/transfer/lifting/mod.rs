//! From a scheme to the input of the search on traces.
//!
//! The group's cover does the work of the paper's transfer theorems. A state of the automaton is a
//! layer together with a sheet, and a power branches on the residue of its exponent modulo the length
//! of its orbit. Each of the `variants` is read from the sheets (`closing`, `possible`, `readings`)
//! and turned into an automaton (`lift`, `steps`, `outline`), with a `report` for `explain`.

pub mod closing;
pub mod lift;
pub mod outline;
pub mod possible;
pub mod readings;
pub mod report;
pub mod steps;
pub mod variants;
