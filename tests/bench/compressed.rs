//! Equations whose words are straight-line programs.

use fastrand::Rng;

use crate::common::equations::Equation;
use crate::common::maps::Chain;
use crate::common::raag::{Raag, spell, spell_as};
use crate::measure::{Run, Scalable, knap, knap_with, rng, summary, time};

const BASES: usize = 12;

pub fn programs() {
    let fibonacci = |n: usize| {
        let rules = "slp Fib { Fib[0] -> b, Fib[1] -> a, Fib[n] -> Fib[n-1] Fib[n-2] }";
        format!(
            "group F = free(a, b)\n{rules}\nsolve Fib[{}]^x Fib[{}]^y = Fib[{n}]\n",
            n - 1,
            n - 2
        )
    };
    let conjugate = |digits: usize| {
        let power = format!("let g = d a^-1 c b^2\nlet w = g^-1 (a c b d)^(10^{digits}) g\n");
        format!(
            "{}{power}solve (g^-1 a)^x (c b d a)^-y a^-1 g w = 1\n",
            Raag::path().declaration()
        )
    };
    let families: [Scalable; 2] = [
        ("Fibonacci", 1000, &fibonacci),
        ("conjugate", 300, &conjugate),
    ];
    for (label, size, script) in families {
        let [small, large] =
            [size, 10 * size].map(|n| knap_with(&format!("{label} {n}"), &script(n), &[]));
        assert!(small.answer["status"] == "sat" && large.answer["status"] == "sat");
        let show = |run: &Run| format!("{}, {:.0} MB", time(run.process), run.megabytes);
        println!(
            "{label} {size}: {}; at ten times the size: {}; exponent of growth {:.1}",
            show(&small),
            show(&large),
            (large.process / small.process).log10()
        );
    }
}

/// Definitions, and the text of each base.
type Bases = (String, Vec<String>);

/// Images of short words under an injective map, so that they cancel each other as much as those
/// do.
fn images(rng: &mut Rng, group: &Raag) -> Bases {
    let chain = Chain::new(rng, group, if group.rank() == 2 { 300 } else { 1000 });
    let bases = (0..BASES)
        .map(|_| chain.spell(&group.word(rng, 2..=5)))
        .collect();
    (chain.definitions, bases)
}

/// Each round makes four words from those of the round before.
fn programs_at_random(rng: &mut Rng, group: &Raag) -> Bases {
    let mut definitions = String::new();
    let four = Raag::new(4, "");
    for i in 0..4 {
        definitions += &format!("let w{i}_0 = {}\n", spell(&group.word(rng, 6..=9)));
    }
    let mut mixed = |round: usize| spell_as(&four.word(rng, 3..=5), &|i| format!("w{i}_{round}"));
    for (round, i) in (1..=90).flat_map(|round| (0..4).map(move |i| (round, i))) {
        definitions += &format!("let w{i}_{round} = {}\n", mixed(round - 1));
    }
    (definitions, (0..BASES).map(|_| mixed(90)).collect())
}

fn with_huge_powers(rng: &mut Rng, group: &Raag) -> Bases {
    let mut short = || spell(&group.word(rng, 2..=4));
    (
        String::new(),
        (0..BASES)
            .map(|i| {
                format!(
                    "{} ({})^(2^101 + {i}) {} ({})^(3^70)",
                    short(),
                    short(),
                    short(),
                    short()
                )
            })
            .collect(),
    )
}

pub fn long_bases() {
    let kinds = [
        ("images", images as fn(&mut Rng, &Raag) -> Bases),
        ("programs", programs_at_random),
        ("huge powers", with_huge_powers),
    ];
    for ((kind, make), (name, group)) in kinds
        .into_iter()
        .flat_map(|kind| [(kind, ("F2", Raag::free())), (kind, ("P4", Raag::path()))])
    {
        let instance = |case: usize| {
            let rng = &mut rng(case);
            let label = format!("{kind} {name} {case}");
            let (definitions, bases) = make(rng, &group);
            let named: String = bases
                .iter()
                .zip(0..)
                .map(|(base, i)| format!("let u{i} = {base}\n"))
                .collect();
            let preamble = group.declaration() + &definitions + &named;
            // An instance counts only if each of its bases is longer than 2^100.
            let length = |i| {
                knap("length", &format!("{preamble}length u{i}\n")).answer["value"]
                    .as_str()
                    .map_or(0.0, |n| n.parse().unwrap())
            };
            (0..BASES).all(|i| length(i) > 2f64.powi(100)).then(|| {
                let equation =
                    Equation::knapsack(rng, (1..=BASES as i8).map(|i| vec![i]).collect());
                knap(
                    &label,
                    &format!(
                        "{preamble}solve {}\n",
                        equation.text_as(&|word| spell_as(word, &|i| format!("u{i}")))
                    ),
                )
            })
        };
        let runs: Vec<Run> = (0..60).filter_map(instance).take(8).collect();
        assert!(!runs.is_empty() && runs.iter().all(|run| run.answer["status"] != "unsat"));
        println!("{kind} in {name}: {}", summary(&runs));
    }
}
