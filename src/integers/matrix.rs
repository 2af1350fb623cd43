//! Integer vectors, and unimodular row operations on lists of them.

use super::int::Int;
use crate::budget::{Budget, Halting};

/// A point, a direction or a row.
pub type Vector = Vec<Int>;

/// The `i`th vector of the standard basis.
pub fn unit(dimension: usize, i: usize) -> Vector {
    (0..dimension)
        .map(|j| if i == j { Int::ONE } else { Int::ZERO })
        .collect()
}

/// Charges for a dense matrix before it is made, and stops if it would not fit.
pub fn charge_for_matrix(rows: usize, columns: usize, budget: &Budget) -> Halting<()> {
    let entries = rows.saturating_mul(columns);
    budget.reserve(entries.saturating_mul(size_of::<Int>()))?;
    budget.spend(entries / 4)
}

/// The row behind a new first entry, which is 1 for a point and 0 for a direction.
pub fn homogenised(first: Int, row: &[Int]) -> Vector {
    std::iter::once(first).chain(row.iter().cloned()).collect()
}

/// The standard scalar product.
pub fn dot(u: &[Int], v: &[Int]) -> Int {
    u.iter()
        .zip(v)
        .filter(|(a, b)| !a.is_zero() && !b.is_zero())
        .map(|(a, b)| a * b)
        .sum()
}

/// `u += k v`.
pub fn add_multiple(u: &mut [Int], k: &Int, v: &[Int]) {
    if !k.is_zero() {
        for (a, b) in u.iter_mut().zip(v).filter(|(_, b)| !b.is_zero()) {
            *a += k * b;
        }
    }
}

/// `u - v`.
pub fn difference(u: &[Int], v: &[Int]) -> Vector {
    u.iter().zip(v).map(|(a, b)| a - b).collect()
}

/// `-u`.
pub fn negated(u: &[Int]) -> Vector {
    u.iter().map(|a| -a).collect()
}

/// The position of the first entry that is not zero.
pub fn leading_column(row: &[Int]) -> Option<usize> {
    row.iter().position(|a| !a.is_zero())
}

/// What one operation on this row costs, in units of the budget.
pub fn cost(row: &[Int]) -> usize {
    row.iter().map(Int::cost).sum()
}

/// Combines rows until at most one is non-zero in `column`, and takes that one out, made positive.
/// Dividing by the least entry each round keeps the other columns small.
pub fn eliminate(
    rows: &mut Vec<Vector>,
    column: usize,
    budget: &Budget,
) -> Halting<Option<Vector>> {
    loop {
        budget.spend(rows.len())?;
        let live = (0..rows.len()).filter(|&i| !rows[i][column].is_zero());
        let Some(least) = live.min_by_key(|&i| rows[i][column].abs()) else {
            return Ok(None);
        };
        let pivot = rows.remove(least);
        for row in rows.iter_mut().filter(|row| !row[column].is_zero()) {
            budget.spend(cost(row))?;
            let k = -row[column].div_round(&pivot[column]);
            add_multiple(row, &k, &pivot);
        }
        if rows.iter().all(|row| row[column].is_zero()) {
            return Ok(Some(if pivot[column].is_negative() {
                negated(&pivot)
            } else {
                pivot
            }));
        }
        rows.insert(least, pivot);
    }
}

/// The Hermite normal form on the first `columns` columns, and the rows that vanish on all of them.
pub fn hermite(
    mut rows: Vec<Vector>,
    columns: usize,
    budget: &Budget,
) -> Halting<(Vec<Vector>, Vec<Vector>)> {
    let mut done: Vec<Vector> = Vec::new();
    for column in 0..columns {
        let Some(pivot) = eliminate(&mut rows, column, budget)? else {
            continue;
        };
        for row in done.iter_mut().filter(|row| !row[column].is_zero()) {
            budget.spend(cost(row))?;
            let k = -row[column].div_floor(&pivot[column]);
            add_multiple(row, &k, &pivot);
        }
        done.push(pivot);
    }
    Ok((done, rows))
}

/// Reduces `point` modulo rows in echelon form. The result is zero exactly if they span it.
pub fn reduce<R: AsRef<Vector>>(point: &mut [Int], echelon: &[R]) {
    for row in echelon.iter().map(R::as_ref) {
        if let Some(column) = leading_column(row).filter(|&j| !point[j].is_zero()) {
            let k = -point[column].div_floor(&row[column]);
            add_multiple(point, &k, row);
        }
    }
}

/// Smith's normal form, as pairs `(c, m)` such that a vector `v` is in the span of `relations` exactly if every `m` divides
/// its `c . v`. A modulus of zero asks for equality.
pub fn smith_form(
    mut relations: Vec<Vector>,
    rank: usize,
    budget: &Budget,
) -> Halting<Vec<(Vector, Int)>> {
    // Row and column operations take turns until the matrix is diagonal. Only the latter are
    // recorded.
    charge_for_matrix(rank, rank, budget)?;
    let mut basis: Vec<Vector> = (0..rank).map(|i| unit(rank, i)).collect();
    loop {
        relations = hermite(relations, rank, budget)?.0;
        if relations
            .iter()
            .all(|row| row.iter().filter(|a| !a.is_zero()).count() == 1)
        {
            let modulus = |j: usize| relations.iter().map(|row| &row[j]).sum::<Int>();
            let all = basis.into_iter().enumerate().map(|(j, c)| (c, modulus(j)));
            return Ok(all.filter(|(_, m)| !m.is_one()).collect());
        }
        let height = relations.len();
        let column = |(j, c): (usize, Vector)| {
            relations
                .iter()
                .map(|row| row[j].clone())
                .chain(c)
                .collect()
        };
        let (mut columns, rest) = hermite(
            basis.into_iter().enumerate().map(column).collect(),
            height,
            budget,
        )?;
        columns.extend(rest);
        relations = (0..height)
            .map(|i| columns.iter().map(|c| c[i].clone()).collect())
            .collect();
        basis = columns
            .into_iter()
            .map(|mut c| c.split_off(height))
            .collect();
    }
}

/// `(d, B)` with `d > 0` and `A B = d I`, where `d` is the determinant up to sign, or `None` if the
/// square matrix is singular. This is Bareiss's fraction-free elimination.
pub fn scaled_inverse(matrix: &[Vector], budget: &Budget) -> Halting<Option<(Int, Vec<Vector>)>> {
    let n = matrix.len();
    let mut rows: Vec<Vector> = (0..n)
        .map(|i| [matrix[i].clone(), unit(n, i)].concat())
        .collect();
    let mut previous = Int::ONE;
    for k in 0..n {
        let Some(found) = (k..n).find(|&i| !rows[i][k].is_zero()) else {
            return Ok(None);
        };
        rows.swap(k, found);
        let pivot = rows[k].clone();
        for (_, row) in rows.iter_mut().enumerate().filter(|(i, _)| *i != k) {
            budget.spend(3 * cost(row))?;
            let factor = row[k].clone();
            for (a, b) in row.iter_mut().zip(&pivot) {
                *a = (&*a * &pivot[k] - &factor * b).div_floor(&previous);
            }
        }
        previous = pivot[k].clone();
    }
    let signed = |row: &Vector| {
        if previous.is_negative() {
            negated(&row[n..])
        } else {
            row[n..].to_vec()
        }
    };
    Ok(Some((previous.abs(), rows.iter().map(signed).collect())))
}
