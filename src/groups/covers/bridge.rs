//! The move `t` with `a t = t b` for each matched pair, between two covers with equally many
//! sheets.
//!
//! Both finite subgroups act freely on the sheets, so `t` can carry each orbit of one onto an orbit
//! of the other, at one new free letter an orbit. Any pairing of the orbits will do, so each is
//! paired only when a word first needs it.
//!
//! Invariant: `t^-1 a t` and its image read the same from every sheet.

use hashbrown::HashMap;
use indexmap::IndexSet;

use super::cover::Cover;
use super::labels::{Address, Labels};
use super::sheet::{Move, Sheet};
use crate::budget::Halting;
use crate::groups::core::group::Group;
use crate::groups::core::sheets::sheet_bound;
use crate::integers::Int;
use crate::words::{Letter, Word};

/// As many disjoint copies of a group's cover as are needed, each with letters of its own.
pub struct Copies {
    group: Group,
    address: Address,
    covers: HashMap<Int, Cover>,
    /// Where the sheets are not counted: those found so far, copy by copy, and how many have been
    /// explored.
    found: IndexSet<Sheet>,
    explored: usize,
}

/// Leads from the first of the sides to the last. In an HNN extension they are the same.
pub struct Bridge {
    pub sides: Vec<Copies>,
    /// The word that a crossing stands for.
    stable: Word,
    /// The crossings known so far, from each end, and how many first sheets of each end all have
    /// one.
    crossings: [HashMap<Sheet, Move>; 2],
    full_below: [usize; 2],
    /// A word of the base that conjugates one subgroup to the other as the stable letter does.
    imitated: Option<Word>,
}

impl Copies {
    /// The move of a letter, within the copy that holds the sheet.
    pub fn step(&mut self, sheet: &Sheet, letter: Letter, labels: &mut Labels) -> Halting<Move> {
        self.in_copy(sheet, labels, |cover, inner, labels| {
            cover.step(inner, letter, labels)
        })
    }

    fn read(&mut self, sheet: &Sheet, word: &Word, labels: &mut Labels) -> Halting<Move> {
        self.in_copy(sheet, labels, |cover, inner, labels| {
            cover.read(inner, word, labels)
        })
    }

    /// The sheets of all copies in one fixed order, in which each copy is finished before the next
    /// begins.
    fn nth_sheet(&mut self, n: usize, labels: &mut Labels) -> Halting<Sheet> {
        if self.group.counted_sheets().is_some() {
            return Ok(Sheet(n.into()));
        }
        while self.found.len() <= n {
            let Some(sheet) = self.found.get_index(self.explored).cloned() else {
                let (copy, _) = self.found[self.explored - 1].split(sheet_bound(&self.group));
                self.found
                    .insert(Sheet::FIRST.in_block(&(copy + Int::ONE), sheet_bound(&self.group)));
                continue;
            };
            for g in self.group.generators().to_vec() {
                let to = self.step(&sheet, g.letter(), labels)?.to;
                self.found.insert(to);
            }
            self.explored += 1;
        }
        Ok(self.found[n].clone())
    }

    fn in_copy(
        &mut self,
        sheet: &Sheet,
        labels: &mut Labels,
        go: impl FnOnce(&mut Cover, &Sheet, &mut Labels) -> Halting<Move>,
    ) -> Halting<Move> {
        let (copy, inner) = sheet.split(sheet_bound(&self.group));
        let Move { to, label } = go(self.cover(&copy, labels)?, &inner, labels)?;
        Ok(Move {
            to: to.in_block(&copy, sheet_bound(&self.group)),
            label,
        })
    }

    /// The anchors are the same in every copy, and the first copy always exists.
    pub fn anchor(&mut self, sheet: &Sheet) -> Word {
        let first = self
            .covers
            .get_mut(&Int::ZERO)
            .expect("the first copy is made at once");
        first.anchor(&sheet.split(sheet_bound(&self.group)).1)
    }

    fn cover(&mut self, copy: &Int, labels: &mut Labels) -> Halting<&mut Cover> {
        if !self.covers.contains_key(copy) {
            self.covers
                .insert(copy.clone(), Cover::at(&self.group, &self.address, labels)?);
        }
        Ok(self.covers.get_mut(copy).expect("it was just made"))
    }
}

