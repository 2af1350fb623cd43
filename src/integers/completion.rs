//! Hilbert bases and minimal points by Hemmecke's project-and-lift completion, on machine integers.
//!
//! The lattice is homogenised by a first column, which is 0 on periods and 1 on points. The other
//! columns are made non-negative one at a time. For each, sums of two vectors with opposite signs
//! there are formed in order of degree, and kept unless a vector found before lies below them.

use std::collections::{BTreeMap, BTreeSet};

use super::matrix::{add_multiple, eliminate};
use super::{Int, Vector};
use crate::budget::{Budget, Halting};
use crate::limits;

type Row = Box<[i64]>;

/// Entries stay below this, so that no sum, degree or reduction by a pivot overflows.
const LARGEST: i64 = 1 << 30;

/// The minimal points and the periods of `origin + Z directions`, ordered by the first `slacks`
/// columns and given by the other columns. `None` if the numbers are too large for this method.
pub fn generators(
    origin: &[Int],
    directions: &[Vector],
    slacks: usize,
    budget: &Budget,
) -> Halting<Option<(Vec<Vector>, Vec<Vector>)>> {
    let lift = |h: Int, row: &[Int]| std::iter::once(h).chain(row.iter().cloned()).collect::<Vector>();
    let mut rest: Vec<Vector> = directions.iter().map(|d| lift(Int::ZERO, d)).collect();
    let (mut pivots, mut open) = (vec![(0, lift(Int::ONE, origin))], Vec::from_iter(1..=slacks));
    // A pivot of 1 makes its column free of charge, so the least are taken first.
    while !rest.is_empty() {
        let steps = open.iter().map(|&c| (Int::gcd_of(rest.iter().map(|row| &row[c])), c));
        let (_, column) = steps.filter(|(step, _)| !step.is_zero()).min().expect("there is no line");
        let pivot = eliminate(&mut rest, column, budget)?.expect("the column is not zero");
        for (_, row) in &mut pivots {
            let k = -row[column].div_floor(&pivot[column]);
            add_multiple(row, &k, &pivot);
        }
        open.retain(|&c| c != column);
        pivots.push((column, pivot));
    }

    let (mut done, mut rows): (Vec<usize>, Vec<Row>) = (Vec::new(), Vec::new());
    for (column, pivot) in pivots {
        let Some(pivot) = pivot.iter().map(|a| a.to_i64().filter(|a| a.abs() < LARGEST)).collect() else {
            return Ok(None);
        };
        let Some(lifted) = lift_column(rows, &done, column, Some(pivot), budget)? else { return Ok(None) };
        rows = lifted;
        done.push(column);
    }
    while let Some(next) = (0..open.len()).min_by_key(|&i| pairs(&rows, open[i])) {
        let column = open.remove(next);
        let Some(lifted) = lift_column(rows, &done, column, None, budget)? else { return Ok(None) };
        rows = lifted;
        done.push(column);
    }
    let carried = |h: i64| rows.iter().filter(move |row| row[0] == h).map(|row| row[1 + slacks..].iter().map(|&a| a.into()).collect());
    Ok(Some((carried(1).collect(), carried(0).collect())))
}

/// How much work a column promises.
fn pairs(rows: &[Row], column: usize) -> u128 {
    let mass = |sign: i64| rows.iter().map(|row| (sign * row[column]).max(0) as u128).sum::<u128>();
    mass(1) * mass(-1)
}

/// From the generators for the columns `done` to those for `column` as well. The `pivot` is the
/// lattice's least vector that is zero on `done` and positive in `column`, if there is one.
fn lift_column(rows: Vec<Row>, done: &[usize], column: usize, pivot: Option<Row>, budget: &Budget) -> Halting<Option<Vec<Row>>> {
    let mut lift = Lift { done, column, pivot, rows: Vec::new(), sides: Default::default(), degrees: BTreeSet::new(), too_large: false };
    for row in rows {
        lift.keep_with_twin(row);
    }
    let mut sum = Vec::new();
    while let Some(degree) = lift.degrees.pop_first() {
        let lower: Vec<i64> = lift.sides[0].by_degree.range(..degree).map(|(d, _)| *d).collect();
        budget.spend(4 * lower.len())?;
        for low in lower {
            let Some(negative) = lift.sides[1].by_degree.get(&(degree - low)).cloned() else { continue };
            for i in lift.sides[0].by_degree[&low].clone() {
                for &j in &negative {
                    sum.clear();
                    sum.extend(lift.rows[i].iter().zip(&lift.rows[j]).map(|(a, b)| a + b));
                    budget.spend(4 + done.len())?;
                    if sum[0] <= 1 && !lift.is_reducible(&sum) {
                        lift.keep_with_twin(sum.as_slice().into());
                        budget.spend(4 * lift.sides.iter().map(|side| side.by_degree.len()).sum::<usize>())?;
                    }
                }
                if lift.too_large || lift.rows.len() > 10 * limits::OUTPUT.value {
                    return Ok(None);
                }
            }
        }
    }
    let kept = lift.rows.into_iter().filter(|row| row[column] >= 0).chain(lift.pivot);
    Ok((!lift.too_large).then(|| kept.collect()))
}

