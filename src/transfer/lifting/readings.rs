//! A scheme, read from each sheet that it reaches.

use indexmap::IndexMap;

use super::closing;
use super::possible::Possible;
use crate::budget::Halting;
use crate::groups::{Covering, Move, Sheet};
use crate::integers::{Lattice, Polyhedron, Range};
use crate::limits;
use crate::transfer::scheme::{Edge, Scheme};
use crate::transfer::setting::Setting;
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
    let covering = &mut setting.word_problem.borrow_mut().covering;
    let mut exponents = Vec::new();
    for edges in &scheme.edges {
        setting
            .budget
            .spend(edges.len() * (10 + region.bands.len() + lattice.dimension()))?;
        let possible = |edge: &Edge| {
            edge.factor
                .exponent
                .as_ref()
                .map(|form| Possible::new(form, lattice, region))
        };
        exponents.push(edges.iter().map(possible).collect::<Vec<_>>());
    }
    // Labels cost far more than sheets, where those are beyond counting.
    let closing = if setting.group.counted_sheets().is_some() {
        None
    } else {
        Some(closing::sheets(covering, scheme, &exponents)?)
    };
    let may_close = |layer: usize, sheet: &Sheet| {
        closing
            .as_ref()
            .is_none_or(|sheets| sheets[layer].contains(sheet))
    };
    let mut readings: Readings = scheme.edges.iter().map(|_| IndexMap::new()).collect();
    readings[0].insert(Sheet::FIRST, Visit::default());
    if !may_close(0, &Sheet::FIRST) {
        return Ok(readings);
    }
    let mut moves = 0;
    for (layer, edges) in scheme.edges.iter().enumerate() {
        for (edge, Edge { factor, target }) in edges.iter().enumerate() {
            for i in 0..readings[layer].len() {
                let sheet = readings[layer]
                    .get_index(i)
                    .expect("it is in range")
                    .0
                    .clone();
                let mut reading = Reading::new(
                    covering,
                    sheet,
                    edge,
                    &factor.word,
                    exponents[layer][edge].as_ref(),
                )?;
                moves += reading.orbit.len();
                limits::SHEETS.check(moves / MOVES_PER_SHEET)?;
                reading.exits.retain(|(_, to)| may_close(*target, to));
                for (_, to) in &reading.exits {
                    readings[*target].entry(to.clone()).or_default();
                }
                if !reading.exits.is_empty() {
                    readings[layer][i].readings.push(reading);
                }
            }
        }
    }
    Ok(readings)
}

impl Reading {
    fn new(
        covering: &mut Covering,
        sheet: Sheet,
        edge: usize,
        word: &Word,
        exponent: Option<&Possible>,
    ) -> Halting<Reading> {
        let Some(exponent) = exponent else {
            let Move { to, label } = covering.read(&sheet, word)?;
            return Ok(Reading {
                edge,
                orbit: vec![(sheet, label)],
                range: None,
                exits: vec![(0, to)],
            });
        };
        let moves = covering.orbit(&sheet, word)?;
        let mut at = sheet;
        let orbit: Vec<_> = moves
            .into_iter()
            .map(|Move { to, label }| (std::mem::replace(&mut at, to), label))
            .collect();
        let exits = exponent
            .residues(orbit.len())
            .map(|r| (r, orbit[r].0.clone()))
            .collect();
        Ok(Reading {
            edge,
            orbit,
            range: Some(exponent.range.clone()),
            exits,
        })
    }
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

/// Numbers the layers and sheets from which a path ends on the first sheet. Says whether the start
/// is one.
pub fn number_nodes(scheme: &Scheme, readings: &mut Readings) -> bool {
    let last = readings.len() - 1;
    for layer in (0..=last).rev() {
        let (earlier, later) = readings.split_at_mut(layer + 1);
        for (
            sheet,
            Visit {
                readings: readings_there,
                node,
            },
        ) in &mut earlier[layer]
        {
            let leads_on = |reading: &Reading| {
                let next = &later[scheme.edges[layer][reading.edge].target - layer - 1];
                reading.exits.iter().any(|(_, to)| next[to].node.is_some())
            };
            *node = ((layer == last && *sheet == Sheet::FIRST)
                || readings_there.iter().any(leads_on))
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
