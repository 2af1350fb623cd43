//! Todd-Coxeter enumeration in the Haselgrove-Leech-Trotter order, with a label on each entry.
//!
//! The entry `(d, w)` in row `c` and column `x` says that `r(c) x = w r(d)`, where `r` is some
//! choice of coset representatives and `w` is a word in the subgroup's generators. Labels are kept
//! as one straight-line program, and only those of the finished table become words.

use hashbrown::HashMap;

use super::table::Table;
use crate::budget::{Budget, Halting, Stop};
use crate::limits::{self, Limit};
use crate::words::{Generator, Letter, Word, rotated};

/// Steps allowed for each coset of the limit. More would let longer relators through, and put off
/// the refusal of an infinite index.
const STEPS_PER_COSET: usize = 300;

/// From how many cosets a word is traced in an unfinished table. Later ones have few edges.
const STARTS: u32 = 24;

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

struct Enumeration<'a> {
    width: usize,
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

/// What an enumeration of the elements had found when it was stopped. Each of its edges is true.
pub struct Explored<'a> {
    enumeration: Enumeration<'a>,
    position: HashMap<Generator, usize>,
}

impl Explored<'_> {
    /// True only if the word is trivial: it closes at one of the first cosets, which have been
    /// worked on longest.
    pub fn proves_trivial(&self, word: &[Letter]) -> Halting<bool> {
        let enumeration = &self.enumeration;
        enumeration.budget.spend(20 + 4 * word.len())?;
        let column = |x: &Letter| 2 * self.position[&x.generator()] + usize::from(x.is_inverse());
        let word = Vec::from_iter(word.iter().map(column));
        let step = |at: u32, &column: &usize| enumeration.get(at, column).map(|entry| entry.coset);
        let starts = 0..STARTS.min(enumeration.parents.len() as u32);
        Ok(starts
            .filter(|&start| enumeration.is_alive(start))
            .any(|start| word.iter().try_fold(start, step) == Some(start)))
    }
}

/// True only if the word is trivial. The relators are laid down where its syllables end, which
/// reaches along powers too long for [`explore`].
pub fn pursue(
    generators: &[Generator],
    relators: &[Word],
    word: &Word,
    budget: &Budget,
) -> Halting<bool> {
    let (mut enumeration, columns) = begin(generators, 0, relators, limits::COSETS, budget)?;
    let path = begin(
        generators,
        0,
        std::slice::from_ref(word),
        limits::COSETS,
        budget,
    )?
    .1
    .concat();
    let mut corners = vec![0];
    for run in path.chunk_by(|a, b| a == b) {
        for &column in run {
            enumeration.define(enumeration.parents.len() as u32 - 1, column)?;
        }
        corners.push(enumeration.parents.len() as u32 - 1);
    }
    for relator in &columns {
        for start in (0..relator.len()).filter(|&i| i == 0 || relator[i] != relator[i - 1]) {
            for &corner in &corners {
                let alive = enumeration.find(corner).coset;
                enumeration.scan(alive, &rotated(relator, start))?;
            }
        }
    }
    Ok(enumeration.find(corners[corners.len() - 1]).coset == 0)
}

/// The regular action of a group, or else what is known of it at the limit.
pub fn explore<'a>(
    generators: &[Generator],
    relators: &[Word],
    limit: Limit,
    budget: &'a Budget,
) -> Halting<Result<Table, Explored<'a>>> {
    let (mut enumeration, columns) = begin(generators, 0, relators, limit, budget)?;
    match enumeration.run(&columns) {
        Err(Stop::Limit(_)) => Ok(Err(Explored {
            enumeration,
            position: generators.iter().copied().zip(0..).collect(),
        })),
        ended => ended.and_then(|()| Ok(Ok(enumeration.finish(generators, 0)?.table))),
    }
}

/// The cosets of the subgroup that the first `inner` generators generate.
pub fn enumerate(
    generators: &[Generator],
    inner: usize,
    relators: &[Word],
    limit: Limit,
    budget: &Budget,
) -> Halting<Enumerated> {
    let (mut enumeration, columns) = begin(generators, inner, relators, limit, budget)?;
    enumeration.run(&columns)?;
    enumeration.finish(generators, inner)
}

/// A search for the index of the subgroup that some words generate. It goes on where it was cut short.
pub fn index<'a>(
    generators: &[Generator],
    [relators, subgroup]: [&[Word]; 2],
    limit: Limit,
    budget: &'a Budget,
) -> Halting<impl FnMut() -> Halting<usize> + use<'a>> {
    let (mut enumeration, mut columns) = begin(generators, 0, relators, limit, budget)?;
    let (_, mut loops) = begin(generators, 0, subgroup, limit, budget)?;
    enumeration.share_involutions(&mut columns, &mut loops);
    Ok(move || {
        while let Some(word) = loops.last() {
            enumeration.scan(0, word)?;
            loops.pop();
        }
        enumeration.run(&columns)?;
        let cosets = 0..enumeration.parents.len() as u32;
        Ok(cosets.filter(|&own| enumeration.is_alive(own)).count())
    })
}

