//! Answers for people.

use anstream::adapter::strip_str;
use indexmap::IndexSet;

use super::describe::parameter_names;
use super::explain::advice;
use super::{explain, json, proofs};
use crate::budget::Stop;
use crate::eval::Pieces;
use crate::eval::{Answer, Body, Leg, Passed};
use crate::integers::Run;
use crate::integers::{Band, Family, Form, Int, LinearSets, Notation, Range, Unknown};

/// An answer as the program prints it.
pub fn answer(answer: &Answer) -> String {
    let mut lines = lines(answer, &str::to_string);
    lines.extend(advice::lines(answer).iter().map(|line| printable(line)));
    lines.extend(
        proofs::remarks(answer)
            .iter()
            .map(|remark| printable(remark)),
    );
    let mut number = 0;
    for step in explain::steps(answer) {
        let is_part = step.starts_with(' ');
        number += usize::from(!is_part);
        lines.push(printable(&if is_part {
            format!("      {step}")
        } else {
            format!("{number:>3}. {step}")
        }));
    }
    lines.join("\n")
}

/// The answer without its explanation, with unknowns and parameters set by `typeset`.
pub fn lines(answer: &Answer, typeset: &dyn Fn(&str) -> String) -> Vec<String> {
    let mut lines = Vec::new();
    if let (Some(system), Some(names)) = (&answer.system, &answer.unknowns) {
        lines.push("the solutions are the integer points in range with".into());
        lines.extend(
            system
                .iter()
                .map(|equation| format!("  {}", super::system::for_people(equation, names))),
        );
    }
    lines.extend(body(&answer.body, answer, typeset));
    if let Some(found) = answer
        .found
        .as_ref()
        .filter(|found| found.status() == Some("sat"))
    {
        lines.push("these solutions were found, and there may be more:".into());
        lines.extend(body(found, answer, typeset));
    }
    lines
}

fn body(body: &Body, answer: &Answer, typeset: &dyn Fn(&str) -> String) -> Vec<String> {
    let plain = answer.unknowns.as_deref().unwrap_or_default();
    let all = |names: &[String]| Vec::from_iter(names.iter().map(|name| typeset(name)));
    let names = &all(plain);
    let or_infinite =
        |n: &Option<Int>| n.as_ref().map_or_else(|| "infinite".into(), Int::to_string);
    let lines_of = |families: &mut dyn Iterator<Item = &Family>| {
        let parameters =
            |solutions: &Family| all(&parameter_names(solutions.lattice.dimension(), plain));
        let lines = families.flat_map(|solutions| family(names, &parameters(solutions), solutions));
        Vec::from_iter(IndexSet::<String>::from_iter(lines))
    };
    match body {
        Body::Unknown(Stop::Limit(limit)) => vec![format!("unknown: {limit}")],
        Body::Unknown(stop) => vec![format!("unknown: {}", stop.reason())],
        Body::Solution {
            point: Some(point),
            objective,
        } => vec![match objective {
            None => assignment(names, point),
            Some(Some(value)) => format!("{}    with objective {value}", assignment(names, point)),
            Some(None) => format!(
                "the objective is unbounded; one solution is {}",
                assignment(names, point)
            ),
        }],
        Body::Families { families, .. } if !families.is_empty() => lines_of(&mut families.iter()),
        Body::Pieces(Pieces { exceptions, pieces }) if body.status() == Some("sat") => [
            exception_lines(names, exceptions),
            lines_of(&mut pieces.iter().map(|(family, _)| family)),
        ]
        .concat(),
        Body::Sets(sets) if !sets.is_empty() => sets
            .iter()
            .flat_map(|set| linear_sets(names, set))
            .collect(),
        Body::Solution { .. } | Body::Families { .. } | Body::Pieces(_) | Body::Sets(_) => {
            vec!["no solution".into()]
        }
        Body::Run {
            start,
            legs: Some(legs),
        } => run(start, legs),
        Body::LongRun(length) => vec![format!(
            "accepted, by a run of {} transitions, which is too long to print",
            length
        )],
        Body::Run { legs: None, .. } => vec!["not accepted".into()],
        Body::Count(n) | Body::Number(n) => vec![or_infinite(n)],
        Body::Truth(value) => vec![value.to_string()],
        Body::Word(word) | Body::Witness(Ok(word)) if word.abridged => {
            vec![format!("{}    (abridged)", word.text)]
        }
        Body::Word(word) | Body::Witness(Ok(word)) => vec![word.text.clone()],
        Body::Witness(Err(none)) => vec![none.to_string()],
        Body::Matrix(matrix) => {
            let rows: Vec<String> = matrix
                .written(&Notation::PLAIN)
                .iter()
                .map(|row| format!("[{}]", row.join(", ")))
                .collect();
            vec![format!("[{}]", rows.join(", "))]
        }
        Body::File(file) => vec![format!("wrote {}", printable(file))],
    }
}

/// Whether the character can move a terminal's cursor, or turn its text around.
pub fn is_steering(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Users' text must not be able to steer a terminal.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|c| if is_steering(c) { '?' } else { c })
        .collect()
}

fn assignment(names: &[String], values: &[impl ToString]) -> String {
    if names.is_empty() {
        return "true, with no unknowns".into();
    }
    names
        .iter()
        .zip(values)
        .map(|(name, value)| format!("{name} = {}", value.to_string()))
        .collect::<Vec<_>>()
        .join(", ")
}

