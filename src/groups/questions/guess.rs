//! A quick look for a conjugator that someone may have had in mind. It serves a warning.

use crate::budget::{Budget, Halting};
use crate::groups::core::group::Group;
use crate::groups::core::word_problem::WordProblem;
use crate::groups::presentations::abelianisation::characters_of;
use crate::words::{Letter, Syllable, Word};

/// The longest word whose prefixes are tried. A longer one was not typed with a conjugator in mind.
const LONGEST: u64 = 200;
/// How many of the shortest words are tried, if the caller's effort lasts that long.
const SHORTEST: usize = 2_000;

/// A word `g` with `g^-1 u g = v`: a prefix of `u` over a prefix of `v`, or one of the shortest
/// words.
pub fn guess_conjugator(
    group: &Group,
    u: &Word,
    v: &Word,
    budget: &Budget,
) -> Halting<Option<Vec<Syllable>>> {
    let sums = u.times(&v.inverse()).exponent_sums(budget)?;
    let may_be = characters_of(group, budget)?
        .iter()
        .all(|character| character.modulus.divides(&character.value(&sums)));
    if !may_be || u.size().max(v.size()) > LONGEST {
        return Ok(None);
    }
    let [heads, tails] = [prefixes(u, budget)?, prefixes(v, budget)?];
    let rotations = tails
        .iter()
        .flat_map(|tail| heads.iter().map(|head| head.times(&tail.inverse())));
    let mut word_problem = WordProblem::new(group, budget);
    for g in rotations.chain((1..SHORTEST).map(|n| nth_word(group, n))) {
        budget.spend(50)?;
        if word_problem.is_trivial(&u.conjugate(&g).times(&v.inverse()))? {
            return g.spell(budget).map(Some);
        }
    }
    Ok(None)
}

/// The words in order of length, by bijective numeration.
fn nth_word(group: &Group, mut n: usize) -> Word {
    let letters = 2 * group.generators().len();
    let mut syllables = Vec::new();
    while n > 0 && letters > 0 {
        let digit = (n - 1) % letters;
        syllables.push(group.generators()[digit / 2].pow([1, -1][digit % 2]));
        n = (n - 1) / letters;
    }
    Word::from_syllables(syllables)
}

fn prefixes(word: &Word, budget: &Budget) -> Halting<Vec<Word>> {
    let letters: Vec<Letter> = word
        .spell(budget)?
        .into_iter()
        .flat_map(Syllable::letters)
        .collect();
    let prefix =
        |length: usize| Word::from_syllables(letters[..length].iter().map(|x| x.syllable()));
    Ok((0..=letters.len()).map(prefix).collect())
}
