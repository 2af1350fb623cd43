//! The integer points of a narrow box, by enumerating the lattice in the ball around it.
//!
//! This is Schnorr and Euchner's enumeration, with Wassermann's test from Hölder's inequality.
//! Floating point only discards branches, and by a margin. Each point reported is checked exactly.
//!
//! The margin. Every Gram-Schmidt number is exact before one rounding, so its relative error is
//! below 2^-52. A centre sums at most 257 terms, each a coefficient of at most 1 times a coordinate
//! of at most 2^12, so its error is below 257 * 257 * 2^12 * 2^-52 < 2^-23. Offsets are shortened
//! by 2^-20 before they are squared, and the radius is widened by the factor 1 + 2^-20, which covers
//! the relative error of a sum of 257 positive terms. A larger coordinate abandons the method.

use std::ops::ControlFlow;

use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::slices::Rounded;
use super::{Int, Polyhedron, Vector};
use crate::budget::{Budget, Halting};

const MARGIN: f64 = 1.0 / (1 << 20) as f64;
const LARGEST_COORDINATE: f64 = 4096.0;
const DIMENSIONS: std::ops::RangeInclusive<usize> = 10..=256;
const WIDEST: i32 = 8;

pub type PointVisitor<'a> = dyn FnMut(&Vector) -> Halting<ControlFlow<()>> + 'a;

/// Visits the points of `slim`, which is the polytope in the rounded coordinates. Gives `false` if
/// the method does not suit it; any points visited until then are to be forgotten.
pub fn each_point(
    rounded: &Rounded,
    slim: &Polyhedron,
    budget: &Budget,
    visit: &mut PointVisitor,
) -> Halting<bool> {
    let narrow = rounded.bands.iter().filter(|(band, _)| band.range.width() <= Some(WIDEST.into())).count();
    if !DIMENSIONS.contains(&slim.dimension) || narrow < slim.dimension || rounded.bands.len() > 1024 {
        return Ok(false);
    }
    let Some(mut ball) = Ball::new(rounded, budget)? else { return Ok(false) };
    let mut check =
        |point: &Vector| if slim.contains(point) { visit(point) } else { Ok(ControlFlow::Continue(())) };
    Ok(ball.descend(slim.dimension - 1, 0.0, budget, &mut check)? != ControlFlow::Break(End::Unsuited))
}

#[derive(PartialEq)]
enum End {
    Visitor,
    Unsuited,
}

/// The box is centred at the origin, and the lattice is shifted by the vector `shift`.
struct Ball {
    /// Squared lengths of the orthogonal vectors, and the vectors themselves.
    lengths: Vec<f64>,
    orthogonal: Vec<Vec<f64>>,
    mu: Vec<Vec<f64>>,
    half_widths: Vec<f64>,
    /// The squared radius that is left once the shift's part outside the lattice's span is paid.
    radius: f64,
    /// A bound on the error of the two sides of Hölder's inequality.
    tolerance: f64,
    /// For each level: the lower levels' centres, and the projection of the point chosen so far.
    centres: Vec<Vec<f64>>,
    projections: Vec<Vec<f64>>,
    point: Vec<f64>,
}

fn ratio(numerator: &Int, denominator: &Int) -> f64 {
    let exact = BigRational::new_raw(numerator.big().into_owned(), denominator.big().into_owned());
    exact.to_f64().unwrap_or(f64::INFINITY)
}