/// The cosets of the subgroup that some words generate. The labels have `Generator(i)` for word `i`,
/// and the table has those too, before the others. Also gives the relators as the table has them.
pub fn of_subgroup(
    generators: &[Generator],
    [relators, subgroup]: [&[Word]; 2],
    budget: &Budget,
) -> Halting<(Enumerated, Vec<Word>)> {
    let inner = (0..subgroup.len() as u32).map(Generator);
    let mut all = Vec::new();
    for relator in relators {
        all.push(after(subgroup.len(), relator, budget)?);
    }
    for (g, word) in inner.clone().zip(subgroup) {
        all.push(after(subgroup.len(), word, budget)?.times(&Word::generator(g).inverse()));
    }
    let outer = generators
        .iter()
        .map(|g| Generator(g.0 + subgroup.len() as u32));
    let generators = Vec::from_iter(inner.chain(outer));
    Ok((
        enumerate(&generators, subgroup.len(), &all, limits::COSETS, budget)?,
        all,
    ))
}

/// A word as that table has it, after so many generators of the subgroup.
pub fn after(inner: usize, word: &Word, budget: &Budget) -> Halting<Word> {
    word.substitute(&|g| Word::generator(Generator(g.0 + inner as u32)), budget)
}

/// The table with its first row, and the relators as lists of columns.
fn begin<'a>(
    generators: &[Generator],
    inner: usize,
    relators: &[Word],
    limit: Limit,
    budget: &'a Budget,
) -> Halting<(Enumeration<'a>, Vec<Vec<usize>>)> {
    let position: HashMap<Generator, usize> = generators.iter().copied().zip(0..).collect();
    let mut columns = Vec::<Vec<usize>>::new();
    let mut total = 0;
    for relator in relators {
        let letters = relator.spell(budget)?.into_iter().flat_map(|s| s.letters());
        columns.push(
            letters
                .map(|x| 2 * position[&x.generator()] + usize::from(x.is_inverse()))
                .collect(),
        );
        total += relator.size() as usize;
        limits::SPELLING.check(total / 10)?;
    }
    columns.sort_by_key(Vec::len);
    let width = 2 * generators.len();
    let mut enumeration = Enumeration {
        width,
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
    Ok((enumeration, columns))
}

impl Enumeration<'_> {
    /// Gives a generator whose square is a relator one column, in place of two and that relator. The
    /// table must be new, and gets no labels.
    fn share_involutions(&mut self, relators: &mut Vec<Vec<usize>>, loops: &mut [Vec<usize>]) {
        let mut is_involution = vec![false; self.width / 2];
        for square in relators.extract_if(.., |own| matches!(own[..], [x, y] if x == y)) {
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
        self.width = self.inverse.len();
        self.entries.truncate(self.width);
    }

    fn run(&mut self, relators: &[Vec<usize>]) -> Halting<()> {
        while (self.scanned as usize) < self.parents.len() {
            let coset = self.scanned;
            self.pay()?;
            for relator in relators {
                if self.is_alive(coset) {
                    self.scan(coset, relator)?;
                }
            }
            for column in 0..self.width {
                if self.is_alive(coset) && self.get(coset, column).is_none() {
                    self.define(coset, column)?;
                }
            }
            self.scanned += 1;
        }
        Ok(())
    }

    fn is_alive(&self, coset: u32) -> bool {
        self.parents[coset as usize].coset == coset
    }

    fn get(&self, coset: u32, column: usize) -> Option<Entry> {
        Some(self.entries[coset as usize * self.width + column])
            .filter(|entry| entry.coset != UNDEFINED.coset)
    }

    fn set(&mut self, coset: u32, column: usize, entry: Entry) {
        self.entries[coset as usize * self.width + column] = entry;
        self.entries[entry.coset as usize * self.width + self.inverse[column]] = Entry {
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

    fn define(&mut self, from: u32, column: usize) -> Halting<()> {
        self.limit
            .at(self.limit.value.min(u32::MAX as usize - 1))
            .check(self.parents.len() + 1)?;
        self.spend(4 * self.width)?;
        let fresh = Entry {
            coset: self.parents.len() as u32,
            label: 0,
        };
        self.parents.push(fresh);
        self.entries
            .resize(self.entries.len() + self.width, UNDEFINED);
        self.set(from, column, fresh);
        Ok(())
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
    fn scan(&mut self, coset: u32, relator: &[usize]) -> Halting<()> {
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
            self.spend(4 * self.width)?;
            for column in 0..self.width {
                let Some(entry) = self.get(gone, column) else {
                    continue;
                };
                self.entries[entry.coset as usize * self.width + self.inverse[column]] = UNDEFINED;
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

    fn finish(self, generators: &[Generator], inner: usize) -> Halting<Enumerated> {
        let alive: Vec<u32> = (0..self.parents.len() as u32)
            .filter(|&coset| self.is_alive(coset))
            .collect();
        let entries: Vec<Entry> = alive
            .iter()
            .flat_map(|&c| &self.entries[c as usize * self.width..][..self.width])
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
