//! Mangled scripts never panic, and printed words parse back.
//!
//! `KNAP_FUZZ=1000000 cargo test --release mangled` runs the first of these at length.

use std::time::Duration;

use fastrand::Rng;

use crate::common::raag::{Raag, spell};
use crate::program::{answers, files, read};

const PIECES: &str = "( ) [ ] { } ^ ^- - -> , ; : = .. * / \\ \" # ' 0 1 2 a b x n é ² ⁻ ˣ · ∈ _{ <identity \n \r \t \u{a0} \u{301} \u{2028} \
                      in and where over Z from minimize Comm( let slp solve explain group hnn( free( final 10^30 F[n] a*b*a*b*a*b*a*b*a*b*a* \
                      \\alpha \\begin{pmatrix} \\end{pmatrix} & \\\\ (1,2) (3,9) F.1 G.2 \n> \\mathit{ \\frac{1}{2}";

fn mangle(rng: &mut Rng, scripts: &[String]) -> String {
    let mut text: Vec<char> = rng.choice(scripts).unwrap().chars().collect();
    for _ in 0..rng.usize(1..=4) {
        let start = rng.usize(0..=text.len());
        let end = (start + [0, 0, 1, 1, 3, 20][rng.usize(..6)]).min(text.len());
        let other: Vec<char> = rng.choice(scripts).unwrap().chars().collect();
        let replacement: Vec<char> = match rng.u8(0..4) {
            0 => Vec::new(),
            1 => other
                .iter()
                .skip(rng.usize(..other.len()))
                .take(rng.usize(1..30))
                .copied()
                .collect(),
            _ => rng
                .choice(PIECES.split(' ').collect::<Vec<_>>())
                .unwrap()
                .chars()
                .chain(rng.bool().then_some(' '))
                .collect(),
        };
        text.splice(start..end, replacement);
    }
    text.into_iter().collect()
}

#[test]
fn mangled_scripts_never_panic() {
    let code = |text: String| {
        text.lines()
            .filter(|line| !line.starts_with('#'))
            .collect::<Vec<_>>()
            .join("\n")
    };
    let mut scripts: Vec<String> = files("examples", "kn")
        .iter()
        .map(|path| code(std::fs::read_to_string(path).unwrap()))
        .collect();
    scripts.extend(read("tests/suite/faulty.txt").lines().map(|line| {
        line.replace("@ ", "group F = free(a, b)\n")
            .replace('⏎', "\n")
    }));
    scripts.retain(|script| !script.is_empty());
    let rounds = std::env::var("KNAP_FUZZ").map_or(4_000, |n| n.parse().unwrap());
    let mut outcomes = [0, 0];
    for seed in 0..rounds {
        let script = mangle(&mut Rng::with_seed(seed), &scripts);
        // These would touch files. A mangled presentation is seldom finite, and slow to refuse.
        if script.contains(".svg\"")
            || script.contains("load")
            || (seed % 200 > 0
                && ["extension(", "finite("]
                    .iter()
                    .any(|word| script.contains(word)))
        {
            continue;
        }
        let ran = std::panic::catch_unwind(|| {
            let mut session = knap::Session::new();
            session.set_timeout(Some(Duration::from_millis(50)));
            session
                .run(&script)
                .map(drop)
                .map_err(|error| error.to_string())
        });
        let result = ran.unwrap_or_else(|_| panic!("seed {seed}: {script:?}"));
        assert!(
            result
                .as_ref()
                .err()
                .is_none_or(|text| text.starts_with("error: ") && !text.contains("internal error")),
            "{script:?}"
        );
        outcomes[usize::from(result.is_ok())] += 1;
    }
    assert!(
        outcomes.iter().all(|&count| count > rounds / 200),
        "{outcomes:?}"
    );
}

#[test]
fn printed_words_parse_back() {
    let declarations = [
        "free(a, b, c)",
        "raag { a - b, c }",
        "racg { a - b - c }",
        "amalgam(cyclic(a, 4), direct(cyclic(b, 6), free(c))) { a^2 = b^3 }",
        "hnn(extension(free(a), b) { b^2, a^b = a^-1 }, c) { b -> a b }",
        "subgroup(racg { p - q, r }) { a = p q, b = q r, c = r }",
    ];
    let letters = Raag::new(3, "");
    let rng = &mut Rng::with_seed(0);
    for declaration in declarations {
        let mut word = |_| {
            let [u, v, w] = [0; 3].map(|_| spell(&letters.word(rng, 0..=5)));
            let [m, n] = [0; 2].map(|_| ["1", "-3", "17", "40000", "(-10^25)"][rng.usize(..5)]);
            format!("({u} ({v})^{m})^{n} {w}")
        };
        let words: Vec<String> = (0..40).map(&mut word).collect();
        let group = format!("group G = {declaration}\n");
        let printed = answers(
            &[],
            &words.iter().fold(group.clone(), |script, word| {
                format!("{script}reduce {word}\n")
            }),
        );
        let whole = words
            .iter()
            .zip(&printed)
            .filter(|(_, reply)| reply["abridged"] == false);
        let checks = answers(
            &[],
            &whole.fold(group, |script, (word, reply)| {
                format!(
                    "{script}check {word} = {}\n",
                    reply["word"].as_str().unwrap()
                )
            }),
        );
        assert!(
            checks.len() > 30 && checks.iter().all(|reply| reply["value"] == true),
            "{declaration}: {}",
            checks.len()
        );
    }
}
