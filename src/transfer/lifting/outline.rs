//! The outline of a lifted automaton, which is what saturation reads.
//!
//! The solver's automaton has a loop for each sheet of an orbit. Here the orbit is one cycle that
//! all its sheets share, and so the outline has as many letters as the labels have.

use hashbrown::HashMap;

use super::readings::{Reading, Readings, Visit};
use super::steps::Evaluator;
use crate::budget::Halting;
use crate::effort;
use crate::groups::Sheet;
use crate::solver::{Outline, OutlineEdge};
use crate::transfer::scheme::Scheme;
use crate::words::{Trace, Word};

/// A larger automaton gets no outline, since it could not be saturated.
const MOST_NODES: usize = 30_000;

struct Builder<'b, 't, 'a> {
    outline: Outline,
    evaluator: &'b mut Evaluator<'t, 'a>,
    /// The state of each edge of the current layer on each sheet.
    hubs: HashMap<(usize, Sheet), usize>,
}

/// The outline of an automaton with so many nodes, unless it is too large to saturate.
pub fn build(
    scheme: &Scheme,
    readings: &Readings,
    nodes: usize,
    evaluator: &mut Evaluator,
) -> Halting<Option<Outline>> {
    if nodes > MOST_NODES {
        return Ok(None);
    }
    let mut builder = Builder {
        outline: Outline {
            states: nodes,
            edges: Vec::new(),
        },
        evaluator,
        hubs: HashMap::new(),
    };
    for (layer, sheets) in readings.iter().enumerate().skip(1) {
        builder.hubs.clear();
        for Visit {
            readings: readings_there,
            node,
        } in sheets.values()
        {
            for (reading, node) in readings_there
                .iter()
                .filter_map(|reading| Some((reading, (*node)?)))
            {
                let next = &readings[scheme.edges[layer][reading.edge].target];
                builder.add(node, reading, &|sheet| {
                    next.get(sheet).and_then(|visit| visit.node)
                })?;
            }
        }
    }
    Ok(Some(builder.outline))
}

impl Builder<'_, '_, '_> {
    fn add(
        &mut self,
        node: usize,
        reading: &Reading,
        node_after: &dyn Fn(&Sheet) -> Option<usize>,
    ) -> Halting<()> {
        let orbit = &reading.orbit;
        let one = self.evaluator.traces.one();
        let Some(range) = &reading.range else {
            let label = self.evaluator.trace(&orbit[0].1)?;
            self.edge(node, label, node_after(&reading.exits[0].1));
            return Ok(());
        };
        let position = |n: i64| n.rem_euclid(orbit.len() as i64) as usize;
        if let Some((lower, upper)) = range.ends_within(effort::UNROLLED_COPIES) {
            // One chain for the negative exponents and one for the others, with a way out at each.
            for sign in [1, -1] {
                let mut at = node;
                for n in (0..=effort::UNROLLED_COPIES)
                    .map(|n| sign * n)
                    .take_while(|&n| n == 0 || (if sign > 0 { n <= upper } else { n >= lower }))
                {
                    if n != 0 {
                        let label =
                            self.label(&orbit[position(if sign > 0 { n - 1 } else { n })].1, sign)?;
                        let next = self.state();
                        self.edge(at, label, Some(next));
                        at = next;
                    }
                    let way_out =
                        node_after(&orbit[position(n)].0).filter(|_| (lower..=upper).contains(&n));
                    self.edge(at, one.clone(), way_out);
                }
            }
            return Ok(());
        }
        if !self.hubs.contains_key(&(reading.edge, orbit[0].0.clone())) {
            let hubs: Vec<usize> = orbit.iter().map(|_| self.state()).collect();
            for (i, (sheet, label)) in orbit.iter().enumerate() {
                let here = hubs[i];
                let next = hubs[(i + 1) % hubs.len()];
                for (sign, from, to) in [(1, here, next), (-1, next, here)] {
                    if range.end(sign).is_none_or(|end| end.signum() == sign) {
                        let label = self.label(label, sign.into())?;
                        self.edge(from, label, Some(to));
                    }
                }
                self.edge(here, one.clone(), node_after(sheet));
                self.hubs.insert((reading.edge, sheet.clone()), here);
            }
        }
        let hub = self.hubs[&(reading.edge, orbit[0].0.clone())];
        self.edge(node, one, Some(hub));
        Ok(())
    }

    /// An edge that leads nowhere is left out.
    fn edge(&mut self, from: usize, label: Trace, to: Option<usize>) {
        if let Some(to) = to {
            self.outline.edges.push(OutlineEdge { from, label, to });
        }
    }

    fn state(&mut self) -> usize {
        self.outline.states += 1;
        self.outline.states - 1
    }

    fn label(&mut self, word: &Word, sign: i64) -> Halting<Trace> {
        let trace = self.evaluator.trace(word)?;
        if sign > 0 {
            Ok(trace)
        } else {
            self.evaluator.traces.inverse(&trace)
        }
    }
}
