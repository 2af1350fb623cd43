//! Sims's search through partial coset tables, for the transitive actions of a presented group.
//!
//! They come by increasing degree, one for each class of conjugate subgroups. The search can pause
//! between any two tables.

use super::presentation::Presentation;
use super::table::{self, Table};
use crate::budget::{Budget, Halting};
use crate::words::{Generator, Letter, inverse_of, root_of};

const GAP: u32 = u32::MAX;

/// The search for the actions on two points and more.
pub struct LowIndex {
    generators: Vec<Generator>,
    width: usize,
    /// Each relator and its inverse, twice over, as columns.
    relators: Vec<Vec<usize>>,
    /// For each column, the relators and the places in them where it occurs.
    places: Vec<Vec<[usize; 2]>>,
    /// The degree that is looked for.
    degree: usize,
    /// Whether this pass has met a table with that many rows. If not, no larger one exists.
    is_reached: bool,
    /// The rows, one after another.
    entries: Vec<u32>,
    /// The entries that have been filled, in order.
    trail: Vec<usize>,
    choices: Vec<Choice>,
}

/// The first gap of a table, and the next row to put there.
struct Choice {
    entry: usize,
    target: usize,
    rows: usize,
    trail: usize,
}

impl LowIndex {
    /// Before its first table.
    pub fn new(presentation: &Presentation) -> LowIndex {
        let positions = presentation.positions();
        let column = |x: &Letter| table::column(&positions, *x);
        let width = 2 * presentation.generators.len();
        let (mut relators, mut places) = (Vec::new(), vec![Vec::new(); width]);
        let both = |relator: &Vec<Letter>| [relator.clone(), inverse_of(relator)];
        for relator in presentation.relators.iter().flat_map(both) {
            for (start, x) in root_of(&relator).iter().enumerate() {
                places[column(x)].push([relators.len(), start]);
            }
            relators.push(relator.iter().chain(&relator).map(column).collect());
        }
        LowIndex {
            generators: presentation.generators.clone(),
            width,
            relators,
            places,
            degree: 1,
            is_reached: width > 0,
            entries: Vec::new(),
            trail: Vec::new(),
            choices: Vec::new(),
        }
    }

    /// The next action, unless there is none up to this degree.
    pub fn next(&mut self, largest: usize, budget: &Budget) -> Halting<Option<Table>> {
        let width = self.width;
        loop {
            let Some(choice) = self.choices.last() else {
                if self.degree >= largest || !std::mem::take(&mut self.is_reached) {
                    return Ok(None);
                }
                self.degree += 1;
                self.entries = vec![GAP; self.degree * width];
                self.trail.clear();
                self.choose(0, 1);
                continue;
            };
            let Choice {
                entry,
                target,
                rows,
                trail,
            } = *choice;
            for filled in self.trail.drain(trail..) {
                self.entries[filled] = GAP;
            }
            let is_free = |row: &usize| self.entries[row * width + ((entry % width) ^ 1)] == GAP;
            let Some(target) = (target..self.degree.min(rows + 1)).find(is_free) else {
                self.choices.pop();
                continue;
            };
            let rows = rows.max(target + 1);
            self.is_reached |= rows == self.degree;
            let is_possible = self.deduce(entry, target, budget)? && self.is_first(rows, budget)?;
            self.choices.last_mut().expect("there is one").target = target + 1;
            if !is_possible {
                continue;
            }
            match (entry..rows * width).find(|&position| self.entries[position] == GAP) {
                Some(gap) => self.choose(gap, rows),
                None if rows < self.degree => {}
                None => {
                    return Ok(Some(Table::new(
                        self.generators.clone(),
                        self.entries.clone(),
                    )));
                }
            }
        }
    }

    fn choose(&mut self, entry: usize, rows: usize) {
        self.choices.push(Choice {
            entry,
            target: 0,
            rows,
            trail: self.trail.len(),
        });
    }

    fn join(&mut self, entry: usize, target: usize) {
        let back = target * self.width + ((entry % self.width) ^ 1);
        self.entries[entry] = target as u32;
        self.entries[back] = (entry / self.width) as u32;
        self.trail.extend([entry, back]);
    }

    /// Fills an entry, and then each gap of one letter in a relator. False if one cannot close.
    fn deduce(&mut self, entry: usize, target: usize, budget: &Budget) -> Halting<bool> {
        let width = self.width;
        let mut done = self.trail.len();
        self.join(entry, target);
        while let Some(&filled) = self.trail.get(done) {
            done += 2;
            for i in 0..self.places[filled % width].len() {
                let [relator, start] = self.places[filled % width][i];
                let relator = &self.relators[relator];
                let mut rest = &relator[start..][..relator.len() / 2];
                let step = |row: usize, column: usize| {
                    Some(self.entries[row * width + column]).filter(|&coset| coset != GAP)
                };
                let [mut front, mut back] = [filled / width; 2];
                while let Some(next) = rest.first().and_then(|&column| step(front, column)) {
                    (front, rest) = (next as usize, &rest[1..]);
                }
                while let Some(next) = rest.last().and_then(|&column| step(back, column ^ 1)) {
                    (back, rest) = (next as usize, &rest[..rest.len() - 1]);
                }
                budget.spend(1 + (relator.len() / 2 - rest.len()) / 4)?;
                match *rest {
                    [] if front != back => return Ok(false),
                    [column] => self.join(front * width + column, back),
                    _ => {}
                }
            }
        }
        Ok(true)
    }

    /// Whether the table, as far as it goes, is no greater than those that start from its other rows.
    fn is_first(&self, rows: usize, budget: &Budget) -> Halting<bool> {
        budget.spend(5 + 2 * rows)?;
        let (mut numbers, mut order) = (vec![GAP; rows], Vec::with_capacity(rows));
        for start in 1..rows {
            for row in order.drain(..) {
                numbers[row] = GAP;
            }
            numbers[start] = 0;
            order.push(start);
            for (entry, &coset) in self.entries[..rows * self.width].iter().enumerate() {
                let row = order.get(entry / self.width);
                let other = row.map_or(GAP, |row| {
                    self.entries[row * self.width + entry % self.width]
                });
                if coset == GAP || other == GAP {
                    break;
                }
                let number = &mut numbers[other as usize];
                if *number == GAP {
                    *number = order.len() as u32;
                    order.push(other as usize);
                }
                if *number < coset {
                    return Ok(false);
                } else if *number > coset {
                    break;
                }
            }
        }
        Ok(true)
    }
}
