//! Solving a system of exponent equations over any group.

use super::defining::{may_be_curved, outgrows_families};
use super::detours::Detour;
use super::equation::Equation;
use super::lifting::report::LiftReport;
use super::lifting::variants;
use super::parts::lattices;
use super::rewrites::atoms::in_atoms;
use super::rewrites::gathering::gathered;
use super::scheme::Scheme;
use super::searches;
use super::setting::Setting;
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::groups::Group;
use crate::integers::{Lattice, Region};
use crate::solver::{Goal, NO_FAMILIES, Outcome, Problem};
use crate::switches::{Switch, Switches};
use crate::words::Factor;

/// What a search found, and what its first automaton looked like if it needed one.
pub struct Solved {
    pub outcome: Outcome,
    pub report: Option<LiftReport>,
}

/// Solves a system of equations within a region. A search for all solutions ends early if they outgrow any family.
pub fn solve(
    setting: &Setting,
    equations: &[Equation],
    region: &Region,
    goal: &Goal,
) -> Halting<Solved> {
    let budget = setting.budget;
    let search = || search(setting, equations, region, goal);
    if matches!(goal, Goal::All) && may_be_curved(setting.group, equations, budget)? {
        if let Some(solved) = budget.attempt(effort::BRIEF, search)? {
            return Ok(solved);
        }
        let found = setting.found.take();
        let detour = Detour {
            setting,
            equations,
            region,
            solver: outcome,
        };
        let is_curved = outgrows_families(detour);
        setting.found.replace(found);
        if is_curved? {
            return Err(NO_FAMILIES);
        }
    }
    search()
}

/// The solver of the searches that put other problems to it.
pub fn outcome(
    setting: &Setting,
    equations: &[Equation],
    region: &Region,
    goal: &Goal,
) -> Halting<Outcome> {
    search(setting, equations, region, goal).map(|solved| solved.outcome)
}

/// All integer points, in so many unknowns, at which a product is 1. Splittings are given this solver.
pub fn all_solutions(
    group: &Group,
    product: &[Factor],
    unknowns: usize,
    budget: &Budget,
) -> Halting<Vec<Lattice>> {
    lattices(
        &Setting::new(group, Switches::without(&[]), budget),
        product,
        unknowns,
        outcome,
    )
}

fn search(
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
    let detour = Detour {
        setting,
        equations,
        region,
        solver: outcome,
    };
    let mut equations = equations.to_vec();
    if switches.has(Switch::Atoms) {
        for equation in &mut equations {
            if let Some(short) = in_atoms(setting, equation)? {
                *equation = short;
                budget.note(Switch::Atoms, true);
            }
        }
    }
    let mut counts = Vec::new();
    if switches.has(Switch::Counts) {
        for equation in &equations {
            counts.extend(equation.abelianised(group, budget)?);
        }
    }
    if group.is_abelian() && switches.has(Switch::Counts) {
        equations.clear();
    } else if switches.has(Switch::Gathering)
        && let Some(system) = gathered(setting, &equations)?
    {
        equations = system;
        budget.note(Switch::Gathering, true);
    }
    if switches.has(Switch::Unfolding) {
        let powers =
            |equation: &Equation| equation.0.iter().filter(|f| f.exponent.is_some()).count();
        for equation in &mut equations {
            let unfolded = equation.unfolded();
            budget.note(Switch::Unfolding, powers(&unfolded) > powers(equation));
            *equation = unfolded;
        }
    }
    let mut variants = variants::OfEquations::new(setting, &equations, &region.polyhedron);
    let schemes: Vec<Scheme> = equations
        .iter()
        .map(|equation| Scheme::of_equation(&equation.most_constrained()))
        .collect();
    let problem = Problem {
        region,
        counts: &counts,
        goal,
        switches,
    };
    Ok(Solved {
        outcome: searches::run(
            setting,
            &problem,
            &schemes,
            &mut variants,
            outcome,
            Some(detour),
        )?,
        report: variants.lifter.report,
    })
}
