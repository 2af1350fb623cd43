//! Affine forms in the unknowns, with integer coefficients.

use smallvec::SmallVec;

use super::int::Int;
use super::matrix::Vector;
use crate::budget::{Budget, Halting};
use crate::limits;

/// An unknown's position in a query's list of unknowns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Unknown(pub usize);

/// Invariant: the terms are sorted by unknown, and no coefficient is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Form {
    terms: SmallVec<[(Unknown, Int); 1]>,
    pub constant: Int,
}

/// The condition that the modulus divides the form. A modulus of zero asks for equality.
#[derive(Clone, Debug)]
pub struct Congruence {
    pub form: Form,
    pub modulus: Int,
}

impl Form {
    /// The form without unknowns.
    pub fn constant(constant: Int) -> Form {
        Form {
            terms: SmallVec::new(),
            constant,
        }
    }

    /// The form `x`.
    pub fn unknown(x: Unknown) -> Form {
        Form {
            terms: SmallVec::from_buf([(x, Int::ONE)]),
            constant: Int::ZERO,
        }
    }

    /// The form in which unknown `i` has the `i`th coefficient.
    pub fn from_coefficients(coefficients: &[Int], constant: Int) -> Form {
        let terms = coefficients
            .iter()
            .enumerate()
            .filter(|(_, a)| !a.is_zero());
        Form {
            terms: terms.map(|(i, a)| (Unknown(i), a.clone())).collect(),
            constant,
        }
    }

    /// The unknowns that occur, in order, each with its coefficient.
    pub fn terms(&self) -> &[(Unknown, Int)] {
        &self.terms
    }

