//! Reading a presentation as a graph product, an HNN extension or an amalgam.
//!
//! The last two are only proposals. Their constructions check that the matched subgroups are finite
//! and isomorphic, or free abelian.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;

use super::patterns::as_conjugation;
use crate::budget::{Budget, Halting};
use crate::groups::presentations::presentation::{Presentation, substituted};
use crate::words::{Alphabet, Generator, Graph, Letter, Word, rotated, word_of};

/// Amalgams are looked for among at most this many generators, since each pair of them is tried.
const MOST_GENERATORS: usize = 12;

/// A graph product, by the presentation of each factor.
pub struct Factors {
    pub factors: Vec<Presentation>,
    pub graph: Graph,
}

/// A presentation in terms of smaller ones.
pub enum Proposal {
    Hnn {
        base: Presentation,
        stable: Generator,
        pairs: Vec<[Word; 2]>,
    },
    Amalgam {
        sides: [Presentation; 2],
        pairs: Vec<[Word; 2]>,
    },
}

impl Presentation {
    /// The finest graph product that the relators show.
    pub(super) fn factors(&self, budget: &Budget) -> Halting<Factors> {
        let involutions = self.involutions();
        let opposite = |x: Letter, y: Letter| {
            y == x.inverse() || (y == x && involutions.contains(x.generator()))
        };
        let mut commuting = BTreeSet::new();
        let mut ties = Vec::new();
        for relator in &self.relators {
            match relator[..] {
                [a, b, c, d]
                    if opposite(a, c) && opposite(b, d) && a.generator() != b.generator() =>
                {
                    commuting.insert([
                        a.generator().min(b.generator()),
                        a.generator().max(b.generator()),
                    ]);
                }
                _ => ties.push(relator.clone()),
            }
        }
        loop {
            budget.spend(4 * self.length() + 30 * self.generators.len())?;
            let classes = self.classes(&ties, &[]);
            let owners: HashMap<Generator, usize> = classes
                .iter()
                .zip(0..)
                .flat_map(|(class, i)| class.iter().map(move |g| (g, i)))
                .collect();
            let mut between = BTreeMap::<(usize, usize), Vec<[Generator; 2]>>::new();
            for &pair in &commuting {
                let [i, j] = pair.map(|g| owners[&g]);
                between.entry((i.min(j), i.max(j))).or_default().push(pair);
            }
            between.retain(|(i, j), _| i != j);
            // Two classes that commute only in part are one factor.
            let in_part = between
                .iter()
                .filter(|((i, j), pairs)| pairs.len() < classes[*i].count() * classes[*j].count());
            let before = ties.len();
            ties.extend(in_part.map(|(_, pairs)| pairs[0].map(Generator::letter).to_vec()));
            if ties.len() == before {
                budget.spend(classes.len() * (self.relators.len() + self.generators.len()) / 2)?;
                let factors = classes.iter().map(|class| self.restricted(class)).collect();
                return Ok(Factors {
                    factors,
                    graph: Graph::new(classes.len(), between.into_keys()),
                });
            }
        }
    }

    /// The ways in which its relators fall into two parts, or conjugate by one generator.
    pub(super) fn splittings(&self, budget: &Budget) -> Halting<Vec<Proposal>> {
        if self.generators.len() > MOST_GENERATORS || self.relators.len() < 2 {
            return Ok(Vec::new());
        }
        budget.spend(self.length() * (self.generators.len().pow(2) + 2 * self.relators.len()))?;
        let mut all: Vec<Proposal> = self
            .generators
            .iter()
            .filter_map(|&t| self.as_hnn(t))
            .collect();
        all.extend((0..self.relators.len()).filter_map(|link| self.linked_by(link)));
        for (i, &g) in self.generators.iter().enumerate() {
            all.extend(self.sharing(&[g], budget)?);
            for &h in &self.generators[..i] {
                all.extend(self.sharing(&[h, g], budget)?);
            }
        }
        Ok(all)
    }

