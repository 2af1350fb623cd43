//! The field Q(E(m), sqrt(d1), ..., sqrt(dk)), by its basis.
//!
//! `E(m)` is `exp(2 pi i / m)`, and the root of a negative number lies above the real axis. Element
//! `a + phi(m) s` of the basis is `E(m)^a` times the roots whose bits are set in `s`.

use std::f64::consts::TAU;

use crate::budget::{Budget, Halting};
use crate::integers::balls::ball::Ball;
use crate::integers::balls::disc::Complex;
use crate::integers::int::Int;
use crate::integers::matrix::Vector;
use crate::limits::{self, Limit};

/// Invariant: no product of the radicands is a square in Q(E(m)), and `m` is not twice an odd number.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Field {
    pub(super) order: usize,
    pub(super) radicands: Vec<Int>,
    /// The minimal polynomial of `E(m)` from its constant up, without the leading 1.
    cyclotomic: Vec<i64>,
}

/// The `n`th cyclotomic polynomial from its constant up: `x^n - 1` over those of the divisors.
fn cyclotomic(n: usize) -> Vec<i64> {
    let mut rest = vec![0; n + 1];
    (rest[0], rest[n]) = (-1, 1);
    for divisor in (1..n).filter(|&d| n.is_multiple_of(d)).map(cyclotomic) {
        let degree = divisor.len() - 1;
        for top in (degree..rest.len()).rev() {
            for (i, c) in divisor[..degree].iter().enumerate() {
                rest[top - degree + i] -= c * rest[top];
            }
        }
        rest.drain(..degree);
    }
    rest
}

fn units(n: usize) -> impl Iterator<Item = usize> {
    (1..=n).filter(move |k| num_integer::gcd(*k, n) == 1)
}

impl Field {
    /// Q.
    pub fn rationals() -> Field {
        Field {
            order: 1,
            radicands: Vec::new(),
            cyclotomic: vec![-1],
        }
    }

    /// Q(E(n)).
    pub(super) fn cyclotomic(n: usize) -> Result<Field, Limit> {
        // Its degree is at least the square root of half of `n`.
        limits::DEGREE.check((n / 2).isqrt())?;
        limits::DEGREE.check(units(n).count())?;
        let order = if n % 4 == 2 { n / 2 } else { n };
        let mut cyclotomic = cyclotomic(order);
        cyclotomic.pop();
        Ok(Field {
            order,
            radicands: Vec::new(),
            cyclotomic,
        })
    }

    /// Its dimension over Q.
    pub fn degree(&self) -> usize {
        self.cyclotomic.len() << self.radicands.len()
    }

    /// The power of `E(m)` in an element of the basis, and the radicands under its roots.
    pub(super) fn factors(&self, index: usize) -> (usize, impl Iterator<Item = &Int>) {
        let roots = index / self.cyclotomic.len();
        let each = self.radicands.iter().enumerate();
        (
            index % self.cyclotomic.len(),
            each.filter(move |(j, _)| roots >> j & 1 == 1)
                .map(|(_, d)| d),
        )
    }

    /// The position in the basis of the root with this number.
    pub(super) fn position_of_root(&self, j: usize) -> usize {
        self.cyclotomic.len() << j
    }

    /// Integers whose roots generate all quadratic subfields. Those of Q(E(m)) come first.
    pub(super) fn squares(&self) -> Vec<Int> {
        let m = self.order;
        let primes =
            (3..=m).filter(|&p| m.is_multiple_of(p) && primal_check::miller_rabin(p as u64));
        let signed = primes.map(|p| {
            if p % 4 == 1 {
                Int::from(p)
            } else {
                -Int::from(p)
            }
        });
        let even = [(4, -1), (8, 2)]
            .into_iter()
            .filter(|(k, _)| m.is_multiple_of(*k));
        even.map(|(_, d)| Int::from(d))
            .chain(signed)
            .chain(self.radicands.clone())
            .collect()
    }

