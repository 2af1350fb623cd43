//! Finite extensions, normal or not: the paper's Theorem 17.
//!
//! Coset enumeration finds the action on the cosets of the base, and checks that the base embeds.

use crate::groups::core::sheets::on_parts;
use std::rc::Rc;

use hashbrown::HashMap;

use super::induced::CosetAction;
use crate::budget::{Budget, Halting};
use crate::groups::core::abilities::{Decider, Elements};
use crate::groups::core::decomposition::Decomposition;
use crate::groups::core::enclosing::named_generators;
use crate::groups::core::relators::is_presented;
use crate::groups::core::relators::relators_of;
use crate::groups::core::word_problem::WordProblem;
use crate::groups::core::word_problem::shortened_program;
use crate::groups::presentations::{cosets, relations};
use crate::groups::quotients::parts;
use crate::groups::{
    Abilities, Construction, Cover, Fault, Group, Labels, Move, Normaliser, Presented, Sheet,
    generators_of,
};
use crate::integers::Int;
use crate::limits::{self, Limit};
use crate::words::{Generator, Shape, Syllable, Word, push_reduced};

/// How many killed elements are compared, to show the shortest. More would give a neater message,
/// later.
const WITNESSES: usize = 32;

struct Extension {
    action: Rc<CosetAction>,
    relators: Vec<Word>,
    /// Whether the check of the embedding had a whole presentation of the base.
    is_checked: bool,
}

/// The base with more generators and relators. It must embed, with an index within the limit.
pub fn finite_extension(
    base: Group,
    more: &[Generator],
    relators: Vec<Word>,
    limit: Limit,
    budget: &Budget,
) -> Result<Group, Fault> {
    let generators = generators_of(std::slice::from_ref(&base), more)?;
    let mut all = [relators_of(&base, budget)?, relators.clone()].concat();
    // Matrices and a manifold's loops bring no relators to test against, so some are looked for.
    if base.cover().is_none() && !is_presented(&base, budget)? {
        all.extend(relations::of_subgroup(&base, &named_generators(&base), budget)?.words);
    }
    let cosets::Enumerated { table, labels } =
        cosets::enumerate(&generators, base.generators().len(), &all, limit, budget)?;
    let is_checked = is_presented(&base, budget)?;
    let mut action = CosetAction {
        base,
        table,
        labels,
    };
    action.rebase_labels(budget)?;
    action.check_embedding(&all, budget)?;
    Group::new(
        generators,
        Extension {
            action: Rc::new(action),
            relators,
            is_checked,
        },
    )
}

impl CosetAction {
    /// Changes the representatives to the table's shortest words, and shortens the labels.
    fn rebase_labels(&mut self, budget: &Budget) -> Halting<()> {
        let table = &self.table;
        let mut short = HashMap::new();
        let mut shifts = vec![Word::empty(); table.cosets()];
        for &coset in &table.order {
            if let Some((parent, letter)) = table.parent(coset) {
                let shift = shifts[parent].times(&self.labels[table.entry(parent, letter)]);
                shifts[coset] = shortened_program(&self.base, &shift, &mut short, budget)?;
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
                self.labels[entry] = shortened_program(&self.base, &label, &mut short, budget)?;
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
        let mut base = WordProblem::new(&self.base, budget);
        for relator in relators {
            let relator = relator.spell(budget)?;
            for coset in 0..self.table.cosets() {
                let (_, passed) = self.table.trace(&self.labels, coset, &relator, budget)?;
                let label = Word::product(passed.into_iter().cloned());
                if killed.len() < WITNESSES && !base.is_trivial(&label)? {
                    killed.push(shortened_program(
                        &self.base,
                        &label,
                        &mut HashMap::new(),
                        budget,
                    )?);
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
}

impl Construction for Extension {
    fn description(&self) -> String {
        format!("finite extension of index {}", self.action.table.cosets())
    }

    fn parts(&self) -> &[Group] {
        std::slice::from_ref(&self.action.base)
    }

    fn size(&self, budget: &Budget) -> Halting<Option<Int>> {
        self.action.size(budget)
    }

    fn size_reason(&self) -> String {
        format!(
            "an enumeration of the cosets of its base closed with {}",
            self.action.table.cosets()
        )
    }

    /// The normal form of an element of the base, followed by a coset's representative.
    fn normal_form(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        let (coset, labels) =
            self.action
                .table
                .trace(&self.action.labels, 0, word, normaliser.budget)?;
        limits::SPELLING.check(labels.iter().fold(0, |sum: usize, label| {
            sum.saturating_add(label.size() as usize)
        }))?;
        let inner = Word::product(labels.into_iter().cloned()).spell(normaliser.budget)?;
        let mut normal = self.action.base.normal_form(&inner, normaliser)?;
        for s in self.action.table.representative(coset) {
            push_reduced(&mut normal, s);
        }
        Ok(normal)
    }

    fn decomposition(&self) -> Option<Decomposition<Group>> {
        let action = self.action.clone();
        Some(Decomposition::FiniteIndex {
            base: action.base.clone(),
            moves: Box::new(move || Box::new(action.clone())),
        })
    }

    fn abilities(self: Rc<Self>) -> Abilities {
        let (sheets, is_unchecked) = (self.action.sheets(), !self.is_checked);
        let covered = Abilities::covered(self.clone(), sheets, |extension, address, labels| {
            extension.action.moves(address, labels)
        });
        let quotients = parts::of_extension(self.action.clone(), self.relators.clone());
        Abilities {
            is_unchecked,
            ..on_parts(covered, self.parts(), self.clone(), quotients)
        }
    }
}

impl Elements for Extension {
    fn word_problem<'a>(&'a self, budget: &'a Budget) -> Decider<'a> {
        let mut cosets = Cover::of_moves(Box::new(self.action.clone()));
        let mut base = WordProblem::new(&self.action.base, budget);
        Box::new(move |word| {
            let Move { to, label } = cosets.read(&Sheet::FIRST, word, &mut Labels::new(budget))?;
            Ok(Some(to == Sheet::FIRST && base.is_trivial(&label)?))
        })
    }

    /// The first power that lies in the base has the rest of the order.
    fn possible_order(&self, word: &Word, budget: &Budget) -> Halting<Option<Int>> {
        let mut cosets = Cover::of_moves(Box::new(self.action.clone()));
        let orbit = cosets.orbit(&Sheet::FIRST, word, &mut Labels::new(budget))?;
        let steps = Int::from(orbit.len());
        let inner = Word::product(orbit.into_iter().map(|step| step.label));
        let order = WordProblem::new(&self.action.base, budget).order(&inner)?;
        Ok(order.map(|order| order * steps))
    }

    fn manner(&self) -> &'static str {
        "A word is followed through the cosets of the base, each of its rules once from each coset. \
        What it leaves behind is a word of the base."
    }
}

impl Presented for Extension {
    fn relators(&self, _: &Budget) -> Halting<Vec<Word>> {
        Ok(self.relators.clone())
    }
}
