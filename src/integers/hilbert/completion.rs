//! Hilbert bases and minimal points by Hemmecke's project-and-lift completion, on machine integers.
//!
//! The lattice is homogenised by a first column, which is 0 on period vectors and 1 on points. The
//! other columns are made non-negative one at a time. For each, sums of two vectors with opposite
//! signs there are formed in order of degree, and kept unless a vector found before lies below
//! them.

use std::collections::{BTreeMap, BTreeSet};

use super::reducers::Reducers;
use super::sets::LinearSets;
use crate::budget::{Budget, Halting};
use crate::integers::int::Int;
use crate::integers::matrix::{Vector, add_multiple, eliminate, homogenised};
use crate::limits;

type Candidate = Box<[i64]>;

/// Entries stay below this, so that no sum, degree or reduction by a pivot overflows.
const LARGEST: i64 = 1 << 30;

/// The minimal points and the period vectors of `origin + Z directions`, ordered by the first
/// `slacks` columns and given by the other columns. `None` if the numbers are too large for this
/// method.
pub fn generators(
    origin: &[Int],
    directions: &[Vector],
    slacks: usize,
    budget: &Budget,
) -> Halting<Option<LinearSets>> {
    let mut rest: Vec<Vector> = directions
        .iter()
        .map(|d| homogenised(Int::ZERO, d))
        .collect();
    let mut pivots = vec![(0, homogenised(Int::ONE, origin))];
    let mut open = Vec::from_iter(1..=slacks);
    // A pivot of 1 makes its column free of charge, so the least are taken first.
    while !rest.is_empty() {
        let steps = open
            .iter()
            .map(|&c| (Int::gcd_of(rest.iter().map(|row| &row[c])), c));
        let (_, column) = steps
            .filter(|(step, _)| !step.is_zero())
            .min()
            .expect("there is no line");
        let pivot = eliminate(&mut rest, column, budget)?.expect("the column is not zero");
        for (_, row) in &mut pivots {
            let k = -row[column].div_floor(&pivot[column]);
            add_multiple(row, &k, &pivot);
        }
        open.retain(|&c| c != column);
        pivots.push((column, pivot));
    }

    let mut done: Vec<usize> = Vec::new();
    let mut rows: Vec<Candidate> = Vec::new();
    for (column, pivot) in pivots {
        let Some(pivot) = pivot
            .iter()
            .map(|a| a.to_i64().filter(|a| a.abs() < LARGEST))
            .collect()
        else {
            return Ok(None);
        };
        let Some(lifted) = lift_column(rows, &done, column, Some(pivot), slacks, budget)? else {
            return Ok(None);
        };
        rows = lifted;
        done.push(column);
    }
    while let Some(next) = (0..open.len()).min_by_key(|&i| pairs(&rows, open[i])) {
        let column = open.remove(next);
        let Some(lifted) = lift_column(rows, &done, column, None, slacks, budget)? else {
            return Ok(None);
        };
        rows = lifted;
        done.push(column);
    }
    let carried = |h: i64| {
        rows.iter()
            .filter(move |row| row[0] == h)
            .map(|row| row[1 + slacks..].iter().map(|&a| a.into()).collect())
    };
    Ok(Some(LinearSets {
        bases: carried(1).collect(),
        period_vectors: carried(0).collect(),
    }))
}

/// How much work a column promises.
fn pairs(rows: &[Candidate], column: usize) -> u128 {
    let mass = |sign: i64| {
        rows.iter()
            .map(|row| (sign * row[column]).max(0) as u128)
            .sum::<u128>()
    };
    mass(1) * mass(-1)
}

