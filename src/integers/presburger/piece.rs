//! A piece: the points of a lattice at which some bounds, inequations and incongruences hold.

use super::literal::{Literal, System};
use crate::budget::{Budget, Halting};
use crate::integers::form::{Congruence, Form};
use crate::integers::int::Int;
use crate::integers::lattice::Lattice;
use crate::integers::matrix::{Vector, charge_for_matrix, smith_form};
use crate::integers::points::optimize::Optimum;
use crate::integers::range::Range;
use crate::integers::region::Region;
use crate::integers::simplex::Simplex;
use crate::integers::union::index;
use std::cell::OnceCell;
use std::cmp::Reverse;
use std::ops::Deref;
use std::rc::Rc;

/// A piece is never empty. Copies share their contents.
#[derive(Clone)]
pub struct Piece(Rc<Contents>);

/// What a piece consists of.
pub struct Contents {
    /// It is canonical.
    pub lattice: Lattice,
    /// They are in normal form on the lattice, and none is an equation or a congruence.
    pub literals: Vec<Literal>,
    /// The same literals in the lattice's coordinates.
    pub system: System,
    /// One of its points.
    pub point: Vector,
    congruences: OnceCell<Vec<Congruence>>,
}

impl Deref for Piece {
    type Target = Contents;

    fn deref(&self) -> &Contents {
        &self.0
    }
}

impl Piece {
    /// All of Z^n.
    pub fn whole(n: usize, budget: &Budget) -> Halting<Piece> {
        charge_for_matrix(n, n, budget)?;
        Piece::of_lattice(Lattice::whole(n), budget)
    }

    /// A single point.
    pub fn of_point(point: Vector, budget: &Budget) -> Halting<Piece> {
        Piece::of_lattice(Lattice::new(point, []), budget)
    }

    fn of_lattice(lattice: Lattice, budget: &Budget) -> Halting<Piece> {
        Ok(Piece::new(lattice, [], None, budget)?.expect("a lattice has points"))
    }

