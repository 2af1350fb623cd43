//! Meeting in the middle along a plan, with a quotient modulo a large prime as the fingerprint.

use super::question::{Oracle, Power};
use crate::integers::Vector;
use crate::solver::guesses::meeting::MeetInTheMiddle;
use crate::solver::plan::Plan;
use crate::solver::searcher::Searcher;
use crate::words::{Fingerprints, Word};

/// With fewer unknowns than this, the sieve's own look at the small points goes far enough.
const FEWEST_FOR_MATRIX_HALVES: usize = 3;

/// `None` unless there is one plan, with one path, in a group that is not finite.
pub fn matrix_halves<'a>(
    plans: &[Plan<Word>],
    oracle: Oracle<'a>,
) -> Option<impl Searcher + use<'a>> {
    let ([plan], false) = (plans, oracle.quotients.is_finite_and_faithful()) else {
        return None;
    };
    let powers = Vec::from_iter(plan.path()?.into_iter().map(Power::of));
    let (bases, exponents): (Vec<_>, _) = powers
        .iter()
        .map(|power| (power.base.clone(), power.exponent.clone()))
        .unzip();
    let fingerprints = move || {
        let generic_quotient = oracle.quotients.generic_quotient();
        Ok(Some(Fingerprints {
            ring: generic_quotient.ring,
            matrices: generic_quotient.values(&Vec::from_iter(&bases), oracle.budget)?,
        }))
    };
    let is_solution = move |point: &Vector| {
        oracle.proves(&Word::product(powers.iter().map(|power| power.at(point))))
    };
    MeetInTheMiddle::new(
        exponents,
        FEWEST_FOR_MATRIX_HALVES,
        fingerprints,
        is_solution,
    )
}
