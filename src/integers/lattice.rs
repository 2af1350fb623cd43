//! Affine sublattices of Z^n: a base, plus the integer span of independent directions.

use std::rc::Rc;

use smallvec::SmallVec;

use super::form::Unknown;
use super::form::{Congruence, Form};
use super::int::Int;
use super::matrix::{self, Vector, add_multiple, difference, hermite};
use crate::budget::{Budget, Halting};

/// Directions are shared, since a search copies a lattice far more often than it changes a row.
/// Two lattices that are [`Lattice::canonical`] are equal as data exactly if they are equal as
/// sets.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lattice {
    pub base: Vector,
    pub directions: Vec<Rc<Vector>>,
}

impl Lattice {
    /// The directions must be independent.
    pub fn new(base: Vector, directions: impl IntoIterator<Item = Vector>) -> Lattice {
        Lattice {
            base,
            directions: directions.into_iter().map(Rc::new).collect(),
        }
    }

    /// All of Z^n.
    pub fn whole(n: usize) -> Lattice {
        Lattice::new(vec![Int::ZERO; n], (0..n).map(|i| matrix::unit(n, i)))
    }

    /// The number of directions.
    pub fn dimension(&self) -> usize {
        self.directions.len()
    }

    /// A copy of the directions.
    pub fn rows(&self) -> Vec<Vector> {
        self.directions.iter().map(|d| d.to_vec()).collect()
    }

    /// How much the form grows along each direction.
    pub fn slopes(&self, form: &Form) -> Vector {
        self.directions.iter().map(|d| form.slope(d)).collect()
    }

    /// The form in this lattice's coordinates.
    pub fn pull_back(&self, form: &Form) -> Form {
        Form::from_coefficients(&self.slopes(form), form.at(&self.base))
    }

    /// For a form in this lattice's coordinates, a form in the surrounding space and the positive
    /// number of times that it is larger on the lattice. The directions must be in echelon form.
    pub fn push_forward(&self, form: &Form) -> (Form, Int) {
        let mut coefficients = vec![Int::ZERO; self.base.len()];
        let mut scale = Int::ONE;
        let used = form.unknowns().last().map_or(0, |x| x.0 + 1);
        for (i, row) in self.directions[..used].iter().enumerate().rev() {
            let column = matrix::leading_column(row).expect("a direction is not zero");
            let mut missing =
                &scale * form.coefficient(Unknown(i)) - matrix::dot(&coefficients, row);
            if !row[column].divides(&missing) {
                let factor = row[column].div_floor(&row[column].gcd(&missing));
                for a in coefficients.iter_mut().chain([&mut scale, &mut missing]) {
                    *a = &*a * &factor;
                }
            }
            coefficients[column] = missing.div_floor(&row[column]);
        }
        let constant = &scale * &form.constant - matrix::dot(&coefficients, &self.base);
        (Form::from_coefficients(&coefficients, constant), scale)
    }

    /// Equations and congruences that hold exactly on the lattice. The directions must be in echelon form.
    pub fn congruences(&self) -> Vec<Congruence> {
        let mut pivots = self
            .directions
            .iter()
            .map(|row| matrix::leading_column(row))
            .zip(0..)
            .peekable();
        let mut all = Vec::new();
        for column in 0..self.base.len() {
            let x = Form::unknown(Unknown(column));
            if let Some((_, i)) = pivots.next_if(|(pivot, _)| *pivot == Some(column)) {
                let (form, modulus) = self.push_forward(&Form::unknown(Unknown(i)));
                all.extend((!modulus.is_one()).then_some(Congruence { form, modulus }));
            } else {
                let (value, scale) = self.push_forward(&self.pull_back(&x));
                let form = x.times(&scale).minus(&value);
                all.push(Congruence {
                    form,
                    modulus: Int::ZERO,
                });
            }
        }
        all
    }

