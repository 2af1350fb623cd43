//! The solver against exhaustive search over random graphs, with each accelerator on and off.

use fastrand::Rng;
use serde_json::Value;

use crate::common::equations::{Equation, plain};
use crate::common::maps::Chain;
use crate::common::raag::{Raag, inverse, power, spell};
use crate::oracle::{Judged, Point, grid, in_linear_sets, judge_families, solution};
use crate::program::{answers, switches};

struct Instance {
    group: Raag,
    equation: Equation,
    over_integers: bool,
    /// The declarations, and the problem.
    preamble: String,
    text: String,
    judged: Judged,
}

impl Instance {
    fn new(group: Raag, equation: Equation, over_integers: bool) -> Instance {
        let text = equation.text() + if over_integers { " over Z" } else { "" };
        Instance {
            preamble: group.declaration(),
            group,
            equation,
            over_integers,
            text,
            judged: Judged::default(),
        }
    }

    fn holds(&self, point: &[i64]) -> bool {
        self.group.reduce(&self.equation.word_at(point)).is_empty()
    }

    fn points(&self) -> Vec<Point> {
        let radius = [0, 20, 8, 4, 3]
            .get(self.equation.unknowns)
            .copied()
            .unwrap_or(2);
        grid(
            self.equation.unknowns,
            if self.over_integers {
                -radius / 2 - 1..=radius / 2
            } else {
                0..=radius
            },
        )
    }
}

/// No flag, each accelerator off, and all of them off.
fn configurations() -> Vec<String> {
    let names: Vec<String> = switches().into_iter().map(|(name, _)| name).collect();
    let without = names
        .iter()
        .cloned()
        .chain([names.join(",")])
        .map(|names| format!("--without={names}"));
    std::iter::once("--stats".into()).chain(without).collect()
}

/// Asks `solve` and `solutions`, and gives the answers once they are seen to be right.
fn judge_all(instances: &[Instance], flags: &[&str]) -> Vec<Value> {
    let script: String = instances
        .iter()
        .map(|i| format!("{}solve {}\nsolutions {}\n", i.preamble, i.text, i.text))
        .collect();
    let answers = answers(flags, &script);
    let mut solvable = 0;
    assert_eq!(answers.len(), 2 * instances.len());
    for (instance, pair) in instances.iter().zip(answers.chunks(2)) {
        let context = format!(
            "{flags:?} {}{}",
            instance.group.declaration(),
            instance.equation.text()
        );
        let in_range = |point: &[i64]| instance.over_integers || point.iter().all(|&a| a >= 0);
        let holds = |point: &[i64]| instance.holds(point);
        let judge = || judge_families(&pair[1], &instance.points(), &in_range, &holds, &context);
        solvable += usize::from(instance.judged.once(&pair[1], judge) > 0);
        assert_eq!(pair[0]["status"], pair[1]["status"], "{context}");
        assert!(
            solution(&pair[0]).is_none_or(|point| in_range(&point) && instance.holds(&point)),
            "{context}"
        );
    }
    assert!(solvable > instances.len() / 4);
    answers
}

fn tangled(seed: u64, unknowns: std::ops::RangeInclusive<usize>, repeats: usize) -> Instance {
    let rng = &mut Rng::with_seed(seed);
    let group = Raag::random(rng);
    let unknowns = rng.usize(unknowns);
    let powers = unknowns + rng.usize(0..=repeats);
    let equation = Equation::tangled(rng, &group, unknowns, powers);
    Instance::new(group, equation, seed.is_multiple_of(3))
}

fn total(answers: &[Value], statistic: &str) -> u64 {
    answers
        .iter()
        .filter_map(|answer| answer["stats"][statistic].as_u64())
        .sum()
}

#[test]
fn small_equations_with_each_accelerator_on_and_off() {
    let instances: Vec<Instance> = (0..150).map(|seed| tangled(seed, 1..=3, 1)).collect();
    for flag in &configurations() {
        judge_all(&instances, &[flag]);
    }
}

#[test]
fn many_small_equations() {
    judge_all(
        &(1000..2000)
            .map(|seed| tangled(seed, 1..=4, 2))
            .collect::<Vec<_>>(),
        &[],
    );
}

/// These are large enough for failures to be met again.
#[test]
fn larger_equations_reach_the_later_switches() {
    let instances: Vec<Instance> = (3000..3060)
        .map(|seed| tangled(seed, 6..=7, 1))
        .filter(|instance| !instance.over_integers)
        .collect();
    let crippled = judge_all(&instances, &["--stats", "--without=saturation"]);
    assert!(total(&crippled, "by_failures") > 0 && total(&crippled, "by_subsumption") > 0);
    for flag in &["--stats", "--without=failures", "--without=subsumption"] {
        judge_all(&instances, &[flag]);
    }
}

