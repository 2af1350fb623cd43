//! The steps on integers: solving equations and congruences, showing a case to be empty, and placing it
//! in the families.

use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

use super::statement::number;
use crate::budget::{Budget, Halting, Stop};
use crate::checker::case::Case;
use crate::checker::forms::{self, Terms};
use crate::checker::steps::Step;
use crate::integers::{
    Condition, Form, Int, Lattice, Range, ReducedBasis, Region, Simplex, Unknown, Vector, hermite,
    reduce, scaled_inverse, smith_form, unit,
};
use crate::limits;

/// A case has a point that solves the equations and lies in no family.
pub const MISSING: Stop = Stop::Undecided("a solution is missing from the answer");

/// The families of a statement.
pub struct Families<'a> {
    lattices: &'a [Lattice],
    /// For each, its directions in echelon form, followed by their coefficients.
    echelons: Vec<Vec<Vector>>,
    budget: &'a Budget,
}

fn int(n: &BigInt) -> Int {
    n.clone().into()
}

fn dense(terms: &Terms, dimension: usize) -> Vector {
    let mut row = vec![Int::ZERO; dimension];
    terms
        .iter()
        .for_each(|(t, coefficient)| row[*t] = int(coefficient));
    row
}

/// A form as the checker has it.
fn checkers(coefficients: &[Int], constant: &Int) -> forms::Form {
    let terms = coefficients
        .iter()
        .enumerate()
        .filter(|(_, coefficient)| !coefficient.is_zero());
    forms::Form::new(
        terms.map(|(t, coefficient)| (t, number(coefficient).0)),
        number(constant).0,
    )
}

/// A round of Euclid's algorithm on some terms, unless there is only one.
fn euclid(terms: &Terms) -> Option<Step> {
    let (t, pivot) = terms
        .iter()
        .min_by_key(|(_, coefficient)| coefficient.magnitude())
        .filter(|_| terms.len() > 1)?;
    let quotient = |coefficient: &BigInt| (coefficient * 2u8 + pivot).div_floor(&(pivot * 2u8));
    let others = terms
        .iter()
        .filter(|(s, _)| s != t)
        .map(|(s, k)| (*s, -quotient(k)));
    Some(Step::Shift(*t, forms::Form::new(others, 0.into())))
}

/// A step towards solving an equation among the bounds, if there is one.
pub fn solving(case: &Case) -> Option<Step> {
    let is_fixed = |(terms, least): &(&Rc<Terms>, &BigInt)| {
        let opposite = || Vec::from_iter(terms.iter().map(|(t, coefficient)| (*t, -coefficient)));
        terms.len() > 1
            && terms[0].1.is_positive()
            && case.bounds.get(&opposite()) == Some(&-*least)
    };
    euclid(case.bounds.iter().find(is_fixed)?.0)
}

/// A step towards making a form constant modulo a number, unless it is.
pub fn dividing(form: &forms::Form, modulus: &BigInt) -> Halting<Option<Step>> {
    let residues = form
        .terms
        .iter()
        .map(|(t, coefficient)| (*t, coefficient.mod_floor(modulus)));
    let terms = forms::Form::new(residues, 0.into()).terms;
    let [(t, coefficient)] = &terms[..] else {
        return Ok(euclid(&terms));
    };
    // One prime at a time, so that cases can end early.
    let period = modulus / coefficient.gcd(modulus);
    let prime = (2..=limits::TABLE.value).find(|&p| period.is_multiple_of(&p.into()));
    Ok(Some(Step::Residues(*t, prime.ok_or(limits::TABLE)?)))
}

/// The bounds, as forms that are not negative.
fn slacks(case: &Case) -> Vec<Form> {
    let slack = |(terms, least): (&Rc<Terms>, &BigInt)| {
        Form::from_coefficients(&dense(terms, case.values.len()), -int(least))
    };
    case.bounds.iter().map(slack).collect()
}

/// Whether some integer point meets a case's conditions.
pub fn has_point(case: &Case, budget: &Budget) -> Halting<bool> {
    let dimension = case.values.len();
    let bounds = slacks(case)
        .into_iter()
        .map(|slack| Condition::Within(slack, Range::NATURAL));
    let excluded = case
        .excluded
        .iter()
        .map(|form| Form::from_coefficients(&dense(&form.terms, dimension), int(&form.constant)));
    let Some(region) = Region::new(dimension, bounds.chain(excluded.map(Condition::NonZero)))
    else {
        return Ok(false);
    };
    Ok(region
        .any_point(&Lattice::whole(dimension), budget)?
        .is_some())
}

