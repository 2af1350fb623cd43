//! Exponents that are affine in the unknowns, with rational coefficients.

use std::rc::Rc;

use super::case::Case;
use crate::budget::{Budget, Halting};
use crate::integers::{Congruence, Form, Int};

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

    /// Its value, if no unknown occurs.
    pub fn as_constant(&self) -> Option<&Int> {
        self.numerator
            .as_constant()
            .filter(|_| self.denominator.is_one())
    }

    /// Its value, if the case fixes it. It then becomes that constant.
    pub fn settle(&mut self, case: &mut Rc<Case>, budget: &Budget) -> Halting<Option<Int>> {
        let value = Case::settle(case, &self.numerator, budget)?
            .map(|value| value.div_floor(&self.denominator));
        if let Some(value) = &value {
            *self = Exponent::constant(value.clone());
        }
        Ok(value)
    }

    /// The condition that it has this residue, and the quotient where it does.
    pub fn divided(&self, residue: &Int, modulus: &Int) -> (Congruence, Exponent) {
        let (form, modulus) = (self.minus(residue).numerator, &self.denominator * modulus);
        let quotient = Exponent::new(form.clone(), modulus.clone());
        (Congruence { form, modulus }, quotient)
    }

    /// The exponent with these in place of its unknowns.
    pub fn composed(&self, values: &[&Exponent]) -> Exponent {
        let constant = Exponent::constant(self.numerator.constant.clone());
        let terms = self.numerator.terms().iter();
        let sum = terms.fold(constant, |sum, (x, a)| {
            sum.combine(&Int::ONE, a, values[x.0])
        });
        Exponent::new(sum.numerator, sum.denominator * &self.denominator)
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
