//! Reduced words with huge powers in them, for the word problem of a program.
//!
//! This is pumping with known exponents. It has no cases, and shares only the axes with the search,
//! so that it can check what the search finds. Where two powers cancel in part and without end, as
//! in a flat, or where a program's words are long and not periodic, it gives up.

use std::borrow::Cow;
use std::rc::Rc;

use hashbrown::HashMap;

use super::axis::{Period, Ratio};
use super::walk::{Rewriting, ScanEnd, ScanState};
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::integers::Int;
use crate::words::{Letter, Phrase, Piece, Shape, Word, push_reduced};

/// The most letters that a word may hold outside its powers. More would follow deep programs a few
/// rules further, before the cover has to take over.
const MOST_LETTERS: usize = 1 << 20;
/// The most powers in a word, each of which every new letter may have to pass.
const MOST_PUMPS: usize = 2_000;
/// A power of at most this many letters is written out, which costs less than finding its axis.
const SHORT_POWER: usize = 400;
/// How many periods are fed beyond those that can cancel letters, before a power is taken for part
/// of a flat.
const PATIENCE: usize = 100;

/// A power of a period, and the letters after it.
#[derive(Clone)]
struct Stretch {
    period: Rc<Period>,
    copies: Int,
    after: Vec<Letter>,
}

/// A reduced word: some letters, and then stretches.
#[derive(Clone, Default)]
pub struct PowerWord {
    start: Vec<Letter>,
    stretches: Vec<Stretch>,
}

/// The letter that a new one hits.
struct Target {
    /// How many stretches have their powers before it, wholly or in part.
    stretches: usize,
    /// If it lies in the last of those powers, how many copies come after the one that holds it.
    behind: Option<usize>,
    /// In that copy, or else in the letters that follow the power.
    position: usize,
}

/// Multiplies power words. Each method says whether it succeeded.
struct Multiplier<'a> {
    rewriting: &'a dyn Rewriting,
    budget: &'a Budget,
}

impl PowerWord {
    /// The same as [`PowerWord::of`], which here gives up after a few seconds.
    pub fn within_effort(
        word: &Word,
        rewriting: &dyn Rewriting,
        budget: &Budget,
    ) -> Halting<Option<PowerWord>> {
        Ok(budget
            .attempt(effort::UTMOST, || PowerWord::of(word, rewriting, budget))?
            .flatten())
    }

    /// The reduced word of a program, unless the method gives up.
    pub fn of(
        word: &Word,
        rewriting: &dyn Rewriting,
        budget: &Budget,
    ) -> Halting<Option<PowerWord>> {
        let multiplier = Multiplier { rewriting, budget };
        let mut values: HashMap<&Word, PowerWord> = HashMap::new();
        let subwords = word.subwords(|_| false, budget)?;
        let mut uses: HashMap<&Word, usize> = HashMap::new();
        for child in subwords.iter().flat_map(|parent| parent.children()) {
            *uses.entry(child).or_default() += 1;
        }
        for subword in subwords {
            let mut value = PowerWord::default();
            let mut is_done = true;
            match subword.shape() {
                Shape::Syllables(syllables) => {
                    for syllable in syllables {
                        let mut letter = PowerWord::default();
                        rewriting.spell(syllable.letter().syllable(), &mut letter.start);
                        is_done = is_done
                            && multiplier.power(&mut value, &letter, &syllable.length().into())?;
                    }
                }
                Shape::Product(parts) => {
                    for part in parts {
                        is_done = is_done && multiplier.append(&mut value, &values[part], false)?;
                    }
                }
                Shape::Power(base, n) => {
                    is_done = multiplier.power(&mut value, &values[base], n)?
                }
            }
            if !is_done {
                return Ok(None);
            }
            for child in subword.children() {
                if *uses.entry(child).and_modify(|left| *left -= 1).or_default() == 0 {
                    values.remove(child);
                }
            }
            values.insert(subword, value);
        }
        Ok(values.remove(word))
    }

    /// How many letters it has when written out.
    pub fn length(&self) -> Int {
        let powers = self
            .stretches
            .iter()
            .map(|stretch| &stretch.copies * Int::from(stretch.period.letters.len()));
        powers.sum::<Int>() + Int::from(self.loose_letters())
    }

