//! Making a long word shortlex, where it is so on both sides of a seam.
//!
//! Mostly a few winners do that. But the new word may run beside the old one to its end, as `w s`
//! does beside `s w`. Each symbol is then rewritten once for each few letters that come before it.

use hashbrown::HashMap;

use super::differences::State;
use super::reading::Reader;
use crate::budget::Halting;
use crate::integers::Int;
use crate::words::Letter;
use crate::words::strings::grammar::{Run, Side, Text};

/// How many winners are put in one by one, at a few splices each, before the rest goes by symbols.
const WINNERS: usize = 6;

/// A short shortlex word, and a run after it.
type WordAndRun = (Vec<Letter>, Run);

/// The shortlex words of the meetings so far.
pub struct Seams {
    /// The most letters before a run that are looked at with it.
    window: usize,
    known: HashMap<WordAndRun, Text>,
}

/// A shortlex word, and the runs that it has yet to be multiplied by, from the last to the first.
struct PendingProduct {
    done: Text,
    rest: Vec<Run>,
}

impl PendingProduct {
    /// Goes on with this word for all that has been taken so far.
    fn take(&mut self, mut text: Text, reader: &mut Reader) -> Halting<()> {
        for _ in 0..WINNERS {
            let Some(better) = reader.improved(text)? else {
                self.done = text;
                return Ok(());
            };
            text = better;
        }
        let ((length, _), budget) = (reader.accepted(text)?, reader.budget);
        self.done = reader
            .strings
            .splice(text, &length, Text::EMPTY, &Int::ZERO, budget)?;
        let rest = reader
            .strings
            .splice(Text::EMPTY, &Int::ZERO, text, &length, budget)?;
        self.rest.extend((rest != Text::EMPTY).then(|| rest.once()));
        Ok(())
    }
}

impl Seams {
    /// With so many letters before each run.
    pub fn new(window: usize) -> Seams {
        Seams {
            window,
            known: HashMap::new(),
        }
    }

    /// The shortlex word for any word. Each step makes the word less, or a product in it shorter.
    pub fn mended(&mut self, text: Text, reader: &mut Reader) -> Halting<Text> {
        let budget = reader.budget;
        let mut whole = PendingProduct {
            done: Text::EMPTY,
            rest: Vec::new(),
        };
        whole.take(text, reader)?;
        let mut open: Vec<(WordAndRun, PendingProduct)> = Vec::new();
        loop {
            let product = open
                .last_mut()
                .map_or(&mut whole, |(_, open_product)| open_product);
            let Some(&run) = product.rest.last() else {
                let Some((meeting, PendingProduct { done, .. })) = open.pop() else {
                    return Ok(whole.done);
                };
                self.known.insert(meeting, done);
                continue;
            };
            budget.spend(self.window + reader.strings.step_cost(product.done))?;
            let meeting = (
                reader.strings.end(product.done, self.window, Side::Right),
                run,
            );
            if let Some(&value) = self.known.get(&meeting) {
                let keep = reader.strings.length(product.done) - Int::from(meeting.0.len());
                let text = reader
                    .strings
                    .splice(product.done, &keep, value, &Int::ZERO, budget)?;
                product.rest.pop();
                product.take(text, reader)?;
            } else {
                let product = self.begin(&meeting, reader)?;
                open.push((meeting, product));
            }
        }
    }

    /// A meeting is finished at once if it is short, or shortlex already.
    fn begin(&self, (before, run): &WordAndRun, reader: &mut Reader) -> Halting<PendingProduct> {
        let budget = reader.budget;
        let syllables = |word: &[Letter]| Vec::from_iter(word.iter().map(|x| x.syllable()));
        let mut done = reader.strings.spelled(syllables(before), budget)?;
        let mut rest = Vec::new();
        let state = reader
            .read(done.once(), State::START)?
            .expect("a suffix is shortlex");
        if reader.read(*run, state)?.is_some() {
            let after = reader.strings.of_run(*run, budget)?;
            done = reader.strings.joined(done, after, budget)?;
        } else if *reader.strings.run_length(*run) <= self.window.into() {
            let after = reader.strings.of_run(*run, budget)?;
            let least = reader
                .acceptor
                .least(&[&before[..], &reader.strings.letters(after)].concat())?;
            done = reader.strings.spelled(syllables(&least), budget)?;
        } else {
            rest.extend(reader.strings.parts(*run, budget)?.into_iter().rev());
        }
        Ok(PendingProduct { done, rest })
    }
}
