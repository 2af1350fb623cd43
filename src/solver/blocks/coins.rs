//! One solution in BS(1, q), where some unknowns are *coins*: each adds `x d q^m`, and occurs nowhere else.
//!
//! Some coin is the lowest. Enough of any other can be exchanged for some of it, so the others are
//! bounded, and it pays for the rest. That rest must be a multiple of `q^m`, have the right sign, and then be a
//! multiple of `d`. Each of the three is a finite split of the cases.

use std::rc::Rc;

use super::sums::{BlockSum, LampBlock, Summer, vanishes, within};
use crate::budget::Halting;
use crate::integers::{Form, Int, Range, Unknown, Vector};
use crate::limits;
use crate::solver::case::{Case, Origin};
use crate::solver::searcher::Problem;
use crate::words::{LampValues, Lamps};

/// What the coins show.
pub enum Payment {
    At(Vector),
    Impossible,
    /// Some unknown in a coefficient is no coin.
    NotCovered,
}

/// A term `value q^height`.
type Amount = (Int, Form);

/// The unknown is `start + direction n`, and adds `n value q^height` more than at its start.
#[derive(Clone)]
struct Coin {
    unknown: Unknown,
    start: Int,
    direction: Int,
    /// Whether `n` may be negative.
    is_free: bool,
    value: Int,
    height: Form,
}

/// The search with one coin as the lowest, for a positive base.
struct Payer<'s> {
    summer: Summer<'s>,
    base: &'s Int,
    blocks: Vec<LampBlock>,
    lowest: &'s Coin,
    /// Whether the rest may have either sign.
    has_change: bool,
}

/// Decides whether the sum vanishes somewhere in the problem's region.
pub fn pay(summer: Summer, sum: &BlockSum, problem: &Problem) -> Halting<Payment> {
    let (LampValues::Base(base), budget) = (&summer.lamps.values, summer.budget) else {
        unreachable!("only BS(1, q) has coins")
    };
    let cursor = sum.cursor.iter().cloned().map(vanishes);
    let Some(case) = problem
        .ranges(budget)?
        .map(|all| within(&all, cursor, budget))
        .transpose()?
        .flatten()
    else {
        return Ok(Payment::Impossible);
    };
    let mut amounts = Vec::new();
    for block in summer.gathered(&sum.blocks, &case.lattice)? {
        let block = summer.as_one_term(&block, base)?;
        let fixed = Vec::from_iter(
            (0..case.unknowns()).map(|x| case.lattice.value(&Form::unknown(Unknown(x)))),
        );
        amounts.push((
            block.coefficient().substitute(|x| fixed[x.0].as_ref()),
            block.height(),
        ));
    }
    let bands = &problem.region.polyhedron.bands;
    let tied = bands
        .iter()
        .map(|band| &band.form)
        .filter(|form| form.terms().len() > 1);
    let elsewhere = Vec::from_iter(
        tied.chain(&sum.cursor)
            .chain(amounts.iter().map(|(_, height)| height))
            .flat_map(Form::unknowns),
    );
    let mut coins = Vec::from_iter(
        amounts
            .iter()
            .flat_map(|(coefficient, _)| coefficient.unknowns()),
    );
    coins.sort();
    if coins.windows(2).any(|pair| pair[0] == pair[1])
        || coins
            .iter()
            .any(|x| elsewhere.contains(x) || case.range_of(*x).ends().is_some())
    {
        return Ok(Payment::NotCovered);
    }
    let positive = Lamps {
        generators: Default::default(),
        rank: 1,
        values: LampValues::Base(base.abs()),
    };
    let summer = Summer {
        lamps: &positive,
        budget,
    };
    Ok(with_signs(summer, base, &mut amounts, 0, &case)?.map_or(Payment::Impossible, Payment::At))
}

/// A negative base gives each term from this one on a sign, by the parity of its height.
fn with_signs(
    summer: Summer,
    base: &Int,
    amounts: &mut [(Form, Form)],
    next: usize,
    case: &Rc<Case>,
) -> Halting<Option<Vector>> {
    if base.is_positive() || next == amounts.len() {
        return with_coins(summer, &base.abs(), amounts, case);
    }
    let mut found = None;
    for parity in [Int::ZERO, Int::ONE] {
        let mut part = case.clone();
        if found.is_none()
            && Case::divide(
                &mut part,
                &amounts[next].1.plus(&parity),
                &2.into(),
                Origin::Assumed,
                summer.budget,
            )?
        {
            found = with_signs(summer, base, amounts, next + 1, &part)?;
        }
        amounts[next].0 = amounts[next].0.negated();
    }
    Ok(found)
}