/// Farkas's multipliers, if the bounds have no rational point.
pub fn emptiness(case: &Case, budget: &Budget) -> Halting<Option<Step>> {
    // Bounds that hold at the origin, or are on single variables, have a point.
    if case.bounds.keys().all(|terms| terms.len() == 1)
        || case.bounds.values().all(|least| !least.is_positive())
    {
        return Ok(None);
    }
    let (slacks, dimension) = (slacks(case), case.values.len());
    budget.spend(10 * slacks.len() * (1 + dimension))?;
    let rows = Vec::from_iter(
        slacks
            .iter()
            .map(|slack| [slack.coefficients(dimension), vec![slack.constant.clone()]].concat()),
    );
    let mut dual = Simplex::new(slacks.len());
    let mut require = |form: Form, range: Range| {
        if let Some(value) = form.as_constant() {
            return range.contains(value);
        }
        let variable = dual.define(&form);
        dual.narrow(variable, &range)
    };
    let column = |j: usize| {
        Form::from_coefficients(
            &Vec::from_iter(rows.iter().map(|row| row[j].clone())),
            Int::ZERO,
        )
    };
    let is_possible = (0..slacks.len()).all(|i| require(Form::unknown(Unknown(i)), Range::NATURAL))
        && (0..dimension).all(|j| require(column(j), Range::exactly(Int::ZERO)))
        && require(column(dimension), Range::at_most(-Int::ONE));
    if !is_possible || !dual.feasible(budget)? {
        return Ok(None);
    }
    let (multipliers, _) = dual.point();
    let used = multipliers.iter().zip(&rows).filter(|(k, _)| !k.is_zero());
    Ok(Some(Step::Empty(
        used.map(|(k, row)| (number(k), checkers(&row[..dimension], &row[dimension])))
            .collect(),
    )))
}

/// A split of a case that has rational points but no integer one, across a direction in which it is thin.
/// The bounded forms, each over its width, measure the vectors. The candidates are the coordinates in a
/// reduced basis.
fn slicing(case: &Case, budget: &Budget) -> Halting<Step> {
    let (slacks, dimension) = (slacks(case), case.values.len());
    let mut simplex = Simplex::new(dimension);
    let mut variables = Vec::new();
    for slack in &slacks {
        variables.push(simplex.define(slack));
        simplex.narrow(
            variables[variables.len() - 1],
            &Range::at_least(-&slack.constant),
        );
    }
    simplex.feasible(budget)?;
    let mut bounded = Vec::new();
    for (slack, variable) in slacks.iter().zip(variables) {
        let width = simplex.span(variable, budget)?.width();
        bounded.extend(width.map(|width| (slack.coefficients(dimension), width.abs() + Int::ONE)));
    }
    let scale = bounded
        .iter()
        .map(|(_, width)| width * Int::from(16))
        .max()
        .unwrap_or(Int::ONE);
    let measured = |j: usize| {
        bounded
            .iter()
            .map(|(row, width)| &row[j] * scale.div_floor(width))
            .chain(unit(dimension, j))
            .collect()
    };
    let (seen, unseen) = hermite(
        (0..dimension).map(measured).collect(),
        bounded.len(),
        budget,
    )?;
    let (count, reduced) = (seen.len(), ReducedBasis::new(seen, bounded.len(), budget)?);
    let basis = Vec::from_iter(
        reduced
            .rows
            .iter()
            .chain(&unseen)
            .map(|row| row[bounded.len()..].to_vec()),
    );
    let (_, inverse) = scaled_inverse(&basis, budget)?.expect("it is a basis");
    let mut best: Option<(Int, forms::Form)> = None;
    for j in (0..count).rev() {
        let coefficients = Vec::from_iter(inverse.iter().map(|row| row[j].clone()));
        let variable = simplex.define(&Form::from_coefficients(&coefficients, Int::ZERO));
        let range = simplex.span(variable, budget)?;
        if let Some((low, high)) = range.ends()
            && best.as_ref().is_none_or(|(width, _)| high - low < *width)
        {
            best = Some((
                high - low,
                checkers(&coefficients, &-(low + high).div_floor(&2.into())),
            ));
        }
    }
    Ok(Step::Split(
        best.expect("an unbounded case has an integer point").1,
    ))
}

