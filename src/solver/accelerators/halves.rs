//! Meeting in the middle on small exponents, for one solution of an equation in compressed words.
//!
//! There a product of traces costs thousands of times what a product of fingerprints does, and
//! saturation cannot help. Like the beam search, this can find a solution and nothing else, and
//! each match of fingerprints is checked on the traces themselves.

use std::ops::ControlFlow;

use hashbrown::HashMap;
use smallvec::SmallVec;

use crate::budget::{Budget, Halting};
use crate::integers::{Int, Unknown, Vector};
use crate::solver::case::Case;
use crate::solver::traces::automaton::{Automaton, Node, Step};
use crate::words::{Fingerprint, Trace, Traces};

/// With fewer unknowns than this the search proper is quick, and fingerprints would only delay it.
const FEWEST_UNKNOWNS: usize = 5;
/// The most entries of the table. Each buys reach, and takes some tens of bytes.
const LARGEST_TABLE: u64 = 2_000_000;

type Print = SmallVec<[Fingerprint; 4]>;
/// The values that a step's unknown may take, each with what the step then reads.
type Choices = Vec<(Option<(Unknown, Int)>, Print)>;

/// How far the meeting in the middle has got.
#[derive(Default)]
pub struct Halves {
    /// The distance from its default that each unknown has been tried to.
    radius: i64,
    /// Of each step's `before`, its periods together, and its `after`.
    prints: Vec<[Vec<Fingerprint>; 3]>,
}

fn product(a: &[Fingerprint], b: &[Fingerprint]) -> Print {
    a.iter().zip(b).map(|(a, b)| a.times(*b)).collect()
}

/// The steps, if they form one path with a compressed period, and each reads one unknown of its own
/// at most.
fn path<'s>(automaton: &'s Automaton) -> Option<Vec<&'s Step>> {
    let only = |node: &'s Node| {
        node.steps.first().filter(|step| {
            node.steps.len() == 1
                && step.tag.is_none()
                && step.modulus == 1
                && step.exponent.terms().len() <= 1
        })
    };
    let steps: Vec<&Step> = automaton.nodes[..automaton.end()]
        .iter()
        .map(only)
        .collect::<Option<_>>()?;
    let unknowns: Vec<Unknown> = steps
        .iter()
        .flat_map(|step| step.exponent.unknowns())
        .collect();
    let are_distinct = unknowns.iter().collect::<hashbrown::HashSet<_>>().len() == unknowns.len();
    let is_compressed = steps
        .iter()
        .flat_map(|step| &step.periods)
        .any(|period| period.syllables().is_none());
    (are_distinct && is_compressed && unknowns.len() >= FEWEST_UNKNOWNS).then_some(steps)
}

impl Halves {
    /// Tries each further radius that takes no more than about this much work.
    pub fn run(
        &mut self,
        automaton: &Automaton,
        root: &Case,
        effort: u64,
        accept: &dyn Fn(&Vector) -> bool,
    ) -> Halting<Option<Vector>> {
        let Some(steps) = path(automaton) else {
            return Ok(None);
        };
        let traces = &mut *automaton.traces.borrow_mut();
        for step in &steps[self.prints.len()..] {
            let core = step
                .periods
                .iter()
                .try_fold(traces.one(), |core, period| traces.product(&core, period))?;
            self.prints.extend(<[_; 3]>::try_from(traces.fingerprints(&[
                &step.before,
                &core,
                &step.exits[0].after,
            ])?));
        }
        loop {
            let choices: Vec<Choices> = steps
                .iter()
                .zip(&self.prints)
                .map(|(step, prints)| choices(step, prints, root, self.radius + 1))
                .collect();
            let size = |half: &[Choices]| {
                half.iter()
                    .fold(1, |size: u64, own| size.saturating_mul(own.len() as u64))
            };
            let larger_half =
                |middle: &usize| size(&choices[..*middle]).max(size(&choices[*middle..]));
            let middle = (0..choices.len())
                .min_by_key(larger_half)
                .unwrap_or_default();
            let has_grown = choices
                .iter()
                .flatten()
                .flat_map(|(value, _)| value)
                .any(|(x, value)| (value - root.default_value(*x)).abs() > self.radius.into());
            if !has_grown
                || choices.iter().any(Vec::is_empty)
                || larger_half(&middle)
                    > LARGEST_TABLE.min(effort / (10 * self.prints[0][0].len() as u64))
            {
                return Ok(None);
            }
            self.radius += 1;
            let budget = traces.budget;
            let mut check =
                |point: &Vector| Ok(accept(point) && is_solution(&steps, point, traces)?);
            if let Some(point) = meet(&choices, middle, root, &mut check, budget)? {
                return Ok(Some(point));
            }
        }
    }
}

