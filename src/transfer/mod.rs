//! From an equation or a knapsack automaton over any group to the solver's input.
//!
//! The group's cover does the work of the paper's transfer theorems. A state of the solver's
//! automaton is a place in the problem together with a sheet, and a power branches on the residue of
//! its exponent modulo the length of its orbit on the sheets.

mod equation;
mod lift;
mod membership;
mod outline;
mod scheme;
mod variants;

pub use equation::{Equation, Factor};
pub use lift::{PowerReport, Report};
pub use membership::{KnapsackAutomaton, Misshapen, RunStep, Transition};

use std::cell::RefCell;
use std::rc::Rc;

use crate::budget::{Budget, Halting};
use crate::groups::{Covering, Group};
use crate::integers::Polyhedron;
use crate::solver::{self, Goal, Outcome, Problem};
use crate::switches::{Accelerator, Switches};

/// Where and how a query runs.
#[derive(Clone)]
pub struct Setting<'a> {
    pub group: &'a Group,
    pub covering: Rc<RefCell<Covering<'a>>>,
    pub switches: Switches,
    pub budget: &'a Budget,
}

/// Solves a system of equations within a region. The report is `None` if no automaton was needed.
pub fn solve(
    setting: &Setting,
    equations: &[Equation],
    region: &Polyhedron,
    goal: &Goal,
) -> Halting<(Outcome, Option<Report>)> {
    let Setting { group, switches, budget, .. } = *setting;
    let mut counts = Vec::new();
    if switches.has(Accelerator::Counts) {
        for equation in equations {
            counts.extend(equation.abelianised(group, budget)?);
        }
    }
    let left = if group.is_abelian() && switches.has(Accelerator::Counts) { &[] } else { equations };
    let mut variants = variants::OfEquations::new(setting, left, region);
    let outcome = solver::solve(&Problem { region, counts: &counts, goal, switches }, &mut variants, budget)?;
    Ok((outcome, variants.lifter.report))
}
