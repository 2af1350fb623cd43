//! Multiplying a reduced symbolic trace by one more factor, case by case.
//!
//! The rules replace the paper's Lemmas 6, 11 and 13, which guess how the powers cancel. Every rule
//! is an identity in the group on the case's whole lattice, and every split is exhaustive. No rule
//! counts through periods, so the same rules serve compressed traces.

use std::rc::Rc;

use super::stack::{Block, PeriodPower, Stack};
use crate::budget::Halting;
use crate::effort;
use crate::integers::{Form, Int, Range};
use crate::solver::case::{Case, Origin};
use crate::solver::exponent::Exponent;
use crate::solver::walk::{self, Progress};
use crate::switches::{Switch, Switches};
use crate::words::{CommonRoot, Trace, Traces};

/// After this many signs in one step, an overrun power is pinned rather than reversed. That is what
/// makes the rules end, whatever the periods are.
pub const MOST_SIGNS: usize = 1_000;

/// One thing that is still to be done to a stack or its case.
#[derive(Clone)]
pub enum TraceTask {
    Bound(Form, Range),
    Divide(Form, Int),
    /// A factor of the equation, which first meets the pending powers.
    Arrive(Block),
    /// Puts every pending power on the stack.
    Flush,
    Constant(Trace),
    Sign(PeriodPower),
    /// A power whose exponent is known to be at least 1.
    Positive(PeriodPower),
    /// A power whose exponent has finitely many values, each of which is to be a case.
    Pin(PeriodPower),
    /// Writes out the last period of the power at this height, and leaves this exponent, if any.
    Peel {
        height: usize,
        rest: Option<Exponent>,
    },
}

type TraceProduct = walk::Product<Stack, TraceTask>;

/// Applies the rules, in one graph group.
pub struct Reducer<'t, 'a> {
    pub traces: &'t mut Traces<'a>,
    pub switches: Switches,
}

impl Reducer<'_, '_> {
    /// Works off the tasks, until there are none or the case splits.
    pub fn run(&mut self, product: &mut TraceProduct) -> Halting<Progress<TraceTask>> {
        let budget = self.traces.budget;
        while let Some(task) = product.tasks.pop() {
            budget.spend(10 + product.stack.blocks.len())?;
            let mut alternatives = None;
            match task {
                TraceTask::Bound(form, range)
                    if !Case::bound(&mut product.case, &form, &range, Origin::Assumed, budget)? =>
                {
                    return Ok(Progress::Empty);
                }
                TraceTask::Divide(form, modulus)
                    if !Case::divide(
                        &mut product.case,
                        &form,
                        &modulus,
                        Origin::Assumed,
                        budget,
                    )? =>
                {
                    return Ok(Progress::Empty);
                }
                TraceTask::Bound(..) | TraceTask::Divide(..) => {}
                TraceTask::Arrive(block) => self.arrive(product, block)?,
                TraceTask::Flush => product
                    .tasks
                    .extend(product.stack.pending.drain(..).rev().map(TraceTask::Sign)),
                TraceTask::Constant(constant) => alternatives = self.constant(product, constant)?,
                TraceTask::Sign(power) => alternatives = self.sign(product, power)?,
                TraceTask::Pin(power) => alternatives = self.pin(product, power)?,
                TraceTask::Positive(power) => self.positive(product, power)?,
                TraceTask::Peel { height: i, rest } => {
                    let period = product.stack.blocks[i].trace().clone();
                    let rest = rest.map(|exponent| {
                        Block::Power(PeriodPower {
                            period: period.clone(),
                            exponent,
                        })
                    });
                    product
                        .stack
                        .blocks
                        .splice(i..=i, rest.into_iter().chain([Block::Constant(period)]));
                }
            }
            match alternatives {
                Some(mut only) if only.len() == 1 => product.next(only.remove(0)),
                Some(none) if none.is_empty() => return Ok(Progress::Empty),
                Some(several) => return Ok(Progress::Split(several)),
                None => {}
            }
        }
        Ok(Progress::Done)
    }

    /// Writes out the powers whose exponents have become known, and joins neighbouring constants.
    pub fn tidy(&mut self, product: &mut TraceProduct) -> Halting<()> {
        for mut block in std::mem::take(&mut product.stack.blocks) {
            if let Block::Power(power) = &mut block
                && let Some(value) = self
                    .settle(&mut product.case, power)?
                    .filter(Int::is_positive)
                && let Some(constant) = self.unrolled(&power.period, &value)?
            {
                block = Block::Constant(constant);
            }
            self.put(&mut product.stack, block)?;
        }
        Ok(())
    }

    /// Puts a block on top, where it is known not to cancel.
    fn put(&mut self, stack: &mut Stack, block: Block) -> Halting<()> {
        match (stack.blocks.last_mut(), block) {
            (Some(Block::Constant(top)), Block::Constant(more)) => {
                let joined = self.traces.product(top, &more)?;
                debug_assert_eq!(*joined.length(), top.length() + more.length());
                *top = joined;
            }
            (_, block) => stack.blocks.push(block),
        }
        Ok(())
    }

