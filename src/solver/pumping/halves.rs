//! Meeting in the middle along a plan, in a group whose rewriting has fingerprints.
//!
//! It serves where the beam is misled: in a Coxeter group of slow growth, the length of a partial
//! product says little about what is left to cancel.

use std::rc::Rc;

use super::path::{Path, Spelled};
use crate::budget::{Budget, Halting};
use crate::integers::Vector;
use crate::solver::guesses::meeting::MeetInTheMiddle;
use crate::solver::searcher::Searcher;
use crate::words::{Letter, Rewriting};

/// With fewer unknowns than this, the widest beam drops few products with small exponents.
const FEWEST_FOR_WORD_HALVES: usize = 9;

/// The search along the one path of a plan. `None` unless there is that, with many unknowns.
pub fn word_halves<'a>(
    plans: &[Spelled],
    rewriting: &'a dyn Rewriting,
    budget: &'a Budget,
) -> Option<impl Searcher + use<'a>> {
    let path = Rc::new(Path::new(plans, rewriting)?);
    let other = path.clone();
    let exponents = path.exponents.clone();
    let fingerprints = move || {
        let bases: Vec<&[Letter]> = other.bases.iter().map(|base| &**base).collect();
        rewriting.fingerprints(&bases, budget)
    };
    MeetInTheMiddle::new(
        exponents,
        FEWEST_FOR_WORD_HALVES,
        fingerprints,
        move |point: &Vector| is_solution(&path, point, budget),
    )
}

/// False too if a power is too long to write out.
fn is_solution(path: &Path, point: &Vector, budget: &Budget) -> Halting<bool> {
    let mut word = Vec::new();
    for (term, exponent) in path.exponents.iter().enumerate() {
        if !path.raise(&mut word, term, &exponent.at(point), budget)? {
            return Ok(false);
        }
    }
    Ok(word.is_empty())
}
