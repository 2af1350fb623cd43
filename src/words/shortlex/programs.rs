//! The shortlex word of a straight-line program, at one product for each rule.

use hashbrown::HashMap;

use super::differences::{Acceptor, WordDifferences};
use super::ladder::Ladders;
use super::reading::Reader;
use super::seam::Seams;
use crate::budget::{Budget, Halting};
use crate::integers::Int;
use crate::words::phrase::SHOWN;
use crate::words::strings::grammar::{Side, Text};
use crate::words::{
    Letter, Phrase, Rewriting, Shape, Spelling, Syllable, Word, inverted, push_reduced,
};

/// So many letters on each side of a seam are written out, and as many more as a relator has. More
/// would settle more products at the first try, and slow down all.
const WINDOW: usize = 24;
/// A subword of at most this many letters is written out.
const LONGEST_READ_OUT: u64 = 256;

/// A word, and whether its inverse is meant.
type Signed = (Word, bool);

/// The arithmetic of shortlex words in one group, for the length of one statement.
pub struct Shortlex<'a> {
    reader: Reader<'a>,
    window: usize,
    ladders: Ladders,
    seams: Seams,
    values: HashMap<Signed, Text>,
}

impl<'a> Shortlex<'a> {
    /// With no words yet.
    pub fn new(rivals: &'a dyn WordDifferences, budget: &'a Budget) -> Shortlex<'a> {
        let window = WINDOW + rivals.longest_relator();
        Shortlex {
            reader: Reader::new(Acceptor::new(rivals, budget)),
            window,
            ladders: Ladders::new(2 * window),
            seams: Seams::new(window),
            values: HashMap::new(),
        }
    }

    /// The length of a shortest word for the element.
    pub fn length(&mut self, word: &Word) -> Halting<Int> {
        let text = self.evaluate(word)?;
        Ok(self.reader.strings.length(text).clone())
    }

    /// The element's shortlex word, or its two ends.
    pub fn spelling(&mut self, word: &Word) -> Halting<Spelling> {
        let text = self.evaluate(word)?;
        let Reader {
            strings, acceptor, ..
        } = &mut self.reader;
        let is_short = *strings.length(text) <= (100 * Spelling::IN_FULL).into();
        let mut end = |most: usize, side: Side| {
            let mut syllables = Vec::new();
            for letter in strings.end(text, most, side) {
                push_reduced(&mut syllables, acceptor.rivals.syllable(letter));
            }
            syllables
        };
        Ok(if is_short {
            Spelling::of(&end(usize::MAX, Side::Left))
        } else {
            let [head, tail] = [Side::Left, Side::Right].map(|side| Phrase::of(&end(SHOWN, side)));
            Spelling::Abridged(head, tail)
        })
    }

    fn evaluate(&mut self, word: &Word) -> Halting<Text> {
        let mut open = vec![(word.clone(), false)];
        while let Some(signed) = open.last().cloned() {
            let factors = factors(&signed);
            self.reader.budget.spend(10 + 5 * factors.len())?;
            let waiting = open.len();
            open.extend(
                factors
                    .iter()
                    .filter(|factor| !self.values.contains_key(*factor))
                    .cloned(),
            );
            if open.len() == waiting {
                if !self.values.contains_key(&signed) {
                    let value = self.of_rule(&signed, &factors)?;
                    self.values.insert(signed, value);
                }
                open.pop();
            }
        }
        Ok(self.values[&(word.clone(), false)])
    }

    /// The factors must have their values.
    fn of_rule(&mut self, (word, is_inverted): &Signed, factors: &[Signed]) -> Halting<Text> {
        let mut texts = Vec::from_iter(factors.iter().map(|factor| self.values[factor]));
        match word.shape() {
            Shape::Power(_, n) if word.size() > LONGEST_READ_OUT => return self.power(texts[0], n),
            Shape::Product(_) if word.size() > LONGEST_READ_OUT => {}
            _ => {
                let mut syllables = match word.shape() {
                    Shape::Syllables(syllables) => syllables.to_vec(),
                    _ => word.spell(self.reader.budget)?,
                };
                if *is_inverted {
                    syllables = inverted(&syllables).collect();
                }
                let is_short = |s: &Syllable| s.length() as u64 <= LONGEST_READ_OUT;
                for run in syllables.chunk_by(|a, b| is_short(a) && is_short(b)) {
                    texts.push(match run {
                        [only] if !is_short(only) => {
                            let base = self.spelled(&[only.letter().syllable()])?;
                            self.power(base, &only.length().into())?
                        }
                        _ => self.spelled(run)?,
                    });
                }
            }
        }
        texts
            .into_iter()
            .try_fold(Text::EMPTY, |u, v| self.product(u, v))
    }

    fn spelled(&mut self, syllables: &[Syllable]) -> Halting<Text> {
        let Reader {
            strings,
            acceptor,
            budget,
            ..
        } = &mut self.reader;
        let rewriting: &dyn Rewriting = acceptor.rivals;
        let mut letters = Vec::new();
        for &syllable in syllables {
            budget.spend(syllable.length())?;
            rewriting.spell(syllable, &mut letters);
        }
        let least = acceptor.least(&rewriting.product(&[&letters], budget)?)?;
        strings.spelled(least.into_iter().map(Letter::syllable), budget)
    }

    /// The power by the absolute value of a number.
    fn power(&mut self, base: Text, n: &Int) -> Halting<Text> {
        Ok(n.raise(&base, |&u, &v| self.product(u, v))?
            .unwrap_or(Text::EMPTY))
    }

    fn product(&mut self, mut u: Text, mut v: Text) -> Halting<Text> {
        if u == Text::EMPTY || v == Text::EMPTY {
            return Ok(if u == Text::EMPTY { v } else { u });
        }
        let budget = self.reader.budget;
        let (mut text, has_ladder) = self.across(u, &[], v)?;
        if has_ladder {
            let (length, difference) = self.ladders.climb([u, v], &mut self.reader)?;
            let strings = &mut self.reader.strings;
            u = strings.splice(
                u,
                &(strings.length(u) - &length),
                Text::EMPTY,
                &Int::ZERO,
                budget,
            )?;
            v = strings.splice(Text::EMPTY, &Int::ZERO, v, &length, budget)?;
            text = self.across(u, &difference, v)?.0;
        }
        self.seams.mended(text, &mut self.reader)
    }

    /// A word for `u between v` that is shortlex around the seam, and whether so much has cancelled
    /// that more may.
    fn across(&mut self, u: Text, between: &[Letter], v: Text) -> Halting<(Text, bool)> {
        let Reader {
            strings,
            acceptor,
            budget,
            ..
        } = &mut self.reader;
        let [last, first] = [(u, Side::Right), (v, Side::Left)]
            .map(|(text, side)| strings.end(text, self.window, side));
        budget.spend(strings.length(u).max(strings.length(v)).bits())?;
        let old = [&last, between, &first].concat();
        let new = acceptor.least(&old)?;
        if new == old && between.is_empty() {
            return Ok((strings.joined(u, v, budget)?, false));
        }
        let keep = strings.length(u) - Int::from(last.len());
        let text = strings.splice_with((u, &keep), &new, (v, &first.len().into()), budget)?;
        Ok((text, old.len() - new.len() >= self.window))
    }
}

/// The words of a long word's rule, in the order that they are multiplied.
fn factors((word, is_inverted): &Signed) -> Vec<Signed> {
    let signed = |part: &Word| (part.clone(), *is_inverted);
    match word.shape() {
        _ if word.size() <= LONGEST_READ_OUT => Vec::new(),
        Shape::Syllables(_) => Vec::new(),
        Shape::Product(parts) if *is_inverted => parts.iter().rev().map(signed).collect(),
        Shape::Product(parts) => parts.iter().map(signed).collect(),
        Shape::Power(base, n) => vec![(base.clone(), *is_inverted != n.is_negative())],
    }
}
