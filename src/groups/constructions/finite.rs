//! Finite groups, from permutations or a presentation: a sheet for each element, and no labels.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use indexmap::IndexSet;

use crate::budget::{Budget, Halting};
use crate::groups::character::Sums;
use crate::groups::covers::labels::{Address, Labels};
use crate::groups::covers::sheet::{Move, Moves, Sheet};
use crate::groups::fault::Fault;
use crate::groups::group::{Construction, Group, distinct};
use crate::groups::kind::Kind;
use crate::groups::normaliser::Normaliser;
use crate::groups::presentations::cosets;
use crate::groups::presentations::table::Table;
use crate::integers::Int;
use crate::limits::{self, Limit};
use crate::words::{Generator, Letter, Syllable, Word, inverted};

/// The image of each point that moves.
pub type Permutation = BTreeMap<Int, Int>;

struct Finite {
    table: Table,
    /// Permutations come without a presentation; theirs is read off the table.
    relators: Option<Vec<Word>>,
}

impl Group {
    /// The group with this presentation, if its cosets can be enumerated within the limit.
    pub fn finite(
        generators: Vec<Generator>,
        relators: Vec<Word>,
        limit: Limit,
        budget: &Budget,
    ) -> Result<Group, Fault> {
        distinct(&generators)?;
        let table = cosets::enumerate(&generators, 0, &relators, limit, budget)?.table;
        Group::new(
            generators,
            Finite {
                table,
                relators: Some(relators),
            },
        )
    }

    /// The left factor of a product acts first.
    pub fn permutations(
        named: Vec<(Generator, Permutation)>,
        budget: &Budget,
    ) -> Result<Group, Fault> {
        let generators: Vec<Generator> = named.iter().map(|(g, _)| *g).collect();
        distinct(&generators)?;
        let points = Vec::from_iter(
            named
                .iter()
                .flat_map(|(_, moved)| moved.keys())
                .collect::<BTreeSet<_>>(),
        );
        let number = |point: &Int| points.partition_point(|other| *other < point) as u32;
        let images = |moved: &Permutation| {
            points
                .iter()
                .map(|&p| number(moved.get(p).unwrap_or(p)))
                .collect()
        };
        let actions: Vec<Vec<u32>> = named.iter().map(|(_, moved)| images(moved)).collect();

        let mut elements: IndexSet<Box<[u32]>> =
            IndexSet::from([(0..points.len() as u32).collect()]);
        let width = 2 * actions.len();
        let mut next = Vec::new();
        let mut done = 0;
        while done < elements.len() {
            for (i, action) in actions.iter().enumerate() {
                budget.spend(10 + points.len())?;
                let (to, _) = elements
                    .insert_full(elements[done].iter().map(|&p| action[p as usize]).collect());
                next.resize(elements.len() * width, 0);
                next[done * width + 2 * i] = to as u32;
                next[to * width + 2 * i + 1] = done as u32;
            }
            limits::SHEETS.check(elements.len())?;
            done += 1;
        }
        Group::new(
            generators.clone(),
            Finite {
                table: Table::new(generators, next),
                relators: None,
            },
        )
    }
}

impl Finite {
    /// The edges of the Cayley graph that are not in the table's tree.
    fn chords(&self) -> impl Iterator<Item = (usize, Generator, usize)> + '_ {
        let table = &self.table;
        let edges = table.order.iter().flat_map(move |&from| {
            table
                .generators()
                .iter()
                .map(move |&g| (from, g, table.target(from, g.letter())))
        });
        edges.filter(|&(from, g, to)| {
            table.parent(to) != Some((from, g.letter()))
                && table.parent(from) != Some((to, g.letter().inverse()))
        })
    }
}

impl Construction for Finite {
    fn kind(&self) -> Kind {
        Kind::Finite {
            order: self.table.cosets(),
        }
    }

    fn size(&self, _: &Budget) -> Halting<Option<Int>> {
        Ok(Some(self.table.cosets().into()))
    }

    fn sheets(&self) -> Int {
        self.table.cosets().into()
    }

    fn moves(self: Rc<Self>, _: &Address, _: &mut Labels) -> Halting<Box<dyn Moves>> {
        Ok(Box::new(self))
    }

    fn normal_form(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        let mut at = 0;
        for s in word {
            normaliser.budget.spend(s.length())?;
            at = s
                .letters()
                .fold(at, |at, letter| self.table.target(at, letter));
        }
        Ok(self.table.representative(at))
    }

    fn relators(&self, budget: &Budget) -> Halting<Vec<Word>> {
        let around = |(from, g, to): (usize, Generator, usize)| {
            let there = self.table.representative(from);
            let back = self.table.representative(to);
            let relator =
                Word::from_syllables(there.into_iter().chain([g.pow(1)]).chain(inverted(&back)));
            budget.spend(20 + relator.size() as usize).map(|()| relator)
        };
        self.relators
            .clone()
            .map_or_else(|| self.chords().map(around).collect(), Ok)
    }

    fn relator_sums(&self, budget: &Budget) -> Halting<Vec<Sums>> {
        if let Some(relators) = &self.relators {
            return relators
                .iter()
                .map(|relator| relator.exponent_sums(budget))
                .collect();
        }
        let generators = self.table.generators();
        let mut sums = vec![vec![0; generators.len()]; self.table.cosets()];
        let after = |sums: &[i32], s: Syllable| {
            generators
                .iter()
                .zip(sums)
                .map(|(&g, n)| n + s.power * i32::from(g == s.generator))
                .collect::<Vec<i32>>()
        };
        for &element in &self.table.order {
            if let Some((parent, letter)) = self.table.parent(element) {
                sums[element] = after(&sums[parent], letter.syllable());
            }
        }
        let mut different = BTreeSet::new();
        for (from, g, to) in self.chords() {
            budget.spend(10 + generators.len())?;
            different.insert(
                after(&sums[from], g.pow(1))
                    .iter()
                    .zip(&sums[to])
                    .map(|(a, b)| a - b)
                    .collect::<Vec<i32>>(),
            );
        }
        Ok(different
            .iter()
            .map(|row| {
                generators
                    .iter()
                    .zip(row)
                    .map(|(&g, &n)| (g, n.into()))
                    .collect()
            })
            .collect())
    }
}

impl Moves for Rc<Finite> {
    fn step(&mut self, sheet: &Sheet, letter: Letter, _: &mut Labels) -> Halting<Move> {
        Ok(Move {
            to: Sheet(self.table.target(sheet.index(), letter).into()),
            label: Word::empty(),
        })
    }

    fn anchor(&mut self, sheet: &Sheet) -> Word {
        Word::from_syllables(self.table.representative(sheet.index()))
    }
}
