//! The integer points of a narrow box, by enumerating the lattice in the ball around it.
//!
//! This is Schnorr and Euchner's enumeration, with Wassermann's test from Hölder's inequality.
//! Floating point only discards branches, and by a margin. Each point reported is checked exactly.
//!
//! The margin. Every Gram-Schmidt number is exact before one rounding, so its relative error is
//! below 2^-52. A centre sums at most 257 terms, each a coefficient of at most 1 times a coordinate
//! of at most 2^12, so its error is below 257 * 257 * 2^12 * 2^-52 < 2^-23. Offsets are shortened
//! by 2^-20 before they are squared, and the radius is widened by the factor 1 + 2^-20, which
//! covers the relative error of a sum of 257 positive terms. A larger coordinate abandons the
//! method.

use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::cores::{Overtaken, first_result};
use super::slices::Rounded;
use crate::budget::{Budget, Halting};
use crate::integers::{Int, Polyhedron, Vector};

/// What covers all rounding, as shown at the top of this file.
const MARGIN: f64 = 1.0 / (1 << 20) as f64;
/// The bound on coordinates that the margin's proof assumes.
const LARGEST_COORDINATE: f64 = 4096.0;
/// Below these dimensions slicing is as fast, and above them the margin's proof fails.
const DIMENSIONS: std::ops::RangeInclusive<usize> = 10..=256;
/// A box is narrow if enough sides are at most this wide. In a wider one, too little of the ball
/// lies in the box.
const WIDEST: i32 = 8;
/// A search that takes more work than this is shared among the cores. A shorter one would not pay
/// for starting threads.
const ALONE: u64 = 2_000_000;
/// The least number of branches that a shared search is cut into. More even out the cores' loads,
/// and take longer to list.
const BRANCHES: usize = 4_000;

/// Visits the points of `slim`, which is the polytope in the rounded coordinates. Gives `false` if
/// the method does not suit it; any points visited until then are to be forgotten.
pub fn each_point(
    rounded: &Rounded,
    slim: &Polyhedron,
    budget: &Budget,
    visit: &mut dyn FnMut(&Vector),
) -> Halting<bool> {
    let Some(mut ball) = Enumeration::new(rounded, budget)? else {
        return Ok(false);
    };
    let mut check = |coordinates: &[f64]| {
        if let Some(point) = point_in(slim, coordinates) {
            visit(&point);
        }
        None
    };
    Ok(ball
        .below(
            &[],
            0,
            &mut Walk {
                budget,
                overtaken: &|| false,
                visit: &mut check,
            },
        )?
        .is_none())
}

/// The first point of `slim` that [`each_point`] would visit, or `None` if the method does not suit
/// it.
pub fn first_point(
    rounded: &Rounded,
    slim: &Polyhedron,
    budget: &Budget,
) -> Halting<Option<Option<Vector>>> {
    let Some(mut ball) = Enumeration::new(rounded, budget)? else {
        return Ok(None);
    };
    let start = ball.clone();
    let search = |branch: &[f64], budget: &Budget, overtaken: Overtaken| {
        let visit = &mut |coordinates: &[f64]| point_in(slim, coordinates).map(End::Found);
        start.clone().below(
            branch,
            0,
            &mut Walk {
                budget,
                overtaken,
                visit,
            },
        )
    };
    // Helpers could not be stopped at an exact count of work, so an attempt stays on one core.
    let alone = if budget.is_attempt() { u64::MAX } else { ALONE };
    let end = match budget.attempt(alone, || search(&[], budget, &|| false))? {
        Some(end) => end,
        None => {
            let Some(branches) = ball.branches(budget)? else {
                return Ok(None);
            };
            first_result(branches.len(), budget, |i, budget, overtaken| {
                search(&branches[i], budget, overtaken)
            })?
        }
    };
    Ok(match end {
        None => Some(None),
        Some(End::Found(point)) => Some(Some(point)),
        Some(End::Abandoned) => None,
    })
}

