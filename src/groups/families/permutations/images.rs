//! Permutations of `0..n`. The left factor of a product acts first.

use indexmap::IndexMap;

use crate::budget::{Budget, Halting};
use crate::integers::Int;
use crate::words::{Generator, Word};

/// The image of each point.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Images(pub Box<[u32]>);

/// A permutation for each generator.
#[derive(Clone, Default)]
pub struct Permutations {
    pub degree: usize,
    pub named: IndexMap<Generator, Images>,
}

impl Images {
    /// On so many points.
    pub fn identity(degree: usize) -> Images {
        Images((0..degree as u32).collect())
    }

    /// The first point that it moves.
    pub fn first_moved(&self) -> Option<u32> {
        (0..self.0.len() as u32).find(|&point| self.of(point) != point)
    }

    /// A point's image.
    pub fn of(&self, point: u32) -> u32 {
        self.0[point as usize]
    }

    /// This one, and then the other.
    pub fn times(&self, other: &Images, budget: &Budget) -> Halting<Images> {
        budget.spend(3 + self.0.len() / 8)?;
        Ok(Images(
            self.0.iter().map(|&point| other.of(point)).collect(),
        ))
    }

    /// The permutation that undoes it.
    pub fn inverse(&self) -> Images {
        let mut inverse = self.clone();
        for (point, &image) in self.0.iter().enumerate() {
            inverse.0[image as usize] = point as u32;
        }
        inverse
    }

    /// A power, by turning each cycle.
    pub fn pow(&self, n: &Int, budget: &Budget) -> Halting<Images> {
        let mut power = vec![u32::MAX; self.0.len()];
        for start in 0..self.0.len() as u32 {
            if power[start as usize] == u32::MAX {
                let next = |&point: &u32| Some(self.of(point)).filter(|&image| image != start);
                let cycle: Vec<u32> = std::iter::successors(Some(start), next).collect();
                budget.spend(n.cost() + cycle.len())?;
                let turn = n.modulo(&cycle.len().into()).to_size();
                for (i, &point) in cycle.iter().enumerate() {
                    power[point as usize] = cycle[(i + turn) % cycle.len()];
                }
            }
        }
        Ok(Images(power.into()))
    }
}

impl Permutations {
    /// The permutation of a word.
    pub fn evaluate(&self, word: &Word, budget: &Budget) -> Halting<Images> {
        word.value(
            &Images::identity(self.degree),
            &|g| &self.named[&g],
            &|left, right| left.times(right, budget),
            &|base, n| base.pow(n, budget),
            budget,
        )
    }

    /// The subgroup that some words generate.
    pub fn subgroup(&self, named: &[(Generator, Word)], budget: &Budget) -> Halting<Permutations> {
        let each = named
            .iter()
            .map(|(g, word)| Ok((*g, self.evaluate(word, budget)?)));
        Ok(Permutations {
            degree: self.degree,
            named: each.collect::<Halting<_>>()?,
        })
    }
}
