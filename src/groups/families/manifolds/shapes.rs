//! Thurston's gluing equations, solved by Newton's method and proved by Krawczyk's test.
//!
//! A tetrahedron of shape `z` has its vertices at infinity, 0, 1 and `z`. Its edges 01, 02 and 03,
//! and those opposite them, have the parameters `z`, `1 / (1 - z)` and `1 - 1 / z`. The equations
//! are in the principal logarithms of those, so they say what the angle sums are.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use super::cusps::{Curve, Cusp};
use super::triangulation::Triangulation;
use crate::budget::{Budget, Halting};
use crate::integers::{Ball, Complex, Disc, Int, hermite, leading_column, modulus};
use crate::words::IMPRECISE;

/// Newton's method gets so many steps. From SnapPy's shapes it needs two.
const MOST_STEPS: usize = 80;
/// A tetrahedron that is flatter than this is given up.
const FLATTEST: f64 = 1e-9;

/// A sum of logarithms: for some tetrahedra, how often each of its three parameters counts.
#[derive(Clone, Default)]
pub struct Sum(BTreeMap<usize, [i64; 3]>);

/// The sum is so many times `2 pi i`.
#[derive(Clone)]
struct Equation(Sum, i32);

/// The solution of the gluing equations.
///
/// Invariant: where each shape is within the radius of its centre, it lies above the real axis, and
/// `z -> z - inverse F(z)` at least halves distances. There is a zero of `F` there.
#[derive(Clone)]
pub struct Shapes {
    equations: Vec<Equation>,
    centres: Vec<Complex>,
    radius: f64,
    inverse: Vec<Vec<Complex>>,
}

impl Sum {
    fn add(&mut self, t: usize, [a, b]: [usize; 2], times: i64) {
        self.0.entry(t).or_default()[(a ^ b) - 1] += times;
    }

    /// The logarithm of the derivative of the holonomy, along so many times each curve.
    pub fn along(curves: &[Curve; 2], times: [i64; 2]) -> Sum {
        let mut sum = Sum::default();
        for (curve, times) in curves.iter().zip(times) {
            for (&(t, _), &(edge, side)) in curve.path.iter().zip(&curve.turns) {
                sum.add(t, edge, side * times);
            }
        }
        sum
    }

    fn at(&self, logs: &[[Disc; 3]]) -> Disc {
        let terms = self
            .0
            .iter()
            .flat_map(|(&t, counts)| counts.iter().zip(logs[t]));
        terms.fold(Disc::ZERO, |sum, (&count, log)| {
            sum + Disc::real(count as f64) * log
        })
    }

    /// The derivative by each shape that occurs is `p / z + q / (1 - z)`.
    fn slopes(&self) -> impl Iterator<Item = (usize, [i64; 2])> {
        self.0.iter().map(|(&t, [a, b, c])| (t, [a - c, b - c]))
    }
}

/// The logarithms of the parameters, if all of the disc lies above the real axis.
fn logs(z: Disc) -> Option<[Disc; 3]> {
    (z.centre.im > 2.0 * z.radius).then_some(())?;
    let [first, next] = [z.log()?, (Disc::ONE - z).log()?];
    Some([first, -next, Disc::quarter_turns(2) + next - first])
}

fn all_logs(centres: &[Complex], radius: f64) -> Option<Vec<[Disc; 3]>> {
    centres
        .iter()
        .map(|&centre| logs(Disc { centre, radius }))
        .collect()
}

/// The inverse by Gauss and Jordan, in floating point. It need not be good.
fn rough_inverse(mut rows: Vec<Vec<Complex>>, budget: &Budget) -> Halting<Vec<Vec<Complex>>> {
    let n = rows.len();
    for (i, row) in rows.iter_mut().enumerate() {
        row.extend((0..n).map(|j| Complex::from(f64::from(i == j))));
    }
    for k in 0..n {
        let best = (k..n).max_by(|&i, &j| rows[i][k].norm_sqr().total_cmp(&rows[j][k].norm_sqr()));
        rows.swap(k, best.expect("a row is left"));
        let pivot = Vec::from_iter(rows[k].iter().map(|entry| entry / rows[k][k]));
        for row in rows.iter_mut().filter(|row| row[k] != Complex::ZERO) {
            budget.spend(n / 4)?;
            let factor = row[k];
            row.iter_mut()
                .zip(&pivot)
                .skip(k)
                .for_each(|(entry, other)| *entry -= factor * other);
        }
        rows[k] = pivot;
    }
    Ok(rows.into_iter().map(|mut row| row.split_off(n)).collect())
}

