//! An exact, incremental simplex over variables with integer bounds, after Dutertre and de Moura.
//!
//! Each form that gets a bound is a variable. There are always as many non-basic variables as
//! unknowns, and each of them sits at an integer. Bland's rule makes every loop end.

use std::rc::Rc;

use super::form::Form;
use super::int::Int;
use super::matrix::{self, Vector, add_multiple, dot};
use super::range::Range;
use crate::budget::{Budget, Halting};

/// The first variables are the unknowns, in order. The others come from [`Simplex::define`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Variable(pub usize);

/// A numerator and a positive denominator.
pub type Ratio = (Int, Int);

/// A linear programme with its current point.
#[derive(Clone)]
pub struct Simplex {
    ranges: Vec<Range>,
    slots: Vec<Slot>,
    rows: Vec<Row>,
    columns: Vec<Variable>,
    values: Vector,
}

#[derive(Clone, Copy)]
enum Slot {
    Row(usize),
    Column(usize),
}

/// `denominator basic = coefficients . columns`, which is now worth `numerator`.
#[derive(Clone)]
struct Row {
    basic: Variable,
    coefficients: Rc<Vector>,
    denominator: Int,
    numerator: Int,
}

impl Simplex {
    /// The programme without bounds.
    pub fn new(unknowns: usize) -> Simplex {
        Simplex {
            ranges: vec![Range::ALL; unknowns],
            slots: (0..unknowns).map(Slot::Column).collect(),
            rows: Vec::new(),
            columns: (0..unknowns).map(Variable).collect(),
            values: vec![Int::ZERO; unknowns],
        }
    }

    /// What a copy costs, in units of the budget.
    pub fn size(&self) -> usize {
        2 * self.ranges.len()
    }

    /// A new variable for the form's linear part.
    pub fn define(&mut self, form: &Form) -> Variable {
        let mut coefficients = vec![Int::ZERO; self.columns.len()];
        let mut denominator = Int::ONE;
        for (x, a) in form.terms() {
            match self.slots[x.0] {
                Slot::Column(j) => coefficients[j] += a * &denominator,
                Slot::Row(i) => {
                    let row = &self.rows[i];
                    if !row.denominator.divides(&denominator) {
                        let scale = row
                            .denominator
                            .div_floor(&row.denominator.gcd(&denominator));
                        for c in &mut coefficients {
                            *c = &*c * &scale;
                        }
                        denominator = denominator * scale;
                    }
                    let k = a * denominator.div_floor(&row.denominator);
                    add_multiple(&mut coefficients, &k, &row.coefficients);
                }
            }
        }
        let basic = Variable(self.ranges.len());
        self.ranges.push(Range::ALL);
        self.slots.push(Slot::Row(self.rows.len()));
        self.rows
            .push(Row::new(basic, coefficients, denominator, &self.values));
        basic
    }

    /// A variable's bounds.
    pub fn range(&self, v: Variable) -> &Range {
        &self.ranges[v.0]
    }

    /// Narrows a variable's range, and says whether any of it is left.
    pub fn narrow(&mut self, v: Variable, range: &Range) -> bool {
        let narrowed = self.ranges[v.0].intersection(range);
        let open = !narrowed.is_empty();
        if open {
            self.set_range(v, narrowed);
        }
        open
    }

    /// The range must not be empty.
    pub fn set_range(&mut self, v: Variable, range: Range) {
        if let Slot::Column(j) = self.slots[v.0] {
            self.shift(j, range.nearest(&self.values[j]));
        }
        self.ranges[v.0] = range;
    }

    /// A variable's value at the current point.
    pub fn value(&self, v: Variable) -> Ratio {
        match self.slots[v.0] {
            Slot::Column(j) => (self.values[j].clone(), Int::ONE),
            Slot::Row(i) => (
                self.rows[i].numerator.clone(),
                self.rows[i].denominator.clone(),
            ),
        }
    }

    /// The current point as integers over a common denominator.
    pub fn point(&self) -> (Vector, Int) {
        let values: Vec<Ratio> = (0..self.columns.len())
            .map(|i| self.value(Variable(i)))
            .collect();
        let common = values
            .iter()
            .fold(Int::ONE, |lcm, (n, d)| lcm.lcm(&d.div_floor(&n.gcd(d))));
        (
            values
                .iter()
                .map(|(n, d)| (n * &common).div_floor(d))
                .collect(),
            common,
        )
    }

    /// Whether some rational point meets all the bounds. If so, it becomes the current point.
    pub fn feasible(&mut self, budget: &Budget) -> Halting<bool> {
        loop {
            budget.spend(1 + self.rows.len())?;
            let broken =
                (0..self.rows.len()).filter_map(|i| Some((i, self.violation(&self.rows[i])?)));
            let Some((i, (sign, bound))) = broken.min_by_key(|(i, _)| self.rows[*i].basic) else {
                return Ok(true);
            };
            let Some(j) = self.entering(i, sign) else {
                return Ok(false);
            };
            self.pivot(i, j, bound, budget)?;
        }
    }