/// Tries each coin as the lowest, with each number of the others that cannot be exchanged.
fn with_coins(
    summer: Summer,
    base: &Int,
    amounts: &[(Form, Form)],
    case: &Rc<Case>,
) -> Halting<Option<Vector>> {
    let (mut coins, budget) = (Vec::new(), summer.budget);
    for (coefficient, height) in amounts {
        for (unknown, value) in coefficient.terms() {
            let range = case.range_of(*unknown);
            let direction = Int::from(if range.end(1).is_some() { -1 } else { 1 });
            let (mut value, mut height) = (value * &direction, height.clone());
            while base.divides(&value) {
                budget.spend(10 * value.cost())?;
                (value, height) = (value.div_floor(base), height.plus(&Int::ONE));
            }
            coins.push(Coin {
                unknown: *unknown,
                start: range.end(-1).or(range.end(1)).cloned().unwrap_or_default(),
                direction,
                is_free: *range == Range::ALL,
                value,
                height,
            });
        }
    }
    coins.sort_by_key(|coin| coin.value.abs());
    for lowest in &coins {
        let higher = coins
            .iter()
            .map(|coin| (coin.height.minus(&lowest.height), Range::NATURAL));
        let Some(case) = within(case, higher, budget)? else {
            continue;
        };
        let change = coins
            .iter()
            .find(|coin| coin.is_free || coin.value.signum() != lowest.value.signum());
        let exchanged = |coin: &Coin| lowest.value.abs().div_floor(&lowest.value.gcd(&coin.value));
        let mut counts = vec![Int::ZERO; coins.len()];
        loop {
            budget.spend(100 * amounts.len())?;
            let values = Vec::from_iter(
                coins
                    .iter()
                    .zip(&counts)
                    .map(|(coin, n)| &coin.start + &coin.direction * n),
            );
            let value_of = |x: Unknown| {
                coins
                    .iter()
                    .position(|coin| coin.unknown == x)
                    .map(|i| &values[i])
            };
            let block = |(coefficient, height): &(Form, Form)| {
                LampBlock::single(height.clone(), coefficient.substitute(value_of))
            };
            let payer = Payer {
                summer,
                base,
                blocks: amounts.iter().map(block).collect(),
                lowest,
                has_change: change.is_some(),
            };
            if let Some(mut point) = payer.integral(&case)? {
                coins
                    .iter()
                    .zip(&values)
                    .for_each(|(coin, value)| point[coin.unknown.0] = value.clone());
                payer.settle(&mut point, change)?;
                return Ok(Some(point));
            }
            let Some(i) = (0..coins.len()).find(|&i| &counts[i] + Int::ONE < exchanged(&coins[i]))
            else {
                break;
            };
            counts[i] += Int::ONE;
            counts[..i].fill(Int::ZERO);
        }
    }
    Ok(None)
}

