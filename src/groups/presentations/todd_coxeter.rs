//! Todd-Coxeter enumeration in the Haselgrove-Leech-Trotter order, with a label on each entry.
//!
//! The entry `(d, w)` in row `c` and column `x` says that `r(c) x = w r(d)`, where `r` is some
//! choice of coset representatives and `w` is a word in the subgroup's generators. Labels are kept
//! as one straight-line program, and only those of the finished table become words.

use hashbrown::HashMap;

use super::table::{Table, column};
use crate::budget::{Budget, Halting};
use crate::limits::{self, Limit};
use crate::words::{Generator, Letter, Word};

/// Steps allowed for each coset of the limit. More would let longer relators through, and put off
/// the refusal of an infinite index.
const STEPS_PER_COSET: usize = 300;

/// A complete coset table with its labels.
pub struct Enumerated {
    pub table: Table,
    /// One for each entry of the table.
    pub labels: Vec<Word>,
}

/// A rule of the program, or minus one for its inverse. Zero is the identity, and the first rules
/// are the subgroup's generators.
type Label = i32;

#[derive(Clone, Copy)]
struct Entry {
    coset: u32,
    label: Label,
}

const UNDEFINED: Entry = Entry {
    coset: u32::MAX,
    label: 0,
};

/// A table while it is filled in.
pub struct Enumeration<'a> {
    positions: HashMap<Generator, usize>,
    /// For each column, that of the inverse letter.
    inverse: Vec<usize>,
    entries: Vec<Entry>,
    /// A coset that is its own parent is alive. Otherwise `r(c) = label r(parent)`.
    parents: Vec<Entry>,
    /// Where each rule's factors end in `factors`.
    rule_ends: Vec<usize>,
    factors: Vec<Label>,
    steps: usize,
    /// Work that the budget has yet to hear of. It may stop the enumeration only between scans.
    owed: usize,
    /// The cosets before this one have been scanned.
    scanned: u32,
    limit: Limit,
    budget: &'a Budget,
}

impl<'a> Enumeration<'a> {
    /// The table with its first row, for the subgroup that the first `inner` generators generate.
    pub fn new(generators: &[Generator], inner: usize, limit: Limit, budget: &'a Budget) -> Self {
        let width = 2 * generators.len();
        let mut enumeration = Enumeration {
            positions: generators.iter().copied().zip(0..).collect(),
            inverse: (0..width).map(|column| column ^ 1).collect(),
            entries: vec![UNDEFINED; width],
            parents: vec![Entry { coset: 0, label: 0 }],
            rule_ends: vec![0; inner + 1],
            factors: Vec::new(),
            steps: 0,
            owed: 0,
            scanned: 0,
            limit,
            budget,
        };
        for i in 0..inner {
            enumeration.set(
                0,
                2 * i,
                Entry {
                    coset: 0,
                    label: i as Label + 1,
                },
            );
        }
        enumeration
    }

    /// Words as lists of columns, the shortest first.
    pub fn columns(&self, words: &[Word]) -> Halting<Vec<Vec<usize>>> {
        let mut columns = Vec::<Vec<usize>>::new();
        let mut total = 0;
        for word in words {
            let letters = word
                .spell(self.budget)?
                .into_iter()
                .flat_map(|s| s.letters());
            columns.push(letters.map(|x| column(&self.positions, x)).collect());
            total += word.size() as usize;
            limits::SPELLING.check(total / 10)?;
        }
        columns.sort_by_key(Vec::len);
        Ok(columns)
    }

    /// Gives a generator whose square is a relator one column, in place of two and that relator. The
    /// table must be new, and gets no labels.
    pub fn share_involutions(&mut self, relators: &mut Vec<Vec<usize>>, loops: &mut [Vec<usize>]) {
        let mut is_involution = vec![false; self.width() / 2];
        for square in relators.extract_if(.., |relator| matches!(relator[..], [x, y] if x == y)) {
            is_involution[square[0] / 2] = true;
        }
        let mut renamed = Vec::new();
        self.inverse.clear();
        for is_shared in is_involution {
            let first = self.inverse.len();
            let second = first + usize::from(!is_shared);
            renamed.extend([first, second]);
            self.inverse.extend((first..=second).rev());
        }
        for column in relators.iter_mut().chain(loops).flatten() {
            *column = renamed[*column];
        }
        self.entries.truncate(self.width());
    }

    /// Scans the relators at every coset. It goes on where it was cut short.
    pub fn run(&mut self, relators: &[Vec<usize>]) -> Halting<()> {
        while (self.scanned as usize) < self.parents.len() {
            let coset = self.scanned;
            self.pay()?;
            for relator in relators {
                if self.is_alive(coset) {
                    self.scan(coset, relator)?;
                }
            }
            for column in 0..self.width() {
                if self.is_alive(coset) && self.get(coset, column).is_none() {
                    self.define(coset, column)?;
                }
            }
            self.scanned += 1;
        }
        Ok(())
    }