impl<'a> Families<'a> {
    /// Prepares them for tests of inclusion.
    pub fn new(lattices: &'a [Lattice], budget: &'a Budget) -> Halting<Families<'a>> {
        let echelon = |lattice: &Lattice| {
            let tracked = lattice
                .rows()
                .into_iter()
                .enumerate()
                .map(|(i, row)| [row, unit(lattice.dimension(), i)].concat());
            Ok(hermite(tracked.collect(), lattice.base.len(), budget)?.0)
        };
        Ok(Families {
            lattices,
            echelons: lattices.iter().map(echelon).collect::<Halting<_>>()?,
            budget,
        })
    }

    /// The coefficients of a family's directions in a vector, if it has any.
    fn coefficients(
        &self,
        family: usize,
        vector: impl Iterator<Item = Int>,
    ) -> Halting<Option<Vector>> {
        let (lattice, echelon) = (&self.lattices[family], &self.echelons[family]);
        let mut row = Vec::from_iter(vector.chain(vec![Int::ZERO; lattice.dimension()]));
        self.budget.spend(10 + row.len() * (1 + echelon.len()))?;
        reduce(&mut row, echelon);
        let (rest, taken) = row.split_at(lattice.base.len());
        Ok(rest
            .iter()
            .all(Int::is_zero)
            .then(|| taken.iter().map(|coordinate| -coordinate).collect()))
    }

    fn place(&self, family: usize, point: &[Int]) -> Halting<Option<Vector>> {
        self.coefficients(
            family,
            point
                .iter()
                .zip(&self.lattices[family].base)
                .map(|(a, b)| a - b),
        )
    }

    /// The step that closes a case whose whole lattice lies in one family.
    pub fn inclusion(&self, case: &Case) -> Halting<Option<Step>> {
        let origin = Vec::from_iter(case.values.iter().map(|value| int(&value.constant)));
        'families: for family in 0..self.lattices.len() {
            let Some(constants) = self.place(family, &origin)? else {
                continue;
            };
            let mut slopes = Vec::new();
            for t in 0..case.values.len() {
                let direction = case
                    .values
                    .iter()
                    .map(|value| value.coefficient(t).map_or(Int::ZERO, int));
                let Some(slope) = self.coefficients(family, direction)? else {
                    continue 'families;
                };
                slopes.push(slope);
            }
            let form = |(j, constant)| {
                checkers(
                    &Vec::from_iter(slopes.iter().map(|slope: &Vector| Int::clone(&slope[j]))),
                    constant,
                )
            };
            return Ok(Some(Step::Family(
                family,
                constants.iter().enumerate().map(form).collect(),
            )));
        }
        Ok(None)
    }

    /// A split of a case whose points all solve the equations, but which is not empty over Q and lies in no
    /// one family. It parts the case by a family that holds one of its points.
    pub fn parting(&self, case: &Case) -> Halting<Step> {
        let (budget, dimension) = (self.budget, case.values.len());
        let conditions = slacks(case)
            .into_iter()
            .map(|slack| Condition::Within(slack, Range::NATURAL));
        let find = |region: Region| region.any_point(&Lattice::whole(dimension), budget);
        let Some(point) = Region::new(dimension, conditions).map_or(Ok(None), find)? else {
            return slicing(case, budget);
        };
        let at = |form: &forms::Form| {
            form.terms
                .iter()
                .map(|(t, k)| int(k) * &point[*t])
                .sum::<Int>()
                + int(&form.constant)
        };
        if let Some(form) = case.excluded.iter().find(|form| at(form).is_zero()) {
            return Ok(Step::Split(forms::Form::clone(form)));
        }
        let solution = Vec::from_iter(case.values.iter().map(|value| at(value)));
        for (family, lattice) in self.lattices.iter().enumerate() {
            if self.place(family, &solution)?.is_none() {
                continue;
            }
            let mut defining = smith_form(lattice.rows(), dimension, budget)?;
            defining.sort_by_key(|(_, modulus)| !modulus.is_zero());
            for (weights, modulus) in defining {
                let value: Int = weights.iter().zip(&solution).map(|(a, b)| a * b).sum();
                let weights = Vec::from_iter(weights.iter().map(|weight| number(weight).0));
                let form = forms::Form::sum(
                    weights.iter().zip(case.values.iter().map(|value| &**value)),
                    number(&-value).0,
                );
                if modulus.is_zero() && !form.terms.is_empty() {
                    return Ok(Step::Split(form));
                } else if !modulus.is_zero()
                    && let Some(step) = dividing(&form, &number(&modulus).0)?
                {
                    return Ok(step);
                }
            }
        }
        Err(MISSING)
    }
}
