//! The polynomial or exponential equations that define the solutions in a matrix group, and the
//! evidence that those are no finite union of families.

use super::detours::Detour;
use super::equation::Equation;
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::groups::Group;
use crate::integers::{
    Condition, Form, Int, Lattice, Monomial, Polynomial, Range, Region, Unknown, as_affine,
    degree_of, echelon_equations, entry_equations, norm,
};
use crate::solver::Goal;

/// So many unknowns are tried as the one that is made large, and so many more are made large with it.
const LARGE_UNKNOWNS: usize = 5;

/// Equations whose integer points are exactly the solutions, if the group has exact matrices and the
/// bases have rational eigenvalues. An unknown that a linear one determines occurs in no later one.
pub fn defining_system(
    group: &Group,
    equations: &[Equation],
    budget: &Budget,
) -> Halting<Option<Vec<Polynomial>>> {
    let Some(quotients) = group
        .quotients()
        .filter(|quotients| quotients.has_matrices())
    else {
        return Ok(None);
    };
    let mut products = Vec::new();
    for equation in equations {
        products.push(quotients.matrices(
            &Vec::from_iter(&equation.in_ambient(group, budget)?.0),
            budget,
        )?);
    }
    let mut system = Vec::new();
    loop {
        let mut entries = Vec::new();
        for powers in &products {
            match entry_equations(powers, budget)? {
                Some(more) => entries.extend(more),
                None => return Ok(None),
            }
        }
        let echelon = echelon_equations(&entries, budget)?;
        let mut linear = echelon
            .iter()
            .filter_map(as_affine)
            .chain(entries.iter().filter_map(logarithm));
        let solved = linear.find_map(|form| {
            Some((
                form.terms()
                    .iter()
                    .rev()
                    .find(|(_, a)| a.abs().is_one())?
                    .clone(),
                form,
            ))
        });
        let Some(((x, sign), form)) = solved else {
            system.extend(echelon.into_iter().rev().map(without_negative_exponents));
            return Ok(Some(system));
        };
        for (_, exponent) in products.iter_mut().flatten() {
            *exponent = exponent.add_multiple(&-(exponent.coefficient(x) * &sign), &form);
        }
        let monomial = |unknowns| Monomial {
            unknowns,
            ..Monomial::default()
        };
        let terms = form
            .terms()
            .iter()
            .map(|(x, a)| (monomial(vec![*x]), a.clone()));
        system.push(
            terms
                .chain([(monomial(Vec::new()), form.constant.clone())])
                .filter(|(_, a)| !a.is_zero())
                .collect(),
        );
    }
}

/// A linear equation that follows from `a p^L q^M ... = b`, by the exponent of its first prime.
fn logarithm(equation: &Polynomial) -> Option<Form> {
    let [(constant, right), (power, left)] = &equation[..] else {
        return None;
    };
    let (prime, exponent) = power.powers.iter().find(|(base, _)| base.is_positive())?;
    let valuation = |n: &Int| (0..).find(|&k| !prime.pow(k + 1).divides(n)).map(Int::from);
    (*constant == Monomial::default() && power.unknowns.is_empty()).then_some(())?;
    let form = exponent.plus(&(valuation(left)? - valuation(right)?));
    Some(form.divided(&form.content().gcd(&form.constant)))
}

/// The equation times the powers that leave no unknown with a negative coefficient in an exponent.
fn without_negative_exponents(mut equation: Polynomial) -> Polynomial {
    let powers = Vec::from_iter(
        equation
            .iter()
            .flat_map(|(monomial, _)| monomial.powers.clone()),
    );
    for (base, x) in powers
        .iter()
        .flat_map(|(base, exponent)| exponent.unknowns().map(move |x| (base, x)))
    {
        let coefficient = |(monomial, _): &(Monomial, Int)| {
            monomial
                .powers
                .get(base)
                .map_or(Int::ZERO, |form| form.coefficient(x))
        };
        let factor =
            Form::unknown(x).times(&-equation.iter().map(coefficient).min().unwrap_or_default());
        equation
            .iter_mut()
            .for_each(|(monomial, _)| monomial.raise(base, &factor));
    }
    equation
}

/// Whether the equations may have solutions on a curve that the searches can follow: in BS(1, q), or with unipotent bases.
pub fn may_be_curved(group: &Group, equations: &[Equation], budget: &Budget) -> Halting<bool> {
    let Some(quotients) = group
        .quotients()
        .filter(|quotients| quotients.has_matrices())
    else {
        return Ok(false);
    };
    for equation in equations.iter().filter(|_| group.lamps().is_none()) {
        for factor in equation
            .in_ambient(group, budget)?
            .0
            .iter()
            .filter(|factor| factor.varies())
        {
            if !quotients
                .generic_quotient()
                .may_be_unipotent(&factor.word, budget)?
            {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// Whether, with some unknowns far beyond the numbers of the problem, even the least solution is far
/// larger still. On a family it would be as large as they are. This is evidence, and no proof.
pub fn outgrows_families(
    Detour {
        setting,
        equations,
        region,
        solver,
    }: Detour,
) -> Halting<bool> {
    let (budget, count) = (setting.budget, region.polyhedron.dimension);
    let Some(system) = budget.look_for(effort::MEDIUM, || {
        defining_system(setting.group, equations, budget)
    })?
    else {
        return Ok(false);
    };
    let coefficients = system
        .iter()
        .flatten()
        .map(|(_, coefficient)| coefficient.bits());
    let bits = coefficients
        .chain(region.polyhedron.slacks().iter().map(Form::bits))
        .max()
        .unwrap_or(0);
    let (large, far_larger) = match system.iter().all(|equation| degree_of(equation).is_some()) {
        true => (
            Int::from(720_720) * Int::from(2).pow(64 + 8 * bits as u32),
            3 * (84 + 8 * bits) / 2,
        ),
        false => (Int::from(360 * (1 + bits / 20)), 180 * (1 + bits / 20)),
    };
    for start in 0..count.min(LARGE_UNKNOWNS) {
        let (mut conditions, mut known) = (region.conditions(), Lattice::whole(count));
        for x in
            (start..start + count.min(LARGE_UNKNOWNS)).map(|x| Form::unknown(Unknown(x % count)))
        {
            let step = known.step(&x);
            if step.is_zero() {
                continue;
            }
            let value = &large + (x.at(&known.base) - &large).modulo(&step);
            conditions.push(Condition::Within(x, Range::exactly(value)));
            let Some(far) = Region::new(count, conditions.clone()) else {
                break;
            };
            let Some(outcome) = budget.look_for(effort::BRIEF, || {
                solver(setting, equations, &far, &Goal::All).map(Some)
            })?
            else {
                continue;
            };
            let Some(first) = outcome.lattices.first() else {
                break;
            };
            let mut is_far = true;
            for lattice in &outcome.lattices {
                is_far = is_far
                    && far
                        .small_point(lattice, budget)?
                        .is_none_or(|point| norm(&point).bits() >= far_larger);
            }
            if is_far {
                return Ok(true);
            }
            known = first.clone();
        }
    }
    Ok(false)
}
