//! Dehn's algorithm: more than half of a relator is replaced by the rest.
//!
//! It solves the word problem of a C'(1/6) presentation, by Greendlinger's lemma, and of one relator that
//! is a proper power, by Newman's spelling theorem. So it does in a free product of those.

use std::collections::{BTreeMap, BTreeSet};

use super::walks::{Rewriting, Scan};
use crate::checker::meter::{Checked, Meter, require};
use crate::checker::statement::{Word, is_over};
use crate::checker::traces::inverse;

/// The most that the squares of the relators' lengths may add up to.
const LARGEST: usize = 5_000_000;

/// The walks follow the left sides of the rules. Refuses relators of any other kind.
pub fn of_relators(letters: usize, relators: &[Word], meter: &Meter) -> Checked<Rewriting> {
    let squares = relators
        .iter()
        .map(|relator| relator.len().saturating_pow(2));
    let size = squares.fold(0, usize::saturating_add);
    require(size <= LARGEST, "the relators of the labels are too long")?;
    meter.spend(20 * size + 20 * letters)?;
    let alphabet = |relator: &Word| BTreeSet::from_iter(relator.iter().map(|x| x.abs()));
    let mut uses = BTreeMap::<i32, usize>::new();
    for relator in relators {
        let is_reduced = |i: usize| relator[i] != -relator[(i + 1) % relator.len()];
        require(
            is_over(relator, letters) && relator.len() > 1 && (0..relator.len()).all(is_reduced),
            "a relator of the labels has an unknown letter, is too short, or is not cyclically reduced",
        )?;
        for x in alphabet(relator) {
            *uses.entry(x).or_default() += 1;
        }
    }

    let mut rewriting = Rewriting::default();
    for x in (1..=letters as i32).flat_map(|x| [x, -x]) {
        add_rule(&mut rewriting, &[-x, x], Word::new());
    }
    let mut symmetrised = BTreeSet::new();
    for relator in relators {
        let length = relator.len();
        let rotations =
            |word: &Word| Vec::from_iter((0..length).map(|i| [&word[i..], &word[..i]].concat()));
        let all = [rotations(relator), rotations(&inverse(relator))].concat();
        for word in &all {
            let (left, rest) = word.split_at(length / 2 + 1);
            add_rule(&mut rewriting, left, inverse(rest));
        }
        let is_proper_power = all[1..length].contains(relator);
        let is_free_factor = alphabet(relator).iter().all(|x| uses[x] == 1);
        if !(is_proper_power && is_free_factor) {
            symmetrised.extend(all);
        }
    }
    // In sorted order, a word shares its longest piece with a neighbour.
    for (u, v) in symmetrised.iter().zip(symmetrised.iter().skip(1)) {
        let piece = u.iter().zip(v).take_while(|(x, y)| x == y).count();
        require(
            6 * piece < u.len().min(v.len()),
            "the relators of the labels are not C'(1/6)",
        )?;
    }
    Ok(rewriting)
}

/// Where one left side ends with another, the shorter one has the hit.
fn add_rule(rewriting: &mut Rewriting, left: &[i32], right: Word) {
    let mut state = 0;
    for &x in left[1..].iter().rev() {
        let fresh = rewriting.0.len() + 1;
        match rewriting.0.entry((state, x)).or_insert(Scan::On(fresh)) {
            Scan::On(next) => state = *next,
            _ => return,
        }
    }
    rewriting.0.insert((state, left[0]), Scan::Replace(right));
}
