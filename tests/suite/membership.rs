//! Knapsack automata, against a search through their short runs.

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::Value;

use crate::common::raag::{Raag, Word, spell};
use crate::program::answers;

const COMPONENTS: usize = 4;

/// Component `i` has the states `3 i` to `3 i + 2`. The start is 0.
fn random_transitions(rng: &mut Rng, group: &Raag) -> Vec<(usize, Word, usize)> {
    let sizes: Vec<usize> = (0..COMPONENTS).map(|_| rng.usize(0..=3)).collect();
    let mut ends: Vec<(usize, usize)> = (0..COMPONENTS)
        .flat_map(|i| (0..sizes[i]).map(move |k| (i, k)))
        .map(|(i, k)| (3 * i + k, 3 * i + (k + 1) % sizes[i]))
        .collect();
    for (i, j) in (0..COMPONENTS).flat_map(|j| (0..j).map(move |i| (i, j))) {
        let links = rng.usize(usize::from(j == i + 1)..=2);
        ends.extend((0..links).map(|_| {
            (
                3 * i + rng.usize(..sizes[i].max(1)),
                3 * j + rng.usize(..sizes[j].max(1)),
            )
        }));
    }
    ends.into_iter()
        .map(|(from, to)| (from, group.word(rng, 0..=3), to))
        .collect()
}

/// The label of a run, which must be a path from the start, and the state that it ends in.
fn follow(run: &Value, transitions: &[(usize, Word, usize)]) -> (Word, usize) {
    let mut word = Word::new();
    let mut at = 0;
    for leg in run.as_array().unwrap() {
        let times = leg["times"]
            .as_str()
            .map_or(1, |times| times.parse().unwrap());
        for step in std::iter::repeat_n(
            leg["cycle"]
                .as_array()
                .map_or(std::slice::from_ref(leg), Vec::as_slice),
            times,
        )
        .flatten()
        {
            let fits = |(from, label, to): &&(usize, Word, usize)| {
                *from == at && step["to"] == format!("q{to}") && step["label"] == spell(label)
            };
            let (_, label, to) = transitions.iter().find(fits).unwrap();
            word.extend(label);
            at = *to;
        }
    }
    (word, at)
}

#[test]
fn short_runs_are_found_and_every_run_is_real() {
    let mut verdicts = [0, 0];
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let letters = Raag::random(rng);
        let finals = [3 * COMPONENTS - 3, 3];
        let transitions = random_transitions(rng, &letters);
        // In the Coxeter group a letter is its own inverse.
        let coxeter = seed % 2 == 1;
        let element = |word: &[i8]| {
            word.iter().fold(Word::new(), |mut done, &x| {
                let shorter = letters.reduce(&[done.as_slice(), &[-x.abs()]].concat());
                letters.multiply(&mut done, &[if coxeter { x.abs() } else { x }]);
                if coxeter && shorter.len() < done.len() {
                    shorter
                } else {
                    done
                }
            })
        };
        let mut reached = BTreeSet::from([(0, Word::new())]);
        for _ in 0..8 {
            let step = |(at, word): (usize, Word)| {
                transitions
                    .iter()
                    .filter(move |t| t.0 == at)
                    .map(move |(_, label, to)| (*to, element(&[word.as_slice(), label].concat())))
            };
            reached.extend(reached.clone().into_iter().flat_map(step));
        }
        let accepted: Vec<&Word> = reached
            .iter()
            .filter(|(at, _)| finals.contains(at))
            .map(|(_, word)| word)
            .collect();
        let words: Vec<Word> = (0..10)
            .map(|i| {
                if i % 2 == 0 {
                    rng.choice(&accepted).unwrap().to_vec()
                } else {
                    letters.word(rng, 0..=4)
                }
            })
            .collect();

        let items: String = transitions
            .iter()
            .map(|(from, label, to)| format!("q{from} -> q{to} : {}\n", spell(label)))
            .collect();
        let queries: String = words
            .iter()
            .map(|word| format!("member {} in A\n", spell(word)))
            .collect();
        let kind = if coxeter { "racg" } else { "raag" };
        let script = format!(
            "group G = {kind} {}\nautomaton A {{ start q0, final q{}, final q3\n{items}}}\n{queries}",
            letters.graph(),
            finals[0]
        );
        let replies = answers(&[], &script);
        let plain = answers(&["--without=saturation,failures,counts"], &script);
        for ((word, reply), plain) in words.iter().zip(replies).zip(plain) {
            assert_eq!(reply["status"], plain["status"]);
            verdicts[usize::from(reply["status"] == "sat")] += 1;
            if reply["status"] == "sat" {
                let (read, at) = follow(&reply["run"], &transitions);
                assert!(
                    element(&read) == element(word) && finals.contains(&at),
                    "{script}"
                );
            } else {
                assert!(!accepted.contains(&&element(word)), "{script}");
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}
