//! Discs in the complex plane, with any number of bits and any exponent.
//!
//! A result keeps only the bits that its radius leaves meaningful. So precision is given once, when
//! a number is [blurred](Ball::blurred), and no operation takes it as an argument.

use std::ops::{Add, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_traits::{FromPrimitive, Zero};

use super::disc::{Complex, Disc, modulus, two_to};
use crate::budget::{Budget, Halting};
use crate::integers::int::Int;
use crate::integers::range::Range;

/// A radius keeps about this many bits, so that rounding the centre adds next to nothing to it.
const RADIUS_BITS: i64 = 30;
/// Covers the rounding of a radius that is worked out in floating point.
const GENEROUSLY: f64 = 1.0 + 1e-9;
/// The magnitude of an exact zero, and below that of any other ball in use.
const NOTHING: i64 = i64::MIN / 4;

/// All numbers within `radius` of `re + im i`, times `2^exponent`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Ball {
    re: BigInt,
    im: BigInt,
    radius: u64,
    exponent: i64,
}

fn shifted(n: &BigInt, by: i64) -> BigInt {
    if by >= 0 { n << by } else { n >> -by }
}

fn bits_of(n: u64) -> i64 {
    i64::from(u64::BITS - n.leading_zeros())
}

/// `n / 2^k`, to a few units in the last place or to below `2^-900`.
fn to_float(n: &BigInt, k: i64) -> f64 {
    let digits = n.iter_u64_digits();
    let below = digits.len().saturating_sub(2);
    let top = digits
        .rev()
        .take(2)
        .fold(0.0, |sum, digit| sum * two_to(64) + digit as f64);
    let size = if n.is_zero() {
        0.0
    } else {
        top * two_to(64 * below as i64 - k - 64) * two_to(64)
    };
    if n.sign() == num_bigint::Sign::Minus {
        -size
    } else {
        size
    }
}

impl Ball {
    /// One integer.
    pub fn exact(n: &Int) -> Ball {
        Ball {
            re: n.big().into_owned(),
            ..Ball::default()
        }
    }

    /// One number, with the leading 60 bits of this one. It is zero if this one is not finite.
    pub fn near(z: Complex) -> Ball {
        let exponent = ((z.l1_norm().to_bits() >> 52) as i64 - 1023 - 60).max(-1000);
        let whole = |x: f64| BigInt::from_f64(x * two_to(-exponent)).unwrap_or_default();
        Ball {
            re: whole(z.re),
            im: whole(z.im),
            radius: 0,
            exponent,
        }
    }

    /// A ball around a disc, which must be finite.
    pub fn around(disc: Disc) -> Ball {
        let error = Disc::rounded(disc.centre, disc.radius).radius * GENEROUSLY;
        Ball::near(disc.centre).within(&Ball::near(error.into()))
    }

    /// The ball with so many bits that holds this one.
    pub fn blurred(&self, bits: usize) -> Ball {
        if self.is_zero() {
            return Ball::default();
        }
        let wanted = self.magnitude() - bits as i64;
        let mut ball = self.at_exponent(if self.radius > 0 {
            wanted.max(self.exponent)
        } else {
            wanted
        });
        ball.radius += 1;
        ball
    }

    /// Its centre, as one number.
    pub fn centre(&self) -> Ball {
        Ball {
            radius: 0,
            ..self.clone()
        }
    }

    /// All that differs from one of its numbers by no more than some number of the other ball.
    pub fn within(&self, error: &Ball) -> Ball {
        if error.is_zero() {
            return self.clone();
        }
        let exponent = error.magnitude() - RADIUS_BITS;
        self + &Ball {
            radius: error.scaled(exponent).upper() as u64 + 1,
            exponent,
            ..Ball::default()
        }
    }

    /// `2^k` times itself.
    pub fn doubled(mut self, k: i64) -> Ball {
        self.exponent += if self.is_zero() { 0 } else { k };
        self
    }

