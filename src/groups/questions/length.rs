//! The length of a shortest word, in a graph group or a Coxeter group.

use crate::budget::{Budget, Halting};
use crate::groups::core::normaliser::Normaliser;
use crate::groups::core::word_problem::WordProblem;
use crate::groups::families::coxeter::group::group_on_walls;
use crate::groups::families::coxeter::system::CoxeterSystem;
use crate::integers::Int;
use crate::words::{PowerWord, Shortlex, Word, letter_count};
use crate::{effort, limits};

/// The geodesic length. The group must be a graph group or a Coxeter group.
pub fn geodesic_length(word_problem: &mut WordProblem, word: &Word) -> Halting<Int> {
    if let Some(normal) =
        Normaliser::new(word_problem.budget()).try_normal_form(word_problem.group, word)?
    {
        return Ok(letter_count(&normal).into());
    }
    match word_problem.group.coxeter_system(word_problem.budget())? {
        Some(system) => coxeter_length(&system, word, word_problem.budget()),
        None => word_problem.label_length(word),
    }
}

/// The sum of the lengths in the direct factors: by rewriting where that succeeds, and else by
/// counting walls.
fn coxeter_length(system: &CoxeterSystem, word: &Word, budget: &Budget) -> Halting<Int> {
    let mut length = Int::ZERO;
    for nodes in system.diagram.factors(Some(2)) {
        let factor = system.parabolic(&nodes, budget)?;
        let part = word.projection(&factor.generators.iter().copied().collect(), budget)?;
        // In a finite group all words stay short, and there are no letters for walls.
        let is_finite = factor.size().is_some();
        if !is_finite && part.is_deep(budget)? {
            let walls = group_on_walls(system.parabolic(&nodes, budget)?);
            let (mut words, mut labels) = (
                Shortlex::new(&factor, budget),
                WordProblem::new(&walls, budget),
            );
            length += budget.race(
                || words.length(&part).map(Some),
                || labels.label_length(&part),
            )?;
            continue;
        }
        let effort = if is_finite { u64::MAX } else { effort::UTMOST };
        length += match budget
            .attempt(effort, || PowerWord::of(&part, &factor, budget))?
            .flatten()
        {
            Some(reduced) => reduced.length(),
            None if is_finite => return Err(limits::SPELLING.into()),
            None => WordProblem::new(&group_on_walls(factor), budget).label_length(&part)?,
        };
    }
    Ok(length)
}
