//! The solver's entry: searches take turns, until one of them has answered the question.
//!
//! How long a search takes depends on its method and on where it starts, by orders of magnitude and
//! in no way that can be foreseen. Turns are measured in counted work, so the answer is the same on
//! every machine.

use std::rc::Rc;

use super::case::{Case, Origin};
use super::collector::{Collector, Goal, Outcome};
use super::searcher::{Problem, Searcher, Standing, Turn};
use crate::budget::{Budget, Halting, Stop};
use crate::integers::{Congruence, Lattice};
use crate::switches::{Role, Row, Switch};
use crate::{effort, limits};

/// A search that is still running.
pub struct RunningSearch<'s> {
    searcher: Box<dyn Searcher + 's>,
    switch: Switch,
    /// Whether it can refute, and if so, whether it waits until the others that can have given up.
    waits: Option<bool>,
    turn: u64,
    spent: u64,
}

impl<'s> RunningSearch<'s> {
    /// The search of a row, if it is to run. One that cannot refute serves only for one solution.
    pub fn new(
        row: &Row,
        problem: &Problem,
        build: impl FnOnce() -> Option<Box<dyn Searcher + 's>>,
    ) -> Option<RunningSearch<'s>> {
        let Role::Search { refutes, .. } = row.role else {
            return None;
        };
        let is_on = problem.switches.has(row.switch);
        (refutes || (is_on && matches!(problem.goal, Goal::One))).then_some(())?;
        Some(RunningSearch {
            searcher: build()?,
            switch: row.switch,
            waits: refutes.then_some(!is_on),
            turn: effort::FIRST_TURN,
            spent: 0,
        })
    }
}

/// Searches until the question is answered. If that is cut short, the lattices so far go to `found`.
pub fn solve(
    problem: &Problem,
    players: Vec<RunningSearch>,
    found: &mut Vec<Lattice>,
    budget: &Budget,
) -> Halting<Outcome> {
    let mut collector = Collector::new(problem.goal, problem.region, budget);
    match take_turns(problem, players, &mut collector) {
        Ok(()) => Ok(collector.outcome),
        Err(stop) => {
            *found = collector.outcome.lattices;
            Err(stop)
        }
    }
}

/// The next turn goes to the search that has worked least.
fn take_turns(
    problem: &Problem,
    mut players: Vec<RunningSearch>,
    collector: &mut Collector,
) -> Halting<()> {
    let budget = collector.budget;
    let Some(root) = root_case(problem, collector)? else {
        return Ok(());
    };
    let has = |switch| players.iter().any(|player| player.switch == switch);
    let mut obstacle = Stop::Undecided(match () {
        _ if has(Switch::Sieve) => "no quotient that was tried rules out all the other exponents",
        _ if has(Switch::Pumping) => "pumping gave up, and the group has no cover",
        _ => "this needs a cover, and the group has none",
    });
    loop {
        let some_refutes = players.iter().any(|player| player.waits == Some(false));
        let is_due = |player: &RunningSearch| !(some_refutes && player.waits == Some(true));
        let due = Vec::from_iter((0..players.len()).filter(|&i| is_due(&players[i])));
        let next = due
            .iter()
            .copied()
            .min_by_key(|&i| players[i].spent)
            .ok_or(obstacle)?;
        let is_alone = due.len() == 1;
        let player = &mut players[next];
        let before = budget.work();
        let result = player.searcher.take_turn(
            &Turn {
                problem,
                root: &root,
                work: player.turn,
                is_alone,
            },
            collector,
        );
        // A search that retires at a glance does not apply.
        if result != Ok(Standing::Retired) || budget.work() - before > effort::GLANCE {
            budget.note_turn(player.switch);
        }
        let least = if result == Ok(Standing::Passed) {
            player.turn
        } else {
            0
        };
        player.spent += (budget.work() - before)
            .max(least)
            .saturating_mul(player.searcher.handicap());
        player.turn = player.turn.saturating_mul(2).min(1 << 60);
        match result {
            Ok(Standing::Answered) => {
                budget.note(player.switch, true);
                collector.outcome.statistics.answered_by = Some(player.switch);
                return Ok(());
            }
            Ok(Standing::Open | Standing::Passed) => {}
            Ok(Standing::Unanswerable(reason)) => return Err(reason),
            Ok(Standing::Retired) => _ = players.remove(next),
            // One search that cannot go on is no reason to give up the others.
            Err(stop @ (Stop::Limit(_) | Stop::Undecided(_))) if stop != limits::OUTPUT.into() => {
                obstacle = stop;
                players.remove(next);
            }
            Err(stop) => return Err(stop),
        }
    }
}

fn root_case(problem: &Problem, collector: &mut Collector) -> Halting<Option<Rc<Case>>> {
    let budget = collector.budget;
    let statistics = &mut collector.outcome.statistics.tally;
    let Some(mut case) = problem.ranges(budget)? else {
        statistics.by_arithmetic += 1;
        return Ok(None);
    };
    for Congruence { form, modulus } in problem.counts {
        if !Case::divide(&mut case, form, modulus, Origin::Counts, budget)? {
            statistics.by_counts += 1;
            return Ok(None);
        }
    }
    Ok(Some(case))
}