impl Bridge {
    /// A bridge with no orbits paired yet, over one group or between two.
    pub fn new(
        groups: &[Group],
        stable: Word,
        imitated: Option<Word>,
        address: &Address,
        labels: &mut Labels,
    ) -> Halting<Bridge> {
        let mut sides = Vec::new();
        for group in groups {
            let mut copies = Copies {
                group: group.clone(),
                address: address.clone(),
                covers: HashMap::new(),
                found: IndexSet::from([Sheet::FIRST]),
                explored: 0,
            };
            copies.cover(&Int::ZERO, labels)?;
            sides.push(copies);
        }
        Ok(Bridge {
            sides,
            stable,
            imitated,
            crossings: Default::default(),
            full_below: Default::default(),
        })
    }

    /// Crosses from this end (0 or 1) to the other.
    pub fn cross(
        &mut self,
        end: usize,
        sheet: &Sheet,
        pairs: &[[Word; 2]],
        labels: &mut Labels,
    ) -> Halting<Move> {
        if !self.crossings[end].contains_key(sheet) {
            let mut ends = [sheet.clone(), self.partner(1 - end, sheet, labels)?];
            ends.rotate_left(end);
            self.pair_orbits(ends, pairs, labels)?;
        }
        Ok(self.crossings[end][sheet].clone())
    }

    /// A sheet of this end for a sheet of the other, neither of which has a crossing. Acting as an
    /// element of the base does, staying on the same sheet, or else keeping to the first ones,
    /// keeps the orbits of words short.
    fn partner(&mut self, end: usize, sheet: &Sheet, labels: &mut Labels) -> Halting<Sheet> {
        if let Some(word) = &self.imitated {
            let word = if end == 1 {
                word.clone()
            } else {
                word.inverse()
            };
            return Ok(self.sides[0].read(sheet, &word, labels)?.to);
        }
        if let [only] = self.sides.as_slice() {
            // Crossings form chains, and the one that starts here ends on a sheet without one.
            let chain =
                std::iter::successors(Some(sheet), |at| Some(&self.crossings[end].get(*at)?.to));
            if only.group.counted_sheets().is_none() || chain.clone().nth(1).is_none() {
                return Ok(chain.last().unwrap_or(sheet).clone());
            }
        }
        let side = end.min(self.sides.len() - 1);
        loop {
            let candidate = self.sides[side].nth_sheet(self.full_below[end], labels)?;
            if !self.crossings[end].contains_key(&candidate) {
                return Ok(candidate);
            }
            self.full_below[end] += 1;
        }
    }

    fn pair_orbits(
        &mut self,
        [from, to]: [Sheet; 2],
        pairs: &[[Word; 2]],
        labels: &mut Labels,
    ) -> Halting<()> {
        let last = self.sides.len() - 1;
        let meaning = Word::product([
            self.sides[0].anchor(&from),
            self.stable.clone(),
            self.sides[last].anchor(&to).inverse(),
        ]);
        let letter = labels.fresh(&self.sides[0].address, meaning)?;
        let mut open = std::collections::VecDeque::from([(from, to, letter)]);
        while let Some((from, to, label)) = open.pop_front() {
            if let Some(known) = self.crossings[0].get(&from) {
                debug_assert_eq!(known.to, to, "the matching is an isomorphism");
                continue;
            }
            debug_assert!(
                !self.crossings[1].contains_key(&to),
                "the subgroups act freely"
            );
            for [a, b] in pairs {
                let before = self.sides[0].read(&from, a, labels)?;
                let after = self.sides[last].read(&to, b, labels)?;
                let shifted = Word::product([before.label.inverse(), label.clone(), after.label]);
                open.push_back((before.to, after.to, shifted));
            }
            self.crossings[1].insert(
                to.clone(),
                Move {
                    to: from.clone(),
                    label: label.inverse(),
                },
            );
            self.crossings[0].insert(from, Move { to, label });
        }
        Ok(())
    }
}