    /// The product with Z^n.
    pub fn cylinder(&self, n: usize) -> Lattice {
        let size = self.base.len() + n;
        let padded = |vector: &[Int]| [vector, &vec![Int::ZERO; n]].concat();
        let rows = self.directions.iter().map(|row| padded(row));
        Lattice::new(
            padded(&self.base),
            rows.chain((size - n..size).map(|i| matrix::unit(size, i))),
        )
    }

    /// The form's value, if it is the same on the whole lattice.
    pub fn value(&self, form: &Form) -> Option<Int> {
        self.directions
            .iter()
            .all(|d| form.slope(d).is_zero())
            .then(|| form.at(&self.base))
    }

    /// The gap between the form's consecutive values; zero if it is constant.
    pub fn step(&self, form: &Form) -> Int {
        let mut step = Int::ZERO;
        for slope in self
            .directions
            .iter()
            .map(|d| form.slope(d))
            .filter(|slope| !slope.is_zero())
        {
            step = step.gcd(&slope);
            if step.is_one() {
                break;
            }
        }
        step
    }

    /// The combination of directions with these coefficients.
    pub fn direction(&self, coordinates: &[Int]) -> Vector {
        let mut sum = vec![Int::ZERO; self.base.len()];
        for (k, d) in coordinates.iter().zip(&self.directions) {
            add_multiple(&mut sum, k, d);
        }
        sum
    }

    /// The base plus the combination of directions with these coefficients.
    pub fn point(&self, coordinates: &[Int]) -> Vector {
        self.direction(coordinates)
            .iter()
            .zip(&self.base)
            .map(|(a, b)| a + b)
            .collect()
    }

    /// Carries a lattice given in this one's coordinates to the surrounding space.
    pub fn compose(&self, inner: &Lattice) -> Lattice {
        Lattice::new(
            self.point(&inner.base),
            inner.directions.iter().map(|d| self.direction(d)),
        )
    }

    /// The points at which `modulus` divides the form. A modulus of zero asks for equality.
    pub fn restrict(
        &self,
        form: &Form,
        modulus: &Int,
        budget: &Budget,
    ) -> Halting<Option<Lattice>> {
        let mut slopes = self.slopes(form);
        let mut directions = self.directions.clone();
        budget.spend(slopes.len() * (1 + form.terms().len()) + self.base.len())?;
        let offset = form.at(&self.base);
        let mut live: Vec<usize> = (0..slopes.len())
            .filter(|&i| !modulus.divides(&slopes[i]))
            .collect();
        // Among equal slopes the last direction is the pivot: a search fixes the first unknowns
        // first.
        while let Some(&least) = live.iter().rev().min_by_key(|&&i| slopes[i].abs()) {
            let slope = slopes[least].clone();
            let pivot = directions[least].clone();
            for &i in live.iter().filter(|&&i| i != least) {
                budget.spend(matrix::cost(&pivot))?;
                let k = -slopes[i].div_round(&slope);
                slopes[i] += &k * &slope;
                add_multiple(Rc::make_mut(&mut directions[i]).as_mut_slice(), &k, &pivot);
            }
            live.retain(|&i| !slopes[i].is_zero());
            if live.len() > 1 {
                continue;
            }
            let Some((steps, spacing)) = solve_congruence(&slope, &offset, modulus) else {
                return Ok(None);
            };
            let mut base = self.base.clone();
            add_multiple(&mut base, &steps, &pivot);
            if spacing.is_zero() {
                directions.remove(least);
            } else {
                directions[least] = Rc::new(pivot.iter().map(|a| a * &spacing).collect());
            }
            debug_assert!(modulus.divides(&form.at(&base)));
            debug_assert!(directions.iter().all(|d| modulus.divides(&form.slope(d))));
            return Ok(Some(Lattice { base, directions }));
        }
        Ok(modulus.divides(&offset).then(|| self.clone()))
    }

    /// Directions in Hermite normal form, and the base reduced by them.
    pub fn canonical(&self, budget: &Budget) -> Halting<Lattice> {
        Lattice::spanned(self.base.clone(), self.rows(), budget)
    }

