//! Discs in the complex plane, in hardware floating point.
//!
//! Only the operations that IEEE 754 rounds correctly are used, so the bounds hold on every machine,
//! and are the same there.

use std::f64::consts::{FRAC_PI_2, LN_2};
use std::ops::{Add, Mul, Neg, Sub};

pub use num_complex::Complex64 as Complex;

/// Bounds the relative error of a few operations in a row, with much to spare.
const ROUNDING: f64 = 1.0 / (1u64 << 50) as f64;
/// Bounds all that underflows, even when it is squared.
const TINY: f64 = 1e-150;
/// The odd powers in the series of a logarithm go up to this one.
const LAST_POWER: u32 = 55;

/// All numbers within the radius of the centre. One that has overflowed holds every number.
#[derive(Clone, Copy, Debug)]
pub struct Disc {
    pub centre: Complex,
    pub radius: f64,
}

/// `2^k`, or 0 or infinity where that is out of range.
pub fn two_to(k: i64) -> f64 {
    f64::from_bits(((k + 1023).clamp(0, 2047) as u64) << 52)
}

/// The absolute value, to a few units in the last place.
pub fn modulus(z: Complex) -> f64 {
    z.norm_sqr().sqrt()
}

impl Disc {
    /// The number 0.
    pub const ZERO: Disc = Disc::real(0.0);
    /// The number 1.
    pub const ONE: Disc = Disc::real(1.0);

    /// One number.
    pub const fn at(centre: Complex) -> Disc {
        Disc {
            centre,
            radius: 0.0,
        }
    }

    /// One real number.
    pub const fn real(x: f64) -> Disc {
        Disc::at(Complex::new(x, 0.0))
    }

    /// With room for the rounding of its centre, and of its radius.
    pub fn rounded(centre: Complex, radius: f64) -> Disc {
        Disc {
            centre,
            radius: radius + ROUNDING * (2.0 * radius + centre.l1_norm()) + TINY,
        }
    }

    /// `k pi i / 2`.
    pub fn quarter_turns(k: i32) -> Disc {
        Disc::rounded(Complex::new(0.0, f64::from(k) * FRAC_PI_2), 0.0)
    }

    /// `k log 2`.
    pub fn log_of_two_to(k: i64) -> Disc {
        Disc::rounded(Complex::new(k as f64 * LN_2, 0.0), 0.0)
    }

    /// No absolute value in it is larger.
    pub fn upper(self) -> f64 {
        let bound = (modulus(self.centre) + self.radius) * (1.0 + ROUNDING) + TINY;
        if bound.is_nan() { f64::INFINITY } else { bound }
    }

    /// No absolute value in it is smaller.
    pub fn lower(self) -> f64 {
        let bound = modulus(self.centre) * (1.0 - ROUNDING) - self.radius * (1.0 + ROUNDING) - TINY;
        if bound.is_finite() {
            bound.max(0.0)
        } else {
            0.0
        }
    }

    /// `None` if it may hold zero.
    pub fn inverse(self) -> Option<Disc> {
        let least = self.lower();
        let radius = self.radius / least / Disc::at(self.centre).lower();
        (least > 0.0).then(|| Disc::rounded(self.centre.inv(), radius))
    }

    /// A logarithm: the principal one, if the centre is above the real axis. `None` if the disc is
    /// too near to zero.
    pub fn log(self) -> Option<Disc> {
        let size = modulus(self.centre);
        (self.lower() > size / 2.0).then_some(())?;
        // Powers of 2 and of i bring it near 1, where log z = 2 artanh((z - 1) / (z + 1)).
        let k = ((size * 1.4).to_bits() >> 52) as i64 - 1023;
        let Complex { re, im } = self.centre;
        let (turns, back) = match (re.abs() >= im.abs(), re > 0.0, im >= 0.0) {
            (true, true, _) => (0, Complex::ONE),
            (true, false, is_above) => (if is_above { 2 } else { -2 }, -Complex::ONE),
            (false, _, true) => (1, -Complex::I),
            (false, _, false) => (-1, Complex::I),
        };
        let z = self * Disc::at(back * two_to(-k));
        let w = (z - Disc::ONE) * (z + Disc::ONE).inverse()?;
        (w.upper() < 0.7).then_some(())?;
        let (mut sum, mut power) = (Disc::ZERO, w);
        for n in (1..=LAST_POWER).step_by(2) {
            sum = sum + power * Disc::rounded(Complex::from(2.0 / f64::from(n)), 0.0);
            power = power * w * w;
            if power.upper() < ROUNDING / 16.0 {
                break;
            }
        }
        // The rest is below 2/3 of a geometric series with the ratio 1/2.
        let sum = Disc::rounded(sum.centre, sum.radius + 2.0 * power.upper());
        Some(sum + Disc::log_of_two_to(k) + Disc::quarter_turns(turns))
    }
}

impl Add for Disc {
    type Output = Disc;
    fn add(self, other: Disc) -> Disc {
        Disc::rounded(self.centre + other.centre, self.radius + other.radius)
    }
}

impl Neg for Disc {
    type Output = Disc;
    fn neg(self) -> Disc {
        Disc {
            centre: -self.centre,
            ..self
        }
    }
}

impl Sub for Disc {
    type Output = Disc;
    fn sub(self, other: Disc) -> Disc {
        self + -other
    }
}

impl Mul for Disc {
    type Output = Disc;
    fn mul(self, other: Disc) -> Disc {
        let [first, theirs] = [self, other].map(|disc| modulus(disc.centre) + TINY);
        let radius = first * other.radius + self.radius * (theirs + other.radius);
        Disc::rounded(self.centre * other.centre, radius)
    }
}
