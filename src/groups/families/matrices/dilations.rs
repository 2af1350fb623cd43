//! Matrices of two rows that lie in BS(1, q): the maps `x -> q^k x + b` of the rational line.

use crate::budget::{Budget, Halting};
use crate::integers::{Int, Matrix};
use crate::words::{Generator, LampElement, LampValues, Lamps};

/// Their embedding, if they are conjugate to triangular ones with powers of one integer on the
/// diagonal, and none of their products is a scalar other than 1.
pub fn as_dilations(pairs: &[(Generator, [Matrix; 2])], budget: &Budget) -> Halting<Option<Lamps>> {
    let Some(matrices) = triangular(pairs, budget)? else {
        return Ok(None);
    };
    let mut diagonal = Vec::new();
    for matrix in &matrices {
        for entry in [&matrix.rows[0][0], &matrix.rows[1][1]] {
            let common = entry.gcd(&matrix.denominator);
            diagonal.push(
                match [entry, &matrix.denominator].map(|n| n.div_floor(&common)) {
                    [above, below] if below.is_one() => (above, 1),
                    [above, below] if above.abs().is_one() => (below * above, -1),
                    _ => return Ok(None),
                },
            );
        }
    }
    let mut size = Int::ONE;
    for (value, _) in &diagonal {
        match common_root(size, value.abs(), budget)? {
            Some(root) => size = root,
            None => return Ok(None),
        }
    }
    let exponent = |base: &Int, (value, sign): &(Int, i64)| {
        let k = (0..).find(|&k| base.pow(k).abs() >= value.abs())?;
        (base.pow(k) == *value).then_some(sign * i64::from(k))
    };
    let bases = [size.clone(), -&size]
        .into_iter()
        .filter(|_| !size.is_one());
    let mut choices = bases.filter_map(|base| {
        let exponents: Vec<i64> = diagonal
            .iter()
            .map(|entry| exponent(&base, entry))
            .collect::<Option<_>>()?;
        Some((base, exponents))
    });
    let Some((base, exponents)) = choices.next() else {
        return Ok(None);
    };
    // The scalar must be a function of the stretch.
    let stretches = Vec::from_iter(exponents.chunks(2).map(|pair| [pair[0] - pair[1], pair[1]]));
    let Some([stretch, scalar]) = stretches.iter().find(|[stretch, _]| *stretch != 0) else {
        return Ok(None);
    };
    if stretches
        .iter()
        .any(|[other, its_scalar]| other * scalar != its_scalar * stretch)
    {
        return Ok(None);
    }
    let common = matrices
        .iter()
        .fold(Int::ONE, |all, matrix| all.lcm(&matrix.rows[1][1].abs()));
    let element = |((matrix, [stretch, _]), (g, _)): ((&Matrix, &[i64; 2]), &(Generator, _))| {
        let translation = &matrix.rows[0][1] * common.div_floor(&matrix.rows[1][1]);
        (
            *g,
            LampElement::new([(vec![Int::ZERO; 2], translation)], vec![(*stretch).into()]),
        )
    };
    Ok(Some(Lamps {
        generators: matrices
            .iter()
            .zip(&stretches)
            .zip(pairs)
            .map(element)
            .collect(),
        rank: 1,
        values: LampValues::Base(base),
    }))
}

/// The greatest number of which both are powers, by Euclid's algorithm on the exponents.
fn common_root(mut first: Int, mut second: Int, budget: &Budget) -> Halting<Option<Int>> {
    while !first.is_one() && !second.is_one() {
        budget.spend(10 * first.cost() * second.cost())?;
        if first > second {
            (first, second) = (second, first);
        }
        if !first.divides(&second) {
            return Ok(None);
        }
        second = second.div_floor(&first);
    }
    Ok(Some(first * second))
}

/// The matrices in a basis that makes them upper triangular. Its first vector is fixed by a commutator.
fn triangular(pairs: &[(Generator, [Matrix; 2])], budget: &Budget) -> Halting<Option<Vec<Matrix>>> {
    let mut change = Matrix::identity(2);
    'pairs: for (i, (_, [u, u_inverse])) in pairs.iter().enumerate() {
        for (_, [v, v_inverse]) in &pairs[..i] {
            let nilpotent = u
                .times(v, budget)?
                .times(u_inverse, budget)?
                .times(v_inverse, budget)?
                .minus_one();
            let mut columns = (0..2).map(|j| [0, 1].map(|i| nilpotent.rows[i][j].clone()));
            if let Some([x, y]) = columns.find(|column| !column.iter().all(Int::is_zero)) {
                change = Matrix::new(vec![vec![x.clone(), -&y], vec![y, x]], Int::ONE);
                break 'pairs;
            }
        }
    }
    let (inverse, mut matrices) = (change.pow(&-Int::ONE, budget)?, Vec::new());
    for (_, [matrix, _]) in pairs {
        matrices.push(inverse.times(matrix, budget)?.times(&change, budget)?);
    }
    Ok(Some(matrices).filter(|all| all.iter().all(|matrix| matrix.rows[1][0].is_zero())))
}
