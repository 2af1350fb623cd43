//! Equations whose bases are commuting matrices modulo a number. Their solutions are one lattice.

use crate::budget::{Budget, Halting};
use crate::integers::{Congruence, Form, Int, Lattice, MatrixRing, Residues, Unknown, smith_form};
use crate::words::{Consequences, Logarithm, Reduction, Word};

/// The order of the group that some matrices generate, if they commute.
pub fn size(ring: MatrixRing, generators: &[Residues], budget: &Budget) -> Halting<Option<Int>> {
    if !ring.commute(generators, budget)? {
        return Ok(None);
    }
    let Some(primes) = ring.exponent(generators, budget)? else {
        return Ok(None);
    };
    let relations = ring.relations(generators, &primes, budget)?;
    let cyclic = smith_form(relations, generators.len(), budget)?;
    Ok(Some(
        cyclic
            .iter()
            .fold(Int::ONE, |size, (_, order)| size * order),
    ))
}

/// Congruences that hold exactly if the powers times the constant are 1. `None` unless the bases
/// commute, and their orders can be factored.
fn congruences(
    ring: MatrixRing,
    (mut bases, mut exponents): (Vec<Residues>, Vec<Form>),
    constant: Residues,
    budget: &Budget,
) -> Halting<Option<Vec<Congruence>>> {
    if !ring.commute(&bases, budget)? {
        return Ok(None);
    }
    let Some(primes) = ring.exponent(&bases, budget)? else {
        return Ok(None);
    };
    let has_exponent = ring.has_exponent(&constant, &primes, budget)?;
    bases.push(constant);
    exponents.push(Form::constant(Int::ONE));
    if !has_exponent || !ring.commute(&bases, budget)? {
        return Ok(Some(vec![Congruence {
            form: Form::constant(Int::ONE),
            modulus: Int::ZERO,
        }]));
    }
    let relations = ring.relations(&bases, &primes, budget)?;
    let congruence = |(weights, modulus): (Vec<Int>, Int)| Congruence {
        form: weights
            .iter()
            .zip(&exponents)
            .fold(Form::default(), |sum, (weight, exponent)| {
                sum.add_multiple(&weight.modulo(&modulus), exponent)
            }),
        modulus,
    };
    Ok(Some(
        smith_form(relations, bases.len(), budget)?
            .into_iter()
            .map(congruence)
            .collect(),
    ))
}

/// All that follows if a product of powers is 1, where the bases commute once the constants have
/// moved to the end.
pub fn consequences(
    faithful: &Reduction,
    powers: &[(&Word, Form)],
    budget: &Budget,
) -> Halting<Option<Consequences>> {
    let ring = faithful.ring;
    let (mut bases, mut exponents) = (Vec::new(), Vec::new());
    let mut constant = [ring.one(), ring.one()];
    for (base, exponent) in powers {
        let pair = faithful.value(base, budget)?;
        if let Some(n) = exponent.as_constant() {
            let [power, inverse] = ring.power_of_pair(&pair, n, budget)?;
            constant = [
                ring.product(&constant[0], &power, budget)?,
                ring.product(&inverse, &constant[1], budget)?,
            ];
        } else {
            bases.push(ring.product(
                &ring.product(&constant[0], &pair[0], budget)?,
                &constant[1],
                budget,
            )?);
            exponents.push(exponent.clone());
        }
    }
    let [constant, _] = constant;
    let found = congruences(ring, (bases, exponents), constant, budget)?;
    Ok(found.map(|congruences| Consequences {
        congruences,
        are_enough: true,
    }))
}

/// The powers of a matrix, which comes with its inverse, that are the target.
pub fn logarithm(
    ring: MatrixRing,
    pair: &[Residues; 2],
    target: &Residues,
    budget: &Budget,
) -> Halting<Logarithm> {
    let power = (vec![pair[1].clone()], vec![Form::unknown(Unknown(0))]);
    let Some(congruences) = congruences(ring, power, target.clone(), budget)? else {
        let period = ring
            .order(pair, u64::MAX, budget)?
            .expect("the memory ends before the count");
        let first = ring
            .exponents(pair, target, period, budget)?
            .into_iter()
            .next();
        return Ok(first.map_or(Logarithm::Nothing, |value| Logarithm::Is {
            value: value.into(),
            period: period.into(),
        }));
    };
    let mut line = Lattice::whole(1);
    for Congruence { form, modulus } in &congruences {
        match line.restrict(form, modulus, budget)? {
            Some(thinner) => line = thinner,
            None => return Ok(Logarithm::Nothing),
        }
    }
    Ok(Logarithm::Is {
        value: line.base[0].clone(),
        period: line.step(&Form::unknown(Unknown(0))),
    })
}
