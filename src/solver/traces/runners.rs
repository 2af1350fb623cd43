//! The search on traces as a whole: variants of one problem run in rounds, until one has been
//! searched through.

use super::automaton::Automaton;
use super::halves;
use super::lookahead::Lookahead;
use super::probe::Probe;
use super::search::TraceSystem;
use crate::budget::{Budget, Halting, Stop};
use crate::effort;
use crate::integers::{Lattice, Vector};
use crate::solver::collector::{Collector, Goal, Solution};
use crate::solver::guesses::beam::Beam;
use crate::solver::guesses::halves::Halves;
use crate::solver::searcher::{Searcher, Standing, Turn};
use crate::solver::walk::Walk;
use crate::switches::Switch;

/// The work of those first beams, for each unknown. It is what a refutation loses to them.
const FIRST_BEAMS: i64 = 1_500;

/// The probe gets one more share of each turn for so many unknowns. A beam's cost grows with their
/// number, and that of a symbolic descent with its square, in time and in memory.
const UNKNOWNS_PER_SHARE: u64 = 25;

/// Those further shares are at most this much work for each pair of unknowns, which is a few
/// descents. More would delay the problems that no beam can solve.
const SHARES_PER_PAIR: u64 = 200;

/// Meeting in the middle gets this many times a variant's turn, since it runs only where the search
/// has no saturation to guide it.
const HALVES_SHARE: u64 = 4;

/// Where pumping runs too, it gets this many times the work. It ends first on most problems, and
/// gives up on the others. More would delay those in flats.
const BESIDE_PUMPING: u64 = 6;

/// Where every case has to be searched, the variant that seems nearest to its end gets this many
/// times another's turn. It keeps that lead until another seems as many times nearer. More would cost
/// more where the guess is wrong.
const LEAD: u64 = 4;

/// Systems of automata that all have the same solutions within the lattice.
pub trait Variants<'a> {
    /// The next system, if there is one. If there is no first, there is no solution. After a stop,
    /// the same one is tried again.
    fn next(&mut self, lattice: &Lattice) -> Halting<Option<Vec<Automaton<'a>>>>;
}

struct Runner<'a> {
    walk: Walk<TraceSystem<'a>>,
    /// The width of the next beam, and the work that the beams may still do.
    width: usize,
    credit: i64,
    spent: u64,
}

impl Runner<'_> {
    /// A guess at the work that its walk still needs.
    fn work_left(&self) -> f64 {
        let ahead = self.walk.ahead();
        self.spent as f64 * ahead / (1.0 - ahead).max(f64::EPSILON)
    }

    /// Says whether the question is now answered.
    fn take_turn(&mut self, turn: &Turn, collector: &mut Collector) -> Halting<bool> {
        let Turn {
            problem,
            root,
            work,
            ..
        } = *turn;
        let wants_one = matches!(problem.goal, Goal::One) && self.walk.rules.automata.len() == 1;
        let probes = wants_one && problem.switches.has(Switch::Probe);
        let is_large = root.lattice.dimension() > effort::FEW_UNKNOWNS;
        if probes && is_large && self.width == 1 {
            self.credit += FIRST_BEAMS * root.unknowns() as i64;
            self.probe(turn, collector)?;
        }
        if self.walk.run(work, !is_large, collector)? == Standing::Answered {
            return Ok(true);
        }
        if probes {
            // The first beams were blind. Wider ones would cost more than saturating does.
            self.walk.rules.saturate(0)?;
            let unknowns = root.unknowns() as u64;
            let shares = work.saturating_mul(unknowns / UNKNOWNS_PER_SHARE);
            self.credit += (work + shares.min(SHARES_PER_PAIR * unknowns.pow(2))) as i64;
            self.probe(turn, collector)?;
        }
        Ok(collector.is_answered())
    }

    /// Runs ever wider beams while the credit lasts. One that overdraws it far is cut off.
    fn probe(&mut self, turn: &Turn, collector: &mut Collector) -> Halting<()> {
        let budget = collector.budget;
        let automaton = &self.walk.rules.automata[0];
        let traces = &mut automaton.traces.borrow_mut();
        let mut blind = Lookahead::default();
        let lookahead = self.walk.rules.lookaheads[0].as_mut().unwrap_or(&mut blind);
        while self.credit > 0 && !collector.is_answered() {
            let before = budget.work();
            let sweep = || {
                let one = traces.one();
                let mut probe = Probe::new(automaton, traces, lookahead)?;
                budget.spend(turn.root.unknowns() * turn.root.lattice.dimension() / 4)?;
                let mut beam = Beam::new(&probe, one, self.width, turn);
                let mut found = Ok(None);
                while matches!(found, Ok(None)) && !beam.is_over() {
                    found = beam.advance(&mut probe, turn, budget);
                }
                let was_full = beam.was_full;
                budget.discard(beam);
                Ok((found?, was_full))
            };
            if let Some((found, was_full)) = budget.attempt(4 * self.credit as u64, sweep)? {
                self.width = self.width.saturating_mul(3);
                collector.take_guess(Switch::Probe, found);
                // A wider beam could only try larger exponents, and that can wait for the next
                // turn.
                if !was_full {
                    self.credit = 0;
                }
            }
            self.credit -= (budget.work() - before) as i64;
        }
        Ok(())
    }
}

