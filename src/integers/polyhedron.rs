//! The integer points of a polyhedron, described by a range for each of some linear forms.

use indexmap::IndexMap;

use super::matrix::{hermite, unit};
use super::{Form, Int, Lattice, Simplex, Unknown, Variable, Vector};
use crate::budget::{Budget, Halting};

/// The integers between two ends, both included. A missing end is infinite.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Range {
    pub lower: Option<Int>,
    pub upper: Option<Int>,
}

/// The points at which a form lies in a range. The form is [primitive](Form::primitive).
#[derive(Clone, Debug)]
pub struct Band {
    pub form: Form,
    pub range: Range,
}

/// Invariant: no two bands are parallel, and no range is empty or everything.
#[derive(Clone, Debug)]
pub struct Polyhedron {
    pub dimension: usize,
    pub bands: Vec<Band>,
}

impl Range {
    pub const ALL: Range = Range { lower: None, upper: None };
    pub const NATURAL: Range = Range { lower: Some(Int::ZERO), upper: None };

    pub fn at_least(n: Int) -> Range {
        Range { lower: Some(n), upper: None }
    }

    pub fn at_most(n: Int) -> Range {
        Range { lower: None, upper: Some(n) }
    }

    pub fn between(lower: Int, upper: Int) -> Range {
        Range { lower: Some(lower), upper: Some(upper) }
    }

    pub fn exactly(n: Int) -> Range {
        Range::between(n.clone(), n)
    }

    /// The least range that holds the form's values, as each unknown runs through a range of its own.
    pub fn of_form(form: &Form, range_of: impl Fn(Unknown) -> Range) -> Range {
        form.terms().iter().fold(Range::exactly(form.constant.clone()), |sum, (x, a)| {
            let term = range_of(*x).image(a, &Int::ZERO);
            let end = |sign: i32| sum.end(sign).zip(term.end(sign)).map(|(a, b)| a + b);
            Range { lower: end(-1), upper: end(1) }
        })
    }

    /// The upper end for a positive sign, and the lower end otherwise.
    pub fn end(&self, sign: i32) -> Option<&Int> {
        if sign > 0 { self.upper.as_ref() } else { self.lower.as_ref() }
    }

    pub fn ends(&self) -> Option<(&Int, &Int)> {
        self.lower.as_ref().zip(self.upper.as_ref())
    }

    /// Both ends, if neither is further than `reach` from zero.
    pub fn ends_within(&self, reach: i64) -> Option<(i64, i64)> {
        let near = |end: &Int| end.to_i64().filter(|end| (-reach..=reach).contains(end));
        self.ends().and_then(|(lower, upper)| near(lower).zip(near(upper)))
    }

    /// The least range that holds those of its integers that are `offset` modulo a non-zero `step`.
    pub fn on_steps(&self, step: &Int, offset: &Int) -> Range {
        self.preimage(step, offset).image(step, offset)
    }

    pub fn width(&self) -> Option<Int> {
        self.ends().map(|(lower, upper)| upper - lower)
    }

    pub fn is_empty(&self) -> bool {
        self.ends().is_some_and(|(lower, upper)| lower > upper)
    }

    pub fn single(&self) -> Option<&Int> {
        self.ends().and_then(|(lower, upper)| (lower == upper).then_some(lower))
    }

    pub fn contains(&self, n: &Int) -> bool {
        self.lower.as_ref().is_none_or(|lower| lower <= n)
            && self.upper.as_ref().is_none_or(|upper| n <= upper)
    }

    /// The range must not be empty.
    pub fn nearest(&self, n: &Int) -> Int {
        let n = self.lower.as_ref().map_or(n, |lower| lower.max(n));
        self.upper.as_ref().map_or(n, |upper| upper.min(n)).clone()
    }

    pub fn intersection(&self, other: &Range) -> Range {
        let lower = self.lower.iter().chain(&other.lower).max().cloned();
        Range { lower, upper: self.upper.iter().chain(&other.upper).min().cloned() }
    }

    /// The integers `t` with `k t + offset` in this range. `k` must not be zero.
    pub fn preimage(&self, k: &Int, offset: &Int) -> Range {
        let lower = self.end(-k.signum()).map(|end| (end - offset).div_ceil(k));
        Range { lower, upper: self.end(k.signum()).map(|end| (end - offset).div_floor(k)) }
    }

    /// The least range that holds `k t + offset` for each `t` of this one. `k` must not be zero.
    pub fn image(&self, k: &Int, offset: &Int) -> Range {
        let end = |sign: i32| self.end(sign * k.signum()).map(|end| k * end + offset);
        Range { lower: end(-1), upper: end(1) }
    }
}

impl Band {
    /// The one or two forms that are non-negative exactly on the band.
    pub fn slacks(&self) -> impl Iterator<Item = Form> + '_ {
        let lower = self.range.lower.iter().map(|lower| self.form.plus(&-lower));
        lower.chain(self.range.upper.iter().map(|upper| self.form.negated().plus(upper)))
    }
}

