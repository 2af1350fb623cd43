//! A polyhedron by its vertices and rays, and the proof that a quadratic has one sign on it.
//!
//! Each point is a non-negative combination of those generators. So the quadratic is positive if its
//! bilinear form is nowhere negative on them. A negative pair is parted by a new generator between the two.

use super::quadratic::Quadratic;
use crate::budget::{Budget, Halting};
use crate::integers::form::Form;
use crate::integers::int::Int;
use crate::integers::matrix::{Vector, dot, negated, unit};
use crate::integers::polyhedron::Polyhedron;
use crate::integers::range::Range;

/// How often a cone is parted in a row. Each time doubles the work and the length of the numbers.
const DEEPEST_PARTING: usize = 7;

/// In homogeneous coordinates, whose last is positive for a vertex and zero for a direction.
pub struct Generators {
    pub lines: Vec<Vector>,
    pub rays: Vec<Vector>,
}

/// `a u + b v`, without a common factor.
fn combined(a: &Int, u: &[Int], b: &Int, v: &[Int]) -> Vector {
    let sum = Vec::from_iter(u.iter().zip(v).map(|(x, y)| a * x + b * y));
    let common = Int::gcd_of(&sum).max(Int::ONE);
    sum.iter().map(|x| x.div_floor(&common)).collect()
}

fn is_vertex(ray: &[Int]) -> bool {
    ray[ray.len() - 1].is_positive()
}

impl Generators {
    /// By Motzkin's double description. There may be exponentially many.
    pub fn of(polyhedron: &Polyhedron, budget: &Budget) -> Halting<Generators> {
        let size = polyhedron.dimension + 1;
        let homogeneous =
            |slack: Form| [slack.coefficients(size - 1), vec![slack.constant]].concat();
        let normals = [unit(size, size - 1)]
            .into_iter()
            .chain(polyhedron.slacks().into_iter().map(homogeneous));
        let mut lines = Vec::from_iter((0..size).map(|i| unit(size, i)));
        // Each ray, and for each normal so far whether it lies on that one's hyperplane.
        let mut rays: Vec<(Vector, Vec<bool>)> = Vec::new();
        for (count, normal) in normals.enumerate() {
            budget.spend(10 * size * (lines.len() + rays.len()))?;
            if let Some(at) = lines.iter().position(|line| !dot(line, &normal).is_zero()) {
                let mut pivot = lines.swap_remove(at);
                if dot(&pivot, &normal).is_negative() {
                    pivot.iter_mut().for_each(|x| *x = -&*x);
                }
                for other in lines.iter_mut().chain(rays.iter_mut().map(|(ray, _)| ray)) {
                    *other = combined(&dot(&pivot, &normal), other, &-dot(other, &normal), &pivot);
                }
                rays.push((pivot, vec![true; count]));
            } else {
                let values = Vec::from_iter(rays.iter().map(|(ray, _)| dot(ray, &normal)));
                let with_sign = |sign| {
                    (0..rays.len())
                        .filter(|&i| values[i].signum() == sign)
                        .collect::<Vec<_>>()
                };
                let mut kept = Vec::from_iter(
                    [with_sign(1), with_sign(0)]
                        .concat()
                        .into_iter()
                        .map(|i| rays[i].clone()),
                );
                for (i, j) in with_sign(1)
                    .into_iter()
                    .flat_map(|i| with_sign(-1).into_iter().map(move |j| (i, j)))
                {
                    budget.spend(20 + rays.len() * count / 2)?;
                    let common =
                        Vec::from_iter(rays[i].1.iter().zip(&rays[j].1).map(|(a, b)| *a && *b));
                    let holds_face = |(_, on): &&(Vector, Vec<bool>)| {
                        on.iter().zip(&common).all(|(on, both)| on >= both)
                    };
                    if rays.iter().filter(holds_face).count() == 2 {
                        kept.push((
                            combined(&values[i], &rays[j].0, &-&values[j], &rays[i].0),
                            common,
                        ));
                    }
                }
                rays = kept;
            }
            rays.iter_mut()
                .for_each(|(ray, on)| on.push(dot(ray, &normal).is_zero()));
        }
        Ok(Generators {
            lines,
            rays: rays.into_iter().map(|(ray, _)| ray).collect(),
        })
    }

    /// Whether the polyhedron has no rational point.
    pub fn is_empty(&self) -> bool {
        !self.rays.iter().any(|ray| is_vertex(ray))
    }

