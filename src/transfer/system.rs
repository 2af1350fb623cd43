//! Solving a system of exponent equations over any group.

use super::atoms::in_atoms;
use super::equation::Equation;
use super::gathering::gathered;
use super::report::LiftReport;
use super::scheme::Scheme;
use super::setting::Setting;
use super::{searches, variants};
use crate::budget::Halting;
use crate::integers::Region;
use crate::solver::{Goal, Outcome, Problem};
use crate::switches::Accelerator;

/// What a search found, and what its first automaton looked like if it needed one.
pub struct Solved {
    pub outcome: Outcome,
    pub report: Option<LiftReport>,
}

/// Solves a system of equations within a region.
pub fn solve(
    setting: &Setting,
    equations: &[Equation],
    region: &Region,
    goal: &Goal,
) -> Halting<Solved> {
    let Setting {
        group,
        switches,
        budget,
        ..
    } = *setting;
    let mut equations = equations.to_vec();
    let mut is_in_atoms = false;
    if switches.has(Accelerator::Atoms) {
        for equation in &mut equations {
            if let Some(short) = in_atoms(setting, equation)? {
                *equation = short;
                is_in_atoms = true;
            }
        }
    }
    let mut counts = Vec::new();
    if switches.has(Accelerator::Counts) {
        for equation in &equations {
            counts.extend(equation.abelianised(group, budget)?);
        }
    }
    let mut is_gathered = false;
    if group.is_abelian() && switches.has(Accelerator::Counts) {
        equations.clear();
    } else if switches.has(Accelerator::Gathering)
        && let Some(system) = gathered(setting, &equations)?
    {
        equations = system;
        is_gathered = true;
    }
    let mut variants = variants::OfEquations::new(setting, &equations, &region.polyhedron);
    let schemes: Vec<Scheme> = equations
        .iter()
        .map(|equation| Scheme::of_equation(&equation.unfolded().most_constrained()))
        .collect();
    let problem = Problem {
        region,
        counts: &counts,
        goal,
        switches,
    };
    let mut outcome = searches::run(setting, &problem, &schemes, &mut variants)?;
    outcome.statistics.in_atoms = is_in_atoms;
    outcome.statistics.gathered = is_gathered;
    Ok(Solved {
        outcome,
        report: variants.lifter.report,
    })
}
