//! Permutations of the points that the user named.

use std::collections::{BTreeMap, BTreeSet};

use super::images::{Images, Permutations};
use crate::budget::{Budget, Halting};
use crate::groups::presentations::table::Table;
use crate::integers::Int;
use crate::words::{Generator, Word};
use crate::{effort, limits};

/// The image of each point that moves.
pub type Permutation = BTreeMap<Int, Int>;

/// The generators of a permutation group.
#[derive(Clone, Default)]
pub struct OnPoints {
    /// In increasing order.
    points: Vec<Int>,
    pub(in crate::groups) permutations: Permutations,
}

impl OnPoints {
    /// These generators and some more, which may move other points.
    pub fn with(&self, more: impl IntoIterator<Item = (Generator, Permutation)>) -> OnPoints {
        let on_points = self.permutations.named.iter();
        let named = Vec::from_iter(
            on_points
                .map(|(g, images)| (*g, self.moved(images)))
                .chain(more),
        );
        let points = BTreeSet::from_iter(named.iter().flat_map(|(_, moved)| moved.keys()));
        let mut wider = OnPoints {
            points: points.into_iter().cloned().collect(),
            ..OnPoints::default()
        };
        wider.permutations = Permutations {
            degree: wider.points.len(),
            named: named
                .iter()
                .filter_map(|(g, moved)| Some((*g, wider.images(moved)?)))
                .collect(),
        };
        wider
    }

    fn moved(&self, images: &Images) -> Permutation {
        let pairs = self.points.iter().zip(&images.0);
        pairs
            .map(|(point, &image)| (point.clone(), self.points[image as usize].clone()))
            .filter(|(point, image)| point != image)
            .collect()
    }

    /// `None` if it moves another point.
    fn images(&self, permutation: &Permutation) -> Option<Images> {
        let mut images = Images::identity(self.points.len());
        for (point, image) in permutation {
            let [from, to] = [point, image].map(|end| self.points.binary_search(end).ok());
            images.0[from?] = to? as u32;
        }
        Some(images)
    }

    /// Each generator's images of 0, 1, .... Points from 1 up to a few thousand keep their order and
    /// their gaps, and any others are numbered anew.
    pub fn images_from_zero(&self) -> Vec<Vec<u32>> {
        let is_plain = self
            .points
            .iter()
            .all(|point| point.is_positive() && point.to_size() <= 10_000);
        let place = |i: u32| {
            if is_plain {
                self.points[i as usize].to_size() as u32 - 1
            } else {
                i
            }
        };
        let degree = (0..self.points.len() as u32).map(place).max().unwrap_or(0) + 1;
        let spread = |permutation: &Images| {
            let mut images = Vec::from_iter(0..degree);
            permutation
                .0
                .iter()
                .zip(0..)
                .for_each(|(&to, from)| images[place(from) as usize] = place(to));
            images
        };
        self.permutations.named.values().map(spread).collect()
    }

    /// The permutation of a word.
    pub fn permutation(&self, word: &Word, budget: &Budget) -> Halting<Permutation> {
        Ok(self.moved(&self.permutations.evaluate(word, budget)?))
    }

    /// A word for a permutation, if it lies in the group.
    pub fn word(&self, permutation: &Permutation, budget: &Budget) -> Halting<Option<Word>> {
        self.images(permutation).map_or(Ok(None), |images| {
            self.permutations.factorise(&images, budget)
        })
    }

    /// The same, and a shortest word in a small group.
    pub fn short_word(&self, permutation: &Permutation, budget: &Budget) -> Halting<Option<Word>> {
        let (Some(word), Some(images)) =
            (self.word(permutation, budget)?, self.images(permutation))
        else {
            return Ok(None);
        };
        let Permutations { degree, named } = &self.permutations;
        let step = |element: &Images, i: usize| element.times(&named[i], budget);
        let generators = named.keys().copied().collect();
        let listed = budget.look_for(effort::SHORT, || {
            let (table, all) = Table::of_orbit(
                generators,
                Images::identity(*degree),
                limits::SHEETS,
                step,
                budget,
            )?;
            Ok(all
                .get_index_of(&images)
                .map(|coset| table.representative(coset)))
        })?;
        Ok(Some(listed.map_or(word, Word::from_syllables)))
    }

    /// The subgroup that some words generate.
    pub fn subgroup(&self, named: &[(Generator, Word)], budget: &Budget) -> Halting<OnPoints> {
        Ok(OnPoints {
            points: self.points.clone(),
            permutations: self.permutations.subgroup(named, budget)?,
        })
    }
}
