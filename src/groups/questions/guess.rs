//! A quick look for a conjugator that someone may have had in mind. It serves a warning.

use crate::budget::{Budget, Halting};
use crate::effort;
use crate::groups::algorithms::word_search::search_for_conjugator;
use crate::groups::core::group::Group;
use crate::groups::core::word_problem::WordProblem;
use crate::groups::presentations::abelianisation::characters_of;
use crate::words::{Letter, Syllable, Word};

/// A word `g` with `g^-1 u g = v`: a prefix of `u` over a prefix of `v`, or else what the search
/// from both ends finds. The caller must limit the effort.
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
    if !may_be || u.size().max(v.size()) > effort::TYPED_LETTERS {
        return Ok(None);
    }
    let [heads, tails] = [prefixes(u, budget)?, prefixes(v, budget)?];
    let rotations = tails
        .iter()
        .flat_map(|tail| heads.iter().map(|head| head.times(&tail.inverse())));
    let mut word_problem = WordProblem::new(group, budget);
    let mut conjugates = |g: &Word| word_problem.is_trivial(&u.conjugate(g).times(&v.inverse()));
    for g in rotations {
        budget.spend(50)?;
        if conjugates(&g)? {
            return g.spell(budget).map(Some);
        }
    }
    let found =
        search_for_conjugator(group, [u, v].map(std::slice::from_ref), budget)?.find(conjugates)?;
    found.map(|g| g.spell(budget)).transpose()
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
