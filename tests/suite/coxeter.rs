//! Coxeter groups against the reflection representation, with each search on its own.

use std::collections::HashSet;

use expect_test::expect;
use fastrand::Rng;
use serde_json::Value;

use crate::common::equations::Equation;
use crate::common::raag::{Raag, Word, generator, name, spell};
use crate::common::reflections::{PRIME, Reflections, root_of_unity, times};
use crate::matrices::equations_agree;
use crate::oracle::{grid, judge_families, solution};
use crate::program::{answers, check};

#[test]
fn both_searches_agree_with_the_reflections() {
    let instance = |seed: u64| {
        let rng = &mut Rng::with_seed(seed);
        let rank = rng.usize(3..=5);
        let unknowns = rng.usize(1..=3);
        let equations = (0..1 + usize::from(seed.is_multiple_of(5)))
            .map(|_| Equation::tangled(rng, &Raag::new(rank, ""), unknowns, 3));
        let equations: Vec<Equation> = equations.collect();
        // Mixed orders need large moduli, at which the cover on its own is slow.
        let large = [rng.u64(4..=10 - rank as u64)];
        (Reflections::random(rng, rank, &large), equations)
    };
    let instances: Vec<_> = (0..150).map(instance).collect();
    let mut script = String::new();
    for (group, equations) in &instances {
        let system = equations
            .iter()
            .map(Equation::text)
            .collect::<Vec<_>>()
            .join(" and ");
        script += &format!(
            "group W = {}\nsolutions {system} over Z\nsolve {system} over Z where x0 != 1\n",
            group.construction()
        );
    }
    for flag in [
        "--without=pumping",
        "--without=cover",
        "--without=cover,failures,subsumption,counts",
    ] {
        let replies = answers(&["--stats", flag], &script);
        let mut solvable = 0;
        for ((group, equations), pair) in instances.iter().zip(replies.chunks(2)) {
            let holds = |point: &[i64]| {
                equations
                    .iter()
                    .all(|equation| group.is_trivial(&equation.word_at(point)))
            };
            let points = grid(equations[0].unknowns, -3..=4);
            let context = format!("{flag} {} {}", group.construction(), equations[0].text());
            solvable +=
                usize::from(judge_families(&pair[0], &points, &|_| true, &holds, &context) > 0);
            match solution(&pair[1]) {
                Some(point) => assert!(holds(&point) && point[0] != 1, "{context}"),
                None => assert!(
                    !points.iter().any(|point| holds(point) && point[0] != 1),
                    "{context}"
                ),
            }
        }
        let by_pumping = replies
            .iter()
            .filter(|reply| reply["stats"]["by_pumping"] == 1)
            .count();
        assert!(
            solvable > 70 && (by_pumping > 250) != (flag == "--without=pumping"),
            "{solvable} {by_pumping}"
        );
    }
}

/// Small exponents lie on both sides of each default, and finite orders make values coincide.
#[test]
fn meeting_in_the_middle_agrees_with_the_reflections() {
    let instance = |seed: u64| {
        let rng = &mut Rng::with_seed(seed);
        let rank = rng.usize(5..=8);
        let group = Reflections::random(rng, rank, &[4, 5]);
        let bases = (0..10)
            .map(|_| Raag::new(rank, "").word(rng, rank..=2 * rank))
            .collect();
        let mut equation = Equation::knapsack(rng, bases);
        equation.factors.pop();
        let (least, range) =
            [(0, ""), (-1, "over Z"), (3, "where x0 >= 3, x1 in 3..5")][seed as usize % 3];
        let lowest = |i| if i < 2 { least } else { least.min(0) };
        let point: Vec<i64> = (0..10).map(|i| lowest(i) + rng.i64(0..=2)).collect();
        let equation = equation.plant(&point);
        let script = format!(
            "group W = {}\nsolve {} {range}\n",
            group.construction(),
            equation.text()
        );
        (group, equation, least, script)
    };
    let instances: Vec<_> = (0..18).map(instance).collect();
    let script: String = instances
        .iter()
        .map(|(.., script)| script.as_str())
        .collect();
    let [with, without] = ["--without=probe,tops", "--without=halves"]
        .map(|flag| answers(&["--stats", flag], &script));
    for replies in [&with, &without] {
        assert_eq!(replies.len(), instances.len());
        for ((group, equation, least, script), reply) in instances.iter().zip(replies) {
            let point = solution(reply).expect(script);
            assert!(group.is_trivial(&equation.word_at(&point)), "{script}");
            assert!(
                *least < 0 || point[..2].iter().all(|x| x >= least),
                "{script}"
            );
        }
    }
    let guessed = with.iter().filter(|reply| reply["stats"]["probed"] == 1);
    assert!(guessed.count() >= 12);
}