    /// The exponent's value, if the case fixes it. The power's exponent then becomes that constant.
    fn settle(&self, case: &mut Rc<Case>, power: &mut PeriodPower) -> Halting<Option<Int>> {
        let Some(value) = Case::settle(case, &power.exponent.numerator, self.traces.budget)? else {
            return Ok(None);
        };
        debug_assert!(power.exponent.denominator.divides(&value));
        let value = value.div_floor(&power.exponent.denominator);
        power.exponent = Exponent::constant(value.clone());
        Ok(Some(value))
    }

    fn unrolled(&mut self, period: &Trace, n: &Int) -> Halting<Option<Trace>> {
        let stays = period.syllables().is_some()
            && n.abs() > 4.into()
            && period.length() * n.abs() > effort::UNROLLED_LETTERS.into();
        if stays {
            Ok(None)
        } else {
            self.traces.core_power(period, n).map(Some)
        }
    }

    /// Late signs: a pending power goes onto the stack only when something does not commute with
    /// it.
    fn arrive(&mut self, product: &mut TraceProduct, mut block: Block) -> Halting<()> {
        if let Block::Power(power) = &mut block
            && let Some(value) = self.settle(&mut product.case, power)?
            && let Some(constant) = self.unrolled(&power.period, &value)?
        {
            block = Block::Constant(constant);
        }
        let mut signs = Vec::new();
        for pending in std::mem::take(&mut product.stack.pending) {
            if self
                .traces
                .graph
                .independent(pending.period.alphabet(), block.alphabet())
            {
                self.traces.budget.note(Switch::LateSigns, true);
                product.stack.pending.push(pending);
                continue;
            }
            match &mut block {
                Block::Power(power) => {
                    match self.traces.common_root(&power.period, &pending.period)? {
                        Some(common) => *power = merged(common, power, &pending),
                        None => signs.push(TraceTask::Sign(pending)),
                    }
                }
                Block::Constant(constant)
                    if self
                        .traces
                        .commutes_with_period(constant, &pending.period)? =>
                {
                    product.stack.pending.push(pending);
                }
                Block::Constant(_) => signs.push(TraceTask::Sign(pending)),
            }
        }
        match block {
            Block::Constant(constant) => signs.push(TraceTask::Constant(constant)),
            Block::Power(power) if self.switches.has(Switch::LateSigns) => {
                product.stack.pending.push(power);
            }
            Block::Power(power) => signs.push(TraceTask::Sign(power)),
        }
        product.next(signs);
        Ok(())
    }

    /// *Cancel*, *absorb* and *peel*. The constant sinks past what it commutes with.
    fn constant(
        &mut self,
        product: &mut TraceProduct,
        mut constant: Trace,
    ) -> Halting<Option<Vec<Vec<TraceTask>>>> {
        let traces = &mut *self.traces;
        let blocks = &mut product.stack.blocks;
        let mut free = constant.alphabet().clone();
        for i in (0..blocks.len()).rev() {
            if free.is_empty() || constant.is_empty() {
                break;
            }
            match &mut blocks[i] {
                Block::Constant(block) => {
                    let overlap = traces.overlap(block, &constant, &free)?;
                    if !overlap.is_empty() {
                        let back = traces.inverse(&overlap)?;
                        *block = traces.product(block, &overlap)?;
                        constant = traces.product(&back, &constant)?;
                    }
                }
                Block::Power(PeriodPower { period, exponent }) => {
                    let overlap = traces.overlap_after_power(period, &constant, &free)?;
                    let whole = traces.whole_periods(&overlap, period)?;
                    let period = period.clone();
                    if whole.is_positive() {
                        let absorbed = traces.core_power(&period, &whole)?;
                        let exponent = exponent.minus(&whole);
                        blocks.remove(i);
                        product.next([
                            TraceTask::Sign(PeriodPower { period, exponent }),
                            TraceTask::Constant(traces.product(&absorbed, &constant)?),
                        ]);
                        return Ok(None);
                    }
                    if !overlap.is_empty() {
                        let rest = exponent.minus(&Int::ONE);
                        let once = [
                            TraceTask::Bound(rest.numerator.clone(), Range::exactly(Int::ZERO)),
                            TraceTask::Peel {
                                height: i,
                                rest: None,
                            },
                        ];
                        let more = TraceTask::Bound(
                            rest.numerator.clone(),
                            Range::at_least(rest.denominator.clone()),
                        );
                        product.next([TraceTask::Constant(constant)]);
                        return Ok(Some(possible(
                            &product.case,
                            [
                                once.into(),
                                vec![
                                    more,
                                    TraceTask::Peel {
                                        height: i,
                                        rest: Some(rest),
                                    },
                                ],
                            ],
                        )));
                    }
                }
            }
            traces.graph.narrow(&mut free, blocks[i].alphabet());
            if blocks[i].trace().is_empty() {
                blocks.remove(i);
            }
        }
        if !constant.is_empty() {
            self.put(&mut product.stack, Block::Constant(constant))?;
        }
        Ok(None)
    }