    /// The same, for edge groups that may be infinite. One relator is enough, and a free group may
    /// be split in any way.
    pub(super) fn splittings_over_abelian(&self, budget: &Budget) -> Halting<Vec<Proposal>> {
        if self.generators.len() > MOST_GENERATORS {
            return Ok(Vec::new());
        }
        let mut all = Vec::from_iter(self.generators.iter().filter_map(|&t| self.as_hnn(t)));
        for first in 1..1usize << self.generators.len().saturating_sub(1) {
            budget.spend(50 + self.length())?;
            let chosen = self
                .generators
                .iter()
                .enumerate()
                .filter(|(i, _)| first >> i & 1 == 1);
            all.extend(self.as_amalgam(&chosen.map(|(_, &g)| g).collect()));
        }
        all.extend(self.splittings(budget)?);
        Ok(all)
    }

    /// Two sides, if each relator that has letters of both equates a word of each.
    fn as_amalgam(&self, first: &Alphabet) -> Option<Proposal> {
        let is_first = |x: &Letter| first.contains(x.generator());
        let mut pairs = Vec::new();
        for relator in &self.relators {
            let n = relator.len();
            let starts = |&i: &usize| is_first(&relator[i]) && !is_first(&relator[(i + n - 1) % n]);
            let Some(start) = (0..n).find(starts) else {
                continue;
            };
            let word = rotated(relator, start);
            let (left, right) = word.split_at(word.iter().position(|x| !is_first(x))?);
            if right.iter().any(is_first) {
                return None;
            }
            pairs.push([word_of(left), word_of(right).inverse()]);
        }
        Some(Proposal::Amalgam {
            sides: [self.restricted(first), self.without(first)],
            pairs,
        })
    }

    fn without(&self, gone: &Alphabet) -> Presentation {
        self.restricted(
            &self
                .generators
                .iter()
                .copied()
                .filter(|&g| !gone.contains(g))
                .collect(),
        )
    }

    fn as_hnn(&self, stable: Generator) -> Option<Proposal> {
        let with_stable = self
            .relators
            .iter()
            .filter(|relator| relator.iter().any(|x| x.generator() == stable));
        let pairs = with_stable.map(|relator| {
            as_conjugation(relator, stable)
                .map(|conjugation| [word_of(&conjugation.from), word_of(&conjugation.to)])
        });
        Some(Proposal::Hnn {
            pairs: pairs.collect::<Option<_>>()?,
            base: self.without(&Alphabet::from_iter([stable])),
            stable,
        })
    }

    /// Two sides that only one relator joins, which equates a word of each.
    fn linked_by(&self, link: usize) -> Option<Proposal> {
        let relator = &self.relators[link];
        let others = self.relators.iter().filter(|other| *other != relator);
        let first = self
            .classes(others, &[])
            .into_iter()
            .find(|class| class.contains(relator[0].generator()))?;
        let links = |proposal: &Proposal| matches!(proposal, Proposal::Amalgam { pairs, .. } if !pairs.is_empty());
        self.as_amalgam(&first).filter(links)
    }

    /// Two sides that have only these generators in common. The second gets copies of them.
    fn sharing(&self, common: &[Generator], budget: &Budget) -> Halting<Option<Proposal>> {
        let classes = self.classes(&self.relators, common);
        let [first, _, ..] = &classes[..] else {
            return Ok(None);
        };
        let copies: BTreeMap<Generator, Vec<Letter>> = common
            .iter()
            .zip(self.unused()..)
            .map(|(&g, i)| (g, vec![Generator(i).letter()]))
            .collect();
        let Presentation {
            generators,
            relators,
        } = self.without(first);
        let generators = generators
            .iter()
            .map(|g| copies.get(g).map_or(*g, |copy| copy[0].generator()))
            .collect();
        let relators = relators
            .iter()
            .map(|relator| substituted(relator, &copies, budget))
            .collect::<Halting<Vec<_>>>()?;
        Ok(Some(Proposal::Amalgam {
            sides: [
                self.restricted(&first.iter().chain(common.iter().copied()).collect()),
                Presentation::new(generators, relators, budget)?,
            ],
            pairs: copies
                .iter()
                .map(|(&g, copy)| [Word::generator(g), word_of(copy)])
                .collect(),
        }))
    }
}
