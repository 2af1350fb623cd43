//! Dropping a case when the rest of the equation cannot bring the test point back.
//!
//! Let `S(i)` be the set of all images of the test point under the terms from `i` on. The point under
//! the inverse of the product so far has to lie there. `S(i)` is countable and thin, and a point's
//! **clearance** is a lower bound on its distance from it. That is worked out from the clearances of
//! the point's images at the next term, and each one is kept for the points around it.
//!
//! The distance of unit vectors `v` and `w` is `|det(v, w)|`. All bounds round towards zero.

use super::rules::VertexStack;
use crate::budget::{Budget, Halting};
use crate::integers::{Ball, Complex, Disc, Int, Range, modulus};
use crate::solver::case::Case;
use crate::words::{Moebius, Turn, Vertex};

/// Covers the rounding of a few operations on positive reals.
const SAFELY: f64 = 1.0 - 1e-12;
/// Covers the rounding of a unit vector and of a distance.
const BLUR: f64 = 2e-15;
/// A point that is known less well than this is given up.
const VAGUE: f64 = 0.05;
/// A kept clearance serves the points within this share of it. A larger share keeps fewer, and
/// loses more at each term.
const SHARE: f64 = 0.3;
/// The most exponents that are tried in one direction. A translation comes near its fixed point
/// slowly.
const MOST_STEPS: usize = 20_000;
/// The most powers on the stack that are followed. Their clearances are not kept from case to case.
const MOST_TURNS: usize = 4;

/// The largest finite order whose powers are all followed. Each product loses some bits.
const LARGEST_ORDER: usize = 24;

/// A unit vector, up to rounding.
type UnitVector = [Complex; 2];
type Vector = [Disc; 2];

/// A matrix, with a bound on the absolute value of its determinant.
#[derive(Clone)]
struct Map {
    entries: [Disc; 4],
    determinant: f64,
}

/// The powers of a base in one direction. The `n`th is `1 + s P`, for a matrix `P` of rank one.
struct Ray {
    projection: [Disc; 4],
    /// `s` is `k^n - 1` for this `k` on an axis, and `n` at a cusp.
    multiplier: Option<Disc>,
    /// The values of `n`.
    first: Int,
    last: Option<usize>,
    /// The clearance at the next term of the point that the powers tend to, once it is known.
    at_limit: Option<f64>,
}

/// The inverse of a term.
enum Move {
    /// One of these.
    Constants(Vec<Map>),
    Power(Vec<Ray>),
}

/// A term, with the clearances that are known before it.
pub struct TermReach {
    step: Move,
    known: Vec<([f64; 3], f64)>,
}

fn apply([a, b, c, d]: &[Disc; 4], [x, y]: Vector) -> Vector {
    [*a * x + *b * y, *c * x + *d * y]
}

fn norm_above(v: &[Disc]) -> f64 {
    v.iter()
        .map(|entry| entry.upper().powi(2))
        .sum::<f64>()
        .sqrt()
        / SAFELY
}

fn norm_below(v: &[Disc]) -> f64 {
    v.iter()
        .map(|entry| entry.lower().powi(2))
        .sum::<f64>()
        .sqrt()
        * SAFELY
}

/// A unit vector, and how far from it any vector in the discs may be.
fn direction([x, y]: Vector) -> (UnitVector, f64) {
    let size = (x.centre.norm_sqr() + y.centre.norm_sqr()).sqrt();
    let error = (x.radius + y.radius) / size / SAFELY + BLUR;
    (
        [x.centre / size, y.centre / size],
        if error < 1.0 { error } else { 1.0 },
    )
}

/// On the sphere of diameter 1, where the distance is that in space.
fn on_sphere([x, y]: UnitVector) -> [f64; 3] {
    let mixed = x * y.conj();
    [mixed.re, mixed.im, (x.norm_sqr() - y.norm_sqr()) / 2.0]
}

fn discs<const N: usize>(balls: &[Ball; N]) -> [Disc; N] {
    let largest = balls.iter().map(Ball::magnitude).max().unwrap_or(0);
    balls.each_ref().map(|ball| ball.scaled(largest))
}

impl Ray {
    /// The inverse of the turn, raised to the positive exponents of a range, or to the negative ones.
    fn new(vertex: &Vertex, turn: &Turn, range: &Range, sign: i32) -> Option<Ray> {
        let side = range
            .image(&sign.into(), &Int::ZERO)
            .intersection(&Range::at_least((1 - (1 + sign) / 2).into()));
        (!side.is_empty()).then_some(())?;
        let [a, b, c, d] = vertex.frame.0.each_ref().map(|entry| entry.scaled(0));
        let unknown = Disc::rounded(Complex::ZERO, f64::INFINITY);
        let over = vertex
            .frame
            .determinant()
            .scaled(0)
            .inverse()
            .unwrap_or(unknown);
        let step = turn.step.scaled(0);
        let back = turn
            .step
            .inverse()
            .map_or(unknown, |back_map| back_map.scaled(0));
        let (towards, other) = if sign > 0 { (back, step) } else { (step, back) };
        let ([x, y], [u, v], scale, multiplier) = match vertex.is_cusp {
            true => ([a, c], [-c, a], if sign > 0 { -step } else { step }, None),
            false if modulus(towards.centre) > 1.0 => ([a, c], [d, -b], Disc::ONE, Some(towards)),
            false => ([b, d], [-c, a], Disc::ONE, Some(other)),
        };
        Some(Ray {
            projection: [x * u, x * v, y * u, y * v].map(|entry| entry * scale * over),
            multiplier,
            first: side.lower?,
            last: side.upper.and_then(|upper| upper.to_usize()),
            at_limit: None,
        })
    }

