//! An isomorphism between two finite subgroups, checked, as HNN extensions and amalgams need it.
//!
//! A finite subgroup acts freely on the sheets. So words generate one exactly when a walk along
//! them never reaches one sheet with two labels, and the sheets reached are then its elements.

use indexmap::IndexSet;

use crate::budget::{Budget, Halting};
use crate::groups::seen::Seen;
use crate::groups::{Fault, Group, Move, Normaliser, Sheet};
use crate::integers::Int;
use crate::limits;
use crate::words::{Syllable, Word, inverted, letter_count};

/// Two finite subgroups, element by element.
pub struct Matching {
    /// Each generator of the first subgroup, with its image.
    pub pairs: Vec<[Word; 2]>,
    /// Each element of the first subgroup, with its image. The identity comes first.
    pub elements: Vec<[Word; 2]>,
}

impl Matching {
    /// Checks that the pairs generate finite subgroups, and extend to an isomorphism between them.
    pub fn new(
        groups: [&Group; 2],
        pairs: Vec<[Word; 2]>,
        budget: &Budget,
    ) -> Result<Matching, Fault> {
        let tables = [
            multiplication(groups[0], &pairs, 0, budget)?,
            multiplication(groups[1], &pairs, 1, budget)?,
        ];
        // The subgroup of the direct product that the pairs generate must be a graph over both
        // sides.
        let mut known = tables.each_ref().map(|table| vec![None; table.len()]);
        known[0][0] = Some(0);
        known[1][0] = Some(0);
        let mut positions = vec![[0, 0]];
        let mut elements = vec![[Word::empty(), Word::empty()]];
        let mut done = 0;
        while let Some(&from) = positions.get(done) {
            for (i, pair) in pairs.iter().enumerate() {
                budget.spend(50)?;
                let to = [0, 1].map(|side| tables[side][from[side]][i]);
                let element = [0, 1].map(|side| elements[done][side].times(&pair[side]));
                let earlier = [0, 1].map(|side| known[side][to[side]]);
                if earlier == [None, None] {
                    known[0][to[0]] = Some(elements.len());
                    known[1][to[1]] = Some(elements.len());
                    positions.push(to);
                    elements.push(element);
                } else if earlier[0] != earlier[1] {
                    let side = usize::from(earlier[0].is_none());
                    let other: &[Word; 2] = &elements[earlier[side].unwrap_or_default()];
                    let [trivial, image] =
                        [side, 1 - side].map(|side| element[side].times(&other[side].inverse()));
                    return Err(Fault::NoIsomorphism {
                        side,
                        trivial,
                        image,
                    });
                }
            }
            done += 1;
        }
        Ok(Matching { pairs, elements })
    }

    /// The order of either subgroup.
    pub fn order(&self) -> usize {
        self.elements.len()
    }

    /// Writes a word of `group`, which holds this side's subgroup, as `r a` with `a` in the
    /// subgroup and `r` the least normal form in its coset. Gives `r`, and the image of `a` on the
    /// other side.
    pub fn split(
        &self,
        group: &Group,
        side: usize,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<[Vec<Syllable>; 2]> {
        let normal = group.normal_form(word, normaliser)?;
        let key = (std::ptr::from_ref(self) as usize + side, normal);
        if let Some(known) = normaliser.splits.get(&key) {
            return Ok(known.clone());
        }
        let mut least = (letter_count(&key.1), key.1.clone(), 0);
        for (i, element) in self.elements.iter().enumerate().skip(1) {
            let shifted: Vec<Syllable> = key
                .1
                .iter()
                .copied()
                .chain(inverted(&element[side].spell(normaliser.budget)?))
                .collect();
            let candidate = group.normal_form(&shifted, normaliser)?;
            least = least.min((letter_count(&candidate), candidate, i));
        }
        let split = [
            least.1,
            self.elements[least.2][1 - side].spell(normaliser.budget)?,
        ];
        Ok(normaliser.splits.entry(key).or_insert(split).clone())
    }
}

/// For each element of the subgroup on one side, its products with the generators.
fn multiplication(
    group: &Group,
    pairs: &[[Word; 2]],
    side: usize,
    budget: &Budget,
) -> Result<Vec<Vec<usize>>, Fault> {
    let mut covering = group.covering(budget);
    let mut exponent = Int::ONE;
    for pair in pairs {
        let Some(order) = covering.order(&pair[side])? else {
            return Err(Fault::Infinite {
                side,
                element: pair[side].clone(),
            });
        };
        exponent = exponent.lcm(&order);
    }
    if group.cover().is_none() {
        limits::MATCHED.check(exponent.to_size())?;
        if let [_] = pairs {
            let order = exponent.to_size();
            return Ok((1..=order).map(|next| vec![next % order]).collect());
        }
        let words = Vec::from_iter(pairs.iter().map(|pair| pair[side].clone()));
        return Seen::multiplication(&mut covering, &words)?
            .map_err(|element| Fault::Infinite { side, element });
    }
    let mut sheets = IndexSet::from([Sheet::FIRST]);
    // For each sheet a word that leads there, and its label; for each other edge, the loop it
    // closes.
    let mut paths = vec![[Word::empty(), Word::empty()]];
    let mut loops = Vec::new();
    let mut table: Vec<Vec<usize>> = Vec::new();
    while table.len() < sheets.len() {
        let from = table.len();
        let mut row = Vec::new();
        for pair in pairs {
            let Move { to, label } = covering.read(&sheets[from], &pair[side])?;
            let path = [
                paths[from][0].times(&pair[side]),
                paths[from][1].times(&label),
            ];
            let (to, is_new) = sheets.insert_full(to);
            if is_new {
                paths.push(path);
            } else {
                loops.push([0, 1].map(|k| path[k].times(&paths[to][k].inverse())));
            }
            row.push(to);
        }
        table.push(row);
        limits::SHEETS.check(sheets.len())?;
        // The loops are checked as the walk grows: an infinite subgroup may reach too many sheets.
        if table.len() == sheets.len() || table.len().is_power_of_two() {
            for [element, label] in loops.drain(..) {
                if !covering.evaluate(&label)?.is_empty() {
                    return Err(Fault::Infinite { side, element });
                }
            }
        }
    }
    Ok(table)
}
