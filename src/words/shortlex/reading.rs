//! The automaton on long strings: where a word is first refused, and the rival that has won there.

use super::differences::{Acceptor, Source, State};
use crate::budget::{Budget, Halting};
use crate::integers::Int;
use crate::words::Letter;
use crate::words::strings::grammar::{Run, Strings, Text};
use crate::words::strings::scan::{Machine, Scan, Scanned, Scans, scan};

/// The strings, and what the automaton is known to do with them.
pub struct Reader<'a> {
    pub strings: Strings,
    pub acceptor: Acceptor<'a>,
    pub budget: &'a Budget,
    forwards: Scans<Run, State, ()>,
    backwards: Scans<(Run, State), usize, Rewritten>,
}

/// A rival's letters, and how many of the word's they stand for.
#[derive(Clone, Default)]
struct Rewritten {
    old: Int,
    new: Text,
}

/// It stops where a rival wins.
struct Forwards<'r, 'a>(&'r mut Strings, &'r mut Acceptor<'a>);

/// It follows one rival back, and stops where that set out. A piece comes with the state before it.
struct Backwards<'r, 'a>(&'r mut Reader<'a>);

fn letter_of(strings: &Strings, run: Run) -> Letter {
    strings.first(run.symbol).expect("no piece is empty")
}

impl<'a> Reader<'a> {
    /// With no strings yet.
    pub fn new(acceptor: Acceptor<'a>) -> Reader<'a> {
        Reader {
            strings: Strings::new(acceptor.rivals.letter_bound().div_ceil(2)),
            budget: acceptor.budget,
            acceptor,
            forwards: Scans::new(),
            backwards: Scans::new(),
        }
    }

    /// The state after a run, unless a rival wins in it.
    pub fn read(&mut self, run: Run, state: State) -> Halting<Option<State>> {
        if run.symbol == Text::EMPTY {
            return Ok(Some(state));
        }
        let mut machine = Forwards(&mut self.strings, &mut self.acceptor);
        let scanned = scan(&mut machine, (run, state), &mut self.forwards)?;
        Ok((!scanned.has_stopped).then_some(scanned.state))
    }

    /// The length of the longest prefix that is shortlex, and the state after it.
    pub fn accepted(&mut self, text: Text) -> Halting<(Int, State)> {
        let (mut length, mut state) = (Int::ZERO, State::START);
        let mut parts = vec![text.once()].into_iter();
        while let Some(part) = parts.next() {
            match self.read(part, state)? {
                Some(next) => {
                    length += &*self.strings.run_length(part);
                    state = next;
                }
                None => parts = self.strings.parts(part, self.budget)?.into_iter(),
            }
        }
        Ok((length, state))
    }

    /// The word with the first winner put in its place. `None` if it is shortlex.
    pub fn improved(&mut self, text: Text) -> Halting<Option<Text>> {
        let budget = self.budget;
        let (length, _) = self.accepted(text)?;
        if length == *self.strings.length(text) {
            return Ok(None);
        }
        let end = length + Int::ONE;
        let refused = self
            .strings
            .splice(text, &end, Text::EMPTY, &Int::ZERO, budget)?;
        let mut known = std::mem::take(&mut self.backwards);
        let scanned = scan(
            &mut Backwards(self),
            ((refused.once(), State::START), 0),
            &mut known,
        );
        self.backwards = known;
        let Rewritten { old, new } = scanned?.output;
        let rest =
            self.strings
                .splice(new, &self.strings.length(new).clone(), text, &end, budget)?;
        self.strings
            .splice(text, &(end - old), rest, &Int::ZERO, budget)
            .map(Some)
    }
}

impl Drop for Reader<'_> {
    fn drop(&mut self) {
        self.budget.discard((
            std::mem::take(&mut self.strings),
            std::mem::take(&mut self.backwards),
        ));
    }
}

impl Machine for Forwards<'_, '_> {
    type Piece = Run;
    type State = State;
    type Output = ();

    fn parts(&mut self, &run: &Run) -> Halting<Vec<Run>> {
        self.0.parts(run, self.1.budget)
    }

    fn letter(&mut self, &run: &Run, state: State) -> Halting<Scanned<Self>> {
        let target = self.1.step(state, letter_of(self.0, run))?.target;
        Ok(Scan {
            state: target.unwrap_or(state),
            output: (),
            has_stopped: target.is_none(),
        })
    }

    fn write(&mut self, (): &mut (), (): &()) -> Halting<()> {
        self.1.budget.spend(4)
    }
}

impl Machine for Backwards<'_, '_> {
    type Piece = (Run, State);
    /// The rival's position among the sources.
    type State = usize;
    type Output = Rewritten;

    fn parts(&mut self, &(run, mut state): &(Run, State)) -> Halting<Vec<(Run, State)>> {
        let mut parts = Vec::new();
        for part in self.0.strings.parts(run, self.0.budget)? {
            parts.push((part, state));
            // Only the last letter of all is refused.
            state = self.0.read(part, state)?.unwrap_or(state);
        }
        parts.reverse();
        Ok(parts)
    }

    fn letter(&mut self, &(run, state): &(Run, State), position: usize) -> Halting<Scanned<Self>> {
        let Reader {
            strings,
            acceptor,
            budget,
            ..
        } = self.0;
        let transition = acceptor.step(state, letter_of(strings, run))?;
        let Source { earlier, written } = &transition.sources[position];
        let new = strings.spelled(written.iter().map(|letter| letter.syllable()), budget)?;
        Ok(Scan {
            state: earlier.unwrap_or(0),
            output: Rewritten { old: Int::ONE, new },
            has_stopped: earlier.is_none(),
        })
    }

    fn write(&mut self, later: &mut Rewritten, earlier: &Rewritten) -> Halting<()> {
        later.old += &earlier.old;
        later.new = self
            .0
            .strings
            .joined(earlier.new, later.new, self.0.budget)?;
        Ok(())
    }
}
