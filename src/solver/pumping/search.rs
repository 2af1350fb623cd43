//! The rules of the walk through plans, and pumping as a search that takes turns.

use std::cell::RefCell;
use std::rc::Rc;

use hashbrown::HashMap;

use super::path::Spelled;
use super::rules::{PeriodicBase, Pumper, WordTask, vanishing};
use super::stack::Pumps;
use crate::budget::{Budget, Halting};
use crate::integers::Form;
use crate::solver::collector::Collector;
use crate::solver::failures::{Position, Remembered, Situation};
use crate::solver::plan::{self, Plan};
use crate::solver::searcher::{Searcher, Standing, Turn};
use crate::solver::statistics::{Statistics, Tally};
use crate::solver::tops::Tops;
use crate::solver::walk::{Arrival, Progress, Rules, StateOf, Walk, Way, WithStack};
use crate::switches::Switch;
use crate::words::Factor;
use crate::words::{Letter, Rewriting};

/// How many periods may be fed in one stage, beyond those that its letters account for. More would
/// follow a longer bounded cancellation, and take longer to recognise a flat.
const SPARE_PERIODS: usize = 60;

type Bases = HashMap<Rc<[Letter]>, Rc<PeriodicBase>>;

/// Pumping, as one of the searches that take turns.
pub struct Pumping<'a> {
    plans: &'a [Spelled],
    rewriting: &'a dyn Rewriting,
    budget: &'a Budget,
    /// The bases whose axes have been found. The walk starts once they all are.
    bases: Bases,
    walk: Option<Walk<WordSystem<'a>>>,
}

/// A system of plans, with what is known of them.
struct WordSystem<'a> {
    plans: &'a [Spelled],
    bases: Bases,
    pumper: Pumper<'a>,
    tops: Option<Tops<Pumps>>,
}

impl<'a> Pumping<'a> {
    /// A search for the points at which every plan has a path with a trivial word.
    pub fn new(
        plans: &'a [Spelled],
        rewriting: &'a dyn Rewriting,
        budget: &'a Budget,
    ) -> Pumping<'a> {
        Pumping {
            plans,
            rewriting,
            budget,
            bases: HashMap::new(),
            walk: None,
        }
    }

    /// Finds the axis of each base that has none yet, and says whether all have one.
    fn find_axes(&mut self, budget: &Budget) -> Halting<bool> {
        let stages = self
            .plans
            .iter()
            .flat_map(|plan| plan.layers.iter().flatten());
        for Factor {
            word: letters,
            exponent,
        } in stages.flat_map(|stage| &stage.terms)
        {
            if exponent.is_some() && !self.bases.contains_key(letters) {
                let Some(axis) = self.rewriting.axis(letters, budget)? else {
                    return Ok(false);
                };
                let base = PeriodicBase {
                    letters: letters.clone(),
                    axis,
                    tails: RefCell::default(),
                };
                self.bases.insert(letters.clone(), Rc::new(base));
            }
        }
        Ok(true)
    }

    fn start(&mut self, turn: &Turn, budget: &'a Budget) -> Halting<Walk<WordSystem<'a>>> {
        let switches = turn.problem.switches;
        let system = WordSystem {
            plans: self.plans,
            bases: std::mem::take(&mut self.bases),
            pumper: Pumper {
                rewriting: self.rewriting,
                budget,
                merges: 0,
                seen: 0,
                ratios: HashMap::new(),
                slack: 0,
            },
            tops: switches.has(Switch::Tops).then(Tops::default),
        };
        Ok(Walk::new(system, turn.root_for_tops(budget)?, switches))
    }
}

