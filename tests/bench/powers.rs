//! How cost grows with the number of powers, and what small problems and large groups cost.

use crate::common::equations::Equation;
use crate::common::raag::{Raag, name};
use crate::measure::{Run, knap, largest, median, rng, summary, time, whole_process};

const SL2: &str = "group G = amalgam(cyclic(a, 4), cyclic(b, 6)) { a^2 = b^3 }\n";
const CASES: usize = 5;

/// Each group's name and declaration, with a graph group on the same letters.
fn groups() -> Vec<(&'static str, String, Raag)> {
    let graphs = [
        ("F2", Raag::free()),
        ("P4", Raag::path()),
        ("F2xF2", Raag::new(4, "ac ad bc bd")),
        ("C5", Raag::new(5, "ab bc cd de ea")),
    ];
    graphs
        .into_iter()
        .map(|(name, group)| (name, group.declaration(), group))
        .chain([("SL2Z", SL2.into(), Raag::free())])
        .collect()
}

pub fn growth() {
    type Maker = fn(&mut fastrand::Rng, &Raag, usize) -> Equation;
    let tangled: Maker = |rng, group, powers| Equation::tangled(rng, group, powers, powers);
    let kinds = [
        (
            "solve",
            "planted",
            Equation::planted as Maker,
            &[25, 100, 400, 1000, 1600][..],
        ),
        ("solve", "spoilt", Equation::spoilt, &[25, 100, 400]),
        ("solutions", "tangled", tangled, &[6, 12, 24, 48]),
    ];
    for (query, kind, make, sizes) in kinds {
        for (name, declaration, letters) in groups() {
            for &powers in sizes {
                let label = format!("{query} {kind} {name} {powers}");
                let script = |case| {
                    format!(
                        "{declaration}{query} {}\n",
                        make(&mut rng(case), &letters, powers).text()
                    )
                };
                // The first instance that runs out of time ends the series.
                let mut runs: Vec<Run> = Vec::new();
                while runs.len() < CASES && runs.iter().all(Run::is_decided) {
                    runs.push(knap(
                        &format!("{label} {}", runs.len()),
                        &script(runs.len()),
                    ));
                }
                println!("{label}: {}", summary(&runs));
                if !runs.iter().all(Run::is_decided) {
                    break;
                }
            }
        }
    }
}

pub fn small() {
    for (name, declaration, letters) in groups() {
        let script = |case: usize| {
            let text =
                Equation::tangled(&mut rng(case), &letters, 1 + case % 4, 2 + case % 5).text();
            format!("{declaration}solve {text}\nsolutions {text}\n")
        };
        let times: Vec<f64> = (0..100).map(|case| whole_process(&script(case))).collect();
        println!(
            "{name}, whole process: median {}, worst {}",
            time(median(times.clone())),
            time(largest(times))
        );
    }
}

pub fn large_groups() {
    let coxeter = (0..6).flat_map(|i| {
        (0..=i).map(move |j| format!("({} {})^{}", name(i), name(j), [1, 3, 2][(i - j).min(2)]))
    });
    let mut random = rng(0);
    let mut edges = Vec::new();
    for (i, j) in (0..30).flat_map(|i| (0..i).map(move |j| (i, j))) {
        let vertex = |v: usize| if v < 20 { name(v) } else { format!("v{v}") };
        edges.extend(
            (j + 1 == i || random.bool()).then(|| format!("{} - {}", vertex(i), vertex(j))),
        );
    }
    let declarations = [
        (
            "S7 by permutations",
            "perm(a = (1,2,3,4,5,6,7), b = (1,2))".into(),
            2,
        ),
        (
            "S7 by a presentation",
            format!(
                "finite(a, b, c, d, e, f) {{ {} }}",
                coxeter.collect::<Vec<_>>().join(", ")
            ),
            6,
        ),
        (
            "racg on 30 vertices",
            format!("racg {{ {} }}", edges.join(", ")),
            20,
        ),
    ];
    for (label, declaration, rank) in declarations {
        let bases = (0..3)
            .map(|_| Raag::new(rank, "").word(&mut random, 6..=12))
            .collect();
        let run = knap(
            label,
            &format!(
                "group G = {declaration}\nsolutions {}\n",
                Equation::knapsack(&mut random, bases).text()
            ),
        );
        assert_eq!(run.answer["status"], "sat");
        println!(
            "{label}, declared and three powers solved: {}, {:.0} MB",
            time(run.process),
            run.megabytes
        );
    }
}

/// Refutations over N, with the look for a solution over Z that a warning needs, and without it.
pub fn warning() {
    for (name, declaration, letters) in groups() {
        for powers in [4, 12, 40] {
            let times = |case: usize| {
                let equation = Equation::spoilt(&mut rng(case), &letters, powers).text();
                let run = |domain: &str| {
                    knap(
                        &format!("warning {name} {powers} {case}"),
                        &format!("{declaration}solve {equation}{domain}\n"),
                    )
                };
                // The two take turns, since the machine's speed drifts.
                let [mut silent, mut plain] = [f64::MAX; 2];
                for _ in 0..5 {
                    silent = silent.min(run(" over N").query);
                    plain = plain.min(run("").query);
                }
                (run("").answer["status"] == "unsat").then_some((plain / silent, plain - silent))
            };
            let all = Vec::from_iter((0..CASES).filter_map(times));
            if all.is_empty() {
                continue;
            }
            let over = all
                .iter()
                .filter(|(ratio, more)| *ratio > 1.3 && *more > 0.002)
                .count();
            println!(
                "{name}, {powers} powers: at most {:.2} times as long, and {} more; {over} of {} are past both 1.3 and 2 ms",
                largest(all.iter().map(|row| row.0)),
                time(largest(all.iter().map(|row| row.1))),
                all.len()
            );
        }
    }
}

/// An answer that is large itself.
pub fn alternating() {
    for count in [10, 12, 14] {
        let powers = String::from_iter((0..count).map(|i| format!("{}^x{i} ", ["a", "b"][i % 2])));
        let run = knap(
            &format!("alternating {count}"),
            &format!("group F = free(a, b)\nsolutions {powers}= 1 over Z\n"),
        );
        println!("{count} powers: {}", summary(&[run]));
    }
}