/// One equation for each cusp, and one for each edge but so many. Each cusp's corners have the angle
/// sum of a torus, and that gives the rest.
fn equations(
    triangulation: &Triangulation,
    cusps: &[Cusp],
    budget: &Budget,
) -> Halting<Vec<Equation>> {
    let Triangulation {
        tetrahedra, edges, ..
    } = triangulation;
    let mut ends = vec![vec![Int::ZERO; edges.len()]; cusps.len()];
    for (j, edge) in edges.iter().enumerate() {
        for v in edge.ends[0] {
            ends[tetrahedra[edge.around[0].0].cusps[v]][j] += Int::ONE;
        }
    }
    let (echelon, _) = hermite(ends, edges.len(), budget)?;
    let implied = Vec::from_iter(echelon.iter().filter_map(|row| leading_column(row)));
    let mut equations = Vec::new();
    for (_, edge) in edges
        .iter()
        .enumerate()
        .filter(|(j, _)| !implied.contains(j))
    {
        let mut sum = Sum::default();
        edge.around
            .iter()
            .zip(&edge.ends)
            .for_each(|(&(t, _), &ends)| sum.add(t, ends, 1));
        equations.push(Equation(sum, 1));
    }
    equations.extend(cusps.iter().map(|cusp| match cusp.filling {
        [0, 0] => Equation(Sum::along(&cusp.curves, [1, 0]), 0),
        filling => Equation(Sum::along(&cusp.curves, filling), 1),
    }));
    Ok(equations)
}

impl Shapes {
    /// `None` if no solution above the real axis was found.
    pub fn find(
        triangulation: &Triangulation,
        cusps: &[Cusp],
        budget: &Budget,
    ) -> Halting<Option<Shapes>> {
        let given = Vec::from_iter(
            triangulation
                .tetrahedra
                .iter()
                .map(|tetrahedron| tetrahedron.shape),
        );
        let regular = vec![Complex::new(0.5, 0.866); given.len()];
        for centres in [given, regular] {
            let mut shapes = Shapes {
                equations: equations(triangulation, cusps, budget)?,
                centres,
                radius: 0.0,
                inverse: Vec::new(),
            };
            if shapes.equations.len() == shapes.centres.len()
                && shapes.converge(budget)?
                && shapes.prove(budget)?
            {
                return Ok(Some(shapes));
            }
        }
        Ok(None)
    }

    /// `inverse F` at the centres, if those lie above the real axis.
    fn corrections(&self) -> Option<Vec<Disc>> {
        let logs = all_logs(&self.centres, 0.0)?;
        let each = self
            .equations
            .iter()
            .map(|Equation(sum, turns)| sum.at(&logs) - Disc::quarter_turns(4 * turns));
        Some(self.times_inverse(&Vec::from_iter(each)))
    }

    fn times_inverse(&self, column: &[Disc]) -> Vec<Disc> {
        let entry = |row: &Vec<Complex>| {
            row.iter()
                .zip(column)
                .fold(Disc::ZERO, |sum, (y, entry)| sum + Disc::at(*y) * *entry)
        };
        self.inverse.iter().map(entry).collect()
    }

    /// The derivative of each equation by each shape that it has, within a radius of the centres.
    fn derivatives(&self, radius: f64) -> Option<Vec<Vec<(usize, Disc)>>> {
        let entry = |(t, [p, q]): (usize, [i64; 2])| {
            let z = Disc {
                centre: self.centres[t],
                radius,
            };
            Some((
                t,
                Disc::real(p as f64) * z.inverse()?
                    + Disc::real(q as f64) * (Disc::ONE - z).inverse()?,
            ))
        };
        self.equations
            .iter()
            .map(|equation| equation.0.slopes().map(entry).collect())
            .collect()
    }

