//! Writing and checking proofs, beside the plain query.

use crate::common::equations::Equation;
use crate::common::raag::Raag;
use crate::measure::{knap, largest, median, program, rng, time, timed};

const CASES: usize = 15;

pub fn costs() {
    let groups = [
        ("F2", "free(a, b)", 2),
        ("P4", "raag { a - b - c - d }", 4),
        (
            "SL2(Z)",
            "amalgam(cyclic(a, 4), cyclic(b, 6)) { a^2 = b^3 }",
            2,
        ),
        ("p6", "<a, b | a^2, b^3, (a b)^6>", 2),
        ("genus 2", "<a, b, c, d | [a, b] [c, d]>", 4),
    ];
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("proof").display().to_string();
    let checker = format!("{}-check", program());
    let rows = groups.iter().map(|group| (group, 4)).chain(
        groups[..2]
            .iter()
            .flat_map(|group| [(group, 12), (group, 40)]),
    );
    for ((name, group, rank), powers) in rows {
        let measure = |case: usize| {
            let (rng, free) = (&mut rng(case), &Raag::new(*rank, ""));
            let query = match powers {
                40 => format!("solutions {}", Equation::spoilt(rng, free, powers).text()),
                _ => format!(
                    "solutions {}",
                    Equation::tangled(rng, free, powers, powers).text()
                ),
            };
            let label = format!("prove {name} {powers} {case}");
            let plain = knap(&label, &format!("group G = {group}\n{query}\n"));
            let proved = knap(
                &label,
                &format!("group G = {group}\nprove {query} to \"{file}\"\n"),
            );
            let (_, checking) = timed(&checker, &[&file], "").filter(|_| proved.is_decided())?;
            let bytes = std::fs::metadata(&file).unwrap().len() as f64;
            Some([
                plain.query,
                proved.query / plain.query,
                proved.process / plain.process,
                checking / plain.process,
                bytes,
            ])
        };
        let runs = Vec::from_iter((0..CASES).filter_map(measure));
        if runs.is_empty() {
            println!("{name}, {powers} powers: none proved");
            continue;
        }
        let [plain, query, process, checking, bytes] =
            [0, 1, 2, 3, 4].map(|i| median(runs.iter().map(|run| run[i])));
        println!(
            "{name}, {powers} powers: {}/{CASES} proved; plain query {}; with the proof {query:.1} times, as processes \
            {process:.1} times; knap-check {checking:.1} times; median {:.1} kB, largest {:.0} kB",
            runs.len(),
            time(plain),
            bytes / 1e3,
            largest(runs.iter().map(|run| run[4])) / 1e3
        );
    }
}
