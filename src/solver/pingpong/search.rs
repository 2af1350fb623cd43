//! The rules of the walk through plans, and ping-pong as a search that takes turns.

use std::rc::Rc;

use hashbrown::HashMap;

use super::reach::{TermReach, is_out_of_reach};
use super::rules::{HyperbolicBase, Kind, OrbitFollower, SpaceTask, VertexStack};
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::integers::{Ball, Complex, Form, Int};
use crate::limits;
use crate::solver::case::Case;
use crate::solver::collector::Collector;
use crate::solver::failures::Position;
use crate::solver::plan::{self, Plan};
use crate::solver::searcher::{Searcher, Standing, Turn};
use crate::solver::statistics::{Statistics, Tally};
use crate::solver::walk::{Arrival, Progress, Rules, StateOf, Walk, Way};
use crate::switches::Switch;
use crate::words::Factor;
use crate::words::{Geometry, IMPRECISE, INDISCRETE, Moebius, Word, scramble};

/// The most terms that the look-ahead follows. It recurses through them.
const MOST_LEVELS: usize = 60;

/// Ping-pong, as one of the searches that take turns.
pub struct PingPong<'a> {
    plans: &'a [Plan<Word>],
    geometry: &'a dyn Geometry,
    budget: &'a Budget,
    embedding: usize,
    bits: usize,
    /// The system as it stands, and then inverted. Each starts when its first turn comes.
    walks: [Option<Walk<SpaceSystem<'a>>>; 2],
    turns: usize,
}

/// A system of plans in one space.
struct SpaceSystem<'a> {
    plans: Vec<Plan<Rc<HyperbolicBase>>>,
    /// For each plan that is a path, as many of its last terms as the look-ahead can follow.
    levels: Vec<Vec<TermReach>>,
    player: OrbitFollower<'a>,
}

impl<'a> PingPong<'a> {
    /// A search for the points at which every plan has a path with a trivial word.
    pub fn new(plans: &'a [Plan<Word>], geometry: &'a dyn Geometry, budget: &'a Budget) -> Self {
        PingPong {
            plans,
            geometry,
            budget,
            embedding: 0,
            bits: geometry.least_bits(),
            walks: [None, None],
            turns: 0,
        }
    }

    fn start(&self, turn: &Turn, is_inverted: bool) -> Halting<Walk<SpaceSystem<'a>>> {
        let budget = self.budget;
        let space = self.geometry.space(self.embedding, self.bits, budget)?;
        let mut bases = HashMap::new();
        let mut base = |term: &Factor| {
            let key = (term.word.clone(), term.exponent.is_some());
            if !bases.contains_key(&key) {
                let base = HyperbolicBase::new(
                    space.evaluate(&term.word, budget)?,
                    key.1,
                    &space,
                    budget,
                )?;
                bases.insert(key.clone(), Rc::new(base));
            }
            Ok(bases[&key].clone())
        };
        let each = self.plans.iter().map(|plan| match plan.path() {
            Some(terms) => along(terms, is_inverted).map(&mut base),
            None => plan.map(&mut base),
        });
        let plans = each.collect::<Halting<Vec<_>>>()?;
        let switches = turn.problem.switches;
        let levels = plans.iter().map(|plan| match switches.has(Switch::Reach) {
            true => levels(plan, turn.root),
            false => Vec::new(),
        });
        // The point changes with the precision, in case it was a fixed point.
        let [re, im] =
            [0, 1].map(|i| (scramble(self.bits as u32, i) >> 11) as f64 / (1u64 << 53) as f64);
        let entries = [
            Complex::new(re, im + 0.1),
            -Complex::ONE,
            Complex::ONE,
            Complex::ZERO,
        ];
        let system = SpaceSystem {
            levels: levels.collect(),
            plans,
            player: OrbitFollower {
                point: Moebius::new(entries.map(|entry| Ball::near(entry).blurred(self.bits))),
                space,
                budget,
                merges: 0,
            },
        };
        Ok(Walk::new(system, turn.root.clone(), switches))
    }

    fn play(&mut self, turn: &Turn, collector: &mut Collector) -> Halting<Standing> {
        let both = turn.problem.switches.has(Switch::Turns)
            && self.plans.iter().all(|plan| plan.path().is_some());
        let side = if both { self.turns % 2 } else { 0 };
        if self.walks[side].is_none() {
            self.walks[side] = turn.prepare(self.budget, || self.start(turn, side == 1))?;
        }
        self.turns += 1;
        let Some(walk) = &mut self.walks[side] else {
            return Ok(Standing::Open);
        };
        self.budget.note(Switch::Turns, side == 1);
        let standing = walk.run(turn.work, true, collector);
        let played = collector
            .outcome
            .statistics
            .pingpong
            .get_or_insert_default();
        played.merges += std::mem::take(&mut walk.rules.player.merges);
        played.answered = standing == Ok(Standing::Answered);
        standing
    }
}

