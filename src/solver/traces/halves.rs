//! Meeting in the middle along an automaton with compressed words.
//!
//! There a product of traces costs thousands of times what a product of fingerprints does, and
//! saturation cannot help.

use super::automaton::{Automaton, Node, Step};
use crate::budget::Halting;
use crate::integers::{Form, Int};
use crate::solver::guesses::halves::Halves;

/// With fewer unknowns than this the search proper is quick, and fingerprints would only delay it.
const FEWEST_FOR_TRACE_HALVES: usize = 5;

/// The steps, if they form one path without residues.
fn path<'s>(automaton: &'s Automaton) -> Option<Vec<&'s Step>> {
    let only = |node: &'s Node| match &node.steps[..] {
        [step] if step.tag.is_none() && step.modulus == 1 => Some(step),
        _ => None,
    };
    automaton.nodes[..automaton.end()]
        .iter()
        .map(only)
        .collect()
}

/// `None` unless the automaton is such a path, and has a compressed period.
pub fn prepare(automaton: &Automaton) -> Halting<Option<Halves>> {
    let Some(steps) = path(automaton) else {
        return Ok(None);
    };
    let once = || Form::constant(Int::ONE);
    let exponents: Vec<Form> = steps
        .iter()
        .flat_map(|step| [once(), Form::clone(&step.exponent), once()])
        .collect();
    let mut periods = steps.iter().flat_map(|step| &step.periods);
    let is_compressed = periods.any(|period| period.syllables().is_none());
    if !is_compressed || !Halves::suits(&exponents, FEWEST_FOR_TRACE_HALVES) {
        return Ok(None);
    }
    let traces = &mut *automaton.traces.borrow_mut();
    let mut bases = Vec::new();
    for step in steps {
        let mut core = traces.one();
        for period in &step.periods {
            core = traces.product(&core, period)?;
        }
        bases.extend([step.before.clone(), core, step.exits[0].after.clone()]);
    }
    Ok(traces
        .fingerprints(&bases)?
        .map(|bases| Halves::new(bases, exponents)))
}

/// Whether the path reads 1 at a point.
pub fn is_solution(automaton: &Automaton, point: &[Int]) -> Halting<bool> {
    let traces = &mut *automaton.traces.borrow_mut();
    let mut whole = traces.one();
    for step in path(automaton).expect("it has been prepared") {
        let entered = traces.product(&whole, &step.before)?;
        let Some((_, label)) = step.read(&step.exponent.at(point), traces)? else {
            return Ok(false);
        };
        whole = traces.product(&entered, &label)?;
    }
    Ok(whole.is_empty())
}
