//! Rewritings: a new letter is settled by a walk back along the reduced word before it.
//!
//! Invariant: only the empty reduced word is trivial, and each factor of a reduced word is reduced.

use crate::budget::{Budget, Halting};
use crate::words::{Fingerprints, Graph, Letter, Syllable, Word};

/// What a walk remembers. There are finitely many states.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ScanState(pub u32);

/// What one letter does to a walk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScanStep {
    /// The new letter can stay, whatever lies further back.
    Clear,
    On(ScanState),
    /// This letter and the new one go. If the rewriting [replaces](Rewriting::replaces), so do
    /// those between them.
    Hit,
}

/// Where a walk over a word has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScanEnd {
    /// At the letter with this position, without a hit.
    Clear(usize),
    Through(ScanState),
    /// At the letter with this position.
    Hit(usize),
}

/// `base^order = way core way^-1`, where all powers of the core are geodesic.
pub struct Straight {
    pub order: usize,
    pub way: Vec<Letter>,
    pub core: Vec<Letter>,
}

/// A word problem of this kind, with its letters numbered from 0.
pub trait Rewriting {
    /// Appends a syllable of the group's generators, in the rewriting's letters. Unless it says
    /// otherwise, these are the generators and their inverses.
    fn spell(&self, syllable: Syllable, word: &mut Vec<Letter>) {
        word.extend(syllable.letters());
    }

    /// One of its letters, in the group's generators.
    fn syllable(&self, letter: Letter) -> Syllable {
        letter.syllable()
    }

    /// The letter for the inverse element.
    fn inverse(&self, letter: Letter) -> Letter {
        letter.inverse()
    }

    /// Starts the walk for a new letter.
    fn look(&self, letter: Letter) -> ScanState;

    /// Takes a walk back over one letter.
    fn back(&self, state: ScanState, letter: Letter) -> ScanStep;

    /// Whether a hit replaces all that its walk has passed. Then no walk repeats a state.
    fn replaces(&self) -> bool {
        false
    }

    /// The shorter word that stands for the letters from a hit on, and the new one.
    fn replacement(&self, _passed: &[Letter], _new: Letter) -> &[Letter] {
        &[]
    }

    /// True only if the group has no flats, so that two powers part or run along one axis.
    fn is_hyperbolic(&self) -> bool {
        false
    }

    /// Where reduced words need not be geodesic, a power of a word in this form.
    fn straight(&self, _base: &[Letter], _: &Budget) -> Halting<Option<Straight>> {
        Ok(None)
    }

    /// The matrices of some words, if the group has a small representation at hand.
    fn fingerprints(&self, _words: &[&[Letter]], _: &Budget) -> Halting<Option<Fingerprints>> {
        Ok(None)
    }

    /// Takes a walk back over a word.
    fn over(&self, mut state: ScanState, word: &[Letter], budget: &Budget) -> Halting<ScanEnd> {
        for (i, &letter) in word.iter().enumerate().rev() {
            let end = match self.back(state, letter) {
                ScanStep::On(next) => {
                    state = next;
                    continue;
                }
                ScanStep::Clear => ScanEnd::Clear(i),
                ScanStep::Hit => ScanEnd::Hit(i),
            };
            return budget.spend(1 + (word.len() - i) / 4).map(|()| end);
        }
        budget
            .spend(1 + word.len() / 4)
            .map(|()| ScanEnd::Through(state))
    }
}

impl dyn Rewriting + '_ {
    /// A word of the group, written out in the rewriting's letters.
    pub fn letters(&self, word: &Word, budget: &Budget) -> Halting<Vec<Letter>> {
        let mut letters = Vec::new();
        for syllable in word.spell(budget)? {
            self.spell(syllable, &mut letters);
        }
        Ok(letters)
    }

    /// The inverse word.
    pub fn inverted(&self, word: &[Letter]) -> Vec<Letter> {
        word.iter()
            .rev()
            .map(|&letter| self.inverse(letter))
            .collect()
    }

    /// Multiplies a reduced word by more letters.
    pub fn extend(&self, word: &mut Vec<Letter>, more: &[Letter], budget: &Budget) -> Halting<()> {
        let mut more = more.iter().copied();
        let mut pending = Vec::new();
        while let Some(letter) = pending.pop().or_else(|| more.next()) {
            match self.over(self.look(letter), word, budget)? {
                ScanEnd::Hit(position) => {
                    pending.extend(self.strike(word, position, letter).iter().rev())
                }
                ScanEnd::Clear(_) | ScanEnd::Through(_) => word.push(letter),
            }
        }
        Ok(())
    }

    /// Carries out a new letter's hit at this position. Gives the letters that have to be read
    /// next.
    pub fn strike(&self, word: &mut Vec<Letter>, position: usize, new: Letter) -> &[Letter] {
        if !self.replaces() {
            word.remove(position);
            return &[];
        }
        let instead = self.replacement(&word[position..], new);
        word.truncate(position);
        instead
    }

    /// A reduced word for the product of some words.
    pub fn product(&self, factors: &[&[Letter]], budget: &Budget) -> Halting<Vec<Letter>> {
        let mut word = Vec::new();
        for factor in factors {
            self.extend(&mut word, factor, budget)?;
        }
        Ok(word)
    }
}

/// A graph group: a new letter passes those that it commutes with.
impl Rewriting for Graph {
    fn look(&self, letter: Letter) -> ScanState {
        ScanState(letter.0)
    }

    fn back(&self, state: ScanState, letter: Letter) -> ScanStep {
        let new = Letter(state.0);
        if letter == new.inverse() {
            ScanStep::Hit
        } else if self
            .neighbours(new.generator())
            .contains(letter.generator())
        {
            ScanStep::On(state)
        } else {
            ScanStep::Clear
        }
    }
}
