//! Groups of affine matrices with finitely many linear parts. Those are the sheets, and
//! translations are the labels.

use hashbrown::HashMap;

use crate::budget::{Budget, Halting, Stop};
use crate::groups::core::concrete::represented;
use crate::groups::core::enclosing::named_generators;
use crate::groups::families::graph_group::right_angled_artin_group;
use crate::groups::families::induced::CosetAction;
use crate::groups::families::induced::group_on_cosets;
use crate::groups::families::subgroup::recognised_subgroup;
use crate::groups::presentations::echelon::Echelon;
use crate::groups::{Fault, Group, Representation, Role, Table};
use crate::integers::{Int, Matrix, Vector};
use crate::limits;
use crate::words::{Generator, Graph, Word};

/// The most entries in all the linear parts together, at about 50 bytes each with their
/// translations.
const MOST_LINEAR_ENTRIES: usize = 3_000_000;

/// Where the matrices have their translation.
#[derive(Clone, Copy)]
pub enum Border {
    LastColumn,
    LastRow,
}

impl Border {
    /// The position of a translation's entry, in a matrix whose last index is given.
    fn position(self, i: usize, last: usize) -> (usize, usize) {
        match self {
            Border::LastColumn => (i, last),
            Border::LastRow => (last, i),
        }
    }

    /// Whether the opposite border is `0, ..., 0, 1`.
    pub fn fits(self, matrix: &Matrix) -> bool {
        let last = matrix.size() - 1;
        let opposite = (0..last)
            .map(|i| self.position(i, last))
            .all(|(i, j)| matrix.rows[j][i].is_zero());
        opposite && matrix.rows[last][last] == matrix.denominator
    }

    /// The translation times a scale, if that makes it integral.
    fn translation(self, matrix: &Matrix, scale: &Int) -> Option<Vector> {
        let last = matrix.size() - 1;
        let entries = (0..last)
            .map(|i| self.position(i, last))
            .map(|(i, j)| &matrix.rows[i][j] * scale);
        entries
            .map(|entry| {
                matrix
                    .denominator
                    .divides(&entry)
                    .then(|| entry.div_floor(&matrix.denominator))
            })
            .collect()
    }
}

fn linear_part(matrix: &Matrix) -> Matrix {
    let last = matrix.size() - 1;
    Matrix::new(
        matrix.rows[..last]
            .iter()
            .map(|row| row[..last].to_vec())
            .collect(),
        matrix.denominator.clone(),
    )
}

/// The group of matrices that all fit this border.
pub(super) fn affine_group(
    named: Vec<(Generator, Matrix)>,
    border: Border,
    budget: &Budget,
) -> Result<Group, Fault> {
    let size = named[0].1.size();
    let generators: Vec<Generator> = named.iter().map(|(g, _)| *g).collect();
    let linear: Vec<Matrix> = named
        .iter()
        .map(|(_, matrix)| linear_part(matrix))
        .collect();
    let step = |part: &Matrix, i: usize| {
        let product = part.times(&linear[i], budget)?;
        if product.may_have_finite_order() {
            Ok(product)
        } else {
            Err(INFINITE)
        }
    };
    let most = limits::SHEETS.at(MOST_LINEAR_ENTRIES / size.pow(2));
    let (table, parts) =
        Table::of_orbit(generators, Matrix::identity(size - 1), most, step, budget)
            .map_err(other_if_infinite)?;

    let matrices: HashMap<Generator, Matrix> = named.into_iter().collect();
    // For each coset, the inverse of its representative.
    let mut ways_back = vec![Matrix::identity(size); table.cosets()];
    for &coset in &table.order {
        if let Some((parent, letter)) = table.parent(coset) {
            let back =
                matrices[&letter.generator()].pow(&(-letter.syllable().power).into(), budget)?;
            ways_back[coset] = back.times(&ways_back[parent], budget)?;
        }
    }
    let around = |(from, g, to): (usize, Generator, usize)| {
        ways_back[from]
            .pow(&-Int::ONE, budget)?
            .times(&matrices[&g], budget)?
            .times(&ways_back[to], budget)
    };
    let translations = table
        .chords()
        .map(around)
        .collect::<Halting<Vec<Matrix>>>()?;
    let scale = translations.iter().fold(Int::ONE, |scale, translation| {
        scale.lcm(&translation.denominator)
    });
    let vectors: Vec<Vector> = translations
        .iter()
        .filter_map(|translation| border.translation(translation, &scale))
        .collect();

    let axes: Vec<Generator> = (0..size as u32 - 1).map(Generator).collect();
    let label = |vector: &Vector| {
        Word::product(
            axes.iter()
                .zip(vector)
                .map(|(&axis, n)| Word::generator(axis).pow(n)),
        )
    };
    let action = CosetAction {
        labels: table.labelled(vectors.iter().map(label)),
        base: right_angled_artin_group(axes.clone(), Graph::complete(axes.len()))?,
        table: table.clone(),
    };
    let parent = group_on_cosets(action)?;
    let group = recognised_subgroup(
        parent.clone(),
        named_generators(&parent),
        Role::Matrices,
        None,
        budget,
    )?;
    let echelon = Echelon::new(
        vectors
            .into_iter()
            .zip(table.chords().map(|chord| table.around(chord)))
            .collect(),
        budget,
    )?;
    let speller = move |matrix: &Matrix, budget: &Budget| {
        let Some(coset) = parts
            .get_index_of(&linear_part(matrix))
            .filter(|_| border.fits(matrix))
        else {
            return Ok(None);
        };
        let shift = border.translation(&matrix.times(&ways_back[coset], budget)?, &scale);
        let word = shift.map_or(Ok(None), |vector| echelon.word(&vector, budget))?;
        Ok(word.map(|word| word.times(&Word::from_syllables(table.representative(coset)))))
    };
    Ok(represented(
        group,
        Representation::rational(matrices, Box::new(speller)),
        None,
    ))
}

/// Ends the listing of an orbit, once an element of infinite order has shown.
pub const INFINITE: Stop = Stop::Undecided("an element has infinite order");

/// The fault for a listing that has not ended.
pub fn other_if_infinite(stop: Stop) -> Fault {
    match stop {
        INFINITE | Stop::Limit(_) => Fault::OtherMatrices,
        other => other.into(),
    }
}
