//! Prime factors, each proved to be prime, and the roots of a quadratic modulo a number.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_prime::factor::pollard_rho;
use num_prime::nt_funcs::factorize64;

use crate::budget::{Budget, Halting};
use crate::integers::int::Int;
use crate::integers::lattice::solve_congruence;

/// Each prime, with its exponent.
pub type Factorisation = BTreeMap<Int, u32>;

/// One run of Pollard's rho cannot be interrupted. At this length it takes a few tenths of a second.
const LONGEST_RUN: usize = 1 << 21;

/// The number as a machine word, if it fits.
fn as_word(n: &Int) -> Option<u64> {
    u64::try_from(n.big().as_ref()).ok()
}

/// The number, if it is a prime below 2^64.
pub fn as_small_prime(n: &Int) -> Option<u64> {
    as_word(n).filter(|&n| primal_check::miller_rabin(n))
}

/// A proper divisor. For a prime this does not end.
pub fn divisor(n: &Int, budget: &Budget) -> Halting<Int> {
    budget.spend(1_000 * n.cost())?;
    if let Some(small) = (2..1_000).map(Int::from).find(|d| d.divides(n)) {
        return Ok(small);
    } else if let Some(word) = as_word(n).filter(|&word| !primal_check::miller_rabin(word)) {
        budget.spend(4 << (n.bits() / 4))?;
        return Ok((*factorize64(word).keys().next().expect("it is not 1")).into());
    } else if let Some(root) = n.exact_square_root() {
        return Ok(root);
    }
    let target = n.big().magnitude().clone();
    for run in 0u32.. {
        let steps = (1_024usize << run.min(20)).min(LONGEST_RUN / n.cost());
        budget.spend(20 * steps.max(1) * n.cost())?;
        if let (Some(found), _) =
            pollard_rho(&target, BigUint::from(2u8), BigUint::from(run + 1), steps)
        {
            return Ok(num_bigint::BigInt::from(found).into());
        }
    }
    unreachable!("the budget ends first")
}

/// `base^exponent` modulo a positive number.
pub fn power_modulo(base: &Int, exponent: &Int, modulus: &Int, budget: &Budget) -> Halting<Int> {
    budget.spend(20 + 4 * exponent.bits() * modulus.cost())?;
    Ok(base.big().modpow(&exponent.big(), &modulus.big()).into())
}

/// Above 2^64 by Lucas's test: a number is prime if the units modulo it have elements of each order
/// that they would then need. That factors its predecessor.
fn is_prime(n: &Int, budget: &Budget) -> Halting<bool> {
    if let Some(word) = as_word(n) {
        return Ok(primal_check::miller_rabin(word));
    }
    let order = n - Int::ONE;
    let passes_fermat = |base: &Int| Halting::Ok(power_modulo(base, &order, n, budget)?.is_one());
    if !passes_fermat(&2.into())? || !passes_fermat(&3.into())? {
        return Ok(false);
    }
    for prime in prime_factors(&order, budget)?.keys() {
        for base in (2u64..).map(Int::from) {
            let root = power_modulo(&base, &order.div_floor(prime), n, budget)?;
            let common = (&root - Int::ONE).gcd(n);
            if !passes_fermat(&base)? || (!common.is_one() && common != *n) {
                return Ok(false);
            } else if !root.is_one() {
                break;
            }
        }
    }
    Ok(true)
}

/// The factors of a number that is not zero, without its sign.
pub fn prime_factors(n: &Int, budget: &Budget) -> Halting<Factorisation> {
    let (mut factors, mut open) = (Factorisation::new(), vec![n.abs()]);
    while let Some(n) = open.pop() {
        if let Some(word) = as_word(&n) {
            budget.spend(50 + (4 << (n.bits() / 4)))?;
            for (prime, exponent) in factorize64(word) {
                *factors.entry(prime.into()).or_default() += exponent as u32;
            }
        } else if (2..100).all(|d| !Int::from(d).divides(&n)) && is_prime(&n, budget)? {
            *factors.entry(n).or_default() += 1;
        } else {
            let part = divisor(&n, budget)?;
            open.extend([n.div_floor(&part), part]);
        }
    }
    Ok(factors)
}

