//! The exponents at which a vertex may carry the point near to the next vertex.
//!
//! The point is `p` under the inverse of the product so far. In the frame of a vertex, a **guard** is
//! a small disc around a fixed point of the next vertex. Outside its **windows**, the vertex keeps the
//! point out of the guards. The next vertex then has the point in a **zone**: a set that stays away
//! from its fixed points.
//!
//! Windows and zones may be too large, and are never too small.

use crate::budget::Halting;
use crate::integers::{Ball, Disc, Int, Range};
use crate::words::{IMPRECISE, Moebius, Vertex};

/// The radius of a guard, over its centre on an axis and over the shortest step at a cusp. Any number
/// between 0 and 1 is right. A smaller one narrows this window, and widens the next.
const GUARD: f64 = 0.4;

/// Where the point may be, in a vertex's frame: within the second ball's size of the first. On an axis
/// this is said of the logarithm of its absolute value.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Zone(Ball, Ball);

/// A range for each exponent of a vertex.
pub type Window = Vec<Range>;

/// The view from one vertex to the next. The test point counts as a cusp without guards.
pub struct View<'v> {
    /// `None` is the test point.
    pub from: Option<&'v Vertex>,
    pub to: Option<&'v Vertex>,
    /// From the frame of the next vertex to the frame of this one.
    pub change: Moebius,
}

fn over(a: &Ball, b: &Ball) -> Halting<Ball> {
    Ok(a * &b.inverse().ok_or(IMPRECISE)?)
}

/// The real ball that holds the logarithms of the absolute values.
fn log_size(ball: &Ball) -> Halting<Ball> {
    Ok(Ball::around(ball.log().ok_or(IMPRECISE)?).real())
}

/// A ball around an interval of reals, between any numbers of these two.
fn hull(low: &Ball, high: &Ball) -> Ball {
    (low + high).doubled(-1).within(&(high - low).doubled(-1))
}

/// A real number that is at least the sum of all absolute values in two balls.
fn sum_of_sizes(a: &Ball, b: &Ball) -> Ball {
    let k = a.magnitude().max(b.magnitude());
    Ball::around(Disc::real(
        Disc::real(a.scaled(k).upper() + b.scaled(k).upper()).upper(),
    ))
    .doubled(k)
}

impl View<'_> {
    fn ends(&self) -> usize {
        if self.to.is_some_and(|to| !to.is_cusp) {
            2
        } else {
            1
        }
    }

    /// A fixed point of the next vertex. An axis has its guard's radius from it, so it must not be 0.
    fn fixed_point(&self, end: usize) -> Halting<Ball> {
        let entries = &self.change.0;
        over(&entries[end], &entries[end + 2])
    }

    /// A number as large as the radius of the guard around it.
    fn guard(&self, from: &Vertex, end: usize) -> Halting<Ball> {
        let measure = if from.is_cusp {
            from.turns[0].step.clone()
        } else {
            self.fixed_point(end)?
        };
        Ok(&measure * &Ball::around(Disc::real(GUARD)))
    }

    /// The next vertex's zone, if the point is outside the guards.
    pub fn zone(&self) -> Halting<Zone> {
        let entries = &self.change.0;
        // With one end at infinity, the outside of that end's guard is a disc.
        let disc = |end: usize| {
            let pole = &entries[2 + end];
            let radius = match self.from {
                Some(from) => over(
                    &self.change.determinant(),
                    &(&(pole * pole) * &self.guard(from, end)?),
                )?,
                None => Ball::default(),
            };
            Halting::Ok((-&over(&entries[3 - end], pole)?, radius))
        };
        let (centre, radius) = disc(0)?;
        if self.ends() == 1 {
            return Ok(Zone(centre, radius));
        }
        let (turned, turned_radius) = disc(1)?;
        let low = -&log_size(&sum_of_sizes(&turned, &turned_radius))?;
        Ok(Zone(
            hull(&low, &log_size(&sum_of_sizes(&centre, &radius))?),
            Ball::default(),
        ))
    }

    /// The exponents that may carry the point from this vertex's zone into a guard, or to the test
    /// point.
    pub fn windows(&self, from: &Vertex, Zone(zone, radius): &Zone) -> Halting<Vec<Window>> {
        let mut windows = Vec::new();
        for end in 0..self.ends() {
            let target = self.fixed_point(end)?;
            let window = if from.is_cusp {
                let guard = self
                    .to
                    .map_or(Ok(Ball::default()), |_| self.guard(from, end))?;
                let offset = zone - &target;
                let blur = over(&(&offset - &offset.centre()), &from.turns[0].step)?;
                if blur.magnitude() > 0 {
                    return Err(IMPRECISE);
                }
                across_cusp(from, &offset.within(radius).within(&guard))?
            } else {
                let slack = if self.to.is_some() { GUARD } else { 0.0 };
                let [low, high] = [-slack, slack]
                    .map(|shift| log_size(&Ball::around(Disc::ONE + Disc::real(shift))));
                let distance = &(zone - &log_size(&target)?) - &hull(&low?, &high?);
                Some(vec![
                    over(&distance, &from.translation(&from.turns[0])?)?.integers(),
                ])
            };
            windows.extend(window.filter(|ranges| !ranges.iter().any(Range::is_empty)));
        }
        // One window for two that touch saves a branch.
        if let [first, second] = &windows[..]
            && let ([first], [second]) = (&first[..], &second[..])
            && let (Some((a, b)), Some((c, d))) = (first.ends(), second.ends())
            && a.max(c) <= &(b.min(d) + Int::ONE)
        {
            return Ok(vec![vec![Range::between(
                a.min(c).clone(),
                b.max(d).clone(),
            )]]);
        }
        Ok(windows)
    }
}

/// A box around the combinations of a cusp's steps that lie in a ball.
fn across_cusp(cusp: &Vertex, wanted: &Ball) -> Halting<Option<Window>> {
    let [first, rest @ ..] = &cusp.turns[..] else {
        unreachable!("a vertex on the stack has a turn");
    };
    let Some(second) = rest.first() else {
        let steps = over(wanted, &first.step)?;
        return Ok((!steps.imaginary().is_nonzero()).then(|| vec![steps.integers()]));
    };
    let coordinate = |first: &Ball, other: &Ball| {
        Halting::Ok(
            over(
                &over(wanted, other)?.imaginary(),
                &over(first, other)?.imaginary(),
            )?
            .integers(),
        )
    };
    Ok(Some(vec![
        coordinate(&first.step, &second.step)?,
        coordinate(&second.step, &first.step)?,
    ]))
}
