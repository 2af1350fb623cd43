//! Integers of any size, kept inline while they fit 128 bits.
//!
//! Nearly all are small. On those, a row operation with `dashu`'s integers takes about twice as long,
//! and a copy three to five times. `num-rational` takes four to fifteen times as long as a pair.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};
use std::sync::Arc;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::ToPrimitive;

/// Invariant: a value is `Big` only if it does not fit `Small`, so equal values are equal as data.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Int(Repr);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(Inline),
    Big(Arc<BigInt>),
}

/// Packed so that an `Int` takes three machine words, not four.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(Rust, packed(8))]
struct Inline(i128);

impl Int {
    /// The number 0.
    pub const ZERO: Int = Int::small(0);
    /// The number 1.
    pub const ONE: Int = Int::small(1);

    const fn small(n: i128) -> Int {
        Int(Repr::Small(Inline(n)))
    }

    #[inline]
    fn inline(&self) -> Option<i128> {
        match self.0 {
            Repr::Small(n) => Some(n.0),
            Repr::Big(_) => None,
        }
    }

    /// The value as a big integer, which is copied only if it is small.
    pub fn big(&self) -> Cow<'_, BigInt> {
        match &self.0 {
            Repr::Small(n) => Cow::Owned(BigInt::from(n.0)),
            Repr::Big(n) => Cow::Borrowed(n),
        }
    }

    /// The value, if it fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        self.inline().and_then(|n| n.try_into().ok())
    }

    /// The value, if it fits.
    pub fn to_usize(&self) -> Option<usize> {
        self.inline().and_then(|n| n.try_into().ok())
    }

    /// The sign: -1, 0 or 1.
    #[inline]
    pub fn signum(&self) -> i32 {
        match &self.0 {
            Repr::Small(n) => { n.0 }.signum() as i32,
            Repr::Big(n) if n.sign() == Sign::Minus => -1,
            Repr::Big(_) => 1,
        }
    }

    /// Whether it is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.inline() == Some(0)
    }

    /// Whether it is 1.
    #[inline]
    pub fn is_one(&self) -> bool {
        self.inline() == Some(1)
    }

    /// Whether it is below 0.
    pub fn is_negative(&self) -> bool {
        self.signum() < 0
    }

    /// Whether it is above 0.
    pub fn is_positive(&self) -> bool {
        self.signum() > 0
    }

    /// The absolute value.
    pub fn abs(&self) -> Int {
        if self.is_negative() {
            -self
        } else {
            self.clone()
        }
    }

    /// The number of binary digits of the absolute value; none for 0.
    pub fn bits(&self) -> usize {
        match &self.0 {
            Repr::Small(n) => 128 - { n.0 }.unsigned_abs().leading_zeros() as usize,
            Repr::Big(n) => n.bits() as usize,
        }
    }

    /// Roughly what a product of two numbers of this size costs, in units of the budget.
    #[inline]
    pub fn cost(&self) -> usize {
        match &self.0 {
            Repr::Small(_) => 1,
            Repr::Big(n) => 12 + (n.bits() as usize / 128).pow(2),
        }
    }

    /// A power. The caller must have checked its size.
    pub fn pow(&self, exponent: u32) -> Int {
        self.big().pow(exponent).into()
    }

    /// The power of something by this number's absolute value, by squaring; `None` for zero.
    pub fn raise<T: Clone, E>(
        &self,
        base: &T,
        mut times: impl FnMut(&T, &T) -> Result<T, E>,
    ) -> Result<Option<T>, E> {
        let bits = self.big().magnitude().clone();
        let mut power = base.clone();
        for i in (0..bits.bits().saturating_sub(1)).rev() {
            power = times(&power, &power)?;
            if bits.bit(i) {
                power = times(&power, base)?;
            }
        }
        Ok((!self.is_zero()).then_some(power))
    }

    /// The value, or the largest size if it is not one. That is past every limit.
    pub fn to_size(&self) -> usize {
        self.to_usize().unwrap_or(usize::MAX)
    }

    /// The quotient, rounded down. The divisor must not be zero.
    #[inline]
    pub fn div_floor(&self, divisor: &Int) -> Int {
        match (self.to_i64(), divisor.to_i64()) {
            (Some(a), Some(b)) if b != -1 => Integer::div_floor(&a, &b).into(),
            _ => self.wide_div_floor(divisor),
        }
    }

    #[inline(never)]
    fn wide_div_floor(&self, divisor: &Int) -> Int {
        match (self.inline(), divisor.inline()) {
            (Some(a), Some(b)) if a != i128::MIN => Int::small(Integer::div_floor(&a, &b)),
            _ => self.big().div_floor(&divisor.big()).into(),
        }
    }

    /// The quotient, rounded up. The divisor must not be zero.
    pub fn div_ceil(&self, divisor: &Int) -> Int {
        -(-self).div_floor(divisor)
    }

    /// The quotient, rounded to the nearest integer.
    pub fn div_round(&self, divisor: &Int) -> Int {
        (self + self + divisor).div_floor(&(divisor + divisor))
    }

    /// The remainder that goes with [`Int::div_floor`].
    pub fn modulo(&self, divisor: &Int) -> Int {
        match (self.to_i64(), divisor.to_i64()) {
            (Some(a), Some(b)) if b != -1 => a.mod_floor(&b).into(),
            _ => self - self.div_floor(divisor) * divisor,
        }
    }

    /// Zero divides only zero.
    pub fn divides(&self, other: &Int) -> bool {
        if self.is_zero() {
            other.is_zero()
        } else {
            other.modulo(self).is_zero()
        }
    }

    /// The square root of a number that is not negative, rounded down.
    pub fn square_root(&self) -> Int {
        self.big().sqrt().into()
    }

    /// Its square root, if it is a square.
    pub fn exact_square_root(&self) -> Option<Int> {
        let root = (!self.is_negative()).then(|| self.square_root())?;
        (&root * &root == *self).then_some(root)
    }

    /// The greatest common divisor, which is not negative.
    pub fn gcd(&self, other: &Int) -> Int {
        let (mut a, mut b) = (self.abs(), other.abs());
        while !b.is_zero() {
            if let (Some(x), Some(y)) = (a.to_i64(), b.to_i64()) {
                // One division saves the binary method many steps, if the sizes differ.
                let (small, large) = (x.min(y), x.max(y));
                return large.checked_rem(small).unwrap_or(large).gcd(&small).into();
            }
            (a, b) = lehmer_step(&a, &b).unwrap_or_else(|| (b.clone(), a.modulo(&b)));
        }
        a
    }

    /// The least common multiple, which is not negative. The two must not both be zero.
    pub fn lcm(&self, other: &Int) -> Int {
        if self.is_zero() || other.is_zero() {
            return Int::ZERO;
        }
        (self.div_floor(&self.gcd(other)) * other).abs()
    }

    /// The greatest common divisor of any number of integers; zero if there are none.
    pub fn gcd_of<'a>(values: impl IntoIterator<Item = &'a Int>) -> Int {
        let mut gcd = Int::ZERO;
        for value in values {
            if !value.is_zero() && !gcd.divides(value) {
                gcd = gcd.gcd(value);
                if gcd.is_one() {
                    break;
                }
            }
        }
        gcd
    }

    /// Reads a decimal number.
    pub fn parse(digits: &str) -> Option<Int> {
        digits
            .parse()
            .map(Int::small)
            .ok()
            .or_else(|| digits.parse::<BigInt>().ok().map(Int::from))
    }
}

