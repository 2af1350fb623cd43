//! How each search of the table in `switches` is built, where the group has what it needs.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::detours::{Detour, Solver};
use super::parts::{coset_orbit, parts_of};
use super::plans::{plan, spelled};
use super::residues::CaseByCase;
use super::scheme::Scheme;
use super::setting::Setting;
use crate::budget::{Halting, Stop};
use crate::effort;
use crate::groups::has_few_sheets;
use crate::groups::{Decomposition, WordProblem};
use crate::limits;
use crate::solver::{
    self, InTree, OnBlocks, OnQuadrics, OnTraces, Oracle, Outcome, PingPong, Problem, Pumping,
    RunningSearch, Searcher, Sieve, SpaceBeams, ThroughCosets, Variants, matrix_halves, word_beams,
    word_halves,
};
use crate::switches::{self, Switch};
use crate::words::{Rewriting, Word};

fn boxed<'s>(searcher: Option<impl Searcher + 's>) -> Option<Box<dyn Searcher + 's>> {
    Some(Box::new(searcher?))
}

/// Lets the searches take turns. The schemes and the variants must be of the same problem.
pub fn run<'a>(
    setting: &Setting<'a>,
    problem: &Problem,
    schemes: &[Scheme],
    variants: &mut dyn Variants<'a>,
    solver: Solver,
    detour: Option<Detour<'_, 'a>>,
) -> Halting<Outcome> {
    let variants = Some(variants).filter(|_| setting.group.cover().is_some());
    let has_cover = variants.is_some();
    match take_turns(setting, problem, schemes, variants, solver, detour) {
        // The searches that a cover makes needless have not had a turn yet.
        Err(Stop::Limit(limit)) if has_cover && limit != limits::OUTPUT => {
            let without_cover =
                || take_turns(setting, problem, schemes, None, solver, detour).map(Some);
            setting
                .budget
                .look_for(effort::LAST, without_cover)?
                .ok_or(limit.into())
        }
        other => other,
    }
}

