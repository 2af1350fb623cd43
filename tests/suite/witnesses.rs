//! Matrices, large permutation groups, `member` and `conjugate`, against arithmetic and exhaustive
//! search.

use std::collections::HashSet;

use expect_test::expect;
use fastrand::Rng;
use serde_json::Value;

use crate::common::presented::{known, mapped};
use crate::common::raag::{Raag, Word, inverse, name, power, spell};
use crate::oracle::solution;
use crate::program::{answers, check};

type Matrix = [[i64; 2]; 2];

fn times(m: Matrix, n: Matrix) -> Matrix {
    m.map(|row| [0, 1].map(|j| row[0] * n[0][j] + row[1] * n[1][j]))
}

/// A word that knap has printed, in the generators `a`, `b`, ...
fn parsed(reply: &Value) -> Word {
    let mut open = vec![Word::new()];
    let mut last = Word::new();
    let text = reply["word"]
        .as_str()
        .unwrap()
        .replace('(', "( ")
        .replace(')', " )")
        .replace('^', " ^");
    for token in text.split_whitespace().filter(|token| *token != "1") {
        if let Some(exponent) = token.strip_prefix('^') {
            last = power(&last, exponent.parse().unwrap());
            continue;
        }
        open.last_mut().unwrap().append(&mut last);
        match token {
            "(" => open.push(Word::new()),
            ")" => last = open.pop().unwrap(),
            _ => last = vec![(token.as_bytes()[0] - b'a' + 1) as i8],
        }
    }
    [open.concat(), last].concat()
}

/// All reduced words up to a length.
fn ball(rank: usize, radius: usize) -> Vec<Word> {
    let mut words = vec![Word::new()];
    let mut done = 0;
    while words[done].len() < radius {
        let word = words[done].clone();
        let letters = (1..=rank as i8)
            .flat_map(|x| [x, -x])
            .filter(|x| word.last() != Some(&-x));
        words.extend(letters.map(|x| [&word[..], &[x]].concat()));
        done += 1;
    }
    words
}

/// Each answer `sat` must come with a true conjugator, and no short one may exist for `unsat`.
fn conjugators_agree(
    declaration: &str,
    rank: usize,
    is_trivial: &dyn Fn(&[i8]) -> bool,
) -> [usize; 2] {
    let rng = &mut Rng::with_seed(rank as u64);
    let free = Raag::new(rank, "");
    let pair = |i: usize| {
        let u = free.word(rng, 1..=6);
        let mut v = u.clone();
        if i.is_multiple_of(2) {
            rng.shuffle(&mut v);
        }
        let by = free.word(rng, 0..=5);
        (u, v, by)
    };
    let pairs: Vec<(Word, Word, Word)> = (0..60).map(pair).collect();
    let conjugated = |v: &Word, by: &Word| [&inverse(by)[..], v, by].concat();
    let queries: String = pairs
        .iter()
        .map(|(u, v, by)| format!("conjugate {} to {}\n", spell(u), spell(&conjugated(v, by))))
        .collect();
    let short = ball(rank, if rank == 2 { 5 } else { 3 });
    let mut tally = [0; 2];
    for ((u, v, by), reply) in pairs
        .iter()
        .zip(answers(&[], &format!("{declaration}\n{queries}")))
    {
        let leads_to =
            |g: &Word, target: &Word| is_trivial(&[conjugated(u, g), inverse(target)].concat());
        let is_found = reply["status"] == "sat";
        let is_right = if is_found {
            leads_to(&parsed(&reply), &conjugated(v, by))
        } else {
            reply["status"] == "unsat" && !short.iter().any(|g| leads_to(g, v))
        };
        assert!(is_right, "{declaration}: {} {} {reply}", spell(u), spell(v));
        tally[usize::from(is_found)] += 1;
    }
    tally
}

