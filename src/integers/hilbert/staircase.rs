//! Hilbert bases and minimal points by integer programming, for numbers of any size.
//!
//! The points that do not lie above a known period vector form a staircase, which is a disjoint
//! union of boxes in the slacks. A box is split only when a point of it is seen to lie above a
//! period vector.

use super::sets::LinearSets;
use crate::budget::{Budget, Halting};
use crate::integers::counting::count::list;
use crate::integers::points::find::integer_point;
use crate::integers::points::optimize::{Optimum, minimize};
use crate::integers::{Form, Int, Lattice, Polyhedron, Range, Vector};
use crate::limits;

/// The minimal points and the Hilbert basis of `slacks >= 0`, which must hold no line.
pub fn generators(slacks: &[Form], dimension: usize, budget: &Budget) -> Halting<LinearSets> {
    let period_vectors = hilbert_basis(slacks, dimension, budget)?;
    let steps: Vec<Vector> = period_vectors
        .iter()
        .map(|p| slacks.iter().map(|slack| slack.slope(p)).collect())
        .collect();
    let mut bases = Vec::new();
    let mut open = Vec::from_iter(Polyhedron::new(
        dimension,
        slacks.iter().map(|s| (s.clone(), Range::NATURAL)),
    ));
    let mut passed = vec![0; open.len()];
    while let (Some(part), Some(next)) = (open.pop(), passed.pop()) {
        if integer_point(&part, budget)?.is_none() {
            continue;
        }
        match steps.get(next) {
            Some(step) => open.extend(not_above(part, slacks, step)),
            None => bases.extend(list(&part, budget)?),
        }
        passed.resize(open.len(), next + 1);
        limits::OUTPUT.check(bases.len())?;
    }
    Ok(LinearSets {
        bases,
        period_vectors,
    })
}

fn hilbert_basis(slacks: &[Form], dimension: usize, budget: &Budget) -> Halting<Vec<Vector>> {
    let slacks: Vec<Form> = slacks
        .iter()
        .map(|slack| slack.plus(&-&slack.constant))
        .collect();
    let degree = slacks.iter().fold(Form::default(), |sum, slack| {
        sum.add_multiple(&Int::ONE, slack)
    });
    let positive = slacks.iter().map(|slack| (slack.clone(), Range::NATURAL));
    let cone = Polyhedron::new(
        dimension,
        positive.chain([(degree.clone(), Range::at_least(Int::ONE))]),
    );
    let Some(cone) = cone else {
        return Ok(Vec::new());
    };
    let values = |point: &[Int]| {
        slacks
            .iter()
            .map(|slack| slack.at(point))
            .collect::<Vector>()
    };
    let mut period_vectors = Vec::new();
    let mut steps = Vec::<Vector>::new();
    let mut open = vec![cone.clone()];
    while let Some(part) = open.pop() {
        let Some(point) = integer_point(&part, budget)? else {
            continue;
        };
        budget.spend(steps.len() * slacks.len())?;
        let top = values(&point);
        let known = steps
            .iter()
            .position(|step| step.iter().zip(&top).all(|(a, b)| a <= b));
        if known.is_none() {
            let below = slacks
                .iter()
                .cloned()
                .zip(top.into_iter().map(Range::at_most));
            let below = Polyhedron::new(dimension, cone.conditions().chain(below))
                .expect("it holds the point");
            let Optimum::At(least) = minimize(&Lattice::whole(dimension), &below, &degree, budget)?
            else {
                unreachable!("the degree is positive on the cone")
            };
            steps.push(values(&least));
            period_vectors.push(least);
            limits::PERIOD_VECTORS.check(period_vectors.len())?;
        }
        open.extend(not_above(
            part,
            &slacks,
            &steps[known.unwrap_or(steps.len() - 1)],
        ));
    }
    Ok(period_vectors)
}

/// Disjoint parts that hold the points at which some slack is below its step.
fn not_above(whole: Polyhedron, slacks: &[Form], step: &[Int]) -> Vec<Polyhedron> {
    let mut parts = Vec::new();
    let mut rest = Some(whole);
    for (slack, step) in slacks
        .iter()
        .zip(step)
        .filter(|(_, step)| step.is_positive())
    {
        let Some(current) = rest else { break };
        parts.extend(current.with(slack, Range::at_most(step - Int::ONE)));
        rest = current.with(slack, Range::at_least(step.clone()));
    }
    parts
}
