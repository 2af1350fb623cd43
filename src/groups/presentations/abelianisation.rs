//! A group's presentation, and the homomorphisms to cyclic groups that its exponent sums allow.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::presentation::Presentation;
use crate::budget::{Budget, Halting, kept};
use crate::groups::character::{Character, Sums};
use crate::groups::group::Group;
use crate::integers;
use crate::words::Generator;

impl Group {
    /// Its presentation, if one is known.
    pub fn presentation(&self, budget: &Budget) -> Halting<Option<Presentation>> {
        let written =
            || Presentation::of_words(self.generators().to_vec(), &self.relators(budget)?, budget);
        self.is_presented(budget)?.then(written).transpose()
    }

    /// Characters that together give the abelianisation, or a quotient of it over a subgroup.
    pub fn characters(&self, budget: &Budget) -> Halting<Rc<[Character]>> {
        kept(self.known_characters(), || self.find_characters(budget)).cloned()
    }

    fn find_characters(&self, budget: &Budget) -> Halting<Rc<[Character]>> {
        let mut characters = Vec::new();
        let mut relations = self.relator_sums(budget)?;
        for sums in &mut relations {
            sums.retain(|(_, n)| !n.is_zero());
        }
        // Generators that no relation ties together are independent, and most are tied to none.
        let position: BTreeMap<Generator, usize> =
            self.generators().iter().copied().zip(0..).collect();
        let mut classes = petgraph::unionfind::UnionFind::new(position.len());
        for pair in relations.iter().flat_map(|sums| sums.windows(2)) {
            classes.union(position[&pair[0].0], position[&pair[1].0]);
        }
        let mut blocks = BTreeMap::<usize, (Vec<Generator>, Vec<&Sums>)>::new();
        for (i, &g) in self.generators().iter().enumerate() {
            blocks.entry(classes.find_mut(i)).or_default().0.push(g);
        }
        for sums in relations.iter().filter(|sums| !sums.is_empty()) {
            blocks
                .entry(classes.find_mut(position[&sums[0].0]))
                .or_default()
                .1
                .push(sums);
        }
        for (generators, relations) in blocks.into_values() {
            integers::charge_for_matrix(relations.len(), generators.len(), budget)?;
            let entry = |sums: &Sums, g: &Generator| {
                sums.iter().filter(|(h, _)| h == g).map(|(_, n)| n).sum()
            };
            let rows = relations
                .iter()
                .map(|sums| generators.iter().map(|g| entry(sums, g)).collect())
                .collect();
            for (weights, modulus) in integers::characters(rows, generators.len(), budget)? {
                let weights = generators
                    .iter()
                    .copied()
                    .zip(weights)
                    .filter(|(_, w)| !modulus.divides(w))
                    .collect();
                characters.push(Character { weights, modulus });
            }
        }
        Ok(characters.into())
    }
}