/// Many steps of Euclid's algorithm at once, as far as the leading bits decide them (Lehmer).
#[inline]
fn lehmer_step(a: &Int, b: &Int) -> Option<(Int, Int)> {
    let (Repr::Big(big_a), Repr::Big(big_b)) = (&a.0, &b.0) else {
        return None;
    };
    let shift = a.bits().max(b.bits()) - 120;
    let mut x = (&**big_a >> shift).to_i128()?;
    let mut y = (&**big_b >> shift).to_i128()?;
    let [mut p, mut q, mut r, mut s] = [1, 0, 0, 1];
    while y + r > 0 && y + s > 0 && (x + p) / (y + r) == (x + q) / (y + s) {
        let k = (x + p) / (y + r);
        (x, y, p, q, r, s) = (y, x - k * y, r, s, p - k * r, q - k * s);
    }
    let combine = |m: i128, n: i128| (a * Int::small(m) + b * Int::small(n)).abs();
    (q != 0).then(|| (combine(p, q), combine(r, s)))
}

#[inline]
fn checked_product(a: i128, b: i128) -> Option<i128> {
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => Some(i128::from(a) * i128::from(b)),
        _ => a.checked_mul(b),
    }
}

macro_rules! operator {
    ($trait:ident $method:ident $checked:path) => {
        impl $trait<&Int> for &Int {
            type Output = Int;
            #[inline]
            fn $method(self, other: &Int) -> Int {
                #[inline(never)]
                fn promoted(a: &Int, b: &Int) -> Int {
                    match (a.inline(), b.inline()) {
                        (Some(a), None) => a.$method(&*b.big()).into(),
                        (_, Some(b)) => (&*a.big()).$method(b).into(),
                        (None, None) => (&*a.big()).$method(&*b.big()).into(),
                    }
                }
                match self.inline().zip(other.inline()).and_then(|(a, b)| $checked(a, b)) {
                    Some(n) => Int::small(n),
                    None => promoted(self, other),
                }
            }
        }
        operator!($trait $method: Int, Int);
        operator!($trait $method: Int, &Int);
        operator!($trait $method: &Int, Int);
    };
    ($trait:ident $method:ident: $left:ty, $right:ty) => {
        impl $trait<$right> for $left {
            type Output = Int;
            #[inline]
            fn $method(self, other: $right) -> Int {
                <&Int as $trait<&Int>>::$method(&self, &other)
            }
        }
    };
}

