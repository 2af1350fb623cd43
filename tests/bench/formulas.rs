//! Quantified formulas over the naturals, beside isl and Z3.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::integers::frobenius_number;
use crate::measure::{Run, TIMEOUT, knap, rng, time, timed};

const CASES: usize = 12;

/// A prenex formula, as `logic.py` reads it.
struct Prenex {
    free: usize,
    universal: Vec<bool>,
    matrix: Value,
}

fn text(matrix: &Value) -> String {
    match matrix[0].as_str().unwrap() {
        "not" => format!("not ({})", text(&matrix[1])),
        connective @ ("and" | "or") => {
            format!("({}) {connective} ({})", text(&matrix[1]), text(&matrix[2]))
        }
        sign => {
            let terms = matrix[1]
                .as_array()
                .unwrap()
                .iter()
                .zip(0..)
                .filter(|(a, _)| **a != 0);
            let terms: String = terms.map(|(a, j)| format!("({a})*x{j} + ")).collect();
            let modulus = if matrix[3] == 0 {
                String::new()
            } else {
                format!(" mod {}", matrix[3])
            };
            format!("{terms}({}) {sign} 0{modulus}", matrix[2])
        }
    }
}

impl Prenex {
    fn script(&self) -> String {
        let quantifier = |(&is_universal, j)| {
            format!("{} x{j}: ", if is_universal { "forall" } else { "exists" })
        };
        let prefix: String = self
            .universal
            .iter()
            .zip(self.free..)
            .map(quantifier)
            .collect();
        let ranges: String = (0..self.free).map(|j| format!("x{j} >= 0 and ")).collect();
        let query = if self.free == 0 { "check" } else { "solutions" };
        format!("{query} {ranges}{prefix}{}\n", text(&self.matrix))
    }

    /// The peer's result. It is null if the peer is cut off or gives up.
    fn peer(&self, name: &str, ours: &Run) -> Value {
        let program = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/bench/logic.py");
        let formula =
            json!({"free": self.free, "universal": self.universal, "matrix": self.matrix});
        let arguments = [&(TIMEOUT + 1.0).to_string(), "python3", program, name];
        let result = timed("timeout", &arguments, &formula.to_string());
        let result: Value = result.map_or(Value::Null, |(output, _)| {
            serde_json::from_str(&output).unwrap()
        });
        if result["value"] == "unknown" {
            return Value::Null;
        }
        assert!(
            result["value"].is_null()
                || !ours.is_decided()
                || result["value"] == ours.answer["value"],
            "{name} disagrees on {}",
            self.script()
        );
        result
    }
}

fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

