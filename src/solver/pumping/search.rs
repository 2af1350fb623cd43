//! The depth-first walk through a system of plans, which can be paused and resumed.

use std::cell::RefCell;
use std::rc::Rc;

use hashbrown::HashMap;

use super::plan::{Plan, Spelled};
use super::rules::{Base, Course, Job, Pumper, Workpiece, vanishing};
use super::stack::Pumps;
use super::tops::Tops;
use crate::budget::{Budget, Halting};
use crate::solver::accelerators::failures::{Failures, Position, Remembered, Situation};
use crate::solver::case::Case;
use crate::solver::collector::{Collector, Goal, Tag};
use crate::solver::searcher::{AFTERTHOUGHT, Searcher, Standing, Turn};
use crate::solver::statistics::Pumped;
use crate::switches::Accelerator;
use crate::words::{Letter, Rewriting};

/// How many periods may be fed in one stage, beyond those that its letters account for. More would
/// follow a longer bounded cancellation, and take longer to recognise a flat.
const PATIENCE: usize = 60;

/// Pumping, as one of the searches that take turns.
pub struct Pumping<'a> {
    plans: Vec<Plan>,
    pumper: Pumper<'a>,
    bases: HashMap<Rc<[Letter]>, Rc<Base>>,
    /// For each unknown, the last plan and layer that reads it.
    last_read: Vec<Option<(usize, usize)>>,
    /// `None` until every base has its axis.
    open: Option<Vec<Item>>,
    failures: Failures<Pumps>,
    tops: Tops,
    /// The case that it starts from, if that is the one without letter counts.
    root: Option<Rc<Case>>,
    /// Counts the cases that ended in anything but a proof that they have no solution.
    survivors: u64,
    tally: Pumped,
}

#[derive(Clone)]
struct State {
    /// Where the walk is once the jobs are done. The node is a layer.
    position: Position,
    piece: Workpiece,
    route: Vec<Tag>,
}

enum Item {
    Run(State),
    /// Lies below all that came of a state, with the survivors, the work and the lowest height seen
    /// before it.
    Close {
        position: Position,
        stack: Pumps,
        case: Rc<Case>,
        seen: usize,
        survivors: u64,
        work: u64,
    },
}

fn situation(
    position: Position,
    stack: &Pumps,
    case: &Case,
    root: &Case,
    last_read: &[Option<(usize, usize)>],
) -> Situation<Pumps> {
    let here = Some((position.equation, position.node));
    Situation::new(position, stack, case, root, |x| last_read[x.0] >= here)
}

