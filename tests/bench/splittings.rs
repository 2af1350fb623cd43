//! The search in the Bass-Serre tree, beside the searches that need no splitting.

use crate::common::equations::Equation;
use crate::common::raag::{Raag, spell};
use crate::measure::{Run, TIMEOUT, knap, knap_with, rng, summary};

const CASES: usize = 3;

/// Each group's name, its construction and its rank.
const GROUPS: [(&str, &str, usize); 6] = [
    (
        "HNN of a Dehn group",
        "hnn(<a, b | [a, b]^2>, c) { [a, b] -> [a, b]^b }",
        3,
    ),
    (
        "amalgam of a Dehn group",
        "amalgam(<a, b | [a, b]^2>, cyclic(c, 6)) { [a, b] = c^3 }",
        3,
    ),
    (
        "knot group * Z^2",
        "free_product(matrices(a = [1, 1; 0, 1], b = [1, 0; -E(3), 1]), abelian(c, d))",
        4,
    ),
    (
        "HNN of F2 over Z",
        "hnn(free(a, b), c) { a -> a^2 b a^-1 b }",
        3,
    ),
    ("tower of two", "<a, b, c, d | [c, a b], [d, a c b]>", 4),
    (
        "tower of three",
        "<a, b, c, d, e | [c, a b], [d, c a b^-1], [e, d b c a^-1]>",
        5,
    ),
];

fn planted(group: &str, rank: usize, powers: usize, case: usize) -> String {
    let (rng, letters) = (&mut rng(case), Raag::new(rank, ""));
    let bases = (0..powers)
        .map(|_| letters.word(rng, rank..=3 * rank))
        .collect();
    format!(
        "group G = {group}\nsolutions {}\n",
        Equation::knapsack(rng, bases).text()
    )
}

/// All solutions of planted knapsacks, and then membership in rational subsets.
pub fn all() {
    for (name, group, rank) in GROUPS {
        let runs = |powers: usize, flags: &[&str]| {
            let timeout = format!("--timeout={TIMEOUT}");
            let run = |case| {
                let label = format!("splitting {} {powers} {case}", name.replace(['*', '^'], ""));
                knap_with(
                    &label,
                    &planted(group, rank, powers, case),
                    &[&[&*timeout], flags].concat(),
                )
            };
            Vec::from_iter((0..CASES).map(run))
        };
        let [with, without] = [runs(12, &[]), runs(12, &["--without=tree"])];
        assert!(
            with.iter()
                .chain(&without)
                .all(|run| run.answer["status"] != "unsat")
        );
        let total = |runs: &[Run]| runs.iter().map(|run| run.query).sum::<f64>();
        let bound = if without.iter().all(Run::is_decided) {
            ""
        } else {
            "over "
        };
        println!(
            "{name}: 12 powers {}, and {bound}{:.0} times as long where the tree waits; 48 powers {}",
            summary(&with),
            total(&without) / total(&with),
            summary(&runs(48, &[]))
        );
    }
    for (group, states) in [
        "free(a, b)",
        "matrices(a = [0, -1; 1, 0], b = [1, 1; 0, 1])",
    ]
    .into_iter()
    .flat_map(|group| [(group, 30), (group, 300)])
    {
        let runs = Vec::from_iter((0..CASES).map(|case| {
            let (rng, letters) = (&mut rng(case), Raag::free());
            let transition = |i: usize| {
                let to = if i < states { (i + 1) % states } else { rng.usize(..states) };
                format!("q{} -> q{to} : {}\n", i % states, spell(&letters.word(rng, 2..=6)))
            };
            let transitions = String::from_iter((0..3 * states).map(transition));
            let word = spell(&letters.word(rng, 100..=100));
            let script = format!("group G = {group}\nautomaton A {{ start q0, final q0\n{transitions}}}\nmember {word} in A\n");
            knap(&format!("rational {} {states} {case}", &group[..4]), &script)
        }));
        println!(
            "any loops on {states} states in {group}: {}",
            summary(&runs)
        );
    }
}
