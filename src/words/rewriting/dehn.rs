//! Dehn's algorithm: more than half of a relator is replaced by the rest.
//!
//! It solves the word problem of a C'(1/6) presentation, by Greendlinger's lemma, and of one
//! relator that is a proper power, by Newman's spelling theorem.

use hashbrown::HashMap;

use super::cells::{Cells, piece, symmetrised};
use super::walk::{Rewriting, ScanState, ScanStep, Straight};
use crate::budget::{Budget, Halting};
use crate::words::shortlex::differences::{Acceptor, Rival, Stride, WordDifferences};
use crate::words::{Generator, Letter, inverse_of};

/// The state before any letter is read.
const INITIAL_STATE: ScanState = ScanState(0);

/// The left sides of the rules, in a trie that reads them backwards. A state is one of its nodes.
pub struct Dehn {
    children: HashMap<(ScanState, Letter), ScanState>,
    /// For each node that ends a left side, the right side.
    right_sides: HashMap<ScanState, Vec<Letter>>,
    cells: Cells,
    letter_bound: usize,
}

impl Dehn {
    /// Whether each piece of these cyclically reduced relators is less than a sixth of its relator.
    pub fn has_small_cancellation(relators: &[Vec<Letter>], budget: &Budget) -> Halting<bool> {
        // In sorted order, a word shares its longest prefix with a neighbour.
        let is_small = |pair: &[Vec<Letter>]| 6 * piece(pair) < pair[0].len().min(pair[1].len());
        Ok(symmetrised(relators, budget)?.windows(2).all(is_small))
    }

    /// The rules for cyclically reduced relators of at least two letters.
    pub fn new(
        generators: &[Generator],
        relators: &[Vec<Letter>],
        budget: &Budget,
    ) -> Halting<Dehn> {
        let relators = symmetrised(relators, budget)?;
        let mut dehn = Dehn {
            cells: Cells::new(relators.clone()),
            letter_bound: generators
                .iter()
                .map(|g| 2 * g.index() + 2)
                .max()
                .unwrap_or(0),
            children: HashMap::new(),
            right_sides: HashMap::new(),
        };
        for letter in generators
            .iter()
            .flat_map(|g| [g.letter(), g.letter().inverse()])
        {
            dehn.add(&[letter.inverse(), letter], Vec::new());
        }
        for relator in relators {
            let (left, rest) = relator.split_at(relator.len() / 2 + 1);
            dehn.add(left, inverse_of(rest));
        }
        Ok(dehn)
    }

    fn add(&mut self, left: &[Letter], right: Vec<Letter>) {
        let mut node = INITIAL_STATE;
        for &letter in left.iter().rev() {
            let fresh = ScanState(self.children.len() as u32 + 1);
            node = *self.children.entry((node, letter)).or_insert(fresh);
        }
        self.right_sides.entry(node).or_insert(right);
    }
}

impl Rewriting for Dehn {
    fn look(&self, letter: Letter) -> ScanState {
        self.children[&(INITIAL_STATE, letter)]
    }

    fn back(&self, state: ScanState, letter: Letter) -> ScanStep {
        match self.children.get(&(state, letter)) {
            None => ScanStep::Clear,
            Some(node) if self.right_sides.contains_key(node) => ScanStep::Hit,
            Some(&node) => ScanStep::On(node),
        }
    }

    fn straight(&self, base: &[Letter], budget: &Budget) -> Halting<Option<Straight>> {
        Acceptor::new(self, budget).straight(base).map(Some)
    }

    fn is_hyperbolic(&self) -> bool {
        true
    }

    fn replaces(&self) -> bool {
        true
    }

    fn replacement(&self, passed: &[Letter], new: Letter) -> &[Letter] {
        let node = passed.iter().rev().fold(self.look(new), |node, &letter| {
            self.children[&(node, letter)]
        });
        &self.right_sides[&node]
    }
}

/// Besides those along ladders of cells, a rival leaves out a letter and its inverse.
impl WordDifferences for Dehn {
    fn strides(
        &self,
        rival: Option<Rival>,
        letter: Letter,
        budget: &Budget,
    ) -> Halting<Vec<Stride>> {
        // Such a rival's difference is the letter itself.
        let waiting = |letter: Letter| Rival {
            lead: i32::MIN,
            first: None,
            difference: letter.0 as usize,
        };
        let spur = |has_won| Stride {
            rival: waiting(letter),
            has_won,
            written: Vec::new(),
        };
        match rival {
            Some(state) if state == waiting(letter.inverse()) => Ok(vec![spur(true)]),
            Some(state) if state.lead == i32::MIN => Ok(Vec::new()),
            _ => {
                let mut strides = self.cells.strides(rival, letter, budget)?;
                strides.extend(rival.is_none().then(|| spur(false)));
                Ok(strides)
            }
        }
    }

    fn letter_bound(&self) -> usize {
        self.letter_bound
    }

    fn longest_relator(&self) -> usize {
        self.cells.longest
    }
}