/// There are variants if the cover is to be used.
fn take_turns<'a>(
    setting: &Setting<'a>,
    problem: &Problem,
    schemes: &[Scheme],
    mut variants: Option<&mut dyn Variants<'a>>,
    solver: Solver,
    detour: Option<Detour<'_, 'a>>,
) -> Halting<Outcome> {
    let Setting { group, budget, .. } = *setting;
    let rewriting = group.rewriting(budget)?.filter(|_| !schemes.is_empty());
    let rewriting = rewriting.map(|rivals| rivals as Rc<dyn Rewriting>);
    let geometry = group.geometry();
    let word_problem = RefCell::new(WordProblem::new(group.outermost(), budget));
    // A word that is never decided must not hold up the others. Each such word buys a little more patience.
    let patience = Cell::new(if group.has_word_problem() {
        u64::MAX
    } else {
        3 * effort::GLANCE
    });
    let is_trivial = |word: &Word| {
        let verdict = budget.attempt(patience.get(), || {
            word_problem.borrow_mut().is_trivial(word)
        })?;
        verdict.ok_or_else(|| {
            patience.update(|work| work + work / 32);
            Stop::Undecided("at some point the two sides were neither proved equal nor told apart")
        })
    };
    // Such words are beyond pumping, and slow in a cover.
    let mut is_deep = false;
    for edge in schemes
        .iter()
        .flat_map(|scheme| scheme.edges.iter().flatten())
    {
        is_deep = is_deep || (!has_few_sheets(group) && edge.factor.word.is_deep(budget)?);
    }
    let lacks_cover = variants.is_none();
    let lacks_reduction = lacks_cover && rewriting.is_none();
    let is_wanting = is_deep || lacks_reduction;
    let is_few = problem.region.polyhedron.dimension <= effort::FEW_UNKNOWNS;
    let oracle = group
        .quotients()
        .filter(|quotients| is_wanting || (is_few && quotients.repays_turns()))
        .map(|quotients| Oracle {
            quotients,
            is_trivial: &is_trivial,
            may_not_know: !group.has_word_problem(),
            budget,
        });
    // A cover stays first where all parts have one.
    let is_transferred = match group.decomposition() {
        Some(Decomposition::Splitting(splitting)) => lacks_cover || !splitting.edge.free.is_empty(),
        Some(Decomposition::FiniteIndex { .. }) => lacks_cover,
        Some(Decomposition::Direct(_)) => detour.is_none(),
        None => detour.is_none() && group.lamps().is_some(),
    };
    let parts = is_transferred.then(|| parts_of(setting, solver));
    let orbit =
        |coset, word: &Word| coset_orbit(parts.expect("the search has them"), setting, coset, word);
    let is_planned = parts.is_some()
        || group.lamps().is_some()
        || rewriting.is_some()
        || geometry.is_some()
        || oracle.is_some();
    let plans = schemes
        .iter()
        .filter(|_| is_planned)
        .map(|scheme| plan(scheme, setting));
    let plans = plans.collect::<Halting<Vec<_>>>()?;
    let letters = rewriting
        .as_deref()
        .map_or(Ok(None), |rewriting| spelled(&plans, rewriting, budget))?;
    let words = letters.as_deref().zip(rewriting.as_deref());
    let is_too_long = rewriting.is_some() && words.is_none() && lacks_cover;
    let mut rows = Vec::from_iter(switches::ALL);
    // Counted sheets are few enough for the search on traces to be the likelier to end first.
    rows.sort_by_key(|row| !(row.switch == Switch::Cover && group.counted_sheets().is_some()));
    // On traces the guesses share the variants, and so take their turns inside `OnTraces`.
    let mut build = |switch| match (switch, words) {
        (Switch::Freely, _) => boxed(detour.filter(|_| is_wanting).and_then(Detour::freely)),
        (Switch::Tree, _) => boxed(
            parts
                .and_then(|parts| Some(InTree::new(&plans, parts.tree.as_ref()?, &parts.vertices))),
        ),
        (Switch::Cosets, _) => {
            let parts = parts.filter(|parts| parts.tree.is_none());
            boxed(parts.map(|parts| ThroughCosets::new(&plans, &orbit, &parts.vertices, budget)))
        }
        (Switch::Blocks, _) => boxed(
            detour
                .and(group.lamps())
                .and_then(|lamps| OnBlocks::new(&plans, lamps, budget)),
        ),
        (Switch::Quadrics, _) => boxed(
            detour
                .and(group.quotients())
                .and_then(|quotients| OnQuadrics::new(&plans, quotients)),
        ),
        (Switch::Factors, _) => boxed(
            detour
                .filter(|_| is_wanting && lacks_cover)
                .and_then(Detour::factors),
        ),
        (Switch::Cover, _) => boxed(
            variants
                .take()
                .map(|variants| OnTraces::new(variants, budget)),
        ),
        (Switch::Pumping, Some((plans, rewriting))) => {
            boxed(Some(Pumping::new(plans, rewriting, budget)))
        }
        (Switch::Probe, Some((plans, rewriting))) => boxed(word_beams(plans, rewriting, budget)),
        (Switch::Halves, Some((plans, rewriting))) => boxed(word_halves(plans, rewriting, budget)),
        (Switch::PingPong, _) => {
            boxed(geometry.map(|geometry| PingPong::new(&plans, geometry, budget)))
        }
        (Switch::Probe, None) => {
            boxed(geometry.and_then(|geometry| SpaceBeams::new(&plans, geometry, budget)))
        }
        (Switch::Sieve, _) => boxed(oracle.map(|oracle| Sieve::new(&plans, oracle))),
        (Switch::Residues, _) => {
            boxed(detour.filter(|_| lacks_reduction).and_then(CaseByCase::new))
        }
        (Switch::Halves, None) => boxed(oracle.and_then(|oracle| matrix_halves(&plans, oracle))),
        _ => None,
    };
    let players = rows
        .into_iter()
        .filter_map(|row| RunningSearch::new(row, problem, || build(row.switch)));
    let found = &mut setting.found.borrow_mut();
    let mut outcome = match solver::solve(problem, players.collect(), found, budget) {
        Err(Stop::Undecided(_)) if is_too_long => return Err(limits::REWRITTEN.into()),
        outcome => outcome?,
    };
    budget.note(Switch::Counts, outcome.statistics.tally.by_counts > 0);
    outcome.statistics.used = budget.used();
    Ok(outcome)
}
