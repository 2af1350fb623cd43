//! Lifting a scheme through a cover, to a knapsack automaton with guards over a graph group.
//!
//! On a sheet where `u` has an orbit of length `k`, the power `u^L` reads `(u^k)^((L - r) / k) u^r`
//! for the residue `r` of `L`. The label of `u^k` is conjugated to a cyclically reduced trace, and
//! that is split into its connected parts, as at the start of the proof of the paper's Theorem 14.

use super::outline;
use super::readings::{self, letters, number_nodes};
use super::report::LiftReport;
use super::steps::Evaluator;
use crate::budget::Halting;
use crate::integers::{Int, Lattice, Polyhedron};
use crate::solver::{Automaton, Node};
use crate::transfer::scheme::Scheme;
use crate::transfer::setting::Setting;
use crate::words::{Alphabet, Word};

/// Lifts the schemes of one query.
pub struct Lifter<'a> {
    setting: Setting<'a>,
    pub report: Option<LiftReport>,
}

impl<'a> Lifter<'a> {
    /// A lifter that has lifted nothing yet.
    pub fn new(setting: &Setting<'a>) -> Lifter<'a> {
        Lifter {
            setting: setting.clone(),
            report: None,
        }
    }

    /// The direct factors of the graph group that the last lift was over. They are given only if
    /// there is one sheet, since every lift of the same words is then over the same letters.
    pub fn direct_factors(&self) -> Halting<Vec<Alphabet>> {
        if self.report.is_none() || self.setting.group.counted_sheets() != Some(&Int::ONE) {
            return Ok(Vec::new());
        }
        let traces = self.setting.word_problem.borrow_mut().covering.traces(0)?;
        let graph = &traces.borrow().graph;
        Ok(graph.components(graph.vertices()))
    }

    /// The automaton, or its image in a direct factor. `None` if no path returns to the first
    /// sheet. Residues that no point of the lattice in the region has are left out.
    pub fn lift(
        &mut self,
        scheme: &Scheme,
        lattice: &Lattice,
        region: &Polyhedron,
        part: Option<&Alphabet>,
    ) -> Halting<Option<Automaton<'a>>> {
        let powers = scheme
            .edges
            .iter()
            .flatten()
            .map(|edge| &edge.factor)
            .filter(|factor| factor.exponent.is_some());
        let bases: Vec<&Word> = powers.map(|factor| &factor.word).collect();
        self.setting
            .word_problem
            .borrow_mut()
            .covering
            .choose_for(&bases)?;
        let mut readings = readings::read(&self.setting, scheme, lattice, region)?;
        let closes = number_nodes(scheme, &mut readings);
        let shared = self
            .setting
            .word_problem
            .borrow_mut()
            .covering
            .traces(letters(&readings))?;
        let mut evaluator = Evaluator {
            traces: &mut shared.borrow_mut(),
            part,
        };
        let mut nodes = Vec::new();
        for (layer, sheets) in readings.iter().enumerate() {
            for visit in sheets.values().filter(|visit| visit.node.is_some()) {
                let steps = visit
                    .readings
                    .iter()
                    .map(|reading| evaluator.step(scheme, layer, reading, &readings))
                    .collect::<Halting<Vec<_>>>()?;
                nodes.push(Node {
                    layer,
                    steps: steps
                        .into_iter()
                        .filter(|step| !step.exits.is_empty())
                        .collect(),
                });
            }
        }
        if self.report.is_none() {
            self.report = Some(LiftReport::new(&readings, &nodes, evaluator.traces, closes));
        }
        if !closes {
            return Ok(None);
        }
        let outline = outline::build(scheme, &readings, nodes.len(), &mut evaluator)?;
        Ok(Some(Automaton {
            nodes,
            outline,
            traces: shared.clone(),
        }))
    }
}
