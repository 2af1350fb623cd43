//! The products that an equation can have among permutations, or among matrices modulo a number.

use std::collections::HashSet;

use num_traits::{ToPrimitive, Zero};

use super::values::Values;
use crate::checker::case::Case;
use crate::checker::cover::{Cover, times};
use crate::checker::forms::Form;
use crate::checker::meter::{Checked, Meter, require};
use crate::checker::statement::{Factor, Statement};

/// The most numbers in a set of elements.
const LARGEST: usize = 10_000_000;

/// The images of 0, 1, ..., or the rows of a matrix one after another.
pub type Element = Vec<u64>;

/// The stated permutations, or the stated matrices modulo the cover's number.
pub fn elements<'a>(
    statement: &Statement,
    cover: &Cover,
    meter: &'a Meter,
) -> Checked<Values<'a, Element>> {
    let values = if let Some(permutations) = &statement.permutations {
        let degree = permutations.first().map_or(0, Vec::len);
        let both = |images: &Vec<u32>| {
            let mut back = vec![0; degree];
            images
                .iter()
                .zip(0..)
                .for_each(|(&to, from)| back[to as usize - 1] = from);
            [images.iter().map(|&to| u64::from(to) - 1).collect(), back]
        };
        Values {
            one: (0..degree as u64).collect(),
            times: Box::new(move |a: &Element, b: &Element| {
                meter.spend(8 + degree / 4)?;
                Ok(a.iter().map(|&point| b[point as usize]).collect())
            }),
            symbols: permutations.iter().map(both).collect(),
        }
    } else {
        let (modulus, symbols) = cover
            .residues
            .clone()
            .ok_or("the group has no permutations or matrices")?;
        let size = symbols
            .first()
            .map_or(0, |[matrix, _]| matrix.len().isqrt());
        Values {
            one: (0..size * size)
                .map(|i| u64::from(i % (size + 1) == 0))
                .collect(),
            times: Box::new(move |a: &Element, b: &Element| {
                meter.spend(10 + size.pow(3))?;
                let rows = Vec::from_iter(b.chunks(size).map(<[u64]>::to_vec));
                times(a, &rows, modulus).ok_or("the matrices do not fit")
            }),
            symbols,
        }
    };
    let size = values
        .one
        .len()
        .saturating_mul(values.symbols.len() + statement.rules.len());
    require(size <= LARGEST, "the rules are too many")?;
    meter.spend(size)?;
    values.with_rules(&statement.rules)
}

/// Refuses unless no product of the factors before a place is the inverse of a product of the others.
pub fn refute(
    (factors, place): (&[Factor], usize),
    case: &Case,
    (statement, cover): (&Statement, &Cover),
    meter: &Meter,
) -> Checked<()> {
    let values = elements(statement, cover, meter)?;
    let (left, right) = factors
        .split_at_checked(place)
        .ok_or("there is no such place")?;
    let products = |factors: &mut dyn Iterator<Item = &Factor>, sign: i32| {
        let mut reached = vec![values.one.clone()];
        for factor in factors {
            let exponent = case.exponent(statement, factor, meter)?.affine(sign, 0);
            reached = times_powers(&reached, (&factor.word, &exponent), case, &values)?;
        }
        Checked::Ok(reached)
    };
    let before = HashSet::<Element>::from_iter(products(&mut left.iter(), 1)?);
    let after = products(&mut right.iter().rev(), -1)?;
    require(
        !after.iter().any(|product| before.contains(product)),
        "some product is trivial",
    )
}

/// Some elements times each value of a power. Its exponent goes in steps of its content, within its evident bounds.
fn times_powers(
    elements: &[Element],
    (base, exponent): (&[i32], &Form),
    case: &Case,
    values: &Values<Element>,
) -> Checked<Vec<Element>> {
    let gap = exponent.content();
    let (first, steps) = match case.least(exponent).zip(case.greatest(exponent)) {
        _ if gap.is_zero() => (exponent.constant.clone(), Some(0)),
        Some((least, greatest)) => (least.clone(), ((greatest - least) / &gap).to_usize()),
        None => (exponent.constant.clone(), None),
    };
    let [first, step] = [values.of_power(base, &first)?, values.of_power(base, &gap)?];
    let (mut known, mut all) = (HashSet::new(), Vec::new());
    let mut fresh = elements.to_vec();
    for round in 0..=steps.unwrap_or(usize::MAX) {
        for element in std::mem::take(&mut fresh) {
            let product = (values.times)(&element, if round == 0 { &first } else { &step })?;
            require(
                known.len() * (8 + product.len()) <= LARGEST,
                "the products are too many",
            )?;
            fresh.extend(known.insert(product.clone()).then_some(product));
        }
        if fresh.is_empty() {
            break;
        }
        all.extend_from_slice(&fresh);
    }
    Ok(all)
}