#[test]
fn conjugacy_agrees_with_exhaustive_search() {
    let mut tallies = Vec::new();
    for seed in 0..8 {
        let group = Raag::random(&mut Rng::with_seed(seed));
        tallies.push(conjugators_agree(
            &group.declaration(),
            group.rank(),
            &|word| group.reduce(word).is_empty(),
        ));
    }
    for group in known()
        .iter()
        .filter(|group| ["A5", "Z x Z/2", "F2", "PSL2(Z)", "SL2(Z)"].contains(&group.name))
    {
        tallies.push(conjugators_agree(
            &group.declaration(),
            group.rank,
            &*group.is_trivial,
        ));
    }
    let total = |i: usize| tallies.iter().map(|tally| tally[i]).sum::<usize>();
    assert!(total(0) > 30 && total(1) > 400, "{tallies:?}");
}

/// A subgroup of SL2(Z) is often a congruence subgroup, and then membership is plain to see.
#[test]
fn membership_of_matrices_agrees_with_congruences() {
    let generators: [Matrix; 2] = [[[1, 1], [0, 1]], [[-1, 0], [-3, -1]]];
    let value = |word: &[i8], of: &[Matrix]| {
        let matrix = |&x: &i8| {
            let [[a, b], [c, d]] = of[x.unsigned_abs() as usize - 1];
            if x > 0 {
                [[a, b], [c, d]]
            } else {
                [[d, -b], [-c, a]]
            }
        };
        word.iter().map(matrix).fold([[1, 0], [0, 1]], times)
    };
    let rng = &mut Rng::with_seed(0);
    let matrices: Vec<Matrix> = (0..150)
        .map(|_| {
            value(
                &Raag::free().word(rng, 0..=14),
                &[[[1, 1], [0, 1]], [[1, 0], [1, 1]]],
            )
        })
        .collect();
    let queries: String = matrices
        .iter()
        .map(|matrix| format!("member {matrix:?} in G\nmatrix {matrix:?}^2\n"))
        .collect();
    let replies = answers(
        &[],
        &format!(
            "group G = matrices(a = {:?}, b = {:?})\n{queries}",
            generators[0], generators[1]
        ),
    );
    let mut members = 0;
    for (&matrix, pair) in matrices.iter().zip(replies.chunks(2)) {
        assert_eq!(
            pair[0]["status"] == "sat",
            matrix[1][0] % 3 == 0,
            "{matrix:?}"
        );
        if pair[0]["status"] == "sat" {
            assert_eq!(value(&parsed(&pair[0]), &generators), matrix);
            members += 1;
        }
        assert_eq!(
            pair[1]["value"],
            serde_json::json!(times(matrix, matrix).map(|row| row.map(|n| n.to_string())))
        );
    }
    assert!((25..100).contains(&members), "{members}");
}

/// A member's word is substituted by the oracle. A word that is refused must be no short product.
#[test]
fn membership_in_subgroups_agrees_with_exhaustive_search() {
    let rng = &mut Rng::with_seed(0);
    let mut verdicts = HashSet::new();
    let kinds = [
        "A5",
        "Z x Z/2",
        "F2",
        "PSL2(Z)",
        "SL2(Z)",
        "Klein bottle",
        "p6",
        "p4g",
    ];
    for group in known()
        .iter()
        .filter(|group| kinds.contains(&group.name))
        .flat_map(|group| [group; 4])
    {
        let free = Raag::new(group.rank, "");
        let images = [free.word(rng, 1..=4), free.word(rng, 2..=4)];
        let word = |i: usize| {
            if i.is_multiple_of(2) {
                free.word(rng, 1..=5)
            } else {
                mapped(&Raag::free().word(rng, 3..=9), &images)
            }
        };
        let words: Vec<Word> = (0..10).map(word).collect();
        let named: Vec<String> = images
            .iter()
            .enumerate()
            .map(|(i, image)| format!("{} = {}", name(i), spell(image)))
            .collect();
        let queries: String = words
            .iter()
            .map(|word| format!("member {} in H\n", spell(word)))
            .collect();
        let script = format!(
            "{}\ngroup H = subgroup(G) {{ {} }}\nuse G\n{queries}",
            group.declaration(),
            named.join(", ")
        );
        for (i, (word, reply)) in words.iter().zip(answers(&[], &script)).enumerate() {
            let is_word = |found: &Word| {
                (group.is_trivial)(&[mapped(found, &images), inverse(word)].concat())
            };
            let is_member = reply["status"] == "sat";
            assert!(
                if is_member {
                    is_word(&parsed(&reply))
                } else {
                    i.is_multiple_of(2) && !ball(2, 5).iter().any(is_word)
                },
                "{script}{reply}"
            );
            verdicts.insert((group.name, is_member));
        }
    }
    assert!(verdicts.len() >= 14, "{verdicts:?}");
}

