//! Equality and conjugacy of braids beside libbraiding, and equations in groups that have only the sieve.

use serde_json::json;

use crate::common::equations::Equation;
use crate::common::raag::{Raag, Word, inverse, spell_as};
use crate::measure::{TIMEOUT, knap, rng, summary, timed, versus};

const CASES: usize = 5;

fn spell(word: &[i8]) -> String {
    spell_as(word, &|g| format!("s{}", g + 1))
}

/// The same braid, with a relator after every twenty letters.
fn disguised(word: &[i8], strands: usize) -> Word {
    let relator = |i: i8| [i, i + 1, i, -i - 1, -i, -i - 1];
    let each = word
        .chunks(20)
        .zip(0..)
        .map(|(chunk, k)| [chunk, &relator((1 + k % (strands - 2)) as i8)].concat());
    each.flatten().collect()
}

/// Its time, or the timeout. `None` if it is not installed.
fn libbraiding(question: &str, strands: usize, [u, v]: &[Word; 2]) -> Option<f64> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/bench/braiding.py");
    timed("python3", &["-c", "import sage.libs.braiding"], "")?;
    let input = json!([question, strands, u, v]).to_string();
    let output = timed(
        "timeout",
        &[&TIMEOUT.to_string(), "python3", script],
        &input,
    );
    Some(output.map_or(TIMEOUT, |(text, _)| text.trim().parse().unwrap()))
}

pub fn words() {
    for (question, between, letters) in [("check", "=", 2_000), ("conjugate", "to", 30)] {
        for strands in [4, 10, 30] {
            let pair = |case: usize| {
                let rng = &mut rng(case);
                let [u, by] =
                    [(); 2].map(|()| Raag::new(strands - 1, "").word(rng, letters..=letters));
                let v = if question == "check" {
                    u.clone()
                } else {
                    [inverse(&by), u.clone(), by].concat()
                };
                [u, disguised(&v, strands)]
            };
            let pairs = Vec::from_iter((0..CASES).map(pair));
            let ours = pairs.iter().enumerate().map(|(case, [u, v])| {
                let script = format!(
                    "group B = braid({strands})\n{question} {} {between} {}\n",
                    spell(u),
                    spell(v)
                );
                let run = knap(&format!("{question} {strands} {case}"), &script);
                assert!(run.answer["value"] != false && run.answer["status"] != "unsat");
                run.query
            });
            let ours = Vec::from_iter(ours);
            let theirs = pairs
                .iter()
                .map(|pair| libbraiding(question, strands, pair))
                .collect();
            let undecided = ours.iter().filter(|&&seconds| seconds >= TIMEOUT).count();
            let verdict = versus("libbraiding", theirs, &ours);
            println!(
                "{question}, {letters} letters, {strands} strands: {verdict}; {undecided} undecided"
            );
        }
    }
}

pub fn sieve() {
    let groups = [
        ("B4", "subgroup(braid(4)) { a = s1, b = s2, c = s3 }", 3),
        (
            "B7",
            "subgroup(braid(7)) { a = s1, b = s2, c = s3, d = s4, e = s5, f = s6 }",
            6,
        ),
        ("a tower", "<a, b, c, d | [c, [a, b]], [d, a c b]>", 4),
        (
            "SL3(Z)",
            "subgroup(SL(3, Z)) { a = e12, b = e23, c = e31 }",
            3,
        ),
        (
            "Heisenberg",
            "matrices(a = [1, 1, 0; 0, 1, 0; 0, 0, 1], b = [1, 0, 0; 0, 1, 1; 0, 0, 1])",
            2,
        ),
    ];
    for (name, group, rank) in groups {
        for (query, powers) in [("solutions", 4), ("solve", 10)] {
            let run = |case: usize| {
                let equation = Equation::planted(&mut rng(case), &Raag::new(rank, ""), powers);
                knap(
                    &format!("{query} {name} {case}"),
                    &format!("group G = {group}\n{query} {}\n", equation.text()),
                )
            };
            println!(
                "{query}, {name}, {powers} powers: {}",
                summary(&Vec::from_iter((0..CASES).map(run)))
            );
        }
    }
}