    /// The part of a canonical lattice on which the literals hold, unless it is empty. A likely point
    /// spares the search for one.
    pub fn new<'a>(
        lattice: Lattice,
        literals: impl IntoIterator<Item = &'a Literal>,
        likely: Option<&[Int]>,
        budget: &Budget,
    ) -> Halting<Option<Piece>> {
        let inner = pulled_back(&lattice, literals);
        Piece::from_coordinates(lattice, inner, likely, budget)
    }

    /// The same for literals in the lattice's coordinates.
    pub fn from_coordinates(
        mut lattice: Lattice,
        mut inner: Vec<Literal>,
        likely: Option<&[Int]>,
        budget: &Budget,
    ) -> Halting<Option<Piece>> {
        loop {
            let size: usize = inner
                .iter()
                .map(|literal| literal.form().constant.cost())
                .sum();
            budget.spend((20 + size * 10) * (1 + lattice.dimension()))?;
            let Some(system) = System::new(lattice.dimension(), inner) else {
                return Ok(None);
            };
            let pushed_forward = |literal: &Literal| literal.pushed_forward(&lattice);
            let literals =
                Vec::from_iter(system.literals().map(|literal| pushed_forward(&literal)));
            if system.congruences.is_empty() {
                let is_inside = |point: &&[Int]| {
                    lattice.contains_point(point)
                        && literals.iter().all(|literal| literal.holds_at(point))
                };
                let point = match likely.filter(is_inside) {
                    Some(point) => Some(point.to_vec()),
                    None => any_point(&system, budget)?.map(|t| lattice.point(&t)),
                };
                let congruences = OnceCell::new();
                return Ok(point.map(|point| {
                    Piece(Rc::new(Contents {
                        lattice,
                        literals,
                        system,
                        point,
                        congruences,
                    }))
                }));
            }
            for congruence in Vec::from_iter(system.congruences.iter().map(pushed_forward)) {
                let Literal::Divisible(form, modulus) = congruence else {
                    unreachable!("a congruence says that a form is divisible");
                };
                let Some(smaller) = lattice.restrict(&form, &modulus, budget)? else {
                    return Ok(None);
                };
                lattice = smaller;
            }
            lattice = lattice.canonical(budget)?;
            inner = pulled_back(&lattice, &literals);
        }
    }

    /// The number of unknowns.
    pub fn unknowns(&self) -> usize {
        self.point.len()
    }

    /// Whether its lattice is a point.
    pub fn is_point(&self) -> bool {
        self.lattice.dimension() == 0
    }

    /// Whether the point lies in it.
    pub fn contains_point(&self, point: &[Int]) -> bool {
        self.lattice.contains_point(point)
            && self.literals.iter().all(|literal| literal.holds_at(point))
    }

    /// The part on which more literals hold.
    pub fn and<'a>(
        &'a self,
        more: impl IntoIterator<Item = &'a Literal>,
        budget: &Budget,
    ) -> Halting<Option<Piece>> {
        let inner = self
            .system
            .literals()
            .chain(pulled_back(&self.lattice, more))
            .collect();
        Piece::from_coordinates(self.lattice.clone(), inner, Some(&self.point), budget)
    }

    /// The part that lies on a canonical lattice, and on which more literals hold.
    pub fn on(
        &self,
        lattice: &Lattice,
        more: &[Literal],
        budget: &Budget,
    ) -> Halting<Option<Piece>> {
        budget.spend(5 * self.unknowns())?;
        let common = if lattice.contains(&self.lattice) {
            Some(self.lattice.clone())
        } else if self.is_point() || self.lattice.directions == lattice.directions {
            None
        } else if self.lattice.contains(lattice) {
            Some(lattice.clone())
        } else {
            self.lattice.intersection(lattice, budget)?
        };
        common.map_or(Ok(None), |common| {
            Piece::new(
                common,
                self.literals.iter().chain(more),
                Some(&self.point),
                budget,
            )
        })
    }

    /// The points in both.
    pub fn intersection(&self, other: &Piece, budget: &Budget) -> Halting<Option<Piece>> {
        self.on(&other.lattice, &other.literals, budget)
    }

    /// Whether the other piece lies in this one.
    pub fn contains(&self, other: &Piece, budget: &Budget) -> Halting<bool> {
        budget.spend(5 * (self.unknowns() + self.literals.len()))?;
        if !self.contains_point(&other.point) {
            return Ok(false);
        }
        // A thin piece may lie on a lattice that does not hold its lattice.
        let off_lattice = match self.lattice.contains(&other.lattice) {
            true => &[],
            false => self.congruences(budget)?,
        };
        let off_lattice = off_lattice.iter().cloned().map(Literal::from);
        for literal in off_lattice.chain(self.literals.iter().cloned()) {
            if !other.implies(&literal, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the literal holds at all of its points.
    pub fn implies(&self, literal: &Literal, budget: &Budget) -> Halting<bool> {
        if self.literals.contains(literal) {
            return Ok(true);
        }
        for negation in literal.negations() {
            if self.and([&negation], budget)?.is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Congruences and equations that define its lattice. Parallel lattices have the same, but for the constants.
    pub fn congruences(&self, budget: &Budget) -> Halting<&[Congruence]> {
        let define = || {
            let characters = smith_form(self.lattice.rows(), self.unknowns(), budget)?;
            let through_base = |(coefficients, modulus): (Vector, Int)| {
                let linear = Form::from_coefficients(&coefficients, Int::ZERO);
                Congruence {
                    form: linear.plus(&-linear.at(&self.lattice.base)),
                    modulus,
                }
            };
            Ok(characters.into_iter().map(through_base).collect())
        };
        crate::budget::kept(&self.congruences, define).map(Vec::as_slice)
    }

    /// The product with Z^n.
    pub fn cylinder(&self, n: usize, budget: &Budget) -> Halting<Piece> {
        charge_for_matrix(self.unknowns() + n, self.unknowns() + n, budget)?;
        let point = [self.point.clone(), vec![Int::ZERO; n]].concat();
        let inner = self.system.literals().collect();
        Ok(
            Piece::from_coordinates(self.lattice.cylinder(n), inner, Some(&point), budget)?
                .expect("it has a point"),
        )
    }

    /// A lattice and a region with more unknowns, whose common points correspond one to one to the
    /// piece's. Those are their first coordinates.
    pub fn lifted(&self) -> (Lattice, Region) {
        let lattice = self.lattice.cylinder(self.system.avoided.len());
        let inner = self
            .system
            .with_quotients(self.system.avoided.keys())
            .conditions();
        let outer = inner.into_iter().filter_map(|condition| {
            Literal::from(condition)
                .pushed_forward(&lattice)
                .condition()
        });
        let region = Region::new(lattice.base.len(), outer).expect("it has a point");
        (lattice, region)
    }

    /// The same piece with the equations and without the bounds that linear programming shows to be implied.
    pub fn simplified(&self, budget: &Budget) -> Halting<Piece> {
        let polyhedron = &self.system.region.polyhedron;
        if polyhedron.bands.len() < 2 {
            return Ok(self.clone());
        }
        let (mut simplex, variables) = polyhedron.simplex();
        let mut inner = Vec::new();
        let mut is_changed = false;
        for (band, v) in polyhedron.bands.iter().zip(variables).rev() {
            let mut range = band.range.clone();
            for (sign, outwards) in [
                (-1, Range::at_most as fn(Int) -> Range),
                (1, Range::at_least),
            ] {
                let Some(end) = range.end(sign).cloned() else {
                    continue;
                };
                simplex.set_range(v, outwards(&end + Int::from(sign)));
                if !simplex.feasible(budget)? {
                    range = range.without_end(sign);
                    is_changed = true;
                }
            }
            simplex.set_range(v, range.clone());
            inner.push((band.form.clone(), range, v));
        }
        simplex.feasible(budget)?;
        let mut literals = Vec::new();
        for (form, range, v) in inner.into_iter().rev() {
            let span = if range == Range::ALL {
                Range::ALL
            } else {
                simplex.span(v, budget)?
            };
            is_changed |= span.single().is_some();
            literals.push(Literal::Within(
                form,
                if span.single().is_some() { span } else { range },
            ));
        }
        if !is_changed {
            return Ok(self.clone());
        }
        literals.extend(
            self.system
                .literals()
                .filter(|literal| !matches!(literal, Literal::Within(..))),
        );
        Ok(
            Piece::from_coordinates(self.lattice.clone(), literals, Some(&self.point), budget)?
                .expect("it has a point"),
        )
    }

    /// An estimate of its size, by which larger pieces can be taken first.
    pub fn size(&self) -> impl Ord + use<> {
        (
            self.lattice.dimension(),
            Reverse(index(&self.lattice)),
            Reverse(self.literals.len()),
        )
    }

    /// The number of its points. `None` is infinity.
    pub fn count(&self, budget: &Budget) -> Halting<Option<Int>> {
        if let Some(range) = self.interval() {
            return Ok(range.width().map(|width| width + Int::ONE));
        }
        let region = self.system.with_quotients(self.system.avoided.keys());
        region.count(&[Lattice::whole(region.polyhedron.dimension)], budget)
    }

    /// The range of its coordinate, if it is a progression without gaps. A point has the coordinate 0.
    fn interval(&self) -> Option<Range> {
        match (
            self.lattice.dimension(),
            &self.system.region.polyhedron.bands[..],
        ) {
            (0, _) => Some(Range::exactly(Int::ZERO)),
            (1, [band]) if self.literals.len() == 1 => Some(band.range.clone()),
            _ => None,
        }
    }

    /// Where a form is least. For a constant form the point is a small one.
    pub fn minimize(&self, objective: &Form, budget: &Budget) -> Halting<Optimum> {
        let sign = self
            .lattice
            .slopes(objective)
            .first()
            .map_or(1, Int::signum);
        if let Some(end) = self
            .interval()
            .filter(|_| sign != 0)
            .and_then(|range| range.end(-sign).cloned())
        {
            return Ok(Optimum::At(self.lattice.point(&[end])));
        }
        let (lattice, region) = self.lifted();
        let mut optimum = match self.lattice.value(objective) {
            Some(_) => Optimum::At(
                region
                    .small_point(&lattice, budget)?
                    .expect("it has a point"),
            ),
            None => region.minimize(&lattice, objective, budget)?,
        };
        if let Optimum::At(point) | Optimum::Unbounded(point) = &mut optimum {
            point.truncate(self.unknowns());
        }
        Ok(optimum)
    }
}

/// Bounds on forms over a piece, by linear programming.
pub struct Extents<'a> {
    lattice: &'a Lattice,
    simplex: Simplex,
}

impl Extents<'_> {
    /// The bounds over this piece.
    pub fn new<'a>(piece: &'a Piece, budget: &Budget) -> Halting<Extents<'a>> {
        let (simplex, _) = piece
            .system
            .region
            .polyhedron
            .feasible_simplex(budget)?
            .expect("it has a point");
        Ok(Extents {
            lattice: &piece.lattice,
            simplex,
        })
    }

    /// A range that holds the form's values.
    pub fn of(&self, form: &Form, budget: &Budget) -> Halting<Range> {
        let inner = self.lattice.pull_back(form);
        if let Some(value) = inner.as_constant() {
            return Ok(Range::exactly(value.clone()));
        }
        let (factor, linear) = inner.primitive();
        let mut simplex = self.simplex.clone();
        let v = simplex.define(&linear);
        Ok(simplex.span(v, budget)?.image(&factor, &inner.constant))
    }
}