#[test]
fn matrices_are_words() {
    check(
        "group G = SL(2, Z)
         reduce [[17, 29], [7, 12]]; reduce (S T)^3; order [[0, -1], [1, 1]]
         solve T^x = [[0, 1], [1, 0]] over Z
         int n = 10^1000
         solve T^(n + x) S T^y = [[n + 5, 3 n + 14], [1, 3]]
         slp M { M[0] -> 1, M[k] -> M[k-1] [[1, k], [0, 1]] }
         matrix M[100]
         check [[S, T], [T, S]] = 1
         conjugate [[2, 1], [1, 1]] to [[1, 1], [1, 2]]; conjugate T to T^-1; conjugate S to S^-1
         group G = GL(2, Z); conjugate [[1, 0], [0, -1]] to R; conjugate S to S^-1
         group G = PSL(2, Z); check [[-1, -1], [0, -1]] = T; matrix S^3
         group H = subgroup(G) { p = T^2, q = [[1, 0], [2, 1]] }; member [[-5, -2], [-2, -1]] in H; matrix p q
         group P = matrices(r = [[0, -1, 0], [1, 0, 0], [0, 0, 1]], t = [[1, 0, 1/2], [0, 1, 0], [0, 0, 1]])
         matrix t^r; solve t^x r t^y = [[0, -1, 7/2], [1, 0, -3], [0, 0, 1]] over Z
         member [[1, 0, 1/3], [0, 1, 0], [0, 0, 1]] in P
         group Q = matrices(r = [[0, 1, 0], [-1, 0, 0], [0, 0, 1]], t = [[1, 0, 0], [0, 1, 0], [1, 0, 1]])
         order r t; order Q; matrix t r
         group C = matrices(a = [[0, 1, 0], [0, 0, 1], [1, 0, 0]], b = [[0, -1, 0], [1, 0, 0], [0, 0, 1]])
         order C; member [[-1, 0, 0], [0, 1, 0], [0, 0, 1]] in C; reduce [[-1, 0, 0], [0, -1, 0], [0, 0, 1]]
         group F = free(a, to); check [[1, a], [1, a]] = 1; conjugate a (to) to (to) a",
        expect![[r#"
            T^2 S T^-2 S T^3 S^-1 T^2
            S^2
            6
            no solution
            x = 5, y = 3
            [[1, 5050], [0, 1]]
            true
            T
            not conjugate
            not conjugate
            not conjugate
            R
            true
            [[0, -1], [1, 0]]
            p q
            [[5, 2], [2, 1]]
            [[1, 0, 0], [0, 1, -1/2], [0, 0, 1]]
            x = 7, y = -6
            not a member
            4
            infinite
            [[0, 1, 0], [-1, 0, 0], [0, 1, 1]]
            24
            not a member
            b^2
            true
            to^-1
        "#]],
    );
}

#[test]
fn a_subgroup_reads_its_generators_first() {
    check(
        "group F = free(a, b); group H = subgroup(F) { a = a^2, c = b a b }
         member a in H; member b in H
         use F; member a in H; member (a^2 b a b)^(10^20) in H
         automaton H { start p, final p }; member a in H
         group W = coxeter(a, b, c) [3, inf]; conjugate a to b; conjugate a to c",
        expect![[r#"
            a
            not a member
            not a member
            (a c)^100000000000000000000
            not accepted
            b a
            not conjugate
        "#]],
    );
}

#[test]
fn large_permutation_groups_are_not_listed() {
    check(
        "group S = perm(a = (1,2), b = (1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20))
         order S; order a b; order b^(10^30 + 4)
         solutions b^x a b^y = b^2 a b^-2 where x < 40, y < 20
         check (a b)^19 = 1; reduce a^2 b^20
         group A = subgroup(S) { p = a a^b, q = a b^2 a }; order A
         group E = subgroup(S) { p = a a^b, q = a b }; order E; member a in E
         group T = hnn(S, t) { a -> a^b }; solve t^-1 a^x t = a^b",
        expect![[r#"
            2432902008176640000
            19
            5
            x = 2 + 20k, y = 18    for 0 <= k <= 1
            true
            1
            1216451004088320000
            1216451004088320000
            not a member
            x = 1
        "#]],
    );
    let script = "group S = perm(a = (1,2), b = (1,2,3,4,5,6,7,8,9,10,11))
        group E = subgroup(S) { a = a a^b, b = b }; use S; member [a, b^3 a b] b^5 in E";
    let word = spell(&mapped(
        &parsed(&answers(&[], script)[0]),
        &[vec![1, -2, 1, 2], vec![2]],
    ));
    assert_eq!(
        answers(&[], &format!("{script}\ncheck {word} = [a, b^3 a b] b^5"))[1]["value"],
        true
    );
}

#[test]
fn an_affine_matrix_gets_a_short_word() {
    let group = "group G = matrices(A = [[0,-1,0,0],[0,0,-1,0],[1,0,0,1],[0,0,0,1]], \
        B = [[0,0,1,2],[-1,0,0,2],[0,1,0,2],[0,0,0,1]])\n";
    let ask = |query: String| answers(&[], &(group.to_string() + &query)).remove(0);
    let letters = |word: &str| {
        let length = answers(&[], &format!("group F = free(A, B); length {word}"));
        length[0]["value"]
            .as_str()
            .unwrap()
            .parse::<usize>()
            .unwrap()
    };
    let far = "(A B^-1 A^2 B)^60 (A^3 B^3)^40";
    for (word, most) in [
        ("A^-1 B A^-1", 3),
        ("B A B^-1 A A B", 6),
        (far, 3 * letters(far)),
    ] {
        let matrix = ask(format!("matrix {word}"))["value"]
            .to_string()
            .replace('"', "");
        for query in [format!("reduce {matrix}"), format!("member {matrix} in G")] {
            let found = ask(query)["word"].as_str().unwrap().to_string();
            assert!(letters(&found) <= most, "{word}: {found}");
            assert_eq!(ask(format!("check {found} = {word}"))["value"], true);
        }
    }
    // A long word for a short element: `A^3` and `B^3` have the linear parts 1 or -1.
    assert_eq!(
        ask("reduce A^6000 B^6000 A^-6000 B^-6000 A".into())["word"],
        "A"
    );
}

/// The first integer point that is found in such a cone can have a dozen digits.
#[test]
fn a_solution_in_few_unknowns_is_no_larger_than_the_planted_one() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (mut left, mut right, mut planted) = (String::new(), String::new(), 0);
        for i in 0..rng.usize(4..=7) {
            let [a, b, c] = [(); 3].map(|()| rng.i8(-40..=40));
            let exponent = rng.u64(0..=2);
            left += &format!("(a^{a} b^{b} c^{c})^x{i} ");
            right += &format!(" (a^{a} b^{b} c^{c})^{exponent}");
            planted += exponent;
        }
        let script = format!("group G = abelian(a, b, c)\nsolve {left}={right}");
        let answer = &answers(&[], &script)[0];
        let found: i64 = solution(answer).unwrap().iter().sum();
        assert!(found as u64 <= planted, "{script}\n{answer}");
    }
}
