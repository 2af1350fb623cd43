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
    let shortened = |equation: &Equation| {
        let short = if switches.has(Accelerator::Atoms) {
            in_atoms(setting, equation)?
        } else {
            None
        };
        Ok(short.unwrap_or_else(|| equation.clone()))
    };
    let equations = &equations
        .iter()
        .map(shortened)
        .collect::<Halting<Vec<_>>>()?;
    let mut counts = Vec::new();
    if switches.has(Accelerator::Counts) {
        for equation in equations {
            counts.extend(equation.abelianised(group, budget)?);
        }
    }
    let left = &if group.is_abelian() && switches.has(Accelerator::Counts) {
        Vec::new()
    } else if switches.has(Accelerator::Gathering) {
        gathered(setting, equations)?
    } else {
        equations.to_vec()
    };
    let mut variants = variants::OfEquations::new(setting, left, &region.polyhedron);
    let schemes: Vec<Scheme> = left
        .iter()
        .map(|equation| Scheme::of_equation(&equation.unfolded().most_constrained()))
        .collect();
    let problem = Problem {
        region,
        counts: &counts,
        goal,
        switches,
    };
    let outcome = searches::run(setting, &problem, &schemes, &mut variants)?;
    Ok(Solved {
        outcome,
        report: variants.lifter.report,
    })
}
