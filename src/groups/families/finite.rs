//! Finite groups, from permutations or a presentation: a sheet for each element, and no labels.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::permutations::chain::Stabilisers;
use super::permutations::images::{Images, Permutations};
use crate::budget::{Budget, Halting};
use crate::groups::core::character::Sums;
use crate::groups::core::concrete::permuting;
use crate::groups::families::permutations::unlisted::unlisted_group;
use crate::groups::presentations::cosets;
use crate::groups::{
    Abilities, Construction, Fault, Group, Labels, Move, Moves, Normaliser, OnPoints, Permutation,
    Presented, Sheet, Table, distinct,
};
use crate::integers::Int;
use crate::limits::{self, Limit};
use crate::words::{Generator, Letter, Syllable, Word};

struct Finite {
    table: Table,
    /// Permutations come without a presentation; theirs is read off the table.
    relators: Option<Vec<Word>>,
}

/// The group with this presentation, if its cosets can be enumerated within the limit.
pub fn finite_group(
    generators: Vec<Generator>,
    relators: Vec<Word>,
    limit: Limit,
    budget: &Budget,
) -> Result<Group, Fault> {
    distinct(&generators)?;
    let table = cosets::enumerate(&generators, 0, &relators, limit, budget)?.table;
    group_of_table(table, Some(relators))
}

/// The left factor of a product acts first.
pub fn permutation_group(
    named: Vec<(Generator, Permutation)>,
    budget: &Budget,
) -> Result<Group, Fault> {
    distinct(&Vec::from_iter(named.iter().map(|(g, _)| *g)))?;
    group_on_points(OnPoints::default().with(named), budget)
}

/// The group that these permutations generate.
pub fn group_on_points(points: OnPoints, budget: &Budget) -> Result<Group, Fault> {
    Ok(permuting(
        group_of_permutations(points.permutations.clone(), budget)?,
        points,
    ))
}

/// The elements are listed if they are within the limit, since that gives shortest words.
pub(in crate::groups) fn group_of_permutations(
    permutations: Permutations,
    budget: &Budget,
) -> Result<Group, Fault> {
    let chain = Stabilisers::new(&permutations, budget)?;
    if chain.order() > limits::SHEETS.value.into() {
        return unlisted_group(permutations, chain);
    }
    let generators: Vec<Generator> = permutations.named.keys().copied().collect();
    // An element is known by its images of the chain's points.
    let points = Images(chain.levels.iter().map(|level| level.point).collect());
    let step = |element: &Images, i: usize| element.times(&permutations.named[i], budget);
    let (table, _) = Table::of_orbit(generators, points, limits::SHEETS, step, budget)?;
    group_of_table(table, None)
}

/// The group that acts regularly as in this table.
pub(in crate::groups) fn group_of_table(
    table: Table,
    relators: Option<Vec<Word>>,
) -> Result<Group, Fault> {
    Group::new(table.generators().to_vec(), Finite { table, relators })
}

impl Construction for Finite {
    fn description(&self) -> String {
        format!("finite group of order {}", self.table.cosets())
    }

    fn size(&self, _: &Budget) -> Halting<Option<Int>> {
        Ok(Some(self.table.cosets().into()))
    }

    fn size_reason(&self) -> String {
        match self.relators {
            Some(_) => format!(
                "an enumeration of its elements, as the cosets of the trivial subgroup, closed with {}",
                self.table.cosets()
            ),
            None => format!(
                "an orbit of the generators lists its {} elements",
                self.table.cosets()
            ),
        }
    }

    fn normal_form(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        let mut at = 0;
        for s in word {
            normaliser.budget.spend(s.length())?;
            at = s
                .letters()
                .fold(at, |at, letter| self.table.target(at, letter));
        }
        Ok(self.table.representative(at))
    }

    fn abilities(self: Rc<Self>) -> Abilities {
        let sheets = self.table.cosets().into();
        Abilities::covered(self, sheets, |group, _, _| Ok(group.clone()))
    }
}

impl Presented for Finite {
    fn relators(&self, budget: &Budget) -> Halting<Vec<Word>> {
        let around = |chord| {
            let relator = self.table.around(chord);
            budget.spend(20 + relator.size() as usize).map(|()| relator)
        };
        self.relators
            .clone()
            .map_or_else(|| self.table.chords().map(around).collect(), Ok)
    }

    fn relator_sums(&self, budget: &Budget) -> Halting<Vec<Sums>> {
        if let Some(relators) = &self.relators {
            return relators
                .iter()
                .map(|relator| relator.exponent_sums(budget))
                .collect();
        }
        let generators = self.table.generators();
        let mut sums = vec![vec![0; generators.len()]; self.table.cosets()];
        let after = |sums: &[i32], s: Syllable| {
            generators
                .iter()
                .zip(sums)
                .map(|(&g, n)| n + s.power * i32::from(g == s.generator))
                .collect::<Vec<i32>>()
        };
        for &element in &self.table.order {
            if let Some((parent, letter)) = self.table.parent(element) {
                sums[element] = after(&sums[parent], letter.syllable());
            }
        }
        let mut different = BTreeSet::new();
        for (from, g, to) in self.table.chords() {
            budget.spend(10 + generators.len())?;
            different.insert(
                after(&sums[from], g.pow(1))
                    .iter()
                    .zip(&sums[to])
                    .map(|(a, b)| a - b)
                    .collect::<Vec<i32>>(),
            );
        }
        Ok(different
            .iter()
            .map(|row| {
                generators
                    .iter()
                    .zip(row)
                    .map(|(&g, &n)| (g, n.into()))
                    .collect()
            })
            .collect())
    }
}

impl Moves for Rc<Finite> {
    fn step(&mut self, sheet: &Sheet, letter: Letter, _: &mut Labels) -> Halting<Move> {
        Ok(Move {
            to: Sheet(self.table.target(sheet.index(), letter).into()),
            label: Word::empty(),
        })
    }

    fn anchor(&mut self, sheet: &Sheet) -> Word {
        Word::from_syllables(self.table.representative(sheet.index()))
    }
}