impl Searcher for Pumping<'_> {
    fn take_turn(&mut self, turn: &Turn, collector: &mut Collector) -> Halting<Standing> {
        let budget = self.budget;
        let pumped = collector.outcome.statistics.pumping.get_or_insert_default();
        if self.walk.is_none() {
            match turn.prepare(budget, || self.find_axes(budget))? {
                Some(true) => self.walk = Some(self.start(turn, budget)?),
                found => pumped.gave_up = found.is_some(),
            }
        }
        let Some(walk) = &mut self.walk else {
            return Ok(if pumped.gave_up {
                Standing::Retired
            } else {
                Standing::Open
            });
        };
        let standing = walk.run(turn.work, true, collector);
        let pumped = collector.outcome.statistics.pumping.get_or_insert_default();
        pumped.answered = standing == Ok(Standing::Answered);
        pumped.merges = walk.rules.pumper.merges;
        pumped.gave_up = walk.gave_up;
        standing
    }
}

impl Rules for WordSystem<'_> {
    type Stack = Pumps;
    type Task = WordTask;

    fn tally(statistics: &mut Statistics) -> &mut Tally {
        &mut statistics.pumping.get_or_insert_default().tally
    }

    fn cost(stack: &Pumps) -> usize {
        20 + stack.bytes() / 50
    }

    fn exponents(&self) -> Vec<Vec<(usize, &Form)>> {
        self.plans.iter().map(Plan::exponents).collect()
    }

    fn exits(&self, position: Position, stage: usize) -> usize {
        plan::exits(self.plans, position, stage)
    }

    fn leave(&self, state: &mut StateOf<Self>, [stage, _]: Way) {
        let stage = &self.plans[state.position.equation].layers[state.position.node][stage];
        let product = &mut state.product;
        product.next(stage.terms.iter().map(
            |Factor {
                 word: letters,
                 exponent,
             }| match exponent {
                Some(form) => WordTask::Power(self.bases[letters].clone(), form.clone()),
                None => WordTask::Letters(letters.clone(), 0),
            },
        ));
        let periods = product
            .stack
            .pumps
            .iter()
            .map(|pump| pump.periods[0].letters.len());
        let lengths = stage.terms.iter().map(|term| term.word.len());
        product.patience = SPARE_PERIODS
            + product.stack.loose_letters()
            + 2 * periods.chain(lengths).sum::<usize>();
        state.position.node = stage.target;
        state.route.extend(stage.tag);
    }

    fn reduce(&mut self, state: &mut StateOf<Self>) -> Halting<Progress<WordTask>> {
        self.pumper.run(&mut state.product)
    }

    fn arrive(&mut self, state: &mut StateOf<Self>, _: &mut Tally) -> Halting<Arrival> {
        let Position { equation, node } = state.position;
        let product = &mut state.product;
        debug_assert!(product.stack.is_reduced(self.pumper.rewriting));
        if node + 1 < self.plans[equation].layers.len() {
            self.pumper.tidy(product)?;
            self.pumper.budget.spend(product.stack.bytes() / 20)?;
            return Ok(Arrival::Inner(node));
        }
        // A reduced word is trivial only if it is empty.
        let stack = std::mem::take(&mut product.stack);
        if stack.loose_letters() > 0 {
            return Ok(Arrival::Dropped);
        }
        product.next(stack.pumps.iter().map(|pump| vanishing(&pump.count)));
        state.finish_equation();
        Ok(Arrival::Changed)
    }

    fn replace_seen(&mut self, height: usize) -> usize {
        std::mem::replace(&mut self.pumper.seen, height)
    }

    fn knows_top(&mut self, whole: &Situation<Pumps>, other: WithStack<Pumps>) -> Halting<bool> {
        let Pumper { seen, budget, .. } = &mut self.pumper;
        let tops = self.tops.as_ref();
        tops.map_or(Ok(false), |tops| {
            tops.knows(whole.standpoint(), seen, other, budget)
        })
    }

    fn learn_top(
        &mut self,
        whole: &Situation<Pumps>,
        other: WithStack<Pumps>,
        work: u64,
    ) -> Halting<bool> {
        let Pumper { seen, budget, .. } = self.pumper;
        self.tops.as_mut().map_or(Ok(false), |tops| {
            tops.record(whole.standpoint(), seen, other, work, budget)
        })
    }
}