/// A breadth-first search in alphabetical order meets each element first by its shortlex word.
#[test]
fn reduce_is_shortlex_and_length_and_order_follow() {
    for seed in 0..25 {
        let rng = &mut Rng::with_seed(seed);
        let rank = rng.usize(2..=5);
        let group = Reflections::random(rng, rank, &[4, 5, 6, 7]);
        let mut seen = HashSet::from([group.start.clone()]);
        let mut words: Vec<Word> = vec![Vec::new()];
        let mut spellings = Vec::new();
        for i in 0..400 {
            let Some(word) = words.get(i).cloned() else {
                break;
            };
            for longer in (1..=rank as i8).map(|x| [word.clone(), vec![x]].concat()) {
                if seen.insert(group.moved(&group.start, &longer)) {
                    words.push(longer.clone());
                }
                spellings.push(longer);
            }
        }
        rng.shuffle(&mut spellings);
        spellings.truncate(60);
        let least = |word: &Word| {
            words
                .iter()
                .find(|candidate| {
                    group.moved(&group.start, candidate) == group.moved(&group.start, word)
                })
                .unwrap()
        };
        let queries = spellings
            .iter()
            .map(|word| format!("reduce {0}\nlength {0}\norder {0}\n", spell(word)));
        let replies = answers(
            &[],
            &format!(
                "group W = {}\n{}",
                group.construction(),
                queries.collect::<String>()
            ),
        );
        let letters: Vec<String> = (0..rank).map(name).collect();
        let free: String = spellings
            .iter()
            .zip(replies.chunks(3))
            .map(|(word, answers_on_word)| {
                format!(
                    "check {} = {}\n",
                    spell(least(word)),
                    answers_on_word[0]["word"].as_str().unwrap()
                )
            })
            .collect();
        let alike = answers(
            &[],
            &format!("group F = free({})\n{free}", letters.join(", ")),
        );
        assert!(alike.iter().all(|reply| reply["value"] == true), "{seed}");
        for (word, answers_on_word) in spellings.iter().zip(replies.chunks(3)) {
            let order = (1..=84).find(|&n| group.is_trivial(&word.repeat(n)));
            assert_eq!(answers_on_word[1]["value"], least(word).len().to_string());
            assert_eq!(
                answers_on_word[2]["value"],
                order.map_or("infinite".into(), |n| n.to_string())
            );
        }
    }
}

#[test]
fn the_figure_eight_knot_group_agrees_with_rileys_matrices() {
    let omega = root_of_unity(3);
    let is_trivial = |word: &[i8]| {
        let mut rows = [[1, 0], [0, 1]];
        for (&x, row) in word.iter().flat_map(|x| [(x, 0), (x, 1)]) {
            let entry = [[1, PRIME - 1], [PRIME - omega, omega]][generator(x)][usize::from(x < 0)];
            rows[row][1 - generator(x)] =
                (rows[row][1 - generator(x)] + times(rows[row][generator(x)], entry)) % PRIME;
        }
        rows == [[1, 0], [0, 1]]
    };
    assert!(is_trivial(&[-1, 2, 1, -2, 1, 2, -1, -2, 1, -2]));
    let declaration = "group G = subgroup(coxeter(p, q, r, s) [3, 3, 6]) { a = p q r s r s r q, b = s r q s r q }";
    equations_agree(declaration, 2, &is_trivial);
    let relator = "a^-1 b a b^-1 a b a^-1 b^-1 a b^-1";
    let replies = answers(
        &[],
        &format!(
            "{declaration}\nsolutions a^-1 b^x a^y b^-1 a b a^-1 b^-1 a b^z = 1 over Z\ncheck {relator} = 1"
        ),
    );
    let holds = |p: &[i64]| {
        let power = |x: i8, n: i64| vec![x * n.signum() as i8; n.unsigned_abs() as usize];
        is_trivial(
            &[
                vec![-1],
                power(2, p[0]),
                power(1, p[1]),
                vec![-2, 1, 2, -1, -2, 1],
                power(2, p[2]),
            ]
            .concat(),
        )
    };
    let mut answer = replies[0].clone();
    answer["unknowns"] = serde_json::json!(["x0", "x1", "x2"]);
    assert!(
        judge_families(&answer, &grid(3, -3..=3), &|_| true, &holds, relator) > 0
            && replies[1]["value"] == true
    );
}

