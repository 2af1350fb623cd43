//! What `prove` adds to an answer, and the lines that check a quotient in GAP alone.

use crate::budget::Stop;
use crate::checker::statement::{Factor, Statement};
use crate::eval::{Answer, Body, Proved};
use crate::groups::Images;
use crate::proof::{Quotient, Values};

/// The lines after the answer.
pub fn remarks(answer: &Answer) -> Vec<String> {
    let (proof, file) = match &answer.proved {
        None | Some(Proved::Unanswered) => return Vec::new(),
        Some(Proved::Needless) if matches!(answer.body, Body::Truth(_)) => {
            return vec![
                "no proof is written: a proof shows only that no solution is missing".into(),
            ];
        }
        Some(Proved::Needless) => {
            return vec!["there is nothing to prove: the solution can be substituted".into()];
        }
        Some(Proved::Not(Stop::Limit(limit))) => {
            return vec![format!("this has no proof: {limit}")];
        }
        Some(Proved::Not(stop)) => return vec![format!("this has no proof: {}", stop.reason())],
        Some(Proved::Checked(proof, file)) => (proof, file),
    };
    let mut lines = Vec::new();
    if let Some(quotient) = &proof.quotient {
        let images = quotient.action.permutations.named.values().map(cycles);
        let named = proof
            .statement
            .generators
            .iter()
            .zip(images)
            .map(|(g, image)| format!("{g} -> {image}"));
        let fact = match answer.body {
            Body::Truth(_) => "the two sides differ",
            Body::Solution { point: Some(_), .. } => "there is no better solution",
            _ => "there is no solution",
        };
        lines.push(format!(
            "{fact} even in the quotient {}",
            Vec::from_iter(named).join(", ")
        ));
    }
    lines.push(match file {
        Some(file) => format!("the proof has been checked, and is in {file}"),
        None => "the proof has been checked".into(),
    });
    lines.extend(
        proof
            .is_restated
            .then(|| "it is stated for a presentation that knap has worked out".into()),
    );
    lines
}

/// On the points 1, 2, ..., as GAP writes it.
fn cycles(permutation: &Images) -> String {
    let mut is_met = vec![false; permutation.0.len()];
    let mut text = String::new();
    for start in 0..permutation.0.len() as u32 {
        let orbit = std::iter::successors(Some(start), |&point| Some(permutation.of(point)));
        let fresh =
            orbit.take_while(|&point| !std::mem::replace(&mut is_met[point as usize], true));
        let cycle = Vec::from_iter(fresh.map(|point| (point + 1).to_string()));
        if cycle.len() > 1 {
            text += &format!("({})", cycle.join(","));
        }
    }
    if text.is_empty() { "()".into() } else { text }
}

fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    format!(
        "[{}]",
        Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(", ")
    )
}

/// Statements of which the last is `true`. They fail unless the permutations are a quotient without a
/// solution. No name of the user's is in them, apart from a comment.
pub fn in_gap(statement: &Statement, quotient: &Quotient) -> Vec<String> {
    let action = &quotient.action;
    let words = |all: &[Vec<i32>]| list(all.iter().map(list));
    let mut lines = vec![
        format!(
            "# The images of {}. A word lists their signed numbers.",
            statement.generators.join(", ")
        ),
        format!(
            "g := {};;",
            list(action.permutations.named.values().map(cycles))
        ),
        "w := word -> Product(word, i -> g[AbsInt(i)]^SignInt(i), ());;".into(),
    ];
    if let Some((matrices, (modulus, _))) =
        statement.matrices.as_ref().zip(action.inverses.as_ref())
    {
        let matrices = list(matrices.iter().map(|rows| list(rows.iter().map(list))));
        lines.push(format!(
            "m := {matrices};; rows := {};;",
            list(action.names.iter().map(list))
        ));
        lines.push(format!(
            "isQuotient := ForAll(m, a -> Gcd(DeterminantMat(a mod {modulus}), {modulus}) = 1) and \
            g = List(m, a -> PermList(List(rows, v -> Position(rows, (v * a) mod {modulus}))));;"
        ));
    } else if let Some(permutations) = &statement.permutations {
        lines.push(format!(
            "m := {};; points := {};;",
            list(permutations.iter().map(list)),
            list(action.names.concat())
        ));
        lines.push("isQuotient := g = List(m, a -> Permutation(PermList(a), points));;".into());
    }
    if !statement.rules.is_empty() {
        lines.push(format!(
            "for rule in {} do Add(g, w(rule)); od;",
            words(&statement.rules)
        ));
    }
    if action.names.is_empty() {
        lines.push(format!(
            "isQuotient := ForAll({}, r -> w(r) = ());;",
            words(&statement.relators)
        ));
    }

    let factors = &statement.equations[quotient.equation];
    let tied = Vec::from_iter((0..quotient.values.len()).filter(|&x| quotient.values[x].is_tied));
    let values = |x: usize| match &quotient.values[x] {
        Values {
            ends: Some([low, high]),
            ..
        } => format!("{low} + [0 .. {}]", high - low),
        _ => {
            let places = (1..)
                .zip(factors)
                .filter(|(_, factor)| factor.form.contains_key(&statement.unknowns[x]));
            format!(
                "[1 .. Lcm(List(u{{{}}}, Order))]",
                list(places.map(|(i, _)| i))
            )
        }
    };
    let powers = |(i, factor): (usize, &Factor)| {
        let (mut exponent, mut free) = (factor.constant.0.to_string(), None);
        for (x, k) in statement
            .unknowns
            .iter()
            .enumerate()
            .filter_map(|(x, name)| Some((x, &factor.form.get(name)?.0)))
        {
            exponent += &match tied.iter().position(|&y| y == x) {
                Some(place) => format!(" + ({k})*x[{}]", place + 1),
                None => format!(" + ({k})*n"),
            };
            free = free.or((!tied.contains(&x)).then_some(x));
        }
        free.map_or(format!("[u[{i}]^({exponent})]"), |x| {
            format!("Set({}, n -> u[{i}]^({exponent}))", values(x))
        })
    };
    let (start, times) = quotient.point.map_or(("()".into(), r"\*"), |point| {
        ((point + 1).to_string(), r"\^")
    });
    lines.extend([
        format!("u := List({}, w);;", list(factors.iter().map(|factor| list(&factor.word)))),
        format!("factors := x -> {};;", list((1..).zip(factors).map(powers))),
        format!("products := x -> Iterated(Concatenation([[{start}]], factors(x)), {{s, t}} -> SetX(s, t, {times}));;"),
        format!("isQuotient and ForAll(Cartesian({}), x -> not {start} in products(x));", list(tied.iter().map(|&x| values(x)))),
    ]);
    lines
}
