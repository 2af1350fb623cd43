//! Matrices modulo a number act on rows, which gives the order of their group by a stabiliser chain.

use crate::budget::{Budget, Halting};
use crate::groups::core::enclosing::in_ambient;
use crate::groups::core::group::Group;
use crate::groups::families::permutations::chain::{Acting, Stabilisers};
use crate::integers::{Int, MatrixRing, Residues};
use crate::words::{Reduction, Word};

/// A matrix with its inverse.
#[derive(Clone)]
struct OnRows(MatrixRing, [Residues; 2]);

impl Acting for OnRows {
    type Point = Vec<u64>;

    fn first_moved(&self) -> Option<Vec<u64>> {
        let rank = self.0.rank;
        let mut basis = (0..rank).map(|i| Vec::from_iter((0..rank).map(|j| u64::from(i == j))));
        basis.find(|row| self.of(row) != *row)
    }

    fn of(&self, row: &Vec<u64>) -> Vec<u64> {
        let OnRows(ring, [matrix, _]) = self;
        (0..ring.rank)
            .map(|j| ring.dot(row, ring.column(matrix, j)))
            .collect()
    }

    fn times(&self, OnRows(ring, [other, back]): &OnRows, budget: &Budget) -> Halting<OnRows> {
        budget.spend(20)?;
        let [matrix, inverse] = &self.1;
        Ok(OnRows(
            *ring,
            [
                ring.product(matrix, other, budget)?,
                ring.product(back, inverse, budget)?,
            ],
        ))
    }

    fn inverse(&self) -> OnRows {
        let OnRows(ring, [matrix, inverse]) = self.clone();
        OnRows(ring, [inverse, matrix])
    }

    fn size(&self) -> usize {
        4 * self.0.rank.pow(2)
    }
}

/// How many elements some matrices generate. Each comes with its inverse.
pub fn order<'m>(
    ring: MatrixRing,
    pairs: impl Iterator<Item = &'m [Residues; 2]>,
    budget: &Budget,
) -> Halting<Int> {
    let one = OnRows(ring, [ring.one(), ring.one()]);
    Ok(Stabilisers::of(one, pairs.map(|pair| OnRows(ring, pair.clone())), budget)?.order())
}

/// The subgroup that some words generate, in a group that lies in the matrices modulo a number.
pub struct Modular<'a> {
    group: &'a Group,
    generic_quotient: &'a Reduction,
    chain: Stabilisers<OnRows>,
}

impl<'a> Modular<'a> {
    /// `None` in any other group.
    pub fn new(group: &'a Group, words: &[Word], budget: &Budget) -> Halting<Option<Modular<'a>>> {
        let Some(generic_quotient) = group
            .quotients()
            .filter(|quotients| quotients.is_finite_and_faithful())
            .map(|quotients| quotients.generic_quotient())
        else {
            return Ok(None);
        };
        let each = words
            .iter()
            .map(|word| OnRows::of(group, generic_quotient, word, budget));
        let one = OnRows::of(group, generic_quotient, &Word::empty(), budget)?;
        let chain = Stabilisers::of(one, each.collect::<Halting<Vec<_>>>()?.into_iter(), budget)?;
        Ok(Some(Modular {
            group,
            generic_quotient,
            chain,
        }))
    }

    /// How many elements it has.
    pub fn order(&self) -> Int {
        self.chain.order()
    }

    /// Whether a word lies in it.
    pub fn has(&self, word: &Word, budget: &Budget) -> Halting<bool> {
        let element = OnRows::of(self.group, self.generic_quotient, word, budget)?;
        Ok(self.chain.digits(0, &element, budget)?.is_some())
    }
}

impl OnRows {
    fn of(
        group: &Group,
        generic_quotient: &Reduction,
        word: &Word,
        budget: &Budget,
    ) -> Halting<OnRows> {
        Ok(OnRows(
            generic_quotient.ring,
            generic_quotient.value(&in_ambient(group, word, budget)?.1, budget)?,
        ))
    }
}
