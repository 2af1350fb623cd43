//! The solver's entry: variants of one problem take turns, until one of them has been searched
//! through.
//!
//! How long a search takes depends on where it starts, by orders of magnitude and in no way that
//! can be foreseen. Turns are measured in counted work, so the answer is the same on every machine.

use std::rc::Rc;

use super::accelerators::halves::Halves;
use super::accelerators::lookahead::Lookahead;
use super::accelerators::probe::Probe;
use super::case::{Case, Origin};
use super::collector::{Collector, Goal, Outcome, Solution};
use super::traces::automaton::Automaton;
use super::traces::search::Search;
use crate::budget::{Budget, Halting, Stop};
use crate::integers::{Congruence, Lattice, Region, Vector};
use crate::switches::{Accelerator, Switches};

/// The work of the first turn; each round is twice as long as the one before. Most small problems
/// end within it, and so never pay for lifting a second variant.
const FIRST_TURN: u64 = 400_000;
/// With more free unknowns than this, a few narrow beams go first. With fewer, the search is quick
/// enough to look for a smaller solution once one is known.
const FEW_UNKNOWNS: usize = 8;
/// The work of those first beams, for each unknown. It is what a refutation loses to them.
const FIRST_BEAMS: i64 = 1_500;
/// The work spent on finding a smaller solution. More gives smaller ones, and slows every `solve`.
const AFTERTHOUGHT: u64 = 40_000;

/// What is asked, apart from the equations.
pub struct Problem<'p> {
    pub region: &'p Region,
    /// What holds at every solution, by counting letters.
    pub counts: &'p [Congruence],
    pub goal: &'p Goal,
    pub switches: Switches,
}

/// Systems of automata that all have the same solutions within the lattice.
pub trait Variants<'a> {
    /// The next system, if there is one. If there is no first, there is no solution.
    fn next(&mut self, lattice: &Lattice) -> Halting<Option<Vec<Automaton<'a>>>>;
}

struct Runner<'a> {
    search: Search<'a>,
    /// The width of the next beam, and the work that the beams may still do.
    width: usize,
    credit: i64,
    halves: Halves,
}

/// Searches until the question is answered.
pub fn solve<'a>(
    problem: &Problem,
    variants: &mut dyn Variants<'a>,
    budget: &Budget,
) -> Halting<Outcome> {
    let mut collector = Collector::new(problem.goal, problem.region, budget);
    let mut runners = Vec::new();
    let ended = take_turns(problem, variants, &mut runners, &mut collector);
    for runner in runners {
        runner.search.discard(budget);
    }
    ended.map(|()| collector.outcome)
}

fn take_turns<'a>(
    problem: &Problem,
    variants: &mut dyn Variants<'a>,
    runners: &mut Vec<Runner<'a>>,
    collector: &mut Collector,
) -> Halting<()> {
    let Some(root) = root_case(problem, collector)? else {
        return Ok(());
    };
    let runner = |automata| Runner {
        search: Search::new(automata, root.clone(), problem.switches),
        width: 1,
        credit: 0,
        halves: Halves::default(),
    };
    runners.extend(variants.next(&root.lattice)?.map(runner));
    let mut turn = FIRST_TURN;
    while !runners.is_empty() {
        collector.outcome.statistics.variants = runners.len() as u64;
        for runner in runners.iter_mut() {
            if runner.take_turn(turn, problem, &root, collector)? {
                return Ok(());
            }
        }
        turn = turn.saturating_mul(2).min(1 << 60);
        if problem.switches.has(Accelerator::Turns) {
            // A further variant that is past a limit is no reason to give up the others.
            match variants.next(&root.lattice) {
                Err(Stop::Limit(_)) => {}
                next => runners.extend(next?.map(runner)),
            }
        }
    }
    Ok(())
}

fn root_case(problem: &Problem, collector: &mut Collector) -> Halting<Option<Rc<Case>>> {
    let budget = collector.budget;
    let statistics = &mut collector.outcome.statistics;
    let mut case = Rc::new(Case::new(
        problem.region.polyhedron.dimension,
        problem.switches.has(Accelerator::Simplex),
    ));
    for band in &problem.region.polyhedron.bands {
        if !Case::bound(&mut case, &band.form, &band.range, Origin::Assumed, budget)? {
            statistics.by_arithmetic += 1;
            return Ok(None);
        }
    }
    for Congruence { form, modulus } in problem.counts {
        if !Case::divide(&mut case, form, modulus, Origin::Counts, budget)? {
            statistics.by_counts += 1;
            return Ok(None);
        }
    }
    Ok(Some(case))
}

impl Runner<'_> {
    /// Says whether the question is now answered.
    fn take_turn(
        &mut self,
        turn: u64,
        problem: &Problem,
        root: &Case,
        collector: &mut Collector,
    ) -> Halting<bool> {
        let budget = collector.budget;
        let wants_one = matches!(problem.goal, Goal::One) && self.search.automata.len() == 1;
        if wants_one && problem.switches.has(Accelerator::Halves) {
            let accept = |point: &Vector| problem.region.contains(point);
            let halves = &mut self.halves;
            let automaton = &self.search.automata[0];
            let effort = turn.saturating_mul(4);
            if let Some(Some(point)) = budget.attempt(effort.saturating_mul(4), || {
                halves.run(automaton, root, effort, &accept)
            })? {
                collector.outcome.statistics.probed = true;
                collector.outcome.solution = Some(Solution {
                    point,
                    route: Vec::new(),
                });
                return Ok(true);
            }
        }
        let probes = wants_one && problem.switches.has(Accelerator::Probe);
        let is_large = root.lattice.dimension() > FEW_UNKNOWNS;
        if probes && is_large && self.width == 1 {
            self.credit += FIRST_BEAMS * root.unknowns() as i64;
            self.probe(problem.region, root, collector)?;
        }
        let ends = budget.work().saturating_add(turn);
        while budget.work() < ends && !self.search.is_exhausted() && !collector.is_answered() {
            self.search.advance(collector)?;
        }
        if collector.is_answered() && !collector.outcome.unbounded && !is_large {
            // The search may be cut off anywhere here, because it is never resumed.
            budget.attempt(AFTERTHOUGHT, || {
                while !self.search.is_exhausted() {
                    self.search.advance(collector)?;
                }
                Ok(())
            })?;
        }
        if self.search.is_exhausted() || collector.is_answered() {
            return Ok(true);
        }
        if probes {
            self.credit += turn as i64;
            self.probe(problem.region, root, collector)?;
        }
        Ok(collector.is_answered())
    }

    /// Runs ever wider beams while the credit lasts. One that overdraws it far is cut off.
    fn probe(&mut self, region: &Region, root: &Case, collector: &mut Collector) -> Halting<()> {
        let budget = collector.budget;
        let automaton = &self.search.automata[0];
        let traces = &mut automaton.traces.borrow_mut();
        let mut blind = Lookahead::default();
        let lookahead = self.search.lookaheads[0].as_mut().unwrap_or(&mut blind);
        while self.credit > 0 && !collector.is_answered() {
            let before = budget.work();
            let accept = |point: &Vector| region.contains(point);
            let beam = || Probe::new(automaton, traces, lookahead, root)?.run(self.width, &accept);
            if let Some(found) = budget.attempt(4 * self.credit as u64, beam)? {
                self.width = self.width.saturating_mul(3);
                collector.outcome.statistics.probed = found.is_some();
                collector.outcome.solution = found;
            }
            self.credit -= (budget.work() - before) as i64;
        }
        Ok(())
    }
}