fn choices(
    step: &Step,
    [before, core, after]: &[Vec<Fingerprint>; 3],
    root: &Case,
    radius: i64,
) -> Choices {
    let read = |exponent: &Int| {
        product(
            &product(
                before,
                &core
                    .iter()
                    .map(|matrix| matrix.pow(exponent))
                    .collect::<Print>(),
            ),
            after,
        )
    };
    let Some((x, a)) = step.exponent.terms().first() else {
        return vec![(None, read(&step.exponent.constant))];
    };
    let offsets = std::iter::once(0).chain((1..=radius).flat_map(|k| [k, -k]));
    let values = offsets
        .map(|k| root.default_value(*x) + Int::from(k))
        .filter(|value| root.range_of(*x).contains(value));
    values
        .map(|value| {
            (
                Some((*x, value.clone())),
                read(&(a * value + &step.exponent.constant)),
            )
        })
        .collect()
}

/// Visits the product for each way to choose, with that way's number in mixed radix.
fn each_product<T>(
    so_far: &Print,
    choices: &[Choices],
    number: u64,
    visit: &mut dyn FnMut(&Print, u64) -> Halting<ControlFlow<T>>,
) -> Halting<ControlFlow<T>> {
    let Some((own, rest)) = choices.split_first() else {
        return visit(so_far, number);
    };
    for (i, (_, print)) in own.iter().enumerate() {
        if let ControlFlow::Break(found) = each_product(
            &product(so_far, print),
            rest,
            number * own.len() as u64 + i as u64,
            visit,
        )? {
            return Ok(ControlFlow::Break(found));
        }
    }
    Ok(ControlFlow::Continue(()))
}

fn meet(
    choices: &[Choices],
    middle: usize,
    root: &Case,
    check: &mut dyn FnMut(&Vector) -> Halting<bool>,
    budget: &Budget,
) -> Halting<Option<Vector>> {
    let one = Print::from_elem(Fingerprint::ONE, choices[0][0].1.len());
    let (left, right) = choices.split_at(middle);
    let mut table: HashMap<Print, u64> = HashMap::new();
    let _: ControlFlow<()> = each_product(&one, left, 0, &mut |print, number| {
        table
            .entry(print.iter().map(|matrix| matrix.inverse()).collect())
            .or_insert(number);
        budget.spend(5 * print.len()).map(ControlFlow::Continue)
    })?;
    let found = each_product(&one, right, 0, &mut |print, second| {
        budget.spend(5 * print.len())?;
        let Some(&first) = table.get(print) else {
            return Ok(ControlFlow::Continue(()));
        };
        let mut point: Vector = (0..root.unknowns())
            .map(|i| root.default_value(Unknown(i)))
            .collect();
        for (half, mut number) in [(left, first), (right, second)] {
            for own in half.iter().rev() {
                if let Some((x, value)) = &own[(number % own.len() as u64) as usize].0 {
                    point[x.0] = value.clone();
                }
                number /= own.len() as u64;
            }
        }
        budget.spend(10 * point.len())?;
        Ok(if check(&point)? {
            ControlFlow::Break(point)
        } else {
            ControlFlow::Continue(())
        })
    })?;
    Ok(found.break_value())
}

fn is_solution(steps: &[&Step], point: &[Int], traces: &mut Traces) -> Halting<bool> {
    let mut whole: Trace = traces.one();
    for step in steps {
        let entered = traces.product(&whole, &step.before)?;
        let Some((_, label)) = step.read(&step.exponent.at(point), traces)? else {
            return Ok(false);
        };
        whole = traces.product(&entered, &label)?;
    }
    Ok(whole.is_empty())
}