/// The literals in a lattice's coordinates.
pub fn pulled_back<'a>(
    lattice: &Lattice,
    literals: impl IntoIterator<Item = &'a Literal>,
) -> Vec<Literal> {
    literals
        .into_iter()
        .map(|literal| literal.about(lattice.pull_back(literal.form())))
        .collect()
}

/// A point of a system without congruences. Only the incongruences that are in the way get a quotient.
fn any_point(system: &System, budget: &Budget) -> Halting<Option<Vector>> {
    let dimension = system.region.polyhedron.dimension;
    let mut keys = Vec::new();
    let mut found = system
        .region
        .any_point(&Lattice::whole(dimension), budget)?;
    while let Some(mut point) = found {
        point.truncate(dimension);
        let Some(key) = system.avoided_at(&point) else {
            return Ok(Some(point));
        };
        for (i, step) in (0..dimension).flat_map(|i| [(i, 1), (i, -1)]) {
            let mut neighbour = point.clone();
            neighbour[i] += Int::from(step);
            if system.region.contains(&neighbour) && system.avoided_at(&neighbour).is_none() {
                return Ok(Some(neighbour));
            }
        }
        keys.push(key);
        let region = system.with_quotients(keys.iter().copied());
        found = region.any_point(&Lattice::whole(dimension + keys.len()), budget)?;
    }
    Ok(None)
}
