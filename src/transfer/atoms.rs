//! Equations whose long words are all short products of the same two.
//!
//! By Baudisch's theorem, two elements of a graph group commute or generate a free group. In the
//! second case any two generators that do not commute can stand for them, and the equation is no
//! longer compressed.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use indexmap::IndexSet;

use super::equation::{Equation, Factor};
use super::setting::Setting;
use crate::budget::Halting;
use crate::groups::GraphGroup;
use crate::words::{Generator, Shape, Word};

/// Shorter words are not worth it, since the accelerators read them as they are.
const LONG: u64 = 5_000;
/// With this many factors or fewer the search is quick anyway, and testing the commutator would
/// take as long.
const FEW_FACTORS: usize = 5;
/// The most rules that are opened on the way to two atoms.
const MOST_OPENED: usize = 2_000;
/// A word may get this long in the atoms.
const LONGEST_IMAGE: u64 = 20_000;

/// An equation with the same solutions and short words, if there is one of this kind.
pub fn in_two_atoms(setting: &Setting, equation: &Equation) -> Halting<Option<Equation>> {
    let budget = setting.budget;
    let Some(GraphGroup {
        generators, graph, ..
    }) = setting.group.as_graph_group()
    else {
        return Ok(None);
    };
    let words: Vec<&Word> = equation.0.iter().map(|factor| &factor.word).collect();
    if words.len() <= FEW_FACTORS || words.iter().all(|word| word.size() <= LONG) {
        return Ok(None);
    }
    // Each rule comes after all those that it uses, so that their images can be made in this order.
    let mut rules = IndexSet::<&Word>::new();
    for word in &words {
        let own = word.subwords(|rule| rules.contains(rule), budget)?;
        rules.extend(own);
    }
    let position = |word: &Word| rules.get_index_of(word).expect("it is listed");
    // Each atom so far, with how often it is used. Powers are opened first, and then the least used.
    let mut atoms = BTreeMap::<usize, usize>::new();
    let mut uncovered = words.clone();
    let mut opened = Vec::new();
    loop {
        budget.spend(20 + 3 * (atoms.len() + uncovered.len()))?;
        for word in uncovered {
            *atoms.entry(position(word)).or_default() += 1;
        }
        let ranks = atoms.iter().map(|(&i, &uses)| {
            (
                matches!(rules[i].shape(), Shape::Power(..)),
                Reverse(uses),
                i,
            )
        });
        let Some((_, _, next)) = ranks
            .max()
            .filter(|&(is_power, ..)| is_power || atoms.len() > 2)
        else {
            break;
        };
        if rules[next].children().is_empty() || opened.len() >= MOST_OPENED {
            return Ok(None);
        }
        atoms.remove(&next);
        uncovered = rules[next].children().iter().collect();
        opened.push(next);
    }
    let [first, second] = Vec::from_iter(atoms.into_keys())[..] else {
        return Ok(None);
    };
    let apart = |&(i, j): &(usize, usize)| {
        !graph
            .neighbours(Generator(i as u32))
            .contains(Generator(j as u32))
    };
    let Some((i, j)) = (0..generators.len())
        .flat_map(|j| (0..j).map(move |i| (i, j)))
        .find(apart)
    else {
        return Ok(None);
    };

    let mut images = BTreeMap::from([
        (first, Word::generator(generators[i])),
        (second, Word::generator(generators[j])),
    ]);
    opened.sort();
    for rule in opened {
        let image = match rules[rule].shape() {
            Shape::Power(base, n) => images[&position(base)].pow(n),
            _ => Word::product(
                rules[rule]
                    .children()
                    .iter()
                    .map(|part| images[&position(part)].clone()),
            ),
        };
        images.entry(rule).or_insert(image);
    }
    let short = |factor: &Factor| Factor {
        word: images[&position(&factor.word)].clone(),
        exponent: factor.exponent.clone(),
    };
    let factors: Vec<Factor> = equation.0.iter().map(short).collect();
    let commutator = rules[first].commutator(rules[second]);
    let is_better = factors
        .iter()
        .all(|factor| factor.word.size() <= LONGEST_IMAGE);
    // The search's own store of traces must not be set up for words this long.
    Ok(
        (is_better && !setting.group.covering(budget).is_trivial(&commutator)?)
            .then(|| Equation::new(factors)),
    )
}
