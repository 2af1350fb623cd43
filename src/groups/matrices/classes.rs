//! Telling which class some matrices belong to, and the class of finite groups.

use indexmap::IndexSet;

use super::affine::{Border, INFINITE, other_if_infinite};
use crate::budget::{Budget, Halting, Stop};
use crate::groups::permutations::images::{Images, Permutations};
use crate::groups::{Fault, Group, Representation, Table, distinct};
use crate::integers::{FieldMatrix, Int, Matrix};
use crate::words::Generator;
use crate::{effort, limits};

/// How many of the shortest products are tested for infinite order. Most infinite groups show
/// there.
const SHORT_PRODUCTS: usize = 200;

impl Group {
    /// The group that matrices of one size generate, none of them singular. The letters are spare
    /// generators, for S, T and R.
    pub fn of_matrices(
        named: Vec<(Generator, FieldMatrix)>,
        letters: [Generator; 3],
        budget: &Budget,
    ) -> Result<Group, Fault> {
        let (generators, all): (Vec<_>, Vec<_>) = named.into_iter().unzip();
        distinct(&generators)?;
        let named = Vec::from_iter(
            generators
                .into_iter()
                .zip(FieldMatrix::in_one_field(&all, budget)?),
        );
        let blocks = Vec::from_iter(named.iter().map(|(g, own)| (*g, own.blocks.clone())));
        let is_rational = named[0].1.field.degree() == 1;
        if is_rational
            && blocks
                .iter()
                .all(|(_, own)| own.unimodular_sign().is_some())
        {
            return Group::in_general_linear(blocks, letters, budget);
        }
        let mut borders = [Border::LastColumn, Border::LastRow].into_iter();
        let border =
            borders.find(|border| is_rational && blocks.iter().all(|(_, own)| border.fits(own)));
        let built = match (
            within_effort(|| Group::finite_matrices(&named, budget), budget),
            border,
        ) {
            (Err(Fault::OtherMatrices), Some(border)) => {
                within_effort(|| Group::affine(blocks, border, budget), budget)
            }
            (built, _) => built,
        };
        match built {
            Err(Fault::OtherMatrices) if named[0].1.size() == 2 => Group::linear(&named, budget),
            built => built,
        }
    }

    /// The group that a matrix group generates with some strangers.
    pub fn with_matrices(
        &self,
        strangers: &[(Generator, FieldMatrix)],
        budget: &Budget,
    ) -> Result<Group, Fault> {
        let named = self
            .representation()
            .expect("it has matrices")
            .with(strangers, budget)?;
        match self
            .cover()
            .map(|_| within_effort(|| Group::finite_matrices(&named, budget), budget))
        {
            None | Some(Err(Fault::OtherMatrices)) => Group::linear(&named, budget),
            Some(built) => built,
        }
    }

    /// A finite group permutes the orbit of the standard basis, and does so faithfully.
    fn finite_matrices(
        over_field: &[(Generator, FieldMatrix)],
        budget: &Budget,
    ) -> Result<Group, Fault> {
        let named = Vec::from_iter(over_field.iter().map(|(g, own)| (*g, &own.blocks)));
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
            Err(stop) => return Err(other_if_infinite(stop)),
        }
        let mut vectors: IndexSet<Matrix> = Matrix::identity(size)
            .rows
            .into_iter()
            .map(|row| Matrix::new(vec![row], Int::ONE))
            .collect();
        let mut images = vec![Vec::new(); named.len()];
        while images[0].len() < vectors.len() {
            for ((_, matrix), own) in named.iter().zip(&mut images) {
                budget.spend(200 + 20 * size)?;
                let image = vectors[own.len()]
                    .times(matrix, budget)
                    .map_err(other_if_infinite)?;
                own.push(vectors.insert_full(image).0 as u32);
            }
        }
        let each = named
            .iter()
            .zip(images)
            .map(|((g, _), own)| (*g, Images(own.into())));
        let permutations = Permutations {
            degree: vectors.len(),
            named: each.collect(),
        };
        let group = Group::of_permutations(permutations.clone(), budget)?;
        let speller = move |matrix: &Matrix, budget: &Budget| {
            let image = |vector: &Matrix| {
                Ok(vectors
                    .get_index_of(&vector.times(matrix, budget)?)
                    .map(|i| i as u32))
            };
            match vectors.iter().map(image).collect::<Halting<Option<_>>>()? {
                Some(element) => permutations.factorise(&Images(element), budget),
                None => Ok(None),
            }
        };
        Ok(group.represented(Representation::over(over_field, Box::new(speller)), None))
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
