//! What each accelerator saves, on a kind of problem that it is meant for.

use crate::common::equations::Equation;
use crate::common::maps::Chain;
use crate::common::raag::{Raag, spell};
use crate::manifolds::knapsack;
use crate::measure::{knap_with, rng, time};
use crate::reach::{long_knapsack, long_spoilt};

/// The seconds that one instance gets.
const PATIENCE: f64 = 3.0;
const CASES: usize = 5;
const FIGURE_EIGHT: &str = "group G = matrices(a = [1, 1; 0, 1], b = [1, 0; -E(3), 1])";

/// The scripts of one kind of problem.
type Kind = Vec<String>;

fn seeded(script: impl Fn(usize) -> String) -> Kind {
    (0..CASES).map(script).collect()
}

fn single(group: &str, query: &str) -> Kind {
    vec![format!("group G = {group}\n{query}\n")]
}

fn tangled(group: Raag, powers: usize) -> Kind {
    seeded(|case| {
        let equation = Equation::tangled(&mut rng(case), &group, powers, powers);
        format!("{}solutions {}\n", group.declaration(), equation.text())
    })
}

fn planted(group: Raag, powers: usize) -> Kind {
    seeded(|case| {
        let equation = Equation::planted(&mut rng(case), &group, powers);
        format!("{}solve {}\n", group.declaration(), equation.text())
    })
}

fn images(group: Raag, powers: usize) -> Kind {
    seeded(|case| {
        let rng = &mut rng(case);
        let chain = Chain::new(rng, &group, 300);
        let equation = Equation::planted(rng, &group, powers).text_as(&|word| chain.spell(word));
        format!(
            "{}{}solutions {equation}\n",
            group.declaration(),
            chain.definitions
        )
    })
}

fn long(group: &str, query: &str, powers: usize) -> Kind {
    seeded(|case| long_knapsack(group, query, powers, case))
}

/// So many powers, each with an unknown of its own. The bases come round in turn.
fn powers(bases: &[&str], count: usize) -> String {
    let power = |i: usize| format!("{}^x{i} ", bases[i % bases.len()]);
    (0..count).map(power).collect()
}

fn kinds() -> Vec<(&'static str, &'static str, Kind)> {
    let free = "free(a, b, c)";
    let twelve = powers(&["a", "b", "c"], 12);
    let unknowns: Vec<String> = (0..14).map(|i| format!("x{i}")).collect();
    let commutators = powers(&["a", "b", "(a^-1)", "(b^-1)"], 14);
    let huge = single(
        "free_product(cyclic(r, 3), free(a))",
        "solutions (r a)^x a^y (a^-1 r^-1)^(10^30) (r a)^z (a r)^u (r^-1 a^-1)^(10^30) = 1 over Z",
    );
    vec![
        (
            "saturation",
            "24 tangled powers in F2",
            tangled(Raag::free(), 24),
        ),
        (
            "counts",
            "30 powers in Z^4",
            planted(Raag::new(4, "ab ac ad bc bd cd"), 30),
        ),
        (
            "simplex",
            "14 powers with a small sum",
            single(
                free,
                &format!(
                    "solutions {commutators} = 1 where {} <= 2",
                    unknowns.join(" + ")
                ),
            ),
        ),
        (
            "late-signs",
            "12 powers that commute",
            single(
                free,
                &format!("solutions {} b a^y = b over Z", powers(&["a"], 12)),
            ),
        ),
        ("reversal", "huge constant powers", huge.clone()),
        (
            "failures",
            "8 powers in [3, 7]",
            long("[3, 7]", "solutions", 8),
        ),
        (
            "subsumption",
            "an identity with 12 unknowns",
            single(free, &format!("solutions {twelve} = {twelve} over Z")),
        ),
        (
            "turns",
            "48 tangled powers in P4",
            tangled(Raag::path(), 48),
        ),
        (
            "reach",
            "10 powers in a knot group",
            seeded(|case| knapsack(FIGURE_EIGHT, "solutions", 10, case)),
        ),
        (
            "freely",
            "huge powers of programs in a tower",
            single(
                "<a, b, s, t | [s, [a, b]], [t, a s b]>",
                "slp F { F[0] -> b t, F[1] -> a s, F[n] -> F[n-1] F[n-2] }
                solve F[99]^x F[98]^y F[97]^z = F[99]^(10^8) F[98]^(10^9) F[97]^(10^5)",
            ),
        ),
        (
            "factors",
            "10 powers in B4 x F2",
            seeded(|case| {
                let rng = &mut rng(case);
                let base = |_| {
                    let word = spell(&Raag::free().word(rng, 3..=5));
                    (format!("(s{} {word})", rng.u8(1..4)), rng.u8(0..5))
                };
                let bases = Vec::from_iter((0..10).map(base));
                let left = bases
                    .iter()
                    .enumerate()
                    .map(|(i, (u, _))| format!("{u}^x{i} "));
                let right = bases.iter().map(|(u, n)| format!(" {u}^{n}"));
                format!(
                    "group G = direct(braid(4), free(a, b))\nsolutions {}={}\n",
                    String::from_iter(left),
                    String::from_iter(right)
                )
            }),
        ),
        ("sieve", "6 powers in E10", long("E10", "solutions", 6)),
        ("probe", "400 powers in P4", planted(Raag::path(), 400)),
        ("halves", "16 powers in E10", long("E10", "solve", 16)),
        (
            "pumping",
            "6 powers in [5, 3, 5]",
            long("[5, 3, 5]", "solutions", 6),
        ),
        (
            "cover",
            "4 powers in E10, spoilt",
            seeded(|case| long_spoilt("E10", 4, case)),
        ),
        (
            "tops",
            "20 powers in the pentagon's racg",
            long("pentagon", "solutions", 20),
        ),
        (
            "gathering",
            "one congruence in Z/200 x F2",
            single(
                "direct(cyclic(a, 200), free(b, c))",
                "solutions a^x b^y a^z c^u a^v a^w = a b c",
            ),
        ),
        (
            "atoms",
            "images of 16 powers in P4",
            images(Raag::path(), 16),
        ),
        ("unfolding", "huge constant powers", huge),
        (
            "arrays",
            "24 tangled powers in F2",
            tangled(Raag::free(), 24),
        ),
    ]
}

pub fn savings() {
    let timeout = format!("--timeout={PATIENCE}");
    for (name, about, scripts) in kinds() {
        let [mut with, mut without] = [0.0; 2];
        let mut was_cut_off = false;
        for (case, script) in scripts.iter().enumerate() {
            let label = format!("accelerator {name} {case}");
            let on = knap_with(&label, script, &[&timeout]);
            let off = knap_with(&label, script, &[&timeout, &format!("--without={name}")]);
            if on.is_decided() && off.is_decided() {
                assert_eq!(on.answer["status"], off.answer["status"], "{label}");
            }
            with += on.query;
            without += off.query;
            was_cut_off |= !off.is_decided();
        }
        let bound = if was_cut_off { "over " } else { "" };
        println!(
            "{name}, {about}: {}, and {bound}{:.1} times as long without",
            time(with),
            without / with
        );
    }
}
