//! Integers as the file has them, and affine forms in the variables of a case.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};
use serde::{Deserialize, Serialize};

/// The most digits of a number in a file.
pub const MOST_DIGITS: usize = 10_000;

/// An integer, which the file has as a string of decimal digits.
#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Number(pub BigInt);

/// Variables with their coefficients. Invariant: they are in order, and no coefficient is zero.
pub type Terms = Vec<(usize, BigInt)>;

/// The file has its constant, and then a list of variables and coefficients.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "Written", into = "Written")]
pub struct Form {
    pub terms: Terms,
    pub constant: BigInt,
}

type Written = (Number, Vec<(usize, Number)>);

impl TryFrom<String> for Number {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Number, &'static str> {
        let digits = text.strip_prefix('-').unwrap_or(&text);
        let is_plain =
            digits.len() <= MOST_DIGITS && digits.bytes().all(|byte| byte.is_ascii_digit());
        let value = is_plain.then(|| text.parse().ok()).flatten();
        value
            .map(Number)
            .ok_or("expected an integer of at most 10,000 digits")
    }
}

impl From<Number> for String {
    fn from(number: Number) -> String {
        number.0.to_string()
    }
}

impl From<Written> for Form {
    fn from((constant, terms): Written) -> Form {
        Form::new(
            terms.into_iter().map(|(t, coefficient)| (t, coefficient.0)),
            constant.0,
        )
    }
}

impl From<Form> for Written {
    fn from(form: Form) -> Written {
        let terms = form
            .terms
            .into_iter()
            .map(|(t, coefficient)| (t, Number(coefficient)));
        (Number(form.constant), terms.collect())
    }
}

impl Form {
    /// The sum of any terms and a constant.
    pub fn new(terms: impl IntoIterator<Item = (usize, BigInt)>, constant: BigInt) -> Form {
        let mut sums = BTreeMap::<usize, BigInt>::new();
        for (t, coefficient) in terms {
            *sums.entry(t).or_default() += coefficient;
        }
        let terms = sums
            .into_iter()
            .filter(|(_, coefficient)| !coefficient.is_zero())
            .collect();
        Form { terms, constant }
    }

    /// One variable.
    pub fn variable(t: usize) -> Form {
        Form::new([(t, BigInt::one())], BigInt::zero())
    }

    /// A constant plus multiples of some forms.
    pub fn sum<'f>(
        parts: impl IntoIterator<Item = (&'f BigInt, &'f Form)>,
        mut constant: BigInt,
    ) -> Form {
        let mut terms = Vec::new();
        for (k, form) in parts {
            terms.extend(
                form.terms
                    .iter()
                    .map(|(t, coefficient)| (*t, k * coefficient)),
            );
            constant += k * &form.constant;
        }
        Form::new(terms, constant)
    }

    /// `k self + n`.
    pub fn affine(&self, k: impl Into<BigInt>, n: impl Into<BigInt>) -> Form {
        let k = k.into();
        let terms = self
            .terms
            .iter()
            .filter(|_| !k.is_zero())
            .map(|(t, coefficient)| (*t, &k * coefficient));
        Form {
            terms: terms.collect(),
            constant: &k * &self.constant + n.into(),
        }
    }

    /// The coefficient of a variable, unless it is zero.
    pub fn coefficient(&self, t: usize) -> Option<&BigInt> {
        let place = self
            .terms
            .binary_search_by_key(&t, |(variable, _)| *variable)
            .ok()?;
        Some(&self.terms[place].1)
    }

    /// The greatest common divisor of its coefficients, which is zero for a constant.
    pub fn content(&self) -> BigInt {
        let mut common = BigInt::zero();
        for (_, coefficient) in &self.terms {
            common = if common.is_one() {
                break;
            } else {
                common.gcd(coefficient)
            };
        }
        common
    }

    /// Its terms divided by a number that divides them all.
    pub fn terms_over(&self, divisor: &BigInt) -> Terms {
        self.terms
            .iter()
            .map(|(t, coefficient)| (*t, coefficient / divisor))
            .collect()
    }

    /// Whether it is zero everywhere.
    pub fn is_zero(&self) -> bool {
        self.terms.is_empty() && self.constant.is_zero()
    }

    /// Roughly the work of multiplying it by numbers of the same size.
    pub fn weight(&self) -> usize {
        weight(&self.constant)
            + self
                .terms
                .iter()
                .map(|(_, coefficient)| weight(coefficient))
                .sum::<usize>()
    }
}

/// The same for one number.
pub fn weight(n: &BigInt) -> usize {
    3 + (n.bits() as usize / 64).saturating_pow(2) / 2
}
