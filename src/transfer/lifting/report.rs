//! What a lift looked like, for `explain`.

use indexmap::IndexMap;

use super::readings::Readings;
use crate::integers::{Form, Int};
use crate::solver::Node;
use crate::words::{Trace, Traces};

/// What the first lift of a query looked like, for `explain`.
pub struct LiftReport {
    pub sheets_reached: usize,
    pub rank: usize,
    pub commuting_pairs: usize,
    pub states: usize,
    pub compressed: bool,
    /// Whether any path ends on the sheet that it started from.
    pub closes: bool,
    pub powers: Vec<PowerReport>,
}

/// One power, over all the sheets that it is read from.
pub struct PowerReport {
    pub exponent: Form,
    pub orbits: Vec<usize>,
    pub longest_core: Int,
    pub most_parts: usize,
}

impl LiftReport {
    /// Sums up a lift.
    pub(in crate::transfer) fn new(
        readings: &Readings,
        nodes: &[Node],
        traces: &Traces,
        closes: bool,
    ) -> LiftReport {
        let mut powers: IndexMap<usize, PowerReport> = IndexMap::new();
        let steps = || {
            nodes
                .iter()
                .flat_map(|node| node.steps.iter().map(|step| (node.layer, step)))
        };
        for (layer, step) in steps().filter(|(_, step)| step.exponent.as_constant().is_none()) {
            let fresh = || PowerReport {
                exponent: (*step.exponent).clone(),
                orbits: Vec::new(),
                longest_core: Int::ZERO,
                most_parts: 0,
            };
            let power = powers.entry(layer).or_insert_with(fresh);
            if let Err(position) = power.orbits.binary_search(&step.modulus) {
                power.orbits.insert(position, step.modulus);
            }
            power.longest_core = step
                .periods
                .iter()
                .map(Trace::length)
                .sum::<Int>()
                .max(power.longest_core.clone());
            power.most_parts = power.most_parts.max(step.periods.len());
        }
        let mut powers: Vec<PowerReport> = powers.into_values().collect();
        powers.sort_by_key(|power| power.exponent.unknowns().next());
        let orbits = readings
            .iter()
            .flat_map(IndexMap::values)
            .flat_map(|visit| &visit.readings)
            .flat_map(|reading| &reading.orbit)
            .map(|(sheet, _)| sheet);
        LiftReport {
            sheets_reached: readings
                .iter()
                .flat_map(IndexMap::keys)
                .chain(orbits)
                .collect::<hashbrown::HashSet<_>>()
                .len(),
            rank: traces.graph.rank(),
            commuting_pairs: traces.graph.edges().count(),
            states: nodes.len(),
            compressed: steps()
                .flat_map(|(_, step)| step.periods.iter().chain([&step.before]))
                .any(|t| t.syllables().is_none()),
            closes,
            powers,
        }
    }
}
