//! Words for permutations, after Minkwitz.
//!
//! The words that a stabiliser chain would carry grow exponentially. So its table is filled a
//! second time, with short words only, until the element can be sifted through it.

use std::collections::BTreeMap;

use super::chain::Stabilisers;
use super::images::{Images, Permutations};
use crate::budget::{Budget, Halting};
use crate::limits;
use crate::words::{Generator, Letter, Word, freely_reduced, inverse_of, word_of};

/// The longest word that enters the table at first. The bound grows by a quarter in each round.
const FIRST_BOUND: usize = 8;

#[derive(Clone)]
struct Spelt {
    element: Images,
    letters: Vec<Letter>,
}

impl Spelt {
    fn times(&self, other: &Spelt, budget: &Budget) -> Halting<Spelt> {
        budget.spend(5 + (self.letters.len() + other.letters.len()) / 4)?;
        Ok(Spelt {
            element: self.element.times(&other.element, budget)?,
            letters: freely_reduced(self.letters.iter().chain(&other.letters).copied()),
        })
    }

    fn inverse(&self) -> Spelt {
        Spelt {
            element: self.element.inverse(),
            letters: inverse_of(&self.letters),
        }
    }
}

/// For each point of the base, and each image, an element that takes the image back and fixes the
/// earlier points.
struct WordTable<'a> {
    levels: Vec<(u32, BTreeMap<u32, Spelt>)>,
    budget: &'a Budget,
}

impl WordTable<'_> {
    /// Sifts an element while its word stays within the bound, and keeps it wherever it is the
    /// shortest.
    fn offer(&mut self, mut new: Spelt, bound: usize) -> Halting<()> {
        for (point, ways) in &mut self.levels {
            let image = new.element.of(*point);
            if new.letters.len() > bound {
                break;
            }
            if image == *point {
                continue;
            }
            let old = ways.get(&image).cloned();
            if old
                .as_ref()
                .is_none_or(|old| new.letters.len() < old.letters.len())
            {
                ways.insert(image, new.inverse());
            }
            let Some(old) = old else { break };
            new = new.times(&old, self.budget)?;
        }
        Ok(())
    }

    /// The inverse of the element's word, if the table has all the entries for it.
    fn undo(&self, element: &Images) -> Halting<Option<Vec<Letter>>> {
        let mut rest = Spelt {
            element: element.clone(),
            letters: Vec::new(),
        };
        for (point, ways) in &self.levels {
            let image = rest.element.of(*point);
            match ways.get(&image) {
                Some(way) => rest = rest.times(way, self.budget)?,
                None if image == *point => {}
                None => return Ok(None),
            }
        }
        Ok(Some(rest.letters))
    }
}

impl Permutations {
    /// A word for the element, if it lies in the group. It is short, but seldom the shortest.
    pub fn factorise(&self, element: &Images, budget: &Budget) -> Halting<Option<Word>> {
        let chain = Stabilisers::new(self, budget)?;
        if chain.digits(0, element, budget)?.is_none() {
            return Ok(None);
        }
        let mut table = WordTable {
            levels: chain
                .levels
                .iter()
                .map(|level| (level.point, BTreeMap::new()))
                .collect(),
            budget,
        };
        let spelt = |(g, element): (&Generator, &Images)| Spelt {
            element: element.clone(),
            letters: vec![g.letter()],
        };
        let generators: Vec<Spelt> = self.named.iter().map(spelt).collect();
        let mut bound = FIRST_BOUND;
        loop {
            // Once all these products sift to the identity, the table is full, by Schreier's lemma.
            let entries = table.levels.iter().flat_map(|(_, ways)| ways.values());
            let mut known: Vec<Spelt> = generators.iter().chain(entries).cloned().collect();
            known.sort_by_key(|entry| entry.letters.len());
            for first in &known {
                table.offer(first.clone(), bound)?;
                let inverse = first.inverse();
                for second in known
                    .iter()
                    .take_while(|second| first.letters.len() + second.letters.len() <= bound)
                {
                    table.offer(inverse.times(second, budget)?, bound)?;
                    table.offer(first.times(second, budget)?, bound)?;
                }
            }
            if let Some(letters) = table.undo(element)? {
                return Ok(Some(word_of(&letters).inverse()));
            }
            bound += bound / 4;
            limits::SPELLING.check(bound)?;
        }
    }
}
