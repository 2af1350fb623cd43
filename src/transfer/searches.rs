//! Which searches a problem gets: the one on traces, and pumping where the group has a rewriting.

use super::plans::plan;
use super::scheme::Scheme;
use super::setting::Setting;
use crate::budget::Halting;
use crate::solver::{
    self, Goal, OnTraces, Outcome, Problem, Pumping, Searcher, Variants, WordBeam, WordHalves,
};
use crate::switches::Accelerator;

/// Lets the searches take turns. The schemes and the variants must be of the same problem.
pub fn run<'a>(
    setting: &Setting<'a>,
    problem: &Problem,
    schemes: &[Scheme],
    variants: &mut dyn Variants<'a>,
) -> Halting<Outcome> {
    let Setting {
        group,
        switches,
        budget,
        ..
    } = *setting;
    let rewriting = group
        .rewriting(budget)?
        .filter(|_| switches.has(Accelerator::Pumping) && !schemes.is_empty());
    let mut pumping = None;
    let mut beam = None;
    let mut halves = None;
    if let Some(rewriting) = rewriting.as_deref() {
        let plans = schemes
            .iter()
            .map(|scheme| plan(scheme, group, rewriting, budget));
        if let Some(plans) = plans.collect::<Halting<Option<Vec<_>>>>()? {
            let guesses =
                |accelerator| matches!(problem.goal, Goal::One) && switches.has(accelerator);
            if guesses(Accelerator::Probe) {
                beam = WordBeam::new(&plans, rewriting);
            }
            if guesses(Accelerator::Halves) {
                halves = WordHalves::new(&plans, rewriting);
            }
            pumping = Some(Pumping::new(plans, rewriting, budget));
        }
    }
    let mut on_traces = OnTraces::new(variants, budget);
    let mut searchers: Vec<&mut dyn Searcher> =
        Vec::from_iter(pumping.as_mut().map(|own| own as &mut dyn Searcher));
    // Counted sheets are few enough for the search on traces to be the likelier to end first.
    let goes_first = group.has_counted_sheets() && switches.has(Accelerator::Cover);
    // Without a cover, the search on traces only reports that it has none.
    if group.has_cover() || searchers.is_empty() {
        searchers.insert(if goes_first { 0 } else { searchers.len() }, &mut on_traces);
    }
    searchers.extend(beam.as_mut().map(|own| own as &mut dyn Searcher));
    searchers.extend(halves.as_mut().map(|own| own as &mut dyn Searcher));
    solver::solve(problem, searchers, budget)
}
