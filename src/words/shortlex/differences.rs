//! The automaton of the shortlex words.
//!
//! A **rival** of a word is another path that has left it and still runs beside it. It **wins** if
//! it comes back, and is then shorter, or as long and earlier. A word is shortlex exactly if no rival
//! wins. A state of the automaton is a set of rivals, and is made when a word first reaches it.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::rc::Rc;

use hashbrown::{DefaultHashBuilder, HashMap};
use indexmap::IndexSet;

use crate::budget::{Budget, Halting};
use crate::words::{Letter, Rewriting};

/// All that matters of a rival's past. Of two that win at once, the lesser is the better.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Rival {
    /// How many letters it has more than the word.
    pub lead: i32,
    /// How its first letter compares with the word's, once it has one.
    pub first: Option<Ordering>,
    /// The group's number for the way from it to the word.
    pub difference: usize,
}

/// What a rival does while the word goes on by one letter.
pub struct Stride {
    pub rival: Rival,
    pub has_won: bool,
    pub written: Vec<Letter>,
}

/// A rewriting that knows enough rivals: if a shortlex word and one more letter are not shortlex,
/// one of them wins at that letter.
pub trait WordDifferences: Rewriting {
    /// The strides of a rival, or of those that set out at this letter.
    fn strides(&self, rival: Option<Rival>, letter: Letter, _: &Budget) -> Halting<Vec<Stride>>;

    /// A number above those of all its letters.
    fn letter_bound(&self) -> usize;

    /// The length of its longest relator.
    fn longest_relator(&self) -> usize;
}

/// A set of rivals.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct State(u32);

/// Where a rival has come from.
pub struct Source {
    /// Its position in the state before, unless it has just set out.
    pub earlier: Option<usize>,
    pub written: Vec<Letter>,
}

/// What one letter does to a state.
pub struct DifferenceMove {
    /// `None` if a rival has won.
    pub target: Option<State>,
    /// For each rival of the target, or for the winner alone.
    pub sources: Vec<Source>,
}

/// The part of the automaton that has been reached.
pub struct Acceptor<'a> {
    pub rivals: &'a dyn WordDifferences,
    pub budget: &'a Budget,
    states: IndexSet<Vec<Rival>, DefaultHashBuilder>,
    transitions: HashMap<(State, Letter), Rc<DifferenceMove>>,
}

impl State {
    /// That of the empty word.
    pub const START: State = State(0);
}

impl<'a> Acceptor<'a> {
    /// With the start alone.
    pub fn new(rivals: &'a dyn WordDifferences, budget: &'a Budget) -> Acceptor<'a> {
        Acceptor {
            rivals,
            budget,
            states: IndexSet::from_iter([Vec::new()]),
            transitions: HashMap::new(),
        }
    }

    /// Reads a letter.
    pub fn step(&mut self, state: State, letter: Letter) -> Halting<Rc<DifferenceMove>> {
        self.budget.spend(2)?;
        if let Some(known) = self.transitions.get(&(state, letter)) {
            return Ok(known.clone());
        }
        let [mut running, mut winners] = [BTreeMap::new(), BTreeMap::new()];
        let old = &self.states[state.0 as usize];
        for earlier in (0..old.len()).map(Some).chain([None]) {
            for Stride {
                rival,
                has_won,
                written,
            } in self
                .rivals
                .strides(earlier.map(|i| old[i]), letter, self.budget)?
            {
                self.budget.spend(15)?;
                let kind = if has_won { &mut winners } else { &mut running };
                kind.entry(rival).or_insert(Source { earlier, written });
            }
        }
        let transition = Rc::new(match winners.into_values().next() {
            Some(winner) => DifferenceMove {
                target: None,
                sources: vec![winner],
            },
            None => {
                let (number, _) = self.states.insert_full(running.keys().copied().collect());
                DifferenceMove {
                    target: Some(State(number as u32)),
                    sources: running.into_values().collect(),
                }
            }
        });
        self.transitions.insert((state, letter), transition.clone());
        Ok(transition)
    }

    /// The shortlex word for a word that is written out. Each winner takes the word's place, and is
    /// read in its turn.
    pub fn least(&mut self, letters: &[Letter]) -> Halting<Vec<Letter>> {
        let mut pending = Vec::from_iter(letters.iter().rev().copied());
        let mut read: Vec<(Letter, Rc<DifferenceMove>)> = Vec::new();
        while let Some(letter) = pending.pop() {
            let state = read.last().and_then(|(_, last)| last.target);
            let transition = self.step(state.unwrap_or(State::START), letter)?;
            let mut winner = transition.target.is_none().then_some(0);
            read.push((letter, transition));
            while let Some(position) = winner {
                let (_, last) = read.pop().expect("a rival sets out at a letter");
                let Source { earlier, written } = &last.sources[position];
                pending.extend(written.iter().rev());
                winner = *earlier;
            }
        }
        Ok(read.into_iter().map(|(letter, _)| letter).collect())
    }
}
