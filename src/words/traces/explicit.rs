//! Short traces as arrays of syllables, in the lexicographically least of their reduced spellings.

use crate::budget::{Budget, Halting};
use crate::words::{Alphabet, Graph, Syllable};

/// Multiplies a word in normal form by more syllables. The powers must stay within a syllable's
/// range.
pub fn multiply_onto(
    graph: &Graph,
    word: &mut Vec<Syllable>,
    more: impl IntoIterator<Item = Syllable>,
    budget: &Budget,
) -> Halting<()> {
    for next in more {
        let link = graph.neighbours(next.generator);
        let mut i = word.len();
        let mut position = word.len();
        while i > 0 && link.contains(word[i - 1].generator) {
            i -= 1;
            if word[i].generator > next.generator {
                position = i;
            }
        }
        budget.spend(1 + (word.len() - i) / 8)?;
        if i > 0 && word[i - 1].generator == next.generator {
            word[i - 1].power += next.power;
            if word[i - 1].power == 0 {
                word.remove(i - 1);
            }
        } else {
            word.insert(position, next);
        }
    }
    Ok(())
}

/// The greatest prefix of `right` in the generators `free` whose inverse is a suffix of `left`.
pub fn overlap(
    graph: &Graph,
    left: &[Syllable],
    right: &[Syllable],
    free: &Alphabet,
    budget: &Budget,
) -> Halting<Vec<Syllable>> {
    let mut free = free.clone();
    let mut out = Vec::new();
    // `left[..end]` is untouched, and `passed` is what remains of the rest, last syllable first.
    let mut end = left.len();
    let mut passed = Vec::<Syllable>::new();
    for &next in right {
        let link = graph.neighbours(next.generator);
        if free.contains(next.generator) {
            let mut i = passed
                .iter()
                .position(|s| !link.contains(s.generator))
                .unwrap_or(passed.len());
            while i == passed.len() && end > 0 {
                end -= 1;
                passed.push(left[end]);
                i += usize::from(link.contains(left[end].generator));
            }
            budget.spend(1 + i / 8)?;
            if let Some(&met) = passed
                .get(i)
                .filter(|met| met.letter() == next.letter().inverse())
            {
                out.push(if met.length() < next.length() {
                    met.inverse()
                } else {
                    next
                });
                if met == next.inverse() {
                    passed.remove(i);
                    continue;
                }
            }
        }
        free.keep(link);
        if free.is_empty() {
            break;
        }
    }
    Ok(out)
}
