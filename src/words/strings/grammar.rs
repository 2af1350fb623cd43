//! The symbols of the grammar, each made once.
//!
//! Invariant: equal strings have equal ids. The scrambling decides only the grammar's shape.

use std::borrow::Cow;

use hashbrown::{HashMap, HashTable};

use super::copies::{Copies, Numbers};
use crate::integers::Int;
use crate::words::alphabet::Letter;

/// A symbol of the grammar, and the string that it derives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Text(pub(super) u32);

/// How often each letter occurs, sorted by letter.
pub type Counts = Vec<(Letter, Int)>;

/// Some copies of one symbol.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Run {
    pub symbol: Text,
    pub(super) copies: Copies,
}

/// A side of a seam, or an end of a string.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Left,
    Right,
}

/// One side of a cut through a parse tree, with the run nearest the cut last. Each run is listed
/// with the level of the symbol that it came out of.
pub(super) type Fringe = Vec<(Run, u32)>;

/// A parse of `left middle right` in progress, where `middle` has been through `round` rounds.
#[derive(Default)]
pub(super) struct Seam {
    pub(super) left: Fringe,
    pub(super) middle: Vec<Run>,
    pub(super) right: Fringe,
    pub(super) round: u32,
}

/// What is known of a symbol's string, and where its rule is.
pub(super) struct Symbol {
    length: Int,
    pub(super) level: u32,
    first: Letter,
    /// Where its runs start in [`Strings::runs`], and how many there are.
    start: u32,
    arity: u32,
}

/// The grammar of all the strings made so far.
#[derive(Default)]
pub struct Strings {
    /// The empty string, then each letter, then the symbols of higher levels.
    pub(super) symbols: Vec<Symbol>,
    runs: Vec<Run>,
    pub(super) numbers: Numbers,
    table: HashTable<(Text, u32)>,
    pub(super) counts: Vec<Option<Counts>>,
    /// For some pairs of symbols, how far their parse gets before it depends on their neighbours.
    pub(super) seams: HashMap<(Text, Text), Seam>,
}

impl Text {
    /// The empty string.
    pub const EMPTY: Text = Text(0);

    /// The string of one letter.
    pub(super) fn letter(letter: Letter) -> Text {
        Text(letter.0 + 1)
    }

    /// A run of one copy.
    pub fn once(self) -> Run {
        Run {
            symbol: self,
            copies: Copies::ONE,
        }
    }
}

impl Strings {
    /// The grammar of the letters of so many generators.
    pub fn new(rank: usize) -> Strings {
        let leaf = |length, first| Symbol {
            length,
            level: 0,
            first: Letter(first),
            start: 0,
            arity: 0,
        };
        let letters = (0..2 * rank as u32).map(|letter| leaf(Int::ONE, letter));
        Strings {
            symbols: std::iter::once(leaf(Int::ZERO, 0)).chain(letters).collect(),
            ..Strings::default()
        }
    }

    /// How many letters a string has.
    pub fn length(&self, text: Text) -> &Int {
        &self.symbol(text).length
    }

    /// Its first letter, unless it is empty.
    pub fn first(&self, text: Text) -> Option<Letter> {
        (text != Text::EMPTY).then(|| self.symbol(text).first)
    }

    /// The data of a symbol.
    pub(super) fn symbol(&self, text: Text) -> &Symbol {
        &self.symbols[text.0 as usize]
    }

    /// The right side of a symbol's rule; none for a letter.
    pub(super) fn runs(&self, text: Text) -> &[Run] {
        let symbol = self.symbol(text);
        &self.runs[symbol.start as usize..][..symbol.arity as usize]
    }

    /// How many letters a run has.
    #[inline]
    pub fn run_length(&self, run: Run) -> Cow<'_, Int> {
        match run.copies {
            Copies::ONE => Cow::Borrowed(self.length(run.symbol)),
            copies => Cow::Owned(self.length(run.symbol) * self.numbers.value(copies)),
        }
    }

    /// What one step at this string's scale costs, in units of the budget.
    pub fn step_cost(&self, text: Text) -> usize {
        8 + self.length(text).bits() / 64
    }

    /// The symbol of this level with this rule, which is made if it is new.
    pub(super) fn intern(&mut self, level: u32, block: &[Run]) -> Text {
        let mix = |hash: u64, run: &Run| {
            (hash.rotate_left(23) ^ (u64::from(run.symbol.0) << 32 | u64::from(run.copies.code())))
                .wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let hash = (block.iter().fold(u64::from(level), mix) >> 32) as u32;
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let same = |&(text, other): &(Text, u32)| {
            other == hash && self.symbol(text).level == level && self.runs(text) == block
        };
        if let Some(&(text, _)) = self.table.find(spread(hash), same) {
            return text;
        }
        let text = Text(
            u32::try_from(self.symbols.len()).expect("memory runs out long before the ids do"),
        );
        let lengths = block.iter().map(|&run| self.run_length(run));
        let length = lengths
            .reduce(|a, b| Cow::Owned(&*a + &*b))
            .unwrap_or_default()
            .into_owned();
        let start =
            u32::try_from(self.runs.len()).expect("memory runs out long before the runs do");
        self.symbols.push(Symbol {
            length,
            level,
            first: self.symbol(block[0].symbol).first,
            start,
            arity: block.len() as u32,
        });
        self.runs.extend_from_slice(block);
        self.table
            .insert_unique(spread(hash), (text, hash), |&(_, hash)| spread(hash));
        text
    }
}
