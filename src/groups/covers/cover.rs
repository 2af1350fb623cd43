//! Covers: sheets on which the generators act, each move labelled in one graph group.
//!
//! Invariant: a word is trivial exactly when, read from any sheet, it comes back with a trivial
//! label.
//!
//! A cover may have 2^30 sheets, so nothing is built in advance. Sheets, moves and the letters of
//! the labels come into being as words are read, and the graph group is the one on those letters.

use hashbrown::HashMap;

use super::labels::{Address, Labels};
use super::sheet::{Move, Moves, Sheet};
use crate::budget::Halting;
use crate::groups::core::abilities::NO_COVER;
use crate::groups::core::group::Group;
use crate::integers::Int;
use crate::limits;
use crate::words::{Letter, Shape, Syllable, Word};

/// A construction's moves, with the memory of all that has been read through them.
pub struct Cover {
    moves: Box<dyn Moves>,
    syllables: HashMap<(Sheet, Syllable), Move>,
    words: HashMap<Passage, Move>,
}

/// A word, or its inverse, to be read from a sheet.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Passage {
    from: Sheet,
    word: Word,
    backwards: bool,
}

impl Passage {
    /// The factor that is read after this many others, which have led to the given sheet.
    fn factor(&self, done: usize, from: &Sheet) -> Passage {
        let children = self.word.children();
        let (word, backwards) = match self.word.shape() {
            Shape::Power(base, n) => (base, self.backwards ^ n.is_negative()),
            _ if self.backwards => (&children[children.len() - 1 - done], true),
            _ => (&children[done], false),
        };
        Passage {
            from: from.clone(),
            word: word.clone(),
            backwards,
        }
    }
}

impl Cover {
    /// The cover of a whole group.
    pub fn new(group: &Group, labels: &mut Labels) -> Halting<Cover> {
        Cover::at(group, &Address::default(), labels)
    }

    /// The cover of a part of a group, whose letters get this address.
    pub fn at(group: &Group, address: &Address, labels: &mut Labels) -> Halting<Cover> {
        (group.cover().ok_or(NO_COVER)?.moves)(address, labels).map(Cover::of_moves)
    }

    /// The memory of any moves, whatever group their labels lie in.
    pub fn of_moves(moves: Box<dyn Moves>) -> Cover {
        Cover {
            moves,
            syllables: HashMap::new(),
            words: HashMap::new(),
        }
    }

    /// The moves of `word`, `word`, ... from a sheet, until it is back there.
    pub fn orbit(&mut self, sheet: &Sheet, word: &Word, labels: &mut Labels) -> Halting<Vec<Move>> {
        let mut moves = vec![self.read(sheet, word, labels)?];
        while let Some(at) = moves.last().map(|last| &last.to).filter(|at| *at != sheet) {
            limits::SHEETS.check(moves.len() + 1)?;
            moves.push(self.read(at, word, labels)?);
        }
        Ok(moves)
    }

    /// See [`Moves::anchor`].
    pub fn anchor(&mut self, sheet: &Sheet) -> Word {
        self.moves.anchor(sheet)
    }

    /// The move of one letter.
    pub fn step(&mut self, sheet: &Sheet, letter: Letter, labels: &mut Labels) -> Halting<Move> {
        self.syllable(sheet, letter.syllable(), labels)
    }

    /// The sheet that a word leads to. Where it can, this makes no labels.
    pub fn target(&mut self, sheet: &Sheet, word: &Word, labels: &mut Labels) -> Halting<Sheet> {
        match self.moves.leap(sheet, word, labels)? {
            Some(to) => Ok(to),
            None => Ok(self.read(sheet, word, labels)?.to),
        }
    }

