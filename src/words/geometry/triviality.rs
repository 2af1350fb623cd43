//! The word problem in a group with a geometry.
//!
//! A ball shows most words not to be trivial at once. For the others it needs as many bits as the
//! word goes far. So huge powers are joined along their axes first, and detours are cut off.

use hashbrown::HashMap;

use super::shortening::shortened;
use super::space::{Class, Geometry, IMPRECISE, INDISCRETE, Motion, Space, at_some_precision};
use super::vertex::Vertex;
use crate::budget::{Budget, Halting};
use crate::integers::{Disc, Form, Int};
use crate::words::cyclic::{letters_of, word_of};
use crate::words::factor::Factor;
use crate::words::word::{Shape, Word};

/// Enough to show that a word without much cancellation is not trivial.
const FIRST_BITS: usize = 128;
/// The sizes of word that are shortened. A shorter one needs few bits anyway, and a longer one would
/// take seconds.
const SHORTENED: std::ops::Range<u64> = 200..2_000_000;

/// Whether a word is trivial.
pub fn is_trivial_in_space(geometry: &dyn Geometry, word: &Word, budget: &Budget) -> Halting<bool> {
    let space = geometry.space(0, FIRST_BITS, budget)?;
    if SHORTENED.contains(&word.size()) && is_mostly_written_out(word, budget)? {
        // Balls would cost as much as shortening it.
        if is_seen_to_move(&space, word, budget)? {
            return Ok(false);
        }
    } else {
        match space.is_trivial(&space.evaluate(word, budget)?) {
            Err(IMPRECISE) => {}
            verdict => return verdict,
        }
    }
    let mut factors = Factor::constant(word.clone()).with_powers_apart(budget)?;
    for Factor { word, .. } in &mut factors {
        if SHORTENED.contains(&word.size()) {
            *word = word_of(&shortened(
                geometry,
                &letters_of(&word.spell(budget)?),
                budget,
            )?);
        }
    }
    at_some_precision(geometry.least_bits(), |bits| {
        // A rotation of infinite order may have an axis to move along under another embedding.
        let spaces = (0..geometry.embeddings()).map(|number| geometry.space(number, bits, budget));
        let mut verdicts =
            spaces.map(|space| PowersAndConstants::is_trivial(&factors, &*space?, budget));
        verdicts
            .find(|verdict| *verdict != Err(IMPRECISE))
            .unwrap_or(Err(IMPRECISE))
    })
}

fn is_mostly_written_out(word: &Word, budget: &Budget) -> Halting<bool> {
    let subwords = word.subwords(|_| false, budget)?;
    let written = subwords.iter().map(|subword| match subword.shape() {
        Shape::Syllables(syllables) => syllables.len() as u64,
        _ => 0,
    });
    Ok(4 * written.sum::<u64>() >= word.size())
}

/// Whether discs in hardware floating point prove that its matrix is no scalar.
fn is_seen_to_move(space: &Space, word: &Word, budget: &Budget) -> Halting<bool> {
    let one = [Disc::ONE, Disc::ZERO, Disc::ZERO, Disc::ONE];
    let generators = space.generators.iter();
    let generators: HashMap<_, _> = generators
        .map(|(g, motion)| (*g, motion.map.0.each_ref().map(|ball| ball.scaled(0))))
        .collect();
    let times = |&[a, b, c, d]: &[Disc; 4], &[e, f, g, h]: &[Disc; 4]| {
        budget.spend(10)?;
        let product = [a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h];
        // Any scalar will do, and this one keeps the entries in range.
        let largest = product.map(Disc::upper).into_iter().fold(0.0, f64::max);
        Ok(product.map(|entry| entry * Disc::real(1.0 / largest)))
    };
    let power = |&[a, b, c, d]: &[Disc; 4], n: &Int| {
        let base = if n.is_negative() {
            [d, -b, -c, a]
        } else {
            [a, b, c, d]
        };
        Ok(n.raise(&base, times)?.unwrap_or(one))
    };
    let [a, b, c, d] = word.value(&one, &|g| &generators[&g], &times, &power, budget)?;
    Ok([a - d, b, c].iter().any(|entry| entry.lower() > 0.0))
}

/// Constants and long powers in turn. No two neighbours among the powers have one axis.
struct PowersAndConstants<'a> {
    below: Vec<(Motion, Vertex)>,
    last: Motion,
    space: &'a Space,
    budget: &'a Budget,
}

fn exponents(vertex: &Vertex) -> Vec<Int> {
    vertex
        .turns
        .iter()
        .map(|turn| turn.exponent.constant.clone())
        .collect()
}

impl PowersAndConstants<'_> {
    fn is_trivial(factors: &[Factor], space: &Space, budget: &Budget) -> Halting<bool> {
        let mut product = PowersAndConstants {
            below: Vec::new(),
            last: space.one.clone(),
            space,
            budget,
        };
        for Factor { word, exponent } in factors {
            let n = exponent
                .as_ref()
                .map_or(Int::ONE, |form| form.constant.clone());
            product.multiply(&space.evaluate(word, budget)?, &n)?;
        }
        while !product.below.is_empty() {
            product.collapse()?;
        }
        space.is_trivial(&product.last)
    }

    fn multiply(&mut self, base: &Motion, n: &Int) -> Halting<()> {
        match self.keep_whole(base, n) {
            Ok(true) => return Ok(()),
            Ok(false) | Err(INDISCRETE) => {}
            Err(stop) => return Err(stop),
        }
        let power = self.space.pow(base, n, self.budget)?;
        self.last = self.space.times(&self.last, &power, self.budget)?;
        Ok(())
    }

    /// Takes a power without working it out, if it is a long way along an axis.
    fn keep_whole(&mut self, base: &Motion, n: &Int) -> Halting<bool> {
        let PowersAndConstants { space, budget, .. } = *self;
        if n.bits() <= 1 || space.class(base, budget)? != Class::Axial {
            return Ok(false);
        }
        let exponent = Form::constant(n.clone());
        let new = Vertex::of(base, Class::Axial, exponent.clone(), space, budget)?;
        if new.is_short_at(std::slice::from_ref(n), space)? {
            return Ok(false);
        }
        let moved = space.moved(base, &self.last, budget)?;
        match self.below.last_mut() {
            Some((_, top)) if space.commute(&top.turns[0].base, &moved, budget)? => {
                let mut joined = top.clone();
                for left in joined.merge(moved, exponent, space, budget)? {
                    let power = space.pow(
                        &left.base,
                        &left.exponent.constant.modulo(&left.order.into()),
                        budget,
                    )?;
                    self.last = space.times(&power, &self.last, budget)?;
                }
                *top = joined;
                if top.is_short_at(&exponents(top), space)? {
                    self.collapse()?;
                }
            }
            _ => self
                .below
                .push((std::mem::replace(&mut self.last, space.one.clone()), new)),
        }
        Ok(true)
    }

    /// Works out the last power.
    fn collapse(&mut self) -> Halting<()> {
        let (before, top) = self.below.pop().expect("there is one");
        let power = top.at(&exponents(&top), self.space, self.budget)?;
        self.last = self
            .space
            .product(&[&before, &power, &self.last], self.budget)?;
        Ok(())
    }
}
