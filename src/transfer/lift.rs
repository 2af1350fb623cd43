//! Lifting a scheme through a cover, to a knapsack automaton with guards over a graph group.
//!
//! On a sheet where `u` has an orbit of length `k`, the power `u^L` reads `(u^k)^((L - r) / k) u^r`
//! for the residue `r` of `L`. The label of `u^k` is conjugated to a cyclically reduced trace, and
//! that is split into its connected parts.

use std::rc::Rc;

use indexmap::IndexMap;

use super::Setting;
use super::outline;
use super::scheme::Scheme;
use crate::budget::Halting;
use crate::groups::Sheet;
use crate::integers::{Form, Int, Lattice, Polyhedron, Range};
use crate::limits;
use crate::solver::{Automaton, Exit, Node, Step};
use crate::words::{Alphabet, Trace, Traces, Word};

/// How many moves a lift may record, for each sheet of the limit.
const MOVES_PER_SHEET: usize = 10;

/// What the first lift of a query looked like, for `explain`.
pub struct Report {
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

pub struct Lifter<'a> {
    setting: Setting<'a>,
    pub report: Option<Report>,
}

/// One edge of the scheme, read from one sheet.
pub struct Reading {
    pub edge: usize,
    /// The sheets of the orbit from this one on, each with the label that leaves it. A constant has one.
    pub orbit: Vec<(Sheet, Word)>,
    /// What is known of the exponent; `None` for a constant.
    pub range: Option<Range>,
    /// The residues that the exponent can have, each with the sheet that it leads to.
    pub exits: Vec<(usize, Sheet)>,
}

/// For each place, the sheets that it is reached on: their readings, and their node if they reach the end.
pub type Readings = Vec<IndexMap<Sheet, (Vec<Reading>, Option<usize>)>>;

impl<'a> Lifter<'a> {
    pub fn new(setting: &Setting<'a>) -> Lifter<'a> {
        Lifter { setting: setting.clone(), report: None }
    }

    /// The direct factors of the graph group that the last lift was over. They are given only if
    /// there is one sheet, since every lift of the same words is then over the same letters.
    pub fn direct_factors(&self) -> Halting<Vec<Alphabet>> {
        if self.report.is_none() || !self.setting.group.sheets().is_one() {
            return Ok(Vec::new());
        }
        let traces = self.setting.covering.borrow_mut().traces(0)?;
        let graph = &traces.borrow().graph;
        Ok(graph.components(graph.vertices()))
    }

    /// The automaton, or its image in a direct factor. `None` if no path returns to the first sheet.
    /// Residues that no point of the lattice in the region has are left out.
    pub fn lift(
        &mut self,
        scheme: &Scheme,
        lattice: &Lattice,
        region: &Polyhedron,
        part: Option<&Alphabet>,
    ) -> Halting<Option<Automaton<'a>>> {
        let mut readings = self.read(scheme, lattice, region)?;
        let closes = number_nodes(scheme, &mut readings);
        let shared = self.setting.covering.borrow_mut().traces(letters(&readings))?;
        let mut evaluator = Evaluator { traces: &mut shared.borrow_mut(), part };
        let mut nodes = Vec::new();
        for (place, sheets) in readings.iter().enumerate() {
            for (own, _) in sheets.values().filter(|(_, node)| node.is_some()) {
                let steps = own
                    .iter()
                    .map(|reading| evaluator.step(scheme, place, reading, &readings))
                    .collect::<Halting<Vec<_>>>()?;
                nodes.push(Node {
                    layer: place,
                    steps: steps.into_iter().filter(|step| !step.exits.is_empty()).collect(),
                });
            }
        }
        if self.report.is_none() {
            self.report = Some(Report::new(&readings, &nodes, evaluator.traces, closes));
        }
        if !closes {
            return Ok(None);
        }
        let outline = outline::build(scheme, &readings, nodes.len(), &mut evaluator)?;
        Ok(Some(Automaton { nodes, outline, traces: shared.clone() }))
    }

    fn read(&mut self, scheme: &Scheme, lattice: &Lattice, region: &Polyhedron) -> Halting<Readings> {
        let mut readings: Readings = scheme.edges.iter().map(|_| IndexMap::new()).collect();
        readings[0].insert(Sheet::FIRST, Default::default());
        let (mut moves, mut covering) = (0, self.setting.covering.borrow_mut());
        for (place, edges) in scheme.edges.iter().enumerate() {
            for (edge, (factor, target)) in edges.iter().enumerate() {
                self.setting.budget.spend(10 + region.bands.len() + lattice.dimension())?;
                let known = factor.exponent.as_ref().map(|form| {
                    let range =
                        lattice.value(form).map_or_else(|| region.evident_range(form), Range::exactly);
                    (range, lattice.step(form), form.at(&lattice.base))
                });
                for i in 0..readings[place].len() {
                    let sheet = readings[place].get_index(i).expect("it is in range").0.clone();
                    let reading = match &known {
                        None => {
                            let (to, label) = covering.read(&sheet, &factor.word)?;
                            Reading { edge, orbit: vec![(sheet, label)], range: None, exits: vec![(0, to)] }
                        }
                        Some((range, step, at_base)) => {
                            let mut at = sheet.clone();
                            let steps = covering.orbit(&sheet, &factor.word)?;
                            let orbit: Vec<_> = steps
                                .into_iter()
                                .map(|(to, label)| (std::mem::replace(&mut at, to), label))
                                .collect();
                            let exits = residues(orbit.len(), range, step, at_base)
                                .map(|r| (r, orbit[r].0.clone()))
                                .collect();
                            Reading { edge, orbit, range: Some(range.clone()), exits }
                        }
                    };
                    moves += reading.orbit.len();
                    limits::SHEETS.check(moves / MOVES_PER_SHEET)?;
                    reading
                        .exits
                        .iter()
                        .for_each(|(_, to)| _ = readings[*target].entry(to.clone()).or_default());
                    readings[place][i].0.push(reading);
                }
            }
        }
        Ok(readings)
    }
}

