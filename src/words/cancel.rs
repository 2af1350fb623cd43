//! Free cancellation between the rules of a program, without looking at their letters.
//!
//! `F[999] F[998] F[1000]^-1` is trivial after one expansion, however long these words are. Each
//! step is an identity of free groups, and needs no traces.

use hashbrown::HashMap;

use super::word::{Shape, Word};
use crate::budget::{Budget, Halting};
use crate::integers::Int;
use crate::limits;

/// The most factors that a word may be expanded into. A word that needs more is not cancelling, and
/// each further step costs by their number.
const MOST_FACTORS: usize = 256;
/// A product is written out this often at most, where it is raised to a power.
const MOST_UNROLLED: usize = 4;

/// Powers of subwords, in which no two neighbours have the same base.
type Factors<'w> = Vec<(&'w Word, Int)>;

impl Word {
    /// A freely equal word of at most so many letters, if expanding the outermost rules leads to
    /// one.
    pub fn cancelled_to(&self, letters: u64, budget: &Budget) -> Halting<Option<Word>> {
        let subwords = self.subwords(|_| false, budget)?;
        let height: HashMap<&Word, usize> = subwords.into_iter().zip(0..).collect();
        let mut factors: Factors = vec![(self, Int::ONE)];
        while size(&factors) > letters {
            budget.spend(10 * factors.len())?;
            let rules = factors
                .iter()
                .map(|(word, _)| *word)
                .filter(|word| !word.children().is_empty());
            let outermost = rules.max_by_key(|word| height[word]);
            match outermost.and_then(|rule| expanded(factors, rule)) {
                Some(next) => factors = next,
                None => return Ok(None),
            }
        }
        Ok(Some(Word::product(
            factors.iter().map(|(word, n)| word.pow(n)),
        )))
    }
}

fn size(factors: &Factors) -> u64 {
    let copies = |n: &Int| n.to_i64().map_or(u64::MAX, i64::unsigned_abs);
    let sizes = factors
        .iter()
        .map(|(word, n)| word.size().saturating_mul(copies(n)));
    sizes.fold(0, u64::saturating_add)
}

/// The same product with one rule replaced by its right side, unless that makes it too large.
fn expanded<'w>(factors: Factors<'w>, rule: &Word) -> Option<Factors<'w>> {
    let mut out = Factors::new();
    for (word, n) in factors {
        match word.shape() {
            Shape::Power(base, k) if word == rule => {
                limits::INTEGER.check(n.bits() + k.bits()).ok()?;
                push(&mut out, base, n * k);
            }
            Shape::Product(parts) if word == rule => {
                let copies = n
                    .abs()
                    .to_usize()
                    .filter(|&copies| copies <= MOST_UNROLLED)?;
                let mut parts: Vec<&Word> = parts.iter().collect();
                if n.is_negative() {
                    parts.reverse();
                }
                for part in parts.repeat(copies) {
                    push(&mut out, part, n.signum().into());
                }
            }
            _ => push(&mut out, word, n),
        }
    }
    (out.len() <= MOST_FACTORS).then_some(out)
}

fn push<'w>(factors: &mut Factors<'w>, word: &'w Word, mut n: Int) {
    if let Some((_, earlier)) = factors.pop_if(|(last, _)| *last == word) {
        n += earlier;
    }
    if !n.is_zero() {
        factors.push((word, n));
    }
}
