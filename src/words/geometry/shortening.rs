//! Dehn's algorithm without relators: a stretch of a word is replaced by a shorter word that has the
//! same matrix. Floating point finds the pairs, and each is proved before it is used.

use hashbrown::HashMap;

use super::moebius::Moebius;
use super::space::{Geometry, IMPRECISE, Space};
use crate::budget::{Budget, Halting};
use crate::integers::{Ball, Complex};
use crate::words::alphabet::Letter;
use crate::words::cyclic::{inverse_of, word_of};

/// How many of the shortest words are known. More give shorter results, at a microsecond each.
const BALL: usize = 3_000;
/// The longest stretch that is replaced.
const STRETCH: usize = 100;
/// A stretch whose squared norm has passed this has lost too many bits to be recognised.
const FARTHEST: f64 = 1e9;

/// With determinant 1.
type Rough = [Complex; 4];

const ONE: Rough = [Complex::ONE, Complex::ZERO, Complex::ZERO, Complex::ONE];

fn times([a, b, c, d]: &Rough, [e, f, g, h]: &Rough) -> Rough {
    [a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h]
}

fn squared_norm(matrix: &Rough) -> f64 {
    matrix.iter().map(Complex::norm_sqr).sum()
}

/// Nearly always the same for equal maps, and different for others.
fn key([a, b, c, d]: &Rough) -> [u32; 2] {
    let mixed = a * Complex::new(0.83, 0.31)
        + b * Complex::new(0.47, -1.09)
        + c * 0.67
        + d * Complex::new(-0.23, 0.59);
    let square = mixed * mixed;
    [square.re, square.im].map(|part| (part.to_bits() >> 37) as u32)
}

fn rough(map: &Moebius, budget: &Budget) -> Halting<Rough> {
    let scale = map
        .determinant()
        .square_root(budget)?
        .and_then(|root| root.inverse());
    // A map that goes too far for this precision is never part of a match.
    let entry = |entry: &Ball| {
        scale
            .as_ref()
            .map_or(FARTHEST.into(), |scale| (entry * scale).scaled(0).centre)
    };
    Ok(map.0.each_ref().map(entry))
}

/// A guess at which map it is, and at how far it moves.
pub fn sketch(map: &Moebius, budget: &Budget) -> Halting<([u32; 2], u64)> {
    let approximation = rough(map, budget)?;
    Ok((
        key(&approximation),
        squared_norm(&approximation).to_bits() >> 46,
    ))
}

fn rough_letters(space: &Space, budget: &Budget) -> Halting<Vec<(Letter, Rough)>> {
    let mut letters = Vec::new();
    for (g, motion) in &space.generators {
        let [a, b, c, d] = rough(&motion.map, budget)?;
        letters.extend([
            (g.letter(), [a, b, c, d]),
            (g.letter().inverse(), [d, -b, -c, a]),
        ]);
    }
    letters.sort_by_key(|(letter, _)| *letter);
    Ok(letters)
}

type ByKey = HashMap<[u32; 2], Vec<Letter>>;

/// The first of the shortest words, and the largest squared norm among them.
fn ball(letters: &[(Letter, Rough)], budget: &Budget) -> Halting<(ByKey, f64)> {
    let mut radius = squared_norm(&ONE);
    let mut known = HashMap::from([(key(&ONE), Vec::new())]);
    let mut open = std::collections::VecDeque::from([(ONE, Vec::new())]);
    while let Some((matrix, word)) = open.pop_front().filter(|_| known.len() < BALL) {
        budget.spend(20 * letters.len())?;
        for (letter, motion) in letters {
            let product = times(&matrix, motion);
            let longer = [&word[..], &[*letter]].concat();
            if longer.len() < STRETCH && known.try_insert(key(&product), longer.clone()).is_ok() {
                radius = radius.max(squared_norm(&product));
                open.push_back((product, longer));
            }
        }
    }
    Ok((known, radius))
}

/// A word for the same element, which is no longer.
pub fn shortened(
    geometry: &dyn Geometry,
    word: &[Letter],
    budget: &Budget,
) -> Halting<Vec<Letter>> {
    let space = geometry.space(0, geometry.least_bits(), budget)?;
    let letters = rough_letters(&space, budget)?;
    let (known, radius) = ball(&letters, budget)?;
    let letters: HashMap<Letter, Rough> = letters.into_iter().collect();
    let mut proved = HashMap::new();
    let mut are_equal = |long: &[Letter], short: &[Letter]| {
        let relator = [long, &inverse_of(short)].concat();
        if let Some(&verdict) = proved.get(&relator) {
            return Ok(verdict);
        }
        let verdict = match space.is_trivial(&space.evaluate(&word_of(&relator), budget)?) {
            Err(IMPRECISE) => false,
            verdict => verdict?,
        };
        proved.insert(relator, verdict);
        Halting::Ok(verdict)
    };
    let mut waiting = Vec::from_iter(word.iter().rev().copied());
    let mut kept: Vec<Letter> = Vec::new();
    let mut matrices: Vec<&Rough> = Vec::new();
    while let Some(letter) = waiting.pop() {
        kept.push(letter);
        matrices.push(&letters[&letter]);
        let mut stretch = ONE;
        for start in (kept.len().saturating_sub(STRETCH)..kept.len()).rev() {
            budget.spend(3)?;
            stretch = times(matrices[start], &stretch);
            match squared_norm(&stretch) {
                norm if norm > FARTHEST => break,
                norm if norm > 2.0 * radius => continue,
                _ => {}
            }
            if let Some(short) = known
                .get(&key(&stretch))
                .filter(|short| short.len() < kept.len() - start)
                && are_equal(&kept[start..], short)?
            {
                kept.truncate(start);
                matrices.truncate(start);
                waiting.extend(short.iter().rev());
                break;
            }
        }
    }
    Ok(kept)
}
