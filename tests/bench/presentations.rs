//! Recognising presentations, and two questions beside GAP.

use std::time::Instant;

use crate::common::presented::{known, mapped};
use crate::common::raag::{Raag, spell};
use crate::measure::{beside_gap, largest, median, program, rng, time, timed};

/// The time of a declaration as a whole process, and whether it succeeded.
fn declare(declaration: &str) -> (f64, bool) {
    let started = Instant::now();
    let is_recognised = timed(&program(), &["-"], declaration).is_some();
    (started.elapsed().as_secs_f64(), is_recognised)
}

pub fn recognition() {
    let others = [
        "<a, b | b^-1 a^2 b a^2, a^-1 b^2 a b^2>",
        "<a, t | t^-1 a^2 t a^2>",
        "<a, b, c | a b c = b c a = c a b>",
        "<a, b, c | a^2 b^2 c^2>",
        "<a, b, t | [t, a^2 b a^-1 b^2]>",
    ];
    let plain = known()
        .into_iter()
        .map(|group| group.declaration())
        .chain(others.map(|group| format!("group G = {group}")));
    let runs: Vec<(f64, bool)> = plain.map(|declaration| declare(&declaration)).collect();
    assert!(runs.iter().all(|run| run.1));
    let times = || runs.iter().map(|run| run.0);
    println!(
        "{} presentations as they stand: median {}, worst {}",
        runs.len(),
        time(median(times())),
        time(largest(times()))
    );
    for moves in [3, 6, 12] {
        let mut runs = Vec::new();
        let mut missed = Vec::new();
        for (i, group) in known().iter().enumerate() {
            let own: Vec<_> = (0..10)
                .map(|case| {
                    declare(
                        &group
                            .scrambled(&mut rng(10 * i + case), moves)
                            .declaration(),
                    )
                })
                .collect();
            let failures = own.iter().filter(|run| !run.1).count();
            missed.extend((failures > 0).then(|| format!("{} {failures}", group.name)));
            runs.extend(own);
        }
        let recognised = runs.iter().filter(|run| run.1).count();
        println!(
            "after {moves} moves: {recognised} of {}, worst {}; missed: {}",
            runs.len(),
            time(largest(runs.iter().map(|run| run.0))),
            missed.join(", ")
        );
    }
}

pub fn beside() {
    let finite = [
        ("a^2, b^3, (a*b)^7, Comm(a, b)^8", "10752"),
        (
            "a^2, b^4, (a*b)^11, (a*b^2)^6, a*b*a*b*a*b^-1*a*b*a*b^2*a*b^-1*a*b*a*b^-1*a*b^-1",
            "7920",
        ),
        ("a^8, b^7, (a*b)^2, (a^-1*b)^3", "10752"),
    ];
    for (relators, size) in finite {
        let ours = format!("group F = free(a, b)\ngroup G = F/[{relators}]\norder G\n");
        let label = format!(
            "a presentation of order {size} with {} characters",
            relators.len()
        );
        beside_gap(
            &label,
            &ours,
            ("value", size.into()),
            &format!("answer := Size(F/[{relators}]) = {size};;"),
        );
    }
    let free = Raag::free();
    let rng = &mut rng(0);
    let images: Vec<_> = (0..8).map(|_| free.word(rng, 500..=500)).collect();
    let word = mapped(&Raag::new(8, "").word(rng, 100..=100), &images);
    let named: Vec<String> = images
        .iter()
        .zip(1..)
        .map(|(image, i)| format!("p{i} = {}", spell(image)))
        .collect();
    let ours = format!(
        "group F = free(a, b)\ngroup H = subgroup(F) {{ {} }}\nmember {} in H\n",
        named.join(", "),
        spell(&word)
    );
    let theirs = format!(
        "word := letters -> AssocWordByLetterRep(FamilyObj(a), letters);; H := Subgroup(F, List({images:?}, word));;
         answer := Length(AsWordLetterRepInGenerators(word({word:?}), H)) = 100;;"
    );
    beside_gap(
        "a member of a subgroup of F2, with its word",
        &ours,
        ("status", "sat".into()),
        &theirs,
    );
}
