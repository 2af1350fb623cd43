//! From a scheme to the input of pumping: each word in the rewriting's letters, with its huge
//! powers apart.

use super::equation::{Equation, Factor};
use super::scheme::{Edge, Scheme};
use crate::budget::{Budget, Halting};
use crate::groups::Group;
use crate::solver::{Plan, Spelled, Stage, Tag};
use crate::words::Rewriting;

/// The most letters that a factor is written out in. A longer one would make each case cost
/// milliseconds.
const LONGEST_SPELLED: u64 = 200_000;

/// `None` if a word is too long to write out, and is no product of a few powers.
pub fn plan(
    scheme: &Scheme,
    group: &Group,
    rewriting: &dyn Rewriting,
    budget: &Budget,
) -> Halting<Option<Plan>> {
    let mut layers = Vec::new();
    for (layer, edges) in scheme.edges.iter().enumerate() {
        let mut stages = Vec::new();
        for (edge, Edge { factor, target }) in edges.iter().enumerate() {
            let mut terms = Vec::new();
            for Factor { word, exponent } in Equation(vec![factor.clone()]).unfolded().0 {
                let (_, image) = group.ambient(&word, budget)?;
                if image.size() > LONGEST_SPELLED {
                    return Ok(None);
                }
                let letters = rewriting.letters(&image, budget)?;
                terms.push(Spelled {
                    letters: letters.into(),
                    exponent,
                });
            }
            stages.push(Stage {
                terms,
                target: *target,
                tag: (edges.len() > 1).then_some(Tag { layer, edge }),
            });
        }
        layers.push(stages);
    }
    Ok(Some(Plan { layers }))
}
