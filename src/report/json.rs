//! Answers and errors as JSON objects. Numbers that can be large are decimal strings.

use serde_json::{Map, Value, json};

use super::explain;
use super::explain::advice;
use crate::eval::Pieces;
use crate::eval::{Answer, Body, Leg, Passed, Proved, Written};
use crate::integers::{Form, Lattice, Literal, Run, Unknown};
use crate::integers::{Int, LinearSets, Notation, Range, Vector};
use crate::switches;
use crate::syntax::{Diagnostic, Mistake};

fn vector(values: &[Int]) -> Value {
    values.iter().map(Int::to_string).collect()
}

fn vectors(rows: &[Vector]) -> Value {
    rows.iter().map(|row| vector(row)).collect()
}

fn linear_sets(sets: &LinearSets) -> impl Iterator<Item = Value> {
    let set =
        |base: &Vector| json!({"base": vector(base), "periods": vectors(&sets.period_vectors)});
    sets.bases.iter().map(set)
}

/// A linear form with its bounds, or with the value that it must not have, perhaps modulo a number. `None` if it asks
/// nothing.
fn condition(literal: &Literal, names: &[String]) -> Option<Value> {
    let (form, zero) = (literal.form(), Int::ZERO);
    let values = match literal {
        Literal::Within(_, range) if *range == Range::ALL => return None,
        Literal::Within(_, range) => vec![("min", range.end(-1)), ("max", range.end(1))],
        Literal::Indivisible(..) => vec![("not", Some(&zero))],
        Literal::Divisible(..) => unreachable!("a lattice has the congruences"),
    };
    let terms = form
        .terms()
        .iter()
        .map(|(x, a)| (names[x.0].clone(), a.to_string()));
    let mut object = json!({"form": Value::from_iter(terms)});
    for (key, value) in values {
        if let Some(value) = value {
            object[key] = (value - &form.constant).to_string().into();
        }
    }
    if let Literal::Indivisible(_, modulus) = literal
        && !modulus.is_zero()
    {
        object["not"] = (-&form.constant).modulo(modulus).to_string().into();
        object["modulus"] = modulus.to_string().into();
    }
    Some(object)
}

fn lattice(lattice: &Lattice) -> Value {
    json!({"base": vector(&lattice.base), "directions": vectors(&lattice.rows())})
}

fn pieces(all: &Pieces, names: &[String]) -> Value {
    let piece = |parametrised: &Lattice, literals: &[Literal]| {
        let mut object = lattice(parametrised);
        object["conditions"] = literals
            .iter()
            .filter_map(|literal| condition(literal, names))
            .collect();
        object
    };
    let run = |Run { first, last }: &Run| {
        if first == last {
            return piece(&Lattice::new(vec![first.clone()], []), &[]);
        }
        let within = Literal::Within(
            Form::unknown(Unknown(0)),
            Range::between(first.clone(), last.clone()),
        );
        piece(
            &Lattice::new(vec![first.clone()], [vec![Int::ONE]]),
            &[within],
        )
    };
    let others = all
        .pieces
        .iter()
        .map(|(family, whole)| piece(&family.lattice, &whole.literals));
    all.exceptions.iter().map(run).chain(others).collect()
}

fn warning(warning: &Mistake) -> String {
    let text = format!("{}: {}", warning.message, warning.labels[0].text);
    match &warning.help {
        Some(help) => format!("{text}; {help}"),
        None => text,
    }
}

fn number_or(n: &Option<Int>, otherwise: &str) -> Value {
    n.as_ref()
        .map_or_else(|| otherwise.into(), Int::to_string)
        .into()
}

fn leg(leg: &Leg) -> Value {
    let mut transitions: Vec<Value> = leg
        .transitions
        .iter()
        .map(|Passed { from, label, to }| json!({"from": from, "to": to, "label": label}))
        .collect();
    match &leg.rounds {
        Some(rounds) => json!({"cycle": transitions, "times": rounds.to_string()}),
        None => transitions.remove(0),
    }
}

