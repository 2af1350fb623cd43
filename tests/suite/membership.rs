//! Automata, against a search through their short runs.

use std::collections::BTreeSet;

use expect_test::expect;
use fastrand::Rng;
use serde_json::Value;

use crate::common::linear::Linear;
use crate::common::raag::{Raag, Word, inverse, spell};
use crate::program::{answers, check};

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

/// Groups with a faithful representation, on the generators `a` and `b`.
fn virtually_free() -> Vec<(&'static str, Linear)> {
    let matrices = |a: [i64; 4], b: [i64; 4]| Linear::of_integers(&[&a, &b]);
    vec![
        ("free(a, b)", matrices([1, 2, 0, 1], [1, 0, 2, 1])),
        (
            "matrices(a = [0, -1; 1, 0], b = [1, 1; 0, 1])",
            matrices([0, -1, 1, 0], [1, 1, 0, 1]),
        ),
        (
            "coxeter(a, b) [inf]",
            matrices([-1, 0, 0, 1], [-1, 1, 0, 1]),
        ),
        (
            "<a, b | a^2, b^6, (a b)^2>",
            matrices([0, 1, 1, 0], [1, -1, 1, 0]),
        ),
    ]
}

#[test]
fn automata_with_any_loops() {
    let mut verdicts = [0, 0];
    for (seed, (group, matrices)) in (0..32).zip(virtually_free().iter().cycle()) {
        let (rng, letters) = (&mut Rng::with_seed(seed), Raag::free());
        let ends = [(0, 0), (0, 1), (1, 0), (1, 2), (2, 2), (2, rng.usize(..3))];
        let transitions =
            Vec::from_iter(ends.map(|(from, to)| (from, letters.word(rng, 1..=3), to)));
        let (mut runs, mut accepted) = (vec![(0, Word::new())], Vec::new());
        for _ in 0..7 {
            let onwards = |(at, read): &(usize, Word)| {
                let leaving = transitions.iter().filter(|t| t.0 == *at);
                Vec::from_iter(leaving.map(|(_, label, to)| (*to, [&read[..], label].concat())))
            };
            runs = runs.iter().flat_map(onwards).collect();
            accepted.extend(
                runs.iter()
                    .filter(|run| run.0 == 2)
                    .map(|run| run.1.clone()),
            );
        }
        let words = Vec::from_iter((0..8).map(|i| match i % 2 {
            0 => rng.choice(&accepted).unwrap().clone(),
            _ => letters.word(rng, 0..=3),
        }));
        let items = transitions
            .iter()
            .map(|(from, label, to)| format!("q{from} -> q{to} : {}\n", spell(label)));
        let queries = words
            .iter()
            .map(|word| format!("member {} in A\n", spell(word)));
        let script = format!(
            "group G = {group}\nautomaton A {{ start q0, final q2\n{}}}\n{}",
            String::from_iter(items),
            String::from_iter(queries)
        );
        for (word, reply) in words.iter().zip(answers(&[], &script)) {
            let is_equal = |read: &Word| matrices.is_trivial(&[&inverse(word)[..], read].concat());
            verdicts[usize::from(reply["status"] == "sat")] += 1;
            if reply["status"] == "sat" {
                let (read, at) = follow(&reply["run"], &transitions);
                assert!(at == 2 && is_equal(&read), "{script}");
            } else {
                assert!(!accepted.iter().any(is_equal), "{script}");
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 30), "{verdicts:?}");
}

#[test]
fn submonoids_with_huge_elements_and_long_runs() {
    // Each state reads the next one's trivial word twice, so the only run has 2^40 rounds.
    let doubling = (0..40).map(|i| {
        let j = i + 1;
        format!("p{i} -> p{j} : x{i}, r{j} -> p{j} : x{i}^-1 y{i}, r{j} -> r{i} : y{i}^-1\n")
    });
    let script = format!(
        "group G = SL(2, Z)
        automaton M {{ start p, final p, p -> p : T, p -> p : S^-1 T^-1 S }}
        member [[1, 0], [10^30, 1]] [[1, 7], [0, 1]] in M
        member [[1, -1], [0, 1]] in M
        group R = racg {{ a - b - c - d }}
        automaton A {{ start p, final p, p -> p : a c, p -> p : d a }}
        member d c in A
        member c d in A
        group Q = SL(2, 10007)
        automaton A {{ start p, final p, p -> p : e12^2, p -> p : e12^5 }}
        member e21 in A
        group F = free({})
        automaton D {{ start p0, final r0, p40 -> r40 : 1\n{}}}
        member 1 in D",
        Vec::from_iter((0..40).map(|i| format!("x{i}, y{i}"))).join(", "),
        String::from_iter(doubling)
    );
    check(
        &script,
        expect![[r#"
        accepted, by the run
          p --[S^-1 T^-1 S]--> p    1000000000000000000000000000000 times
          p --[T]--> p    7 times
        not accepted
        accepted, by the run
          p --[d a]--> p
          p --[a c]--> p
        accepted, by the run
          p --[d a]--> p
          p --[a c]--> p
        not accepted
        accepted, by a run of 4398046511101 transitions, which is too long to print
    "#]],
    );
}
