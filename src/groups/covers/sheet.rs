//! Sheets, and the moves between them.

use super::labels::Labels;
use crate::budget::Halting;
use crate::integers::Int;
use crate::words::{Letter, Word};

/// A point of the finite set that a cover's group acts on, by its number.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sheet(pub Int);

/// The sheet that a word leads to, and the label picked up on the way.
#[derive(Clone)]
pub struct Move {
    pub to: Sheet,
    pub label: Word,
}

impl Sheet {
    /// The sheet that words are read from.
    pub const FIRST: Sheet = Sheet(Int::ZERO);

    /// The quotient and the remainder, for sheets that are numbered in blocks.
    pub fn split(&self, block: &Int) -> (Int, Sheet) {
        (self.0.div_floor(block), Sheet(self.0.modulo(block)))
    }

    /// This sheet's counterpart in the block with the given number.
    pub fn in_block(&self, number: &Int, block: &Int) -> Sheet {
        Sheet(number * block + &self.0)
    }

    /// The sheet of a cover that has a table.
    pub fn index(&self) -> usize {
        self.0.to_usize().expect("a table's sheets are few")
    }
}

/// What a construction contributes to its cover.
pub trait Moves {
    /// The move of one letter. The inverse letter must undo it, label and all.
    fn step(&mut self, sheet: &Sheet, letter: Letter, labels: &mut Labels) -> Halting<Move>;

    /// The sheet that a word leads to, if there is a faster way to it than reading the word with
    /// its labels.
    fn leap(&mut self, _: &Sheet, _: &Word, _: &mut Labels) -> Halting<Option<Sheet>> {
        Ok(None)
    }

    /// A word `τ(sheet)`, empty on the first sheet. If `w` leads from `s` to `t`, its label
    /// [means](Labels::meaning) `τ(s) w τ(t)^-1`. Where letters mean nothing, any word will do.
    fn anchor(&mut self, sheet: &Sheet) -> Word;
}
