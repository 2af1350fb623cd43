//! The depth-first walk through a system of automata, which can be paused and resumed.
//!
//! The automata are walked one after another, each inside the cases that solve those before. A case
//! that ends the last with an empty stack yields its lattice.

use std::rc::Rc;

use super::automaton::Automaton;
use super::invariants;
use super::reduction::{Product, Progress, Reducer, Task};
use super::stack::{Block, Power, Stack};
use crate::budget::{Budget, Halting};
use crate::integers::Unknown;
use crate::solver::accelerators::counts;
use crate::solver::accelerators::failures::{Failures, Position, Situation};
use crate::solver::accelerators::lookahead::Lookahead;
use crate::solver::case::Case;
use crate::solver::collector::{Collector, Goal, Tag};
use crate::solver::exponent::Exponent;
use crate::switches::{Accelerator, Switches};

/// The open branches of one walk, and what it has learnt.
pub struct Search<'a> {
    pub automata: Vec<Automaton<'a>>,
    /// Each is built when its automaton is first tested.
    pub lookaheads: Vec<Option<Lookahead>>,
    forced: Vec<Vec<bool>>,
    /// For each unknown, the last automaton and layer that reads it.
    last_read: Vec<Option<(usize, usize)>>,
    root: Rc<Case>,
    switches: Switches,
    open: Vec<Item>,
    failures: Failures<Stack>,
    /// Counts the cases that ended in anything but a proof that they have no solution.
    survivors: u64,
}

#[derive(Clone)]
struct State {
    equation: usize,
    /// Where the walk is once the product's tasks are done.
    node: usize,
    product: Product,
    /// Whether the letter counts of the rest of this automaton are in the case.
    balanced: bool,
    route: Vec<Tag>,
}

enum Item {
    Run(State),
    /// The state's exits from this one on.
    Leave {
        state: State,
        step: usize,
        exit: usize,
    },
    /// Lies below all that came of a situation, with the survivors and the work before it.
    Close {
        situation: Situation<Stack>,
        survivors: u64,
        work: u64,
    },
}