    /// Some of the [squares](Field::squares) whose product with `d` is a square, and its root.
    pub(super) fn completing(&self, d: &Int) -> Option<(Vec<Int>, Int)> {
        let squares = self.squares();
        (0..1usize << squares.len()).find_map(|subset| {
            let each = squares
                .iter()
                .enumerate()
                .filter(|(j, _)| subset >> j & 1 == 1);
            let chosen = Vec::from_iter(each.map(|(_, radicand)| radicand.clone()));
            let product = chosen
                .iter()
                .fold(d.clone(), |product, radicand| product * radicand);
            let root = Int::from(product.abs().big().sqrt());
            (&root * &root == product).then_some((chosen, root))
        })
    }

    /// The least field of this kind that has a square root of `d` too.
    pub(super) fn with_root(mut self, d: &Int) -> Result<Field, Limit> {
        if self.completing(d).is_none() {
            self.radicands.push(d.clone());
        }
        limits::DEGREE.check(self.degree()).map(|()| self)
    }

    /// The least field that holds both.
    pub fn join(&self, other: &Field) -> Result<Field, Limit> {
        let mut radicands = self.radicands.iter().chain(&other.radicands);
        radicands.try_fold(
            Field::cyclotomic(num_integer::lcm(self.order, other.order))?,
            Field::with_root,
        )
    }

    /// The coordinates of `E(m)^k`.
    pub(super) fn power_of_unity(&self, k: usize) -> Vector {
        let mut polynomial = vec![Int::ZERO; self.order.max(self.cyclotomic.len())];
        polynomial[k % self.order] = Int::ONE;
        let mut coordinates = self.reduced(polynomial);
        coordinates.resize(self.degree(), Int::ZERO);
        coordinates
    }

    fn reduced(&self, mut polynomial: Vector) -> Vector {
        let degree = self.cyclotomic.len();
        while polynomial.len() > degree {
            let top = polynomial.pop().expect("it is not empty");
            let start = polynomial.len() - degree;
            for (coefficient, &c) in polynomial[start..].iter_mut().zip(&self.cyclotomic) {
                *coefficient -= &top * Int::from(c);
            }
        }
        polynomial
    }

    /// The coordinates of a product.
    pub(super) fn product(&self, a: &[Int], b: &[Int]) -> Vector {
        let width = self.cyclotomic.len();
        let mut sums = vec![vec![Int::ZERO; 2 * width - 1]; 1 << self.radicands.len()];
        for (i, x) in a.iter().enumerate().filter(|(_, x)| !x.is_zero()) {
            for (j, y) in b.iter().enumerate().filter(|(_, y)| !y.is_zero()) {
                let (_, twice) = self.factors(((i / width) & (j / width)) * width);
                sums[(i / width) ^ (j / width)][i % width + j % width] +=
                    twice.fold(x * y, |term, d| term * d);
            }
        }
        sums.into_iter().flat_map(|sum| self.reduced(sum)).collect()
    }

    /// The basis under an embedding in C. The first is the one that the names mean, and there are
    /// as many as the degree.
    pub fn embedded(&self, number: usize, bits: usize, budget: &Budget) -> Halting<Vec<Ball>> {
        let one = Ball::exact(&Int::ONE).blurred(bits);
        let mut basis = vec![one.clone()];
        if self.order > 1 {
            let k = units(self.order)
                .nth(number % self.cyclotomic.len())
                .expect("there are so many");
            let guess = Complex::from_polar(1.0, TAU * k as f64 / self.order as f64);
            let root = one
                .root(self.order, Ball::near(guess), budget)?
                .expect("it is not zero");
            while basis.len() < self.cyclotomic.len() {
                basis.push(&basis[basis.len() - 1] * &root);
            }
        }
        for (j, d) in self.radicands.iter().enumerate() {
            let root = Ball::exact(d)
                .blurred(bits)
                .square_root(budget)?
                .expect("it is not zero");
            let root = if (number / self.cyclotomic.len()) >> j & 1 == 1 {
                -&root
            } else {
                root
            };
            basis.extend(Vec::from_iter(basis.iter().map(|element| element * &root)));
        }
        Ok(basis)
    }
}
