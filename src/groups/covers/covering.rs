//! A group's cover in use for one statement, together with the arithmetic of its labels.
//!
//! Whoever reads a word through it finds the rules that were read and evaluated before.

use std::cell::RefCell;
use std::rc::Rc;

use super::cover::Cover;
use super::labels::Labels;
use super::sheet::{Move, Sheet};
use crate::budget::{Budget, Halting};
use crate::groups::core::group::Group;
use crate::integers::Int;
use crate::switches::Switch;
use crate::words::{Generator, Trace, Traces, Word};

/// How many covers are compared. Larger moduli seldom have shorter orbits.
const CHOICES: usize = 4;
/// Orbits are followed up to each of these lengths in turn, so that a bad cover costs little more
/// than the best.
const LONGEST_ORBITS: [usize; 4] = [60, 400, 3_000, 20_000];

/// A cover that is made when first needed, with its letters and their graph group.
pub struct Covering<'a> {
    pub group: &'a Group,
    labels: Labels<'a>,
    cover: Option<Cover>,
    /// It is shared until the cover uses a new letter.
    traces: Option<Rc<RefCell<Traces<'a>>>>,
    uses_arrays: bool,
}

impl<'a> Covering<'a> {
    /// A fresh cover.
    pub fn new(group: &'a Group, budget: &'a Budget) -> Covering<'a> {
        Covering::with_arrays(group, true, budget)
    }

    /// Without arrays, every trace is compressed.
    pub fn with_arrays(group: &'a Group, uses_arrays: bool, budget: &'a Budget) -> Covering<'a> {
        Covering {
            group,
            labels: Labels::new(budget),
            cover: None,
            traces: None,
            uses_arrays,
        }
    }

    /// The statement's budget.
    pub fn budget(&self) -> &'a Budget {
        self.labels.budget
    }

    fn cover(&mut self) -> Halting<(&mut Cover, &mut Labels<'a>)> {
        let cover = match &mut self.cover {
            Some(cover) => cover,
            empty => empty.insert(Cover::new(self.group, &mut self.labels)?),
        };
        Ok((cover, &mut self.labels))
    }

    /// The move of a word from a sheet.
    pub fn read(&mut self, sheet: &Sheet, word: &Word) -> Halting<Move> {
        let (cover, labels) = self.cover()?;
        cover.read(sheet, word, labels)
    }

    /// The sheet that a word leads to. Where it can, this makes no labels.
    pub fn target(&mut self, sheet: &Sheet, word: &Word) -> Halting<Sheet> {
        let (cover, labels) = self.cover()?;
        cover.target(sheet, word, labels)
    }

    /// The sheets of a word's orbit from this one on, unless they are more than `most`.
    pub fn circle(
        &mut self,
        sheet: &Sheet,
        word: &Word,
        most: usize,
    ) -> Halting<Option<Vec<Sheet>>> {
        let mut sheets = vec![sheet.clone()];
        while sheets.len() <= most {
            let next = self.target(&sheets[sheets.len() - 1], word)?;
            if next == *sheet {
                return Ok(Some(sheets));
            }
            sheets.push(next);
        }
        Ok(None)
    }

    /// Where there is a choice of covers and none has been made, takes the one in which these words
    /// have the shortest orbits. Each power multiplies the sheets of a lift by the length of its
    /// orbit.
    pub fn choose_for(&mut self, bases: &[&Word]) -> Halting<()> {
        if self.cover.is_some() || self.group.counted_sheets().is_some() {
            return Ok(());
        }
        let candidate = |choice: usize| {
            let mut covering = Covering::with_arrays(self.group, self.uses_arrays, self.budget());
            covering.labels.choice = choice;
            covering
        };
        let mut candidates: Vec<Covering> = (0..CHOICES).map(candidate).collect();
        for most in LONGEST_ORBITS {
            let mut costs = Vec::new();
            for (choice, candidate) in candidates.iter_mut().enumerate() {
                costs.extend(
                    candidate
                        .orbit_product(bases, most)?
                        .map(|cost| (cost, choice)),
                );
            }
            if let Some((_, best)) = costs.into_iter().min() {
                self.labels.choice = best;
                break;
            }
        }
        self.cover().map(drop)
    }

    fn orbit_product(&mut self, bases: &[&Word], most: usize) -> Halting<Option<Int>> {
        let mut product = Int::ONE;
        for base in bases {
            let Some(sheets) = self.circle(&Sheet::FIRST, base, most)? else {
                return Ok(None);
            };
            product = product * Int::from(sheets.len());
        }
        Ok(Some(product))
    }

    /// The moves of `word`, `word`, ... from a sheet, until it is back there.
    pub fn orbit(&mut self, sheet: &Sheet, word: &Word) -> Halting<Vec<Move>> {
        let (cover, labels) = self.cover()?;
        cover.orbit(sheet, word, labels)
    }

    /// The arithmetic for the labels read so far, of which about this many letters are to be used.
    pub fn traces(&mut self, letters: u64) -> Halting<Rc<RefCell<Traces<'a>>>> {
        if let Some(traces) = self
            .traces
            .as_ref()
            .filter(|traces| traces.borrow().graph.rank() == self.labels.count())
        {
            return Ok(traces.clone());
        }
        let graph = self.labels.graph()?;
        let threshold = if self.budget().note(Switch::Arrays, self.uses_arrays) {
            Traces::threshold_for(&graph, letters)
        } else {
            0
        };
        Ok(self
            .traces
            .insert(Rc::new(RefCell::new(Traces::new(
                graph,
                threshold,
                self.labels.budget,
            ))))
            .clone())
    }

    /// The reduced trace of a label.
    pub fn evaluate(&mut self, label: &Word) -> Halting<Trace> {
        self.traces(label.size())?.borrow_mut().evaluate(label)
    }

    /// The element of the group that a letter of the labels stands for.
    pub fn meaning(&self, letter: Generator) -> &Word {
        self.labels.meaning(letter)
    }

    /// A word in the labels' letters, with each replaced by what it stands for.
    pub fn meant_by(&self, label: &Word) -> Halting<Word> {
        label.substitute(&|letter| self.meaning(letter).clone(), self.budget())
    }

    /// See `Moves::anchor`.
    pub fn anchor(&mut self, sheet: &Sheet) -> Halting<Word> {
        Ok(self.cover()?.0.anchor(sheet))
    }
}

impl Drop for Covering<'_> {
    fn drop(&mut self) {
        self.labels.budget.discard(self.cover.take());
    }
}
