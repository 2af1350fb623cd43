//! From the labels of a reading to a step of the solver's automaton.

use std::rc::Rc;

use super::readings::{Reading, Readings};
use crate::budget::Halting;
use crate::solver::{Exit, Step, Tag};
use crate::transfer::scheme::{Edge, Scheme};
use crate::words::{Alphabet, CyclicForm, Trace, Traces, Word};

/// Turns labels into traces, or into their images in one direct factor.
pub struct Evaluator<'t, 'a> {
    pub traces: &'t mut Traces<'a>,
    pub part: Option<&'t Alphabet>,
}

impl Evaluator<'_, '_> {
    /// The trace of a label.
    pub fn trace(&mut self, label: &Word) -> Halting<Trace> {
        let whole = self.traces.evaluate(label)?;
        self.part
            .map_or(Ok(whole.clone()), |part| self.traces.factor(&whole, part))
    }

    /// The step for one reading, with the exits that lead on to the end.
    pub fn step(
        &mut self,
        scheme: &Scheme,
        layer: usize,
        reading: &Reading,
        readings: &Readings,
    ) -> Halting<Step> {
        let Edge { factor, target } = &scheme.edges[layer][reading.edge];
        let mut prefixes = vec![self.traces.one()];
        for (i, (_, label)) in reading.orbit.iter().enumerate() {
            let label = self.trace(label)?;
            prefixes.push(self.traces.product(&prefixes[i], &label)?);
        }
        let whole = &prefixes[reading.orbit.len()];
        let (before, periods, back) = match factor.exponent {
            None => (whole.clone(), Vec::new(), self.traces.one()),
            Some(_) => {
                let CyclicForm { conjugator, core } = self.traces.cyclic_form(whole)?;
                (
                    conjugator.clone(),
                    self.traces.components(&core)?,
                    self.traces.inverse(&conjugator)?,
                )
            }
        };
        let mut exits = Vec::new();
        for (residue, sheet) in &reading.exits {
            if let Some(target) = readings[*target][sheet].node {
                exits.push(Exit {
                    residue: *residue,
                    after: self.traces.product(&back, &prefixes[*residue])?,
                    target,
                });
            }
        }
        let exponent = Rc::new(factor.exponent.clone().unwrap_or_default());
        Ok(Step {
            before,
            periods,
            exponent,
            modulus: reading.orbit.len(),
            exits,
            tag: (scheme.edges[layer].len() > 1).then_some(Tag {
                layer,
                edge: reading.edge,
            }),
        })
    }
}