    /// The unknowns that occur, in order.
    pub fn unknowns(&self) -> impl Iterator<Item = Unknown> + '_ {
        self.terms.iter().map(|(x, _)| *x)
    }

    /// The coefficient of each of so many unknowns, zeros included.
    pub fn coefficients(&self, unknowns: usize) -> Vector {
        let mut dense = vec![Int::ZERO; unknowns];
        for (x, a) in &self.terms {
            dense[x.0] = a.clone();
        }
        dense
    }

    /// The coefficient of one unknown.
    pub fn coefficient(&self, x: Unknown) -> Int {
        let found = self.terms.binary_search_by_key(&x, |(y, _)| *y);
        found.map_or(Int::ZERO, |i| self.terms[i].1.clone())
    }

    /// The form without its constant.
    pub fn linear_part(&self) -> Form {
        Form {
            terms: self.terms.clone(),
            constant: Int::ZERO,
        }
    }

    /// The form with each coefficient replaced.
    pub fn with_coefficients(&self, replace: impl Fn(&Int) -> Int) -> Form {
        let terms = self.terms.iter().map(|(x, a)| (*x, replace(a)));
        Form {
            terms: terms.filter(|(_, a)| !a.is_zero()).collect(),
            constant: self.constant.clone(),
        }
    }

    /// The form in other unknowns, which must be in the same order.
    pub fn renamed(&self, rename: impl Fn(Unknown) -> Unknown) -> Form {
        Form {
            terms: self
                .terms
                .iter()
                .map(|(x, a)| (rename(*x), a.clone()))
                .collect(),
            constant: self.constant.clone(),
        }
    }

    /// The form with a form in place of each unknown, unless a number is past the limit.
    pub fn composed(&self, value: impl Fn(Unknown) -> Form, budget: &Budget) -> Halting<Form> {
        let mut sum = Form::constant(self.constant.clone());
        for (x, a) in &self.terms {
            sum = sum.add_multiple(a, &value(*x));
            budget.spend(5 * (1 + sum.terms.len()) * a.cost())?;
        }
        limits::INTEGER.check(sum.bits())?;
        Ok(sum)
    }

    /// The size of its largest number.
    pub fn bits(&self) -> usize {
        self.terms
            .iter()
            .map(|(_, a)| a.bits())
            .fold(self.constant.bits(), usize::max)
    }

    /// Its value, if no unknown occurs.
    pub fn as_constant(&self) -> Option<&Int> {
        self.terms.is_empty().then_some(&self.constant)
    }

    /// How much the form grows along a direction.
    pub fn slope(&self, direction: &[Int]) -> Int {
        let live = self.terms.iter().filter(|(x, _)| !direction[x.0].is_zero());
        live.map(|(x, a)| a * &direction[x.0]).sum()
    }

    /// Its value at a point.
    pub fn at(&self, point: &[Int]) -> Int {
        self.slope(point) + &self.constant
    }

    /// `self + n`.
    pub fn plus(&self, n: &Int) -> Form {
        Form {
            terms: self.terms.clone(),
            constant: &self.constant + n,
        }
    }

    /// `k self`.
    pub fn times(&self, k: &Int) -> Form {
        Form::default().add_multiple(k, self)
    }

    /// `-self`.
    pub fn negated(&self) -> Form {
        self.times(&-Int::ONE)
    }

    /// `self - other`.
    pub fn minus(&self, other: &Form) -> Form {
        self.add_multiple(&-Int::ONE, other)
    }

    /// `self + k other`.
    pub fn add_multiple(&self, k: &Int, other: &Form) -> Form {
        let mut terms = SmallVec::new();
        let mut mine = self.terms.iter().peekable();
        for (x, b) in &other.terms {
            while let Some(term) = mine.next_if(|(y, _)| y < x) {
                terms.push(term.clone());
            }
            let sum = mine
                .next_if(|(y, _)| y == x)
                .map_or_else(|| k * b, |(_, a)| a + k * b);
            if !sum.is_zero() {
                terms.push((*x, sum));
            }
        }
        terms.extend(mine.cloned());
        Form {
            terms,
            constant: &self.constant + k * &other.constant,
        }
    }

    /// The greatest common divisor of the coefficients, without the constant.
    pub fn content(&self) -> Int {
        Int::gcd_of(self.terms.iter().map(|(_, a)| a))
    }

    /// Divides by a divisor of the content, and rounds the constant down.
    pub fn divided(&self, divisor: &Int) -> Form {
        let terms = self
            .terms
            .iter()
            .map(|(x, a)| (*x, a.div_floor(divisor)))
            .collect();
        Form {
            terms,
            constant: self.constant.div_floor(divisor),
        }
    }

    /// Writes the form as `k linear + constant`, where `linear` has coprime coefficients, the first
    /// of them positive, and no constant. The form must not be constant.
    pub fn primitive(&self) -> (Int, Form) {
        let k = self.content() * Int::from(self.terms[0].1.signum());
        let linear = Form {
            constant: Int::ZERO,
            ..self.divided(&k)
        };
        (k, linear)
    }

    /// The form as a mathematician writes it, such as `1 + 2k - m`. It parses back.
    pub fn show(&self, names: &[String]) -> String {
        let constant =
            (!self.constant.is_zero() || self.terms.is_empty()).then_some((&self.constant, ""));
        let mut parts: Vec<(&Int, &str)> = constant
            .into_iter()
            .chain(self.terms.iter().map(|(x, a)| (a, names[x.0].as_str())))
            .collect();
        // It starts with a positive part if it has one.
        let first = parts.iter().position(|(a, _)| a.is_positive()).unwrap_or(0);
        parts[..=first].rotate_right(1);
        let mut text = String::new();
        for (a, name) in parts {
            let signs = if text.is_empty() {
                ["", "-"]
            } else {
                [" + ", " - "]
            };
            text += signs[usize::from(a.is_negative())];
            if !a.abs().is_one() || name.is_empty() {
                text += &a.abs().to_string();
            }
            text += name;
        }
        text
    }

    /// Replaces each unknown that has a value.
    pub fn substitute<'a>(&self, value: impl Fn(Unknown) -> Option<&'a Int>) -> Form {
        let mut out = Form::constant(self.constant.clone());
        for (x, a) in &self.terms {
            match value(*x) {
                Some(value) => out.constant += a * value,
                None => out.terms.push((*x, a.clone())),
            }
        }
        out
    }
}
