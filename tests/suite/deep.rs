//! Deep programs in Coxeter groups, Dehn groups and towers, against their written-out words.

use expect_test::expect;
use fastrand::Rng;

use crate::common::linear::Linear;
use crate::common::presented::{Presented, by_dehn, known, words};
use crate::common::programs::Program;
use crate::common::raag::{Word, inverse, parse, spell};
use crate::common::reflections::Reflections;
use crate::program::{answers, check};

fn groups() -> Vec<Presented> {
    let mut matrices = Linear::seeded(2);
    for (word, scalar) in words("ABab acb").iter().zip(1_000_003..) {
        matrices.add_polynomial_in(word, scalar);
    }
    let hurwitz = Reflections::chain(&[3, 7]);
    let more = [
        Presented::new("tower", "CBAbacABab DBCAdacb", move |word| {
            matrices.is_trivial(word)
        }),
        Presented::new(
            "[3, 7]",
            &format!("aa bb cc acac ababab {}", "bc".repeat(7)),
            move |word| hurwitz.is_trivial(word),
        ),
    ];
    let names = ["[5, 3, 4]", "torsion", "C'(1/6)", "centraliser"];
    known()
        .into_iter()
        .filter(|group| names.contains(&group.name))
        .chain(more)
        .collect()
}

/// One leaf of a third program has a commutator in it, which may or may not cancel in the end.
#[test]
fn programs_are_compared_as_their_letters_are() {
    for (group, seed) in groups().iter().zip(0..) {
        let rng = &mut Rng::with_seed(seed);
        let sized = |rules: usize| Program::new(&mut rng.clone(), group.rank, rules);
        let program = (10..)
            .map(sized)
            .find(|program| program.letters().len() > 25_000)
            .unwrap();
        let twin = program.twin(rng, &group.relators);
        let mut spoilt = twin.clone();
        spoilt.leaves[rng.usize(..4)].extend([1, 2, -1, -2]);
        let definitions = [(&program, "U"), (&twin, "V"), (&spoilt, "W")]
            .map(|(candidate, name)| candidate.definitions(name));
        let script = format!(
            "{}\n{}check U = V; check U = W",
            group.declaration(),
            definitions.concat()
        );
        let expected = [&twin, &spoilt].map(|other| {
            (group.is_trivial)(&[program.letters(), inverse(&other.letters())].concat())
        });
        let values = Vec::from_iter(
            answers(&[], &script)
                .iter()
                .map(|answer| answer["value"] == true),
        );
        assert_eq!(values, expected, "{}", group.name);
        assert!(expected[0]);
    }
}

#[test]
fn programs_of_a_hundred_rules_are_compared_and_solved_for() {
    for (group, seed) in groups().iter().zip(10..) {
        let rng = &mut Rng::with_seed(seed);
        let program = Program::new(rng, group.rank, 100);
        let script = format!(
            "{}\n{}{}check U = V; check U_1 U_2 = V_1 a V_2\nsolve U_1^x a U_2^y = V_1^3 a V_2^2 where x, y in 2..4",
            group.declaration(),
            program.definitions("U"),
            program.twin(rng, &group.relators).definitions("V")
        );
        let replies = answers(&[], &script);
        assert_eq!(
            [&replies[0]["value"], &replies[1]["value"]],
            [true, false],
            "{}",
            group.name
        );
        assert_eq!(replies[2]["status"], "sat", "{}", group.name);
    }
}

/// A word that is written out goes by small roots, and a program by its shortlex word.
#[test]
fn a_program_is_as_long_as_its_letters() {
    for (orders, seed) in [&[3, 7][..], &[5, 3, 5], &[3, 3, 6], &[4, 3, 4]]
        .into_iter()
        .zip(0..)
    {
        let sized = |rules: usize| Program::new(&mut Rng::with_seed(seed), orders.len() + 1, rules);
        let program = (10..)
            .map(sized)
            .find(|program| program.letters().len() > 25_000)
            .unwrap();
        let script = format!(
            "group W = {}\n{}length U; length {}",
            Reflections::chain(orders).construction(),
            program.definitions("U"),
            spell(&program.letters())
        );
        let replies = answers(&[], &script);
        assert_eq!(replies[0]["value"], replies[1]["value"], "{orders:?}");
    }
}