    /// The greatest (`sign` 1) or least (`sign` -1) integer within the variable's rational range,
    /// or `None` if it is unbounded that way. The current point must be feasible, and stays so.
    pub fn extreme(&mut self, v: Variable, sign: i32, budget: &Budget) -> Halting<Option<Int>> {
        loop {
            budget.spend(1 + 4 * self.rows.len())?;
            let step = match self.slots[v.0] {
                Slot::Column(j) => self.can_move(j, sign).then_some((j, sign)),
                Slot::Row(i) => self
                    .entering(i, sign)
                    .map(|j| (j, sign * self.rows[i].coefficients[j].signum())),
            };
            let Some((j, direction)) = step else {
                let (n, d) = self.value(v);
                return Ok(Some(if sign > 0 {
                    n.div_floor(&d)
                } else {
                    n.div_ceil(&d)
                }));
            };
            match self.first_blocked(j, direction) {
                None => return Ok(None),
                Some((Slot::Column(_), bound)) => self.shift(j, bound),
                Some((Slot::Row(i), bound)) => self.pivot(i, j, bound, budget)?,
            }
        }
    }

    /// The integers within the variable's rational range. The current point must be feasible.
    pub fn span(&mut self, v: Variable, budget: &Budget) -> Halting<Range> {
        Ok(Range {
            lower: self.extreme(v, -1, budget)?,
            upper: self.extreme(v, 1, budget)?,
        })
    }

    /// The way that a basic variable must move, and the bound that it must reach.
    fn violation(&self, row: &Row) -> Option<(i32, Int)> {
        let range = &self.ranges[row.basic.0];
        let broken = |sign: i32| {
            let bound = range.end(-sign)?;
            ((bound * &row.denominator - &row.numerator).signum() == sign)
                .then(|| (sign, bound.clone()))
        };
        broken(1).or_else(|| broken(-1))
    }

    fn can_move(&self, j: usize, sign: i32) -> bool {
        sign != 0 && self.ranges[self.columns[j].0].end(sign) != Some(&self.values[j])
    }

    fn entering(&self, i: usize, sign: i32) -> Option<usize> {
        let coefficients = &self.rows[i].coefficients;
        let movable =
            (0..coefficients.len()).filter(|&j| self.can_move(j, sign * coefficients[j].signum()));
        movable.min_by_key(|&j| self.columns[j])
    }

    /// The variable that first meets a bound as column `j` moves, and that bound.
    fn first_blocked(&self, j: usize, direction: i32) -> Option<(Slot, Int)> {
        let entering = self.columns[j];
        let step_of_entering = self.ranges[entering.0]
            .end(direction)
            .map(|b| ((b - &self.values[j]).abs(), Int::ONE, entering, b));
        let others = self
            .rows
            .iter()
            .filter(|row| !row.coefficients[j].is_zero())
            .filter_map(|row| {
                let bound =
                    self.ranges[row.basic.0].end(direction * row.coefficients[j].signum())?;
                Some((
                    (bound * &row.denominator - &row.numerator).abs(),
                    row.coefficients[j].abs(),
                    row.basic,
                    bound,
                ))
            });
        let first = step_of_entering
            .into_iter()
            .chain(others)
            .min_by(|a, b| (&a.0 * &b.1, a.2).cmp(&(&b.0 * &a.1, b.2)));
        first.map(|(_, _, v, bound)| (self.slots[v.0], bound.clone()))
    }

    fn shift(&mut self, j: usize, value: Int) {
        let change = &value - &self.values[j];
        if !change.is_zero() {
            for row in &mut self.rows {
                row.numerator += &change * &row.coefficients[j];
            }
            self.values[j] = value;
        }
    }

    /// Row `i`'s variable takes column `j`, at the given value.
    fn pivot(&mut self, i: usize, j: usize, value: Int, budget: &Budget) -> Halting<()> {
        let leaving = self.rows[i].basic;
        let entering = self.columns[j];
        let mut solved = matrix::negated(&self.rows[i].coefficients);
        let mut denominator = -std::mem::replace(&mut solved[j], self.rows[i].denominator.clone());
        if denominator.is_negative() {
            solved = matrix::negated(&solved);
            denominator = -denominator;
        }
        self.columns[j] = leaving;
        self.values[j] = value;
        self.slots[leaving.0] = Slot::Column(j);
        self.slots[entering.0] = Slot::Row(i);
        for (k, row) in self.rows.iter_mut().enumerate() {
            if k == i || row.coefficients[j].is_zero() {
                continue;
            }
            budget.spend(3 * solved.len() * denominator.cost().max(row.denominator.cost()))?;
            let mut coefficients: Vector =
                row.coefficients.iter().map(|a| a * &denominator).collect();
            coefficients[j] = Int::ZERO;
            add_multiple(&mut coefficients, &row.coefficients[j], &solved);
            *row = Row::new(
                row.basic,
                coefficients,
                &row.denominator * &denominator,
                &self.values,
            );
        }
        self.rows[i] = Row::new(entering, solved, denominator, &self.values);
        Ok(())
    }
}

impl Row {
    fn new(basic: Variable, mut coefficients: Vector, mut denominator: Int, values: &[Int]) -> Row {
        let common = Int::gcd_of(std::iter::once(&denominator).chain(&coefficients));
        if !common.is_one() {
            for a in coefficients.iter_mut().filter(|a| !a.is_zero()) {
                *a = a.div_floor(&common);
            }
            denominator = denominator.div_floor(&common);
        }
        Row {
            basic,
            numerator: dot(&coefficients, values),
            coefficients: Rc::new(coefficients),
            denominator,
        }
    }
}