    /// The canonical lattice through `base` along directions that need not be independent.
    pub fn spanned(mut base: Vector, rows: Vec<Vector>, budget: &Budget) -> Halting<Lattice> {
        let rows = hermite(rows, base.len(), budget)?.0;
        matrix::reduce(&mut base, &rows);
        Ok(Lattice::new(base, rows))
    }

    /// `self` must be canonical.
    pub fn contains_point(&self, point: &[Int]) -> bool {
        self.base == point
            || (!self.directions.is_empty() && self.spans(|i| &point[i] - &self.base[i]))
    }

    /// `self` must be canonical.
    pub fn contains(&self, other: &Lattice) -> bool {
        self.dimension() >= other.dimension()
            && self.contains_point(&other.base)
            && other
                .directions
                .iter()
                .all(|d| self.spans(|i| d[i].clone()))
    }

    /// Whether the directions span the vector with these entries. An entry that is left before a row's
    /// first one can never be cleared, so most vectors fail within a few entries.
    fn spans(&self, entry: impl Fn(usize) -> Int) -> bool {
        let mut rows = &self.directions[..];
        let mut taken: SmallVec<[(Int, &Vector); 8]> = SmallVec::new();
        for column in 0..self.base.len() {
            let mut left = entry(column);
            for (times, row) in taken.iter().filter(|(_, row)| !row[column].is_zero()) {
                left -= times * &row[column];
            }
            if let [row, later @ ..] = rows
                && !row[column].is_zero()
            {
                rows = later;
                if !row[column].divides(&left) {
                    return false;
                } else if !left.is_zero() {
                    taken.push((left.div_floor(&row[column]), row));
                }
            } else if !left.is_zero() {
                return false;
            }
        }
        true
    }

    /// The common points, as a canonical lattice.
    pub fn intersection(&self, other: &Lattice, budget: &Budget) -> Halting<Option<Lattice>> {
        let n = self.base.len();
        let first_rows = self.directions.iter().map(|d| [d.as_slice(), d].concat());
        let theirs = other
            .directions
            .iter()
            .map(|d| [d.to_vec(), vec![Int::ZERO; n]].concat());
        let (echelon, common) = hermite(first_rows.chain(theirs).collect(), n, budget)?;
        let mut gap = [difference(&self.base, &other.base), self.base.clone()].concat();
        matrix::reduce(&mut gap, &echelon);
        if !gap[..n].iter().all(Int::is_zero) {
            return Ok(None);
        }
        Lattice::spanned(
            gap.split_off(n),
            common.iter().map(|row| row[n..].to_vec()).collect(),
            budget,
        )
        .map(Some)
    }

    /// The least lattice that holds both, in canonical form.
    pub fn hull(&self, other: &Lattice, budget: &Budget) -> Halting<Lattice> {
        let rows = [
            self.rows(),
            other.rows(),
            vec![difference(&self.base, &other.base)],
        ]
        .concat();
        Lattice::spanned(self.base.clone(), rows, budget)
    }
}

/// `(t, spacing)` such that `modulus` divides `slope x + offset` exactly for `x` in `t + spacing
/// Z`.
pub fn solve_congruence(slope: &Int, offset: &Int, modulus: &Int) -> Option<(Int, Int)> {
    // Euclid's algorithm, with `a = slope s` and `b = slope t` modulo the modulus.
    let mut a = slope.clone();
    let mut s = Int::ONE;
    let mut b = modulus.clone();
    let mut t = Int::ZERO;
    while !b.is_zero() {
        let k = a.div_floor(&b);
        (a, s, b, t) = (b.clone(), t.clone(), a - &k * b, s - &k * t);
    }
    let steps = -offset.div_floor(&a) * s;
    let spacing = t.abs();
    a.divides(offset).then(|| {
        (
            if spacing.is_zero() {
                steps
            } else {
                steps.modulo(&spacing)
            },
            spacing,
        )
    })
}