/// Prints one row, from the first instances whose set is neither empty nor defined by the ranges alone.
fn compare(label: &str, peers: &[&str], instance: impl Fn(&mut Rng) -> Option<Prenex>) {
    let is_plain = |run: &Run| match run.answer["pieces"].as_array().map(Vec::as_slice) {
        Some([]) => true,
        Some([only]) => {
            only["base"]
                .as_array()
                .unwrap()
                .iter()
                .all(|entry| entry == "0")
                && only["conditions"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .all(|bound| bound["min"] == "0" && bound["max"].is_null())
        }
        _ => false,
    };
    let formulas = (0..).filter_map(|case| instance(&mut rng(case)).map(|formula| (case, formula)));
    let runs = formulas
        .map(|(case, formula)| (knap(&format!("{label} {case}"), &formula.script()), formula));
    let runs = Vec::from_iter(runs.filter(|(run, _)| !is_plain(run)).take(CASES));
    let ours = Vec::from_iter(runs.iter().map(|(run, _)| run.query));
    let undecided = runs.iter().filter(|(run, _)| !run.is_decided()).count();
    print!(
        "{label}: knap {} ({undecided} undecided)",
        time(geometric_mean(&ours))
    );
    let mut faster = vec![TIMEOUT; runs.len()];
    for peer in peers {
        let results = Vec::from_iter(runs.iter().map(|(run, formula)| formula.peer(peer, run)));
        let theirs = Vec::from_iter(
            results
                .iter()
                .map(|result| result["seconds"].as_f64().unwrap_or(TIMEOUT)),
        );
        let cut_off = results.iter().filter(|result| result.is_null()).count();
        print!(
            ", {peer} {} ({cut_off} undecided)",
            time(geometric_mean(&theirs))
        );
        faster
            .iter_mut()
            .zip(theirs)
            .for_each(|(best, seconds)| *best = best.min(seconds));
        let sizes = runs.iter().zip(&results).filter_map(|((run, _), result)| {
            Some((
                run.answer["pieces"].as_array()?.len() as u64,
                result["pieces"].as_u64()?,
            ))
        });
        let sizes = Vec::from_iter(sizes);
        if !sizes.is_empty() {
            let (ours, theirs): (Vec<u64>, Vec<u64>) = sizes.iter().copied().unzip();
            let larger = sizes.iter().filter(|(ours, theirs)| ours > theirs).count();
            print!(
                " with {} pieces to knap's {}, which has more in {larger}",
                theirs.iter().sum::<u64>(),
                ours.iter().sum::<u64>()
            );
        }
    }
    println!(
        "; ratio to the faster on each instance {:.1}",
        geometric_mean(&faster) / geometric_mean(&ours)
    );
}

/// That the coins pay every sum above their Frobenius number.
fn coins(rng: &mut Rng, count: usize, top: i64) -> Option<Prenex> {
    let values = Vec::from_iter((0..count).map(|_| rng.i64(top / 2..top)));
    let is_small = json!([">=", [-1], frobenius_number(&values)?, 0]);
    let coefficients = [vec![-1], values].concat();
    let is_paid = json!(["=", coefficients, 0, 0]);
    Some(Prenex {
        free: 0,
        universal: (0..=count).map(|j| j == 0).collect(),
        matrix: json!(["or", is_small, is_paid]),
    })
}

fn atom(rng: &mut Rng, unknowns: usize, first: usize) -> Value {
    let mut coefficients = vec![0; unknowns];
    for j in [first, rng.usize(..unknowns), rng.usize(..unknowns)] {
        coefficients[j] = rng.choice([-3, -2, -1, 1, 1, 2, 3, 5]).unwrap();
    }
    let divisor = rng.i64(2..=4);
    let (sign, modulus) = rng
        .choice([
            ("=", 0),
            ("!=", 0),
            (">=", 0),
            (">=", 0),
            (">=", 0),
            ("=", divisor),
        ])
        .unwrap();
    json!([sign, coefficients, rng.i64(-9..=9), modulus])
}

fn combined(rng: &mut Rng, atoms: &[Value]) -> Value {
    let formula = match atoms {
        [only] => only.clone(),
        _ => {
            let (first, second) = atoms.split_at(rng.usize(1..atoms.len()));
            json!([
                rng.choice(["and", "or"]),
                combined(rng, first),
                combined(rng, second)
            ])
        }
    };
    if rng.u8(..4) == 0 {
        json!(["not", formula])
    } else {
        formula
    }
}

/// Each unknown is in an atom, and there are two atoms more.
fn random(rng: &mut Rng, free: usize, alternations: usize) -> Prenex {
    let unknowns = free + alternations + 1;
    let mut atoms = Vec::from_iter((0..unknowns + 2).map(|i| atom(rng, unknowns, i % unknowns)));
    rng.shuffle(&mut atoms);
    let first = rng.usize(..2);
    Prenex {
        free,
        universal: (0..=alternations).map(|j| j % 2 == first).collect(),
        matrix: combined(rng, &atoms),
    }
}

pub fn all() {
    let trivial = Prenex {
        free: 0,
        universal: vec![false],
        matrix: json!([">=", [1], 0, 0]),
    };
    let run = knap("trivial", &trivial.script());
    let peers = Vec::from_iter(
        ["isl", "z3"]
            .into_iter()
            .filter(|peer| !trivial.peer(peer, &run).is_null()),
    );
    println!(
        "installed: {}; geometric means of {CASES}, with {TIMEOUT} s for what is undecided",
        peers.join(", ")
    );
    for (count, top) in [(2, 60), (3, 40), (4, 30)] {
        compare(&format!("{count} coins below {top}"), &peers, |rng| {
            coins(rng, count, top)
        });
    }
    for (alternations, free) in [2, 3]
        .into_iter()
        .flat_map(|alternations| [0, 1, 2].map(|free| (alternations, free)))
    {
        compare(
            &format!("{alternations} alternations, {free} free"),
            &peers,
            |rng| Some(random(rng, free, alternations)),
        );
    }
}
