//! Holding answers against a predicate that says which points are solutions.

use std::cell::RefCell;

use serde_json::Value;

pub type Point = Vec<i64>;
pub type Holds<'a> = &'a dyn Fn(&[i64]) -> bool;

pub fn grid(n: usize, values: std::ops::RangeInclusive<i64>) -> Vec<Point> {
    (0..n).fold(vec![Vec::new()], |points, _| {
        points
            .iter()
            .flat_map(|p| values.clone().map(move |a| [p.as_slice(), &[a]].concat()))
            .collect()
    })
}

/// The answers to one problem that have been judged. Most settings give the same families, and
/// [`judge_families`] reads nothing else.
#[derive(Default)]
pub struct Judged(RefCell<Vec<([Value; 3], usize)>>);

impl Judged {
    /// What the judge says of these families.
    pub fn once(&self, answer: &Value, judge: impl FnOnce() -> usize) -> usize {
        let read = ["status", "unknowns", "families"].map(|field| answer[field].clone());
        let mut all = self.0.borrow_mut();
        if let Some((_, found)) = all.iter().find(|(text, _)| *text == read) {
            return *found;
        }
        let found = judge();
        all.push((read, found));
        found
    }
}

fn number(value: &Value) -> i64 {
    value.as_str().unwrap().parse().unwrap()
}

/// A vector of an answer, reordered so that the unknown `xi` has position `i`.
pub fn vector(answer: &Value, values: &Value) -> Point {
    let names = answer["unknowns"].as_array().unwrap();
    (0..names.len())
        .map(|i| {
            number(
                &values[names
                    .iter()
                    .position(|name| *name == format!("x{i}"))
                    .unwrap()],
            )
        })
        .collect()
}

pub fn solution(answer: &Value) -> Option<Point> {
    answer["solution"].as_object().map(|named| {
        (0..named.len())
            .map(|i| number(&named[&format!("x{i}")]))
            .collect()
    })
}

fn minus(u: &[i64], k: i64, v: &[i64]) -> Point {
    u.iter().zip(v).map(|(a, b)| a - k * b).collect()
}

/// Whether the rows span the vector over the integers, by Euclid's algorithm on each column.
fn spans(mut rows: Vec<Point>, mut vector: Point) -> bool {
    for column in 0..vector.len() {
        let mut pivot = vec![0; vector.len()];
        for row in &mut rows {
            while row[column] != 0 {
                let reduced = minus(&pivot, pivot[column] / row[column], row);
                pivot = std::mem::replace(row, reduced);
            }
        }
        vector = minus(
            &vector,
            vector[column].checked_div(pivot[column]).unwrap_or(0),
            &pivot,
        );
    }
    vector.iter().all(|&a| a == 0)
}

/// The answer to `solutions` must agree with the predicate in the box, and stay true far outside
/// it. `in_range` tells the points that the query's ranges allow. Gives how many solutions the box
/// holds.
pub fn judge_families(
    answer: &Value,
    points: &[Point],
    in_range: Holds,
    holds: Holds,
    context: &str,
) -> usize {
    let parse = |family: &Value| {
        (
            vector(answer, &family["base"]),
            family["directions"]
                .as_array()
                .unwrap()
                .iter()
                .map(|d| vector(answer, d))
                .collect(),
        )
    };
    let families: Vec<(Point, Vec<Point>)> = answer["families"]
        .as_array()
        .unwrap()
        .iter()
        .map(parse)
        .collect();
    let lies_on = |point: &[i64], (base, directions): &(Point, Vec<Point>)| {
        spans(directions.clone(), minus(point, 1, base))
    };
    assert_eq!(
        answer["status"],
        if families.is_empty() { "unsat" } else { "sat" }
    );
    for (i, (base, directions)) in families.iter().enumerate() {
        assert!(in_range(base) && holds(base), "{context}");
        assert!(
            directions
                .iter()
                .all(|d| holds(&minus(base, 7, d)) && holds(&minus(base, -4, d))),
            "{context}"
        );
        let inside = |other| {
            lies_on(base, other)
                && directions
                    .iter()
                    .all(|d| lies_on(&minus(base, 1, d), other))
        };
        assert!(
            !families
                .iter()
                .enumerate()
                .any(|(j, other)| i != j && inside(other)),
            "one family lies in another: {context}"
        );
    }
    let judged = points
        .iter()
        .filter(|point| in_range(point))
        .filter(|point| {
            let is_listed = families.iter().any(|family| lies_on(point, family));
            assert_eq!(is_listed, holds(point), "at {point:?}: {context}");
            is_listed
        });
    judged.count()
}

/// Whether a point is in one of the sets of an answer to `semilinear` over N.
pub fn in_linear_sets(answer: &Value, point: &[i64]) -> bool {
    fn is_sum(rest: &[i64], periods: &[Point]) -> bool {
        let uses = |(i, period): (usize, &Point)| is_sum(&minus(rest, 1, period), &periods[i..]);
        rest.iter().all(|&a| a >= 0)
            && (rest.iter().all(|&a| a == 0) || periods.iter().enumerate().any(uses))
    }
    answer["sets"].as_array().unwrap().iter().any(|set| {
        let periods: Vec<Point> = set["periods"]
            .as_array()
            .unwrap()
            .iter()
            .map(|period| vector(answer, period))
            .collect();
        is_sum(&minus(point, 1, &vector(answer, &set["base"])), &periods)
    })
}
