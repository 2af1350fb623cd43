//! New homomorphisms from old ones: sums, induction, and gluing along a finite subgroup.

use super::recipe::{ATTEMPTS, seeded};
use crate::budget::{Budget, Halting};
use crate::groups::presentations::table::Table;
use crate::integers::{MatrixRing, Residues};
use crate::words::QuotientName;
use crate::words::{Generator, Letter, Reduction, Word};

/// Some homomorphisms down the diagonal, and then the identity up to so many rows. Each kills the
/// generators that it does not know.
pub fn sum(parts: &[&Reduction], rows: usize, budget: &Budget) -> Halting<Reduction> {
    let rank = rows.max(parts.iter().map(|part| part.ring.rank).sum());
    let ring = MatrixRing {
        rank,
        ..parts[0].ring
    };
    let mut whole = Reduction {
        ring,
        images: Default::default(),
    };
    let mut start = 0;
    for part in parts {
        budget.spend(part.images.len() * rank * rank)?;
        for (&g, pair) in &part.images {
            let large = whole
                .images
                .entry(g)
                .or_insert_with(|| [ring.one(), ring.one()]);
            for (large, small) in large.iter_mut().zip(pair) {
                place(ring, large, [start, start], part.ring, small);
            }
        }
        start += part.ring.rank;
    }
    Ok(whole)
}

fn place(
    ring: MatrixRing,
    matrix: &mut Residues,
    [row, column]: [usize; 2],
    small: MatrixRing,
    block: &Residues,
) {
    for j in 0..small.rank {
        ring.column_mut(matrix, column + j)[row..][..small.rank]
            .copy_from_slice(small.column(block, j));
    }
}

/// The homomorphism that one of a subgroup induces. Each entry of the table has a label there.
pub fn induced(
    table: &Table,
    labels: &[Word],
    base: &Reduction,
    budget: &Budget,
) -> Halting<Reduction> {
    let size = base.ring.rank;
    let ring = MatrixRing {
        rank: size * table.cosets(),
        ..base.ring
    };
    let values = base.values(&Vec::from_iter(labels), budget)?;
    budget.spend(table.generators().len() * ring.rank.pow(2))?;
    let matrix = |letter: Letter| {
        let mut blocks = ring.matrix(|_, _| 0);
        for coset in 0..table.cosets() {
            let corner = [coset, table.target(coset, letter)].map(|i| i * size);
            place(
                ring,
                &mut blocks,
                corner,
                base.ring,
                &values[table.entry(coset, letter)][0],
            );
        }
        blocks
    };
    let pair = |&g: &Generator| (g, [g.letter(), g.letter().inverse()].map(matrix));
    Ok(Reduction {
        ring,
        images: table.generators().iter().map(pair).collect(),
    })
}

/// A seeded matrix `T` and its inverse, with `first(a) T = T second(b)` for each of the matched
/// elements of two finite subgroups. It is the sum of all `first(a)^-1 X second(b)`.
pub fn intertwiner(
    sides: [&Reduction; 2],
    elements: &[[Word; 2]],
    (name, key): (QuotientName, Generator),
    budget: &Budget,
) -> Halting<Option<[Residues; 2]>> {
    let ring = sides[0].ring;
    let values = |side: usize| {
        sides[side].values(
            &Vec::from_iter(elements.iter().map(|pair| &pair[side])),
            budget,
        )
    };
    let (first, second) = (values(0)?, values(1)?);
    for attempt in 0..ATTEMPTS {
        let number = |i: usize, j: usize| ATTEMPTS * (i * ring.rank + j) as u32 + attempt;
        let any = ring.matrix(|i, j| seeded(name, [number(i, j), key.0]));
        let mut total = ring.matrix(|_, _| 0);
        for ([_, back], [forth, _]) in first.iter().zip(&second) {
            let term = ring.product(&ring.product(back, &any, budget)?, forth, budget)?;
            total = ring.matrix(|i, j| {
                (ring.column(&total, j)[i] + ring.column(&term, j)[i]) % ring.modulus
            });
        }
        budget.spend(2 * ring.rank.pow(3))?;
        if let Some(inverse) = ring.inverse(&total) {
            return Ok(Some([total, inverse]));
        }
    }
    Ok(None)
}

/// One homomorphism of an amalgam, from those of its two groups on equally many rows.
pub fn glued(
    [mut first, second]: [Reduction; 2],
    elements: &[[Word; 2]],
    key: (QuotientName, Generator),
    budget: &Budget,
) -> Halting<Option<Reduction>> {
    let Some([forth, back]) = intertwiner([&first, &second], elements, key, budget)? else {
        return Ok(None);
    };
    let ring = first.ring;
    let moved =
        |matrix: &Residues| ring.product(&ring.product(&forth, matrix, budget)?, &back, budget);
    for (&g, [matrix, inverse]) in &second.images {
        first.images.insert(g, [moved(matrix)?, moved(inverse)?]);
    }
    Ok(Some(first))
}