/// Each of these is a Coxeter group again, in which the reflections judge it.
#[test]
fn coxeter_groups_stand_inside_other_constructions() {
    let triangle = "coxeter(a, b, c) [3, 7]";
    let with_fourth = |orders: [u64; 3]| {
        Reflections::new(4, |s, t| {
            if t == 3 {
                orders[s]
            } else {
                [3, 2, 7][s + t - 1]
            }
        })
    };
    let cases = [
        (
            format!("direct({triangle}, cyclic(d, 2))"),
            with_fourth([2, 2, 2]),
        ),
        (
            format!("free_product({triangle}, cyclic(d, 2))"),
            with_fourth([0, 0, 0]),
        ),
        (
            format!("extension({triangle}, d) {{ d^2, [a, d], [b, d], [c, d] }}"),
            with_fourth([2, 2, 2]),
        ),
        (
            "amalgam(coxeter(a, b, c) [3, 4], coxeter(e, d) [3]) { c = e }".into(),
            Reflections::new(4, |s, t| [[3, 2, 0], [0, 4, 0], [0, 0, 3]][s][t - 1]),
        ),
    ];
    for (construction, group) in cases {
        equations_agree(&format!("group G = {construction}"), 4, &|word| {
            group.is_trivial(word)
        });
    }
}

#[test]
fn membership_goes_through_both_searches() {
    let script = "group W = coxeter(a, b, c) [3, 7]
        automaton A { start p, final q, p -> p : a b c, p -> q : a, p -> q : b, q -> q : b c }
        member (a b c)^(10^20) b (b c)^3 in A
        member (c b a)^(10^20) in A";
    for (flag, by_pumping) in [("--without=cover", 1), ("--without=pumping", 0)] {
        let seen = |reply: &Value| {
            (
                reply["status"].clone(),
                reply["stats"]["by_pumping"].clone(),
            )
        };
        let replies: Vec<_> = answers(&["--stats", flag], script)
            .iter()
            .map(seen)
            .collect();
        assert_eq!(
            replies,
            ["sat", "unsat"].map(|status| (status.into(), by_pumping.into()))
        );
    }
}

