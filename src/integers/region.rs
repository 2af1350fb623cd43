//! Polyhedra without some hyperplanes: what ranges, inequalities and `!=` cut out together.
//!
//! A hyperplane splits a polyhedron into the two sides of it. That is done only for a hyperplane
//! that is in the way, so many of them need not mean exponentially many pieces.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

use super::counting::count::count_union;
use super::form::Form;
use super::int::Int;
use super::lattice::Lattice;
use super::matrix::Vector;
use super::points::find::find_point;
use super::points::optimize::{Optimum, minimize, norm, small_point};
use super::polyhedron::{Band, Polyhedron};
use super::range::Range;
use crate::budget::{Budget, Halting};

/// What a problem asks of one form.
#[derive(Clone, Debug)]
pub enum Condition {
    Within(Form, Range),
    NonZero(Form),
}

/// The integer points of a polyhedron at which none of some forms is zero.
#[derive(Clone, Debug)]
pub struct Region {
    pub polyhedron: Polyhedron,
    /// Each is [primitive](Form::primitive) but for its constant.
    pub excluded: Vec<Form>,
}

impl Condition {
    /// Whether a point meets it.
    pub fn holds_at(&self, point: &[Int]) -> bool {
        match self {
            Condition::Within(form, range) => range.contains(&form.at(point)),
            Condition::NonZero(form) => !form.at(point).is_zero(),
        }
    }
}

impl Region {
    /// `None` if the conditions plainly contradict each other.
    pub fn new(
        dimension: usize,
        conditions: impl IntoIterator<Item = Condition>,
    ) -> Option<Region> {
        let mut ranges = Vec::new();
        let mut holes: BTreeMap<Form, BTreeSet<Int>> = BTreeMap::new();
        for condition in conditions {
            match condition {
                Condition::Within(form, range) => ranges.push((form, range)),
                Condition::NonZero(form) if form.as_constant().is_some() => {
                    if form.constant.is_zero() {
                        return None;
                    }
                }
                Condition::NonZero(form) => {
                    let (k, linear) = form.primitive();
                    if k.divides(&form.constant) {
                        holes
                            .entry(linear)
                            .or_default()
                            .insert(-form.constant.div_floor(&k));
                    }
                }
            }
        }
        let mut polyhedron = Polyhedron::new(dimension, ranges)?;
        // A hole at the end of a range only moves that end.
        for Band { form, range } in &mut polyhedron.bands {
            let Some(values) = holes.get_mut(form) else {
                continue;
            };
            for (end, inwards) in [(&mut range.lower, Int::ONE), (&mut range.upper, -Int::ONE)] {
                while let Some(end) = end.as_mut().filter(|end| values.contains(end)) {
                    *end += &inwards;
                }
            }
            if range.is_empty() {
                return None;
            }
            values.retain(|value| range.contains(value));
        }
        let each = holes
            .iter()
            .flat_map(|(form, values)| values.iter().map(|value| form.plus(&-value)));
        Some(Region {
            polyhedron,
            excluded: each.collect(),
        })
    }

    /// Its conditions, as [`Region::new`] takes them.
    pub fn conditions(&self) -> Vec<Condition> {
        let bands = self
            .polyhedron
            .conditions()
            .map(|(form, range)| Condition::Within(form, range));
        bands
            .chain(self.excluded.iter().cloned().map(Condition::NonZero))
            .collect()
    }

    /// The coordinates of the lattice's points that lie in the region.
    pub fn pull_back(&self, lattice: &Lattice) -> Option<Region> {
        let bands = self
            .polyhedron
            .bands
            .iter()
            .map(|band| Condition::Within(lattice.pull_back(&band.form), band.range.clone()));
        let excluded = self
            .excluded
            .iter()
            .map(|form| Condition::NonZero(lattice.pull_back(form)));
        Region::new(lattice.dimension(), bands.chain(excluded))
    }

    /// Whether the point lies in the polyhedron and on none of the hyperplanes.
    pub fn contains(&self, point: &[Int]) -> bool {
        self.polyhedron.contains(point) && self.in_the_way(point).is_none()
    }

    fn in_the_way(&self, point: &[Int]) -> Option<&Form> {
        self.excluded.iter().find(|form| form.at(point).is_zero())
    }

    /// A point of the lattice in the region. Whether there is one is decided exactly.
    pub fn any_point(&self, lattice: &Lattice, budget: &Budget) -> Halting<Option<Vector>> {
        self.avoiding(lattice, budget, |piece| find_point(lattice, piece, budget))
    }