    /// The move of a word. Each of its rules is read once from each sheet, as in the paper's Lemma
    /// 19.
    pub fn read(&mut self, sheet: &Sheet, word: &Word, labels: &mut Labels) -> Halting<Move> {
        // The words that are being read, outermost first, each with its progress.
        let mut open: Vec<(Passage, Walk)> = Vec::new();
        let mut next = Passage {
            from: sheet.clone(),
            word: word.clone(),
            backwards: false,
        };
        loop {
            labels.budget.spend(10)?;
            let mut done = match (self.words.get(&next), next.word.shape()) {
                (Some(known), _) => Some(known.clone()),
                (None, Shape::Syllables(syllables)) => {
                    let read =
                        self.read_syllables(&next.from, syllables, next.backwards, labels)?;
                    self.remember(next, &read);
                    Some(read)
                }
                (None, shape) => {
                    let from = next.from.clone();
                    let walk = match shape {
                        Shape::Power(_, n) => Walk::new(from, n.abs(), true),
                        _ => Walk::new(from, next.word.children().len().into(), false),
                    };
                    open.push((next, walk));
                    None
                }
            };
            while let Some(step) = done {
                let Some((_, walk)) = open.last_mut() else {
                    return Ok(step);
                };
                done = walk.advance(step)?;
                if let Some(whole) = &done
                    && let Some((passage, _)) = open.pop()
                {
                    self.remember(passage, whole);
                }
            }
            let (passage, walk) = open.last().expect("an unfinished word is open");
            next = passage.factor(walk.labels.len(), walk.at());
        }
    }

    /// The way back is remembered too, so that a word and its inverse share their rules' labels.
    fn remember(&mut self, passage: Passage, read: &Move) {
        let back = Passage {
            from: read.to.clone(),
            word: passage.word.clone(),
            backwards: !passage.backwards,
        };
        debug_assert!(
            self.words
                .get(&back)
                .is_none_or(|known| known.to == passage.from),
            "words permute the sheets"
        );
        self.words.insert(
            back,
            Move {
                to: passage.from.clone(),
                label: read.label.inverse(),
            },
        );
        self.words.insert(passage, read.clone());
    }

    fn read_syllables(
        &mut self,
        sheet: &Sheet,
        word: &[Syllable],
        backwards: bool,
        labels: &mut Labels,
    ) -> Halting<Move> {
        let mut at = sheet.clone();
        let mut parts = Vec::with_capacity(word.len());
        for i in 0..word.len() {
            let Move { to, label } = self.syllable(
                &at,
                if backwards {
                    word[word.len() - 1 - i].inverse()
                } else {
                    word[i]
                },
                labels,
            )?;
            at = to;
            parts.push(label);
        }
        Ok(Move {
            to: at,
            label: Word::product(parts),
        })
    }

    fn syllable(
        &mut self,
        sheet: &Sheet,
        syllable: Syllable,
        labels: &mut Labels,
    ) -> Halting<Move> {
        labels.budget.spend(5)?;
        let key = (sheet.clone(), syllable);
        if let Some(known) = self.syllables.get(&key) {
            return Ok(known.clone());
        }
        let mut walk = Walk::new(sheet.clone(), syllable.length().into(), true);
        let read = loop {
            labels.budget.spend(10)?;
            let step = self.moves.step(walk.at(), syllable.letter(), labels)?;
            if let Some(whole) = walk.advance(step)? {
                break whole;
            }
        };
        Ok(self.syllables.entry(key).or_insert(read).clone())
    }
}

/// A product that is being read factor by factor. A power stops early, once it is back at its
/// start.
struct Walk {
    sheets: Vec<Sheet>,
    labels: Vec<Word>,
    steps: Int,
    is_power: bool,
}

impl Walk {
    fn new(start: Sheet, steps: Int, is_power: bool) -> Walk {
        Walk {
            sheets: vec![start],
            labels: Vec::new(),
            steps,
            is_power,
        }
    }

    fn at(&self) -> &Sheet {
        &self.sheets[self.labels.len()]
    }

    /// Takes one more factor's move, and gives the whole move once it is known.
    fn advance(&mut self, Move { to, label }: Move) -> Halting<Option<Move>> {
        self.labels.push(label);
        let taken = Int::from(self.labels.len());
        if taken == self.steps {
            return Ok(Some(Move {
                to,
                label: Word::product(self.labels.drain(..)),
            }));
        }
        if self.is_power && to == self.sheets[0] {
            let rest = self.steps.modulo(&taken).to_size();
            let rounds =
                Word::product(self.labels.iter().cloned()).pow(&self.steps.div_floor(&taken));
            let label = rounds.times(&Word::product(self.labels.drain(..rest)));
            return Ok(Some(Move {
                to: self.sheets[rest].clone(),
                label,
            }));
        }
        if self.is_power {
            limits::SHEETS.check(self.sheets.len() + 1)?;
        }
        self.sheets.push(to);
        Ok(None)
    }
}
