//! The smaller groups of a decomposition, as the searches that pass equations to them need them.

use std::cell::RefCell;

use super::detours::Solver;
use super::equation::Equation;
use super::setting::{Parts, Setting};
use crate::budget::Halting;
use crate::groups::{Cover, Decomposition, Group, Labels, Move, Sheet, tree_of};
use crate::integers::{Lattice, Region};
use crate::solver::{Goal, Vertices};
use crate::switches::Switch;
use crate::words::{Factor, Word};

/// Those of the setting's group. They are made once, so that their answers serve all later questions.
pub fn parts_of<'s, 'a>(setting: &'s Setting<'a>, solver: Solver) -> &'s Parts<'a> {
    let (decomposition, budget) = (setting.group.decomposition(), setting.budget);
    setting.parts.get_or_init(|| {
        // A direct or a wreath product solves each path of an automaton as an equation.
        let groups = match decomposition {
            None | Some(Decomposition::Direct(_)) => {
                std::slice::from_ref(setting.group.outermost())
            }
            Some(decomposition) => decomposition.groups(),
        };
        let settings = Vec::from_iter(groups.iter().map(|group| inner_setting(group, setting)));
        let solve = move |side: usize, product: &[Factor], unknowns| {
            lattices(&settings[side % settings.len()], product, unknowns, solver)
        };
        Parts {
            vertices: RefCell::new(Vertices::new(Box::new(solve), budget)),
            tree: (setting.group.splitting())
                .map(|splitting| RefCell::new(tree_of(splitting, budget))),
            cosets: match decomposition {
                Some(Decomposition::FiniteIndex { moves, .. }) => {
                    Some(RefCell::new(Cover::of_moves(moves())))
                }
                _ => None,
            },
        }
    })
}

/// Where a splitting is sure to answer, the searches that are not would multiply the work at each level.
fn inner_setting<'a>(group: &'a Group, outer: &Setting<'a>) -> Setting<'a> {
    let mut switches = outer.switches;
    if group.splitting().is_some() && group.is_complete() {
        switches = switches.less(&[Switch::Sieve, Switch::Residues, Switch::Factors]);
    }
    Setting::new(group, switches, outer.budget)
}

/// All integer points, in so many unknowns, at which a product is 1.
pub fn lattices(
    setting: &Setting,
    product: &[Factor],
    unknowns: usize,
    solver: Solver,
) -> Halting<Vec<Lattice>> {
    let equation = Equation::new(product.to_vec());
    if unknowns == 0 {
        let is_trivial = setting
            .word_problem
            .borrow_mut()
            .is_trivial(&equation.at(&[]))?;
        return Ok(Vec::from_iter(is_trivial.then(|| Lattice::whole(0))));
    }
    let region = Region::new(unknowns, []).expect("it has no conditions");
    Ok(solver(setting, &[equation], &region, &Goal::All)?.lattices)
}

/// A word's orbit on the cosets of the base. Any other group stands for its base.
pub fn coset_orbit(
    parts: &Parts,
    setting: &Setting,
    coset: usize,
    word: &Word,
) -> Halting<Vec<(usize, Word)>> {
    let Some(cosets) = &parts.cosets else {
        return Ok(vec![(0, word.clone())]);
    };
    let orbit =
        cosets
            .borrow_mut()
            .orbit(&Sheet(coset.into()), word, &mut Labels::new(setting.budget))?;
    Ok(orbit
        .into_iter()
        .map(|Move { to, label }| (to.index(), label))
        .collect())
}