impl Payer<'_> {
    fn first_of(
        cases: impl IntoIterator<Item = Halting<Option<Rc<Case>>>>,
        search: impl Fn(&Rc<Case>) -> Halting<Option<Vector>>,
    ) -> Halting<Option<Vector>> {
        for case in cases {
            if let found @ Some(_) = case?.map(|case| search(&case)).transpose()?.flatten() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// The rest, over the lowest coin's power of the base.
    fn rest(&self, case: &Case) -> Halting<Vec<Amount>> {
        let amount = |block: &LampBlock| {
            let block = self.summer.as_one_term(block, self.base)?;
            Ok((
                block.coefficient().constant.clone(),
                block.height().minus(&self.lowest.height),
            ))
        };
        self.summer
            .gathered(&self.blocks, &case.lattice)?
            .iter()
            .map(amount)
            .collect()
    }

    /// Where that is an integer: no block lies below the coin, or the lowest two meet.
    fn integral(&self, case: &Rc<Case>) -> Halting<Option<Vector>> {
        let (blocks, floor) = (
            self.summer.gathered(&self.blocks, &case.lattice)?,
            &self.lowest.height,
        );
        let above = blocks
            .iter()
            .map(|block| (block.height().minus(floor), Range::NATURAL));
        if let found @ Some(_) =
            Self::first_of([within(case, above, self.summer.budget)], |case| {
                self.signed(case)
            })?
        {
            return Ok(found);
        }
        let cases = self.summer.cancellations(&blocks, case, Some(floor))?;
        Self::first_of(cases.into_iter().map(|case| Ok(Some(case))), |case| {
            self.integral(case)
        })
    }

    /// The least `g` with `|a| q^g >= |b|`.
    fn gap(&self, a: &Int, b: &Int) -> Halting<Int> {
        let (mut a, mut b, mut gap) = (a.abs(), b.abs(), Int::ZERO);
        while a >= b {
            self.summer.budget.spend(5 * b.cost())?;
            (b, gap) = (b * self.base, gap - Int::ONE);
        }
        while a < b {
            self.summer.budget.spend(5 * a.cost())?;
            (a, gap) = (a * self.base, gap + Int::ONE);
        }
        Ok(gap)
    }

    /// The bounds that make one term at least so many times each of some others.
    fn outweighs(
        &self,
        (value, height): &Amount,
        others: &[Amount],
        times: usize,
    ) -> Halting<Vec<(Form, Range)>> {
        let bound = |(other, lower): &Amount| {
            Ok((
                height.minus(lower),
                Range::at_least(self.gap(value, &(other * Int::from(times)))?),
            ))
        };
        others.iter().map(bound).collect()
    }

    /// Where the rest is a debt that the coin can pay: the largest debt outweighs all credits, or is at a
    /// bounded gap from the largest.
    fn signed(&self, case: &Rc<Case>) -> Halting<Option<Vector>> {
        let (rest, budget) = (self.rest(case)?, self.summer.budget);
        let divisible = |case: &Rc<Case>| self.divisible(case, &rest, &Int::ZERO);
        let (credits, debts): (Vec<_>, Vec<_>) = rest
            .iter()
            .cloned()
            .partition(|(value, _)| value.signum() == self.lowest.value.signum());
        if self.has_change || credits.is_empty() {
            return divisible(case);
        }
        for debt in &debts {
            let Some(largest) = within(case, self.outweighs(debt, &debts, 1)?, budget)? else {
                continue;
            };
            if let found @ Some(_) = Self::first_of(
                [within(
                    &largest,
                    self.outweighs(debt, &credits, credits.len())?,
                    budget,
                )],
                divisible,
            )? {
                return Ok(found);
            }
            for credit in &credits {
                let Some(both) = within(&largest, self.outweighs(credit, &credits, 1)?, budget)?
                else {
                    continue;
                };
                let least = self.gap(&(&debt.0 * Int::from(debts.len())), &credit.0)?;
                let count = self.gap(&debt.0, &(&credit.0 * Int::from(credits.len())))? - &least;
                let at_gap = |i: usize| {
                    within(
                        &both,
                        [vanishes(
                            debt.1.minus(&credit.1).plus(&-(&least + Int::from(i))),
                        )],
                        budget,
                    )
                };
                if let found @ Some(_) =
                    Self::first_of((0..count.max(Int::ZERO).to_size()).map(at_gap), |case| {
                        self.signed(case)
                    })?
                {
                    return Ok(found);
                }
            }
        }
        Ok(None)
    }

    /// Where the coin's value divides a total and some more terms. The residues of each are periodic in the end.
    fn divisible(&self, case: &Rc<Case>, terms: &[Amount], total: &Int) -> Halting<Option<Vector>> {
        let (modulus, budget) = (self.lowest.value.abs(), self.summer.budget);
        if !Int::gcd_of(terms.iter().map(|(value, _)| value).chain([&modulus])).divides(total) {
            return Ok(None);
        }
        let Some(((value, height), later)) = terms.split_first() else {
            return case.small_point(budget);
        };
        let mut residues = indexmap::IndexSet::new();
        let mut residue = value.modulo(&modulus);
        while residues.insert(residue.clone()) {
            budget.spend(20 * modulus.cost())?;
            residue = (residue * self.base).modulo(&modulus);
        }
        let entry = residues.get_index_of(&residue).expect("it has recurred");
        for (first, residue) in residues.iter().enumerate() {
            let (offset, period) = (
                height.plus(&-Int::from(first)),
                if first < entry {
                    0
                } else {
                    residues.len() - entry
                },
            );
            if let Some(mut part) = within(case, [(offset.clone(), Range::NATURAL)], budget)?
                && Case::divide(&mut part, &offset, &period.into(), Origin::Assumed, budget)?
                && let found @ Some(_) = self.divisible(&part, later, &(total + residue))?
            {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// Lets the lowest coin pay the rest at a point. If that would take a negative number, another gives change.
    fn settle(&self, point: &mut [Int], change: Option<&Coin>) -> Halting<()> {
        let heights = Vec::from_iter(self.blocks.iter().map(|block| block.height().at(point)));
        let floor = self.lowest.height.at(point);
        let least = heights.iter().fold(&floor, Ord::min);
        let power = |gap: Int| {
            limits::INTEGER.check(gap.to_size().saturating_mul(self.base.bits()))?;
            Halting::Ok(self.base.pow(gap.to_size() as u32))
        };
        let mut rest = Int::ZERO;
        for (block, height) in self.blocks.iter().zip(&heights) {
            rest += &block.coefficient().constant * power(height - least)?;
        }
        let mut count = -rest.div_floor(&(&self.lowest.value * power(&floor - least)?));
        if let Some(other) = change.filter(|_| count.is_negative() && !self.lowest.is_free) {
            let worth = &other.value * power(other.height.at(point) - &floor)?;
            let rounds = (-&count).div_ceil(&worth.abs());
            count += &rounds * worth.abs();
            point[other.unknown.0] -=
                &other.direction * rounds * &self.lowest.value * Int::from(worth.signum());
        }
        point[self.lowest.unknown.0] += &self.lowest.direction * count;
        Ok(())
    }
}
