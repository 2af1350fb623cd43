//! Dehn's algorithm: more than half of a relator is replaced by the rest.
//!
//! It solves the word problem of a C'(1/6) presentation, by Greendlinger's lemma, and of one
//! relator that is a proper power, by Newman's spelling theorem.

use hashbrown::HashMap;

use super::walk::{Lookout, Rewriting, Sight};
use crate::budget::{Budget, Halting};
use crate::words::{Generator, Letter, inverse_of, root_of, rotated};

/// The state before any letter is read.
const ROOT: Lookout = Lookout(0);

/// The left sides of the rules, in a trie that reads them backwards. A lookout is one of its nodes.
pub struct Dehn {
    children: HashMap<(Lookout, Letter), Lookout>,
    /// For each node that ends a left side, the right side.
    right_sides: HashMap<Lookout, Vec<Letter>>,
}

/// The different rotations of the relators and of their inverses.
fn symmetrised(relators: &[Vec<Letter>], budget: &Budget) -> Halting<Vec<Vec<Letter>>> {
    let mut all = Vec::new();
    for word in relators
        .iter()
        .flat_map(|relator| [relator.clone(), inverse_of(relator)])
    {
        for start in 0..root_of(&word).len() {
            budget.spend(10 * word.len())?;
            all.push(rotated(&word, start));
        }
    }
    all.sort();
    all.dedup();
    Ok(all)
}

impl Dehn {
    /// Whether each piece of these cyclically reduced relators is less than a sixth of its relator.
    pub fn has_small_cancellation(relators: &[Vec<Letter>], budget: &Budget) -> Halting<bool> {
        // In sorted order, a word shares its longest prefix with a neighbour.
        Ok(symmetrised(relators, budget)?.windows(2).all(|pair| {
            let piece = pair[0]
                .iter()
                .zip(&pair[1])
                .take_while(|(a, b)| a == b)
                .count();
            6 * piece < pair[0].len().min(pair[1].len())
        }))
    }

    /// The rules for cyclically reduced relators of at least two letters.
    pub fn new(
        generators: &[Generator],
        relators: &[Vec<Letter>],
        budget: &Budget,
    ) -> Halting<Dehn> {
        let mut dehn = Dehn {
            children: HashMap::new(),
            right_sides: HashMap::new(),
        };
        for letter in generators
            .iter()
            .flat_map(|g| [g.letter(), g.letter().inverse()])
        {
            dehn.add(&[letter.inverse(), letter], Vec::new());
        }
        for relator in symmetrised(relators, budget)? {
            let (left, rest) = relator.split_at(relator.len() / 2 + 1);
            dehn.add(left, inverse_of(rest));
        }
        Ok(dehn)
    }

    fn add(&mut self, left: &[Letter], right: Vec<Letter>) {
        let mut node = ROOT;
        for &letter in left.iter().rev() {
            let fresh = Lookout(self.children.len() as u32 + 1);
            node = *self.children.entry((node, letter)).or_insert(fresh);
        }
        self.right_sides.entry(node).or_insert(right);
    }
}

impl Rewriting for Dehn {
    fn look(&self, letter: Letter) -> Lookout {
        self.children[&(ROOT, letter)]
    }

    fn back(&self, lookout: Lookout, letter: Letter) -> Sight {
        match self.children.get(&(lookout, letter)) {
            None => Sight::Clear,
            Some(node) if self.right_sides.contains_key(node) => Sight::Hit,
            Some(&node) => Sight::On(node),
        }
    }

    fn replaces(&self) -> bool {
        true
    }

    fn replacement(&self, passed: &[Letter], new: Letter) -> &[Letter] {
        let node = passed.iter().rev().fold(self.look(new), |node, &letter| {
            self.children[&(node, letter)]
        });
        &self.right_sides[&node]
    }
}
