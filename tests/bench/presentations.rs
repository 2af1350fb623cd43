//! Recognising presentations, and some questions about them beside GAP.

use std::time::Instant;

use crate::common::presented::{known, mapped};
use crate::common::raag::{Raag, spell};
use crate::measure::{beside_gap, largest, median, program, rng, time, timed, whole_process};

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
            let times: Vec<_> = (0..10)
                .map(|case| {
                    declare(
                        &group
                            .scrambled(&mut rng(10 * i + case), moves)
                            .declaration(),
                    )
                })
                .collect();
            let failures = times.iter().filter(|run| !run.1).count();
            missed.extend((failures > 0).then(|| format!("{} {failures}", group.name)));
            runs.extend(times);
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

/// Coset enumerations. GAP's is called by name, since `Index` might take another way.
pub fn index() {
    let coxeter = |bonds: &[(usize, usize, usize)], rank: usize| {
        let order = |i, j| {
            bonds
                .iter()
                .find(|bond| (bond.0, bond.1) == (i, j))
                .map_or(if i == j { 1 } else { 2 }, |bond| bond.2)
        };
        let pairs = (1..=rank).flat_map(|i| (i..=rank).map(move |j| (i, j)));
        Vec::from_iter(pairs.map(|(i, j)| format!("(F.{i}*F.{j})^{}", order(i, j)))).join(", ")
    };
    let e8 = coxeter(
        &[
            (1, 3, 3),
            (2, 4, 3),
            (3, 4, 3),
            (4, 5, 3),
            (5, 6, 3),
            (6, 7, 3),
            (7, 8, 3),
        ],
        8,
    );
    let h4 = coxeter(&[(1, 2, 5), (2, 3, 3), (3, 4, 3)], 4);
    let rows = [
        (
            "E8 over D7",
            8,
            &e8[..],
            "F.2, F.3, F.4, F.5, F.6, F.7, F.8",
            2_160,
        ),
        (
            "E8 over A7",
            8,
            &e8,
            "F.1, F.3, F.4, F.5, F.6, F.7, F.8",
            17_280,
        ),
        ("H4 over a reflection", 4, &h4, "F.1", 7_200),
        (
            "(2, 3, 7; 8) over a rotation",
            2,
            "F.1^2, F.2^3, (F.1*F.2)^7, Comm(F.1, F.2)^8",
            "F.1*F.2",
            1_536,
        ),
        (
            "(8, 7 | 2, 3) over two words",
            2,
            "F.1^8, F.2^7, (F.1*F.2)^2, (F.1^-1*F.2)^3",
            "F.1^2, F.1^-1*F.2",
            448,
        ),
        (
            "B3 with fifth powers over a generator",
            2,
            "F.1*F.2*F.1/(F.2*F.1*F.2), F.1^5",
            "F.1",
            120,
        ),
        (
            "B5 with cubes over a generator",
            4,
            "F.1*F.2*F.1/(F.2*F.1*F.2), F.2*F.3*F.2/(F.3*F.2*F.3), F.3*F.4*F.3/(F.4*F.3*F.4), Comm(F.1, F.3), Comm(F.1, F.4), Comm(F.2, F.4), F.1^3",
            "F.1",
            51_840,
        ),
        (
            "the Heisenberg group over two powers",
            2,
            "Comm(Comm(F.1, F.2), F.1), Comm(Comm(F.1, F.2), F.2)",
            "F.1^5, F.2^6",
            900,
        ),
    ];
    for (label, rank, relators, subgroup, index) in rows {
        let names = Vec::from_iter((1..=rank).map(|i| format!("g{i}"))).join(", ");
        let named = subgroup
            .split(", ")
            .zip(1..)
            .map(|(word, i)| format!("h{i} = {word}"));
        let named = Vec::from_iter(named).join(", ");
        let ours = format!(
            "group G = <{names} | {relators}>\ngroup H = subgroup(G) {{ {named} }}\nindex H\n"
        );
        let theirs = format!(
            "F := FreeGroup({rank});; answer := Length(CosetTableFromGensAndRels(GeneratorsOfGroup(F), [{relators}], [{subgroup}])[1]) = {index};;"
        );
        beside_gap(
            label,
            &ours.replace("F.", "g"),
            ("value", index.to_string().into()),
            &theirs,
        );
    }
}

/// Declaring presentations that are not recognised.
pub fn unrecognised() {
    let groups = [
        "<a, b | a^3 b a^-1 b^-2 a^-1 b>",
        "<a, b | a b a b^-1 a^-1 b^-1 a b a b^-1 a^-1 b a b^-1 a^-1 b^-2>",
        "<a, b | a^(a^b) = a^2>",
        "<a, b | a b a b a^-1 b^2 a^-1 b, a b a b^-1 a^2 b^-1 a b>",
        "<a, b, c, d | a^b = a^2, b^c = b^2, c^d = c^2, d^a = d^2>",
        "<a, b | [a b^-1, b^a], [a b^-1, b^(a^2)]>",
        "<a, b, c | a b a = b a b, b c b = c b c, a c a = c a c>",
        "<a, b | a^2, b^3, (a b)^7, [a, b]^10>",
    ];
    let times = groups.map(|group| whole_process(&format!("group G = {group}\n")));
    println!(
        "{} presentations: median {}, worst {}",
        times.len(),
        time(median(times)),
        time(largest(times))
    );
}
