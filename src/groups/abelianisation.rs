//! Homomorphisms to cyclic groups, read off the exponent sums of the relators.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::Group;
use crate::budget::{Budget, Halting};
use crate::integers::{self, Int};
use crate::words::Generator;

/// A homomorphism to the integers modulo `modulus`, which is zero for the integers themselves.
pub struct Character {
    /// The generators that it does not send to zero.
    pub weights: Vec<(Generator, Int)>,
    pub modulus: Int,
}

impl Character {
    /// Its value on a word with these exponent sums, which are sorted by generator.
    pub fn value(&self, sums: &[(Generator, Int)]) -> Int {
        let sum_of = |g: &Generator| sums.binary_search_by_key(g, |(h, _)| *h).ok().map(|i| &sums[i].1);
        self.weights.iter().filter_map(|(g, weight)| sum_of(g).map(|sum| sum * weight)).sum()
    }
}

impl Group {
    /// Characters that together give the abelianisation, or a quotient of it over a subgroup.
    pub fn characters(&self, budget: &Budget) -> Halting<Rc<[Character]>> {
        if let Some(known) = self.0.characters.get() {
            return Ok(known.clone());
        }
        let mut characters = Vec::new();
        let each = self.presenters().into_iter().map(|construction| construction.relator_sums(budget));
        let mut relations = each.collect::<Halting<Vec<_>>>()?.concat();
        relations.iter_mut().for_each(|sums| sums.retain(|(_, n)| !n.is_zero()));
        // Generators that no relation ties together are independent, and most are tied to none.
        let position: BTreeMap<Generator, usize> = self.generators().iter().copied().zip(0..).collect();
        let mut classes = petgraph::unionfind::UnionFind::new(position.len());
        for pair in relations.iter().flat_map(|sums| sums.windows(2)) {
            classes.union(position[&pair[0].0], position[&pair[1].0]);
        }
        let mut blocks = BTreeMap::<usize, (Vec<Generator>, Vec<&super::Sums>)>::new();
        for (i, &g) in self.generators().iter().enumerate() {
            blocks.entry(classes.find_mut(i)).or_default().0.push(g);
        }
        for sums in relations.iter().filter(|sums| !sums.is_empty()) {
            blocks.entry(classes.find_mut(position[&sums[0].0])).or_default().1.push(sums);
        }
        for (generators, relations) in blocks.into_values() {
            let entry =
                |sums: &super::Sums, g: &Generator| sums.iter().filter(|(h, _)| h == g).map(|(_, n)| n).sum();
            let rows =
                relations.iter().map(|sums| generators.iter().map(|g| entry(sums, g)).collect()).collect();
            for (weights, modulus) in integers::characters(rows, generators.len(), budget)? {
                let weights =
                    generators.iter().copied().zip(weights).filter(|(_, w)| !modulus.divides(w)).collect();
                characters.push(Character { weights, modulus });
            }
        }
        Ok(self.0.characters.get_or_init(|| characters.into()).clone())
    }
}
