//! Whether an equation has no solution in a permutation group.
//!
//! The products of the first factors are followed as a set. An unknown that occurs in several places
//! has each of its residues tried.

use std::cell::OnceCell;
use std::hash::Hash;

use hashbrown::HashSet;

use super::tables::Action;
use crate::budget::{Budget, Halting, kept};
use crate::checker::saturation::FEW_VALUES;
use crate::groups::Images;
use crate::integers::{Form, Int, Polyhedron, Unknown};
use crate::transfer::Equation;
use crate::words::Factor;

/// The most tuples of residues, and the most permutations in a set.
const MOST: [usize; 2] = [3_000, 400];

/// A permutation group in which an equation has no solution.
pub struct Quotient {
    pub action: Action,
    pub equation: usize,
    /// A point that no product fixes, if there is one.
    pub point: Option<u32>,
    /// One for each unknown.
    pub values: Vec<Values>,
}

/// What is tried for an unknown.
#[derive(Clone)]
pub struct Values {
    /// Its ends, if it has only a few values. Otherwise it takes all residues.
    pub ends: Option<[Int; 2]>,
    /// Whether it occurs in several factors, or in a sum with others.
    pub is_tied: bool,
}

/// A factor's values: the first, and so many steps, or any number.
struct Powers {
    first: Images,
    step: Images,
    steps: Option<usize>,
}

fn order(permutation: &Images) -> usize {
    let length = |start: u32| {
        let next = |&point: &u32| Some(permutation.of(point)).filter(|&image| image != start);
        // Each cycle is counted from its least point.
        std::iter::successors(Some(start), next)
            .try_fold(0usize, |count, point| (point >= start).then_some(count + 1))
    };
    (0..permutation.0.len() as u32)
        .filter_map(length)
        .fold(Int::ONE, |all, length| all.lcm(&length.into()))
        .to_size()
}

/// Whether some product of the factors' values may fix the start. A set that grows to this size may.
fn may_return<'a, T: Clone + Eq + Hash>(
    start: T,
    factors: impl Iterator<Item = Halting<&'a Powers>>,
    most: usize,
    times: impl Fn(&T, &Images) -> Halting<T>,
) -> Halting<bool> {
    let mut reached = HashSet::<T>::from([start.clone()]);
    for powers in factors {
        let Powers { first, step, steps } = powers?;
        let mut fresh = reached
            .iter()
            .map(|product| times(product, first))
            .collect::<Halting<Vec<_>>>()?;
        reached = fresh.iter().cloned().collect();
        for _ in 0..steps.unwrap_or(usize::MAX) {
            fresh = fresh
                .iter()
                .map(|product| times(product, step))
                .collect::<Halting<_>>()?;
            fresh.retain(|product| reached.insert(product.clone()));
            if reached.len() >= most {
                return Ok(true);
            } else if fresh.is_empty() {
                break;
            }
        }
    }
    Ok(reached.contains(&start))
}

/// What each unknown is to an equation.
fn values(equation: &Equation, polyhedron: &Polyhedron) -> Vec<Values> {
    let untied = |x: usize| {
        let range = polyhedron.evident_range(&Form::unknown(Unknown(x)));
        let ends = range
            .ends()
            .filter(|(low, high)| *high - *low <= FEW_VALUES.into());
        Values {
            ends: ends.map(|(low, high)| [low.clone(), high.clone()]),
            is_tied: false,
        }
    };
    let mut values = Vec::from_iter((0..polyhedron.dimension).map(untied));
    let mut is_met = vec![false; values.len()];
    for form in equation
        .0
        .iter()
        .filter_map(|factor| factor.exponent.as_ref())
    {
        for Unknown(x) in form.unknowns() {
            values[x].is_tied |= std::mem::replace(&mut is_met[x], true) || form.terms().len() > 1;
        }
    }
    values
}

impl Quotient {
    /// The action as such a quotient, if it is one.
    pub fn of(
        action: Action,
        equations: &[Equation],
        polyhedron: &Polyhedron,
        budget: &Budget,
    ) -> Halting<Option<Quotient>> {
        for (number, equation) in equations.iter().enumerate() {
            let values = values(equation, polyhedron);
            if let Some(point) = refutation(&action, &equation.0, &values, budget)? {
                return Ok(Some(Quotient {
                    action,
                    equation: number,
                    point,
                    values,
                }));
            }
        }
        Ok(None)
    }
}

fn refutation(
    action: &Action,
    factors: &[Factor],
    values: &[Values],
    budget: &Budget,
) -> Halting<Option<Option<u32>>> {
    let degree = action.permutations.degree;
    // Most actions fail within a few factors, so each base is worked out when it is first needed.
    let bases = vec![OnceCell::new(); factors.len()];
    let base = |i: usize| {
        kept(&bases[i], || {
            action.permutations.evaluate(&factors[i].word, budget)
        })
    };
    let least = Vec::from_iter(values.iter().map(|range| {
        range
            .ends
            .as_ref()
            .map_or(Int::ZERO, |ends| ends[0].clone())
    }));
    let width = |x: usize| {
        values[x]
            .ends
            .as_ref()
            .map(|[low, high]| (high - low).to_size())
    };
    let mut counts = vec![Int::ONE; values.len()];
    for (i, factor) in factors.iter().enumerate() {
        for Unknown(x) in factor
            .exponent
            .iter()
            .flat_map(Form::unknowns)
            .filter(|x| values[x.0].is_tied)
        {
            budget.spend(10 + degree)?;
            counts[x] = match width(x) {
                Some(width) => (width + 1).into(),
                None => counts[x].lcm(&order(base(i)?).into()),
            };
        }
    }
    let tuples = counts
        .iter()
        .fold(Int::ONE, |all, count| all * count)
        .to_size();
    if tuples > MOST[0] {
        return Ok(None);
    }
    let most = (1..=degree)
        .fold(1, |all: usize, k| all.saturating_mul(k))
        .min(MOST[1]);
    let mut unfixed = Vec::from_iter(0..degree as u32);
    for mut number in 0..tuples {
        let mut digit = |count: usize| {
            let digit = number % count;
            number /= count;
            Int::from(digit)
        };
        let point = Vec::from_iter(
            least
                .iter()
                .zip(&counts)
                .map(|(low, count)| low + digit(count.to_size())),
        );
        let powers = |i: usize| {
            let (factor, base) = (&factors[i], base(i)?);
            let once = Form::constant(Int::ONE);
            let form = factor.exponent.as_ref().unwrap_or(&once);
            let (gap, steps) = match form.terms() {
                [(x, k)] if !values[x.0].is_tied => (k, width(x.0)),
                _ => (&form.constant, Some(0)),
            };
            Ok(Powers {
                first: base.pow(&form.at(&point), budget)?,
                step: base.pow(gap, budget)?,
                steps,
            })
        };
        let known = Vec::from_iter(factors.iter().map(|_| OnceCell::new()));
        let all = || (0..factors.len()).map(|i| kept(&known[i], || powers(i)));
        let moved = |point: &u32, by: &Images| budget.spend(4).map(|()| by.of(*point));
        for start in std::mem::take(&mut unfixed) {
            unfixed.extend((!may_return(start, all(), degree, moved)?).then_some(start));
        }
        let times = |product: &Images, by: &Images| {
            budget.spend(8).and_then(|()| product.times(by, budget))
        };
        if unfixed.is_empty() && may_return(Images::identity(degree), all(), most, times)? {
            return Ok(None);
        }
    }
    Ok(Some(unfixed.first().copied()))
}