operator!(Add add i128::checked_add);
operator!(Sub sub i128::checked_sub);
operator!(Mul mul checked_product);

impl<T: std::borrow::Borrow<Int>> AddAssign<T> for Int {
    #[inline]
    fn add_assign(&mut self, other: T) {
        *self = &*self + other.borrow();
    }
}

impl<T: std::borrow::Borrow<Int>> SubAssign<T> for Int {
    #[inline]
    fn sub_assign(&mut self, other: T) {
        *self = &*self - other.borrow();
    }
}

impl Neg for &Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        Int::ZERO - self
    }
}

impl Neg for Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        -&self
    }
}

impl<T: std::borrow::Borrow<Int>> std::iter::Sum<T> for Int {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Int {
        terms.fold(Int::ZERO, |sum, term| sum + term.borrow())
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Small(a), Repr::Small(b)) => { a.0 }.cmp(&{ b.0 }),
            (Repr::Small(_), Repr::Big(_)) => 0.cmp(&other.signum()),
            (Repr::Big(_), Repr::Small(_)) => self.signum().cmp(&0),
            (Repr::Big(a), Repr::Big(b)) => a.cmp(b),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<BigInt> for Int {
    fn from(n: BigInt) -> Int {
        n.to_i128()
            .map_or_else(|| Int(Repr::Big(Arc::new(n))), Int::small)
    }
}

macro_rules! from_primitive {
    ($($type:ty)*) => {$(
        impl From<$type> for Int {
            #[inline]
            fn from(n: $type) -> Int {
                Int::small(n as i128)
            }
        }
    )*};
}

from_primitive!(i32 i64 u32 u64 usize);

impl Default for Int {
    fn default() -> Int {
        Int::ZERO
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.inline() {
            Some(n) => n.fmt(f),
            None => self.big().fmt(f),
        }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
