//! Telling which class some matrices belong to.

use super::affine::Border;
use super::affine::affine_group;
use super::linear::linear_group;
use super::listing::finite_matrices;
use super::modular::in_general_linear;
use crate::budget::Budget;
use crate::effort;
use crate::groups::{Classical, Fault, Generated, Group, distinct};
use crate::integers::{FieldMatrix, Int};
use crate::words::Generator;

/// Modulo a number, a group that moves more vectors than this gets no cover. Its stabiliser chain would
/// cost by their square, and the sieve is complete there too.
const MOST_VECTORS: usize = 1_000;

/// The group that some matrices generate. The letters are spare generators, for S, T and R.
pub fn matrix_group(
    generated: Generated,
    letters: [Generator; 3],
    budget: &Budget,
) -> Result<Group, Fault> {
    let blocks = Vec::from_iter(
        generated
            .named
            .iter()
            .map(|(g, matrix)| (*g, matrix.blocks.clone())),
    );
    distinct(&Vec::from_iter(blocks.iter().map(|(g, _)| *g)))?;
    let is_rational = generated.named[0].1.field.degree() == 1 && generated.modulus.is_none();
    if is_rational
        && blocks
            .iter()
            .all(|(_, matrix)| matrix.unimodular_sign().is_some())
    {
        return in_general_linear(blocks, letters, budget);
    }
    let mut borders = [Border::LastColumn, Border::LastRow].into_iter();
    let border =
        borders.find(|border| is_rational && blocks.iter().all(|(_, matrix)| border.fits(matrix)));
    let built = match (if_listed(&generated, budget), border) {
        (Err(Fault::OtherMatrices), Some(border)) => {
            within_effort(|| affine_group(blocks, border, budget), budget)
        }
        (built, _) => built,
    };
    match built {
        Err(Fault::OtherMatrices) => linear_group(generated, None, budget),
        built => built,
    }
}

/// SL or GL, on the matrices that it has given.
pub fn classical_group(
    group: Classical,
    generated: Generated,
    budget: &Budget,
) -> Result<Group, Fault> {
    let is_small = group
        .prime
        .is_some_and(|prime| Int::from(prime).pow(group.size as u32) <= MOST_VECTORS.into());
    match is_small.then(|| if_listed(&generated, budget)) {
        None | Some(Err(Fault::OtherMatrices)) => linear_group(generated, Some(group), budget),
        Some(built) => built,
    }
}

/// The group that a matrix group generates with some strangers.
pub fn with_matrices(
    group: &Group,
    strangers: &[(Generator, FieldMatrix)],
    budget: &Budget,
) -> Result<Group, Fault> {
    let generated = group
        .representation()
        .expect("it has matrices")
        .with(strangers, budget)?;
    let is_listed = group.cover().is_some() && generated.modulus.is_none();
    match is_listed.then(|| if_listed(&generated, budget)) {
        None | Some(Err(Fault::OtherMatrices)) => linear_group(generated, None, budget),
        Some(built) => built,
    }
}

/// The group by its permutations, if it is finite and that is quickly seen.
fn if_listed(generated: &Generated, budget: &Budget) -> Result<Group, Fault> {
    let most = if generated.modulus.is_some() {
        MOST_VECTORS
    } else {
        usize::MAX
    };
    within_effort(|| finite_matrices(generated, most, budget), budget)
}

/// A class that takes too long to confirm counts as the wrong one.
fn within_effort(
    build: impl FnOnce() -> Result<Group, Fault>,
    budget: &Budget,
) -> Result<Group, Fault> {
    let built = budget.attempt(effort::LAST, || match build() {
        Err(Fault::Stopped(stop)) => Err(stop),
        other => Ok(other),
    });
    built?.unwrap_or(Err(Fault::OtherMatrices))
}
