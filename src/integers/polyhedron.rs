//! The integer points of a polyhedron, described by a range for each of some linear forms.

use indexmap::IndexMap;

use super::form::Form;
use super::int::Int;
use super::lattice::Lattice;
use super::matrix::{Vector, hermite, unit};
use super::range::Range;
use super::simplex::{Simplex, Variable};
use crate::budget::{Budget, Halting};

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

impl Band {
    /// The one or two forms that are non-negative exactly on the band.
    pub fn slacks(&self) -> impl Iterator<Item = Form> + '_ {
        let lower = self.range.lower.iter().map(|lower| self.form.plus(&-lower));
        lower.chain(
            self.range
                .upper
                .iter()
                .map(|upper| self.form.negated().plus(upper)),
        )
    }
}

impl Polyhedron {
    /// `None` if the conditions plainly contradict each other.
    pub fn new(
        dimension: usize,
        conditions: impl IntoIterator<Item = (Form, Range)>,
    ) -> Option<Polyhedron> {
        let mut bands: IndexMap<Form, Range> = IndexMap::new();
        for (form, range) in conditions
            .into_iter()
            .filter(|(_, range)| *range != Range::ALL)
        {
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
            bands: bands
                .into_iter()
                .map(|(form, range)| Band { form, range })
                .collect(),
        })
    }

    /// Its bands, as [`Polyhedron::new`] takes them.
    pub fn conditions(&self) -> impl Iterator<Item = (Form, Range)> + '_ {
        self.bands
            .iter()
            .map(|band| (band.form.clone(), band.range.clone()))
    }

    /// The part in which one more form lies in a range. `None` if that is plainly empty.
    pub fn with(&self, form: &Form, range: Range) -> Option<Polyhedron> {
        Polyhedron::new(
            self.dimension,
            self.conditions().chain([(form.clone(), range)]),
        )
    }

    /// The coordinates of the lattice's points that lie in this polyhedron.
    pub fn pull_back(&self, lattice: &Lattice) -> Option<Polyhedron> {
        let conditions = self
            .bands
            .iter()
            .map(|band| (lattice.pull_back(&band.form), band.range.clone()));
        Polyhedron::new(lattice.dimension(), conditions)
    }

    /// Whether the point lies in every band.
    pub fn contains(&self, point: &[Int]) -> bool {
        self.bands
            .iter()
            .all(|band| band.range.contains(&band.form.at(point)))
    }

    /// Forms that are all non-negative exactly on the polyhedron.
    pub fn slacks(&self) -> Vec<Form> {
        self.bands.iter().flat_map(Band::slacks).collect()
    }

    /// A range that holds the form's values, from the bounds on its own band or on each unknown.
    pub fn evident_range(&self, form: &Form) -> Range {
        let of = |linear: &Form| {
            self.bands
                .iter()
                .find(|b| b.form == *linear)
                .map_or(Range::ALL, |b| b.range.clone())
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
        let mut cone = self.clone();
        for Band { range, .. } in &mut cone.bands {
            *range = range.recession();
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
        let n = self.dimension;
        let m = self.bands.len();
        let identity = (0..n).map(|i| unit(n, i));
        let values = |e: Vector| {
            self.bands
                .iter()
                .map(|band| band.form.slope(&e))
                .chain(e.clone())
                .collect()
        };
        let (seen, lines) = hermite(identity.clone().map(values).collect(), m, budget)?;
        let tails = |rows: Vec<Vector>| rows.into_iter().map(|mut row| row.split_off(m)).collect();
        Ok(if lines.is_empty() {
            (identity.collect(), Vec::new())
        } else {
            (tails(seen), tails(lines))
        })
    }
}
