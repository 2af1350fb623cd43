//! The sieve as a search that takes turns: each choice of paths through the plans is a question to sift.

use super::question::{Oracle, Power, Question};
use super::sifting::Advance;
use super::sifting::{Sifting, tally};
use crate::budget::Halting;
use crate::solver::collector::{Collector, Tag};
use crate::solver::plan::Plan;
use crate::solver::searcher::{Searcher, Standing, Turn};
use crate::words::Word;

/// With more coordinates than this, even two values for each are out of reach.
const LARGEST_RANK: usize = 64;

/// The sieve, on one choice of paths through the plans after another.
pub struct Sieve<'a> {
    plans: &'a [Plan<Word>],
    oracle: Oracle<'a>,
    /// Paths that have been begun: the plan and layer that each has reached.
    paths: Vec<(usize, usize, PartialSystem)>,
    current: Option<Sifting>,
    gave_up: bool,
}

#[derive(Clone, Default)]
struct PartialSystem {
    system: Vec<Vec<Power>>,
    route: Vec<Tag>,
}

impl<'a> Sieve<'a> {
    /// A search for the points at which every plan has a path with a trivial word.
    pub fn new(plans: &'a [Plan<Word>], oracle: Oracle<'a>) -> Sieve<'a> {
        let start = PartialSystem {
            system: vec![Vec::new(); plans.len()],
            route: Vec::new(),
        };
        Sieve {
            plans,
            oracle,
            paths: vec![(0, 0, start)],
            current: None,
            gave_up: false,
        }
    }

    /// Takes the last path one stage further, or starts on it if it is whole.
    fn follow(&mut self, turn: &Turn, collector: &mut Collector) -> Halting<()> {
        let (number, layer, path) = self.paths.last().expect("there is one");
        let (number, budget) = (*number, self.oracle.budget);
        let mut further = Vec::new();
        if let Some(plan) = self.plans.get(number) {
            for stage in plan.layers[*layer].iter().rev() {
                let mut longer = path.clone();
                budget.spend(10 + longer.system[number].len())?;
                longer.system[number].extend(stage.terms.iter().map(Power::of));
                longer.route.extend(stage.tag);
                further.push((number, stage.target, longer));
            }
            further.extend((layer + 1 == plan.layers.len()).then(|| (number + 1, 0, path.clone())));
        } else {
            let lattice = turn.root.lattice.clone();
            let ask = || {
                Question::new(
                    path.system.clone(),
                    lattice,
                    turn.problem.region,
                    self.oracle,
                )
            };
            match turn.prepare(budget, ask)? {
                None => return Ok(()),
                Some(None) => {}
                Some(Some(question)) if question.equations.is_empty() => {
                    collector.accept(&question.lattice, path.route.clone())?;
                }
                Some(Some(question)) if question.rank() > LARGEST_RANK => self.gave_up = true,
                Some(Some(question)) => {
                    self.current = Some(Sifting::new(question, path.route.clone(), self.oracle)?)
                }
            }
        }
        self.paths.pop();
        self.paths.extend(further);
        Ok(())
    }
}

impl Searcher for Sieve<'_> {
    fn take_turn(&mut self, turn: &Turn, collector: &mut Collector) -> Halting<Standing> {
        let budget = self.oracle.budget;
        let ends = budget.work().saturating_add(turn.work);
        tally(collector);
        while budget.work() < ends && !collector.is_answered() {
            match &mut self.current {
                None if self.paths.is_empty() => break,
                None => self.follow(turn, collector)?,
                Some(sifting) => match sifting.advance(turn, self.oracle, collector)? {
                    Advance::Made => {}
                    Advance::NeedsLongerTurn => return Ok(Standing::Passed),
                    Advance::Complete => self.current = None,
                    Advance::GaveUp => (self.current, self.gave_up) = (None, true),
                },
            }
        }
        let is_over = self.current.is_none() && self.paths.is_empty();
        let answered = collector.is_answered() || (is_over && !self.gave_up);
        tally(collector).answered = answered;
        Ok(match (answered, is_over) {
            (true, _) => Standing::Answered,
            (false, true) => Standing::Retired,
            (false, false) => Standing::Open,
        })
    }
}
