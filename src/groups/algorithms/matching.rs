//! An isomorphism between two finite subgroups, checked, as HNN extensions and amalgams need it.
//!
//! A finite subgroup acts freely on the sheets. So words generate one exactly when a walk along
//! them never reaches one sheet with two labels, and the sheets reached are then its elements.

use super::orbit::Orbit;
use super::seen::Seen;
use crate::budget::{Budget, Halting};
use crate::groups::core::word_problem::WordProblem;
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
        let mut positions = Orbit::new([[0, 0]], pairs.len(), None);
        let mut elements = vec![[Word::empty(), Word::empty()]];
        while let Some((from, i)) = positions.next_step() {
            budget.spend(50)?;
            let to = [0, 1].map(|side| tables[side][positions.points[from][side]][i]);
            let element = [0, 1].map(|side| elements[from][side].times(&pairs[i][side]));
            let earlier = [0, 1].map(|side| known[side][to[side]]);
            if earlier == [None, None] {
                let (number, _) = positions.reach(to)?;
                known[0][to[0]] = Some(number);
                known[1][to[1]] = Some(number);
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
    let mut word_problem = WordProblem::new(group, budget);
    let mut exponent = Int::ONE;
    for pair in pairs {
        let Some(order) = word_problem.order(&pair[side])? else {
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
        return Seen::multiplication(&mut word_problem, &words)?
            .map_err(|element| Fault::Infinite { side, element });
    }
    let mut sheets = Orbit::new([Sheet::FIRST], pairs.len(), Some(limits::SHEETS));
    // For each sheet a word that leads there, and its label; for each other edge, the loop it
    // closes.
    let mut paths = vec![[Word::empty(), Word::empty()]];
    let mut loops = Vec::new();
    let mut table = vec![Vec::new()];
    while let Some((from, i)) = sheets.next_step() {
        let Move { to, label } = word_problem
            .covering
            .read(&sheets.points[from], &pairs[i][side])?;
        let path = [
            paths[from][0].times(&pairs[i][side]),
            paths[from][1].times(&label),
        ];
        let (to, is_new) = sheets.reach(to)?;
        if is_new {
            paths.push(path);
            table.push(Vec::new());
        } else {
            loops.push([0, 1].map(|k| path[k].times(&paths[to][k].inverse())));
        }
        table[from].push(to);
        // The loops are checked as the walk grows: an infinite subgroup may reach too many sheets.
        if i + 1 == pairs.len() && (from + 1 == table.len() || (from + 1).is_power_of_two()) {
            for [element, label] in loops.drain(..) {
                if !word_problem.covering.evaluate(&label)?.is_empty() {
                    return Err(Fault::Infinite { side, element });
                }
            }
        }
    }
    Ok(table)
}
