//! From an equation or a knapsack automaton over any group to the solver's input.
//!
//! `system` and `membership` are the ways in. After any `rewrites`, each makes a `scheme`, and hands
//! it to the `searches`. The one on traces gets it by `lifting`, and pumping as one of the `plans`.
//! The `detours` solve it in other groups, and `residues` case by case. A decomposition passes it to its `parts`.
//! `products` puts a membership as an equation.
//! A `formula` has equations as its atoms. An automaton with any loops is a `rational` subset.
//! Solutions that are no families may still have `defining` equations.

mod defining;
mod detours;
mod equation;
mod formula;
mod lifting;
mod membership;
mod parts;
mod plans;
mod products;
mod rational;
mod residues;
mod rewrites;
mod scheme;
mod searches;
mod setting;
mod system;

pub use defining::defining_system;
pub use equation::Equation;
pub use formula::{Atom, FormulaSolver, Searched};
pub use lifting::report::{LiftReport, PowerReport};
pub use membership::{Membership, member};
pub use products::express;
pub use rational::rational_member;
pub use setting::Setting;
pub use system::{Solved, all_solutions, solve};