/// The variants that have been started, and where more come from.
pub struct OnTraces<'a, 'v> {
    variants: &'v mut dyn Variants<'a>,
    runners: Vec<Runner<'a>>,
    leader: usize,
    /// Whether another variant may be asked for.
    has_more: bool,
    /// How many variants have been offered to `halves`. It runs on the last of them, if on any.
    offered: usize,
    halves: Option<Halves>,
    budget: &'a Budget,
}

impl<'a, 'v> OnTraces<'a, 'v> {
    /// No variant is lifted before the first turn.
    pub fn new(variants: &'v mut dyn Variants<'a>, budget: &'a Budget) -> Self {
        OnTraces {
            variants,
            runners: Vec::new(),
            leader: 0,
            has_more: true,
            offered: 0,
            halves: None,
            budget,
        }
    }

    /// Passes the lead to a variant that seems far nearer to its end.
    fn choose_leader(&mut self) {
        let started = self.runners.iter().take_while(|runner| runner.spent > 0);
        let left = Vec::from_iter(started.map(Runner::work_left));
        if let Some(best) = (0..left.len()).min_by(|&i, &j| left[i].total_cmp(&left[j]))
            && left[best] * (LEAD as f64) < left[self.leader]
        {
            self.leader = best;
        }
    }

    /// Gives `halves` its share of a turn.
    fn meet_in_the_middle(&mut self, turn: &Turn) -> Halting<Option<Solution>> {
        let work = turn.work.saturating_mul(HALVES_SHARE);
        while self.halves.is_none() && self.offered < self.runners.len() {
            if let [automaton] = &self.runners[self.offered].walk.rules.automata[..] {
                let effort = work.saturating_mul(HALVES_SHARE);
                match self.budget.attempt(effort, || halves::prepare(automaton))? {
                    Some(prepared) => self.halves = prepared,
                    None => return Ok(None),
                }
            }
            self.offered += 1;
        }
        let Some(rounds) = &mut self.halves else {
            return Ok(None);
        };
        let automaton = &self.runners[self.offered - 1].walk.rules.automata[0];
        let mut check = |point: &Vector| {
            Ok(turn.problem.region.contains(point) && halves::is_solution(automaton, point)?)
        };
        rounds.run(turn.root, work, &mut check, self.budget)
    }
}

impl Searcher for OnTraces<'_, '_> {
    fn handicap(&self) -> u64 {
        BESIDE_PUMPING
    }

    fn take_turn(&mut self, turn: &Turn, collector: &mut Collector) -> Halting<Standing> {
        let Turn { problem, root, .. } = *turn;
        if self.has_more {
            match turn.prepare(self.budget, || self.variants.next(&root.lattice)) {
                Ok(None) => {}
                Ok(Some(None)) if self.runners.is_empty() => return Ok(Standing::Answered),
                Ok(Some(Some(automata))) => {
                    let system = TraceSystem::new(automata, problem.switches);
                    self.budget.note(Switch::Turns, !self.runners.is_empty());
                    self.runners.push(Runner {
                        walk: Walk::new(system, root.clone(), problem.switches),
                        width: 1,
                        credit: 0,
                        spent: 0,
                    });
                    self.has_more = problem.switches.has(Switch::Turns);
                }
                Ok(Some(None)) => self.has_more = false,
                // A further variant that is past a limit is no reason to give up the others.
                Err(Stop::Limit(_)) if !self.runners.is_empty() => self.has_more = false,
                Err(stop) => return Err(stop),
            }
        }
        collector.outcome.statistics.variants = self.runners.len() as u64;
        if matches!(problem.goal, Goal::One)
            && problem.switches.has(Switch::Halves)
            && let found = self.meet_in_the_middle(turn)?
            && collector.take_guess(Switch::Halves, found)
        {
            return Ok(Standing::Answered);
        }
        self.choose_leader();
        for (i, runner) in self.runners.iter_mut().enumerate() {
            let follows = i != self.leader && runner.spent > 0 && !collector.wants_one();
            let work = turn.work / if follows { LEAD } else { 1 };
            let before = self.budget.work();
            if runner.take_turn(&Turn { work, ..*turn }, collector)? {
                return Ok(Standing::Answered);
            }
            runner.spent += self.budget.work() - before;
        }
        Ok(Standing::Open)
    }
}

impl Drop for OnTraces<'_, '_> {
    fn drop(&mut self) {
        for runner in self.runners.drain(..) {
            runner.walk.discard(self.budget).discard(self.budget);
        }
    }
}
