//! Equations in a finite extension, by those of its base: the paper's Theorem 17.
//!
//! A power splits by its exponent's residue modulo the length of its base's orbit on the cosets. A path
//! that returns to the first coset leaves a product in the base. With one coset, this turns a
//! knapsack automaton into the equations of its paths.

use std::cell::RefCell;
use std::rc::Rc;

use super::stack::{Entries, Entry};
use super::vertices::{Pinch, Vertices};
use crate::budget::{Budget, Halting};
use crate::integers::{Congruence, Form, Int, Unknown};
use crate::solver::case::{Case, Origin};
use crate::solver::collector::Collector;
use crate::solver::exponent::Exponent;
use crate::solver::failures::{Position, Remembered};
use crate::solver::plan::{self, Plan};
use crate::solver::searcher::{Searcher, Standing, Turn};
use crate::solver::statistics::{Statistics, Tally};
use crate::solver::walk::{Arrival, Product, Progress, Rules, StateOf, Walk, Way, within_turn};
use crate::words::{Factor, Word};

/// The cosets that a word leads to from one of them, until it is back there, each with the word of the
/// base that is left on the way to it.
pub type CosetOrbit<'s> = &'s dyn Fn(usize, &Word) -> Halting<Vec<(usize, Word)>>;

/// The search through the cosets, as one of those that take turns.
pub struct ThroughCosets<'s, 'a> {
    rules: Option<CosetRules<'s, 'a>>,
    walk: Option<Walk<CosetRules<'s, 'a>>>,
}

struct CosetRules<'s, 'a> {
    plans: &'s [Plan<Word>],
    orbit: CosetOrbit<'s>,
    base: &'s RefCell<Vertices<'a>>,
    allowance: u64,
    budget: &'a Budget,
}

/// A product in the base, times the representative of a coset.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct InCoset {
    product: Entries,
    coset: usize,
}

#[derive(Clone)]
enum CosetTask {
    Multiply(Factor),
    Divide(Congruence),
    /// Adds to the product, and moves to a coset.
    Arrive(Vec<Entry>, usize),
    /// Asks where the product is trivial.
    End,
}

impl<'s, 'a> ThroughCosets<'s, 'a> {
    /// A search for the points at which every plan has a path with a trivial word.
    pub fn new(
        plans: &'s [Plan<Word>],
        orbit: CosetOrbit<'s>,
        base: &'s RefCell<Vertices<'a>>,
        budget: &'a Budget,
    ) -> ThroughCosets<'s, 'a> {
        let rules = CosetRules {
            plans,
            orbit,
            base,
            allowance: 0,
            budget,
        };
        ThroughCosets {
            rules: Some(rules),
            walk: None,
        }
    }
}

impl Searcher for ThroughCosets<'_, '_> {
    fn take_turn(&mut self, turn: &Turn, collector: &mut Collector) -> Halting<Standing> {
        if let Some(rules) = self.rules.take() {
            self.walk = Some(Walk::new(rules, turn.root.clone(), turn.problem.switches));
        }
        let walk = self.walk.as_mut().expect("it has been made");
        walk.rules.allowance = turn.allowance();
        walk.run(turn.work, true, collector)
    }
}

impl Remembered for InCoset {
    fn unknowns(&self) -> impl Iterator<Item = Unknown> {
        self.product.unknowns()
    }

    fn bytes(&self) -> usize {
        self.product.bytes()
    }
}

