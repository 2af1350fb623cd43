//! From a scheme to the input of pumping: each word in the rewriting's letters, with its huge
//! powers apart.

use super::equation::{Equation, Factor};
use super::scheme::{Edge, Scheme};
use super::setting::Setting;
use crate::budget::Halting;
use crate::solver::{Plan, Spelled, Stage, Tag};
use crate::switches::Switch;
use crate::words::Rewriting;

/// The most letters that a factor is written out in. A longer one would make each case cost
/// milliseconds.
const LONGEST_SPELLED: u64 = 200_000;

/// `None` if a word is too long to write out, and is no product of a few powers.
pub fn plan(
    scheme: &Scheme,
    setting: &Setting,
    rewriting: &dyn Rewriting,
) -> Halting<Option<Plan>> {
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
            let mut terms = Vec::new();
            let mut pieces = Equation(vec![factor.clone()]);
            // A word that cannot be written out is unfolded whatever the switch says.
            if switches.has(Switch::Unfolding)
                || group.ambient(&factor.word, budget)?.1.size() > LONGEST_SPELLED
            {
                pieces = pieces.unfolded();
            }
            for Factor { word, exponent } in pieces.0 {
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