    /// The word in the group's generators.
    pub fn phrase(&self, rewriting: &dyn Rewriting) -> Phrase {
        let phrase = |letters: &[Letter]| {
            let mut syllables = Vec::new();
            for &letter in letters {
                push_reduced(&mut syllables, rewriting.syllable(letter));
            }
            Phrase::of(&syllables)
        };
        let mut pieces = phrase(&self.start).0;
        for Stretch {
            period,
            copies,
            after,
        } in &self.stretches
        {
            pieces.push(match phrase(&period.letters).0.as_slice() {
                [Piece::Run(g, n)] => Piece::Run(*g, n * copies),
                all => Piece::Repeat(Phrase(all.to_vec()), copies.clone()),
            });
            pieces.extend(phrase(after).0);
        }
        Phrase(pieces)
    }

    fn loose_letters(&self) -> usize {
        self.start.len()
            + self
                .stretches
                .iter()
                .map(|stretch| stretch.after.len())
                .sum::<usize>()
    }

    /// The letters that follow the first so many stretches.
    fn letters_after(&mut self, stretches: usize) -> &mut Vec<Letter> {
        match stretches.checked_sub(1) {
            Some(last) => &mut self.stretches[last].after,
            None => &mut self.start,
        }
    }

    /// Writes out the last copies of a stretch's power.
    fn unroll(&mut self, stretch: usize, copies: usize) {
        let repeated = &mut self.stretches[stretch];
        repeated.copies -= Int::from(copies);
        repeated
            .after
            .splice(..0, repeated.period.letters.repeat(copies));
    }

    /// Drops a stretch's power if no copy of it is left.
    fn tidy(&mut self, stretch: usize) {
        if self.stretches[stretch].copies.is_zero() {
            let after = self.stretches.remove(stretch).after;
            self.letters_after(stretch).extend(after);
        }
    }
}

