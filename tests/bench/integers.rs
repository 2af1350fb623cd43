//! Linear systems, written as equations in a free abelian group, beside the specialists.

use serde_json::{Value, json};

use crate::measure::{Run, TIMEOUT, knap_with, rng, timed, versus};

struct System {
    rows: Vec<Vec<i64>>,
    sums: Vec<i64>,
    binary: bool,
}

impl System {
    fn script(&self, query: &str) -> String {
        let element = |entry: &dyn Fn(usize) -> i64| {
            (0..self.rows.len())
                .map(|i| format!("e{i}^({})", entry(i)))
                .collect::<Vec<_>>()
                .join(" ")
        };
        let columns = || 0..self.rows[0].len();
        let left: String = columns()
            .map(|j| format!("({})^x{j} ", element(&|i| self.rows[i][j])))
            .collect();
        let ranges = if self.binary {
            format!(
                " where {}",
                columns()
                    .map(|j| format!("x{j} in 0..1"))
                    .collect::<Vec<_>>()
                    .join(", ")
            )
        } else {
            " over N".into()
        };
        let generators: Vec<String> = (0..self.rows.len()).map(|i| format!("e{i}")).collect();
        format!(
            "group G = abelian({})\n{query} {left}= {}{ranges}\n",
            generators.join(", "),
            element(&|i| self.sums[i])
        )
    }

    /// The peer's time inside its own process. Its verdict, if it has one, must be knap's.
    fn peer(&self, name: &str, ours: &Run) -> Option<f64> {
        let problem = json!({"rows": self.rows, "sums": self.sums, "binary": self.binary, "timeout": TIMEOUT});
        let (output, _) = timed(
            "python3",
            &[
                concat!(env!("CARGO_MANIFEST_DIR"), "/tests/bench/peers.py"),
                name,
            ],
            &problem.to_string(),
        )?;
        let result: Value = serde_json::from_str(&output).ok()?;
        assert!(
            result["status"] == "unknown"
                || !ours.is_decided()
                || result["status"] == ours.answer["status"],
            "{name} disagrees"
        );
        if result["status"] == "unknown" {
            Some(TIMEOUT)
        } else {
            result["seconds"].as_f64()
        }
    }
}

fn compare(label: &str, systems: &[System], peers: &[&str]) {
    let runs: Vec<Run> = systems
        .iter()
        .zip(0..)
        .map(|(system, i)| {
            knap_with(
                &format!("{label} {i}"),
                &system.script("solve"),
                &["--threads=1", &format!("--timeout={TIMEOUT}")],
            )
        })
        .collect();
    assert!(runs.iter().all(Run::is_decided), "{label}");
    let solvable = runs
        .iter()
        .filter(|run| run.answer["status"] == "sat")
        .count();
    for peer in peers {
        let theirs = systems
            .iter()
            .zip(&runs)
            .map(|(system, run)| system.peer(peer, run))
            .collect();
        println!(
            "{label}, {solvable} of {} solvable: {}",
            runs.len(),
            versus(
                peer,
                theirs,
                &runs.iter().map(|run| run.query).collect::<Vec<_>>()
            )
        );
    }
}

/// The largest number that is no sum of the weights, by Böcker and Lipták's round robin.
pub fn frobenius_number(weights: &[i64]) -> Option<i64> {
    let modulus = weights[0];
    let mut least = vec![i64::MAX / 2; modulus as usize];
    least[0] = 0;
    for weight in weights {
        let cycles = num_integer::gcd(modulus, *weight);
        for mut residue in 0..cycles {
            for _ in 0..2 * modulus / cycles {
                let next = (residue + weight) % modulus;
                least[next as usize] = least[next as usize].min(least[residue as usize] + weight);
                residue = next;
            }
        }
    }
    least
        .into_iter()
        .max()
        .filter(|&most| most < i64::MAX / 2)
        .map(|most| most - modulus)
}

/// Aardal and Lenstra's weights `p M + r`, with small `p` and `r`, at the Frobenius number and just
/// above.
pub fn frobenius() {
    for (n, above) in [5, 8, 10].into_iter().flat_map(|n| [(n, 0), (n, 1)]) {
        let instance = |case| {
            let mut rng = rng(case);
            let mut weights = Vec::new();
            let large = rng.i64(10_000..20_000);
            weights.resize_with(n, || rng.i64(1..=10) * large + rng.i64(-10..=10));
            Some(System {
                sums: vec![frobenius_number(&weights)? + above],
                rows: vec![weights],
                binary: false,
            })
        };
        compare(
            &format!("{n} weights, F + {above}"),
            &(0..).filter_map(instance).take(10).collect::<Vec<_>>(),
            &["isl"],
        );
    }
}

