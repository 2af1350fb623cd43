//! A group's presentation, and the homomorphisms to cyclic groups that its exponent sums allow.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::presentation::Presentation;
use crate::budget::{Budget, Halting, kept};
use crate::groups::core::character::{Character, Sums};
use crate::groups::core::group::Group;
use crate::groups::core::relators::is_presented;
use crate::groups::core::relators::relator_sums;
use crate::groups::core::relators::relators_of;
use crate::integers;
use crate::words::Generator;

/// Its presentation, if one is known.
pub fn presentation_of(group: &Group, budget: &Budget) -> Halting<Option<Presentation>> {
    let written = || {
        Presentation::of_words(
            group.generators().to_vec(),
            &relators_of(group, budget)?,
            budget,
        )
    };
    is_presented(group, budget)?.then(written).transpose()
}

/// Characters that together give the abelianisation, or a quotient of it over a subgroup.
pub fn characters_of(group: &Group, budget: &Budget) -> Halting<Rc<[Character]>> {
    kept(&group.annotations().characters, || {
        find_characters(group, budget)
    })
    .cloned()
}

fn find_characters(group: &Group, budget: &Budget) -> Halting<Rc<[Character]>> {
    let mut characters = Vec::new();
    let mut relations = relator_sums(group, budget)?;
    for sums in &mut relations {
        sums.retain(|(_, n)| !n.is_zero());
    }
    // Generators that no relation ties together are independent, and most are tied to none.
    let position: BTreeMap<Generator, usize> =
        group.generators().iter().copied().zip(0..).collect();
    let mut classes = petgraph::unionfind::UnionFind::new(position.len());
    for pair in relations.iter().flat_map(|sums| sums.windows(2)) {
        classes.union(position[&pair[0].0], position[&pair[1].0]);
    }
    let mut blocks = BTreeMap::<usize, (Vec<Generator>, Vec<&Sums>)>::new();
    for (i, &g) in group.generators().iter().enumerate() {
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
        let entry =
            |sums: &Sums, g: &Generator| sums.iter().filter(|(h, _)| h == g).map(|(_, n)| n).sum();
        let rows = relations
            .iter()
            .map(|sums| generators.iter().map(|g| entry(sums, g)).collect())
            .collect();
        for (weights, modulus) in integers::smith_form(rows, generators.len(), budget)? {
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