/// Without saturation these take several turns, so that later variants contribute lattices.
#[test]
fn variants_that_take_turns_lose_nothing() {
    let knapsack = |seed: u64| {
        let rng = &mut Rng::with_seed(seed);
        let group =
            [Raag::free(), Raag::path(), Raag::new(4, "ac ad bc bd")][seed as usize % 3].clone();
        let factors = (0..9).map(|i| (group.word(rng, 1..=3), plain(i))).collect();
        let equation = Equation {
            factors,
            unknowns: 9,
        }
        .plant(&[0; 9].map(|_| rng.i64(0..=2)));
        Instance::new(group, equation, false)
    };
    let instances: Vec<Instance> = (0..9).map(knapsack).collect();
    let [with, without] = ["--without=saturation", "--without=saturation,turns"]
        .map(|flag| judge_all(&instances, &["--stats", flag]));
    assert!(total(&with, "variants") > total(&without, "variants"));
}

#[test]
fn the_beam_search_changes_no_verdict() {
    let knapsack = |seed: u64| {
        let rng = &mut Rng::with_seed(seed);
        let make = if seed.is_multiple_of(2) {
            Equation::planted
        } else {
            Equation::spoilt
        };
        let group = [Raag::free(), Raag::path()][rng.usize(..2)].clone();
        Instance::new(
            group.clone(),
            make(rng, &group, if seed.is_multiple_of(2) { 14 } else { 7 }),
            false,
        )
    };
    let instances: Vec<Instance> = (0..30).map(knapsack).collect();
    let script: String = instances
        .iter()
        .map(|i| format!("{}solve {}\n", i.preamble, i.text))
        .collect();
    let [with, without] = ["--without=saturation", "--without=probe"]
        .map(|flag| answers(&["--stats", flag], &script));
    assert!(total(&with, "probed") > 0 && total(&without, "probed") == 0);
    for ((instance, with), without) in instances.iter().zip(&with).zip(&without) {
        assert_eq!(with["status"], without["status"]);
        assert!(solution(with).is_none_or(|point| instance.holds(&point)));
    }
}

/// The products are long enough to share a bottom, which moves many times.
#[test]
fn the_probe_follows_long_products() {
    let rng = &mut Rng::with_seed(0);
    for group in [Raag::free(), Raag::path(), Raag::new(4, "ac ad bc bd")] {
        let equation = Equation::planted(rng, &group, 150);
        let script = format!("{}solve {}\n", group.declaration(), equation.text());
        let reply = &answers(&["--stats"], &script)[0];
        assert!(
            group
                .reduce(&equation.word_at(&solution(reply).unwrap()))
                .is_empty()
        );
        assert_eq!(reply["stats"]["probed"], 1);
    }
}

/// The sets {(x, y) : p u^x s = q v^y t}, from which the paper builds its solution sets.
#[test]
fn two_power_sets() {
    let instance = |seed| {
        let rng = &mut Rng::with_seed(seed);
        let group = Raag::random(rng);
        let [p, root, s, q, conjugator] = [0; 5].map(|_| group.word(rng, 0..=4));
        let related = [
            inverse(&conjugator),
            power(&root, rng.i64(-3..=3)),
            conjugator.clone(),
        ]
        .concat();
        let u = power(&root, rng.i64(1..=3));
        let v = if seed % 4 == 0 {
            group.word(rng, 1..=4)
        } else {
            related
        };
        let q = if seed % 4 == 1 {
            q
        } else {
            [p.clone(), conjugator].concat()
        };
        // The equation is p u^x s t^-1 v^-y q^-1 = 1, with the t that makes one point a solution.
        let t = [
            power(&v, -rng.i64(0..4)),
            inverse(&q),
            p.clone(),
            power(&u, rng.i64(0..4)),
            s.clone(),
        ]
        .concat();
        let factors = vec![
            (p, None),
            (u, plain(0)),
            ([s, inverse(&t)].concat(), None),
            (inverse(&v), plain(1)),
            (inverse(&q), None),
        ];
        Instance::new(
            group,
            Equation {
                factors,
                unknowns: 2,
            },
            false,
        )
    };
    let instances: Vec<Instance> = (0..120).map(instance).collect();
    for flag in &configurations() {
        judge_all(&instances, &[flag]);
    }
}

