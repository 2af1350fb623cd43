//! Powers with unknown exponents, and the huge powers that a word is a product of.

use hashbrown::HashSet;

use super::alphabet::Syllable;
use super::depth::MOST_COPIES;
use super::word::{Shape, Word};
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::integers::{Form, Int};

/// A word that needs more pieces than this stays whole, since each piece is a layer of the
/// automaton.
const MOST_PIECES: usize = 400;

/// A power, or a constant if it has no exponent.
#[derive(Clone)]
pub struct Factor<Base = Word> {
    pub word: Base,
    pub exponent: Option<Form>,
}

impl Factor {
    /// The factor without an exponent.
    pub fn constant(word: Word) -> Factor {
        Factor {
            word,
            exponent: None,
        }
    }

    /// Whether its exponent has an unknown.
    pub fn varies(&self) -> bool {
        self.exponent
            .as_ref()
            .is_some_and(|form| form.as_constant().is_none())
    }

    /// The inverse word, with the same exponent.
    pub fn inverse(&self) -> Factor {
        Factor {
            word: self.word.inverse(),
            exponent: self.exponent.clone(),
        }
    }

    /// The factor's word at these values of the unknowns.
    pub fn at(&self, point: &[Int]) -> Word {
        self.exponent
            .as_ref()
            .map_or_else(|| self.word.clone(), |form| self.word.pow(&form.at(point)))
    }

    /// The same product with its huge exponents in the forms, where they cost nothing. `None` unless
    /// it has some, and all of its pieces are short.
    pub fn unfolded(&self) -> Option<Vec<Factor>> {
        let is_short = |word: &Word| word.size() <= effort::UNROLLED_LETTERS as u64;
        let pieces = self.pieces(&is_short, &mut |_| None)?;
        pieces
            .iter()
            .any(|piece| piece.exponent.is_some())
            .then_some(pieces)
    }

    /// The same, where a long word without a huge power may stay whole. `(c u c^-1)^x` becomes
    /// `c u^x c^-1`.
    pub fn with_powers_apart(&self, budget: &Budget) -> Halting<Vec<Factor>> {
        let mut huge = HashSet::new();
        let has_huge = |word: &Word, huge: &HashSet<Word>| match word.shape() {
            Shape::Syllables(all) => all.iter().any(|s| s.length() > effort::UNROLLED_LETTERS),
            Shape::Power(_, n) if n.abs() > MOST_COPIES.into() => true,
            _ => word.children().iter().any(|child| huge.contains(child)),
        };
        for word in self.word.subwords(|_| false, budget)? {
            if has_huge(word, &huge) {
                huge.insert(word.clone());
            }
        }
        let mut stopped = Ok(());
        let mut conjugate = |word: &Word| {
            if let Shape::Product(parts) = word.shape()
                && let [first, core @ .., last] = &parts[..]
            {
                match first.times(last).cancelled_to(0, budget) {
                    Ok(Some(_)) => {
                        return Some(Some([
                            first.clone(),
                            Word::product(core.to_vec()),
                            last.clone(),
                        ]));
                    }
                    Ok(None) => {}
                    Err(stop) => stopped = Err(stop),
                }
            }
            Some(None)
        };
        let pieces = self.pieces(&|word| !has_huge(word, &huge), &mut conjugate);
        stopped.map(|()| pieces.expect("any word may stay whole"))
    }

    /// Takes apart each word that is not whole. Of one that resists, `conjugate` says whether it may
    /// stay, and gives it as `c u c^-1` if it can.
    fn pieces(
        &self,
        is_whole: &dyn Fn(&Word) -> bool,
        conjugate: &mut dyn FnMut(&Word) -> Option<Option<[Word; 3]>>,
    ) -> Option<Vec<Factor>> {
        let mut done = Vec::new();
        let mut open = vec![self.clone()];
        while let Some(Factor { word, exponent }) = open.pop() {
            let once = Form::constant(Int::ONE);
            let raised = |word: Word, n: &Int| Factor {
                word,
                exponent: Some(exponent.as_ref().unwrap_or(&once).times(n)),
            };
            let sign = exponent
                .as_ref()
                .unwrap_or(&once)
                .as_constant()
                .filter(|n| n.abs().is_one());
            let whole = || {
                sign.map_or_else(
                    || raised(word.clone(), &Int::ONE),
                    |n| Factor::constant(word.pow(n)),
                )
            };
            let mut parts: Vec<Word> = match word.shape() {
                _ if is_whole(&word) => {
                    done.push(whole());
                    continue;
                }
                Shape::Power(base, n) => {
                    open.push(raised(base.clone(), n));
                    continue;
                }
                Shape::Syllables(only) if only.len() == 1 => {
                    open.push(raised(
                        Word::generator(only[0].generator),
                        &only[0].power.into(),
                    ));
                    continue;
                }
                Shape::Syllables(syllables) => {
                    let is_small = |s: &Syllable| s.length() <= effort::UNROLLED_LETTERS;
                    let runs = syllables.chunk_by(|a, b| is_small(a) && is_small(b));
                    runs.map(|run| Word::from_syllables(run.iter().copied()))
                        .collect()
                }
                Shape::Product(parts) => parts.to_vec(),
            };
            let has_room = done.len() + open.len() + parts.len() <= MOST_PIECES;
            if let Some(sign) = sign.filter(|_| parts.len() > 1 && has_room) {
                if sign.is_positive() {
                    parts.reverse();
                }
                open.extend(parts.into_iter().map(|part| raised(part, &Int::ONE)));
            } else if let Some([first, core, last]) = conjugate(&word)?.filter(|_| has_room) {
                open.extend([
                    Factor::constant(last),
                    raised(core, &Int::ONE),
                    Factor::constant(first),
                ]);
            } else {
                done.push(whole());
            }
        }
        Some(done)
    }
}