impl Polyhedron {
    /// `None` if the conditions plainly contradict each other.
    pub fn new(dimension: usize, conditions: impl IntoIterator<Item = (Form, Range)>) -> Option<Polyhedron> {
        let mut bands: IndexMap<Form, Range> = IndexMap::new();
        for (form, range) in conditions.into_iter().filter(|(_, range)| *range != Range::ALL) {
            if let Some(value) = form.as_constant() {
                range.contains(value).then_some(())?;
                continue;
            }
            let (k, linear) = form.primitive();
            let known = bands.entry(linear).or_insert(Range::ALL);
            *known = known.intersection(&range.preimage(&k, &form.constant));
            (!known.is_empty()).then_some(())?;
        }
        Some(Polyhedron {
            dimension,
            bands: bands.into_iter().map(|(form, range)| Band { form, range }).collect(),
        })
    }

    pub fn conditions(&self) -> impl Iterator<Item = (Form, Range)> + '_ {
        self.bands.iter().map(|band| (band.form.clone(), band.range.clone()))
    }

    pub fn with(&self, form: &Form, range: Range) -> Option<Polyhedron> {
        Polyhedron::new(self.dimension, self.conditions().chain([(form.clone(), range)]))
    }

    /// The coordinates of the lattice's points that lie in this polyhedron.
    pub fn pull_back(&self, lattice: &Lattice) -> Option<Polyhedron> {
        let conditions = self.bands.iter().map(|band| (lattice.pull_back(&band.form), band.range.clone()));
        Polyhedron::new(lattice.dimension(), conditions)
    }

    pub fn contains(&self, point: &[Int]) -> bool {
        self.bands.iter().all(|band| band.range.contains(&band.form.at(point)))
    }

    pub fn slacks(&self) -> Vec<Form> {
        self.bands.iter().flat_map(Band::slacks).collect()
    }

    /// A range that holds the form's values, from the bounds on its own band or on each unknown.
    pub fn evident_range(&self, form: &Form) -> Range {
        let of = |linear: &Form| {
            self.bands.iter().find(|b| b.form == *linear).map_or(Range::ALL, |b| b.range.clone())
        };
        let mut range = Range::of_form(form, |x| of(&Form::unknown(x)));
        if form.terms().len() > 1 {
            let (k, linear) = form.primitive();
            range = range.intersection(&of(&linear).image(&k, &form.constant));
        }
        range
    }

    /// The linear programme, and the variable of each band.
    pub fn simplex(&self) -> (Simplex, Vec<Variable>) {
        let mut simplex = Simplex::new(self.dimension);
        let mut variables = Vec::new();
        for band in &self.bands {
            let v = match band.form.terms() {
                [(x, _)] => Variable(x.0),
                _ => simplex.define(&band.form),
            };
            simplex.set_range(v, band.range.clone());
            variables.push(v);
        }
        (simplex, variables)
    }

    /// The linear programme at a feasible point, if there is a rational one.
    pub fn feasible_simplex(&self, budget: &Budget) -> Halting<Option<(Simplex, Vec<Variable>)>> {
        budget.spend(2 * self.dimension * self.bands.len())?;
        let (mut simplex, variables) = self.simplex();
        Ok(simplex.feasible(budget)?.then_some((simplex, variables)))
    }

    /// A direction that never leaves the polyhedron, and moves away from every bound that any such
    /// direction moves away from. It is zero if the forms of all bands are bounded.
    pub fn recession(&self, budget: &Budget) -> Halting<Vector> {
        let zero = |end: &Option<Int>| end.as_ref().map(|_| Int::ZERO);
        let mut cone = self.clone();
        for Band { range, .. } in &mut cone.bands {
            *range = Range { lower: zero(&range.lower), upper: zero(&range.upper) };
        }
        let (mut simplex, variables) = cone.simplex();
        for (band, v) in cone.bands.iter().zip(variables) {
            let away = match (&band.range.lower, &band.range.upper) {
                (_, None) => Range::at_least(Int::ONE),
                (None, _) => Range::at_most(-Int::ONE),
                _ => continue,
            };
            simplex.set_range(v, away);
            if !simplex.feasible(budget)? {
                simplex.set_range(v, band.range.clone());
            }
        }
        simplex.feasible(budget)?;
        Ok(simplex.point().0)
    }

    /// A basis of Z^n in two parts: directions that the bands tell apart, and those along which no
    /// band's form changes.
    pub fn split_lines(&self, budget: &Budget) -> Halting<(Vec<Vector>, Vec<Vector>)> {
        let (n, m) = (self.dimension, self.bands.len());
        let identity = (0..n).map(|i| unit(n, i));
        let values = |e: Vector| self.bands.iter().map(|band| band.form.slope(&e)).chain(e.clone()).collect();
        let (seen, lines) = hermite(identity.clone().map(values).collect(), m, budget)?;
        let tails = |rows: Vec<Vector>| rows.into_iter().map(|mut row| row.split_off(m)).collect();
        Ok(if lines.is_empty() { (identity.collect(), Vec::new()) } else { (tails(seen), tails(lines)) })
    }
}
