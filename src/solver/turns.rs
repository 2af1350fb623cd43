//! The solver's entry: searches take turns, until one of them has answered the question.
//!
//! How long a search takes depends on its method and on where it starts, by orders of magnitude and
//! in no way that can be foreseen. Turns are measured in counted work, so the answer is the same on
//! every machine.

use std::rc::Rc;

use super::case::{Case, Origin};
use super::collector::{Collector, Outcome};
use super::searcher::{Problem, Searcher, Standing, Turn};
use crate::budget::{Budget, Halting, Stop};
use crate::integers::Congruence;
use crate::limits;
use crate::switches::Accelerator;

/// The work of the first turn; each round is twice as long as the one before. Most small problems
/// end within it, and so never pay for lifting a second variant.
const FIRST_TURN: u64 = 400_000;

/// A search that is still running.
struct Player<'s> {
    searcher: &'s mut dyn Searcher,
    turn: u64,
    spent: u64,
}

/// Searches until the question is answered. The next turn goes to the search that has worked least.
pub fn solve(
    problem: &Problem,
    searchers: Vec<&mut dyn Searcher>,
    budget: &Budget,
) -> Halting<Outcome> {
    let mut collector = Collector::new(problem.goal, problem.region, budget);
    let Some(root) = root_case(problem, &mut collector)? else {
        return Ok(collector.outcome);
    };
    let mut players: Vec<Player> = searchers
        .into_iter()
        .map(|searcher| Player {
            searcher,
            turn: FIRST_TURN,
            spent: 0,
        })
        .collect();
    let mut obstacle = Stop::Undecided("pumping gave up, and the group has no cover");
    let rank = |player: &Player| {
        if problem.switches.has(Accelerator::Cover) {
            player.spent
        } else {
            0
        }
    };
    while let Some(next) = (0..players.len()).min_by_key(|&i| rank(&players[i])) {
        let is_alone = players.len() == 1;
        let player = &mut players[next];
        let before = budget.work();
        let result = player.searcher.take_turn(
            &Turn {
                problem,
                root: &root,
                work: player.turn,
                is_alone,
            },
            &mut collector,
        );
        player.spent += (budget.work() - before).saturating_mul(player.searcher.handicap());
        player.turn = player.turn.saturating_mul(2).min(1 << 60);
        match result {
            Ok(Standing::Answered) => return Ok(collector.outcome),
            Ok(Standing::Open) => {}
            Ok(Standing::Retired) => _ = players.remove(next),
            // One search that is past a limit is no reason to give up the other.
            Err(stop @ Stop::Limit(limit)) if limit != limits::OUTPUT => {
                obstacle = stop;
                players.remove(next);
            }
            Err(stop) => return Err(stop),
        }
    }
    Err(obstacle)
}

fn root_case(problem: &Problem, collector: &mut Collector) -> Halting<Option<Rc<Case>>> {
    let budget = collector.budget;
    let statistics = &mut collector.outcome.statistics;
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