    /// The clearance of a point under all of the powers. `s` grows, so the later ones lie within
    /// `1 / (|s| |P w| - 1)` of the image of `P`.
    fn clearance(&mut self, point: UnitVector, need: f64, rest: &mut Rest) -> Halting<f64> {
        let [a, b, c, d] = self.projection;
        let column = if norm_below(&[a, c]) > norm_below(&[b, d]) {
            [a, c]
        } else {
            [b, d]
        };
        let is_short = self
            .last
            .is_some_and(|last| Int::from(last) - &self.first < 4.into() && last < 100);
        let at_limit = match self.at_limit {
            Some(known) => known,
            None if is_short => 0.0,
            None => {
                let (limit, error) = direction(column);
                *self.at_limit.insert(rest.clearance(limit, error)? - error)
            }
        };
        let size = norm_above(&self.projection);
        let away = norm_below(&apply(&self.projection, point.map(Disc::at))) / size - BLUR;
        let has_tail = at_limit > 0.0 && away > need;
        let first = self.first.to_size();
        if !has_tail
            && self
                .last
                .is_none_or(|last| last.saturating_sub(first) > MOST_STEPS)
        {
            return Ok(0.0);
        }
        let mut least = 1.0f64;
        let mut power = Disc::ONE;
        for n in 0..=MOST_STEPS {
            let s = self
                .multiplier
                .map_or(Disc::real(n as f64), |_| power - Disc::ONE);
            let at_least = self.multiplier.map_or(n as f64, |_| power.lower() - 1.0);
            if has_tail && at_least > 0.0 && self.multiplier.is_none_or(|k| k.lower() > 1.0) {
                let tail = away * SAFELY
                    - (1.0 + 1.0 / at_limit) / (at_least * norm_below(&self.projection));
                if tail >= least.min(away / 2.0) {
                    return Ok(least.min(tail));
                }
            }
            rest.budget.spend(4)?;
            if n >= first {
                let map = Map {
                    entries: [Disc::ONE + s * a, s * b, s * c, Disc::ONE + s * d],
                    determinant: power.upper(),
                };
                least = least.min(if n == 0 {
                    rest.clearance(point, need)?
                } else {
                    map.clearance(point, need, rest)?
                });
            }
            if least <= need {
                break;
            }
            if self.last == Some(n) {
                return Ok(least);
            }
            power = self.multiplier.map_or(power, |k| power * k);
        }
        Ok(0.0)
    }
}

impl Map {
    fn of(map: &Moebius) -> Map {
        Map {
            entries: map.0.each_ref().map(|entry| entry.scaled(0)),
            determinant: map.determinant().scaled(0).upper(),
        }
    }

    /// The image's clearance, pulled back. Let `v` be the point, `w` orthogonal to it, and `m = |M v|`.
    /// Then `v + e w` goes to where the tangent of the distance is at most `|e| (|det| / m) / (m - |e|
    /// |M w|)`.
    fn clearance(&self, point: UnitVector, need: f64, rest: &mut Rest) -> Halting<f64> {
        rest.budget.spend(25)?;
        let image = apply(&self.entries, point.map(Disc::at));
        let across = norm_above(&apply(
            &self.entries,
            [-point[1].conj(), point[0].conj()].map(Disc::at),
        ));
        let size = norm_below(&image);
        let (image, error) = direction(image);
        let stretch = self.determinant / size / SAFELY;
        let there = rest.clearance(image, need * stretch / size + error)? - error;
        let tangent = there * size / (stretch + there * across);
        Ok(if there > 0.0 && tangent > 0.0 {
            tangent / (1.0 + tangent * tangent).sqrt() * SAFELY - BLUR
        } else {
            0.0
        })
    }
}

impl TermReach {
    fn new(step: Move) -> TermReach {
        TermReach {
            step,
            known: Vec::new(),
        }
    }

    /// A constant.
    pub fn constant(map: &Moebius) -> TermReach {
        TermReach::new(Move::Constants(vec![Map::of(&map.inverse())]))
    }

