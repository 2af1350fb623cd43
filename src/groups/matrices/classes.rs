//! Telling which class some matrices belong to, and the class of finite groups.

use indexmap::IndexSet;

use super::affine::{Border, INFINITE, other_if_infinite};
use crate::budget::{Budget, Halting, Stop};
use crate::groups::permutations::images::{Images, Permutations};
use crate::groups::{Classical, Fault, Generated, Group, Representation, Table, distinct};
use crate::integers::{FieldMatrix, Int, Matrix};
use crate::words::Generator;
use crate::{effort, limits};

/// How many of the shortest products are tested for infinite order. Most infinite groups show
/// there.
const SHORT_PRODUCTS: usize = 200;
/// Modulo a number, a group that moves more vectors than this gets no cover. Its stabiliser chain would
/// cost by their square, and the sieve is complete there too.
const MOST_VECTORS: usize = 1_000;

impl Group {
    /// The group that some matrices generate. The letters are spare generators, for S, T and R.
    pub fn of_matrices(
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
            return Group::in_general_linear(blocks, letters, budget);
        }
        let mut borders = [Border::LastColumn, Border::LastRow].into_iter();
        let border = borders
            .find(|border| is_rational && blocks.iter().all(|(_, matrix)| border.fits(matrix)));
        let built = match (Group::if_listed(&generated, budget), border) {
            (Err(Fault::OtherMatrices), Some(border)) => {
                within_effort(|| Group::affine(blocks, border, budget), budget)
            }
            (built, _) => built,
        };
        match built {
            Err(Fault::OtherMatrices) => Group::linear(generated, None, budget),
            built => built,
        }
    }

    /// SL or GL, on the matrices that it has given.
    pub fn classical(
        group: Classical,
        generated: Generated,
        budget: &Budget,
    ) -> Result<Group, Fault> {
        let is_small = group
            .prime
            .is_some_and(|prime| Int::from(prime).pow(group.size as u32) <= MOST_VECTORS.into());
        match is_small.then(|| Group::if_listed(&generated, budget)) {
            None | Some(Err(Fault::OtherMatrices)) => Group::linear(generated, Some(group), budget),
            Some(built) => built,
        }
    }

    /// The group that a matrix group generates with some strangers.
    pub fn with_matrices(
        &self,
        strangers: &[(Generator, FieldMatrix)],
        budget: &Budget,
    ) -> Result<Group, Fault> {
        let generated = self
            .representation()
            .expect("it has matrices")
            .with(strangers, budget)?;
        let is_listed = self.cover().is_some() && generated.modulus.is_none();
        match is_listed.then(|| Group::if_listed(&generated, budget)) {
            None | Some(Err(Fault::OtherMatrices)) => Group::linear(generated, None, budget),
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
        within_effort(|| Group::finite_matrices(generated, most, budget), budget)
    }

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
            limits::SHEETS.at(SHORT_PRODUCTS),
            tested,
            budget,
        ) {
            Ok(_) | Err(Stop::Limit(_)) => {}
            Err(INFINITE) if generated.modulus.is_some() => {}
            Err(stop) => return Err(other_if_infinite(stop)),
        }
        let mut vectors: IndexSet<Matrix> = Matrix::identity(size)
            .rows
            .into_iter()
            .map(|row| Matrix::new(vec![row], Int::ONE))
            .collect();
        let mut images = vec![Vec::new(); named.len()];
        while images[0].len() < vectors.len() {
            if vectors.len() > most {
                return Err(Fault::OtherMatrices);
            }
            for ((_, matrix), permutation) in named.iter().zip(&mut images) {
                budget.spend(200 + 20 * size)?;
                let image = moved(&vectors[permutation.len()], matrix, budget)
                    .map_err(other_if_infinite)?;
                permutation.push(vectors.insert_full(image).0 as u32);
            }
        }
        let each = named
            .iter()
            .zip(images)
            .map(|((g, _), permutation)| (*g, Images(permutation.into())));
        let permutations = Permutations {
            degree: vectors.len(),
            named: each.collect(),
        };
        let group = Group::of_permutations(permutations.clone(), budget)?;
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
        Ok(group.represented(Representation::over(generated, Box::new(speller)), None))
    }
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