    /// *Sign*: a new exponent is zero, positive or negative.
    fn sign(
        &mut self,
        product: &mut TraceProduct,
        mut power: PeriodPower,
    ) -> Halting<Option<Vec<Vec<TraceTask>>>> {
        if let Some(value) = self.settle(&mut product.case, &mut power)?
            && let Some(constant) = self.unrolled(&power.period, &value)?
        {
            product.next([TraceTask::Constant(constant)]);
            return Ok(None);
        }
        let Exponent {
            numerator,
            denominator,
        } = power.exponent.clone();
        let backwards = PeriodPower {
            period: self.traces.inverse(&power.period)?,
            exponent: power.exponent.negated(),
        };
        let may_reverse = product.patience > 0 && self.switches.has(Switch::Reversal);
        product.patience = product.patience.saturating_sub(1);
        let is_overrun = product
            .case
            .evident_range(&numerator)
            .lower
            .is_some_and(|end| end.is_negative());
        let is_pinned = is_overrun && !self.traces.budget.note(Switch::Reversal, may_reverse);
        let signs = [
            vec![TraceTask::Bound(
                numerator.clone(),
                Range::exactly(Int::ZERO),
            )],
            vec![
                TraceTask::Bound(numerator.clone(), Range::at_least(denominator.clone())),
                TraceTask::Positive(power),
            ],
            vec![
                TraceTask::Bound(numerator, Range::at_most(-denominator)),
                if is_pinned {
                    TraceTask::Pin(backwards)
                } else {
                    TraceTask::Positive(backwards)
                },
            ],
        ];
        Ok(Some(possible(&product.case, signs)))
    }

    /// Halves the exponent's range, which must have both ends, until the power is a constant.
    fn pin(
        &mut self,
        product: &mut TraceProduct,
        mut power: PeriodPower,
    ) -> Halting<Option<Vec<Vec<TraceTask>>>> {
        if let Some(value) = self.settle(&mut product.case, &mut power)? {
            product.next([TraceTask::Constant(
                self.traces.core_power(&power.period, &value)?,
            )]);
            return Ok(None);
        }
        let form = &power.exponent.numerator;
        let range = product.case.evident_range(form);
        let (lower, upper) = range.ends().expect("a pinned exponent is bounded");
        let middle = (lower + upper).div_floor(&2.into());
        let halves = [
            Range::between(lower.clone(), middle.clone()),
            Range::between(middle + Int::ONE, upper.clone()),
        ];
        Ok(Some(
            halves
                .into_iter()
                .map(|half| {
                    vec![
                        TraceTask::Bound(form.clone(), half),
                        TraceTask::Pin(power.clone()),
                    ]
                })
                .collect(),
        ))
    }

    /// *Merge* and *rotate*. The power sinks past what it commutes with.
    fn positive(&mut self, product: &mut TraceProduct, power: PeriodPower) -> Halting<()> {
        let traces = &mut *self.traces;
        let period = &power.period;
        let mut free = period.alphabet().clone();
        for i in (0..product.stack.blocks.len()).rev() {
            let overlap = match &product.stack.blocks[i] {
                Block::Constant(block) => traces.overlap_before_power(block, period, &free)?,
                Block::Power(below) => {
                    if free == *period.alphabet()
                        && let Some(common) = traces.common_root(period, &below.period)?
                    {
                        let sum = merged(common, &power, below);
                        product.stack.blocks.remove(i);
                        product.next([TraceTask::Sign(sum)]);
                        return Ok(());
                    }
                    traces.overlap_of_powers(&below.period, period, &free)?
                }
            };
            if !overlap.is_empty() {
                // The overlap is a prefix of `p p p ...`, so the conjugate is a period again.
                let rotated = PeriodPower {
                    period: traces.conjugate(period, &overlap)?,
                    exponent: power.exponent,
                };
                debug_assert_eq!(rotated.period.length(), period.length());
                let back = traces.inverse(&overlap)?;
                product.next([
                    TraceTask::Constant(overlap),
                    TraceTask::Positive(rotated),
                    TraceTask::Constant(back),
                ]);
                return Ok(());
            }
            traces
                .graph
                .narrow(&mut free, product.stack.blocks[i].alphabet());
            if free.is_empty() {
                break;
            }
        }
        product.stack.blocks.push(Block::Power(power));
        Ok(())
    }
}

fn merged(common: CommonRoot, first: &PeriodPower, second: &PeriodPower) -> PeriodPower {
    PeriodPower {
        period: common.root,
        exponent: first
            .exponent
            .combine(&common.first, &common.second, &second.exponent),
    }
}

/// Leaves out the alternatives whose opening bound plainly fails.
fn possible(
    case: &Case,
    alternatives: impl IntoIterator<Item = Vec<TraceTask>>,
) -> Vec<Vec<TraceTask>> {
    let fails = |task: &TraceTask| match task {
        TraceTask::Bound(form, range) => case.evident_range(form).intersection(range).is_empty(),
        _ => false,
    };
    alternatives
        .into_iter()
        .filter(|tasks| !fails(&tasks[0]))
        .collect()
}
