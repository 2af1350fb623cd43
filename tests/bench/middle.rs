//! The baseline that users would write: meet in the middle, over the exponents 0 to 4.
//!
//! Both halves are walked depth first, with one reused buffer of normal form for each level. The
//! table holds a 64-bit hash and the exponents, and a match is checked exactly. It stops at the
//! first.

use std::hash::BuildHasher;
use std::time::Instant;

use hashbrown::{DefaultHashBuilder, HashMap};

use crate::common::equations::Equation;
use crate::common::raag::{Raag, Word, inverse};
use crate::measure::{knap, median, rng, versus};

const POWERS: usize = 16;
const VALUES: u32 = 5;

/// Visits `levels[0]` times each product of powers, with the exponents as digits, until `visit`
/// says so.
fn walk(
    group: &Raag,
    bases: &[Word],
    levels: &mut [Word],
    digits: u32,
    visit: &mut impl FnMut(&Word, u32) -> bool,
) -> bool {
    let (level, deeper) = levels.split_first_mut().unwrap();
    let Some((base, rest)) = bases.split_first() else {
        return visit(level, digits);
    };
    (0..VALUES).any(|exponent| {
        if exponent > 0 {
            group.multiply(level, base);
        }
        deeper[0].clone_from(level);
        walk(group, rest, deeper, digits * VALUES + exponent, visit)
    })
}

fn search(group: &Raag, equation: &Equation) -> bool {
    let words = || equation.factors.iter().map(|(word, _)| word);
    let left: Vec<Word> = words().take(POWERS / 2).cloned().collect();
    let right: Vec<Word> = words()
        .take(POWERS)
        .skip(POWERS / 2)
        .rev()
        .map(|word| inverse(word))
        .collect();
    let hasher = DefaultHashBuilder::default();
    let mut table = HashMap::with_capacity(VALUES.pow(POWERS as u32 / 2) as usize);
    let mut levels = vec![Word::new(); POWERS / 2 + 1];
    walk(group, &left, &mut levels, 0, &mut |word, digits| {
        table.insert(hasher.hash_one(word), digits);
        false
    });
    levels[0] = group.reduce(&inverse(&equation.factors[POWERS].0));
    walk(group, &right, &mut levels, 0, &mut |word, digits| {
        table.get(&hasher.hash_one(word)).is_some_and(|&first| {
            let digit = |digits: u32, i: usize| i64::from(digits / VALUES.pow(i as u32) % VALUES);
            let point: Vec<i64> = (0..POWERS / 2)
                .rev()
                .map(|i| digit(first, i))
                .chain((0..POWERS / 2).map(|i| digit(digits, i)))
                .collect();
            group.reduce(&equation.word_at(&point)).is_empty()
        })
    })
}

pub fn compare() {
    for (name, group) in [("F2", Raag::free()), ("P4", Raag::path())] {
        let mut ours = Vec::new();
        let mut whole = Vec::new();
        let mut theirs = Vec::new();
        for case in 0..30 {
            let equation = Equation::planted(&mut rng(case), &group, POWERS);
            let run = knap(
                &format!("middle {name} {case}"),
                &format!("{}solve {}\n", group.declaration(), equation.text()),
            );
            let started = Instant::now();
            assert!(search(&group, &equation) && run.answer["status"] == "sat");
            theirs.push(started.elapsed().as_secs_f64());
            ours.push(run.query);
            whole.push(run.process);
        }
        let typical = median(theirs.iter().zip(&ours).map(|(theirs, ours)| theirs / ours));
        println!(
            "{name}, the query: {}; median ratio {typical:.0}",
            versus("meet in the middle", Some(theirs.clone()), &ours)
        );
        println!(
            "{name}, with knap's start-up: {}",
            versus("meet in the middle", Some(theirs), &whole)
        );
    }
}