/// All positive divisors.
pub fn divisors(factors: &Factorisation, budget: &Budget) -> Halting<Vec<Int>> {
    let mut all = vec![Int::ONE];
    for (prime, &exponent) in factors {
        budget.spend(20 * all.len() * exponent as usize * prime.cost())?;
        all = (0..=exponent)
            .flat_map(|k| all.iter().map(move |d| d * prime.pow(k)))
            .collect();
    }
    Ok(all)
}

/// Whether a unit modulo an odd prime is a square.
pub fn is_square_modulo(n: &Int, prime: &Int, budget: &Budget) -> Halting<bool> {
    Ok(power_modulo(&n.modulo(prime), &prime.div_floor(&2.into()), prime, budget)?.is_one())
}

/// A square root modulo an odd prime, by Cipolla's method: a power of `k + sqrt(k^2 - n)`.
fn square_root_modulo(n: &Int, prime: &Int, budget: &Budget) -> Halting<Option<Int>> {
    if prime.divides(n) {
        return Ok(Some(Int::ZERO));
    } else if !is_square_modulo(n, prime, budget)? {
        return Ok(None);
    }
    let mut k = Int::ZERO;
    while !prime.divides(&(&k * &k - n)) {
        let radicand = &k * &k - n;
        if !is_square_modulo(&radicand, prime, budget)? {
            let times = |[a, b]: &[Int; 2], [c, d]: &[Int; 2]| {
                budget.spend(20 * prime.cost())?;
                Halting::Ok([a * c + b * d * &radicand, a * d + b * c].map(|x| x.modulo(prime)))
            };
            let half = prime.div_ceil(&2.into());
            return Ok(half.raise(&[k, Int::ONE], times)?.map(|[root, _]| root));
        }
        k += Int::ONE;
    }
    Ok(Some(k))
}

/// The roots modulo a prime of `a x^2 + b x + c`, of which some coefficient is a unit.
fn roots_modulo_prime([a, b, c]: &[Int; 3], prime: &Int, budget: &Budget) -> Halting<Vec<Int>> {
    let linear = |slope: &Int, offset: &Int| {
        solve_congruence(&slope.modulo(prime), offset, prime).map(|(root, _)| root)
    };
    let mut roots = if *prime == 2.into() {
        Vec::from_iter(
            [Int::ZERO, Int::ONE]
                .into_iter()
                .filter(|x| prime.divides(&((a + b) * x + c))),
        )
    } else if prime.divides(a) {
        Vec::from_iter(linear(b, c))
    } else {
        let root = square_root_modulo(&(b * b - Int::from(4) * a * c), prime, budget)?;
        let both = root.into_iter().flat_map(|root| [b + &root, b - root]);
        both.filter_map(|offset| linear(&(a + a), &offset))
            .collect()
    };
    roots.dedup();
    Ok(roots)
}

/// The residue classes `[residue, modulus]` on which a number with these factors divides `a x^2 + b x + c`.
pub fn quadratic_roots(
    coefficients: &[Int; 3],
    factors: &Factorisation,
    budget: &Budget,
) -> Halting<Vec<[Int; 2]>> {
    let mut classes = vec![[Int::ZERO, Int::ONE]];
    for (prime, &exponent) in factors {
        let mut open = std::mem::take(&mut classes);
        while let Some([residue, step]) = open.pop() {
            budget.spend(60 * step.cost())?;
            // The polynomial on this class, in its parameter.
            let [a, b, c] = coefficients;
            let on_class = [
                a * &step * &step,
                ((a + a) * &residue + b) * &step,
                (a * &residue + b) * &residue + c,
            ];
            let common = Int::gcd_of(&on_class).gcd(&prime.pow(exponent));
            if common == prime.pow(exponent) {
                classes.push([residue, step]);
                continue;
            }
            for root in roots_modulo_prime(&on_class.map(|x| x.div_floor(&common)), prime, budget)?
            {
                open.push([&residue + root * &step, &step * prime]);
            }
        }
    }
    Ok(classes)
}
