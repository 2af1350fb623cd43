//! Planted knapsacks in solvable groups, beside the searches that know nothing of them.

use crate::common::equations::Equation;
use crate::common::raag::{Raag, Word, inverse};
use crate::measure::{Run, TIMEOUT, knap_with, rng, summary};

const CASES: usize = 5;

/// A group's name, its construction, a relator, its search, and the powers for all solutions and for one.
type Solvable = (
    &'static str,
    &'static str,
    &'static [i8],
    &'static str,
    [usize; 2],
);

const GROUPS: [Solvable; 4] = [
    (
        "lamplighter",
        "wreath(cyclic(a, 2), free(b))",
        &[1, -2, 1, 2, 1, -2, 1, 2],
        "blocks",
        [12, 20],
    ),
    (
        "Z wr Z",
        "wreath(free(a), free(b))",
        &[-1, -2, -1, 2, 1, -2, 1, 2],
        "blocks",
        [12, 20],
    ),
    (
        "BS(1, 2)",
        "<a, b | b a b^-1 = a^2>",
        &[2, 1, -2, -1, -1],
        "blocks",
        [0, 8],
    ),
    (
        "Heisenberg",
        "<a, b | [[a, b], a], [[a, b], b]>",
        &[-2, -1, 2, 1, -1, -1, -2, 1, 2, 1],
        "quadrics",
        [0, 20],
    ),
];

/// Relators in the target keep the free group from solving it.
fn planted(group: &str, relator: &[i8], query: &str, powers: usize, case: usize) -> String {
    let (rng, letters) = (&mut rng(case), Raag::free());
    let bases = (0..powers).map(|_| letters.word(rng, 2..=8)).collect();
    let mut equation = Equation::knapsack(rng, bases);
    let target: &mut Word = &mut equation.factors.last_mut().unwrap().0;
    for inserted in [relator.to_vec(), inverse(relator)] {
        let at = rng.usize(..=target.len());
        target.splice(at..at, inserted);
    }
    format!("group G = {group}\n{query} {}\n", equation.text())
}

pub fn all() {
    for (name, group, relator, search, sizes) in GROUPS {
        for (query, powers) in ["solutions", "solve"]
            .into_iter()
            .zip(sizes)
            .filter(|(_, powers)| *powers > 0)
        {
            let runs = |flags: &[&str]| {
                let timeout = format!("--timeout={TIMEOUT}");
                let run = |case| {
                    let script = planted(group, relator, query, powers, case);
                    knap_with(
                        &format!("solvable {name} {query} {case}"),
                        &script,
                        &[&[&*timeout], flags].concat(),
                    )
                };
                Vec::from_iter((0..CASES).map(run))
            };
            let [with, without] = [runs(&[]), runs(&[&format!("--without={search}")])];
            assert!(
                with.iter()
                    .chain(&without)
                    .all(|run| run.answer["status"] != "unsat")
            );
            let total = |runs: &[Run]| runs.iter().map(|run| run.query).sum::<f64>();
            println!(
                "{name}, {query} for {powers} powers: {}; {:.1} times as long where `{search}` waits",
                summary(&with),
                total(&without) / total(&with)
            );
        }
    }
}
