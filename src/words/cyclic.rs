//! Words of a free group, letter by letter, and read around a circle.

use super::alphabet::{Letter, Syllable};
use super::word::Word;

/// The letters of some syllables.
pub fn letters_of(word: &[Syllable]) -> Vec<Letter> {
    word.iter().flat_map(|s| s.letters()).collect()
}

/// The word with these letters.
pub fn word_of(letters: &[Letter]) -> Word {
    Word::from_syllables(letters.iter().map(|x| x.syllable()))
}

/// The inverse word.
pub fn inverse_of(word: &[Letter]) -> Vec<Letter> {
    word.iter().rev().map(|x| x.inverse()).collect()
}

/// The word after free reduction.
pub fn freely_reduced(letters: impl IntoIterator<Item = Letter>) -> Vec<Letter> {
    let mut word: Vec<Letter> = Vec::new();
    for letter in letters {
        if word.pop_if(|last| *last == letter.inverse()).is_none() {
            word.push(letter);
        }
    }
    word
}

/// A reduced word `g c g^-1` as `[g, c]`, with `c` cyclically reduced.
pub fn cyclic_parts(word: &[Letter]) -> [&[Letter]; 2] {
    let ends = word.iter().zip(word.iter().rev());
    let outer = ends
        .take_while(|(first, last)| **first == last.inverse())
        .count();
    [&word[..outer], &word[outer..word.len() - outer]]
}

/// The word read from this position, once around.
pub fn rotated<T: Clone>(word: &[T], start: usize) -> Vec<T> {
    [&word[start..], &word[..start]].concat()
}

/// The shortest prefix of which the word is a power.
pub fn root_of<T: PartialEq>(word: &[T]) -> &[T] {
    let n = word.len();
    let repeats = |&k: &usize| n.is_multiple_of(k) && word[k..] == word[..n - k];
    &word[..(1..=n).find(repeats).unwrap_or(0)]
}

/// Where the least rotation starts. Two candidates are compared, and the loser skips all that
/// matched.
pub fn least_start<T: Ord>(word: &[T]) -> usize {
    let n = word.len();
    let mut starts = [0, 1];
    let mut matched = 0;
    while starts[0].max(starts[1]).max(matched) < n {
        let [first, second] = starts.map(|start| &word[(start + matched) % n]);
        if first == second {
            matched += 1;
            continue;
        }
        let loser = usize::from(second > first);
        starts[loser] += matched + 1;
        starts[loser] += usize::from(starts[0] == starts[1]);
        matched = 0;
    }
    starts[0].min(starts[1])
}

/// The least position from which `word` reads as `other`, if there is one.
pub fn rotation_to<T: Ord + Clone>(word: &[T], other: &[T]) -> Option<usize> {
    let [first, theirs] = [word, other].map(least_start);
    (rotated(word, first) == rotated(other, theirs))
        .then(|| (first + word.len() - theirs) % root_of(word).len().max(1))
}
