//! Finite extensions, normal or not: the paper's Theorem 17.
//!
//! A word moves from coset to coset and leaves behind a word of the base, which the base's cover
//! reads. So the sheets are the cosets times the base's sheets, and the labels are the base's.
//!
//! Invariant: `representative(c) x = label(c, x) representative(target(c, x))`.

use std::rc::Rc;

use hashbrown::HashMap;

use crate::budget::{Budget, Halting};
use crate::groups::covers::cover::Cover;
use crate::groups::covers::labels::{Address, Labels};
use crate::groups::covers::sheet::{Move, Moves, Sheet};
use crate::groups::fault::Fault;
use crate::groups::group::{Construction, Group, generators_of};
use crate::groups::kind::Kind;
use crate::groups::normaliser::Normaliser;
use crate::groups::presentations::cosets;
use crate::groups::presentations::table::Table;
use crate::integers::Int;
use crate::limits::{self, Limit};
use crate::words::{Generator, Letter, Shape, Syllable, Word, push_reduced};

/// How many killed elements are compared, to show the shortest. More would give a neater message,
/// later.
const WITNESSES: usize = 32;

struct Extension {
    base: Group,
    table: Table,
    labels: Vec<Word>,
    relators: Vec<Word>,
    /// Whether the check of the embedding had a whole presentation of the base.
    is_checked: bool,
}

impl Group {
    /// The base with more generators and relators. It must embed, with an index within the limit.
    pub fn extension(
        base: Group,
        more: &[Generator],
        relators: Vec<Word>,
        limit: Limit,
        budget: &Budget,
    ) -> Result<Group, Fault> {
        let generators = generators_of(std::slice::from_ref(&base), more)?;
        let all = [base.relators(budget)?, relators.clone()].concat();
        let cosets::Enumerated { table, labels } =
            cosets::enumerate(&generators, base.generators().len(), &all, limit, budget)?;
        let mut extension = Extension {
            is_checked: base.is_presented(budget)?,
            base,
            table,
            labels,
            relators,
        };
        extension.rebase_labels(budget)?;
        extension.check_embedding(&all, budget)?;
        Group::new(generators, extension)
    }
}

impl Extension {
    /// Changes the representatives to the table's shortest words, and shortens the labels.
    fn rebase_labels(&mut self, budget: &Budget) -> Halting<()> {
        let table = &self.table;
        let mut short = HashMap::new();
        let mut shifts = vec![Word::empty(); table.cosets()];
        for &coset in &table.order {
            if let Some((parent, letter)) = table.parent(coset) {
                let shift = shifts[parent].times(&self.labels[table.entry(parent, letter)]);
                shifts[coset] = self.base.shorten(&shift, &mut short, budget)?;
            }
        }
        for coset in 0..table.cosets() {
            for letter in table.generators().iter().map(|g| g.letter()) {
                let entry = table.entry(coset, letter);
                let to = table.target(coset, letter);
                let label = Word::product([
                    shifts[coset].clone(),
                    self.labels[entry].clone(),
                    shifts[to].inverse(),
                ]);
                self.labels[entry] = self.base.shorten(&label, &mut short, budget)?;
                self.labels[table.entry(to, letter.inverse())] = self.labels[entry].inverse();
            }
        }
        Ok(())
    }

    /// If every relator has a trivial label from every coset, the group acts on the pairs of a base
    /// element and a coset, and the base acts faithfully. Any other label is killed by the
    /// relators.
    fn check_embedding(&self, relators: &[Word], budget: &Budget) -> Result<(), Fault> {
        let mut killed = Vec::new();
        let mut base = self.base.covering(budget);
        for relator in relators {
            let relator = relator.spell(budget)?;
            for coset in 0..self.table.cosets() {
                let label =
                    Word::product(self.trace(coset, &relator, budget)?.1.into_iter().cloned());
                if killed.len() < WITNESSES && !base.is_trivial(&label)? {
                    killed.push(self.base.shorten(&label, &mut HashMap::new(), budget)?);
                }
            }
        }
        let inverses = |word: &Word| matches!(word.shape(), Shape::Syllables(s) if s[0].power < 0);
        let shortest = killed.into_iter().min_by_key(Word::size);
        shortest.map_or(Ok(()), |word| {
            Err(Fault::Collapse(if inverses(&word) {
                word.inverse()
            } else {
                word
            }))
        })
    }

    /// The coset that a word leads to, and the labels on the way.
    fn trace(
        &self,
        mut coset: usize,
        word: &[Syllable],
        budget: &Budget,
    ) -> Halting<(usize, Vec<&Word>)> {
        let mut labels = Vec::new();
        for letter in word.iter().flat_map(|s| s.letters()) {
            budget.spend(3)?;
            labels.extend(
                Some(&self.labels[self.table.entry(coset, letter)])
                    .filter(|label| !label.is_empty()),
            );
            coset = self.table.target(coset, letter);
        }
        Ok((coset, labels))
    }
}

impl Construction for Extension {
    fn kind(&self) -> Kind {
        Kind::Extension {
            index: self.table.cosets(),
        }
    }

    fn parts(&self) -> &[Group] {
        std::slice::from_ref(&self.base)
    }

    fn is_unchecked(&self) -> bool {
        !self.is_checked
    }

    fn size(&self, budget: &Budget) -> Halting<Option<Int>> {
        Ok(self
            .base
            .size(budget)?
            .map(|size| size * Int::from(self.table.cosets())))
    }

    fn sheets(&self) -> Int {
        self.base.sheets() * Int::from(self.table.cosets())
    }

    fn moves(self: Rc<Self>, address: &Address, labels: &mut Labels) -> Halting<Box<dyn Moves>> {
        Ok(Box::new(Induced {
            base: Cover::at(&self.base, address, labels)?,
            extension: self,
        }))
    }

    /// The normal form of an element of the base, followed by a coset's representative.
    fn normal_form(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        let (coset, labels) = self.trace(0, word, normaliser.budget)?;
        limits::SPELLING.check(labels.iter().fold(0, |sum: usize, label| {
            sum.saturating_add(label.size() as usize)
        }))?;
        let inner = Word::product(labels.into_iter().cloned()).spell(normaliser.budget)?;
        let mut normal = self.base.normal_form(&inner, normaliser)?;
        for s in self.table.representative(coset) {
            push_reduced(&mut normal, s);
        }
        Ok(normal)
    }

    fn relators(&self, _: &Budget) -> Halting<Vec<Word>> {
        Ok(self.relators.clone())
    }
}

struct Induced {
    extension: Rc<Extension>,
    base: Cover,
}

impl Moves for Induced {
    fn step(&mut self, sheet: &Sheet, letter: Letter, labels: &mut Labels) -> Halting<Move> {
        let Extension {
            base,
            table,
            labels: words,
            ..
        } = &*self.extension;
        let (coset, inner) = sheet.split(base.sheets());
        let coset = Sheet(coset).index();
        let Move { to, label } =
            self.base
                .read(&inner, &words[table.entry(coset, letter)], labels)?;
        Ok(Move {
            to: to.in_block(&table.target(coset, letter).into(), base.sheets()),
            label,
        })
    }

    fn anchor(&mut self, sheet: &Sheet) -> Word {
        let (coset, inner) = sheet.split(self.extension.base.sheets());
        self.base.anchor(&inner).times(&Word::from_syllables(
            self.extension.table.representative(Sheet(coset).index()),
        ))
    }
}
