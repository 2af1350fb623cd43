//! How much a program saves over its word, which says how the word is best read.

use crate::effort;
use hashbrown::HashMap;

use super::word::{Shape, Word};
use crate::budget::{Budget, Halting};

/// So many letters for each symbol of a program cost no more than the program does.
const LETTERS_A_SYMBOL: u64 = 16;
/// A power with a larger exponent is huge, even if its base is long.
pub(super) const MOST_COPIES: usize = 100;

impl Word {
    /// Whether it is long, and far longer than its program.
    pub fn is_compressed(&self, budget: &Budget) -> Halting<bool> {
        Ok(self.size() > effort::SPELLED_LETTERS
            && self.size() > LETTERS_A_SYMBOL * self.symbols(budget)?)
    }

    /// Whether it stays so with its huge powers kept whole, or has one of them inside another.
    pub fn is_deep(&self, budget: &Budget) -> Halting<bool> {
        if self.size() <= effort::SPELLED_LETTERS {
            return Ok(false);
        }
        // For each subword, its letters with one copy for each huge power, and whether it has any.
        let mut measures: HashMap<&Word, (u64, bool)> = HashMap::new();
        for word in self.subwords(|_| false, budget)? {
            let inner = word.children().iter().map(|child| measures[child]);
            let (letters, has_huge) = inner.fold((0, false), |sum, part| {
                (part.0.saturating_add(sum.0), part.1 || sum.1)
            });
            let measure = match word.shape() {
                Shape::Syllables(syllables) => (syllables.len() as u64, false),
                Shape::Product(_) => (letters, has_huge),
                Shape::Power(_, n) => match n.abs().to_usize().filter(|&n| n <= MOST_COPIES) {
                    Some(copies) => (letters.saturating_mul(copies as u64), has_huge),
                    None if has_huge => return Ok(true),
                    None => (letters, true),
                },
            };
            measures.insert(word, measure);
        }
        Ok(
            measures[self].0
                > effort::SPELLED_LETTERS.max(LETTERS_A_SYMBOL * self.symbols(budget)?),
        )
    }

    /// The size of its program.
    fn symbols(&self, budget: &Budget) -> Halting<u64> {
        let written_size = |word: &Word| match word.shape() {
            Shape::Syllables(syllables) => syllables.len() as u64,
            _ => word.children().len() as u64,
        };
        Ok(self
            .subwords(|_| false, budget)?
            .into_iter()
            .map(written_size)
            .sum())
    }
}
