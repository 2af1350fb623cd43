//! The depth-first walk through a system of automata, which can be paused and resumed.
//!
//! The automata are walked one after another, each inside the cases that solve those before. A case
//! that gets through the last yields its lattice. All that depends on the group is in the `Rules`.

use std::rc::Rc;

use super::case::Case;
use super::collector::{Collector, Goal, Tag};
use super::failures::{Failures, Position, Remembered, Situation};
use super::searcher::Standing;
use super::statistics::{Statistics, Tally};
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::integers::Form;
use crate::switches::{Switch, Switches};

/// A stack in a case, and what is still to be multiplied onto it. The next task is the last.
#[derive(Clone)]
pub struct Product<Stack, Task> {
    pub stack: Stack,
    pub case: Rc<Case>,
    pub tasks: Vec<Task>,
    /// How often the current step may still use a rule that could repeat for ever.
    pub patience: usize,
}

/// Where working off the tasks has led.
pub enum Progress<Task> {
    Done,
    Empty,
    /// The case splits. Each alternative lists its tasks in order, the least generic one first.
    Split(Vec<Vec<Task>>),
    /// The rules give up on it.
    Endless,
}

/// One branch of a walk.
#[derive(Clone)]
pub struct State<Stack, Task> {
    /// Where the walk is once the tasks are done.
    pub position: Position,
    pub product: Product<Stack, Task>,
    /// Whether the letter counts of the rest of this automaton are in the case.
    pub balanced: bool,
    pub route: Vec<Tag>,
    /// Its part of the whole walk, if the branches of each split are taken to be alike.
    share: f64,
}

/// What becomes of a state that has reached its node.
pub enum Arrival {
    /// It holds no solution.
    Dropped,
    /// It has new tasks, or has passed on to the next automaton.
    Changed,
    /// It goes on from an inner node, which lies in this layer.
    Inner(usize),
}

/// A way out of a node: one of its steps, and an exit of that.
pub type Way = [usize; 2];
/// A state under some rules.
pub type StateOf<R> = State<<R as Rules>::Stack, <R as Rules>::Task>;
/// The situation of a case with another stack.
pub type WithStack<'f, Stack> = &'f dyn Fn(&Stack) -> Situation<Stack>;

/// The automata of a system, and how to multiply in their group.
pub trait Rules {
    type Stack: Remembered + Default + 'static;
    type Task: Clone + 'static;

    /// Where its cases are counted.
    fn tally(statistics: &mut Statistics) -> &mut Tally;

    /// The work of copying a stack.
    fn cost(stack: &Self::Stack) -> usize;

    /// For each automaton, its exponents with their layers, in the order of the layers.
    fn exponents(&self) -> Vec<Vec<(usize, &Form)>>;

    /// How many exits a step has; none if the node has no such step.
    fn exits(&self, position: Position, step: usize) -> usize;

    /// Schedules all that a way out reads, and moves to its end.
    fn leave(&self, state: &mut StateOf<Self>, way: Way);

    /// Works off the tasks, until there are none or the case splits.
    fn reduce(&mut self, state: &mut StateOf<Self>) -> Halting<Progress<Self::Task>>;

    /// Tests a state that has no tasks left.
    fn arrive(&mut self, state: &mut StateOf<Self>, tally: &mut Tally) -> Halting<Arrival>;

    /// Replaces the lowest height of the stack that has been relied on, if the rules watch that.
    fn replace_seen(&mut self, _height: usize) -> usize {
        0
    }

    /// Whether the stack has a top that is known to fail.
    fn knows_top(
        &mut self,
        _: &Situation<Self::Stack>,
        _: WithStack<Self::Stack>,
    ) -> Halting<bool> {
        Ok(false)
    }

    /// Notes a failure by the top that it has relied on, and says whether that was worth noting.
    fn learn_top(
        &mut self,
        _: &Situation<Self::Stack>,
        _: WithStack<Self::Stack>,
        _work: u64,
    ) -> Halting<bool> {
        Ok(false)
    }
}

enum Item<Stack, Task> {
    Run(State<Stack, Task>),
    /// The state's ways out from this one on.
    Leave(State<Stack, Task>, Way),
    /// Lies below all that came of a situation, with the survivors, the work and the lowest height
    /// seen before it.
    Close {
        situation: Situation<Stack>,
        case: Rc<Case>,
        seen: usize,
        survivors: u64,
        work: u64,
    },
}

/// The open branches of one walk, and what it has learnt.
pub struct Walk<R: Rules> {
    pub rules: R,
    /// Whether the rules have given up on some case.
    pub gave_up: bool,
    equations: usize,
    /// For each unknown, the last automaton and layer that reads it.
    last_read: Vec<Option<(usize, usize)>>,
    root: Rc<Case>,
    switches: Switches,
    open: Vec<Item<R::Stack, R::Task>>,
    failures: Failures<R::Stack>,
    /// Counts the cases that ended in anything but a proof that they have no solution.
    survivors: u64,
}

