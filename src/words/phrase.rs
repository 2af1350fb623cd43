//! Words for people to read, with runs and repeats written as powers.

use super::alphabet::{Generator, Syllable, letter_count};
use super::traces::arithmetic::Traces;
use super::traces::trace::Trace;
use super::word::Word;
use crate::budget::Halting;
use crate::effort;
use crate::integers::Int;

/// The longest repeat that is looked for, in syllables. The search costs this much for each
/// syllable printed.
const LONGEST_REPEAT: usize = 48;
/// The most steps spent on the structure of a long trace. One that needs more would not be readable
/// in full.
const STEPS: usize = 600;
/// How many pieces are shown at each end of an abridged word, so that it fits a line or two.
pub(super) const SHOWN: usize = 12;

/// A power of a generator, or of a phrase.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    Run(Generator, Int),
    Repeat(Phrase, Int),
}

/// A product of pieces.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Phrase(pub Vec<Piece>);

/// A word as it will be printed.
pub enum Spelling {
    Full(Phrase),
    /// The start and the end of a word that is too long to print.
    Abridged(Phrase, Phrase),
}

impl Spelling {
    /// A word of at most this many letters is always printed in full.
    pub const IN_FULL: usize = 10_000;

    /// The word in full, or its two ends if it is too long.
    pub fn of(syllables: &[Syllable]) -> Spelling {
        let phrase = Phrase::of(syllables);
        if letter_count(syllables) <= Spelling::IN_FULL || phrase.runs() <= Spelling::IN_FULL / 2 {
            return Spelling::Full(phrase);
        }
        Spelling::Abridged(
            Phrase::of(&syllables[..SHOWN]),
            Phrase::of(&syllables[syllables.len() - SHOWN..]),
        )
    }
}

impl Phrase {
    /// The word, with its repeats as powers.
    pub fn of(syllables: &[Syllable]) -> Phrase {
        let mut pieces = Vec::new();
        let mut rest = syllables;
        while let Some(first) = rest.first() {
            let repeats = |n: usize| {
                rest.chunks_exact(n)
                    .take_while(|chunk| *chunk == &rest[..n])
                    .count()
            };
            let possible = (2..=LONGEST_REPEAT.min(rest.len() / 2)).filter(|&n| rest[n] == *first);
            let mut candidates = possible
                .map(|n| (n, repeats(n)))
                .filter(|(_, copies)| *copies > 1);
            // A repeat that reaches this far leaves no room for a longer one that is not its
            // multiple.
            let mut best: Option<(usize, usize)> = None;
            while let Some(next) = best
                .is_none_or(|(n, k)| n * k < 2 * LONGEST_REPEAT)
                .then(|| candidates.next())
                .flatten()
            {
                best = best
                    .filter(|(n, k)| n * k >= next.0 * next.1)
                    .or(Some(next));
            }
            let (n, copies) = best.unwrap_or((1, 1));
            pieces.push(match n {
                1 => Piece::Run(first.generator, first.power.into()),
                _ => Piece::Repeat(Phrase::of(&rest[..n]), copies.into()),
            });
            rest = &rest[n * copies..];
        }
        Phrase(pieces)
    }

    /// The word that it spells.
    pub fn word(&self) -> Word {
        Word::product(self.0.iter().map(Piece::word))
    }

    /// The phrase of the inverse word.
    pub fn inverse(&self) -> Phrase {
        let invert = |piece: &Piece| match piece {
            Piece::Run(g, n) => Piece::Run(*g, -n),
            Piece::Repeat(body, n) => Piece::Repeat(body.inverse(), n.clone()),
        };
        Phrase(self.0.iter().rev().map(invert).collect())
    }

    /// How many powers of generators it is written with.
    pub fn runs(&self) -> usize {
        self.0
            .iter()
            .map(|piece| {
                if let Piece::Repeat(body, _) = piece {
                    body.runs()
                } else {
                    1
                }
            })
            .sum()
    }
}

impl Piece {
    /// The word that it spells.
    pub fn word(&self) -> Word {
        match self {
            Piece::Run(g, n) => Word::generator(*g).pow(n),
            Piece::Repeat(body, n) => body.word().pow(n),
        }
    }
}

impl Traces<'_> {
    /// A trace for printing, in full if it is short or has a simple structure.
    pub fn spelling(&mut self, t: &Trace) -> Halting<Spelling> {
        if *t.length() <= (100 * Spelling::IN_FULL).into() {
            let written = Spelling::of(&self.spell(t)?);
            if matches!(written, Spelling::Full(_)) {
                return Ok(written);
            }
        }
        let budget = self.budget;
        if let Some(Some(phrase)) = budget.attempt(effort::MEDIUM, || self.structure(t))? {
            return Ok(Spelling::Full(phrase));
        }
        let inverse = self.inverse(t)?;
        Ok(Spelling::Abridged(
            self.head(t)?,
            self.head(&inverse)?.inverse(),
        ))
    }

    fn head(&mut self, t: &Trace) -> Halting<Phrase> {
        let mut rest = t.clone();
        let mut pieces = Vec::new();
        while pieces.len() < SHOWN && self.take_run(&mut rest, &mut pieces)? {}
        Ok(Phrase(pieces))
    }

    /// Takes runs off the front of each component. Where the last pieces repeat, they become a
    /// power.
    fn structure(&mut self, t: &Trace) -> Halting<Option<Phrase>> {
        let mut done = Vec::new();
        let mut open = vec![t.clone()];
        let mut steps = 0;
        let mut pieces: Vec<Piece> = Vec::new();
        while let Some(rest) = open.pop() {
            let mut parts = self.components(&rest)?;
            if parts.len() != 1 {
                done.append(&mut pieces);
                open.extend(parts.into_iter().rev());
                continue;
            }
            let mut rest = parts.remove(0);
            steps += 1;
            if steps > STEPS {
                return Ok(None);
            }
            self.take_run(&mut rest, &mut pieces)?;
            let square =
                |pieces: &[Piece], n: usize| pieces.ends_with(&pieces[pieces.len() - 2 * n..][..n]);
            while let Some(n) = (1..=pieces.len() / 2).find(|&n| square(&pieces, n)) {
                let body = Phrase(pieces.split_off(pieces.len() - n));
                pieces.truncate(pieces.len() - n);
                let period = self.evaluate(&body.word())?;
                let more = self.take_periods(&mut rest, &period)?;
                pieces.push(Piece::Repeat(body, more + Int::from(2)));
            }
            open.push(rest);
        }
        let phrase = Phrase(done);
        Ok((phrase.runs() <= STEPS / 2).then_some(phrase))
    }

    fn take_run(&mut self, rest: &mut Trace, pieces: &mut Vec<Piece>) -> Halting<bool> {
        let Some(letter) = self.first_letter(rest)? else {
            return Ok(false);
        };
        let period = self.letter(letter)?;
        let copies = self.take_periods(rest, &period)?;
        pieces.push(Piece::Run(
            letter.generator(),
            copies * Int::from(letter.syllable().power),
        ));
        Ok(true)
    }

    /// Removes as many copies of a cyclically reduced trace as `rest` starts with, and counts them.
    fn take_periods(&mut self, rest: &mut Trace, period: &Trace) -> Halting<Int> {
        let inverse = self.inverse(period)?;
        let prefix = self.overlap_after_power(&inverse, rest, period.alphabet())?;
        let copies = self.whole_periods(&prefix, period)?;
        let removed = self.core_power(&inverse, &copies)?;
        *rest = self.product(&removed, rest)?;
        Ok(copies)
    }
}
