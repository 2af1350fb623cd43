//! Homomorphisms from a group of rational matrices to Z, which need no presentation.
//!
//! Where the zeros of all generators make them block triangular, each diagonal block is a
//! representation. Its determinant has valuations, and the block may be a cyclic group. An entry
//! between two trivial blocks, with nothing in between, is additive.

use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;

use crate::budget::{Budget, Halting};
use crate::integers::{Int, Matrix, Vector, scaled_inverse};

/// Each homomorphism, by its values on the generators. `logarithm` finds `n` with `A^n = B`, if `A`
/// has infinite order.
pub fn weights(
    matrices: &[&Matrix],
    logarithm: &dyn Fn(&Matrix, &Matrix) -> Halting<Option<Int>>,
    budget: &Budget,
) -> Halting<Vec<Vector>> {
    let size = matrices[0].size();
    let is_used = |i: usize, j: usize| matrices.iter().any(|matrix| !matrix.rows[i][j].is_zero());
    let pairs = (0..size).flat_map(|i| (0..size).map(move |j| (i, j)));
    let edges = Vec::from_iter(pairs.filter(|&(i, j)| i == j || is_used(i, j)));
    let graph = DiGraph::<(), (), usize>::from_edges(&edges);
    let mut found = Vec::new();
    for nodes in tarjan_scc(&graph) {
        let block = |matrix: &&Matrix| {
            let row = |i: usize| {
                nodes
                    .iter()
                    .map(|j| matrix.rows[i][j.index()].clone())
                    .collect()
            };
            Matrix::new(
                nodes.iter().map(|i| row(i.index())).collect(),
                matrix.denominator.clone(),
            )
        };
        let blocks = Vec::from_iter(matrices.iter().map(block));
        found.extend(valuations(&blocks, budget)?);
        if let Some(first) = blocks
            .iter()
            .filter(|block| !block.is_identity())
            .min_by_key(|block| block.bits())
        {
            let each = blocks.iter().map(|block| logarithm(first, block));
            found.extend(each.collect::<Halting<Option<Vector>>>()?);
        }
    }
    let is_fixed = |i: usize| {
        matrices
            .iter()
            .all(|matrix| matrix.rows[i][i] == matrix.denominator)
    };
    for &(i, j) in edges
        .iter()
        .filter(|&&(i, j)| i != j && is_fixed(i) && is_fixed(j))
    {
        budget.spend(10 * edges.len())?;
        let mut others = graph.clone();
        others.remove_edge(others.find_edge(i.into(), j.into()).expect("it is an edge"));
        let joins = |from: usize, to: usize| {
            petgraph::algo::has_path_connecting(&others, from.into(), to.into(), None)
        };
        let is_alone = |i: usize| {
            edges.iter().all(|&(from, to)| {
                from != i
                    || to == i
                    || !petgraph::algo::has_path_connecting(&graph, to.into(), i.into(), None)
            })
        };
        if !joins(i, j) && is_alone(i) && is_alone(j) {
            let common = matrices
                .iter()
                .fold(Int::ONE, |all, matrix| all.lcm(&matrix.denominator));
            found.push(
                matrices
                    .iter()
                    .map(|matrix| &matrix.rows[i][j] * common.div_floor(&matrix.denominator))
                    .collect(),
            );
        }
    }
    Ok(found)
}

/// The exponents in the determinants of some coprime numbers, which generate them all up to sign.
fn valuations(blocks: &[Matrix], budget: &Budget) -> Halting<Vec<Vector>> {
    let mut fractions = Vec::new();
    for block in blocks {
        let (determinant, _) = scaled_inverse(&block.rows, budget)?.expect("it is not singular");
        fractions.push([determinant, block.denominator.clone()]);
    }
    let mut coprime: Vec<Int> = Vec::new();
    let mut open = fractions.concat();
    while let Some(new) = open.pop() {
        budget.spend(coprime.len() * new.cost())?;
        if let Some(shared) = coprime.iter().position(|factor| !factor.gcd(&new).is_one()) {
            let old = coprime.swap_remove(shared);
            let common = old.gcd(&new);
            open.extend([old.div_floor(&common), new.div_floor(&common), common]);
        } else if !new.is_one() {
            coprime.push(new);
        }
    }
    let exponent = |factor: &Int, n: &Int| {
        let quotients =
            std::iter::successors(Some(n.clone()), |quotient| Some(quotient.div_floor(factor)));
        Int::from(
            quotients
                .take_while(|quotient| factor.divides(quotient))
                .count(),
        )
    };
    let size = Int::from(blocks[0].size());
    let values = |factor: &Int| {
        fractions
            .iter()
            .map(|[above, below]| exponent(factor, above) - exponent(factor, below) * &size)
            .collect()
    };
    Ok(coprime.iter().map(values).collect())
}
