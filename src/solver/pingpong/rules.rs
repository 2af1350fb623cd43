//! Multiplying a power onto a stack of vertices.
//!
//! Invariant: the product so far is each floor's constant and vertex in turn, and then the last
//! constant. Each vertex but the top has exponents outside its windows towards the next.

use std::rc::Rc;

use super::windows::{View, Window, Zone};
use crate::budget::{Budget, Halting};
use crate::integers::{Form, Int, Range, Unknown};
use crate::solver::case::{Case, Origin};
use crate::solver::failures::Remembered;
use crate::solver::walk::{Product, Progress};
use crate::words::{Class, IMPRECISE, INDISCRETE, Judge, Moebius, Motion, Space, Vertex};

/// A vertex on the stack, with the constant before it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Floor {
    pub before: Rc<Motion>,
    pub vertex: Vertex,
    zone: Zone,
}

/// The product so far.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct VertexStack {
    pub floors: Vec<Rc<Floor>>,
    /// `None` is the identity.
    pub last: Option<Rc<Motion>>,
}

/// A base, with what has been proved of it.
pub struct HyperbolicBase {
    pub motion: Motion,
    pub kind: Kind,
}

/// How a base is raised to a power.
pub enum Kind {
    /// It has no exponent.
    Constant,
    Finite(usize),
    /// The vertex has one turn, whose exponent means nothing.
    Infinite(Box<Vertex>),
}

/// A step of the multiplication.
#[derive(Clone)]
pub enum SpaceTask {
    Times(Rc<HyperbolicBase>, Int),
    Power(Rc<HyperbolicBase>, Form),
    Within(Form, Range),
    Multiple(Form, Int),
    /// The top's exponents are bounded. It becomes a constant.
    Collapse,
    Push(Rc<Floor>),
    /// The product must be 1.
    End,
}

/// Works off tasks in one space.
pub struct OrbitFollower<'a> {
    pub space: Rc<Space>,
    /// It carries infinity to the test point.
    pub point: Moebius,
    pub budget: &'a Budget,
    pub merges: u64,
}

type Work = Product<VertexStack, SpaceTask>;
/// `None` goes on with the next task.
type RuleResult = Halting<Option<Progress<SpaceTask>>>;

impl Remembered for VertexStack {
    fn unknowns(&self) -> impl Iterator<Item = Unknown> {
        let turns = self.floors.iter().flat_map(|floor| &floor.vertex.turns);
        turns.flat_map(|turn| turn.exponent.unknowns())
    }

    fn bytes(&self) -> usize {
        let one = |motion: &Motion| {
            100 * motion.map.cost()
                + motion
                    .exact
                    .as_ref()
                    .map_or(0, |exact| 50 * exact.blocks.size().pow(2))
        };
        let top = self.floors.last().map_or(0, |floor| one(&floor.before));
        8 * self.floors.len() + top + self.last.as_deref().map_or(0, one)
    }
}

impl HyperbolicBase {
    /// Finds out what an element is, if it is to be raised to a power.
    pub fn new(
        motion: Motion,
        is_raised: bool,
        space: &Space,
        budget: &Budget,
    ) -> Halting<HyperbolicBase> {
        let kind = match is_raised
            .then(|| space.class(&motion, budget))
            .transpose()?
        {
            None => Kind::Constant,
            Some(Class::Finite(order)) => Kind::Finite(order),
            Some(class) => {
                Kind::Infinite(Vertex::of(&motion, class, Form::default(), space, budget)?.into())
            }
        };
        Ok(HyperbolicBase { motion, kind })
    }
}

fn unless_empty(is_left: bool) -> Option<Progress<SpaceTask>> {
    (!is_left).then_some(Progress::Empty)
}

/// The part of a box inside a window, and boxes for the rest.
fn cut(mut inside: Window, window: &Window) -> (Option<Window>, Vec<Window>) {
    if inside
        .iter()
        .zip(window)
        .any(|(allowed, range)| allowed.intersection(range).is_empty())
    {
        return (None, vec![inside]);
    }
    let mut outside = Vec::new();
    for (i, range) in window.iter().enumerate() {
        let (low, high) = range.ends().expect("a window is finite");
        for beyond in [
            Range::at_most(low - Int::ONE),
            Range::at_least(high + Int::ONE),
        ] {
            let mut part = inside.clone();
            part[i] = part[i].intersection(&beyond);
            outside.extend((!part[i].is_empty()).then_some(part));
        }
        inside[i] = inside[i].intersection(range);
    }
    (Some(inside), outside)
}

