//! A scheme, read from each sheet that it reaches.

use indexmap::IndexMap;

use super::scheme::{Edge, Scheme};
use super::setting::Setting;
use crate::budget::Halting;
use crate::groups::{Move, Sheet};
use crate::integers::{Int, Lattice, Polyhedron, Range};
use crate::limits;
use crate::words::Word;

/// How many moves a lift may record, for each sheet of the limit. More would admit larger lifts, at
/// a few hundred bytes a move.
const MOVES_PER_SHEET: usize = 10;

/// One edge of the scheme, read from one sheet.
pub struct Reading {
    pub edge: usize,
    /// The sheets of the orbit from this one on, each with the label that leaves it. A constant has
    /// one.
    pub orbit: Vec<(Sheet, Word)>,
    /// What is known of the exponent; `None` for a constant.
    pub range: Option<Range>,
    /// The residues that the exponent can have, each with the sheet that it leads to.
    pub exits: Vec<(usize, Sheet)>,
}

/// One sheet of one layer.
#[derive(Default)]
pub struct Visit {
    /// One for each edge that leaves the layer.
    pub readings: Vec<Reading>,
    /// Its number in the solver's automaton, if a path leads from it to the end.
    pub node: Option<usize>,
}

/// For each layer, the sheets that it is reached on.
pub type Readings = Vec<IndexMap<Sheet, Visit>>;

/// Reads each edge from each sheet that it is reached on, for the points of the lattice in the
/// region.
pub fn read(
    setting: &Setting,
    scheme: &Scheme,
    lattice: &Lattice,
    region: &Polyhedron,
) -> Halting<Readings> {
    let mut readings: Readings = scheme.edges.iter().map(|_| IndexMap::new()).collect();
    readings[0].insert(Sheet::FIRST, Default::default());
    let mut moves = 0;
    let mut covering = setting.covering.borrow_mut();
    for (layer, edges) in scheme.edges.iter().enumerate() {
        for (edge, Edge { factor, target }) in edges.iter().enumerate() {
            setting
                .budget
                .spend(10 + region.bands.len() + lattice.dimension())?;
            let known = factor.exponent.as_ref().map(|form| {
                let range = lattice
                    .value(form)
                    .map_or_else(|| region.evident_range(form), Range::exactly);
                (range, lattice.step(form), form.at(&lattice.base))
            });
            for i in 0..readings[layer].len() {
                let sheet = readings[layer]
                    .get_index(i)
                    .expect("it is in range")
                    .0
                    .clone();
                let reading = match &known {
                    None => {
                        let Move { to, label } = covering.read(&sheet, &factor.word)?;
                        Reading {
                            edge,
                            orbit: vec![(sheet, label)],
                            range: None,
                            exits: vec![(0, to)],
                        }
                    }
                    Some((range, step, at_base)) => {
                        let mut at = sheet.clone();
                        let steps = covering.orbit(&sheet, &factor.word)?;
                        let orbit: Vec<_> = steps
                            .into_iter()
                            .map(|Move { to, label }| (std::mem::replace(&mut at, to), label))
                            .collect();
                        let exits = residues(orbit.len(), range, step, at_base)
                            .map(|r| (r, orbit[r].0.clone()))
                            .collect();
                        Reading {
                            edge,
                            orbit,
                            range: Some(range.clone()),
                            exits,
                        }
                    }
                };
                moves += reading.orbit.len();
                limits::SHEETS.check(moves / MOVES_PER_SHEET)?;
                for (_, to) in &reading.exits {
                    readings[*target].entry(to.clone()).or_default();
                }
                readings[layer][i].readings.push(reading);
            }
        }
    }
    Ok(readings)
}

/// About how many letters the labels along one path have.
pub fn letters(readings: &Readings) -> u64 {
    let size = |reading: &Reading| {
        reading
            .orbit
            .iter()
            .fold(0, |sum: u64, (_, label)| sum.saturating_add(label.size()))
    };
    let longest = readings.iter().map(|sheets| {
        sheets
            .values()
            .flat_map(|visit| &visit.readings)
            .map(size)
            .max()
            .unwrap_or(0)
    });
    longest.fold(0, u64::saturating_add)
}

/// The residues modulo `k` of the numbers in the range that are `at_base` modulo `step`.
fn residues(k: usize, range: &Range, step: &Int, at_base: &Int) -> impl Iterator<Item = usize> {
    let modulus = Int::from(k);
    let common = step.gcd(&k.into());
    (0..k).filter(move |&r| {
        let in_range = range
            .ends()
            .is_none_or(|(lower, upper)| lower + (Int::from(r) - lower).modulo(&modulus) <= *upper);
        in_range && common.divides(&(Int::from(r) - at_base))
    })
}

/// Numbers the layers and sheets from which a path ends on the first sheet. Says whether the start
/// is one.
pub fn number_nodes(scheme: &Scheme, readings: &mut Readings) -> bool {
    let last = readings.len() - 1;
    for layer in (0..=last).rev() {
        let (earlier, later) = readings.split_at_mut(layer + 1);
        for (
            sheet,
            Visit {
                readings: own,
                node,
            },
        ) in &mut earlier[layer]
        {
            let leads_on = |reading: &Reading| {
                let next = &later[scheme.edges[layer][reading.edge].target - layer - 1];
                reading.exits.iter().any(|(_, to)| next[to].node.is_some())
            };
            *node = ((layer == last && *sheet == Sheet::FIRST) || own.iter().any(leads_on))
                .then_some(0);
        }
    }
    let nodes = readings
        .iter_mut()
        .flat_map(IndexMap::values_mut)
        .filter_map(|visit| visit.node.as_mut());
    for (number, node) in nodes.enumerate() {
        *node = number;
    }
    readings[0][0].node.is_some()
}
