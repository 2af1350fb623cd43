//! Simplifying a presentation by Tietze and Whitehead moves.
//!
//! Invariant: the images define an isomorphism from the first presentation's group to the current
//! one's.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};

use super::presentation::{Presentation, commuting_pair, least_relator, substituted};
use super::whitehead::shortening_move;
use crate::budget::{Budget, Halting};
use crate::words::{Generator, Graph, Letter, Rewriting, inverse_of, root_of, rotated};

/// An elimination may make the relators this many times as long in all, and this many letters more.
/// More would remove more generators, and leave relators that nothing can shorten.
const GROWTH: [usize; 2] = [3, 100];

/// A generator is multiplied by the powers of one of finite order up to this.
const LARGEST_SHIFT: usize = 50;

/// A presentation that another one has been brought to.
#[derive(Clone)]
pub struct Simplified {
    pub presentation: Presentation,
    /// For each of the first generators, its word in the current ones.
    pub images: Vec<(Generator, Vec<Letter>)>,
}

impl Simplified {
    /// No move yet.
    pub fn new(presentation: Presentation) -> Simplified {
        Simplified {
            images: presentation
                .generators
                .iter()
                .map(|&g| (g, vec![g.letter()]))
                .collect(),
            presentation,
        }
    }

    /// Makes moves until none helps, the gentlest first.
    pub fn simplify(&mut self, budget: &Budget) -> Halting<()> {
        let longest = GROWTH[0] * self.presentation.length() + GROWTH[1];
        // Whitehead's moves shorten the relators' roots and the others the relators, so together
        // they can circle.
        let mut seen = HashSet::new();
        while self.eliminate(self.presentation.length(), budget)?
            || self.cancel_commuting(budget)?
            || self.replace_overlaps(budget)?
            || (seen.insert(self.presentation.clone()) && self.change_basis(budget)?)
            || self.eliminate(longest, budget)?
        {}
        Ok(())
    }

    fn substitute(
        &mut self,
        images: &BTreeMap<Generator, Vec<Letter>>,
        budget: &Budget,
    ) -> Halting<()> {
        for (_, image) in &mut self.images {
            *image = substituted(image, images, budget)?;
        }
        let relators = self
            .presentation
            .relators
            .iter()
            .map(|relator| substituted(relator, images, budget));
        self.set_relators(relators.collect::<Halting<_>>()?, budget)
            .map(drop)
    }

    /// Says whether that has made them shorter.
    fn set_relators(&mut self, relators: Vec<Vec<Letter>>, budget: &Budget) -> Halting<bool> {
        let before = self.presentation.length();
        self.presentation =
            Presentation::new(self.presentation.generators.clone(), relators, budget)?;
        Ok(self.presentation.length() < before)
    }

    /// Removes a generator that occurs once in some relator, if the relators then have at most so
    /// many letters.
    pub fn eliminate(&mut self, longest: usize, budget: &Budget) -> Halting<bool> {
        let Presentation { relators, .. } = &self.presentation;
        let length = self.presentation.length();
        budget.spend(4 * length)?;
        let counts = |letters: &mut dyn Iterator<Item = &Letter>| {
            let mut counts = HashMap::<Generator, usize>::new();
            letters.for_each(|x| *counts.entry(x.generator()).or_default() += 1);
            counts
        };
        let overall = counts(&mut relators.iter().flatten());
        let mut choices = Vec::new();
        for (i, relator) in relators.iter().enumerate() {
            let in_relator = counts(&mut relator.iter());
            for (position, x) in relator
                .iter()
                .enumerate()
                .filter(|(_, x)| in_relator[&x.generator()] == 1)
            {
                let elsewhere = overall[&x.generator()] - 1;
                let after = length + elsewhere * (relator.len() - 1) - elsewhere - relator.len();
                // Later generators go first, since people list the important ones early.
                choices.push((
                    relator.len() > 2,
                    after,
                    Reverse(x.generator()),
                    i,
                    position,
                ));
            }
        }
        let Some((_, _, Reverse(g), i, position)) = choices
            .into_iter()
            .filter(|choice| choice.1 <= longest)
            .min()
        else {
            return Ok(false);
        };
        let relator = rotated(&relators[i], position);
        let image = if relator[0].is_inverse() {
            relator[1..].to_vec()
        } else {
            inverse_of(&relator[1..])
        };
        self.presentation.generators.retain(|&h| h != g);
        self.substitute(&BTreeMap::from([(g, image)]), budget)
            .map(|()| true)
    }

