//! The rules of the walk through plans in a Bass-Serre tree, and that search as one that takes turns.

use std::cell::RefCell;

use super::rules::{Pincher, TreeTask, is_small};
use super::stack::{Entries, Entry};
use super::vertices::Vertices;
use crate::budget::{Budget, Halting, Stop};
use crate::integers::Form;
use crate::solver::collector::Collector;
use crate::solver::failures::{Position, Remembered, Situation};
use crate::solver::plan::{self, Plan};
use crate::solver::searcher::{Searcher, Standing, Turn};
use crate::solver::statistics::{Statistics, Tally};
use crate::solver::tops::Tops;
use crate::solver::walk::{Arrival, Progress, Rules, StateOf, Walk, Way, WithStack, within_turn};
use crate::switches::Switch;
use crate::words::{Tree, Word};

/// How many periods may be fed in one stage, beyond those that the stack accounts for, unless the
/// splitting is acylindrical. More would follow a longer bounded cancellation, and give up later.
const SPARE_COPIES: usize = 24;

const ENDLESS: Stop = Stop::Undecided(
    "two powers keep cancelling in the Bass-Serre tree without repeating, and no quotient settles the equation",
);

/// The search in the tree, as one of those that take turns.
pub struct InTree<'s, 'a> {
    rules: Option<TreeRules<'s, 'a>>,
    walk: Option<Walk<TreeRules<'s, 'a>>>,
    spent: u64,
}

struct TreeRules<'s, 'a> {
    plans: &'s [Plan<Word>],
    tree: &'s RefCell<Tree<'a>>,
    vertices: &'s RefCell<Vertices<'a>>,
    tops: Option<Tops<Entries>>,
    seen: usize,
    merges: u64,
    /// The work that one step may take. A question to a vertex group cannot be paused.
    allowance: u64,
    budget: &'a Budget,
}

impl<'s, 'a> InTree<'s, 'a> {
    /// A search for the points at which every plan has a path with a trivial word.
    pub fn new(
        plans: &'s [Plan<Word>],
        tree: &'s RefCell<Tree<'a>>,
        vertices: &'s RefCell<Vertices<'a>>,
    ) -> InTree<'s, 'a> {
        let rules = TreeRules {
            plans,
            tree,
            vertices,
            tops: None,
            seen: 0,
            merges: 0,
            allowance: 0,
            budget: tree.borrow().budget,
        };
        InTree {
            rules: Some(rules),
            walk: None,
            spent: 0,
        }
    }
}

impl Searcher for InTree<'_, '_> {
    fn take_turn(&mut self, turn: &Turn, collector: &mut Collector) -> Halting<Standing> {
        let (switches, budget) = (turn.problem.switches, collector.budget);
        if let Some(mut rules) = self.rules.take() {
            rules.tops = switches.has(Switch::Tops).then(Tops::default);
            self.walk = Some(Walk::new(rules, turn.root_for_tops(budget)?, switches));
        }
        let walk = self.walk.as_mut().expect("it has been made");
        walk.rules.allowance = turn.allowance();
        let before = budget.work();
        let standing = walk.run(turn.work, true, collector)?;
        self.spent += budget.work() - before;
        let share = collector.outcome.statistics.tree.get_or_insert_default();
        share.answered = standing == Standing::Answered;
        share.merges = walk.rules.merges;
        share.gave_up = walk.gave_up;
        let is_sure_to_end = walk.rules.tree.borrow().edge.is_acylindrical;
        match standing {
            Standing::Retired => Err(ENDLESS),
            Standing::Open if !is_sure_to_end && !budget.may_persevere(self.spent) => {
                Ok(Standing::Retired)
            }
            standing => Ok(standing),
        }
    }
}

impl Rules for TreeRules<'_, '_> {
    type Stack = Entries;
    type Task = TreeTask;

    fn tally(statistics: &mut Statistics) -> &mut Tally {
        &mut statistics.tree.get_or_insert_default().tally
    }

    fn cost(stack: &Entries) -> usize {
        20 + stack.0.len()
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
        product.next(stage.terms.iter().cloned().map(TreeTask::Multiply));
        let edges = product.stack.0.iter().map(|entry| match entry {
            Entry::Pump(period, count) if !is_small(count) => period.steps.len(),
            known => known
                .length()
                .map_or(0, |length| length.to_size().min(1 << 20)),
        });
        product.patience = SPARE_COPIES + edges.sum::<usize>();
        state.position.node = stage.target;
        state.route.extend(stage.tag);
    }

    fn reduce(&mut self, state: &mut StateOf<Self>) -> Halting<Progress<TreeTask>> {
        let mut pincher = Pincher {
            tree: &mut self.tree.borrow_mut(),
            vertices: &mut self.vertices.borrow_mut(),
            seen: &mut self.seen,
            merges: &mut self.merges,
        };
        self.budget.spend(state.product.stack.0.len())?;
        within_turn(&mut state.product, self.allowance, self.budget, |product| {
            pincher.run(product)
        })
    }

    fn arrive(&mut self, state: &mut StateOf<Self>, tally: &mut Tally) -> Halting<Arrival> {
        let Position { equation, node } = state.position;
        if node + 1 < self.plans[equation].layers.len() {
            self.budget.spend(state.product.stack.bytes() / 20)?;
            return Ok(Arrival::Inner(node));
        }
        // By Britton's lemma, a path without pinches is trivial only if it has no edge.
        if state.product.stack.0.iter().any(Entry::has_edge) {
            tally.not_cancelled += 1;
            return Ok(Arrival::Dropped);
        }
        state.product.next([TreeTask::End]);
        state.finish_equation();
        Ok(Arrival::Changed)
    }

    fn replace_seen(&mut self, height: usize) -> usize {
        std::mem::replace(&mut self.seen, height)
    }

    fn knows_top(
        &mut self,
        whole: &Situation<Entries>,
        other: WithStack<Entries>,
    ) -> Halting<bool> {
        let tops = self.tops.as_ref();
        tops.map_or(Ok(false), |tops| {
            tops.knows(whole.standpoint(), &mut self.seen, other, self.budget)
        })
    }

    fn learn_top(
        &mut self,
        whole: &Situation<Entries>,
        other: WithStack<Entries>,
        work: u64,
    ) -> Halting<bool> {
        let tops = self.tops.as_mut();
        tops.map_or(Ok(false), |tops| {
            tops.record(whole.standpoint(), self.seen, other, work, self.budget)
        })
    }
}