#[test]
fn named_types_and_long_words() {
    check(
        r#"group W = coxeter("~A2"); length s0 s1 s0 s1; length (s0 s1 s2)^(10^20); order W
           reduce s1 (s0 s1 s2)^(10^20) s2
           length (s0 s1 s2 s1)^(10^20) (s1 s2 s0 s2)^(10^20)
           group W = coxeter("E8"); order s1 s2 s3 s4 s5 s6 s7 s8; order W
           length (s1 s2 s3 s4 s5 s6 s7 s8)^(30*10^20 + 15)
           group W = coxeter("I2(7)"); order W
           group W = coxeter(a, b, c) [[1, ∞, 0], [inf, 1, -1], [oo, \infty, 1]]; order W
           group R = racg { a - b, c }; length (a b c)^(10^20)
           group H = hnn(coxeter(a, b, c) [3, 7], t) { a -> c }
           solutions t^-1 a^x t = c (a b c t)^y
           group coxeter = cyclic(inf, 6); group K = coxeter
           order K"#,
        expect![[r#"
            2
            300000000000000000000
            infinite
            s1 (s0 s1 s2)^99999999999999999999 s0 s1
            400000000000000000000
            30
            696729600
            120
            14
            infinite
            300000000000000000000
            x = 1 + 2k, y = 0    for k >= 0
            6
        "#]],
    );
}

#[test]
fn explain_tells_the_searches_apart() {
    check(
        "group W = coxeter(a, b, c) [3, 7]
         explain solutions (a b c)^x a = a (b c a)^(2y)
         group A = coxeter(a, b, c) [4, 4]
         explain solutions (a b c b)^x (b a b c)^y = (b a b c)^z (a b c b)^3",
        expect![[r#"
            x = 2k, y = k    for k >= 0
              1. W: Coxeter group of rank 3, with 12 small roots. Promise: complete (given time, every equation is answered).
              2. The equation says that (a b c)^x a (a^-1 c^-1 b^-1)^(2y) a^-1 = 1.
              3. In the abelianisation that needs x = 0 mod 2.
              4. The words lie in a Coxeter group (Theorem 18). A new letter is settled by looking back along a reduced word, and only the empty reduced word is trivial.
              5. The base a b c is a period: all its powers are reduced.
              6. The base b c a is a period: all its powers are reduced.
              7. Each line below is a case: its condition, the rules that are applied, and the product that must be 1.
                   (a b c)^x a (b c a)^(-2y) a
                     if x = 0: a (b c a)^(-2y) a
                       if y > 0; invert, write out: c b (a c b)^(2y - 1) a  -- is reduced, so it is not 1
                       if y = 0: 1  -- solutions: x = 0, y = 0
                     if x > 0: (a b c)^x a (b c a)^(-2y) a
                       if y > 0; invert, conjugate, merge: (a b c)^(x - 2y)
                         if x - 2y < 0; invert: (c b a)^(2y - x)  -- is reduced, so it is not 1
                         if x - 2y = 0, x = 2y: 1  -- solutions: x = 2y, for y >= 1
                         if x - 2y > 0: (a b c)^(x - 2y)  -- is reduced, so it is not 1
                       if y = 0: (a b c)^x  -- is reduced, so it is not 1
              8. Each base, each listed point and some seeded far points were substituted back and checked. The other points, and that none is missing, rest on the search.
            x = 3, y = k, z = k    for k >= 0
              1. A: Coxeter group of type ~C2, with 8 small roots. Promise: complete (given time, every equation is answered).
              2. The equation says that (a b c b)^x (b a b c)^y (b^-1 c^-1 b^-1 a^-1)^3 (c^-1 b^-1 a^-1 b^-1)^z = 1.
              3. In the abelianisation that needs x + y + z = 1 mod 2.
              4. It acts on finitely many sheets, which are made as they are met, with each move labelled in a graph group. A word is trivial exactly if it returns to its sheet with a trivial label. (Sheets are the cosets of a subgroup of finite index that embeds in a graph group.)
              5. Pumping took turns, and after 3 cases it gave up where powers cancel in part without end, or have no period.
              6. The problem reaches 1 sheet, and its labels lie in a graph group on 4 generators, with 6 of their pairs commuting.
              7. The power with exponent x has a cyclic core of at most 4 letters, in 3 connected parts.
              8. The power with exponent y has a cyclic core of at most 4 letters, in 3 connected parts.
              9. The power with exponent z has a cyclic core of at most 4 letters, in 3 connected parts.
             10. This gives a knapsack automaton with 5 states over the graph group.
             11. Symbolic reduction went through 6 cases.
             12. Over the integers that gave 1 lattice of solutions. Integer programming found points in range on 1.
             13. Each base, each listed point and some seeded far points were substituted back and checked. The other points, and that none is missing, rest on the search.
        "#]],
    );
}

#[test]
fn the_order_of_a_group_follows_its_construction() {
    check(
        "group A = direct(cyclic(a, 4), perm(r = (1,2,3), s = (1,2))); order A
         group B = subgroup(A) { p = a r }; order B
         group C = free_product(cyclic(c, 2), cyclic(d, 1)); order C
         group D = amalgam(cyclic(e, 4), cyclic(f, 6)) { e^2 = f^3 }; order D
         group E = subgroup(D) { p = e^f, q = f^3 }; order E
         group F = extension(cyclic(g, 5), h) { h^4, g^h = g^2 }; order F
         group gh = free(g, h, F); order F; order A",
        expect![[r#"
            24
            12
            2
            infinite
            4
            20
            infinite
            24
        "#]],
    );
}
