//! Deciding `A^n = B` for rational matrices, after Kannan and Lipton.

use crate::budget::{Budget, Halting};
use crate::integers::{Int, Matrix, MatrixRing, Residues};
use crate::words::Logarithm;

/// All `n`. The residues are those of `A`, its inverse and `B`, modulo a large prime.
pub fn logarithm(
    base: &Matrix,
    target: &Matrix,
    (ring, pair, residues): (MatrixRing, &[Residues; 2], &Residues),
    budget: &Budget,
) -> Halting<Logarithm> {
    if let Some((k, unipotent)) = base.unipotent_power(budget)? {
        let back = base.pow(&-Int::ONE, budget)?;
        let period = Int::from(if unipotent.is_identity() { k } else { 0 });
        let mut rest = target.clone();
        for residue in 0..k {
            if let Some(m) = of_unipotent(&unipotent, &rest, budget)? {
                return Ok(Logarithm::Is {
                    value: m * Int::from(k) + Int::from(residue),
                    period,
                });
            }
            rest = rest.times(&back, budget)?;
        }
        return Ok(Logarithm::Nothing);
    }
    // The Mahler measure of the characteristic polynomial is multiplied by `|n|`. Its logarithm is at
    // least `1 / (52 d log 6d)` for `A`, by Blanksby and Montgomery, and the entries bound it for `B`.
    let d = base.size() as u64;
    let bits = |n: u64| u64::from(n.ilog2()) + 1;
    let bound = 52 * d * bits(6 * d) * d * (target.bits() as u64 + bits(d));
    let start = ring.product(
        residues,
        &ring.power(&pair[0], &bound.into(), budget)?,
        budget,
    )?;
    for shifted in ring.exponents(pair, &start, 2 * bound + 1, budget)? {
        let value = Int::from(shifted) - Int::from(bound);
        if base.pow(&value, budget)? == *target {
            return Ok(Logarithm::Is {
                value,
                period: Int::ZERO,
            });
        }
    }
    Ok(Logarithm::Nothing)
}

/// With `N = U - 1` and `N^(e+2) = 0`, the power `U^m` has `(U^m - 1) N^e = m N^(e+1)`.
fn of_unipotent(unipotent: &Matrix, target: &Matrix, budget: &Budget) -> Halting<Option<Int>> {
    let nilpotent = unipotent.minus_one();
    let (mut known, mut given) = (nilpotent.clone(), target.minus_one());
    while let Some(next) = Some(known.times(&nilpotent, budget)?).filter(|power| !power.is_zero()) {
        (known, given) = (next, given.times(&nilpotent, budget)?);
    }
    let mut pairs = known.rows.iter().flatten().zip(given.rows.iter().flatten());
    let m = pairs
        .find(|(entry, _)| !entry.is_zero())
        .map_or(Int::ZERO, |(entry, other)| {
            (other * &known.denominator).div_floor(&(entry * &given.denominator))
        });
    Ok((unipotent.pow(&m, budget)? == *target).then_some(m))
}