impl<Stack, Task> Product<Stack, Task> {
    /// Schedules tasks to run in this order, before all others.
    pub fn next(&mut self, tasks: impl IntoIterator<Item = Task, IntoIter: DoubleEndedIterator>) {
        self.tasks.extend(tasks.into_iter().rev());
    }
}

/// Works off a product's tasks, by rules that put questions which cannot be paused. If that takes more
/// than the allowance, the product stays as it was for a longer turn.
pub fn within_turn<Stack: Clone, Task: Clone>(
    product: &mut Product<Stack, Task>,
    allowance: u64,
    budget: &Budget,
    run: impl FnOnce(&mut Product<Stack, Task>) -> Halting<Progress<Task>>,
) -> Halting<Progress<Task>> {
    let before = product.clone();
    Ok(budget
        .attempt(allowance, || run(product))?
        .unwrap_or_else(|| {
            *product = before;
            Progress::Split(vec![Vec::new()])
        }))
}

impl<Stack, Task> State<Stack, Task> {
    /// Passes on to the next automaton.
    pub fn finish_equation(&mut self) {
        self.position = Position {
            equation: self.position.equation + 1,
            node: 0,
        };
        self.balanced = false;
    }
}

impl<R: Rules> Walk<R> {
    /// A walk that is about to start, inside the root case.
    pub fn new(rules: R, root: Rc<Case>, switches: Switches) -> Walk<R> {
        let exponents = rules.exponents();
        let mut last_read = vec![None; root.unknowns()];
        for (equation, all) in exponents.iter().enumerate() {
            for (layer, form) in all {
                form.unknowns()
                    .for_each(|x| last_read[x.0] = Some((equation, *layer)));
            }
        }
        let product = Product {
            stack: R::Stack::default(),
            case: root.clone(),
            tasks: Vec::new(),
            patience: 0,
        };
        let start = State {
            position: Position::default(),
            product,
            balanced: false,
            route: Vec::new(),
            share: 1.0,
        };
        Walk {
            equations: exponents.len(),
            rules,
            gave_up: false,
            last_read,
            root,
            switches,
            open: vec![Item::Run(start)],
            failures: Failures::default(),
            survivors: 0,
        }
    }

    /// Goes on for about this much work. It may look a little further for a smaller solution.
    pub fn run(
        &mut self,
        work: u64,
        polishes: bool,
        collector: &mut Collector,
    ) -> Halting<Standing> {
        let budget = collector.budget;
        let ends = budget.work().saturating_add(work);
        while budget.work() < ends && !self.open.is_empty() && !collector.is_answered() {
            self.advance(collector)?;
            // With a branch left open, only a solution could still be an answer.
            if self.gave_up && !collector.wants_one() {
                return Ok(Standing::Retired);
            }
        }
        if polishes && collector.is_answered() && !collector.outcome.unbounded {
            // The walk may be cut off anywhere here, because it is never resumed.
            budget.attempt(effort::GLANCE, || {
                while !self.open.is_empty() {
                    self.advance(collector)?;
                }
                Ok(())
            })?;
        }
        Ok(match self.open.is_empty() {
            _ if collector.is_answered() => Standing::Answered,
            true if self.gave_up => Standing::Retired,
            true => Standing::Answered,
            false => Standing::Open,
        })
    }

    /// A guess at the part of the walk that lies ahead, between 0 and 1.
    pub fn ahead(&self) -> f64 {
        let share = |item: &Item<_, _>| match item {
            Item::Run(state) => state.share,
            Item::Leave(state, way) => state.share * self.ways_from(state.position, *way) as f64,
            Item::Close { .. } => 0.0,
        };
        self.open.iter().map(share).sum()
    }

    /// How many ways lead out of a node, from this one on.
    fn ways_from(&self, position: Position, [step, exit]: Way) -> usize {
        let exits = (step..).map(|step| self.rules.exits(position, step));
        exits.take_while(|&exit| exit > 0).sum::<usize>() - exit
    }

    /// Frees the walk, or puts that off if the time is up.
    pub fn discard(self, budget: &Budget) -> R {
        budget.discard((self.open, self.failures));
        self.rules
    }

