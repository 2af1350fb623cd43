//! Finite groups of matrices, by their action on the orbits of the basis vectors.

use super::affine::{INFINITE, other_if_infinite};
use crate::budget::{Budget, Halting, Stop};
use crate::effort;
use crate::groups::algorithms::orbit::Orbit;
use crate::groups::core::concrete::represented;
use crate::groups::families::finite::group_of_permutations;
use crate::groups::families::permutations::images::{Images, Permutations};
use crate::groups::{Fault, Generated, Group, Representation, Table};
use crate::integers::{Int, Matrix};
use crate::limits;
use crate::words::Generator;

/// A finite group permutes the orbit of the standard basis, and does so faithfully. That may have
/// so many vectors.
pub(in crate::groups) fn finite_matrices(
    generated: &Generated,
    most: usize,
    budget: &Budget,
) -> Result<Group, Fault> {
    let named = Vec::from_iter(
        generated
            .named
            .iter()
            .map(|(g, matrix)| (*g, &matrix.blocks)),
    );
    let modulus = generated.modulus.map(Int::from);
    let moved = move |vector: &Matrix, matrix: &Matrix, budget: &Budget| {
        let mut image = vector.times(matrix, budget)?;
        if let Some(modulus) = &modulus {
            image.rows[0]
                .iter_mut()
                .for_each(|entry| *entry = entry.modulo(modulus));
        }
        Halting::Ok(image)
    };
    let size = named[0].1.size();
    let generators: Vec<Generator> = named.iter().map(|(g, _)| *g).collect();
    let tested = |element: &Matrix, i: usize| {
        Some(element.times(named[i].1, budget)?)
            .filter(Matrix::may_have_finite_order)
            .ok_or(INFINITE)
    };
    match Table::of_orbit(
        generators,
        Matrix::identity(size),
        limits::SHEETS.at(effort::TESTED_ORDERS),
        tested,
        budget,
    ) {
        Ok(_) | Err(Stop::Limit(_)) => {}
        Err(INFINITE) if generated.modulus.is_some() => {}
        Err(stop) => return Err(other_if_infinite(stop)),
    }
    let basis = Matrix::identity(size)
        .rows
        .into_iter()
        .map(|row| Matrix::new(vec![row], Int::ONE));
    let mut vectors = Orbit::new(basis, named.len(), None);
    let mut images = vec![Vec::new(); named.len()];
    while let Some((from, g)) = vectors.next_step() {
        if vectors.points.len() > most {
            return Err(Fault::OtherMatrices);
        }
        budget.spend(200 + 20 * size)?;
        let image = moved(&vectors.points[from], named[g].1, budget).map_err(other_if_infinite)?;
        images[g].push(vectors.reach(image)?.0 as u32);
    }
    let vectors = vectors.points;
    let each = named
        .iter()
        .zip(images)
        .map(|((g, _), permutation)| (*g, Images(permutation.into())));
    let permutations = Permutations {
        degree: vectors.len(),
        named: each.collect(),
    };
    let group = group_of_permutations(permutations.clone(), budget)?;
    let speller = move |matrix: &Matrix, budget: &Budget| {
        let image = |vector: &Matrix| {
            Ok(vectors
                .get_index_of(&moved(vector, matrix, budget)?)
                .map(|i| i as u32))
        };
        match vectors.iter().map(image).collect::<Halting<Option<_>>>()? {
            Some(element) => permutations.factorise(&Images(element), budget),
            None => Ok(None),
        }
    };
    Ok(represented(
        group,
        Representation::over(generated, Box::new(speller)),
        None,
    ))
}