    /// Whether it is exactly zero.
    pub fn is_zero(&self) -> bool {
        self.radius == 0 && self.re.is_zero() && self.im.is_zero()
    }

    /// Whether zero is seen to lie outside it.
    pub fn is_nonzero(&self) -> bool {
        !self.is_zero() && self.scaled(self.magnitude()).lower() > 0.0
    }

    /// How many bits its centre has.
    pub fn bits(&self) -> i64 {
        (self.re.bits().max(self.im.bits()) as i64).max(bits_of(self.radius))
    }

    /// All its numbers are smaller than 2 to this power, and some are at least an eighth of that.
    pub fn magnitude(&self) -> i64 {
        if self.is_zero() {
            NOTHING
        } else {
            self.bits() + self.exponent + 2
        }
    }

    /// Roughly what a product of two such balls costs, in units of the budget.
    pub fn cost(&self) -> usize {
        let words = self.bits() as usize / 64;
        40 + words * words.min(8 * words.isqrt()) / 2
    }

    /// A disc that holds its numbers over `2^k`.
    pub fn scaled(&self, k: i64) -> Disc {
        if self.is_zero() {
            return Disc::ZERO;
        }
        let k = k - self.exponent;
        let centre = Complex::new(to_float(&self.re, k), to_float(&self.im, k));
        let radius = if self.radius == 0 {
            0.0
        } else {
            self.radius as f64 * two_to(-k)
        };
        Disc::rounded(centre, radius)
    }

    /// The real parts of its numbers lie in this ball.
    pub fn real(&self) -> Ball {
        Ball {
            im: BigInt::ZERO,
            ..self.clone()
        }
    }

    /// The same for the imaginary parts.
    pub fn imaginary(&self) -> Ball {
        Ball {
            re: self.im.clone(),
            im: BigInt::ZERO,
            ..*self
        }
    }

    /// A range that has each integer which is the real part of one of its numbers.
    pub fn integers(&self) -> Range {
        let floor = |n: BigInt| Int::from(shifted(&n, self.exponent));
        Range::between(
            -floor(self.radius - &self.re),
            floor(&self.re + self.radius),
        )
    }

    /// The integer nearest to its centre.
    pub fn nearest(&self) -> Int {
        Int::from((shifted(&self.re, self.exponent + 1) + 1) >> 1)
    }

    /// A logarithm, unless the ball is too near to zero.
    pub fn log(&self) -> Option<Disc> {
        let k = self.magnitude();
        Some(self.scaled(k).log()? + Disc::log_of_two_to(k))
    }

    /// `None` if the ball is too near to zero. An exact one gives 30 bits more than it has.
    pub fn inverse(&self) -> Option<Ball> {
        let bits = self.bits();
        let disc = self.scaled(bits + self.exponent);
        (disc.lower() > 1.0 / 16.0).then_some(())?;
        let k = 2 * bits - bits_of(self.radius) + RADIUS_BITS;
        let norm = &self.re * &self.re + &self.im * &self.im;
        // It moves by at most r / (|z| (|z| - r)).
        let moved = self.radius as f64 * two_to(k - 2 * bits) / disc.lower() / modulus(disc.centre);
        Some(Ball {
            re: (&self.re << k) / &norm,
            im: -(&self.im << k) / &norm,
            radius: (moved * GENEROUSLY) as u64 + 3,
            exponent: -k - self.exponent,
        })
    }