    /// The cosets that have not been merged into others, in order.
    pub fn alive(&self) -> impl Iterator<Item = u32> {
        (0..self.parents.len() as u32).filter(|&coset| self.is_alive(coset))
    }

    /// The coset that this one has been merged into, or itself.
    pub fn survivor(&mut self, coset: u32) -> u32 {
        self.find(coset).coset
    }

    /// Whether the edges so far lead along a word and back, from a coset that is alive and below `starts`.
    pub fn closes(&self, word: &[Letter], starts: u32) -> Halting<bool> {
        self.budget.spend(20 + 4 * word.len())?;
        let word = Vec::from_iter(word.iter().map(|&x| column(&self.positions, x)));
        let step = |at: u32, &column: &usize| self.get(at, column).map(|entry| entry.coset);
        Ok((0..starts.min(self.parents.len() as u32))
            .filter(|&start| self.is_alive(start))
            .any(|start| word.iter().try_fold(start, step) == Some(start)))
    }

    fn width(&self) -> usize {
        self.inverse.len()
    }

    fn place(&self, coset: u32, column: usize) -> usize {
        coset as usize * self.width() + column
    }

    fn is_alive(&self, coset: u32) -> bool {
        self.parents[coset as usize].coset == coset
    }

    fn get(&self, coset: u32, column: usize) -> Option<Entry> {
        Some(self.entries[self.place(coset, column)]).filter(|entry| entry.coset != UNDEFINED.coset)
    }

    fn set(&mut self, coset: u32, column: usize, entry: Entry) {
        let (forth, back) = (
            self.place(coset, column),
            self.place(entry.coset, self.inverse[column]),
        );
        self.entries[forth] = entry;
        self.entries[back] = Entry {
            coset,
            label: -entry.label,
        };
    }

    fn spend(&mut self, steps: usize) -> Halting<()> {
        self.steps += steps;
        let most = self
            .limit
            .value
            .max(limits::COSETS.value)
            .saturating_mul(STEPS_PER_COSET);
        if self.steps > most || self.rule_ends.len() > i32::MAX as usize / 2 {
            return Err(self.limit.into());
        }
        self.owed += 1 + steps / 2;
        Ok(())
    }

    fn pay(&mut self) -> Halting<()> {
        self.budget.spend(std::mem::take(&mut self.owed))
    }

    /// Puts a new coset at the end of an edge that was missing.
    pub fn define(&mut self, from: u32, column: usize) -> Halting<u32> {
        self.limit
            .at(self.limit.value.min(u32::MAX as usize - 1))
            .check(self.parents.len() + 1)?;
        let width = self.width();
        self.spend(4 * width)?;
        self.budget.grow(&mut self.entries, width)?;
        let fresh = Entry {
            coset: self.parents.len() as u32,
            label: 0,
        };
        self.parents.push(fresh);
        self.entries
            .resize(self.entries.len() + self.width(), UNDEFINED);
        self.set(from, column, fresh);
        Ok(fresh.coset)
    }

    fn product(&mut self, factors: &[Label]) -> Label {
        let start = self.factors.len();
        for &factor in factors.iter().filter(|&&factor| factor != 0) {
            if self.factors[start..].last() == Some(&-factor) {
                self.factors.pop();
            } else {
                self.factors.push(factor);
            }
        }
        if self.factors.len() <= start + 1 {
            return self.factors.drain(start..).next().unwrap_or(0);
        }
        self.rule_ends.push(self.factors.len());
        self.rule_ends.len() as Label - 1
    }

    /// Traces the relator from both ends, and defines cosets until the two traces meet.
    pub fn scan(&mut self, coset: u32, relator: &[usize]) -> Halting<()> {
        self.pay()?;
        self.spend(relator.len())?;
        let mut front = coset;
        let mut back = coset;
        let mut i = 0;
        let mut j = relator.len();
        loop {
            while let Some(entry) = (i < j).then(|| self.get(front, relator[i])).flatten() {
                front = entry.coset;
                i += 1;
            }
            while let Some(entry) = (i < j)
                .then(|| self.get(back, self.inverse[relator[j - 1]]))
                .flatten()
            {
                back = entry.coset;
                j -= 1;
            }
            if j <= i + 1 {
                break;
            }
            self.define(front, relator[i])?;
        }
        if i == j && front == back {
            return Ok(());
        }
        // Backwards around the relator, from `front` through `coset` to `back`.
        let mut at = front;
        let mut labels = Vec::new();
        let around = relator[..i].iter().rev().chain(relator[j..].iter().rev());
        for &column in around.take_while(|_| self.rule_ends.len() > 1) {
            let entry = self
                .get(at, self.inverse[column])
                .expect("it was just traced");
            labels.extend((entry.label != 0).then_some(entry.label));
            at = entry.coset;
        }
        let deduced = Entry {
            coset: back,
            label: self.product(&labels),
        };
        if i == j {
            return self.coincide(front, deduced);
        }
        self.set(front, relator[i], deduced);
        Ok(())
    }

