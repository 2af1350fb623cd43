//! Exponents that are affine in the unknowns, with rational coefficients.

use crate::integers::{Form, Int};

/// `numerator / denominator`, which is an integer throughout its case. The denominator is positive.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Exponent {
    pub numerator: Form,
    pub denominator: Int,
}

impl Exponent {
    /// The quotient, in lowest terms.
    pub fn new(numerator: Form, denominator: Int) -> Exponent {
        if denominator.is_one() {
            return Exponent {
                numerator,
                denominator,
            };
        }
        let common = denominator
            .gcd(&numerator.content())
            .gcd(&numerator.constant);
        Exponent {
            numerator: numerator.divided(&common),
            denominator: denominator.div_floor(&common),
        }
    }

    /// The exponent without unknowns.
    pub fn constant(n: Int) -> Exponent {
        Exponent::new(Form::constant(n), Int::ONE)
    }

    /// `self - n`.
    pub fn minus(&self, n: &Int) -> Exponent {
        Exponent {
            numerator: self.numerator.plus(&-(n * &self.denominator)),
            denominator: self.denominator.clone(),
        }
    }

    /// `-self`.
    pub fn negated(&self) -> Exponent {
        Exponent {
            numerator: self.numerator.negated(),
            denominator: self.denominator.clone(),
        }
    }

    /// `m self + n other`.
    pub fn combine(&self, m: &Int, n: &Int, other: &Exponent) -> Exponent {
        let scaled = self.numerator.times(&(m * &other.denominator));
        Exponent::new(
            scaled.add_multiple(&(n * &self.denominator), &other.numerator),
            &self.denominator * &other.denominator,
        )
    }
}