    /// The integers between a form's least and greatest value. The polyhedron must not be empty.
    pub fn range(&self, form: &Form) -> Range {
        let end = |sign: i32| {
            let leads_out = |ray: &Vector| !is_vertex(ray) && form.slope(ray).signum() == sign;
            if self.lines.iter().any(|line| !form.slope(line).is_zero())
                || self.rays.iter().any(leads_out)
            {
                return None;
            }
            let rounded =
                |ray: &Vector| (form.slope(ray) * Int::from(sign)).div_floor(&ray[ray.len() - 1]);
            let most = self
                .rays
                .iter()
                .filter(|ray| is_vertex(ray))
                .map(rounded)
                .max()?;
            Some(most * Int::from(sign) + &form.constant)
        };
        Range {
            lower: end(-1),
            upper: end(1),
        }
    }

    /// `true` says that the quadratic part takes both signs on the polyhedron's directions, so that it has real zeros arbitrarily far out.
    pub fn straddle(&self, quadratic: &Quadratic, budget: &Budget) -> Halting<bool> {
        let backwards = self.lines.iter().map(|line| negated(line));
        let rays = self
            .rays
            .iter()
            .filter(|ray| !is_vertex(ray))
            .chain(&self.lines)
            .cloned();
        let gram = quadratic.gram(&Vec::from_iter(rays.chain(backwards)), budget)?;
        let takes = |sign: i32| {
            let outweighs = |i: usize, j: usize| {
                i == j || &gram[i][j] * &gram[i][j] > &gram[i][i] * &gram[j][j]
            };
            (0..gram.len()).any(|i| (0..=i).any(|j| gram[i][j].signum() == sign && outweighs(i, j)))
        };
        Ok(takes(1) && takes(-1))
    }

    /// `true` says that the quadratic has no real zero on the polyhedron, which must not be empty.
    pub fn avoid(&self, quadratic: &Quadratic, budget: &Budget) -> Halting<bool> {
        let is_constant_along =
            |line: &Vector| quadratic.hessian.iter().all(|row| dot(row, line).is_zero());
        if !self.lines.iter().all(is_constant_along) {
            return Ok(false);
        }
        let are_vertices = Vec::from_iter(self.rays.iter().map(|ray| is_vertex(ray)));
        let mut gram = quadratic.gram(&self.rays, budget)?;
        let first = are_vertices
            .iter()
            .position(|&is_vertex| is_vertex)
            .expect("it is not empty");
        if gram[first][first].is_negative() {
            gram.iter_mut()
                .flatten()
                .for_each(|entry| *entry = -&*entry);
        }
        is_positive(gram, are_vertices, DEEPEST_PARTING, budget)
    }
}

/// Whether the form with this Gram matrix is seen to be positive on each non-negative combination that uses a vertex.
fn is_positive(
    gram: Vec<Vector>,
    are_vertices: Vec<bool>,
    partings: usize,
    budget: &Budget,
) -> Halting<bool> {
    let size = gram.len();
    budget.spend(gram.iter().flatten().map(|entry| 4 * entry.cost()).sum())?;
    let pairs = (0..size).flat_map(|i| (0..i).map(move |j| (i, j)));
    let negative = Vec::from_iter(pairs.filter(|&(i, j)| gram[i][j].is_negative()));
    if (0..size).any(|i| gram[i][i].signum() < i32::from(are_vertices[i]))
        || negative
            .iter()
            .any(|&(i, j)| &gram[i][j] * &gram[i][j] > &gram[i][i] * &gram[j][j])
    {
        return Ok(false);
    }
    let (Some(&(i, j)), Some(partings)) = (negative.first(), partings.checked_sub(1)) else {
        return Ok(negative.is_empty());
    };
    // The form is least there, between the two.
    let [a, b] = [&gram[j][j] - &gram[i][j], &gram[i][i] - &gram[i][j]];
    let [a, b] = [&a, &b].map(|weight| weight.div_floor(&a.gcd(&b)));
    let between = Vec::from_iter((0..size).map(|k| &a * &gram[i][k] + &b * &gram[j][k]));
    for replaced in [i, j] {
        let (mut part, mut vertices) = (gram.clone(), are_vertices.clone());
        for (k, value) in between.iter().enumerate() {
            part[k][replaced] = value.clone();
            part[replaced][k] = value.clone();
        }
        part[replaced][replaced] = &a * &between[i] + &b * &between[j];
        vertices[replaced] = are_vertices[i] || are_vertices[j];
        if !is_positive(part, vertices, partings, budget)? {
            return Ok(false);
        }
    }
    Ok(true)
}