impl<'a> Pumping<'a> {
    /// A search for the points at which every plan has a path with a trivial word.
    pub fn new(plans: Vec<Plan>, rewriting: &'a dyn Rewriting, budget: &'a Budget) -> Pumping<'a> {
        let pumper = Pumper {
            rewriting,
            budget,
            merges: 0,
            seen: 0,
            ratios: HashMap::new(),
        };
        Pumping {
            plans,
            pumper,
            bases: HashMap::new(),
            last_read: Vec::new(),
            open: None,
            failures: Failures::default(),
            tops: Tops::default(),
            root: None,
            survivors: 0,
            tally: Pumped::default(),
        }
    }

    /// Finds the axis of each base that has none yet, and says whether all have one.
    fn find_axes(&mut self, unknowns: usize) -> Halting<bool> {
        self.last_read = vec![None; unknowns];
        for (equation, plan) in self.plans.iter().enumerate() {
            for (layer, stages) in plan.layers.iter().enumerate() {
                for Spelled { letters, exponent } in stages.iter().flat_map(|stage| &stage.terms) {
                    let Some(exponent) = exponent else { continue };
                    for x in exponent.unknowns() {
                        self.last_read[x.0] = Some((equation, layer));
                    }
                    if !self.bases.contains_key(letters) {
                        let Some(axis) = self.pumper.rewriting.axis(letters, self.pumper.budget)?
                        else {
                            return Ok(false);
                        };
                        self.bases.insert(
                            letters.clone(),
                            Rc::new(Base {
                                letters: letters.clone(),
                                axis,
                                tails: RefCell::default(),
                            }),
                        );
                    }
                }
            }
        }
        Ok(true)
    }

    /// Deals with the last open item.
    fn advance(
        &mut self,
        open: &mut Vec<Item>,
        turn: &Turn,
        collector: &mut Collector,
    ) -> Halting<()> {
        let budget = collector.budget;
        let mut state = match open.pop() {
            Some(Item::Run(state)) => state,
            Some(Item::Close {
                position,
                stack,
                case,
                seen,
                survivors,
                work,
            }) => {
                let own = self.pumper.seen;
                self.pumper.seen = own.min(seen);
                if survivors != self.survivors {
                    return Ok(());
                }
                let work = budget.work() - work;
                let root = self.root.as_ref().unwrap_or(turn.root);
                let situation =
                    |stack: &Pumps| situation(position, stack, &case, root, &self.last_read);
                let switches = turn.problem.switches;
                if !(switches.has(Accelerator::Tops)
                    && self
                        .tops
                        .record(position, &stack, own, &situation, work, budget)?)
                    && switches.has(Accelerator::Failures)
                {
                    self.failures.record(situation(&stack), work, budget)?;
                }
                return Ok(());
            }
            None => return Ok(()),
        };
        match self.pumper.run(&mut state.piece)? {
            Course::Empty => {}
            Course::Done => self.arrive(state, open, turn, collector)?,
            Course::Endless => {
                self.tally.gave_up = true;
                self.survivors += 1;
            }
            Course::Split(mut alternatives) => {
                // Generic cases come first when all are wanted, since they may cover the special
                // ones.
                if !matches!(collector.goal, Goal::All) {
                    alternatives.reverse();
                }
                for jobs in alternatives {
                    budget.spend(20 + state.piece.stack.bytes() / 50)?;
                    let mut branch = state.clone();
                    branch.piece.next(jobs);
                    open.push(Item::Run(branch));
                }
            }
        }
        Ok(())
    }

    /// Tests a state that has reached its layer, and opens the ways on.
    fn arrive(
        &mut self,
        mut state: State,
        open: &mut Vec<Item>,
        turn: &Turn,
        collector: &mut Collector,
    ) -> Halting<()> {
        let Position {
            equation,
            node: layer,
        } = state.position;
        let Some(plan) = self.plans.get(equation) else {
            self.survivors += u64::from(collector.accept(&state.piece.case.lattice, state.route)?);
            return Ok(());
        };
        self.tally.cases += 1;
        debug_assert!(state.piece.stack.is_reduced(self.pumper.rewriting));
        if layer + 1 == plan.layers.len() {
            // A reduced word is trivial only if it is empty.
            let stack = std::mem::take(&mut state.piece.stack);
            if stack.loose_letters() == 0 {
                state
                    .piece
                    .next(stack.pumps.iter().map(|pump| vanishing(&pump.count)));
                state.position = Position {
                    equation: equation + 1,
                    node: 0,
                };
                open.push(Item::Run(state));
            }
            return Ok(());
        }
        if !self.is_promising(&mut state, open, turn, collector)? {
            return Ok(());
        }
        for stage in self.plans[equation].layers[layer].iter().rev() {
            collector
                .budget
                .spend(20 + state.piece.stack.bytes() / 50)?;
            let mut next = state.clone();
            let job = |Spelled { letters, exponent }: &Spelled| match exponent {
                Some(form) => Job::Power(self.bases[letters].clone(), form.clone()),
                None => Job::Letters(letters.clone(), 0),
            };
            next.piece.next(stage.terms.iter().map(job));
            let periods = next
                .piece
                .stack
                .pumps
                .iter()
                .map(|pump| pump.periods[0].letters.len());
            let own = stage.terms.iter().map(|term| term.letters.len());
            next.piece.patience =
                PATIENCE + next.piece.stack.loose_letters() + 2 * periods.chain(own).sum::<usize>();
            next.position.node = stage.target;
            next.route.extend(stage.tag);
            open.push(Item::Run(next));
        }
        Ok(())
    }

    /// Whether the case survives the accelerators that the searches share.
    fn is_promising(
        &mut self,
        state: &mut State,
        open: &mut Vec<Item>,
        turn: &Turn,
        collector: &Collector,
    ) -> Halting<bool> {
        let budget = collector.budget;
        let switches = turn.problem.switches;
        let piece = &mut state.piece;
        self.pumper.tidy(piece)?;
        if !Case::may_have_point(&mut piece.case, budget)? {
            return Ok(false);
        }
        if switches.has(Accelerator::Subsumption) && collector.covers(&piece.case)? {
            self.survivors += 1;
            return Ok(false);
        }
        budget.spend(40 + 4 * turn.root.unknowns() + piece.stack.bytes() / 20)?;
        let position = state.position;
        let root = self.root.as_ref().unwrap_or(turn.root);
        let situation =
            |stack: &Pumps| situation(position, stack, &piece.case, root, &self.last_read);
        if let Some(height) = self.tops.find(position, &piece.stack, &situation, budget)? {
            self.pumper.seen = self.pumper.seen.min(height);
            return Ok(false);
        }
        if self.failures.contains(&situation(&piece.stack)) {
            self.pumper.seen = 0;
            return Ok(false);
        }
        open.push(Item::Close {
            position,
            stack: piece.stack.clone(),
            case: piece.case.clone(),
            seen: std::mem::replace(&mut self.pumper.seen, usize::MAX),
            survivors: self.survivors,
            work: budget.work(),
        });
        Ok(true)
    }

    fn search(&mut self, turn: &Turn, collector: &mut Collector) -> Halting<Standing> {
        let budget = collector.budget;
        let mut open = match self.open.take() {
            Some(open) => open,
            None => match turn.prepare(budget, || self.find_axes(turn.root.unknowns()))? {
                None => return Ok(Standing::Open),
                Some(false) => {
                    self.tally.gave_up = true;
                    return Ok(Standing::Retired);
                }
                Some(true) => {
                    if turn.problem.switches.has(Accelerator::Tops) {
                        self.root = turn.problem.ranges(budget)?;
                    }
                    let piece = Workpiece {
                        stack: Pumps::default(),
                        case: self.root.as_ref().unwrap_or(turn.root).clone(),
                        jobs: Vec::new(),
                        patience: 0,
                    };
                    vec![Item::Run(State {
                        position: Position {
                            equation: 0,
                            node: 0,
                        },
                        piece,
                        route: Vec::new(),
                    })]
                }
            },
        };
        let ends = budget.work().saturating_add(turn.work);
        while budget.work() < ends && !open.is_empty() && !collector.is_answered() {
            self.advance(&mut open, turn, collector)?;
            // With a branch left open, only a solution could still be an answer.
            if self.tally.gave_up && !matches!(collector.goal, Goal::One) {
                return Ok(Standing::Retired);
            }
        }
        if collector.is_answered() {
            // The search may be cut off anywhere here, because it is never resumed.
            budget.attempt(AFTERTHOUGHT, || {
                while !open.is_empty() && !collector.outcome.unbounded {
                    self.advance(&mut open, turn, collector)?;
                }
                Ok(())
            })?;
            return Ok(Standing::Answered);
        }
        if open.is_empty() {
            return Ok(if self.tally.gave_up {
                Standing::Retired
            } else {
                Standing::Answered
            });
        }
        self.open = Some(open);
        Ok(Standing::Open)
    }
}

impl Searcher for Pumping<'_> {
    fn take_turn(&mut self, turn: &Turn, collector: &mut Collector) -> Halting<Standing> {
        let standing = self.search(turn, collector);
        self.tally.answered = standing == Ok(Standing::Answered);
        self.tally.merges = self.pumper.merges;
        collector.outcome.statistics.pumping = Some(self.tally.clone());
        standing
    }
}