impl Multiplier<'_> {
    fn target(&self, word: &PowerWord, mut state: ScanState) -> Halting<Option<Target>> {
        for (
            stretch,
            Stretch {
                period,
                copies,
                after,
            },
        ) in word.stretches.iter().enumerate().rev()
        {
            let mut seen = match self.rewriting.over(state, after, self.budget)? {
                ScanEnd::Clear(_) => return Ok(None),
                ScanEnd::Hit(position) => {
                    return Ok(Some(Target {
                        stretches: stretch + 1,
                        behind: None,
                        position,
                    }));
                }
                ScanEnd::Through(next) => vec![next],
            };
            // The walk passes copy after copy, until they are used up or it starts to circle.
            state = loop {
                let behind = seen.len() - 1;
                if *copies == behind.into() {
                    break seen[behind];
                }
                let next = match self
                    .rewriting
                    .over(seen[behind], &period.letters, self.budget)?
                {
                    ScanEnd::Clear(_) => return Ok(None),
                    ScanEnd::Hit(position) => {
                        return Ok(Some(Target {
                            stretches: stretch + 1,
                            behind: Some(behind),
                            position,
                        }));
                    }
                    ScanEnd::Through(next) => next,
                };
                if let Some(first) = seen.iter().position(|earlier| *earlier == next) {
                    let phase = (copies - Int::from(first)).modulo(&(seen.len() - first).into());
                    break seen[first + phase.to_usize().expect("it is below the circle's length")];
                }
                seen.push(next);
            };
        }
        Ok(
            match self.rewriting.over(state, &word.start, self.budget)? {
                ScanEnd::Hit(position) => Some(Target {
                    stretches: 0,
                    behind: None,
                    position,
                }),
                _ => None,
            },
        )
    }

    fn push(&self, word: &mut PowerWord, letters: &[Letter]) -> Halting<()> {
        let mut letters = letters.iter().copied();
        let mut pending = Vec::new();
        while let Some(letter) = pending.pop().or_else(|| letters.next()) {
            let Some(Target {
                mut stretches,
                behind,
                mut position,
            }) = self.target(word, self.rewriting.look(letter))?
            else {
                word.letters_after(word.stretches.len()).push(letter);
                continue;
            };
            if let Some(behind) = behind {
                word.unroll(stretches - 1, behind + 1);
                if word.stretches[stretches - 1].copies.is_zero() {
                    stretches -= 1;
                    position += word.letters_after(stretches).len();
                    word.tidy(stretches);
                }
            }
            // A replacement takes all that its walk has passed, and that is only a few copies.
            while self.rewriting.replaces() && word.stretches.len() > stretches {
                let copies = word.stretches[stretches]
                    .copies
                    .to_usize()
                    .expect("a walk has passed them");
                word.unroll(stretches, copies);
                word.tidy(stretches);
            }
            let instead = self
                .rewriting
                .strike(word.letters_after(stretches), position, letter);
            pending.extend(instead.iter().rev());
        }
        Ok(())
    }

    /// Multiplies by a power of a period: it rests on the word, merges with its last power, or is
    /// fed to it.
    fn pump(&self, word: &mut PowerWord, period: &Rc<Period>, mut copies: Int) -> Halting<bool> {
        for _ in 0..PATIENCE
            + word.loose_letters()
            + 8 * word
                .stretches
                .iter()
                .map(|stretch| stretch.period.letters.len())
                .sum::<usize>()
        {
            if copies.is_zero() {
                return Ok(true);
            }
            if self.can_rest(word, period)? {
                match word.stretches.last_mut() {
                    Some(last) if last.after.is_empty() && last.period == *period => {
                        last.copies += copies
                    }
                    _ => word.stretches.push(Stretch {
                        period: period.clone(),
                        copies,
                        after: Vec::new(),
                    }),
                }
                return Ok(true);
            }
            if !self.merge(word, period, &mut copies)? {
                self.push(word, &period.letters)?;
                copies -= Int::ONE;
            }
        }
        Ok(false)
    }

    fn can_rest(&self, word: &PowerWord, period: &Period) -> Halting<bool> {
        for &exit in &period.exits {
            if self.target(word, exit)?.is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Cancels as many copies as it can against the word's last power, if the two have one axis.
    fn merge(&self, word: &mut PowerWord, period: &Period, copies: &mut Int) -> Halting<bool> {
        let Some(last) = word.stretches.last_mut() else {
            return Ok(false);
        };
        let ratio = self.rewriting.ratio(
            [&last.period.letters, &last.after, &period.letters],
            0,
            self.budget,
        )?;
        let Some(Ratio { below, above }) = ratio.filter(|ratio| ratio.below > 0) else {
            return Ok(false);
        };
        let rounds = copies
            .div_floor(&above.into())
            .min(last.copies.div_floor(&below.into()));
        *copies -= &rounds * Int::from(above);
        last.copies -= &rounds * Int::from(below);
        let between = std::mem::take(&mut last.after);
        word.tidy(word.stretches.len() - 1);
        self.push(word, &between)?;
        Ok(rounds.is_positive())
    }

    /// Multiplies by another word, or by its inverse.
    fn append(&self, word: &mut PowerWord, other: &PowerWord, inverted: bool) -> Halting<bool> {
        if inverted {
            for Stretch {
                period,
                copies,
                after,
            } in other.stretches.iter().rev()
            {
                self.push(word, &self.rewriting.inverted(after))?;
                let backwards = self
                    .rewriting
                    .period(&self.rewriting.inverted(&period.letters), self.budget)?;
                let backwards = Rc::new(backwards.expect("an axis has a period both ways"));
                if !self.pump(word, &backwards, copies.clone())? {
                    return Ok(false);
                }
            }
            self.push(word, &self.rewriting.inverted(&other.start))?;
        } else {
            self.push(word, &other.start)?;
            for Stretch {
                period,
                copies,
                after,
            } in &other.stretches
            {
                if !self.pump(word, period, copies.clone())? {
                    return Ok(false);
                }
                self.push(word, after)?;
            }
        }
        Ok(word.loose_letters() <= MOST_LETTERS && word.stretches.len() <= MOST_PUMPS)
    }

    /// Multiplies by a power of another word: along its axis if it has one, and else by squaring.
    fn power(&self, word: &mut PowerWord, base: &PowerWord, n: &Int) -> Halting<bool> {
        let is_long = n.abs() > 2.into() && n.abs() * base.length() > SHORT_POWER.into();
        if is_long
            && base.stretches.is_empty()
            && let Some(axis) = self.rewriting.axis(&base.start, self.budget)?
        {
            let rounds = n.div_floor(&axis.order.into());
            let rest = n.modulo(&axis.order.into()).to_size();
            self.push(word, &axis.way)?;
            if let Some(periods) = &axis.periods {
                let period = &periods[usize::from(rounds.is_negative())];
                if !self.pump(word, period, rounds.abs() * Int::from(axis.copies))? {
                    return Ok(false);
                }
            }
            self.push(word, &self.rewriting.inverted(&axis.way))?;
            return (0..rest)
                .try_for_each(|_| self.push(word, &base.start))
                .map(|()| true);
        }
        let bits = n.abs().big().into_owned();
        let mut square = Cow::Borrowed(base);
        for i in 0..bits.bits() {
            if i > 0 {
                let mut next = square.clone().into_owned();
                if !self.append(&mut next, &square, false)? {
                    return Ok(false);
                }
                square = Cow::Owned(next);
            }
            if bits.bit(i) && !self.append(word, &square, n.is_negative())? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