    /// Reduces the other relators in the graph group of those that are commutators.
    fn cancel_commuting(&mut self, budget: &Budget) -> Halting<bool> {
        let relators = &self.presentation.relators;
        let pairs: Vec<_> = relators
            .iter()
            .filter_map(|relator| commuting_pair(relator))
            .collect();
        if pairs.is_empty() {
            return Ok(false);
        }
        budget.spend(5 * self.presentation.unused() as usize)?;
        let graph: &dyn Rewriting = &Graph::new(
            self.presentation.unused() as usize,
            pairs.iter().map(|[a, b]| (a.index(), b.index())),
        );
        let reduced = |relator: &Vec<Letter>| {
            if commuting_pair(relator).is_some() {
                return Ok(relator.clone());
            }
            let straight = graph.product(&[relator], budget)?;
            graph.product(&[&rotated(&straight, straight.len() / 2)], budget)
        };
        self.set_relators(
            relators.iter().map(reduced).collect::<Halting<_>>()?,
            budget,
        )
    }

    /// Replaces more than half of one relator, inside another, by the rest of it.
    fn replace_overlaps(&mut self, budget: &Budget) -> Halting<bool> {
        let mut relators = self.presentation.relators.clone();
        for i in 0..relators.len() {
            for rule in [inverse_of(&relators[i]), relators[i].clone()] {
                for (_, other) in relators.iter_mut().enumerate().filter(|(j, _)| *j != i) {
                    while let Some(shorter) = with_overlap_replaced(other, &rule, budget)? {
                        *other = shorter;
                    }
                }
            }
        }
        self.set_relators(relators, budget)
    }

    /// Changes the basis so that the roots of the relators get shorter, where the exponents of a
    /// generator count modulo its order. Every relator stays a power.
    pub fn shorten_roots(&mut self, budget: &Budget) -> Halting<()> {
        let root_length = |presentation: &Presentation| {
            presentation
                .relators
                .iter()
                .map(|relator| root_of(relator).len())
                .sum::<usize>()
        };
        'again: loop {
            self.change_basis(budget)?;
            let orders = BTreeMap::from_iter(
                self.presentation
                    .relators
                    .iter()
                    .filter(|relator| root_of(relator).len() == 1)
                    .map(|relator| (relator[0].generator(), relator.len())),
            );
            for (&b, &order) in &orders {
                for &a in self.presentation.generators.iter().filter(|&&a| a != b) {
                    for (k, is_after) in
                        (0..order.min(LARGEST_SHIFT)).flat_map(|k| [(k, true), (k, false)])
                    {
                        let mut image = vec![b.letter(); k];
                        image.insert(if is_after { 0 } else { k }, a.letter());
                        let mut moved = self.clone();
                        moved.substitute(&BTreeMap::from([(a, image)]), budget)?;
                        let reduced =
                            |relator: &Vec<Letter>| with_exponents_reduced(relator, b, order);
                        moved.set_relators(
                            moved.presentation.relators.iter().map(reduced).collect(),
                            budget,
                        )?;
                        if root_length(&moved.presentation) < root_length(&self.presentation) {
                            *self = moved;
                            continue 'again;
                        }
                    }
                }
            }
            return Ok(());
        }
    }

    /// Each root counts once, since a large exponent says nothing about which generators are the
    /// natural ones.
    fn change_basis(&mut self, budget: &Budget) -> Halting<bool> {
        let mut has_changed = false;
        loop {
            let roots: Vec<&[Letter]> = self
                .presentation
                .relators
                .iter()
                .map(|relator| root_of(relator))
                .collect();
            let Some(images) = shortening_move(&roots, budget)? else {
                return Ok(has_changed);
            };
            self.substitute(&images, budget)?;
            has_changed = true;
        }
    }
}

/// The cyclic word after one such replacement, if there is one.
fn with_overlap_replaced(
    word: &[Letter],
    rule: &[Letter],
    budget: &Budget,
) -> Halting<Option<Vec<Letter>>> {
    let most = word.len().min(rule.len());
    budget.spend(2)?;
    if 2 * most <= rule.len() {
        return Ok(None);
    }
    for offset in 0..root_of(rule).len() {
        budget.spend(1 + word.len() / 8)?;
        for start in (0..word.len()).filter(|&start| word[start] == rule[offset]) {
            let pairs = word[start..]
                .iter()
                .chain(word)
                .zip(rule[offset..].iter().chain(rule));
            let common = pairs.take(most).take_while(|(a, b)| a == b).count();
            budget.spend(1 + common / 4)?;
            if 2 * common > rule.len() {
                budget.spend(20 + 2 * word.len())?;
                let instead = inverse_of(&rotated(rule, offset)[common..]);
                return Ok(Some(least_relator(
                    [&instead, &rotated(word, start)[common..]].concat(),
                )));
            }
        }
    }
    Ok(None)
}

/// A relator with the least exponents of a generator of this order. A power of the generator stays.
fn with_exponents_reduced(relator: &[Letter], g: Generator, order: usize) -> Vec<Letter> {
    let Some(start) = relator.iter().position(|x| x.generator() != g) else {
        return relator.to_vec();
    };
    let least = |run: &[Letter]| match run.len() % order {
        _ if run[0].generator() != g => run.to_vec(),
        rest if 2 * rest > order => vec![run[0].inverse(); order - rest],
        rest => vec![run[0]; rest],
    };
    rotated(relator, start)
        .chunk_by(|x, y| x == y)
        .flat_map(least)
        .collect()
}