/// A path with a layer for each term. Its inverse is turned so that it still starts with the first.
fn along(mut terms: Vec<&Factor>, is_inverted: bool) -> Plan<Word> {
    if let Some(rest) = terms.get_mut(1..).filter(|_| is_inverted) {
        rest.reverse();
    }
    Plan::along(terms.into_iter().map(|term| Factor {
        word: if is_inverted {
            term.word.inverse()
        } else {
            term.word.clone()
        },
        exponent: term.exponent.clone(),
    }))
}

fn levels(plan: &Plan<Rc<HyperbolicBase>>, root: &Case) -> Vec<TermReach> {
    let level = |term: &Factor<Rc<HyperbolicBase>>| match (&term.word.kind, &term.exponent) {
        (Kind::Infinite(vertex), Some(form)) => Some(TermReach::power(
            vertex,
            &vertex.turns[0],
            &root.evident_range(form),
        )),
        (&Kind::Finite(order), _) => TermReach::finite(&term.word.motion.map, order),
        _ => Some(TermReach::constant(&term.word.motion.map)),
    };
    let terms = plan.path().unwrap_or_default().into_iter().rev();
    let mut levels = Vec::from_iter(terms.take(MOST_LEVELS).map_while(level));
    levels.reverse();
    levels
}

impl Searcher for PingPong<'_> {
    fn take_turn(&mut self, turn: &Turn, collector: &mut Collector) -> Halting<Standing> {
        collector
            .outcome
            .statistics
            .pingpong
            .get_or_insert_default();
        // What has been collected stays right when the walks start again.
        match self.play(turn, collector) {
            Err(IMPRECISE) if self.bits < limits::PRECISION.value => {
                self.bits = (2 * self.bits).min(limits::PRECISION.value);
            }
            Ok(Standing::Retired) | Err(INDISCRETE) => {
                self.embedding += 1;
                self.bits = self.geometry.least_bits();
            }
            other => return other,
        }
        (self.walks, self.turns) = ([None, None], 0);
        let gave_up = self.embedding == self.geometry.embeddings();
        collector
            .outcome
            .statistics
            .pingpong
            .get_or_insert_default()
            .gave_up = gave_up;
        Ok(if gave_up {
            Standing::Retired
        } else {
            Standing::Open
        })
    }
}

impl Rules for SpaceSystem<'_> {
    type Stack = VertexStack;
    type Task = SpaceTask;

    fn tally(statistics: &mut Statistics) -> &mut Tally {
        &mut statistics.pingpong.get_or_insert_default().tally
    }

    fn cost(stack: &VertexStack) -> usize {
        30 + stack.floors.len()
    }

    fn exponents(&self) -> Vec<Vec<(usize, &Form)>> {
        self.plans.iter().map(Plan::exponents).collect()
    }

    fn exits(&self, position: Position, stage: usize) -> usize {
        plan::exits(&self.plans, position, stage)
    }

    fn leave(&self, state: &mut StateOf<Self>, [stage, _]: Way) {
        let stage = &self.plans[state.position.equation].layers[state.position.node][stage];
        state.product.next(stage.terms.iter().map(
            |Factor {
                 word: base,
                 exponent,
             }| match exponent {
                Some(form) => SpaceTask::Power(base.clone(), form.clone()),
                None => SpaceTask::Times(base.clone(), Int::ONE),
            },
        ));
        state.position.node = stage.target;
        state.route.extend(stage.tag);
    }

    fn reduce(&mut self, state: &mut StateOf<Self>) -> Halting<Progress<SpaceTask>> {
        self.player.run(&mut state.product)
    }

    fn arrive(&mut self, state: &mut StateOf<Self>, tally: &mut Tally) -> Halting<Arrival> {
        let Position { equation, node } = state.position;
        let left = self.plans[equation].layers.len() - 1 - node;
        if left == 0 {
            state.product.next([SpaceTask::End]);
            state.finish_equation();
            return Ok(Arrival::Changed);
        }
        let OrbitFollower { point, budget, .. } = &self.player;
        let levels = &mut self.levels[equation];
        if let Some(first) = levels.len().checked_sub(left).filter(|_| node > 0) {
            let product = &state.product;
            let test = || {
                is_out_of_reach(
                    &product.stack,
                    &product.case,
                    &mut levels[first..],
                    point,
                    budget,
                )
            };
            if budget.note(
                Switch::Reach,
                budget.attempt(effort::SHORT, test)? == Some(true),
            ) {
                tally.by_reach += 1;
                return Ok(Arrival::Dropped);
            }
        }
        Ok(Arrival::Inner(node))
    }
}
