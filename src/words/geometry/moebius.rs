//! Matrices of balls, up to scalars. The scale is chosen so that no power overflows.

use crate::budget::{Budget, Halting};
use crate::integers::{Ball, Int};

/// An entry that is smaller than the largest by more than 2 to this power is only known to be small.
const DEEPEST: i64 = 1 << 40;

/// `z -> (a z + b) / (c z + d)`, as `[a, b, c, d]`. Invariant: the largest magnitude is 0.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Moebius(pub [Ball; 4]);

/// The same ratios, with a largest magnitude of 0.
fn rescaled<const N: usize>(balls: [Ball; N]) -> [Ball; N] {
    let largest = balls.iter().map(Ball::magnitude).max().unwrap_or(0);
    balls.map(|ball| match ball.doubled(-largest) {
        ball if ball.is_zero() || ball.magnitude() > -DEEPEST => ball,
        _ => Ball::default().within(&Ball::exact(&Int::ONE).doubled(-DEEPEST)),
    })
}

impl Moebius {
    /// From entries at any scale.
    pub fn new(entries: [Ball; 4]) -> Moebius {
        Moebius(rescaled(entries))
    }

    /// The identity, with so many bits.
    pub fn one(bits: usize) -> Moebius {
        Moebius::new([1, 0, 0, 1].map(|n| Ball::exact(&n.into()).blurred(bits)))
    }

    /// Roughly what a product of two entries costs.
    pub fn cost(&self) -> usize {
        self.0.iter().map(Ball::cost).max().unwrap_or(0)
    }

    /// The map that applies the other one first.
    pub fn times(&self, other: &Moebius, budget: &Budget) -> Halting<Moebius> {
        budget.spend(10 * self.cost())?;
        let entry =
            |i: usize, j: usize| &(&self.0[i] * &other.0[j]) + &(&self.0[i + 1] * &other.0[j + 2]);
        Ok(Moebius::new([
            entry(0, 0),
            entry(0, 1),
            entry(2, 0),
            entry(2, 1),
        ]))
    }

    /// The inverse map.
    pub fn inverse(&self) -> Moebius {
        let [a, b, c, d] = &self.0;
        Moebius([d.clone(), -b, -c, a.clone()])
    }

    /// `a d - b c`.
    pub fn determinant(&self) -> Ball {
        let [a, b, c, d] = &self.0;
        &(a * d) - &(b * c)
    }

    /// Half the trace.
    pub fn mean(&self) -> Ball {
        (&self.0[0] + &self.0[3]).doubled(-1)
    }

    /// `[h, b, c]`, where the matrix is its mean plus `[[h, b], [c, -h]]`.
    pub fn traceless(&self) -> [Ball; 3] {
        let [a, b, c, d] = &self.0;
        [(a - d).doubled(-1), b.clone(), c.clone()]
    }

    /// The square of the traceless part, which is a scalar. It is zero unless there are two fixed
    /// points.
    pub fn discriminant(&self) -> Ball {
        let [h, b, c] = self.traceless();
        &(&h * &h) + &(&b * &c)
    }

    /// A power. It is worked out as `x + y N` for the traceless part `N`, which loses two bits or so
    /// for each bit of the exponent. Squaring the matrix of a translation would lose far more.
    pub fn pow(&self, n: &Int, budget: &Budget) -> Halting<Option<Moebius>> {
        let base = if n.is_negative() {
            self.inverse()
        } else {
            self.clone()
        };
        if n.bits() <= 2 {
            return n.raise(&base, |a, b| a.times(b, budget));
        }
        let square = base.discriminant();
        let times = |[x, y]: &[Ball; 2], [u, v]: &[Ball; 2]| {
            budget.spend(6 * x.cost())?;
            Halting::Ok(rescaled([
                &(x * u) + &(&(y * v) * &square),
                &(x * v) + &(y * u),
            ]))
        };
        let power = n.raise(&[base.mean(), Ball::exact(&Int::ONE)], times)?;
        Ok(power.map(|[x, y]| {
            let [h, b, c] = base.traceless().map(|entry| &entry * &y);
            Moebius::new([&x + &h, b, c, &x - &h])
        }))
    }

    /// A bound on the binary logarithm of a number over the determinant, if that is seen not to be
    /// zero.
    pub fn against_determinant(&self, magnitude: i64) -> Option<i64> {
        Some(magnitude + self.determinant().inverse()?.magnitude())
    }
}