/// Cornuéjols and Dawande's instances: `10 (m - 1)` binary unknowns, and half of each row's sum.
fn market(m: usize, case: usize) -> System {
    let mut rng = rng(case);
    let rows: Vec<Vec<i64>> = (0..m)
        .map(|_| (0..10 * (m - 1)).map(|_| rng.i64(0..100)).collect())
        .collect();
    System {
        sums: rows.iter().map(|row| row.iter().sum::<i64>() / 2).collect(),
        rows,
        binary: true,
    }
}

pub fn market_split() {
    for m in [4, 5] {
        compare(
            &format!("{m} rows"),
            &(0..4).map(|case| market(m, case)).collect::<Vec<_>>(),
            &["z3", "cp-sat"],
        );
    }
    let total = |flags: &[&str]| {
        (0..4)
            .map(|case| knap_with("6 rows", &market(6, case).script("solve"), flags).query)
            .collect::<Vec<_>>()
    };
    println!(
        "6 rows, on all cores: {}",
        versus("on one", Some(total(&["--threads=1"])), &total(&[]))
    );
}

fn magic_squares(n: usize) -> Vec<Vec<i64>> {
    let line = |on: &dyn Fn(usize, usize) -> bool| {
        (0..n * n)
            .map(|cell| i64::from(on(cell / n, cell % n)) - i64::from(cell < n))
            .collect()
    };
    let straight = (1..n)
        .map(|k| line(&|i, _| i == k))
        .chain((0..n).map(|k| line(&|_, j| j == k)));
    straight
        .chain([line(&|i, j| i == j), line(&|i, j| i + j + 1 == n)])
        .collect()
}

pub fn hilbert() {
    // Each row adds up to zero, so that the cone is not trivial.
    let random = |m: usize, n: usize, size: i64| {
        let mut rng = rng(n);
        let mut row = |_| {
            let entries: Vec<i64> = (1..n).map(|_| rng.i64(-size..=size)).collect();
            [vec![-entries.iter().sum::<i64>()], entries].concat()
        };
        (format!("random {m} x {n}"), (0..m).map(&mut row).collect())
    };
    let squares = [4, 5].map(|n| (format!("magic squares {n} x {n}"), magic_squares(n)));
    for (label, rows) in squares.into_iter().chain([
        random(1, 9, 25),
        random(2, 9, 7),
        random(3, 9, 4),
        random(4, 11, 2),
    ]) {
        let folder = tempfile::tempdir().unwrap();
        let project = folder.path().join("cone").display().to_string();
        let entries: String = rows
            .iter()
            .flatten()
            .map(|entry| format!("{entry} "))
            .collect();
        std::fs::write(
            format!("{project}.mat"),
            format!("{} {}\n{entries}\n", rows.len(), rows[0].len()),
        )
        .unwrap();
        let run = knap_with(
            &label,
            &System {
                sums: vec![0; rows.len()],
                rows,
                binary: false,
            }
            .script("semilinear"),
            &["--timeout=60"],
        );
        let size = run.answer["sets"][0]["periods"]
            .as_array()
            .map_or(0, Vec::len);
        let theirs = ["4ti2-hilbert", "hilbert"].into_iter().find_map(|program| {
            timed("timeout", &["120", program, "-q", "-p", "64", &project], "")
        });
        if theirs.is_some() && run.is_decided() {
            assert_eq!(
                std::fs::read_to_string(format!("{project}.hil"))
                    .unwrap()
                    .split_whitespace()
                    .next(),
                Some(size.to_string().as_str())
            );
        }
        let ours = run.process;
        let theirs = theirs.map(|(_, seconds)| seconds);
        let verdict = theirs.map_or_else(
            || "4ti2 is not installed, or took over 120 s".into(),
            |theirs| {
                format!(
                    "4ti2 {}, ratio {:.1}",
                    crate::measure::time(theirs),
                    theirs / ours
                )
            },
        );
        println!(
            "{label}, {size} periods, {}, whole processes: knap {}, {verdict}",
            run.answer["status"],
            crate::measure::time(ours)
        );
    }
}