    fn find(&mut self, coset: u32) -> Entry {
        while !self.is_alive(self.parents[coset as usize].coset) {
            let parent = self.parents[coset as usize];
            let above = self.parents[parent.coset as usize];
            self.parents[coset as usize] = Entry {
                coset: above.coset,
                label: self.product(&[parent.label, above.label]),
            };
        }
        self.parents[coset as usize]
    }

    /// Records that `r(coset) = label r(other)`. A coset that meets itself is left to the final
    /// check.
    fn merge(&mut self, coset: u32, other: Entry, dead: &mut Vec<u32>) {
        let a = self.find(coset);
        let b = self.find(other.coset);
        if a.coset != b.coset {
            let label = self.product(&[-a.label, other.label, b.label]);
            let (dying, label) = if a.coset > b.coset {
                (a.coset, label)
            } else {
                (b.coset, -label)
            };
            self.parents[dying as usize] = Entry {
                coset: a.coset.min(b.coset),
                label,
            };
            dead.push(dying);
        }
    }

    fn coincide(&mut self, coset: u32, other: Entry) -> Halting<()> {
        let mut dead = Vec::new();
        let mut done = 0;
        self.merge(coset, other, &mut dead);
        while let Some(&gone) = dead.get(done) {
            done += 1;
            self.spend(4 * self.width())?;
            for column in 0..self.width() {
                let Some(entry) = self.get(gone, column) else {
                    continue;
                };
                let back = self.place(entry.coset, self.inverse[column]);
                self.entries[back] = UNDEFINED;
                let from = self.find(gone);
                let to = self.find(entry.coset);
                let label = self.product(&[-from.label, entry.label, to.label]);
                let clash = match (
                    self.get(from.coset, column),
                    self.get(to.coset, self.inverse[column]),
                ) {
                    (Some(known), _) => (to.coset, -label, known),
                    (None, Some(known)) => (from.coset, label, known),
                    (None, None) => {
                        self.set(
                            from.coset,
                            column,
                            Entry {
                                coset: to.coset,
                                label,
                            },
                        );
                        continue;
                    }
                };
                let label = self.product(&[clash.1, clash.2.label]);
                self.merge(
                    clash.0,
                    Entry {
                        coset: clash.2.coset,
                        label,
                    },
                    &mut dead,
                );
            }
        }
        Ok(())
    }

    /// The table, once [`Self::run`] has ended.
    pub fn finish(self, generators: &[Generator], inner: usize) -> Halting<Enumerated> {
        let alive: Vec<u32> = self.alive().collect();
        let entries: Vec<Entry> = alive
            .iter()
            .flat_map(|&c| &self.entries[self.place(c, 0)..][..self.width()])
            .copied()
            .collect();
        let next = entries
            .iter()
            .map(|entry| alive.partition_point(|&coset| coset < entry.coset) as u32)
            .collect();

        let factors = |rule: usize| &self.factors[self.rule_ends[rule - 1]..self.rule_ends[rule]];
        let mut needed = vec![false; self.rule_ends.len()];
        for entry in &entries {
            needed[entry.label.unsigned_abs() as usize] = true;
        }
        for rule in (inner + 1..needed.len()).rev() {
            if needed[rule] {
                for factor in factors(rule) {
                    needed[factor.unsigned_abs() as usize] = true;
                }
            }
        }
        let mut words: Vec<Word> = std::iter::once(Word::empty())
            .chain(generators[..inner].iter().map(|&g| Word::generator(g)))
            .collect();
        let word = |words: &[Word], label: Label| {
            words[label.unsigned_abs() as usize].pow(&label.signum().into())
        };
        for (rule, &is_needed) in needed.iter().enumerate().skip(inner + 1) {
            let used = if is_needed { factors(rule) } else { &[] };
            self.budget.spend(1 + 20 * used.len())?;
            words.push(Word::product(
                used.iter().map(|&factor| word(&words, factor)),
            ));
        }
        let labels = entries
            .iter()
            .map(|entry| word(&words, entry.label))
            .collect();
        Ok(Enumerated {
            table: Table::new(generators.to_vec(), next),
            labels,
        })
    }
}
