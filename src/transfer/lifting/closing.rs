//! Sheets before labels: which sheets lie on a path that returns to the first one.
//!
//! Each power multiplies the sheets that a path can be on. So they are followed from both ends of
//! the scheme, without labels, and only those on which the two halves meet are ever labelled.

use fixedbitset::FixedBitSet;
use hashbrown::DefaultHashBuilder;
use indexmap::IndexSet;

use super::possible::Possible;
use crate::budget::Halting;
use crate::groups::{Covering, Sheet};
use crate::limits;
use crate::transfer::scheme::{Edge, Scheme};
use crate::words::Word;

type Sheets = IndexSet<Sheet, DefaultHashBuilder>;

/// For each layer, sheets among which are all those on a path from the first sheet back to it.
pub fn sheets(
    covering: &mut Covering,
    scheme: &Scheme,
    exponents: &[Vec<Option<Possible>>],
) -> Halting<Vec<Sheets>> {
    let last = scheme.edges.len() - 1;
    let mut forwards = vec![Sheets::default(); last + 1];
    let mut closing = vec![Sheets::default(); last + 1];
    forwards[0].insert(Sheet::FIRST);
    closing[last].insert(Sheet::FIRST);
    let mut follow = |from: &Sheets, layer: usize, edge: usize, backwards: bool| {
        reached(
            covering,
            from,
            &scheme.edges[layer][edge].factor.word,
            exponents[layer][edge].as_ref(),
            backwards,
        )
    };
    // The layers below `low` have been left forwards. For those from `high` on, all closing sheets
    // are known.
    let mut low = 0;
    let mut high = last;
    while low < high {
        if forwards[low].len() <= closing[high].len() {
            for (edge, Edge { target, .. }) in scheme.edges[low].iter().enumerate() {
                let more = follow(&forwards[low], low, edge, false)?;
                forwards[*target].extend(more);
            }
            low += 1;
        } else {
            high -= 1;
            for (edge, Edge { target, .. }) in scheme.edges[high].iter().enumerate() {
                let more = follow(&closing[*target], high, edge, true)?;
                closing[high].extend(more);
            }
        }
    }
    for layer in (0..low).rev() {
        for (edge, Edge { target, .. }) in scheme.edges[layer].iter().enumerate() {
            let met = closing[*target]
                .iter()
                .filter(|sheet| forwards[*target].contains(*sheet))
                .cloned()
                .collect();
            let before = follow(&met, layer, edge, true)?;
            closing[layer].extend(
                before
                    .into_iter()
                    .filter(|sheet| forwards[layer].contains(sheet)),
            );
        }
    }
    Ok(closing)
}

/// The sheets that a factor leads to from these, or backwards from which it leads to these.
fn reached(
    covering: &mut Covering,
    from: &Sheets,
    word: &Word,
    exponent: Option<&Possible>,
    backwards: bool,
) -> Halting<Sheets> {
    let word = if backwards {
        word.inverse()
    } else {
        word.clone()
    };
    let Some(exponent) = exponent else {
        return from
            .iter()
            .map(|sheet| covering.target(sheet, &word))
            .collect();
    };
    let mut done = FixedBitSet::with_capacity(from.len());
    let mut reached = Sheets::default();
    for (i, sheet) in from.iter().enumerate() {
        if done.contains(i) {
            continue;
        }
        let sheets = covering
            .circle(sheet, &word, limits::SHEETS.value)?
            .ok_or(limits::SHEETS)?;
        let residues: Vec<usize> = exponent.residues(sheets.len()).collect();
        for (position, on_circle) in sheets.iter().enumerate() {
            let Some(asked) = from.get_index_of(on_circle) else {
                continue;
            };
            done.insert(asked);
            // With every residue, the first sheet reaches the whole orbit.
            if position == 0 || residues.len() < sheets.len() {
                covering.budget().spend(4 * residues.len())?;
                reached.extend(
                    residues
                        .iter()
                        .map(|r| sheets[(position + r) % sheets.len()].clone()),
                );
            }
        }
        limits::SHEETS.check(reached.len())?;
    }
    Ok(reached)
}
