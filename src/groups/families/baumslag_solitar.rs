//! The groups `<a, t | t^-1 a^m t = a^n>` of Baumslag and Solitar, which are HNN extensions of Z.
//!
//! Affine matrices are their quotients, though they kill every commutator of two conjugates of `a`.

use std::rc::Rc;

use super::graph_group::right_angled_artin_group;
use super::over_abelian::OverAbelian;
use crate::budget::{Budget, Halting};
use crate::groups::quotients::{actions::by_actions, blocks::sum, recipe::Recipe};
use crate::groups::{Fault, Group, Presentation};
use crate::integers::{Int, Matrix};
use crate::words::{Generator, Graph, QuotientName, Reduction, Word};

/// The group of a presentation that has this form.
pub(in crate::groups) fn baumslag_solitar_group(
    presentation: Presentation,
    [a, t]: [Generator; 2],
    [m, n]: [i32; 2],
    budget: &Budget,
) -> Result<Group, Fault> {
    let base = right_angled_artin_group(vec![a], Graph::new(1, []))?;
    let pair = [m, n].map(|exponent| Word::generator(a).pow(&exponent.into()));
    let extension = OverAbelian {
        description: format!("Baumslag-Solitar group BS({m}, {n})"),
        parts: Vec::new(),
        quotients: Rc::new(quotients(presentation.clone(), [a, t], [m, n])),
        ..OverAbelian::new(&[base], Some(t), &[pair], None, budget)?
    };
    Group::new(presentation.generators, extension)
}

fn quotients(presentation: Presentation, [a, t]: [Generator; 2], [m, n]: [i32; 2]) -> Recipe {
    let actions = by_actions(&[a, t], move |_| Ok(Some(presentation.clone())));
    let stretch = Matrix::small([[m, 0], [0, n]]);
    Recipe::new(&[a, t], 1, move |name: QuotientName, budget| {
        let pair = |g, matrix: &Matrix| {
            Halting::Ok((g, [matrix.clone(), matrix.pow(&-Int::ONE, budget)?]))
        };
        let pairs = [
            pair(a, &Matrix::small([[1, 1], [0, 1]]))?,
            pair(t, &stretch)?,
        ];
        match Reduction::new(&pairs, name.modulus) {
            Some(affine) if name.variant == 0 => Ok(Some(affine)),
            affine => {
                let both = Vec::from_iter(affine.into_iter().chain((actions.make)(name, budget)?));
                sum(&Vec::from_iter(&both), 0, budget).map(Some)
            }
        }
    })
}