impl OrbitFollower<'_> {
    /// Works off the tasks, until there are none or the case splits.
    pub fn run(&mut self, work: &mut Work) -> Halting<Progress<SpaceTask>> {
        let budget = self.budget;
        while let Some(task) = work.tasks.pop() {
            let case = &mut work.case;
            let step = match task {
                SpaceTask::Times(base, n) => self.times(&mut work.stack, &base.motion, &n),
                SpaceTask::Power(base, exponent) => self.power(work, base, exponent),
                SpaceTask::Within(form, range) => {
                    Case::bound(case, &form, &range, Origin::Assumed, budget).map(unless_empty)
                }
                SpaceTask::Multiple(form, m) => {
                    Case::divide(case, &form, &m, Origin::Assumed, budget).map(unless_empty)
                }
                SpaceTask::Collapse => self.collapse(work),
                SpaceTask::Push(floor) => {
                    work.stack.floors.push(floor);
                    work.stack.last = None;
                    Ok(None)
                }
                SpaceTask::End => self.end(work),
            };
            match step {
                Ok(None) => {}
                Ok(Some(progress)) => return Ok(progress),
                Err(INDISCRETE) => return Ok(Progress::Endless),
                Err(stop) => return Err(stop),
            }
        }
        Ok(Progress::Done)
    }

    fn last<'s>(&'s self, stack: &'s VertexStack) -> &'s Motion {
        stack.last.as_deref().unwrap_or(&self.space.one)
    }

    fn times(&self, stack: &mut VertexStack, base: &Motion, n: &Int) -> RuleResult {
        if !n.is_zero() {
            let power = self.space.pow(base, n, self.budget)?;
            stack.last = Some(Rc::new(match &stack.last {
                Some(last) => self.space.times(last, &power, self.budget)?,
                None => power,
            }));
        }
        Ok(None)
    }

    fn power(&mut self, work: &mut Work, base: Rc<HyperbolicBase>, exponent: Form) -> RuleResult {
        let known = Case::settle(&mut work.case, &exponent, self.budget)?;
        let mut vertex = match (&base.kind, known) {
            (Kind::Constant, _) => unreachable!("a constant has no exponent"),
            (Kind::Finite(order), Some(n)) => {
                return self.times(&mut work.stack, &base.motion, &n.modulo(&(*order).into()));
            }
            (Kind::Finite(1), None) => return Ok(None),
            (&Kind::Finite(order), None) => {
                let residue = |r: Int| {
                    vec![
                        SpaceTask::Multiple(exponent.plus(&-&r), order.into()),
                        SpaceTask::Times(base.clone(), r),
                    ]
                };
                return Ok(Some(Progress::Split(
                    (0..order).map(Int::from).map(residue).collect(),
                )));
            }
            (Kind::Infinite(vertex), Some(n))
                if vertex.is_short_at(std::slice::from_ref(&n), &self.space)? =>
            {
                return self.times(&mut work.stack, &base.motion, &n);
            }
            (Kind::Infinite(vertex), _) => Vertex::clone(vertex),
        };
        vertex.turns[0].exponent = exponent.clone();
        let top = work.stack.floors.last().cloned();
        let view = self.view(&work.stack, top.as_deref(), Some(&vertex))?;
        // They have a fixed point in common only if one of these is zero.
        let apart = view.change.0.iter().enumerate().all(|(i, entry)| {
            let is_fixed = (i >= 2 || view.from.is_some_and(|from| !from.is_cusp))
                && (i % 2 == 0 || !vertex.is_cusp);
            !is_fixed || entry.is_nonzero()
        });
        if let Some(top) = top.as_ref().filter(|_| !apart) {
            return self.merge(work, top, &base.motion, exponent);
        }
        let floor = Floor {
            before: work
                .stack
                .last
                .clone()
                .unwrap_or_else(|| Rc::new(self.space.one.clone())),
            zone: view.zone()?,
            vertex: vertex.clone(),
        };
        let push = SpaceTask::Push(Rc::new(floor));
        match &top {
            Some(top) => self.split(
                work,
                top,
                &view,
                SpaceTask::Power(base, exponent),
                Some(push),
            ),
            None => {
                work.next([push]);
                Ok(None)
            }
        }
    }

    /// From the top, or from the test point if there is none, across the last constant.
    fn view<'v>(
        &self,
        stack: &VertexStack,
        top: Option<&'v Floor>,
        to: Option<&'v Vertex>,
    ) -> Halting<View<'v>> {
        let from = top.map(|floor| &floor.vertex);
        let [frame, next] =
            [from, to].map(|vertex| vertex.map_or(&self.point, |vertex| &vertex.frame));
        let change = frame
            .inverse()
            .times(&self.last(stack).map, self.budget)?
            .times(next, self.budget)?;
        self.budget.spend(30 * change.cost())?;
        Ok(View { from, to, change })
    }

    /// Joins a power to the top, with which it seems to share a fixed point.
    fn merge(&mut self, work: &mut Work, top: &Floor, base: &Motion, exponent: Form) -> RuleResult {
        let (space, budget) = (&*self.space, self.budget);
        let last = self.last(&work.stack).clone();
        let moved = space.moved(base, &last, budget)?;
        let top_base = &top.vertex.turns[0].base;
        if !space.commute(top_base, &moved, budget)? {
            return Err(if share_one_point(top_base, &moved, space, budget)? {
                INDISCRETE
            } else {
                IMPRECISE
            });
        }
        let mut floor = top.clone();
        for left in floor.vertex.merge(moved, exponent, space, budget)? {
            if left.order > 1 {
                let motion = space.moved(&left.base, &space.inverse(&last, budget)?, budget)?;
                let kind = Kind::Finite(left.order);
                work.next([SpaceTask::Power(
                    Rc::new(HyperbolicBase { motion, kind }),
                    left.exponent,
                )]);
            }
        }
        *work.stack.floors.last_mut().expect("it is the top") = Rc::new(floor);
        self.merges += 1;
        Ok(None)
    }

    /// Splits by the top's windows. Inside them it collapses and the task is done again.
    fn split(
        &self,
        work: &mut Work,
        top: &Floor,
        view: &View,
        again: SpaceTask,
        outside: Option<SpaceTask>,
    ) -> RuleResult {
        let forms = Vec::from_iter(top.vertex.turns.iter().map(|turn| &turn.exponent));
        let mut whole = Window::new();
        for form in &forms {
            let known = Case::settle(&mut work.case, form, self.budget)?;
            whole.push(known.map_or_else(|| work.case.evident_range(form), Range::exactly));
        }
        let values: Option<Vec<Int>> = whole.iter().map(|range| range.single().cloned()).collect();
        if values.map_or(Ok(false), |exponents| {
            top.vertex.is_short_at(&exponents, &self.space)
        })? {
            work.next([SpaceTask::Collapse, again]);
            return Ok(None);
        }
        let within = |part: Window| {
            forms
                .iter()
                .zip(part)
                .map(|(&form, range)| SpaceTask::Within(form.clone(), range))
        };
        let mut alternatives = Vec::new();
        let mut rest = vec![whole];
        for window in view.windows(&top.vertex, &top.zone)? {
            for part in std::mem::take(&mut rest) {
                let (inside, others) = cut(part, &window);
                alternatives.extend(inside.map(|range| {
                    Vec::from_iter(within(range).chain([SpaceTask::Collapse, again.clone()]))
                }));
                rest.extend(others);
            }
        }
        if let Some(task) = outside {
            alternatives.extend(
                rest.into_iter()
                    .map(|range| Vec::from_iter(within(range).chain([task.clone()]))),
            );
        }
        Ok(Some(if alternatives.is_empty() {
            Progress::Empty
        } else {
            Progress::Split(alternatives)
        }))
    }

    fn collapse(&self, work: &mut Work) -> RuleResult {
        let top = work.stack.floors.last().expect("there is a top").clone();
        let mut values = Vec::new();
        for form in top.vertex.turns.iter().map(|turn| &turn.exponent) {
            if let Some(value) = Case::settle(&mut work.case, form, self.budget)? {
                values.push(value);
                continue;
            }
            let range = work.case.evident_range(form);
            let (low, high) = range.ends().expect("it lies in a window");
            let middle = (low + high).div_floor(&2.into());
            let halves = [
                Range::at_most(middle.clone()),
                Range::at_least(middle + Int::ONE),
            ];
            let half = |range| vec![SpaceTask::Within(form.clone(), range), SpaceTask::Collapse];
            return Ok(Some(Progress::Split(halves.map(half).into())));
        }
        let (space, budget) = (&*self.space, self.budget);
        let power = top.vertex.at(&values, space, budget)?;
        let mut factors = vec![&*top.before, &power];
        factors.extend(work.stack.last.as_deref());
        work.stack.last = Some(Rc::new(space.product(&factors, budget)?));
        work.stack.floors.pop();
        Ok(None)
    }

    /// Outside the top's window the test point does not come back, so the product is not 1.
    fn end(&self, work: &mut Work) -> RuleResult {
        let Some(top) = work.stack.floors.last().cloned() else {
            let is_trivial = self.space.is_trivial(self.last(&work.stack))?;
            work.stack.last = None;
            return Ok(unless_empty(is_trivial));
        };
        let view = self.view(&work.stack, Some(&top), None)?;
        self.split(work, &top, &view, SpaceTask::End, None)
    }
}

/// Whether two elements that do not commute have a fixed point in common. In a discrete group they
/// have none.
fn share_one_point(a: &Motion, b: &Motion, space: &Space, budget: &Budget) -> Halting<bool> {
    let Judge::Exact(_) = space.judge else {
        return Ok(false);
    };
    let back = space.inverse(&space.times(b, a, budget)?, budget)?;
    Ok(space.class(&space.product(&[a, b, &back], budget)?, budget)? == Class::Parabolic)
}