/// From the generators for the columns `done` to those for `column` as well. The `pivot` is the
/// lattice's least vector that is zero on `done` and positive in `column`, if there is one.
fn lift_column(
    rows: Vec<Candidate>,
    done: &[usize],
    column: usize,
    pivot: Option<Candidate>,
    slacks: usize,
    budget: &Budget,
) -> Halting<Option<Vec<Candidate>>> {
    let reducers = Reducers::new(done.len() + 2);
    let mut lift = Lift {
        done,
        column,
        pivot,
        rows: Vec::new(),
        reducers,
        sides: Default::default(),
        degrees: BTreeSet::new(),
        not_negative: 0,
        too_large: false,
    };
    for row in rows {
        budget.spend(10 * row.len())?;
        lift.keep_with_twin(row, budget)?;
    }
    while let Some(degree) = lift.degrees.pop_first() {
        let lower: Vec<i64> = if lift.sides[0].len() <= lift.sides[1].len() {
            lift.sides[0].range(..degree).map(|(d, _)| *d).collect()
        } else {
            lift.sides[1]
                .range(..degree)
                .map(|(d, _)| degree - d)
                .collect()
        };
        budget.spend(4 * lower.len())?;
        for low in lower {
            let Some(negative) = lift.sides[1].get(&(degree - low)).cloned() else {
                continue;
            };
            let Some(positive) = lift.sides[0].get(&low).cloned() else {
                continue;
            };
            // The longer list runs inside, where one reducer tends to serve many sums in a row.
            let (outer, inner) = if positive.len() < negative.len() {
                (positive, negative)
            } else {
                (negative, positive)
            };
            for i in outer {
                for &j in &inner {
                    lift.try_sum(i, j, budget)?;
                }
                // In the last column, every row that is not negative is part of the answer.
                limits::OUTPUT.check(if done.len() == slacks {
                    lift.not_negative / 2
                } else {
                    0
                })?;
                if lift.too_large || lift.rows.len() > 10 * limits::OUTPUT.value {
                    return Ok(None);
                }
            }
        }
    }
    let kept = lift
        .rows
        .into_iter()
        .filter(|row| row[column] >= 0)
        .chain(lift.pivot);
    Ok((!lift.too_large).then(|| kept.collect()))
}

struct Lift<'a> {
    done: &'a [usize],
    column: usize,
    pivot: Option<Candidate>,
    rows: Vec<Candidate>,
    /// The key of each row: the positive and the negative part of the column, and then the columns
    /// done.
    reducers: Reducers,
    /// The rows that are positive, and negative, in the column, by their degree.
    sides: [BTreeMap<i64, Vec<usize>>; 2],
    /// The degrees of the sums still to be formed.
    degrees: BTreeSet<i64>,
    not_negative: usize,
    too_large: bool,
}

impl Lift<'_> {
    fn try_sum(&mut self, i: usize, j: usize, budget: &Budget) -> Halting<()> {
        let key = self.reducers.sum_of(i, j);
        let cancelled = key[0].min(key[1]);
        for part in &mut key[..2] {
            *part -= cancelled;
        }
        // Two points do not add up to a point or a period vector. The first column done is the
        // homogenising one.
        if key[2] <= 1 && !self.reducers.any_below_query(budget)? {
            self.keep_with_twin(
                self.rows[i]
                    .iter()
                    .zip(&self.rows[j])
                    .map(|(a, b)| a + b)
                    .collect(),
                budget,
            )?;
        }
        Ok(())
    }

    /// With a pivot, a row has two lifts: the least on each side of zero.
    fn keep_with_twin(&mut self, mut row: Candidate, budget: &Budget) -> Halting<()> {
        if let Some(pivot) = self.pivot.clone() {
            let k = row[self.column].div_euclid(pivot[self.column]);
            for (a, b) in row.iter_mut().zip(&pivot) {
                *a -= k * b;
            }
            if row[self.column] != 0 {
                self.keep(row.iter().zip(&pivot).map(|(a, b)| a - b).collect(), budget)?;
            }
        }
        self.keep(row, budget)
    }

    fn keep(&mut self, row: Candidate, budget: &Budget) -> Halting<()> {
        if row.iter().any(|a| a.abs() >= LARGEST) {
            self.too_large = true;
            return Ok(());
        }
        let value = row[self.column];
        let key: Vec<i32> = [value.max(0), (-value).max(0)]
            .into_iter()
            .chain(self.done.iter().map(|&c| row[c]))
            .map(|a| a as i32)
            .collect();
        if !self.reducers.insert_if_minimal(&key, budget)? {
            return Ok(());
        }
        if value != 0 {
            let side = usize::from(value < 0);
            let degree = self.done.iter().map(|&c| row[c]).sum();
            if !self.sides[side].contains_key(&degree) {
                self.degrees
                    .extend(self.sides[1 - side].keys().map(|other| other + degree));
            }
            self.sides[side]
                .entry(degree)
                .or_default()
                .push(self.rows.len());
        }
        self.not_negative += usize::from(value >= 0);
        self.rows.push(row);
        Ok(())
    }
}