/// In the first script `a` commutes with the program, and passes it. In the second, the program's two
/// spellings share no letter.
#[test]
fn ladders_are_jumped() {
    check(
        "group W = coxeter(a, b, c, d, e) [3, 3, 3, 7]
         slp F { F[0] -> c d e, F[1] -> d e d c e, F[n] -> F[n-1] F[n-2] }
         length F[150]^-1 a F[150]; check [a, F[150]] = 1; check [b, F[150]] = 1
         group G = <a, b | (b a b^-1 a^-2 b a)^3>
         check (a b^-1 a^-2 b a b a b^-1 a^-2)^(10^20) a = a (b^-1 a^-2 b a b a b^-1 a^-1)^(10^20)",
        expect![[r#"
            1
            true
            false
            true
        "#]],
    );
}

/// The oracle lists all words by their length, and compares them by Dehn's algorithm.
#[test]
fn dehn_groups_have_geodesic_normal_forms() {
    for relator in ["ABabABab", "aabaab", "abbabbabb"] {
        let (rng, is_trivial) = (&mut Rng::with_seed(1), by_dehn(relator));
        let mut ball = vec![Word::new()];
        let mut next = 0;
        while let Some(word) = ball.get(next).filter(|word| word.len() < 7).cloned() {
            let letters = [1, -1, 2, -2]
                .into_iter()
                .filter(|&x| word.last() != Some(&-x));
            ball.extend(letters.map(|x| [&word[..], &[x]].concat()));
            next += 1;
        }
        let relator = words(relator).remove(0);
        let half = |rng: &mut Rng| {
            let around = [&relator.repeat(2), &inverse(&relator).repeat(2)][rng.usize(..2)].clone();
            around[rng.usize(..relator.len())..][..relator.len() / 2].to_vec()
        };
        let tested = Vec::from_iter((0..25).map(|_| [half(rng), half(rng)].concat()));
        let queries = String::from_iter(
            tested
                .iter()
                .map(|word| format!("reduce {}\n", spell(word))),
        );
        let replies = answers(
            &[],
            &format!("group G = <a, b | {}>\n{queries}", spell(&relator)),
        );
        for (word, reply) in tested.iter().zip(replies) {
            let printed = parse(reply["word"].as_str().unwrap());
            let is_same = |other: &&Word| is_trivial(&[&inverse(word)[..], other].concat());
            assert!(is_same(&&printed));
            assert_eq!(
                ball.iter().find(is_same).map_or(8, Vec::len),
                printed.len(),
                "{}",
                spell(word)
            );
        }
    }
}

#[test]
fn pumping_ends_on_half_relators_and_along_long_ones() {
    check(
        "group G = <a, b | (a^-1 b^-2 a b)^3>
         count b^x (b^-1 a b a^-1 b^-2 a b)^y = 1 over Z
         solutions (b^-1 a b a^-1 b^-2 a b)^x b^y = a^-1 over Z
         group G = <a, b | (a^90 b^2)^2>
         solutions a^3 b^2 a^x b^2 a^(x - 3) = 1 over Z",
        expect![[r#"
            1
            no solution
            x = 90
        "#]],
    );
}

#[test]
fn a_free_solution_is_found_in_every_group() {
    let groups = [
        "<a, b, t | [t, a^2 b^3 a b^-1]>",
        "<a, b | [a, b]^2>",
        "coxeter(a, b, c) [[1, 5, 7], [5, 1, 11], [7, 11, 1]]",
        "subgroup(braid(5)) { a = s1 s2^-1, b = s3 s4 s2 }",
        "matrices(a = [1, 1, 0; 0, 1, 0; 0, 0, 1], b = [2, 1, 1; 1, 1, 0; 1, 1, 1])",
    ];
    for group in groups {
        let script = format!(
            "group G = {group}
             slp F {{ F[0] -> b a b, F[1] -> a, F[n] -> F[n-1] F[n-2] }}
             solve F[199]^x F[198]^y F[199]^z = F[200] F[199]^1000 where z > 900"
        );
        assert_eq!(answers(&[], &script)[0]["status"], "sat", "{group}");
    }
}