/// The object for an answer.
pub fn answer(answer: &Answer) -> Map<String, Value> {
    let mut object = Map::new();
    let mut put = |key: &str, value: Value| _ = object.insert(key.into(), value);
    put(
        "query",
        if answer.explanation.is_some() {
            "explain"
        } else if answer.proved.is_some() {
            "prove"
        } else {
            answer.query
        }
        .into(),
    );
    put("line", answer.line.into());
    if answer.explanation.is_some() {
        put("explained", answer.query.into());
    }
    if answer.proved.is_some() {
        put("proved", answer.query.into());
    }
    if let Some(status) = answer.body.status() {
        put("status", status.into());
    }
    let unknowns = answer.unknowns.as_ref().filter(|_| {
        answer.found.is_some() || !matches!(answer.body, Body::Unknown(_) | Body::File(_))
    });
    if let Some(names) = unknowns {
        put("unknowns", json!(names));
    }
    if let Body::Unknown(stop) = &answer.body {
        put("reason", stop.reason().into());
    }
    if let (Some(system), Some(names)) = (&answer.system, unknowns) {
        put(
            "system",
            system
                .iter()
                .map(|equation| super::system::for_sympy(equation, names))
                .collect(),
        );
    }
    match answer.found.as_ref().unwrap_or(&answer.body) {
        Body::Solution { point, objective } => {
            let named = |point: &Vec<Int>| {
                unknowns
                    .into_iter()
                    .flatten()
                    .cloned()
                    .zip(point.iter().map(Int::to_string))
                    .collect()
            };
            if let Some(point) = point {
                put("solution", named(point));
            }
            if let Some(value) = objective {
                put("objective", number_or(value, "unbounded"));
            }
        }
        Body::Families {
            families,
            conditions,
        } => {
            let key = if answer.found.is_some() {
                "found"
            } else {
                "families"
            };
            put(
                key,
                families
                    .iter()
                    .map(|family| lattice(&family.lattice))
                    .collect(),
            );
            let names = unknowns.map_or(&[][..], Vec::as_slice);
            put(
                "conditions",
                conditions
                    .iter()
                    .filter_map(|bound| condition(&bound.clone().into(), names))
                    .collect(),
            );
        }
        Body::Pieces(all) => {
            let key = if answer.found.is_some() {
                "found"
            } else {
                "pieces"
            };
            put(key, pieces(all, unknowns.map_or(&[], Vec::as_slice)));
        }
        Body::Sets(all) => {
            put("sets", all.iter().flat_map(linear_sets).collect());
        }
        Body::Count(count) => put("count", number_or(count, "infinite")),
        Body::Run { legs, .. } => {
            if let Some(legs) = legs {
                put("run", legs.iter().map(leg).collect());
            }
        }
        Body::LongRun(length) => put("run_length", length.to_string().into()),
        Body::Truth(value) => put("value", (*value).into()),
        Body::Unknown(_) | Body::Witness(Err(_)) => {}
        Body::Matrix(matrix) => put("value", json!(matrix.written(&Notation::PLAIN))),
        Body::Word(Written { text, abridged, .. })
        | Body::Witness(Ok(Written { text, abridged, .. })) => {
            put("word", text.as_str().into());
            put("abridged", (*abridged).into());
        }
        Body::Number(n) => put("value", number_or(n, "infinite")),
        Body::File(file) => put("file", file.as_str().into()),
    }
    if let Some(Proved::Checked(proof, file)) = &answer.proved {
        if let Some(quotient) = &proof.quotient {
            let images = quotient.action.permutations.named.values();
            let from_one = images
                .map(|permutation| Value::from_iter(permutation.0.iter().map(|point| point + 1)));
            put(
                "quotient",
                proof
                    .statement
                    .generators
                    .iter()
                    .cloned()
                    .zip(from_one)
                    .collect(),
            );
        }
        if let Some(file) = file {
            put("file", file.as_str().into());
        }
        put("checked", true.into());
    }
    if let advice @ [_, ..] = &advice::advice(answer)[..] {
        put(
            "tried",
            advice::tried(answer).iter().map(|row| row.name).collect(),
        );
        put("advice", json!(advice));
    }
    if answer.is_unchecked {
        put("unchecked", true.into());
    }
    if !answer.warnings.is_empty() {
        put("warnings", answer.warnings.iter().map(warning).collect());
    }
    if answer.explanation.is_some() {
        put("steps", json!(explain::steps(answer)));
    }
    // The answer must not pass for one that is proved.
    if let Some(Proved::Not(stop)) = answer.proved {
        let results = [
            "status",
            "solution",
            "objective",
            "families",
            "pieces",
            "value",
        ];
        let unproved = results
            .into_iter()
            .filter_map(|key| object.shift_remove_entry(key))
            .collect();
        let reason = format!("there is an answer but no proof: {}", stop.reason());
        object.extend(
            [
                ("status", "unknown".into()),
                ("reason", reason.into()),
                ("unproved", unproved),
            ]
            .map(|(key, value)| (key.into(), value)),
        );
    }
    object
}

/// The counts that `--stats` reports.
pub fn statistics(answer: &Answer) -> Map<String, Value> {
    let counts = answer.statistics.iter().flat_map(|s| {
        [
            ("cases", s.tally.cases),
            ("lattices", s.lattices),
            ("variants", s.variants),
            ("by_counts", s.tally.by_counts),
            ("by_arithmetic", s.tally.by_arithmetic),
            ("by_saturation", s.tally.by_saturation),
            ("by_failures", s.tally.by_failures),
            ("by_subsumption", s.tally.by_subsumption),
            ("probed", s.probed.into()),
            (
                "pumped",
                s.pumping.as_ref().map_or(0, |pumping| pumping.tally.cases),
            ),
            (
                "by_pumping",
                s.pumping
                    .as_ref()
                    .is_some_and(|pumping| pumping.answered)
                    .into(),
            ),
        ]
        .into_iter()
        .chain(
            s.sieve
                .iter()
                .flat_map(|sieve| [("quotients", sieve.quotients), ("cells", sieve.cells)]),
        )
        .chain(s.tree.iter().map(|tree| ("in_tree", tree.tally.cases)))
        .chain(s.pingpong.iter().flat_map(|pingpong| {
            [
                ("played", pingpong.tally.cases),
                ("by_reach", pingpong.tally.by_reach),
            ]
        }))
    });
    let counts = counts.map(|(name, count)| (name.into(), count.into()));
    let used = answer.statistics.iter().map(|statistics| {
        let rows = switches::ALL
            .iter()
            .filter(|row| statistics.used.has(row.switch));
        ("used".into(), rows.map(|row| row.name).collect())
    });
    counts.chain(used).collect()
}

/// The object for an error in a script.
pub fn error(diagnostic: &Diagnostic) -> Value {
    let source = &diagnostic.source;
    let mistake = &diagnostic.mistake;
    let at = mistake.span().start;
    let mut object = json!({
        "error": mistake.message,
        "line": source.line(at),
        "column": source.column(at),
        "source": source.name,
        "detail": mistake.labels[0].text,
    });
    if let Some(help) = &mistake.help {
        object["help"] = help.as_str().into();
    }
    object
}
