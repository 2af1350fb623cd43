//! The accelerators for torsion, pumping and long words, each on and off, against outside word
//! problems.

use expect_test::expect;
use fastrand::Rng;
use serde_json::Value;

use crate::common::equations::{Equation, plain};
use crate::common::presented::{known, mapped};
use crate::common::raag::{Raag, Word};
use crate::common::reflections::Reflections;
use crate::oracle::{grid, judge_families, solution};
use crate::program::{answers, check};

fn total(replies: &[Value], field: &str) -> u64 {
    replies
        .iter()
        .map(|reply| reply["stats"][field].as_u64().unwrap())
        .sum()
}

/// Products of Coxeter groups, whose short words mostly have finite order and often commute.
#[test]
fn gathering_changes_no_solution_and_no_count() {
    let groups = [
        (
            "finite(a, b) { a^2, b^2, (a b)^6 }",
            Reflections::chain(&[6]),
        ),
        (
            "direct(racg { a, b }, cyclic(c, 2))",
            Reflections::chain(&[0, 2]),
        ),
        (
            "direct(finite(a, b) { a^2, b^2, (a b)^5 }, coxeter(c, d) [inf])",
            Reflections::chain(&[5, 2, 0]),
        ),
        ("coxeter(a, b, c) [4, 4]", Reflections::chain(&[4, 4])),
    ];
    let rng = &mut Rng::with_seed(0);
    let mut lattices = [0; 2];
    for (construction, group) in groups {
        let letters = Raag::new(group.orders.len(), "");
        let equation = |_| {
            let mut factors = Vec::new();
            for unknown in [0, 1, 2, rng.usize(..3)] {
                factors.extend([
                    (letters.word(rng, 1..=2), plain(unknown)),
                    (letters.word(rng, 0..=1), None),
                ]);
            }
            Equation {
                factors,
                unknowns: 3,
            }
            .plant(&[1, 2, 3])
        };
        let equations: Vec<Equation> = (0..25).map(equation).collect();
        let queries = equations.iter().map(|equation| {
            format!(
                "solutions {0} over Z\ncount {0} where x0, x1, x2 in -2..5\n",
                equation.text()
            )
        });
        let script = format!("group G = {construction}\n{}", queries.collect::<String>());
        for (flag, found) in ["--threads=1", "--without=gathering"]
            .into_iter()
            .zip(&mut lattices)
        {
            let replies = answers(&["--stats", flag], &script);
            for (equation, pair) in equations.iter().zip(replies.chunks(2)) {
                let holds = |point: &[i64]| group.is_trivial(&equation.word_at(point));
                let context = format!("{flag} {construction} {}", equation.text());
                let solutions =
                    judge_families(&pair[0], &grid(3, -2..=5), &|_| true, &holds, &context);
                assert_eq!(pair[1]["count"], solutions.to_string(), "{context}");
            }
            *found += total(&replies, "lattices");
        }
    }
    assert!(4 * lattices[0] < 3 * lattices[1], "{lattices:?}");
}

/// Enough powers for tops to recur. Some unknowns occur twice, so that a top's bottom has a say in
/// the rest.
#[test]
fn tops_change_no_solution() {
    let rng = &mut Rng::with_seed(0);
    let mut cases = [0; 2];
    for group in known()
        .iter()
        .filter(|group| ["Hurwitz", "(3, 4, 4)", "genus 2", "torsion"].contains(&group.name))
    {
        let letters = Raag::new(group.rank, "");
        let equation = |i: usize| {
            let bases: Vec<Word> = (0..4).map(|_| letters.word(rng, 2..=5)).collect();
            let unknowns = [0, 1, 2, 3, 4, if i.is_multiple_of(2) { 0 } else { 3 }];
            let factors = unknowns
                .map(|x| (bases[rng.usize(..4)].clone(), plain(x)))
                .to_vec();
            Equation {
                factors,
                unknowns: 5,
            }
            .plant(&[0; 5].map(|_| rng.i64(0..=2)))
        };
        let equations: Vec<Equation> = (0..8).map(equation).collect();
        let queries: String = equations
            .iter()
            .map(|equation| format!("solutions {}\n", equation.text()))
            .collect();
        for (flag, count) in ["--without=cover", "--without=cover,tops,counts"]
            .into_iter()
            .zip(&mut cases)
        {
            let replies = answers(
                &["--stats", flag],
                &format!("{}\n{queries}", group.declaration()),
            );
            for (equation, reply) in equations.iter().zip(&replies) {
                let holds = |point: &[i64]| (group.is_trivial)(&equation.word_at(point));
                let is_natural = |point: &[i64]| point.iter().all(|&a| a >= 0);
                assert!(
                    judge_families(
                        reply,
                        &grid(5, 0..=3),
                        &is_natural,
                        &holds,
                        &equation.text()
                    ) > 0
                );
            }
            *count += total(&replies, "pumped");
        }
    }
    assert!(cases[0] < cases[1], "{cases:?}");
}

