//! From a scheme to a plan: each word in the ambient group, with its huge powers apart.

use super::equation::Equation;
use super::scheme::{Edge, Scheme};
use super::setting::Setting;
use crate::budget::{Budget, Halting};
use crate::groups::in_ambient;
use crate::limits;
use crate::solver::{Plan, Spelled, Stage, Tag};
use crate::switches::Switch;
use crate::words::{Factor, Rewriting, Word};

/// The plan of a scheme.
pub fn plan(scheme: &Scheme, setting: &Setting) -> Halting<Plan<Word>> {
    let Setting {
        group,
        switches,
        budget,
        ..
    } = *setting;
    let mut layers = Vec::new();
    for (layer, edges) in scheme.edges.iter().enumerate() {
        let mut stages = Vec::new();
        for (edge, Edge { factor, target }) in edges.iter().enumerate() {
            let (_, image) = in_ambient(group, &factor.word, budget)?;
            let mut pieces = vec![Factor {
                word: image.clone(),
                ..factor.clone()
            }];
            // A word that cannot be written out is unfolded whatever the switch says.
            if switches.has(Switch::Unfolding) || image.size() > limits::REWRITTEN.value as u64 {
                pieces = match group.rewriting(budget)?.is_none() {
                    true => {
                        Equation::new(
                            Factor {
                                word: image,
                                ..factor.clone()
                            }
                            .with_powers_apart(budget)?,
                        )
                        .0
                    }
                    false => {
                        Equation(vec![factor.clone()])
                            .unfolded()
                            .in_ambient(group, budget)?
                            .0
                    }
                };
            }

            stages.push(Stage {
                terms: pieces,
                target: *target,
                tag: (edges.len() > 1).then_some(Tag { layer, edge }),
            });
        }
        layers.push(stages);
    }
    Ok(Plan { layers })
}

/// The plans in a rewriting's letters. `None` if a word is too long to write out.
pub fn spelled(
    plans: &[Plan<Word>],
    rewriting: &dyn Rewriting,
    budget: &Budget,
) -> Halting<Option<Vec<Spelled>>> {
    let mut stages = plans.iter().flat_map(|plan| plan.layers.iter().flatten());
    if stages.any(|stage| {
        stage
            .terms
            .iter()
            .any(|term| term.word.size() > limits::REWRITTEN.value as u64)
    }) {
        return Ok(None);
    }
    let letters = |term: &Factor| Ok(rewriting.letters(&term.word, budget)?.into());
    plans
        .iter()
        .map(|plan| plan.map(letters))
        .collect::<Halting<_>>()
        .map(Some)
}