    /// The same, with some work spent on making the point small.
    pub fn small_point(&self, lattice: &Lattice, budget: &Budget) -> Halting<Option<Vector>> {
        self.avoiding(lattice, budget, |piece| small_point(lattice, piece, budget))
    }

    /// Splits pieces until `find` gives a point off the hyperplanes. The side with the smaller
    /// point goes first.
    fn avoiding(
        &self,
        lattice: &Lattice,
        budget: &Budget,
        find: impl Fn(&Polyhedron) -> Halting<Option<Vector>>,
    ) -> Halting<Option<Vector>> {
        if self
            .excluded
            .iter()
            .any(|form| lattice.value(form) == Some(Int::ZERO))
        {
            return Ok(None);
        }
        let mut open = Vec::from_iter(
            find(&self.polyhedron)?.map(|point| (point, Cow::Borrowed(&self.polyhedron))),
        );
        while let Some((point, piece)) = open.pop() {
            budget.spend(self.excluded.len())?;
            let Some(form) = self.in_the_way(&point) else {
                return Ok(Some(point));
            };
            let before = open.len();
            for side in sides(&piece, form) {
                if let Some(point) = find(&side)? {
                    open.push((point, Cow::Owned(side)));
                }
            }
            open[before..].sort_by_key(|(point, _)| Reverse(norm(point)));
        }
        Ok(None)
    }

    /// Where the objective is least among the lattice's points in the region, by branch and bound.
    pub fn minimize(
        &self,
        lattice: &Lattice,
        objective: &Form,
        budget: &Budget,
    ) -> Halting<Optimum> {
        let mut best: Option<Vector> = None;
        let mut open = vec![self.polyhedron.clone()];
        while let Some(piece) = open.pop() {
            budget.spend(self.excluded.len() * piece.bands.len())?;
            match minimize(lattice, &piece, objective, budget)? {
                Optimum::Empty => {}
                Optimum::At(point)
                    if best
                        .as_ref()
                        .is_some_and(|best| objective.at(best) <= objective.at(&point)) => {}
                Optimum::At(point) => match self.in_the_way(&point) {
                    Some(form) => open.extend(sides(&piece, form)),
                    None => best = Some(point),
                },
                // All the rays of descent might lie in one hyperplane, so each is ruled out first.
                Optimum::Unbounded(point) => match self.undecided(&piece) {
                    Some(form) => open.extend(sides(&piece, form)),
                    None => return Ok(Optimum::Unbounded(point)),
                },
            }
        }
        Ok(best.map_or(Optimum::Empty, Optimum::At))
    }

    /// A hyperplane that the piece does not evidently miss.
    fn undecided(&self, piece: &Polyhedron) -> Option<&Form> {
        self.excluded
            .iter()
            .find(|form| piece.evident_range(form).contains(&Int::ZERO))
    }

    /// Visits disjoint polyhedra that hold the same points of these lattices as the region does.
    pub fn each_piece(
        &self,
        lattices: &[Lattice],
        budget: &Budget,
        visit: &mut dyn FnMut(&Polyhedron) -> Halting<ControlFlow<()>>,
    ) -> Halting<()> {
        let mut open = vec![self.polyhedron.clone()];
        while let Some(piece) = open.pop() {
            budget.spend(self.excluded.len() * piece.bands.len())?;
            let Some(form) = self.undecided(&piece) else {
                if visit(&piece)?.is_break() {
                    break;
                }
                continue;
            };
            for side in sides(&piece, form) {
                if meets_any(&side, lattices, budget)? {
                    open.push(side);
                }
            }
        }
        Ok(())
    }

    /// How many points of the region lie on at least one of the canonical lattices; `None` is
    /// infinity.
    pub fn count(&self, lattices: &[Lattice], budget: &Budget) -> Halting<Option<Int>> {
        let mut total = Some(Int::ZERO);
        self.each_piece(lattices, budget, &mut |piece| {
            total = total
                .take()
                .zip(count_union(lattices, piece, budget)?)
                .map(|(a, b)| a + b);
            Ok(if total.is_some() {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            })
        })?;
        Ok(total)
    }
}

/// The parts of a polyhedron where a form is positive, and where it is negative.
fn sides(piece: &Polyhedron, form: &Form) -> impl Iterator<Item = Polyhedron> + use<> {
    [Range::at_most(-Int::ONE), Range::at_least(Int::ONE)]
        .map(|range| piece.with(form, range))
        .into_iter()
        .flatten()
}

fn meets_any(piece: &Polyhedron, lattices: &[Lattice], budget: &Budget) -> Halting<bool> {
    for lattice in lattices {
        if find_point(lattice, piece, budget)?.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}