    /// Any power of an element of this order, unless those are too many.
    pub fn finite(map: &Moebius, order: usize) -> Option<TermReach> {
        let base = Map::of(map);
        let next = |Map {
                        entries: [a, b, c, d],
                        determinant,
                    }: &Map| {
            let [[a, c], [b, d]] = [[*a, *c], [*b, *d]].map(|column| apply(&base.entries, column));
            let scale = 1.0 / norm_above(&[a, b, c, d]);
            Some(Map {
                entries: [a, b, c, d].map(|entry| entry * Disc::real(scale)),
                determinant: determinant * base.determinant * scale * scale / SAFELY,
            })
        };
        let powers = std::iter::successors(Some(base.clone()), next).take(order);
        (order <= LARGEST_ORDER).then(|| TermReach::new(Move::Constants(powers.collect())))
    }

    /// A turn, whose exponent lies in a range.
    pub fn power(vertex: &Vertex, turn: &Turn, range: &Range) -> TermReach {
        TermReach::new(Move::Power(
            [1, -1]
                .into_iter()
                .filter_map(|sign| Ray::new(vertex, turn, range, sign))
                .collect(),
        ))
    }
}

/// The terms that are still to come, in two parts, and the test point.
struct Rest<'r> {
    parts: [&'r mut [TermReach]; 2],
    goal: (UnitVector, f64),
    budget: &'r Budget,
}

impl Rest<'_> {
    /// A clearance. It may be given as 0 once it is seen to be no more than `need`.
    fn clearance(&mut self, point: UnitVector, need: f64) -> Halting<f64> {
        let place = on_sphere(point);
        let distance = |other: &[f64; 3]| {
            let squares = place.iter().zip(other).map(|(a, b)| (a - b) * (a - b));
            squares.sum::<f64>().sqrt() / SAFELY + BLUR
        };
        if need.is_nan() || need > VAGUE {
            return Ok(0.0);
        }
        let Rest {
            parts: [first, second],
            goal,
            budget,
        } = self;
        let (level, parts) = match (first.split_first_mut(), second) {
            (Some((level, first)), second) => (level, [first, &mut **second]),
            (None, second) => match second.split_first_mut() {
                Some((level, second)) => (level, [&mut [][..], second]),
                None => {
                    return Ok(distance(&on_sphere(goal.0)) * SAFELY * SAFELY
                        - 3.0 * BLUR
                        - goal.1);
                }
            },
        };
        budget.spend(4 + level.known.len() / 6)?;
        let is_near = |(centre, radius): &&([f64; 3], f64)| {
            (place[0] - centre[0]).abs() < SHARE * radius && distance(centre) < SHARE * radius
        };
        if let Some((centre, radius)) = level.known.iter().rfind(is_near) {
            let left = (radius - distance(centre)) * SAFELY;
            if left > need {
                return Ok(left);
            }
        }
        let mut rest = Rest {
            parts,
            goal: *goal,
            budget,
        };
        let mut clearance = 1.0f64;
        let (maps, rays) = match &mut level.step {
            Move::Constants(maps) => (&maps[..], &mut [][..]),
            Move::Power(rays) => (&[][..], &mut rays[..]),
        };
        for map in maps {
            clearance = clearance.min(if clearance > need {
                map.clearance(point, need, &mut rest)?
            } else {
                0.0
            });
        }
        for ray in rays {
            clearance = clearance.min(if clearance > need {
                ray.clearance(point, need, &mut rest)?
            } else {
                0.0
            });
        }
        level
            .known
            .extend((clearance > need).then_some((place, clearance)));
        Ok(clearance)
    }
}

/// Whether the stack and then these terms are seen never to fix the point that a frame carries
/// infinity to.
pub fn is_out_of_reach(
    stack: &VertexStack,
    case: &Case,
    terms: &mut [TermReach],
    frame: &Moebius,
    budget: &Budget,
) -> Halting<bool> {
    if stack
        .floors
        .iter()
        .map(|floor| floor.vertex.turns.len())
        .sum::<usize>()
        > MOST_TURNS
    {
        return Ok(false);
    }
    // The first constant is the long one, and is applied with all the bits.
    let first = stack
        .floors
        .first()
        .map(|floor| &floor.before)
        .or(stack.last.as_ref());
    let start = first.map_or(Ok(frame.clone()), |first_step| {
        first_step.map.inverse().times(frame, budget)
    })?;
    let column = |Moebius([x, _, y, _]): &Moebius| direction(discs(&[x.clone(), y.clone()]));
    let mut levels = Vec::new();
    for (height, floor) in stack.floors.iter().enumerate() {
        budget.spend(10 * floor.before.map.cost())?;
        levels.extend((height > 0).then(|| TermReach::constant(&floor.before.map)));
        for turn in &floor.vertex.turns {
            levels.push(TermReach::power(
                &floor.vertex,
                turn,
                &case.evident_range(&turn.exponent),
            ));
        }
    }
    levels.extend(
        stack
            .last
            .as_ref()
            .filter(|_| !levels.is_empty())
            .map(|last_step| TermReach::constant(&last_step.map)),
    );
    let (point, error) = column(&start);
    let mut rest = Rest {
        parts: [&mut levels, terms],
        goal: column(frame),
        budget,
    };
    Ok(rest.clearance(point, error)? > error)
}
