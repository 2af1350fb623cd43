//! Covers: sheets on which the generators act, each move labelled in one graph group.
//!
//! Invariant: a word is trivial exactly when, read from any sheet, it comes back with a trivial label.
//!
//! A cover may have 2^30 sheets, so nothing is built in advance. Sheets, moves and the letters of
//! the labels come into being as words are read, and the graph group is the one on those letters.

use hashbrown::HashMap;

use super::labels::{Address, Labels};
use super::sheet::{Move, Moves, Sheet};
use crate::budget::Halting;
use crate::groups::group::Group;
use crate::integers::Int;
use crate::limits;
use crate::words::{Letter, Shape, Syllable, Word};

pub struct Cover {
    moves: Box<dyn Moves>,
    syllables: HashMap<(Sheet, Syllable), Move>,
    words: HashMap<(Sheet, Word, bool), Move>,
}

impl Cover {
    pub fn new(group: &Group, labels: &mut Labels) -> Halting<Cover> {
        Cover::at(group, &Address::default(), labels)
    }

    pub fn at(group: &Group, address: &Address, labels: &mut Labels) -> Halting<Cover> {
        let moves = group.construction().clone().moves(address, labels)?;
        Ok(Cover { moves, syllables: HashMap::new(), words: HashMap::new() })
    }

    pub fn anchor(&mut self, sheet: &Sheet) -> Word {
        self.moves.anchor(sheet)
    }

    pub fn step(&mut self, sheet: &Sheet, letter: Letter, labels: &mut Labels) -> Halting<Move> {
        self.syllable(sheet, letter.syllable(), labels)
    }

    /// Each rule of the word is read once from each sheet, which is the paper's lemma on compressed cosets.
    pub fn read(&mut self, sheet: &Sheet, word: &Word, labels: &mut Labels) -> Halting<Move> {
        let mut frames: Vec<(Word, bool, Walk)> = Vec::new();
        let mut next = (sheet.clone(), word.clone(), false);
        loop {
            labels.budget.spend(10)?;
            let mut done = match (self.words.get(&next), next.1.shape()) {
                (Some(known), _) => Some(known.clone()),
                (None, Shape::Syllables(syllables)) => {
                    let read = self.read_syllables(&next.0, syllables, next.2, labels)?;
                    self.remember(next, &read);
                    Some(read)
                }
                (None, shape) => {
                    let walk = match shape {
                        Shape::Power(_, n) => Walk::new(next.0, n.abs(), true),
                        _ => Walk::new(next.0, next.1.children().len().into(), false),
                    };
                    frames.push((next.1, next.2, walk));
                    None
                }
            };
            while let Some(step) = done {
                let Some((_, _, walk)) = frames.last_mut() else { return Ok(step) };
                done = walk.advance(step)?;
                if let Some(whole) = &done
                    && let Some((word, backwards, mut walk)) = frames.pop()
                {
                    self.remember((walk.sheets.swap_remove(0), word, backwards), whole);
                }
            }
            let (word, backwards, walk) = frames.last().expect("an unfinished word has a frame");
            let (children, i) = (word.children(), walk.labels.len());
            next = match word.shape() {
                Shape::Power(base, n) => (walk.at().clone(), base.clone(), backwards ^ n.is_negative()),
                _ => (
                    walk.at().clone(),
                    children[if *backwards { children.len() - 1 - i } else { i }].clone(),
                    *backwards,
                ),
            };
        }
    }

    /// The way back is remembered too, so that a word and its inverse share their rules' labels.
    fn remember(&mut self, (from, word, backwards): (Sheet, Word, bool), (to, label): &Move) {
        self.words.insert((to.clone(), word.clone(), !backwards), (from.clone(), label.inverse()));
        self.words.insert((from, word, backwards), (to.clone(), label.clone()));
    }

    fn read_syllables(
        &mut self,
        sheet: &Sheet,
        word: &[Syllable],
        backwards: bool,
        labels: &mut Labels,
    ) -> Halting<Move> {
        let (mut at, mut parts) = (sheet.clone(), Vec::with_capacity(word.len()));
        for i in 0..word.len() {
            let (to, label) = self.syllable(
                &at,
                if backwards { word[word.len() - 1 - i].inverse() } else { word[i] },
                labels,
            )?;
            at = to;
            parts.push(label);
        }
        Ok((at, Word::product(parts)))
    }

    fn syllable(&mut self, sheet: &Sheet, syllable: Syllable, labels: &mut Labels) -> Halting<Move> {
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

/// A product that is being read factor by factor. A power stops early, once it is back at its start.
struct Walk {
    sheets: Vec<Sheet>,
    labels: Vec<Word>,
    steps: Int,
    is_power: bool,
}

impl Walk {
    fn new(start: Sheet, steps: Int, is_power: bool) -> Walk {
        Walk { sheets: vec![start], labels: Vec::new(), steps, is_power }
    }

    fn at(&self) -> &Sheet {
        &self.sheets[self.labels.len()]
    }

    /// Takes one more factor's move, and gives the whole move once it is known.
    fn advance(&mut self, (to, label): Move) -> Halting<Option<Move>> {
        self.labels.push(label);
        let taken = Int::from(self.labels.len());
        if taken == self.steps {
            return Ok(Some((to, Word::product(self.labels.drain(..)))));
        }
        if self.is_power && to == self.sheets[0] {
            let rest = self.steps.modulo(&taken).to_usize().expect("it is below the orbit's length");
            let rounds = Word::product(self.labels.iter().cloned()).pow(&self.steps.div_floor(&taken));
            return Ok(Some((
                self.sheets[rest].clone(),
                rounds.times(&Word::product(self.labels.drain(..rest))),
            )));
        }
        if self.is_power {
            limits::SHEETS.check(self.sheets.len() + 1)?;
        }
        self.sheets.push(to);
        Ok(None)
    }
}