#[test]
fn the_beam_on_words_finds_planted_solutions() {
    let rng = &mut Rng::with_seed(0);
    for group in known()
        .iter()
        .filter(|group| ["Hurwitz", "torsion"].contains(&group.name))
    {
        let equation = Equation::planted(rng, &Raag::new(group.rank, ""), 40);
        let reply = &answers(
            &["--stats"],
            &format!("{}\nsolve {}", group.declaration(), equation.text()),
        )[0];
        assert!((group.is_trivial)(
            &equation.word_at(&solution(reply).unwrap())
        ));
        assert_eq!(reply["stats"]["probed"], 1);
    }
}

#[test]
fn one_congruence_is_one_family_and_boxes_are_counted() {
    check(
        "group G = direct(cyclic(a, 24), free(b, c))
         solutions a^x b^y a^z c^u a^v = a b c over Z
         solve a^x b^y a^z c^u a^v = a c b over Z
         group D = finite(r, s) { r^30, s^2, (r s)^2 }
         solutions r^x s r^y s (r^2)^z = r over Z
         group C = cyclic(a, 7)
         count a^x a^(2y) a^(3z) a^(4u) a^(5v) a^(6w) = 1 where x, y, z, u, v, w in 0..100
         count a^x a^(2y) a^(3z) = a where x, y, z in 1..7*10^9",
        expect![[r#"
            x = 8n - k - m, y = 1, z = k + 8n, u = 1, v = 1 + m + 8n    for k, m, n in Z
            no solution
            x = k - m + 5n, y = k - 1 + m - 5n, z = m + 10n    for k, m, n in Z
            151645735801
            49000000000000000000000000000
        "#]],
    );
}

/// The short equation is the oracle: its words are put through an injective map, or one that is
/// not.
#[test]
fn atoms_change_no_solution() {
    let rng = &mut Rng::with_seed(0);
    let free = Raag::free();
    for (second, commute) in [("W[29]", false), ("W[30] W[30] W[30] W[29] W[29]^-1", true)] {
        let oracle = if commute {
            Raag::new(1, "")
        } else {
            Raag::free()
        };
        let images = [vec![1], if commute { vec![1; 3] } else { vec![2] }];
        let equations: Vec<Equation> = (0..10)
            .map(|_| Equation::tangled(rng, &free, 3, 5))
            .collect();
        let queries: String = equations
            .iter()
            .map(|equation| format!("solutions {} over Z\n", equation.text()))
            .collect();
        let script = format!(
            "group G = raag {{ p - q - r }}
             slp W {{ W[0] -> p q, W[1] -> r, W[n] -> W[n-1] W[n-2] }}
             let a = W[30]; let b = {second}\n{queries}"
        );
        for flag in ["--stats", "--without=atoms"] {
            for (equation, reply) in equations.iter().zip(answers(&[flag], &script)) {
                let holds = |point: &[i64]| {
                    oracle
                        .reduce(&mapped(&equation.word_at(point), &images))
                        .is_empty()
                };
                judge_families(
                    &reply,
                    &grid(3, -3..=3),
                    &|_| true,
                    &holds,
                    &equation.text(),
                );
            }
        }
    }
}

/// Each step is an injective endomorphism of the path's group, so the short equation is the oracle.
/// A second copy of the steps, in capitals, hides from the rules how the first word depends on the
/// others.
#[test]
fn atoms_need_an_injective_map() {
    let rng = &mut Rng::with_seed(0);
    let path = Raag::new(4, "ab bc cd");
    let mut steps = "group G = raag { p - q - r - s }; let w = (p s)^20\n".to_owned();
    for [p, q, r, s] in [["p", "q", "r", "s"], ["P", "Q", "R", "S"]] {
        steps += &format!("let {p}_0 = p^w; let {q}_0 = q^w; let {r}_0 = r^w; let {s}_0 = s^w\n");
        for (m, n) in (0..12).zip(1..) {
            steps += &format!(
                "let {q}_{n} = ({q}_{m}^2)^({s}_{m}); let {r}_{n} = ({r}_{m}^2)^({s}_{m})
                 let {s}_{n} = {s}_{m} {q}_{n} {r}_{n}; let {p}_{n} = ({p}_{m} {r}_{m} {q}_{m})^({s}_{m})\n"
            );
        }
    }
    let first_words = [
        ("p_12 r_12", vec![1, 3], true),
        ("R_12^2 Q_12", vec![3, 3, 2], false),
        ("S_12 R_12", vec![4, 3], false),
    ];
    for (first, image, is_shortened) in first_words {
        let images = [image, vec![2], vec![3], vec![4]];
        let equations: Vec<Equation> = (0..6)
            .map(|_| Equation::tangled(rng, &path, 3, 5))
            .collect();
        let preamble =
            format!("{steps}let a = {first}; let b = q_12; let c = r_12; let d = s_12\n");
        let queries: String = equations
            .iter()
            .map(|equation| format!("solutions {} over Z\n", equation.text()))
            .collect();
        for flag in ["--threads=1", "--without=atoms"] {
            let replies = answers(&[flag], &format!("{preamble}{queries}"));
            for (equation, reply) in equations.iter().zip(&replies) {
                let holds = |point: &[i64]| {
                    path.reduce(&mapped(&equation.word_at(point), &images))
                        .is_empty()
                };
                judge_families(reply, &grid(3, -3..=3), &|_| true, &holds, &equation.text());
            }
        }
        let query = "explain solutions (a d)^x (c a)^y b (d b a)^z (a c)^u = a d c a b d b a";
        let account = answers(&[], &format!("{preamble}{query}"))[0].to_string();
        assert_eq!(
            account.contains("stay compressed"),
            !is_shortened,
            "{account}"
        );
        assert_eq!(
            account.contains("take their places"),
            is_shortened,
            "{account}"
        );
    }
}

/// Judges eight equations in `a`, `b` and `c`, which the definitions make behave as these images in
/// a free group. Says how many of them were put in atoms.
fn judge_in_atoms(rng: &mut Rng, definitions: &str, images: &[Vec<i8>]) -> usize {
    let free = Raag::new(3, "");
    let equations: Vec<Equation> = (0..8)
        .map(|_| Equation::tangled(rng, &free, 3, 6))
        .collect();
    let mut script = format!("{definitions}\n");
    for equation in &equations {
        script += &format!("explain solutions {} over Z\n", equation.text());
    }
    let mut shortened = 0;
    for (equation, reply) in equations.iter().zip(answers(&[], &script)) {
        let holds = |point: &[i64]| {
            free.reduce(&mapped(&equation.word_at(point), images))
                .is_empty()
        };
        judge_families(
            &reply,
            &grid(3, -3..=3),
            &|_| true,
            &holds,
            &equation.text(),
        );
        shortened += usize::from(reply.to_string().contains("take their places"));
    }
    shortened
}

/// The images of a map that fixes some generators: these are copied into the words, and are no
/// rules.
#[test]
fn generators_are_atoms_too() {
    let definitions = "group G = free(p, q, c)
        slp W { W[0] -> p, W[1] -> q, W[n] -> W[n-1] c W[n-2] }
        let a = W[40]; let b = W[39]";
    let images = [vec![1], vec![2], vec![3]];
    let shortened = judge_in_atoms(&mut Rng::with_seed(0), definitions, &images);
    assert!(shortened >= 6, "{shortened}");
}

/// With `u` for a huge power of one word, the generators go to `u^2`, `u^3` and another word.
#[test]
fn an_atom_may_occur_in_huge_powers_only() {
    let rng = &mut Rng::with_seed(0);
    let images = [vec![1; 2], vec![1; 3], vec![2]];
    for root in ["p", "W[19]"] {
        let definitions = format!(
            "group G = free(p, q)
             slp W {{ W[0] -> p, W[1] -> q, W[n] -> W[n-1] W[n-2] }}
             let u = {root}^(7^90); let a = u u; let b = a u; let c = W[20]"
        );
        let shortened = judge_in_atoms(rng, &definitions, &images);
        assert!(shortened >= 6, "{root}: {shortened}");
    }
}

#[test]
fn explain_says_when_powers_were_joined() {
    let script = "group D = finite(r, s) { r^60, s^2, (r s)^2 }
        explain solve r^x s r^y = s
        explain solve r^x s^y = s";
    let says_so = |reply: &Value| reply.to_string().contains("are joined");
    assert_eq!(
        Vec::from_iter(answers(&[], script).iter().map(says_so)),
        [true, false]
    );
}

/// Joining the trivial base with the last would give a base that cannot be written out.
#[test]
fn a_power_is_not_carried_through_a_huge_constant() {
    let script = "group G = coxeter(a, b, c) [[1, 5, 11], [5, 1, 7], [11, 7, 1]]
        solve (a b c)^z ((a b)^5)^x (a b c)^(10^30) (a b)^y = (a b c)^(10^30 + 3) a b";
    let reply = &answers(&["--stats", "--without=cover,probe"], script)[0];
    assert_eq!(reply["stats"]["by_pumping"], 1);
    assert_eq!(reply["solution"]["z"], "3");
}