    /// The `m`th root that lies near a guess of 40 bits or more. `None` if the ball is too near to
    /// zero.
    ///
    /// Newton's method gives `s`. Each `y` has a root within `|s^m - y| / |s|^(m-1)` of it, since a
    /// polynomial `f` of degree `m` has a zero within `m |f(s) / f'(s)|`.
    pub fn root(&self, m: usize, guess: Ball, budget: &Budget) -> Halting<Option<Ball>> {
        let bits = self.bits() as usize + 16;
        let mut root = guess;
        let mut right = 32;
        loop {
            root = root.centre().blurred(bits.min(2 * right + 32));
            let times = |a: &Ball, b: &Ball| budget.spend(2 * a.cost()).map(|()| a * b);
            let lower = Int::from(m - 1).raise(&root, times)?;
            let Some((lower, over)) =
                lower.and_then(|bound| Some((bound.clone(), bound.inverse()?)))
            else {
                return Ok(None);
            };
            let error = &(&(&lower * &root) - self) * &over;
            if right >= bits {
                return Ok(Some(root.within(&error)));
            }
            let share = Ball::exact(&m.into()).blurred(bits).inverse();
            root = &root - &(&error * &share.expect("it is not zero"));
            right = 2 * right - 8;
        }
    }

    /// One of the two square roots of each of its numbers; the positive one of a positive number.
    pub fn square_root(&self, budget: &Budget) -> Halting<Option<Ball>> {
        if !self.is_nonzero() {
            return Ok(None);
        }
        let half = self.magnitude() / 2;
        let z = self.scaled(2 * half).centre;
        let larger = ((modulus(z) + z.re.abs()) / 2.0).sqrt();
        let smaller = z.im / (2.0 * larger);
        let guess = if z.re > 0.0 {
            Complex::new(larger, smaller)
        } else {
            Complex::new(smaller, larger)
        };
        self.root(2, Ball::near(guess).doubled(half), budget)
    }

    /// Only an exact ball may be brought to a lower exponent.
    fn at_exponent(&self, exponent: i64) -> Ball {
        let by = self.exponent - exponent;
        debug_assert!(by <= 0 || self.radius == 0);
        Ball {
            re: shifted(&self.re, by),
            im: shifted(&self.im, by),
            radius: if by < 0 {
                (self.radius >> (-by).min(63)) + 3
            } else {
                self.radius
            },
            exponent,
        }
    }
}

impl Add for &Ball {
    type Output = Ball;
    fn add(self, other: &Ball) -> Ball {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self }.clone();
        }
        let coarse = |ball: &Ball| {
            (ball.radius > 0)
                .then(|| ball.exponent + (bits_of(ball.radius) - RADIUS_BITS - 4).max(0))
        };
        let exponent = coarse(self)
            .max(coarse(other))
            .unwrap_or(self.exponent.min(other.exponent));
        let [a, b] = [self, other].map(|ball| ball.at_exponent(exponent));
        Ball {
            re: a.re + b.re,
            im: a.im + b.im,
            radius: a.radius + b.radius,
            exponent,
        }
    }
}

impl Neg for &Ball {
    type Output = Ball;
    fn neg(self) -> Ball {
        Ball {
            re: -&self.re,
            im: -&self.im,
            ..*self
        }
    }
}

impl Sub for &Ball {
    type Output = Ball;
    fn sub(self, other: &Ball) -> Ball {
        self + &-other
    }
}

impl Mul for &Ball {
    type Output = Ball;
    fn mul(self, other: &Ball) -> Ball {
        if self.is_zero() || other.is_zero() {
            return Ball::default();
        }
        let blur = |a: &Ball, b: &Ball| {
            if b.radius == 0 {
                0
            } else {
                a.bits() + bits_of(b.radius)
            }
        };
        let dropped = (blur(self, other).max(blur(other, self)) - RADIUS_BITS).max(0);
        // The radius is at most (|a| + r) s + (|b| + s) r, of which one `r s` is to spare.
        let moved = |a: &Ball, b: &Ball| match b.radius {
            0 => 0.0,
            radius => a.scaled(a.exponent + dropped).upper() * radius as f64,
        };
        let radius = (moved(self, other) + moved(other, self)) * GENEROUSLY;
        Ball {
            re: (&self.re * &other.re - &self.im * &other.im) >> dropped,
            im: (&self.re * &other.im + &self.im * &other.re) >> dropped,
            radius: radius as u64
                + if self.radius == 0 && other.radius == 0 {
                    0
                } else {
                    3
                },
            exponent: self.exponent + other.exponent + dropped,
        }
    }
}