/// Values of the only unknown, in braces. Three or more in a row are written as a range.
fn exception_lines(names: &[String], exceptions: &[Run]) -> Vec<String> {
    /// So many fit a line, if they are small.
    const ACROSS: usize = 20;
    let items = exceptions
        .iter()
        .flat_map(|Run { first, last }| match (last - first).to_size() {
            0 => vec![first.to_string()],
            1 => vec![first.to_string(), last.to_string()],
            _ => vec![format!("{first}..{last}")],
        });
    match &Vec::from_iter(items)[..] {
        [only] if !only.contains('.') => vec![assignment(names, &[only])],
        all => all
            .chunks(ACROSS)
            .map(|some| format!("{} in {{{}}}", names[0], some.join(", ")))
            .collect(),
    }
}

fn family(names: &[String], parameters: &[String], family: &Family) -> Vec<String> {
    if let Some(points) = &family.few_points {
        return points
            .iter()
            .map(|point| assignment(names, point))
            .collect();
    }
    let values: Vec<String> = (0..names.len())
        .map(|i| {
            family
                .lattice
                .pull_back(&Form::unknown(Unknown(i)))
                .show(parameters)
        })
        .collect();
    let is_natural = |band: &&Band| band.form.terms().len() == 1 && band.range == Range::NATURAL;
    let natural: Vec<String> = family
        .conditions
        .iter()
        .filter(is_natural)
        .map(|band| band.form.show(parameters))
        .collect();
    let is_free = |(i, _): &(usize, &String)| {
        family
            .conditions
            .iter()
            .all(|band| band.form != Form::unknown(Unknown(*i)))
    };
    let free: Vec<String> = parameters
        .iter()
        .enumerate()
        .filter(is_free)
        .map(|(_, name)| name.clone())
        .collect();
    let together = [(free, "in Z"), (natural, ">= 0")]
        .into_iter()
        .filter(|(group, _)| !group.is_empty());
    let others = family
        .conditions
        .iter()
        .filter(|band| !is_natural(band))
        .map(|band| condition(band, parameters));
    let unequal = |form: &Form| {
        format!(
            "{} != {}",
            form.linear_part().show(parameters),
            -&form.constant
        )
    };
    let conditions: Vec<String> = together
        .map(|(group, range)| format!("{} {range}", group.join(", ")))
        .chain(others)
        .chain(family.excluded.iter().map(unequal))
        .chain(
            family
                .avoided
                .iter()
                .map(|class| format!("{} mod {}", unequal(&class.form), class.modulus)),
        )
        .collect();
    let tail = if conditions.is_empty() {
        String::new()
    } else {
        format!("    for {}", conditions.join(" and "))
    };
    vec![assignment(names, &values) + &tail]
}

fn condition(band: &Band, parameters: &[String]) -> String {
    let form = band.form.show(parameters);
    match (&band.range.lower, &band.range.upper) {
        (Some(lower), Some(upper)) if lower == upper => format!("{form} = {lower}"),
        (Some(lower), Some(upper)) => format!("{lower} <= {form} <= {upper}"),
        (Some(lower), None) => format!("{form} >= {lower}"),
        (None, upper) => format!("{form} <= {}", upper.clone().unwrap_or_default()),
    }
}

fn linear_sets(names: &[String], sets: &LinearSets) -> Vec<String> {
    if names.is_empty() {
        return vec![assignment(names, &sets.bases[0])];
    }
    let tuple = |values: Vec<String>| {
        if let [only] = values.as_slice() {
            only.clone()
        } else {
            format!("({})", values.join(", "))
        }
    };
    let vector = |values: &Vec<Int>| tuple(values.iter().map(Int::to_string).collect());
    let period_vector = |period_vector: &Vec<Int>| {
        if period_vector.len() == 1 {
            format!(" + N({})", period_vector[0])
        } else {
            format!(" + N{}", vector(period_vector))
        }
    };
    let period_vectors: String = sets.period_vectors.iter().map(period_vector).collect();
    let relation = if period_vectors.is_empty() { "=" } else { "in" };
    sets.bases
        .iter()
        .map(|base| {
            format!(
                "{} {relation} {}{period_vectors}",
                tuple(names.to_vec()),
                vector(base)
            )
        })
        .collect()
}

fn run(start: &str, legs: &[Leg]) -> Vec<String> {
    let leg = |leg: &Leg| {
        let path: String = leg
            .transitions
            .iter()
            .map(|Passed { label, to, .. }| {
                format!(" --[{}]--> {to}", printable(&strip_str(label).to_string()))
            })
            .collect();
        let times = leg
            .rounds
            .as_ref()
            .filter(|n| !n.is_one())
            .map_or_else(String::new, |n| format!("    {n} times"));
        format!("  {}{path}{times}", leg.transitions[0].from)
    };
    let heading = if legs.is_empty() {
        format!("accepted, by the empty run in {start}")
    } else {
        "accepted, by the run".into()
    };
    std::iter::once(heading)
        .chain(legs.iter().map(leg))
        .collect()
}

/// What `--stats` adds to an answer, besides the time.
pub fn statistics(answer: &Answer) -> String {
    let counts = json::statistics(answer)
        .into_iter()
        .filter(|(_, count)| count != 0);
    counts
        .map(|(name, count)| format!(", {name} {count}"))
        .collect()
}
