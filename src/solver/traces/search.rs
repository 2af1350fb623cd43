//! The rules of the walk through automata over a graph group.
//!
//! A case solves an equation if it ends the automaton with an empty stack.

use super::automaton::Automaton;
use super::lookahead::Lookahead;
use super::reduction::{MOST_SIGNS, Reducer, TraceTask};
use super::stack::{Block, PeriodPower, Stack};
use super::{counts, invariants};
use crate::budget::{Budget, Halting};
use crate::integers::Form;
use crate::solver::exponent::Exponent;
use crate::solver::failures::Position;
use crate::solver::statistics::{Statistics, Tally};
use crate::solver::walk::{Arrival, Progress, Rules, StateOf, Way};
use crate::switches::{Switch, Switches};

/// A system of automata, with what is known of each.
pub struct TraceSystem<'a> {
    pub automata: Vec<Automaton<'a>>,
    /// Each is built when its automaton is first tested.
    pub lookaheads: Vec<Option<Lookahead>>,
    forced: Vec<Vec<bool>>,
    switches: Switches,
}

impl<'a> TraceSystem<'a> {
    /// Nothing is saturated yet.
    pub fn new(automata: Vec<Automaton<'a>>, switches: Switches) -> TraceSystem<'a> {
        debug_assert!(automata.iter().all(invariants::automaton_is_proper));
        TraceSystem {
            lookaheads: automata.iter().map(|_| None).collect(),
            forced: automata.iter().map(counts::forced_nodes).collect(),
            automata,
            switches,
        }
    }

    /// An automaton's lookahead, if it is to have one.
    pub fn saturate(&mut self, equation: usize) -> Halting<Option<&mut Lookahead>> {
        let automaton = &self.automata[equation];
        if self.lookaheads[equation].is_none() && self.switches.has(Switch::Saturation) {
            self.lookaheads[equation] =
                Some(Lookahead::new(automaton, &automaton.traces.borrow())?);
        }
        Ok(self.lookaheads[equation].as_mut())
    }

    /// Frees the system, or puts that off if the time is up.
    pub fn discard(self, budget: &Budget) {
        let parts = self
            .automata
            .into_iter()
            .map(|automaton| (automaton.nodes, automaton.outline));
        budget.discard((Vec::from_iter(parts), self.lookaheads));
    }
}

impl Rules for TraceSystem<'_> {
    type Stack = Stack;
    type Task = TraceTask;

    fn tally(statistics: &mut Statistics) -> &mut Tally {
        &mut statistics.tally
    }

    fn cost(stack: &Stack) -> usize {
        10 + 4 * stack.blocks.len()
    }

    fn exponents(&self) -> Vec<Vec<(usize, &Form)>> {
        self.automata.iter().map(Automaton::exponents).collect()
    }

    fn exits(&self, Position { equation, node }: Position, step: usize) -> usize {
        let steps = &self.automata[equation].nodes[node].steps;
        steps.get(step).map_or(0, |step| step.exits.len())
    }

    fn leave(&self, state: &mut StateOf<Self>, [step, exit]: Way) {
        let Position { equation, node } = state.position;
        let step = &self.automata[equation].nodes[node].steps[step];
        let exit = &step.exits[exit];
        let exponent = Exponent::new(step.guard(exit), step.modulus.into());
        let powers = step.periods.iter().map(|period| {
            Block::Power(PeriodPower {
                period: period.clone(),
                exponent: exponent.clone(),
            })
        });
        let [before, after] =
            [&step.before, &exit.after].map(|constant| Block::Constant(constant.clone()));
        let blocks = [before].into_iter().chain(powers).chain([after]);
        let product = &mut state.product;
        product.next(
            blocks
                .filter(|block| !block.trace().is_empty())
                .map(TraceTask::Arrive),
        );
        product.next([TraceTask::Divide(step.guard(exit), step.modulus.into())]);
        product.patience = MOST_SIGNS;
        state.route.extend(step.tag);
        state.position.node = exit.target;
    }

    fn reduce(&mut self, state: &mut StateOf<Self>) -> Halting<Progress<TraceTask>> {
        let Some(automaton) = self.automata.get(state.position.equation) else {
            return Ok(Progress::Done);
        };
        let traces = &mut automaton.traces.borrow_mut();
        Reducer {
            traces,
            switches: self.switches,
        }
        .run(&mut state.product)
    }

    fn arrive(&mut self, state: &mut StateOf<Self>, tally: &mut Tally) -> Halting<Arrival> {
        let Position { equation, node } = state.position;
        let automaton = &self.automata[equation];
        let layer = automaton.nodes[node].layer;
        let product = &mut state.product;
        let mut traces = automaton.traces.borrow_mut();
        let budget = traces.budget;
        debug_assert!(invariants::stack_is_reduced(&product.stack, &traces.graph));
        debug_assert!(invariants::powers_are_proper(
            &product.stack,
            &product.case.lattice,
            &traces.graph
        ));
        if self.switches.has(Switch::Counts) && !state.balanced && self.forced[equation][node] {
            state.balanced = true;
            if !counts::balance(
                automaton,
                node,
                &product.stack,
                &mut product.case,
                &mut traces,
            )? {
                tally.by_counts += 1;
                return Ok(Arrival::Dropped);
            }
        }
        if node == automaton.end() {
            if !product.stack.pending.is_empty() {
                product.next([TraceTask::Flush]);
            } else if product.stack.blocks.is_empty() {
                state.finish_equation();
            } else {
                tally.not_cancelled += 1;
                return Ok(Arrival::Dropped);
            }
            return Ok(Arrival::Changed);
        }
        Reducer {
            traces: &mut traces,
            switches: self.switches,
        }
        .tidy(product)?;
        drop(traces);
        if node > 0
            && let Some(lookahead) = self.saturate(equation)?
            && !lookahead.allows(node, &product.stack, &product.case, budget)?
        {
            budget.note(Switch::Saturation, true);
            tally.by_saturation += 1;
            return Ok(Arrival::Dropped);
        }
        Ok(Arrival::Inner(layer))
    }
}
