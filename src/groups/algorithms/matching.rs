//! An isomorphism between two finite subgroups, checked, as HNN extensions and amalgams need it.

use super::finite_subgroup::multiplication;
use super::orbit::Orbit;
use crate::budget::{Budget, Halting};
use crate::groups::{Fault, Group, Normaliser};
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
        let table = |side: usize| {
            let words = Vec::from_iter(pairs.iter().map(|pair| pair[side].clone()));
            multiplication(groups[side], &words, budget)?
                .map_err(|element| Fault::Infinite { side, element })
        };
        let tables = [table(0)?, table(1)?];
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
