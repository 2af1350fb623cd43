//! The finite actions of a group, one after another.
//!
//! First comes its abelianisation. Then two sources take turns: the subgroups of low index, if it has a
//! presentation, and the orbits of vectors modulo prime powers, if it has matrices.

use super::wreath::Wreath;
use crate::budget::{Budget, Halting};
use crate::groups::core::enclosing::in_ambient;
use crate::groups::core::group::Group;
use crate::groups::presentations::abelianisation::characters_of;
use crate::groups::presentations::abelianisation::presentation_of;
use crate::groups::presentations::low_index::LowIndex;
use crate::groups::presentations::presentation::Presentation;
use crate::groups::presentations::table::Table;
use crate::integers::charge_for_matrix;
use crate::integers::prime_of;
use crate::words::{Reduction, Word};
use crate::{effort, limits};

/// How many are kept for the next question. Later ones are looked at once.
const KEPT: usize = 2_000;
/// The most vectors in an orbit.
const MOST_POINTS: usize = 5_000;
/// Modulo larger numbers nearly all orbits are longer than that.
const LARGEST_ACTION_MODULUS: u64 = 1_000;
/// How many homomorphisms are taken for each modulus.
const VARIANTS: u64 = 2;

/// It can pause at any time.
pub struct Supply<'a> {
    group: Option<&'a Group>,
    presentation: Option<Presentation>,
    low_index: Option<LowIndex>,
    /// The modulus and the variant that come next, as one number, unless there are no more.
    residues: Option<u64>,
    /// What the two sources have cost.
    spent: [u64; 2],
    tables: Vec<Table>,
    wreaths: Vec<Wreath>,
    budget: &'a Budget,
}

impl<'a> Supply<'a> {
    /// That of a presentation.
    pub fn new(presentation: &Presentation, budget: &'a Budget) -> Supply<'a> {
        let generators = presentation.generators.clone();
        let one_point = vec![0; 2 * generators.len()];
        Supply {
            group: None,
            presentation: Some(presentation.clone()),
            low_index: Some(LowIndex::new(presentation)),
            residues: None,
            spent: [0; 2],
            tables: vec![Table::new(generators, one_point)],
            wreaths: Vec::new(),
            budget,
        }
    }

    /// That of a group.
    pub fn of(group: &'a Group, budget: &'a Budget) -> Halting<Supply<'a>> {
        let presentation = budget.look_for(effort::LONG, || presentation_of(group, budget))?;
        let characters = characters_of(group, budget)?;
        charge_for_matrix(characters.len(), group.generators().len(), budget)?;
        Ok(Supply {
            group: Some(group),
            low_index: presentation.as_ref().map(LowIndex::new),
            presentation,
            residues: group.quotients().map(|_| 3 * VARIANTS),
            // The smallest actions come first.
            spent: [0, effort::BRIEF],
            tables: Vec::new(),
            wreaths: vec![Wreath::of_characters(group.generators(), &characters)],
            budget,
        })
    }

    /// The first result that a test gives. `tested` counts the actions that it has seen before.
    pub fn find<T>(
        &mut self,
        tested: &mut usize,
        mut test: impl FnMut(&Wreath) -> Halting<Option<T>>,
    ) -> Halting<Option<T>> {
        loop {
            if let Some(wreath) = self.wreaths.get(*tested) {
                if let Some(found) = test(wreath)? {
                    return Ok(Some(found));
                }
                match *tested {
                    KEPT => self.wreaths.truncate(KEPT),
                    _ => *tested += 1,
                }
            } else if let Some(table) = self.tables.last() {
                self.wreaths
                    .push(Wreath::new(table, self.presentation.as_ref(), self.budget)?);
                self.tables.pop();
            } else if !self.advance()? {
                return Ok(None);
            }
        }
    }

    /// The next action without its homology, unless there are no more.
    pub fn next_table(&mut self) -> Halting<Option<Table>> {
        while self.tables.is_empty() && self.advance()? {}
        Ok(self.tables.pop())
    }

    /// Gives the source that has cost less a turn. False if both are used up.
    fn advance(&mut self) -> Halting<bool> {
        let (budget, before) = (self.budget, self.budget.work());
        match (&mut self.low_index, self.residues) {
            (Some(search), residues) if residues.is_none() || self.spent[0] <= self.spent[1] => {
                match budget.attempt(effort::FIRST_TURN, || search.next(MOST_POINTS, budget))? {
                    Some(None) => self.low_index = None,
                    found => self.tables.extend(found.flatten()),
                }
                self.spent[0] += effort::GLANCE + budget.work() - before;
            }
            (_, Some(number)) => {
                let (modulus, variant) = (number / VARIANTS, number % VARIANTS);
                self.tables = budget
                    .look_for(effort::MEDIUM, || self.orbits(modulus, variant))?
                    .unwrap_or_default();
                self.residues = Some(number + 1).filter(|_| modulus < LARGEST_ACTION_MODULUS);
                self.spent[1] += budget.work() - before;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// The actions on the orbits of the first and the last basis vector, as rows and as columns.
    fn orbits(&self, modulus: u64, variant: u64) -> Halting<Option<Vec<Table>>> {
        let (group, budget) = (self.group.expect("it has matrices"), self.budget);
        // Matrices modulo one number have no images modulo another.
        let quotients = group
            .quotients()
            .filter(|quotients| !quotients.is_finite_and_faithful());
        let Some((prime, quotients)) = prime_of(modulus).zip(quotients) else {
            return Ok(None);
        };
        let reduction = (variant < quotients.variants(prime))
            .then(|| quotients.reduction(prime, variant, modulus, budget));
        let Some(reduction @ Reduction { ring, .. }) = &reduction.transpose()?.flatten() else {
            return Ok(None);
        };
        let (mut on_rows, mut on_columns) = (Vec::new(), Vec::new());
        for &g in group.generators() {
            let [matrix, inverse] =
                reduction.value(&in_ambient(group, &Word::generator(g), budget)?.1, budget)?;
            on_rows.push(matrix);
            on_columns.push(ring.transposed(&inverse));
        }
        let mut tables = Vec::new();
        for (matrices, place) in [(on_rows, 0), (on_columns, ring.rank - 1)] {
            let start = Vec::from_iter((0..ring.rank).map(|i| u64::from(i == place)));
            let step = |row: &Vec<u64>, i: usize| {
                let mut image = Vec::new();
                ring.append_product(row, &matrices[i], &mut image, budget)
                    .map(|()| image)
            };
            let (generators, limit) = (group.generators().to_vec(), limits::COSETS.at(MOST_POINTS));
            let orbit = || {
                Ok(Some(
                    Table::of_orbit(generators, start, limit, step, budget)?.0,
                ))
            };
            tables.extend(budget.look_for(effort::MEDIUM, orbit)?);
        }
        Ok(Some(tables))
    }
}