    /// Newton's method, in steps that stay above the real axis.
    fn converge(&mut self, budget: &Budget) -> Halting<bool> {
        let n = self.centres.len();
        for _ in 0..MOST_STEPS {
            let is_upright = self.centres.iter().all(|z| z.im > FLATTEST);
            let Some(derivatives) = self.derivatives(0.0).filter(|_| is_upright) else {
                break;
            };
            let mut rows = vec![vec![Complex::ZERO; n]; n];
            for (row, derivative) in rows.iter_mut().zip(derivatives) {
                derivative
                    .into_iter()
                    .for_each(|(t, slope)| row[t] = slope.centre);
            }
            self.inverse = rough_inverse(rows, budget)?;
            budget.spend(n * (n + 100))?;
            let Some(steps) = self.corrections() else {
                break;
            };
            let shares = steps
                .iter()
                .zip(&self.centres)
                .map(|(step, z)| modulus(step.centre) / z.im);
            let largest = shares.fold(0.0, f64::max);
            for (z, step) in self.centres.iter_mut().zip(&steps) {
                *z -= step.centre / (1.25 * largest).max(1.0);
            }
            if largest < 1e-8 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Krawczyk's test, as Banach's fixed point theorem in the largest distance of any shape.
    fn prove(&mut self, budget: &Budget) -> Halting<bool> {
        let Some(steps) = self.corrections() else {
            return Ok(false);
        };
        self.radius = 16.0 * steps.iter().map(|step| step.upper()).fold(0.0, f64::max);
        let (Some(_), Some(derivatives)) = (
            all_logs(&self.centres, self.radius),
            self.derivatives(self.radius),
        ) else {
            return Ok(false);
        };
        for (i, row) in self.inverse.iter().enumerate() {
            let mut product = vec![Disc::ZERO; row.len()];
            product[i] = -Disc::ONE;
            for (y, derivative) in row.iter().zip(&derivatives) {
                budget.spend(2 * derivative.len())?;
                derivative
                    .iter()
                    .for_each(|&(t, slope)| product[t] = product[t] + Disc::at(*y) * slope);
            }
            if product.iter().map(|entry| entry.upper()).sum::<f64>() > 0.4 {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A disc that holds the value of a sum at the solution.
    pub fn value(&self, sum: &Sum) -> Disc {
        sum.at(&all_logs(&self.centres, self.radius).expect("the proof has seen them"))
    }

    /// The volume, in floating point: the sum of Lobachevsky's function over the angles.
    pub fn volume(&self) -> f64 {
        let mut zetas = vec![PI * PI / 6.0];
        for n in 2..30 {
            let products = zetas.iter().zip(zetas.iter().rev()).map(|(a, b)| a * b);
            zetas.push(products.sum::<f64>() / (f64::from(n) + 0.5));
        }
        let lobachevsky = |log: &Disc| {
            let angle = if log.centre.im > PI / 2.0 {
                log.centre.im - PI
            } else {
                log.centre.im
            };
            let terms = zetas
                .iter()
                .zip(1..)
                .map(|(zeta, n)| zeta * (angle / PI).powi(2 * n) / f64::from(n * (2 * n + 1)));
            angle * (1.0 - (2.0 * angle.abs()).ln() + terms.sum::<f64>())
        };
        all_logs(&self.centres, 0.0)
            .iter()
            .flatten()
            .flatten()
            .map(lobachevsky)
            .sum()
    }

    /// `exp F - 1`, which needs no logarithm.
    fn residuals(&self, shapes: &[Ball], budget: &Budget) -> Halting<Vec<Ball>> {
        let one = Ball::exact(&Int::ONE);
        let times = |a: &Ball, b: &Ball| budget.spend(a.cost()).map(|()| a * b);
        let mut residuals = Vec::new();
        for Equation(sum, _) in &self.equations {
            let is_odd = sum.0.values().map(|[_, _, c]| c).sum::<i64>() % 2 != 0;
            let mut parts = [if is_odd { -&one } else { one.clone() }, one.clone()];
            for (t, [p, q]) in sum.slopes() {
                for (base, n) in [(shapes[t].clone(), p), (&one - &shapes[t], -q)] {
                    let part = &mut parts[usize::from(n < 0)];
                    *part = times(
                        part,
                        &Int::from(n).raise(&base, times)?.unwrap_or(one.clone()),
                    )?;
                }
            }
            // The difference is small, so few bits of the divisor matter.
            let [above, below] = parts;
            let difference = &above - &below;
            let bits = difference.bits() as usize + 64;
            residuals.push(&difference * &below.blurred(bits).inverse().ok_or(IMPRECISE)?);
        }
        Ok(residuals)
    }

    /// `inverse` times some small numbers, over `2^k`, and that `k`.
    fn scaled_corrections(&self, residuals: &[Ball], budget: &Budget) -> Halting<(Vec<Disc>, i64)> {
        budget.spend(residuals.len() * (residuals.len() + 10))?;
        let k = residuals.iter().map(Ball::magnitude).max().unwrap_or(0);
        Ok((
            self.times_inverse(&Vec::from_iter(
                residuals.iter().map(|residual| residual.scaled(k)),
            )),
            k,
        ))
    }

    /// Balls of about so many bits that hold the shapes.
    ///
    /// Each round doubles the bits by a step of Newton's method, whose linear system is solved a
    /// few dozen bits at a time. In the end, the solution is within `2 |inverse F(z)|` of `z`.
    pub fn refined(&self, bits: usize, budget: &Budget) -> Halting<Vec<Ball>> {
        let mut shapes = Vec::from_iter(self.centres.iter().map(|&z| Ball::near(z)));
        let mut rounds = Vec::from_iter(std::iter::successors(Some(bits + 64), |&precision| {
            (precision > 100).then(|| precision / 2 + 32)
        }));
        while let Some(wanted) = rounds.pop() {
            shapes = shapes
                .iter()
                .map(|z| z.centre().blurred(wanted + 32))
                .collect();
            let mut residuals = self.residuals(&shapes, budget)?;
            let one = Ball::exact(&Int::ONE);
            let slopes = |z: &Ball| {
                Some([
                    z.blurred(wanted / 2 + 64).inverse()?,
                    (&one - z).blurred(wanted / 2 + 64).inverse()?,
                ])
            };
            let slopes: Vec<[Ball; 2]> = shapes
                .iter()
                .map(slopes)
                .collect::<Option<_>>()
                .ok_or(IMPRECISE)?;
            for _ in 0..wanted / 16 {
                let (steps, k) = self.scaled_corrections(&residuals, budget)?;
                if k < -(wanted as i64) || !residuals.iter().any(Ball::is_nonzero) {
                    break;
                }
                let steps =
                    Vec::from_iter(steps.iter().map(|step| Ball::near(step.centre).doubled(k)));
                shapes
                    .iter_mut()
                    .zip(&steps)
                    .for_each(|(z, step)| *z = &*z - step);
                for (residual, Equation(sum, _)) in residuals.iter_mut().zip(&self.equations) {
                    for (t, counts) in sum.slopes() {
                        budget.spend(150 + wanted / 40)?;
                        for (slope, count) in slopes[t].iter().zip(counts) {
                            *residual =
                                &*residual - &(slope * &(&steps[t] * &Ball::exact(&count.into())));
                        }
                    }
                }
            }
        }
        self.enclosed(
            shapes
                .iter()
                .map(|z| z.centre().blurred(bits + 96))
                .collect(),
            budget,
        )
    }

    /// Widens good approximations so that they hold the solution.
    fn enclosed(&self, shapes: Vec<Ball>, budget: &Budget) -> Halting<Vec<Ball>> {
        let is_inside = |(z, centre): (&Ball, &Complex)| {
            (z.scaled(0) - Disc::at(*centre)).upper() < self.radius
        };
        // With `F` this small there, `F = log(1 + r)` lies within `|r|^2` of `r`.
        let is_small = |Equation(sum, turns): &Equation| {
            (self.value(sum) - Disc::quarter_turns(4 * turns)).upper() < 0.25
        };
        if !shapes.iter().zip(&self.centres).all(is_inside) || !self.equations.iter().all(is_small)
        {
            return Err(IMPRECISE);
        }
        let values = Vec::from_iter(
            self.residuals(&shapes, budget)?
                .iter()
                .map(|r| r.within(&(r * r))),
        );
        let (steps, k) = self.scaled_corrections(&values, budget)?;
        let error = Ball::around(Disc::real(
            steps.iter().map(|step| step.upper()).fold(0.0, f64::max),
        ));
        let error = error.doubled(k + 1);
        Ok(shapes.iter().map(|z| z.within(&error)).collect())
    }
}
