//! The steps in a finite group of permutations or matrices that is too large to list.
//!
//! The exponents are split by their residues, until the products that can occur show that a case has no solution.

use num_bigint::BigInt;
use num_integer::Integer;

use super::arithmetic::dividing;
use crate::budget::Halting;
use crate::checker::case::Case;
use crate::checker::concrete::finite::elements;
use crate::checker::forms::Form;
use crate::checker::meter::Checked;
use crate::checker::statement::Factor;
use crate::checker::steps::{Context, Step};

/// A larger order would give too many products.
const LARGEST_ORDER: usize = 1_000_000;

/// For each equation, each factor with the order of its base, or with 1 if it has no unknown.
pub struct Orders(Vec<Vec<(Factor, BigInt)>>);

/// The same, with the exponents in a case's variables.
pub struct Exponents(Vec<Vec<(Form, BigInt)>>);

impl Orders {
    /// By multiplying.
    pub fn new(context: &Context) -> Checked<Orders> {
        let values = elements(context.statement, context.cover, context.meter)?;
        let with_order = |factor: &Factor| {
            let base = values.of(&factor.word)?;
            let (mut power, mut order) = (base.clone(), 1);
            while !factor.form.is_empty() && power != values.one {
                (power, order) = ((values.times)(&power, &base)?, order + 1);
                if order > LARGEST_ORDER {
                    return Err("a base has too large an order");
                }
            }
            Ok((factor.clone(), order.into()))
        };
        let equations = context.statement.equations.iter();
        equations
            .map(|factors| factors.iter().map(with_order).collect())
            .collect::<Checked<_>>()
            .map(Orders)
    }

    /// The exponents in a case.
    pub fn exponents(&self, case: &Case, context: &Context) -> Checked<Exponents> {
        let exponent = |(factor, order): &(Factor, BigInt)| {
            Ok((
                case.exponent(context.statement, factor, context.meter)?,
                order.clone(),
            ))
        };
        self.0
            .iter()
            .map(|factors| factors.iter().map(exponent).collect())
            .collect::<Checked<_>>()
            .map(Exponents)
    }
}

impl Exponents {
    /// A step towards making each power constant, unless all are.
    pub fn dividing(&self) -> Halting<Option<Step>> {
        let steps = self
            .0
            .iter()
            .flatten()
            .map(|(exponent, order)| dividing(exponent, order));
        steps.filter_map(Result::transpose).next().transpose()
    }

    /// For each equation, the step that meets in the middle.
    pub fn meetings(&self) -> Vec<Step> {
        let meeting = |(equation, powers): (usize, &Vec<(Form, BigInt)>)| {
            let values = |(exponent, order): &(Form, BigInt)| order / exponent.content().gcd(order);
            let sizes = Vec::from_iter(powers.iter().map(|power| values(power).bits() - 1));
            let larger =
                |&place: &usize| u64::max(sizes[..place].iter().sum(), sizes[place..].iter().sum());
            let place = (0..=sizes.len()).min_by_key(larger);
            Step::Products(equation, place.unwrap_or(0))
        };
        self.0.iter().enumerate().map(meeting).collect()
    }
}
