//! The cover that a subgroup of finite index induces, as in the paper's Theorem 17.
//!
//! A word moves from coset to coset and leaves behind a word of the base, which the base's cover
//! reads. So the sheets are the cosets times the base's sheets, and the labels are the base's.
//!
//! Invariant: `representative(c) x = label(c, x) representative(target(c, x))`.

use std::rc::Rc;

use crate::budget::{Budget, Halting};
use crate::groups::core::abilities::{Abilities, Blueprint};
use crate::groups::core::sheets::sheet_bound;
use crate::groups::{
    Address, Construction, Cover, Fault, Group, Labels, Move, Moves, Normaliser, Sheet, Table,
};
use crate::integers::Int;
use crate::words::{Generator, Letter, Syllable, Word};

/// How generators act on the cosets of a subgroup, which embeds in the base.
pub struct CosetAction {
    pub base: Group,
    pub table: Table,
    /// For each entry of the table, a word of the base.
    pub labels: Vec<Word>,
}

impl CosetAction {
    /// The number of elements of the group that acts.
    pub fn size(&self, budget: &Budget) -> Halting<Option<Int>> {
        let index = Int::from(self.table.cosets());
        Ok(self.base.size(budget)?.map(|size| size * index))
    }

    /// The bound on the sheets of its cover.
    pub fn sheets(&self) -> Int {
        sheet_bound(&self.base) * Int::from(self.table.cosets())
    }

    /// The moves of a new cover.
    pub fn moves(self: &Rc<Self>, address: &Address, labels: &mut Labels) -> Halting<Induced> {
        Ok(Induced {
            base: Cover::at(&self.base, address, labels)?,
            action: self.clone(),
        })
    }
}

/// The sheets are the cosets alone, and the labels are words of the base.
impl Moves for Rc<CosetAction> {
    fn step(&mut self, sheet: &Sheet, letter: Letter, _: &mut Labels) -> Halting<Move> {
        Ok(Move {
            to: Sheet(self.table.target(sheet.index(), letter).into()),
            label: self.labels[self.table.entry(sheet.index(), letter)].clone(),
        })
    }

    fn anchor(&mut self, sheet: &Sheet) -> Word {
        Word::from_syllables(self.table.representative(sheet.index()))
    }
}

/// The cosets times the sheets of the base.
pub struct Induced {
    action: Rc<CosetAction>,
    base: Cover,
}

impl Moves for Induced {
    fn step(&mut self, sheet: &Sheet, letter: Letter, labels: &mut Labels) -> Halting<Move> {
        let CosetAction {
            base,
            table,
            labels: words,
        } = &*self.action;
        let (coset, inner) = sheet.split(sheet_bound(base));
        let coset = Sheet(coset).index();
        let Move { to, label } =
            self.base
                .read(&inner, &words[table.entry(coset, letter)], labels)?;
        Ok(Move {
            to: to.in_block(&table.target(coset, letter).into(), sheet_bound(base)),
            label,
        })
    }

    fn anchor(&mut self, sheet: &Sheet) -> Word {
        let (coset, inner) = sheet.split(sheet_bound(&self.action.base));
        self.base.anchor(&inner).times(&Word::from_syllables(
            self.action.table.representative(Sheet(coset).index()),
        ))
    }
}

/// A group that is known only by such an action. The base has generators of its own.
struct OnCosets(Rc<CosetAction>);

/// The group on the table's generators. It has no presentation, and is meant to stand behind
/// [`recognised_subgroup`].
pub(in crate::groups) fn group_on_cosets(action: CosetAction) -> Result<Group, Fault> {
    Group::new(
        action.table.generators().to_vec(),
        OnCosets(Rc::new(action)),
    )
}

impl Construction for OnCosets {
    fn description(&self) -> String {
        format!("finite extension of index {}", self.0.table.cosets())
    }

    fn parts(&self) -> &[Group] {
        std::slice::from_ref(&self.0.base)
    }

    fn size(&self, budget: &Budget) -> Halting<Option<Int>> {
        self.0.size(budget)
    }

    fn size_reason(&self) -> String {
        format!(
            "a table of cosets shows that its part has index {}",
            self.0.table.cosets()
        )
    }

    /// The coset and the base's normal form name the element.
    fn normal_form(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        let (coset, labels) = self
            .0
            .table
            .trace(&self.0.labels, 0, word, normaliser.budget)?;
        let inner = Word::product(labels.into_iter().cloned()).spell(normaliser.budget)?;
        let mut key = self.0.base.normal_form(&inner, normaliser)?;
        key.extend((coset > 0).then(|| Generator(u32::MAX).pow(coset as i32)));
        Ok(normaliser.first_word(self, key, word))
    }

    fn abilities(self: Rc<Self>) -> Abilities {
        let action = self.0.clone();
        let cover = Blueprint {
            sheets: action.sheets(),
            is_counted: true,
            has_meaningful_letters: false,
            moves: Box::new(move |address, labels| Ok(Box::new(action.moves(address, labels)?))),
        };
        Abilities {
            cover: Some(cover),
            ..Abilities::default()
        }
    }
}
