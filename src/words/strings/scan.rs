//! Running a machine with finitely many states over a long string. What it does with each piece
//! from each state is worked out once.

use std::hash::Hash;

use hashbrown::HashMap;

use super::copies::Copies;
use super::grammar::{Run, Strings, Text};
use crate::budget::{Budget, Halting};
use crate::integers::Int;

/// A machine that reads pieces, and may write and stop.
pub trait Machine {
    type Piece: Clone + Eq + Hash;
    type State: Copy + Eq + Hash;
    type Output: Clone + Default;

    /// The pieces of a piece, in the order that they are read. A letter has none.
    fn parts(&mut self, piece: &Self::Piece) -> Halting<Vec<Self::Piece>>;

    /// Reads a letter.
    fn letter(&mut self, piece: &Self::Piece, state: Self::State) -> Halting<Scanned<Self>>;

    /// Adds what was written next.
    fn write(&mut self, output: &mut Self::Output, next: &Self::Output) -> Halting<()>;
}

/// What reading a piece has led to.
#[derive(Clone)]
pub struct Scan<State, Output> {
    pub state: State,
    pub output: Output,
    /// If so, the rest of the piece was not read.
    pub has_stopped: bool,
}

/// The same, for one machine.
pub type Scanned<M> = Scan<<M as Machine>::State, <M as Machine>::Output>;
/// The scans that are known, by piece and first state.
pub type Scans<Piece, State, Output> = HashMap<(Piece, State), Scan<State, Output>>;

/// A piece that is being read.
struct Open<M: Machine> {
    start: (M::Piece, M::State),
    parts: std::vec::IntoIter<M::Piece>,
    so_far: Scanned<M>,
}

/// Reads a piece from a state.
pub fn scan<M: Machine>(
    machine: &mut M,
    start: (M::Piece, M::State),
    known: &mut Scans<M::Piece, M::State, M::Output>,
) -> Halting<Scanned<M>> {
    let mut open: Vec<Open<M>> = Vec::new();
    let mut next = start;
    loop {
        let mut done = match known.get(&next) {
            Some(scanned) => scanned.clone(),
            None => {
                let mut parts = machine.parts(&next.0)?.into_iter();
                if let Some(first) = parts.next() {
                    let state = next.1;
                    open.push(Open {
                        start: std::mem::replace(&mut next, (first, state)),
                        parts,
                        so_far: Scan {
                            state,
                            output: M::Output::default(),
                            has_stopped: false,
                        },
                    });
                    continue;
                }
                let scanned = machine.letter(&next.0, next.1)?;
                known.entry(next).or_insert(scanned).clone()
            }
        };
        next = loop {
            let Some(mut top) = open.pop() else {
                return Ok(done);
            };
            machine.write(&mut top.so_far.output, &done.output)?;
            (top.so_far.state, top.so_far.has_stopped) = (done.state, done.has_stopped);
            if let Some(part) = top.parts.next().filter(|_| !done.has_stopped) {
                open.push(top);
                break (part, done.state);
            }
            done = known.entry(top.start).or_insert(top.so_far).clone();
        };
    }
}

impl Strings {
    /// The halves of several copies, or the rule of one. A letter has no parts.
    pub fn parts(&mut self, run: Run, budget: &Budget) -> Halting<Vec<Run>> {
        if run.copies == Copies::ONE {
            budget.spend(12)?;
            return Ok(self.runs(run.symbol).to_vec());
        }
        let all = self.numbers.value(run.copies);
        budget.spend(20 + all.cost())?;
        let first = all.div_floor(&2.into());
        let halves = [first.clone(), all - first];
        Ok(halves
            .map(|n| Run {
                copies: self.numbers.copies(n),
                ..run
            })
            .to_vec())
    }

    /// The right side of a symbol's rule, with the letters that each run has.
    pub fn rule(&self, text: Text) -> impl DoubleEndedIterator<Item = (Text, Int)> {
        self.runs(text)
            .iter()
            .map(|&run| (run.symbol, self.run_length(run).into_owned()))
    }

    /// The string of a run.
    pub fn of_run(&mut self, run: Run, budget: &Budget) -> Halting<Text> {
        self.power(run.symbol, &self.numbers.value(run.copies), budget)
    }
}