impl CosetRules<'_, '_> {
    fn run(&self, product: &mut Product<InCoset, CosetTask>) -> Halting<Progress<CosetTask>> {
        while let Some(task) = product.tasks.pop() {
            self.budget.spend(10)?;
            let (stack, case) = (&mut product.stack, &mut product.case);
            let mut alternatives = match task {
                CosetTask::Divide(Congruence { form, modulus }) => Vec::from_iter(
                    Case::divide(case, &form, &modulus, Origin::Assumed, self.budget)?
                        .then(Vec::new),
                ),
                CosetTask::Multiply(factor) => self.residues(stack.coset, factor, case)?,
                CosetTask::Arrive(entries, coset) => {
                    stack.product.0.extend(entries);
                    stack.coset = coset;
                    continue;
                }
                CosetTask::End => {
                    let whole = std::mem::take(&mut stack.product.0);
                    let parts =
                        self.base
                            .borrow_mut()
                            .pinches(0, &whole, Vec::new(), &case.lattice)?;
                    let conditions =
                        |part: Pinch| part.conditions.into_iter().map(CosetTask::Divide).collect();
                    parts.into_iter().map(conditions).collect()
                }
            };
            match alternatives.len() {
                0 => return Ok(Progress::Empty),
                1 => product.next(alternatives.remove(0)),
                _ => return Ok(Progress::Split(alternatives)),
            }
        }
        Ok(Progress::Done)
    }

    /// With an orbit of length `n`, the power `u^(n m + r)` leaves `m` rounds of it and then `r` steps.
    fn residues(
        &self,
        coset: usize,
        factor: Factor,
        case: &mut Rc<Case>,
    ) -> Halting<Vec<Vec<CosetTask>>> {
        let orbit = (self.orbit)(coset, &factor.word)?;
        let Some(form) = factor.exponent else {
            let (to, label) = orbit[0].clone();
            return Ok(vec![vec![CosetTask::Arrive(
                vec![Entry::Constant(label)],
                to,
            )]]);
        };
        let mut exponent = Exponent::new(form, Int::ONE);
        let length = Int::from(orbit.len());
        let known = exponent
            .settle(case, self.budget)?
            .map(|n| n.modulo(&length).to_size());
        let round = Word::product(orbit.iter().map(|(_, label)| label.clone()));
        let (mut alternatives, mut at, mut steps) = (Vec::new(), coset, Word::empty());
        for (residue, (to, label)) in orbit.into_iter().enumerate() {
            self.budget.spend(60)?;
            if known.is_none_or(|known| known == residue) {
                let (division, rounds) = exponent.divided(&residue.into(), &length);
                let entries = vec![
                    Entry::Power(round.clone(), rounds),
                    Entry::Constant(steps.clone()),
                ];
                alternatives.push(vec![
                    CosetTask::Divide(division),
                    CosetTask::Arrive(entries, at),
                ]);
            }
            (at, steps) = (to, steps.times(&label));
        }
        Ok(alternatives)
    }
}

impl Rules for CosetRules<'_, '_> {
    type Stack = InCoset;
    type Task = CosetTask;

    fn tally(statistics: &mut Statistics) -> &mut Tally {
        &mut statistics.tree.get_or_insert_default().tally
    }

    fn cost(stack: &InCoset) -> usize {
        20 + stack.product.0.len()
    }

    fn exponents(&self) -> Vec<Vec<(usize, &Form)>> {
        self.plans.iter().map(Plan::exponents).collect()
    }

    fn exits(&self, position: Position, stage: usize) -> usize {
        plan::exits(self.plans, position, stage)
    }

    fn leave(&self, state: &mut StateOf<Self>, [stage, _]: Way) {
        let stage = &self.plans[state.position.equation].layers[state.position.node][stage];
        state
            .product
            .next(stage.terms.iter().cloned().map(CosetTask::Multiply));
        state.position.node = stage.target;
        state.route.extend(stage.tag);
    }

    fn reduce(&mut self, state: &mut StateOf<Self>) -> Halting<Progress<CosetTask>> {
        within_turn(&mut state.product, self.allowance, self.budget, |product| {
            self.run(product)
        })
    }

    fn arrive(&mut self, state: &mut StateOf<Self>, tally: &mut Tally) -> Halting<Arrival> {
        let Position { equation, node } = state.position;
        if node + 1 < self.plans[equation].layers.len() {
            return Ok(Arrival::Inner(node));
        }
        if state.product.stack.coset != 0 {
            tally.not_cancelled += 1;
            return Ok(Arrival::Dropped);
        }
        state.product.next([CosetTask::End]);
        state.finish_equation();
        Ok(Arrival::Changed)
    }
}