struct Lift<'a> {
    done: &'a [usize],
    column: usize,
    pivot: Option<Row>,
    rows: Vec<Row>,
    /// The rows that are positive, and negative, in the column. Those that are zero reduce on both sides.
    sides: [Side; 2],
    /// The degrees of the sums still to be formed.
    degrees: BTreeSet<i64>,
    too_large: bool,
}

#[derive(Default)]
struct Side {
    by_degree: BTreeMap<i64, Vec<usize>>,
    reducers: Tree,
}

impl Lift<'_> {
    /// With a pivot, a row has two lifts: the least on each side of zero.
    fn keep_with_twin(&mut self, mut row: Row) {
        if let Some(pivot) = self.pivot.clone() {
            let k = row[self.column].div_euclid(pivot[self.column]);
            row.iter_mut().zip(&pivot).for_each(|(a, b)| *a -= k * b);
            let twin: Row = row.iter().zip(&pivot).map(|(a, b)| a - b).collect();
            if row[self.column] != 0 && !self.is_reducible(&twin) {
                self.keep(twin);
            }
            if self.is_reducible(&row) {
                return;
            }
        }
        self.keep(row);
    }

    fn keep(&mut self, row: Row) {
        if row.iter().any(|a| a.abs() >= LARGEST) {
            self.too_large = true;
            return;
        }
        let value = row[self.column];
        let key: Vec<_> = self.done.iter().map(|&c| (c, row[c])).chain([(self.column, value.abs())]).filter(|(_, a)| *a > 0).collect();
        for (side, sign) in self.sides.iter_mut().zip([1, -1]) {
            if value * sign >= 0 {
                side.reducers.insert(&key);
            }
        }
        if value != 0 {
            let (own, degree) = (usize::from(value < 0), self.done.iter().map(|&c| row[c]).sum());
            if !self.sides[own].by_degree.contains_key(&degree) {
                self.degrees.extend(self.sides[1 - own].by_degree.keys().map(|other| other + degree));
            }
            self.sides[own].by_degree.entry(degree).or_default().push(self.rows.len());
        }
        self.rows.push(row);
    }

    fn is_reducible(&self, row: &[i64]) -> bool {
        self.sides[usize::from(row[self.column] < 0)].reducers.has_below(0, row)
    }
}

/// Vectors as paths of their non-zero entries, for finding one that lies below a given vector.
#[derive(Default)]
struct Tree {
    nodes: Vec<Vec<Branch>>,
}

#[derive(Clone, Copy)]
struct Branch {
    column: u32,
    size: u32,
    /// `None` where a vector ends.
    child: Option<u32>,
}

impl Tree {
    fn insert(&mut self, entries: &[(usize, i64)]) {
        self.nodes.resize(self.nodes.len().max(1), Vec::new());
        let mut at = 0;
        for (i, &(column, size)) in entries.iter().enumerate() {
            let (column, size) = (column as u32, size as u32);
            let fresh = (i + 1 < entries.len()).then_some(self.nodes.len() as u32);
            let branches = &mut self.nodes[at];
            let place = branches.binary_search_by_key(&(size, column), |b| (b.size, b.column)).unwrap_or_else(|place| {
                branches.insert(place, Branch { column, size, child: fresh });
                place
            });
            if fresh.is_none() {
                branches[place].child = None;
            }
            let Some(child) = branches[place].child else { return };
            at = child as usize;
            self.nodes.resize(self.nodes.len().max(at + 1), Vec::new());
        }
    }

    fn has_below(&self, at: usize, row: &[i64]) -> bool {
        let mut fitting = self.nodes.get(at).into_iter().flatten().filter(|b| i64::from(b.size) <= row[b.column as usize].abs());
        fitting.any(|branch| branch.child.is_none_or(|child| self.has_below(child as usize, row)))
    }
}