    /// Deals with one open item.
    fn advance(&mut self, collector: &mut Collector) -> Halting<()> {
        let budget = collector.budget;
        match self.open.pop() {
            Some(Item::Run(state)) => self.reduce(state, collector),
            Some(Item::Leave(mut state, [step, exit])) => {
                budget.spend(R::cost(&state.product.stack))?;
                let mut later = [[step, exit + 1], [step + 1, 0]].into_iter();
                if let Some(way) = later.find(|&[i, j]| j < self.rules.exits(state.position, i)) {
                    self.open.push(Item::Leave(state.clone(), way));
                }
                self.rules.leave(&mut state, [step, exit]);
                self.reduce(state, collector)
            }
            Some(Item::Close {
                situation,
                case,
                seen,
                survivors,
                work,
            }) => {
                let work = budget.work() - work;
                if survivors == self.survivors {
                    let other =
                        |stack: &_| situation.with_stack(stack, &case, &self.root, &self.last_read);
                    if !self.rules.learn_top(&situation, &other, work)?
                        && self.switches.has(Switch::Failures)
                    {
                        self.failures.record(situation, None, work, budget)?;
                    }
                } else if matches!(collector.goal, Goal::All)
                    && self.switches.has(Switch::Subsumption)
                {
                    self.failures
                        .record(situation, Some(&case.lattice), work, budget)?;
                }
                let inner_seen = self.rules.replace_seen(0);
                self.rules.replace_seen(inner_seen.min(seen));
                Ok(())
            }
            None => Ok(()),
        }
    }

    fn reduce(&mut self, mut state: StateOf<R>, collector: &mut Collector) -> Halting<()> {
        match self.rules.reduce(&mut state)? {
            Progress::Empty => R::tally(&mut collector.outcome.statistics).by_arithmetic += 1,
            Progress::Done if state.position.equation == self.equations => {
                let is_in_range = collector.accept(&state.product.case.lattice, state.route)?;
                self.survivors += u64::from(is_in_range);
            }
            Progress::Done => {
                let tally = R::tally(&mut collector.outcome.statistics);
                tally.cases += 1;
                match self.rules.arrive(&mut state, tally)? {
                    Arrival::Dropped => {}
                    Arrival::Changed => self.open.push(Item::Run(state)),
                    Arrival::Inner(layer) => self.go_on(state, layer, collector)?,
                }
            }
            Progress::Endless => {
                self.gave_up = true;
                self.survivors += 1;
            }
            Progress::Split(mut alternatives) => {
                // Generic cases come first when all are wanted, since they may cover the special
                // ones.
                if !matches!(collector.goal, Goal::All) {
                    alternatives.reverse();
                }
                state.share /= alternatives.len() as f64;
                for tasks in alternatives {
                    collector.budget.spend(R::cost(&state.product.stack))?;
                    let mut branch = state.clone();
                    branch.product.next(tasks);
                    self.open.push(Item::Run(branch));
                }
            }
        }
        Ok(())
    }

    /// Opens the ways on from an inner node, unless a pruning drops the case.
    fn go_on(
        &mut self,
        mut state: StateOf<R>,
        layer: usize,
        collector: &mut Collector,
    ) -> Halting<()> {
        let budget = collector.budget;
        let Product { stack, case, .. } = &mut state.product;
        if !Case::may_have_point(case, budget)? {
            R::tally(&mut collector.outcome.statistics).by_arithmetic += 1;
            return Ok(());
        }
        if self.switches.has(Switch::Subsumption)
            && budget.note(Switch::Subsumption, collector.covers(case)?)
        {
            R::tally(&mut collector.outcome.statistics).by_subsumption += 1;
            self.survivors += 1;
            return Ok(());
        }
        budget.spend(40 + 4 * self.root.unknowns())?;
        let situation = Situation::new(
            (state.position, layer),
            stack,
            case,
            &self.root,
            &self.last_read,
        );
        let other = |stack: &_| situation.with_stack(stack, case, &self.root, &self.last_read);
        if budget.note(Switch::Tops, self.rules.knows_top(&situation, &other)?) {
            return Ok(());
        }
        if budget.note(Switch::Failures, self.failures.contains(&situation)) {
            R::tally(&mut collector.outcome.statistics).by_failures += 1;
            self.rules.replace_seen(0);
            return Ok(());
        }
        if budget.note(
            Switch::Subsumption,
            self.failures.repeats(&situation, case, budget)?,
        ) {
            R::tally(&mut collector.outcome.statistics).by_subsumption += 1;
            self.survivors += 1;
            return Ok(());
        }
        self.open.push(Item::Close {
            situation,
            case: case.clone(),
            seen: self.rules.replace_seen(usize::MAX),
            survivors: self.survivors,
            work: budget.work(),
        });
        let ways = self.ways_from(state.position, [0, 0]);
        if ways > 0 {
            state.share /= ways as f64;
            self.open.push(Item::Leave(state, [0, 0]));
        }
        Ok(())
    }
}