fn point_in(slim: &Polyhedron, coordinates: &[f64]) -> Option<Vector> {
    Some(
        coordinates
            .iter()
            .map(|&z| Int::from(z as i64))
            .collect::<Vector>(),
    )
    .filter(|point| slim.contains(point))
}

enum End {
    Found(Vector),
    Abandoned,
}

struct Walk<'a> {
    budget: &'a Budget,
    overtaken: Overtaken<'a>,
    /// Receives the coordinates from the floor up.
    visit: &'a mut dyn FnMut(&[f64]) -> Option<End>,
}

/// The box is centred at the origin, and the lattice is shifted by the vector `shift`.
#[derive(Clone)]
struct Enumeration {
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

impl Enumeration {
    fn new(rounded: &Rounded, budget: &Budget) -> Halting<Option<Enumeration>> {
        let basis = &rounded.basis;
        let two = Int::from(2);
        let n = basis.rows.len();
        let m = rounded.bands.len();
        let narrow = rounded
            .bands
            .iter()
            .filter(|(band, _)| band.range.width() <= Some(WIDEST.into()))
            .count();
        if !DIMENSIONS.contains(&n) || narrow < n || m > 1024 {
            return Ok(None);
        }
        let mut shift = Vector::new();
        let mut widths = Vector::new();
        for (band, weight) in &rounded.bands {
            let (lower, upper) = band.range.ends().expect("a boxed band has both ends");
            shift.push(weight * (&two * band.form.at(&rounded.lattice.base) - lower - upper));
            widths.push(weight * (upper - lower));
        }
        // The shift is doubled to keep it integral. It is orthogonalised as row `n`.
        let shift_lambda = basis.coefficients(&shift, budget)?;
        let mut scaled: Vec<Vector> = Vec::new();
        for i in 0..=n {
            let (row, lambda) = if i < n {
                (&basis.rows[i], &basis.lambda[i])
            } else {
                (&shift, &shift_lambda)
            };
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
        let radius = ratio(
            &(corner * &basis.gram[n] - &shift_lambda[n]),
            &(Int::from(4) * &basis.gram[n]),
        );
        let lengths: Vec<f64> = (0..n)
            .map(|i| ratio(&basis.gram[i + 1], &basis.gram[i]))
            .collect();
        let half_widths = over(&widths, &two);
        // A projection is off by less than MARGIN * reach in length, and is no longer than the
        // corner.
        let corner = half_widths.iter().map(|w| w * w).sum::<f64>().sqrt();
        let reach = corner + lengths.iter().map(|l| l.sqrt()).sum::<f64>();
        let mut centres = vec![vec![0.0; n]; n + 1];
        centres[n] = (0..n)
            .map(|j| -ratio(&shift_lambda[j], &(&two * &basis.gram[j + 1])))
            .collect();
        let mut projections = vec![vec![0.0; m]; n + 1];
        projections[n] = over(&scaled[n], &(&two * &basis.gram[n]));
        let in_range = reach < 1e100 && lengths.iter().all(|&l| l > 1e-100);
        Ok(
            (in_range && centres[n].iter().all(|c| c.abs() <= LARGEST_COORDINATE)).then(|| {
                Enumeration {
                    orthogonal: (0..n).map(|i| over(&scaled[i], &basis.gram[i])).collect(),
                    mu: (0..n)
                        .map(|i| {
                            (0..i)
                                .map(|j| ratio(&basis.lambda[i][j], &basis.gram[j + 1]))
                                .collect()
                        })
                        .collect(),
                    radius: radius * (1.0 + MARGIN),
                    tolerance: 4.0 * MARGIN * reach * (corner + MARGIN * reach),
                    point: vec![0.0; n],
                    lengths,
                    half_widths,
                    centres,
                    projections,
                }
            }),
        )
    }

    /// The choices of the last few coordinates, in the order of the search, or `None` if one is too
    /// large.
    fn branches(&mut self, budget: &Budget) -> Halting<Option<Vec<Vec<f64>>>> {
        let mut branches = vec![Vec::new()];
        let mut floor = self.point.len();
        while branches.len() < BRANCHES && floor > 1 {
            floor -= 1;
            for branch in std::mem::take(&mut branches) {
                let visit = &mut |coordinates: &[f64]| {
                    branches.push(coordinates.to_vec());
                    None
                };
                if self
                    .below(
                        &branch,
                        floor,
                        &mut Walk {
                            budget,
                            overtaken: &|| false,
                            visit,
                        },
                    )?
                    .is_some()
                {
                    return Ok(None);
                }
            }
        }
        Ok(Some(branches))
    }

    /// Walks down to the floor, with the last coordinates as in a branch that was reached before.
    fn below(&mut self, branch: &[f64], floor: usize, walk: &mut Walk) -> Halting<Option<End>> {
        let open = self.point.len() - branch.len();
        let mut used = 0.0;
        for (i, &z) in branch.iter().enumerate().rev() {
            used += self.price(open + i, z);
            self.choose(open + i, z);
        }
        self.descend(open - 1, used, floor, walk)
    }

    fn descend(
        &mut self,
        level: usize,
        used: f64,
        floor: usize,
        walk: &mut Walk,
    ) -> Halting<Option<End>> {
        if level % 8 == 7 && (walk.overtaken)() {
            return Ok(Some(End::Abandoned));
        }
        let centre = self.centres[level + 1][level];
        let mut z = centre.round();
        let mut step = if centre >= z { 1.0 } else { -1.0 };
        // The two sides of the centre take turns, until each has left the ball.
        let mut outside = 0;
        while outside < 2 {
            walk.budget.spend(2)?;
            let used = used + self.price(level, z);
            outside = if used > self.radius { outside + 1 } else { 0 };
            if outside == 0 && z.abs() > LARGEST_COORDINATE {
                return Ok(Some(End::Abandoned));
            }
            if outside == 0 && self.choose(level, z) {
                let end = if level == floor {
                    (walk.visit)(&self.point[floor..])
                } else {
                    self.descend(level - 1, used, floor, walk)?
                };
                if end.is_some() {
                    return Ok(end);
                }
            }
            z += step;
            step = -step - f64::signum(step);
        }
        Ok(None)
    }

    /// At most what this coordinate adds to the squared distance from the box's centre.
    fn price(&self, level: usize, z: f64) -> f64 {
        let offset = ((z - self.centres[level + 1][level]).abs() - MARGIN).max(0.0);
        offset * offset * self.lengths[level]
    }

    /// Sets a coordinate, and says whether the box can still be reached.
    fn choose(&mut self, level: usize, z: f64) -> bool {
        if !self.may_reach_box(level, z - self.centres[level + 1][level]) {
            return false;
        }
        self.point[level] = z;
        let (below, above) = self.centres.split_at_mut(level + 1);
        for ((c, earlier), mu) in below[level].iter_mut().zip(&above[0]).zip(&self.mu[level]) {
            *c = earlier - z * mu;
        }
        true
    }

    /// If `w` is an orthogonal projection of a point `v` of the box, then `w . w = w . v`, which is
    /// at most the sum of `|w_i|` times the half widths.
    fn may_reach_box(&mut self, level: usize, offset: f64) -> bool {
        let (below, above) = self.projections.split_at_mut(level + 1);
        let mut excess = 0.0;
        let sources = above[0]
            .iter()
            .zip(&self.orthogonal[level])
            .zip(&self.half_widths);
        for (w, ((earlier, b), half)) in below[level].iter_mut().zip(sources) {
            *w = earlier + offset * b;
            excess += w.abs() * (w.abs() - half);
        }
        excess <= self.tolerance
    }
}
