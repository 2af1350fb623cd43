//! Multiplying a reduced symbolic word by one more factor, case by case: *rest*, *feed*, *peel*,
//! *lengthen* and *merge*.

use std::cell::RefCell;
use std::rc::Rc;

use hashbrown::HashMap;

use super::stack::{Fate, Pump, Pumps};
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::integers::{Congruence, Form, Int, Range};
use crate::solver::case::{Case, Origin};
use crate::solver::exponent::Exponent;
use crate::solver::walk::{self, Progress};
use crate::words::{Axis, Letter, Period, Ratio, Rewriting};

/// The most comparisons of powers that are remembered, at a few hundred bytes each.
const MOST_RATIOS: usize = 200_000;

/// A base with its axis.
pub struct PeriodicBase {
    pub letters: Rc<[Letter]>,
    pub axis: Axis,
    /// `way^-1 base^r`, reduced, for the first residues `r`.
    pub tails: RefCell<Vec<Rc<[Letter]>>>,
}

/// One thing that is still to be done to a stack or its case.
#[derive(Clone)]
pub enum WordTask {
    Bound(Form, Range),
    Divide(Form, Int),
    /// The letters from this position on.
    Letters(Rc<[Letter]>, usize),
    Power(Rc<PeriodicBase>, Form),
    /// A power of the first of these periods, with an exponent of either sign.
    Sign([Rc<Period>; 2], Exponent),
    /// The same, with an exponent that is known not to be negative.
    Pump([Rc<Period>; 2], Exponent),
    /// Removes this pump, whose count is zero.
    Drop(usize),
    /// Writes out the last count of this pump.
    Peel(usize),
    /// Makes a pump's word `circle` times as long, and writes out the counts that are left over.
    Lengthen {
        pump: usize,
        circle: usize,
        left: usize,
    },
}

type PumpedProduct = walk::Product<Pumps, WordTask>;

/// A lower period, the word between, and an upper period.
pub type Junction = (Rc<Period>, Vec<Letter>, Rc<Period>);

/// Applies the rules, in one rewriting.
pub struct Pumper<'a> {
    pub rewriting: &'a dyn Rewriting,
    pub budget: &'a Budget,
    pub merges: u64,
    /// The lowest height of the stack on which a rule has relied, since this was last reset.
    pub seen: usize,
    /// What is known of each meeting.
    pub ratios: HashMap<Junction, Option<Ratio>>,
    /// How much further than at first a meeting is looked into.
    pub slack: usize,
}

fn letters(word: impl Into<Rc<[Letter]>>) -> WordTask {
    WordTask::Letters(word.into(), 0)
}

/// The task that makes a count zero.
pub fn vanishing(count: &Exponent) -> WordTask {
    WordTask::Bound(count.numerator.clone(), Range::exactly(Int::ZERO))
}

fn positive(count: &Exponent) -> WordTask {
    WordTask::Bound(
        count.numerator.clone(),
        Range::at_least(count.denominator.clone()),
    )
}

/// The task that gives a count this residue, and the quotient.
fn residue(count: &Exponent, residue: usize, modulus: usize) -> (WordTask, Exponent) {
    let (Congruence { form, modulus }, quotient) = count.divided(&residue.into(), &modulus.into());
    (WordTask::Divide(form, modulus), quotient)
}