#[test]
fn injective_maps_keep_the_solutions() {
    let instance = |seed: u64| {
        let rng = &mut Rng::with_seed(seed);
        let group = [
            Raag::free(),
            Raag::path(),
            Raag::new(3, "ab"),
            Raag::new(4, "ac ad bc bd"),
        ][seed as usize % 4]
            .clone();
        let equation = if seed % 8 < 4 {
            Equation::tangled(rng, &group, 3, 4)
        } else {
            Equation::planted(rng, &group, 5)
        };
        let chain = Chain::new(rng, &group, 40 * group.rank());
        let preamble = group.declaration() + &chain.definitions;
        let text = equation.text_as(&|word| chain.spell(word));
        Instance {
            preamble,
            text,
            ..Instance::new(group, equation, false)
        }
    };
    let instances: Vec<Instance> = (0..40).map(instance).collect();
    judge_all(&instances, &[]);
    // Atoms would leave no compressed words for `halves`.
    let [with, without] = ["--without=probe,atoms", "--without=probe,atoms,halves"]
        .map(|flag| judge_all(&instances, &["--stats", flag]));
    assert!(total(&with, "probed") > 0 && total(&without, "probed") == 0);
}

#[test]
fn huge_constant_powers_shift_the_solutions() {
    for (seed, flag) in (0..24).zip(["--stats", "--without=unfolding"].iter().cycle()) {
        let rng = &mut Rng::with_seed(seed / 2);
        let group = Raag::random(rng);
        let [u, v] = [0; 2].map(|_| spell(&group.word(rng, 2..=4)));
        let problem = |n: &str| {
            format!(
                "count ({u})^-({n}) ({u})^x ({v})^y = ({u})^2 {v} where x in {n}..{n} + 5, y in 0..5\n"
            )
        };
        let counts = answers(
            &[flag],
            &(group.declaration() + &problem("0") + &problem("10^40")),
        );
        assert!(counts[0]["count"] == counts[1]["count"] && counts[0]["status"] == "sat");
    }
}

#[test]
fn systems_constraints_counts_and_optima() {
    let mut script = String::new();
    let mut cases = Vec::new();
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let group = Raag::random(rng);
        let planted = [0; 3].map(|_| rng.i64(0..=2));
        let equations: Vec<Equation> = (0..1 + seed % 2)
            .map(|_| Equation::tangled(rng, &group, 3, 4).plant(&planted))
            .collect();
        let [cut, cost] = [0; 2].map(|_| [0; 3].map(|_| rng.i64(-2..=3)));
        let form = |a: [i64; 3]| format!("{}x0 {:+}x1 {:+}x2", a[0], a[1], a[2]);
        let sign = ["<=", "=", ">"][rng.usize(..3)];
        let bound = rng.i64(0..4);
        let system = equations
            .iter()
            .map(Equation::text)
            .collect::<Vec<_>>()
            .join(" and ");
        let problem = format!("{system} where {} {sign} {bound}", form(cut));
        let boxed = format!("{problem}, x0 in 0..4, x1 <= 4, x2 < 5");
        script += &format!(
            "{}semilinear {problem}\ncount {boxed}\nsolve {boxed} maximize {}\n",
            group.declaration(),
            form(cost)
        );
        let value =
            |a: [i64; 3], point: &Point| a.iter().zip(point).map(|(a, x)| a * x).sum::<i64>();
        let meets = |n: i64| {
            [n <= bound, n == bound, n > bound][["<=", "=", ">"]
                .iter()
                .position(|known| *known == sign)
                .unwrap()]
        };
        let holds = |point: &Point| {
            meets(value(cut, point))
                && equations
                    .iter()
                    .all(|equation| group.reduce(&equation.word_at(point)).is_empty())
        };
        let points: Vec<Point> = grid(3, 0..=4).into_iter().filter(holds).collect();
        cases.push((points.iter().map(|point| value(cost, point)).max(), points));
    }
    for ((best, points), answers) in cases.iter().zip(answers(&[], &script).chunks(3)) {
        assert!(
            grid(3, 0..=4)
                .iter()
                .all(|point| in_linear_sets(&answers[0], point) == points.contains(point)),
            "{}",
            answers[0]
        );
        assert_eq!(answers[1]["count"], points.len().to_string());
        assert_eq!(
            answers[2]["objective"].as_str(),
            best.map(|best| best.to_string()).as_deref()
        );
    }
    assert!(cases.iter().filter(|(best, _)| best.is_some()).count() > 40);
}
