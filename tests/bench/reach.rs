//! Complete answers with many powers, where there is torsion or no small cover.

use fastrand::Rng;

use crate::common::equations::Equation;
use crate::common::maps::Chain;
use crate::common::raag::Raag;
use crate::measure::{Run, knap, median, rng, summary, time, timed, whole_process};

const CASES: usize = 3;

const E10: &str = "subgroup(coxeter(\"E10\")) \
    { a = s1, b = s2, c = s3, d = s4, e = s5, f = s6, g = s7, h = s8, i = s9, j = s10 }";

/// Each group's name, its construction, its rank, and the powers for all solutions and for one.
const GROUPS: [(&str, &str, usize, [usize; 2]); 7] = [
    ("genus 2", "<a, b, c, d | [a, b] [c, d]>", 4, [14, 100]),
    ("torsion", "<a, b | (b^-1 a b a^-2)^2>", 2, [12, 100]),
    ("[3, 7]", "coxeter(a, b, c) [3, 7]", 3, [8, 40]),
    ("[5, 3, 5]", "coxeter(a, b, c, d) [5, 3, 5]", 4, [8, 40]),
    ("E10", E10, 10, [4, 20]),
    (
        "figure-eight",
        "subgroup(coxeter(p, q, r, s) [3, 3, 6]) { a = p q r s r s r q, b = s r q s r q }",
        2,
        [4, 20],
    ),
    ("pentagon", "racg { a - b - c - d - e - a }", 5, [20, 100]),
];

/// A group's declaration, its letters, and a planted knapsack whose bases have two to four letters
/// for each generator.
fn long_planted(group: &str, powers: usize, rng: &mut Rng) -> (String, Raag, Equation) {
    let (_, construction, rank, _) = GROUPS.into_iter().find(|row| row.0 == group).unwrap();
    let letters = Raag::new(rank, "");
    let bases = (0..powers)
        .map(|_| letters.word(rng, 2 * rank..=4 * rank))
        .collect();
    (
        format!("group G = {construction}"),
        letters,
        Equation::knapsack(rng, bases),
    )
}

/// The script of a query on such a knapsack.
pub fn long_knapsack(group: &str, query: &str, powers: usize, case: usize) -> String {
    let (declaration, _, equation) = long_planted(group, powers, &mut rng(case));
    format!("{declaration}\n{query} {}\n", equation.text())
}

/// The script of `solve` on a spoilt one.
pub fn long_spoilt(group: &str, powers: usize, case: usize) -> String {
    let rng = &mut rng(case);
    let (declaration, letters, equation) = long_planted(group, powers, rng);
    format!(
        "{declaration}\nsolve {}\n",
        equation.spoil(rng, &letters).text()
    )
}

pub fn many_powers() {
    for (name, _, _, sizes) in GROUPS {
        for (query, powers) in ["solutions", "solve"].into_iter().zip(sizes) {
            let run = |case: usize| {
                let script = long_knapsack(name, query, powers, case);
                knap(&format!("{query} {name} {powers} {case}"), &script)
            };
            let runs: Vec<Run> = (0..CASES).map(run).collect();
            println!("{query}, {name}, {powers} powers: {}", summary(&runs));
        }
    }
}

/// Knapsacks whose words have been put through a long injective map.
pub fn images() {
    let groups = [
        ("F2", Raag::free(), 24),
        ("P4", Raag::path(), 16),
        ("C5", Raag::new(5, "ab bc cd de ea"), 20),
    ];
    type Maker = fn(&mut Rng, &Raag, usize) -> Equation;
    let kinds = [
        ("solutions", Equation::planted as Maker),
        ("solve", Equation::spoilt),
    ];
    for (name, group, powers) in groups {
        for (query, make) in kinds {
            let label = format!("{query}, images in {name}, {powers} powers");
            let run = |case: usize| {
                let rng = &mut rng(case);
                let chain = Chain::new(rng, &group, 300);
                let equation = make(rng, &group, powers).text_as(&|word| chain.spell(word));
                let preamble = group.declaration() + &chain.definitions;
                knap(
                    &format!("{label} {case}"),
                    &format!("{preamble}{query} {equation}\n"),
                )
            };
            let runs: Vec<Run> = (0..CASES).map(run).collect();
            println!("{label}: {}", summary(&runs));
        }
    }
}

pub fn torsion() {
    let problems = [
        (
            "direct(cyclic(a, 200), free(b, c))",
            "solutions a^x b^y a^z c^u a^v a^w = a b c",
        ),
        (
            "finite(r, s) { r^30, s^2, (r s)^2 }",
            "solutions r^x s r^y s r^z s r^u s = r",
        ),
        (
            "amalgam(cyclic(s, 4), cyclic(r, 6)) { s^2 = r^3 }",
            "count s^x r^y s^z r^u s^v r^w = 1 where x, y, z, u, v, w in 0..100",
        ),
    ];
    for (i, (construction, query)) in problems.iter().enumerate() {
        let run = knap(
            &format!("torsion {i}"),
            &format!("group G = {construction}\n{query}\n"),
        );
        println!("{construction}: {}", summary(&[run]));
    }
}

pub fn start_up() {
    let pair = |_| {
        [
            whole_process("group F = free(a); reduce a"),
            timed("true", &[], "").expect("it runs").1,
        ]
    };
    let pairs: Vec<[f64; 2]> = (0..300).map(pair).collect();
    let [ours, empty] = [0, 1].map(|i| median(pairs.iter().map(|pair| pair[i])));
    println!(
        "the smallest script {}, an empty process {}, {:.1} times as long",
        time(ours),
        time(empty),
        ours / empty
    );
}