impl Pumper<'_> {
    /// Works off the tasks, until there are none or the case splits.
    pub fn run(&mut self, product: &mut PumpedProduct) -> Halting<Progress<WordTask>> {
        while let Some(task) = product.tasks.pop() {
            let (case, budget) = (&mut product.case, self.budget);
            budget.spend(10)?;
            let alternatives = match task {
                WordTask::Bound(form, range)
                    if !Case::bound(case, &form, &range, Origin::Assumed, budget)? =>
                {
                    Vec::new()
                }
                WordTask::Divide(form, modulus)
                    if !Case::divide(case, &form, &modulus, Origin::Assumed, budget)? =>
                {
                    Vec::new()
                }
                WordTask::Bound(..) | WordTask::Divide(..) => continue,
                WordTask::Letters(word, from) => self.letters(product, word, from)?,
                WordTask::Power(base, exponent) => self.straighten(product, &base, exponent)?,
                WordTask::Sign(periods, count) => self.sign(product, periods, count)?,
                WordTask::Pump(periods, count) => {
                    if product.patience == 0 && !self.persevere(product) {
                        return Ok(Progress::Endless);
                    }
                    self.pump(product, periods, count)?
                }
                WordTask::Drop(i) => {
                    product.stack.write_out(i, 0);
                    continue;
                }
                WordTask::Peel(i) => {
                    let pump = &mut product.stack.pumps[i];
                    pump.unroll(1);
                    pump.count = pump.count.minus(&Int::ONE);
                    continue;
                }
                WordTask::Lengthen { pump, circle, left } => {
                    let pump = &mut product.stack.pumps[pump];
                    pump.unroll(left);
                    pump.count = residue(&pump.count, left, circle).1;
                    pump.stride *= circle;
                    continue;
                }
            };
            let is_possible = |tasks: &Vec<WordTask>| match tasks.first() {
                Some(WordTask::Bound(form, range)) => product.case.may_reach(form, range),
                _ => true,
            };
            let mut possible: Vec<Vec<WordTask>> =
                alternatives.into_iter().filter(is_possible).collect();
            match possible.len() {
                0 => return Ok(Progress::Empty),
                1 => product.next(possible.remove(0)),
                _ => return Ok(Progress::Split(possible)),
            }
        }
        Ok(Progress::Done)
    }

    /// Without flats, long feeding is a long relator or a merge that was missed. So the search goes
    /// on, and looks harder.
    fn persevere(&mut self, product: &mut PumpedProduct) -> bool {
        if self.rewriting.is_hyperbolic() {
            self.slack += 1 + self.slack / 8;
            self.ratios.retain(|_, ratio| ratio.is_some());
            product.patience = self.slack;
        }
        product.patience > 0
    }

    /// Writes out the short pumps whose counts have become known.
    pub fn tidy(&mut self, product: &mut PumpedProduct) -> Halting<()> {
        for i in (0..product.stack.pumps.len()).rev() {
            let height = product.stack.height(i + 1) - 1;
            let Pump {
                periods,
                stride,
                count,
                ..
            } = &mut product.stack.pumps[i];
            if let Some(value) = count.settle(&mut product.case, self.budget)?
                && let Some(short) =
                    few_copies(&value, stride.saturating_mul(periods[0].letters.len()))
            {
                self.seen = self.seen.min(height);
                product.stack.write_out(i, short);
            }
        }
        Ok(())
    }

    /// The residues that a count can have: all of them, unless its value is known.
    fn residues(
        &self,
        product: &mut PumpedProduct,
        count: &mut Exponent,
        modulus: usize,
    ) -> Halting<std::ops::Range<usize>> {
        self.budget.spend(20 * modulus)?;
        let known = count
            .settle(&mut product.case, self.budget)?
            .and_then(|value| value.modulo(&modulus.into()).to_usize());
        Ok(known.map_or(0..modulus, |only| only..only + 1))
    }

    /// Settles letter after letter. *Peel* and *lengthen* open the pump that one of them depends
    /// on.
    fn letters(
        &mut self,
        product: &mut PumpedProduct,
        word: Rc<[Letter]>,
        from: usize,
    ) -> Halting<Vec<Vec<WordTask>>> {
        for (i, &letter) in word.iter().enumerate().skip(from) {
            let stack = &mut product.stack;
            match stack.fate(
                self.rewriting.look(letter),
                self.rewriting,
                &mut self.seen,
                self.budget,
            )? {
                Fate::Stays => stack.letters_after(stack.pumps.len()).push(letter),
                Fate::Cancels { pumps, position } => {
                    debug_assert!(!self.rewriting.replaces() || pumps == stack.pumps.len());
                    let instead =
                        self.rewriting
                            .strike(stack.letters_after(pumps), position, letter);
                    if !instead.is_empty() {
                        return Ok(vec![vec![letters(instead), WordTask::Letters(word, i + 1)]]);
                    }
                }
                Fate::Depends { pump, circle } => {
                    let mut count = stack.pumps[pump].count.clone();
                    product.next([WordTask::Letters(word, i)]);
                    let Some(circle) = circle else {
                        return Ok(vec![
                            vec![vanishing(&count), WordTask::Drop(pump)],
                            vec![positive(&count), WordTask::Peel(pump)],
                        ]);
                    };
                    let lefts = self.residues(product, &mut count, circle)?;
                    return Ok(lefts
                        .map(|left| {
                            vec![
                                residue(&count, left, circle).0,
                                WordTask::Lengthen { pump, circle, left },
                            ]
                        })
                        .collect());
                }
            }
        }
        Ok(vec![Vec::new()])
    }

    /// With `u^k = g p^c g^-1`, writes `u^(k n + r)` as `g p^(c n) g^-1 u^r`.
    fn straighten(
        &self,
        product: &mut PumpedProduct,
        base: &PeriodicBase,
        exponent: Form,
    ) -> Halting<Vec<Vec<WordTask>>> {
        let Axis {
            order,
            way,
            periods,
            copies,
        } = &base.axis;
        let mut exponent = Exponent::new(exponent, Int::ONE);
        let residues = self.residues(product, &mut exponent, *order)?;
        let with_residue = |r: usize| {
            let (division, rounds) = residue(&exponent, r, *order);
            let mut tasks = vec![division];
            if let Some(periods) = periods {
                let count = Exponent::new(
                    rounds.numerator.times(&(*copies).into()),
                    rounds.denominator,
                );
                tasks.extend([
                    letters(way.as_slice()),
                    WordTask::Sign(periods.clone(), count),
                ]);
            }
            tasks.push(letters(self.tail(base, r)?));
            Ok(tasks)
        };
        residues.map(with_residue).collect()
    }

    fn tail(&self, base: &PeriodicBase, residue: usize) -> Halting<Rc<[Letter]>> {
        let mut tails = base.tails.borrow_mut();
        while tails.len() <= residue {
            let mut tail = tails.last().map_or_else(
                || self.rewriting.inverted(&base.axis.way),
                |last| last.to_vec(),
            );
            if !tails.is_empty() {
                self.rewriting
                    .extend(&mut tail, &base.letters, self.budget)?;
            }
            self.budget.spend(tail.len() / 8)?;
            tails.push(tail.into());
        }
        Ok(tails[residue].clone())
    }

    fn sign(
        &self,
        product: &mut PumpedProduct,
        periods: [Rc<Period>; 2],
        mut count: Exponent,
    ) -> Halting<Vec<Vec<WordTask>>> {
        if let Some(value) = count.settle(&mut product.case, self.budget)?
            && let Some(copies) = few_copies(&value.abs(), periods[0].letters.len())
        {
            return Ok(vec![vec![letters(
                periods[usize::from(value.is_negative())]
                    .letters
                    .repeat(copies),
            )]]);
        }
        let backwards = [periods[1].clone(), periods[0].clone()];
        let opposite = count.negated();
        Ok(vec![
            vec![
                WordTask::Bound(count.numerator.clone(), Range::NATURAL),
                WordTask::Pump(periods, count),
            ],
            vec![positive(&opposite), WordTask::Pump(backwards, opposite)],
        ])
    }

    /// *Rest* on the stack, *merge* with its last pump, or *feed* it one period.
    fn pump(
        &mut self,
        product: &mut PumpedProduct,
        periods: [Rc<Period>; 2],
        mut count: Exponent,
    ) -> Halting<Vec<Vec<WordTask>>> {
        let goes_on = product
            .stack
            .pumps
            .last()
            .is_some_and(|last| last.after.is_empty() && last.periods[0] == periods[0]);
        if !goes_on && self.can_rest(&product.stack, &periods[0])? {
            product.stack.pumps.push(Pump {
                periods,
                stride: 1,
                count,
                after: Vec::new(),
            });
            return Ok(vec![Vec::new()]);
        }
        let Some(Ratio { below, above }) = self.ratio(&product.stack, &periods[0])? else {
            product.patience -= 1;
            let fed = vec![
                positive(&count),
                letters(periods[0].letters.as_slice()),
                WordTask::Pump(periods.clone(), count.minus(&Int::ONE)),
            ];
            return Ok(vec![vec![vanishing(&count)], fed]);
        };
        // From `q^a c p^b = c` follows `q^N c p^(b n + r) = q^(N - a n) c p^r`.
        self.merges += 1;
        self.seen = self
            .seen
            .min(product.stack.height(product.stack.pumps.len()) - 1);
        let lower = product.stack.pumps.pop().expect("a ratio is with a pump");
        let between: Rc<[Letter]> = lower.after.into();
        let residues = self.residues(product, &mut count, above)?;
        let with_residue = |r: usize| {
            let (division, rounds) = residue(&count, r, above);
            let sum = lower
                .count
                .combine(&lower.stride.into(), &(-below).into(), &rounds);
            vec![
                division,
                WordTask::Sign(lower.periods.clone(), sum),
                letters(between.clone()),
                letters(periods[0].letters.repeat(r)),
            ]
        };
        Ok(residues.map(with_residue).collect())
    }

    fn can_rest(&mut self, stack: &Pumps, period: &Period) -> Halting<bool> {
        for &exit in &period.exits {
            if stack.fate(exit, self.rewriting, &mut self.seen, self.budget)? != Fate::Stays {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn ratio(&mut self, stack: &Pumps, upper: &Rc<Period>) -> Halting<Option<Ratio>> {
        let Some(Pump {
            periods: [lower, _],
            after,
            ..
        }) = stack.pumps.last()
        else {
            return Ok(None);
        };
        self.budget.spend(10 + after.len() / 4)?;
        let key = (lower.clone(), after.clone(), upper.clone());
        if let Some(known) = self.ratios.get(&key) {
            return Ok(*known);
        }
        let ratio = self.rewriting.ratio(
            [&lower.letters, after, &upper.letters],
            self.slack,
            self.budget,
        )?;
        if self.ratios.len() >= MOST_RATIOS {
            self.ratios.clear();
        }
        self.ratios.insert(key, ratio);
        Ok(ratio)
    }
}

/// The number of copies of a word of this length, if they are few enough to write out.
fn few_copies(copies: &Int, length: usize) -> Option<usize> {
    copies
        .to_usize()
        .filter(|&copies| copies <= 1 || copies.saturating_mul(length) <= effort::UNROLLED_LETTERS)
}
