//! Membership in an abelian subgroup is an exponent equation.

use super::equation::Equation;
use super::setting::Setting;
use super::system::solve;
use crate::budget::{Halting, Stop};
use crate::effort;
use crate::groups::Membership;
use crate::integers::{Form, Region, Unknown};
use crate::solver::Goal;
use crate::words::{Factor, Word};

/// The product that is asked for, if there is one. Counted sheets have a better way.
pub fn express(question: &Membership, setting: &Setting) -> Halting<Option<Word>> {
    let (Membership { group, named, word }, budget) = (question, setting.budget);
    let setting = Setting::new(group, setting.switches, budget);
    let commute = || {
        for (i, (_, u)) in named.iter().enumerate() {
            for (_, v) in &named[..i] {
                if !setting
                    .word_problem
                    .borrow_mut()
                    .is_trivial(&u.commutator(v))?
                {
                    return Ok(None);
                }
            }
        }
        Ok(Some(()))
    };
    if group.counted_sheets().is_some() || budget.look_for(effort::SHORT, commute)?.is_none() {
        return question.answer(budget);
    }
    if let Some(found) = budget.look_for(effort::SHORT, || question.answer(budget).map(Some))? {
        return Ok(found);
    }
    let powers = named.iter().zip(0..).map(|((_, word), i)| Factor {
        word: word.clone(),
        exponent: Some(Form::unknown(Unknown(i))),
    });
    let equation = Equation::new(powers.chain([Factor::constant(word.inverse())]));
    let region = Region::new(named.len(), []).expect("it has no conditions");
    match solve(&setting, &[equation], &region, &Goal::One) {
        Err(Stop::Undecided(_)) => question.answer(budget),
        solved => Ok(solved?.outcome.solution.map(|solution| {
            Word::product(
                named
                    .iter()
                    .zip(&solution.point)
                    .map(|((g, _), n)| Word::generator(*g).pow(n)),
            )
        })),
    }
}