impl<'a> Search<'a> {
    /// A walk that is about to start, inside the root case.
    pub fn new(automata: Vec<Automaton<'a>>, root: Rc<Case>, switches: Switches) -> Search<'a> {
        debug_assert!(automata.iter().all(invariants::automaton_is_proper));
        let mut last_read = vec![None; root.unknowns()];
        for (equation, automaton) in automata.iter().enumerate() {
            for node in &automaton.nodes {
                for x in node.steps.iter().flat_map(|step| step.exponent.unknowns()) {
                    last_read[x.0] = Some((equation, node.layer));
                }
            }
        }
        let product = Product {
            stack: Stack::default(),
            case: root.clone(),
            tasks: Vec::new(),
            signs: 0,
        };
        Search {
            lookaheads: automata.iter().map(|_| None).collect(),
            forced: automata.iter().map(counts::forced_nodes).collect(),
            open: vec![Item::Run(State {
                equation: 0,
                node: 0,
                product,
                balanced: false,
                route: Vec::new(),
            })],
            automata,
            last_read,
            root,
            switches,
            failures: Failures::default(),
            survivors: 0,
        }
    }

    /// Whether every branch is closed.
    pub fn is_exhausted(&self) -> bool {
        self.open.is_empty()
    }

    /// Builds the first automaton's lookahead now, if it is to have one.
    pub fn saturate_first(&mut self) -> Halting<()> {
        if self.lookaheads[0].is_none() && self.switches.has(Accelerator::Saturation) {
            let automaton = &self.automata[0];
            self.lookaheads[0] = Some(Lookahead::new(automaton, &automaton.traces.borrow())?);
        }
        Ok(())
    }

    /// Frees the search, or puts that off if the time is up.
    pub fn discard(self, budget: &Budget) {
        let nodes: Vec<_> = self
            .automata
            .into_iter()
            .map(|automaton| (automaton.nodes, automaton.outline))
            .collect();
        budget.discard((nodes, self.lookaheads, self.open, self.failures));
    }

    /// Deals with one open item.
    pub fn advance(&mut self, collector: &mut Collector) -> Halting<()> {
        let budget = collector.budget;
        match self.open.pop() {
            Some(Item::Run(state)) => self.run(state, collector)?,
            Some(Item::Leave { state, step, exit }) => {
                budget.spend(10 + 4 * state.product.stack.blocks.len())?;
                let next = self.leave(state, step, exit);
                self.run(next, collector)?;
            }
            Some(Item::Close {
                situation,
                survivors,
                work,
            }) if survivors == self.survivors => {
                self.failures
                    .record(situation, budget.work() - work, budget)?;
            }
            Some(Item::Close { .. }) | None => {}
        }
        Ok(())
    }

    fn leave(&mut self, mut state: State, i: usize, j: usize) -> State {
        let steps = &self.automata[state.equation].nodes[state.node].steps;
        let step = &steps[i];
        let exit = &steps[i].exits[j];
        let (next_step, next_exit) = if j + 1 < step.exits.len() {
            (i, j + 1)
        } else {
            (i + 1, 0)
        };
        if next_step < steps.len() {
            self.open.push(Item::Leave {
                state: state.clone(),
                step: next_step,
                exit: next_exit,
            });
        }
        let exponent = Exponent::new(step.guard(exit), step.modulus.into());
        let powers = step.periods.iter().map(|period| {
            Block::Power(Power {
                period: period.clone(),
                exponent: exponent.clone(),
            })
        });
        let blocks = [Block::Constant(step.before.clone())]
            .into_iter()
            .chain(powers)
            .chain([Block::Constant(exit.after.clone())]);
        state.product.next(
            blocks
                .filter(|block| !block.trace().is_empty())
                .map(Task::Arrive),
        );
        state
            .product
            .next([Task::Divide(step.guard(exit), step.modulus.into())]);
        state.product.signs = 0;
        state.route.extend(step.tag);
        State {
            node: exit.target,
            ..state
        }
    }

    fn run(&mut self, mut state: State, collector: &mut Collector) -> Halting<()> {
        let Some(automaton) = self.automata.get(state.equation) else {
            self.survivors +=
                u64::from(collector.accept(&state.product.case.lattice, state.route)?);
            return Ok(());
        };
        let shared = automaton.traces.clone();
        let mut reducer = Reducer {
            traces: &mut shared.borrow_mut(),
            switches: self.switches,
        };
        match reducer.run(&mut state.product)? {
            Progress::Empty => collector.outcome.statistics.by_arithmetic += 1,
            Progress::Done => self.arrive(state, &mut reducer, collector)?,
            Progress::Split(mut alternatives) => {
                // Generic cases come first when all are wanted, since they may cover the special
                // ones.
                if !matches!(collector.goal, Goal::All) {
                    alternatives.reverse();
                }
                for tasks in alternatives {
                    collector
                        .budget
                        .spend(10 + 4 * state.product.stack.blocks.len())?;
                    let mut branch = state.clone();
                    branch.product.next(tasks);
                    self.open.push(Item::Run(branch));
                }
            }
        }
        Ok(())
    }

    /// Tests a state that has reached its node, and opens the ways on.
    fn arrive(
        &mut self,
        mut state: State,
        reducer: &mut Reducer,
        collector: &mut Collector,
    ) -> Halting<()> {
        let budget = collector.budget;
        let has = |accelerator| self.switches.has(accelerator);
        let automaton = &self.automata[state.equation];
        let product = &mut state.product;
        collector.outcome.statistics.cases += 1;
        debug_assert!(invariants::stack_is_reduced(
            &product.stack,
            &reducer.traces.graph
        ));
        debug_assert!(invariants::powers_are_proper(
            &product.stack,
            &product.case.lattice,
            &reducer.traces.graph
        ));
        if has(Accelerator::Counts) && !state.balanced && self.forced[state.equation][state.node] {
            state.balanced = true;
            if !counts::balance(
                automaton,
                state.node,
                &product.stack,
                &mut product.case,
                reducer.traces,
            )? {
                collector.outcome.statistics.by_counts += 1;
                return Ok(());
            }
        }
        if state.node == automaton.end() {
            if !product.stack.pending.is_empty() {
                product.next([Task::Flush]);
                self.open.push(Item::Run(state));
            } else if product.stack.blocks.is_empty() {
                self.open.push(Item::Run(State {
                    equation: state.equation + 1,
                    node: 0,
                    balanced: false,
                    ..state
                }));
            } else {
                collector.outcome.statistics.not_cancelled += 1;
            }
            return Ok(());
        }

        reducer.tidy(product)?;
        if has(Accelerator::Saturation) && state.node > 0 {
            let lookahead = match &mut self.lookaheads[state.equation] {
                Some(built) => built,
                empty => empty.insert(Lookahead::new(automaton, reducer.traces)?),
            };
            if !lookahead.allows(state.node, &product.stack, &product.case, budget)? {
                collector.outcome.statistics.by_saturation += 1;
                return Ok(());
            }
        }
        if !Case::may_have_point(&mut product.case, budget)? {
            collector.outcome.statistics.by_arithmetic += 1;
            return Ok(());
        }
        if has(Accelerator::Subsumption) && collector.covers(&product.case)? {
            collector.outcome.statistics.by_subsumption += 1;
            self.survivors += 1;
            return Ok(());
        }
        if has(Accelerator::Failures) {
            let here = Some((state.equation, automaton.nodes[state.node].layer));
            budget.spend(40 + 4 * self.root.unknowns())?;
            let is_ahead = |x: Unknown| self.last_read[x.0] >= here;
            let situation = Situation::new(
                Position {
                    equation: state.equation,
                    node: state.node,
                },
                &product.stack,
                &product.case,
                &self.root,
                is_ahead,
            );
            if self.failures.contains(&situation) {
                collector.outcome.statistics.by_failures += 1;
                return Ok(());
            }
            self.open.push(Item::Close {
                situation,
                survivors: self.survivors,
                work: budget.work(),
            });
        }
        self.open.push(Item::Leave {
            state,
            step: 0,
            exit: 0,
        });
        Ok(())
    }
}