/// About how many letters the labels along one path have.
fn letters(readings: &Readings) -> u64 {
    let size = |reading: &Reading| {
        reading.orbit.iter().fold(0, |sum: u64, (_, label)| sum.saturating_add(label.size()))
    };
    let longest =
        readings.iter().map(|sheets| sheets.values().flat_map(|(own, _)| own).map(size).max().unwrap_or(0));
    longest.fold(0, u64::saturating_add)
}

/// The residues modulo `k` of the numbers in the range that are `at_base` modulo `step`.
fn residues(k: usize, range: &Range, step: &Int, at_base: &Int) -> impl Iterator<Item = usize> {
    let (modulus, common) = (Int::from(k), step.gcd(&k.into()));
    (0..k).filter(move |&r| {
        let in_range = range
            .ends()
            .is_none_or(|(lower, upper)| lower + (Int::from(r) - lower).modulo(&modulus) <= *upper);
        in_range && common.divides(&(Int::from(r) - at_base))
    })
}

/// Numbers the places and sheets from which a path ends on the first sheet. Says whether the start is one.
fn number_nodes(scheme: &Scheme, readings: &mut Readings) -> bool {
    let last = readings.len() - 1;
    for place in (0..=last).rev() {
        let (earlier, later) = readings.split_at_mut(place + 1);
        for (sheet, (own, node)) in &mut earlier[place] {
            let leads_on = |reading: &Reading| {
                let next = &later[scheme.edges[place][reading.edge].1 - place - 1];
                reading.exits.iter().any(|(_, to)| next[to].1.is_some())
            };
            *node = ((place == last && *sheet == Sheet::FIRST) || own.iter().any(leads_on)).then_some(0);
        }
    }
    let nodes = readings.iter_mut().flat_map(IndexMap::values_mut).filter_map(|(_, node)| node.as_mut());
    nodes.enumerate().for_each(|(number, node)| *node = number);
    readings[0][0].1.is_some()
}

pub struct Evaluator<'t, 'a> {
    pub traces: &'t mut Traces<'a>,
    part: Option<&'t Alphabet>,
}

impl Evaluator<'_, '_> {
    pub fn trace(&mut self, label: &Word) -> Halting<Trace> {
        let whole = self.traces.evaluate(label)?;
        self.part.map_or(Ok(whole.clone()), |part| self.traces.factor(&whole, part))
    }

    fn step(
        &mut self,
        scheme: &Scheme,
        place: usize,
        reading: &Reading,
        readings: &Readings,
    ) -> Halting<Step> {
        let (factor, target) = &scheme.edges[place][reading.edge];
        let mut prefixes = vec![self.traces.one()];
        for (i, (_, label)) in reading.orbit.iter().enumerate() {
            let label = self.trace(label)?;
            prefixes.push(self.traces.product(&prefixes[i], &label)?);
        }
        let whole = &prefixes[reading.orbit.len()];
        let (before, periods, back) = match factor.exponent {
            None => (whole.clone(), Vec::new(), self.traces.one()),
            Some(_) => {
                let (conjugator, core) = self.traces.cyclic_core(whole)?;
                (conjugator.clone(), self.traces.components(&core)?, self.traces.inverse(&conjugator)?)
            }
        };
        let mut exits = Vec::new();
        for (residue, sheet) in &reading.exits {
            if let Some(target) = readings[*target][sheet].1 {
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
            tag: (scheme.edges[place].len() > 1).then_some((place, reading.edge)),
        })
    }
}

impl Report {
    fn new(readings: &Readings, nodes: &[Node], traces: &Traces, closes: bool) -> Report {
        let mut powers: IndexMap<usize, PowerReport> = IndexMap::new();
        let steps = || nodes.iter().flat_map(|node| node.steps.iter().map(|step| (node.layer, step)));
        for (layer, step) in steps().filter(|(_, step)| step.exponent.as_constant().is_none()) {
            let fresh = || PowerReport {
                exponent: (*step.exponent).clone(),
                orbits: Vec::new(),
                longest_core: Int::ZERO,
                most_parts: 0,
            };
            let power = powers.entry(layer).or_insert_with(fresh);
            if let Err(place) = power.orbits.binary_search(&step.modulus) {
                power.orbits.insert(place, step.modulus);
            }
            power.longest_core =
                step.periods.iter().map(Trace::length).sum::<Int>().max(power.longest_core.clone());
            power.most_parts = power.most_parts.max(step.periods.len());
        }
        let mut powers: Vec<PowerReport> = powers.into_values().collect();
        powers.sort_by_key(|power| power.exponent.unknowns().next());
        let orbits = readings
            .iter()
            .flat_map(IndexMap::values)
            .flat_map(|(own, _)| own)
            .flat_map(|reading| &reading.orbit)
            .map(|(sheet, _)| sheet);
        Report {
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