impl Ball {
    fn new(rounded: &Rounded, budget: &Budget) -> Halting<Option<Ball>> {
        let (basis, two) = (&rounded.basis, Int::from(2));
        let (n, m) = (basis.rows.len(), rounded.bands.len());
        let (mut shift, mut widths) = (Vector::new(), Vector::new());
        for (band, weight) in &rounded.bands {
            let (lower, upper) = band.range.ends().expect("a boxed band has both ends");
            shift.push(weight * (&two * band.form.at(&rounded.lattice.base) - lower - upper));
            widths.push(weight * (upper - lower));
        }
        // The shift is doubled to keep it integral. It is orthogonalised as row `n`.
        let shift_lambda = basis.coefficients(&shift, budget)?;
        let mut scaled: Vec<Vector> = Vec::new();
        for i in 0..=n {
            let (row, lambda) =
                if i < n { (&basis.rows[i], &basis.lambda[i]) } else { (&shift, &shift_lambda) };
            let mut v = row[..m].to_vec();
            for j in 0..i {
                budget.spend(4 * m * basis.gram[j].cost())?;
                for (a, b) in v.iter_mut().zip(&scaled[j]) {
                    *a = (&basis.gram[j + 1] * &*a - &lambda[j] * b).div_floor(&basis.gram[j]);
                }
            }
            scaled.push(v);
        }
        let over = |v: &[Int], d: &Int| v.iter().map(|a| ratio(a, d)).collect::<Vec<f64>>();
        let corner: Int = widths.iter().map(|w| w * w).sum();
        let radius = ratio(&(corner * &basis.gram[n] - &shift_lambda[n]), &(Int::from(4) * &basis.gram[n]));
        let lengths: Vec<f64> = (0..n).map(|i| ratio(&basis.gram[i + 1], &basis.gram[i])).collect();
        let half_widths = over(&widths, &two);
        // A projection is off by less than MARGIN * reach in length, and is no longer than the corner.
        let corner = half_widths.iter().map(|w| w * w).sum::<f64>().sqrt();
        let reach = corner + lengths.iter().map(|l| l.sqrt()).sum::<f64>();
        let mut centres = vec![vec![0.0; n]; n + 1];
        centres[n] = (0..n).map(|j| -ratio(&shift_lambda[j], &(&two * &basis.gram[j + 1]))).collect();
        let mut projections = vec![vec![0.0; m]; n + 1];
        projections[n] = over(&scaled[n], &(&two * &basis.gram[n]));
        let in_range = reach < 1e100 && lengths.iter().all(|&l| l > 1e-100);
        Ok((in_range && centres[n].iter().all(|c| c.abs() <= LARGEST_COORDINATE)).then(|| Ball {
            orthogonal: (0..n).map(|i| over(&scaled[i], &basis.gram[i])).collect(),
            mu: (0..n)
                .map(|i| (0..i).map(|j| ratio(&basis.lambda[i][j], &basis.gram[j + 1])).collect())
                .collect(),
            radius: radius * (1.0 + MARGIN),
            tolerance: 4.0 * MARGIN * reach * (corner + MARGIN * reach),
            point: vec![0.0; n],
            lengths,
            half_widths,
            centres,
            projections,
        }))
    }

    fn descend(
        &mut self,
        level: usize,
        used: f64,
        budget: &Budget,
        visit: &mut PointVisitor,
    ) -> Halting<ControlFlow<End>> {
        let centre = self.centres[level + 1][level];
        let mut z = centre.round();
        let mut step = if centre >= z { 1.0 } else { -1.0 };
        // The two sides of the centre take turns, until each has left the ball.
        let mut outside = 0;
        while outside < 2 {
            budget.spend(2)?;
            let offset = ((z - centre).abs() - MARGIN).max(0.0);
            let used = used + offset * offset * self.lengths[level];
            outside = if used > self.radius { outside + 1 } else { 0 };
            if outside == 0 && z.abs() > LARGEST_COORDINATE {
                return Ok(ControlFlow::Break(End::Unsuited));
            }
            if outside == 0 && self.may_reach_box(level, z - centre) {
                self.point[level] = z;
                let flow = if level == 0 {
                    visit(&self.point.iter().map(|&z| Int::from(z as i64)).collect())?
                        .map_break(|()| End::Visitor)
                } else {
                    let (below, above) = self.centres.split_at_mut(level + 1);
                    for ((c, earlier), mu) in below[level].iter_mut().zip(&above[0]).zip(&self.mu[level]) {
                        *c = earlier - z * mu;
                    }
                    self.descend(level - 1, used, budget, visit)?
                };
                if flow.is_break() {
                    return Ok(flow);
                }
            }
            z += step;
            step = -step - f64::signum(step);
        }
        Ok(ControlFlow::Continue(()))
    }

    /// If `w` is an orthogonal projection of a point `v` of the box, then `w . w = w . v`, which is at
    /// most the sum of `|w_i|` times the half widths.
    fn may_reach_box(&mut self, level: usize, offset: f64) -> bool {
        let (below, above) = self.projections.split_at_mut(level + 1);
        let mut excess = 0.0;
        let sources = above[0].iter().zip(&self.orthogonal[level]).zip(&self.half_widths);
        for (w, ((earlier, b), half)) in below[level].iter_mut().zip(sources) {
            *w = earlier + offset * b;
            excess += w.abs() * (w.abs() - half);
        }
        excess <= self.tolerance
    }
}
