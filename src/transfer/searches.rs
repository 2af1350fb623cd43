//! How each search of the table in `switches` is built, where the group has what it needs.

use super::plans::plan;
use super::scheme::Scheme;
use super::setting::Setting;
use crate::budget::Halting;
use crate::solver::{
    self, OnTraces, Outcome, Player, Problem, Pumping, Searcher, Variants, WordBeam, WordHalves,
};
use crate::switches::{self, Switch};

fn boxed<'s>(searcher: Option<impl Searcher + 's>) -> Option<Box<dyn Searcher + 's>> {
    Some(Box::new(searcher?))
}

/// Lets the searches take turns. The schemes and the variants must be of the same problem.
pub fn run<'a>(
    setting: &Setting<'a>,
    problem: &Problem,
    schemes: &[Scheme],
    variants: &mut dyn Variants<'a>,
) -> Halting<Outcome> {
    let Setting { group, budget, .. } = *setting;
    let rewriting = group.rewriting(budget)?.filter(|_| !schemes.is_empty());
    let plans: Option<Vec<_>> = match rewriting.as_deref() {
        Some(own) => schemes
            .iter()
            .map(|scheme| plan(scheme, setting, own))
            .collect::<Halting<_>>()?,
        None => None,
    };
    let words = plans.as_deref().zip(rewriting.as_deref());
    let mut variants = Some(variants).filter(|_| group.cover().is_some());
    let mut rows = Vec::from_iter(switches::ALL);
    // Counted sheets are few enough for the search on traces to be the likelier to end first.
    rows.sort_by_key(|row| !(row.switch == Switch::Cover && group.counted_sheets().is_some()));
    // On traces the guesses share the variants, and so take their turns inside `OnTraces`.
    let mut build = |switch| match (switch, words) {
        (Switch::Cover, _) => boxed(variants.take().map(|own| OnTraces::new(own, budget))),
        (Switch::Pumping, Some((plans, own))) => boxed(Some(Pumping::new(plans, own, budget))),
        (Switch::Probe, Some((plans, own))) => boxed(WordBeam::new(plans, own, budget)),
        (Switch::Halves, Some((plans, own))) => boxed(WordHalves::new(plans, own)),
        _ => None,
    };
    let players = rows
        .into_iter()
        .filter_map(|row| Player::new(row, problem, || build(row.switch)));
    let mut outcome = solver::solve(problem, players.collect(), budget)?;
    budget.note(Switch::Counts, outcome.statistics.tally.by_counts > 0);
    outcome.statistics.used = budget.used();
    Ok(outcome)
}
