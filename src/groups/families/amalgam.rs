//! Amalgamated products over a finite subgroup, and free products: the paper's Theorem 24.
//!
//! Copies of the two covers are laid out on the least common multiple of their sheets. The sheets
//! are those of the first group. A letter of the second crosses the bridge, moves, and crosses
//! back.

use crate::groups::algorithms::britton::BrittonForm;
use crate::groups::core::sheets::on_parts;
use crate::words::Generator;
use std::rc::Rc;

use super::dehn_group::dehn_product;
use super::graph_product::graph_product;
use crate::budget::{Budget, Halting};
use crate::groups::algorithms::matching::Matching;
use crate::groups::core::decomposition::Decomposition;
use crate::groups::core::group::Splitting;
use crate::groups::core::sheets::sheet_bound;
use crate::groups::covers::bridge::Bridge;
use crate::groups::quotients::parts;
use crate::groups::splittings::edge::over_finite;
use crate::groups::{
    Abilities, Construction, Fault, Group, Labels, Move, Moves, Normaliser, Presented, Sheet,
    generators_of,
};
use crate::integers::Int;
use crate::words::{Graph, Letter, Syllable, Word};

struct Amalgam {
    groups: [Group; 2],
    matching: Matching,
    splitting: Rc<Splitting>,
}

/// `u = v` for each pair `[u, v]`.
pub fn amalgamated_product(
    groups: [Group; 2],
    pairs: Vec<[Word; 2]>,
    budget: &Budget,
) -> Result<Group, Fault> {
    let generators = generators_of(&groups, &[])?;
    let matching = Matching::new(groups.each_ref(), pairs, budget)?;
    let splitting = over_finite(&groups, None, matching.elements.clone());
    Group::new(
        generators,
        Amalgam {
            groups,
            matching,
            splitting,
        },
    )
}

/// The free product, as a graph group if all the factors are, and else as nested amalgams.
pub fn free_product(factors: &[Group], budget: &Budget) -> Result<Group, Fault> {
    if factors.len() > 1
        && let Some(dehn) = dehn_product(factors, budget)?
    {
        return Ok(dehn);
    }
    // On tuples of sheets orbits stay short, however many sheets a factor has.
    if factors.len() == 1
        || !factors
            .iter()
            .all(|factor| factor.counted_sheets().is_some())
        || factors.iter().all(|factor| factor.graph().is_some())
    {
        return graph_product(factors.to_vec(), Graph::new(factors.len(), []));
    }
    let (first, second) = factors.split_at(factors.len() / 2);
    amalgamated_product(
        [free_product(first, budget)?, free_product(second, budget)?],
        Vec::new(),
        budget,
    )
}

impl Amalgam {
    fn matching_relators(&self) -> Vec<Word> {
        self.matching
            .pairs
            .iter()
            .map(|[u, v]| u.times(&v.inverse()))
            .collect()
    }

    fn side(&self, syllable: Syllable) -> usize {
        usize::from(!self.groups[0].alphabet().contains(syllable.generator))
    }

    /// The side on which a path in the tree ends. It starts on the first.
    fn last_side(form: &BrittonForm<Vec<Syllable>>) -> usize {
        form.steps.len() % 2
    }

    /// Crosses the edge, with the part of the last factor that lies in the subgroup.
    fn change_side(
        &self,
        form: &mut BrittonForm<Vec<Syllable>>,
        normaliser: &mut Normaliser,
    ) -> Halting<()> {
        let (side, edge) = (Amalgam::last_side(form), Generator(0).letter());
        let split = self
            .matching
            .split(&self.groups[side], side, &form.last, normaliser)?;
        form.cross([edge, edge.inverse()][side], split);
        Ok(())
    }
}

impl Construction for Amalgam {
    fn description(&self) -> String {
        match self.matching.order() {
            1 => "free product".into(),
            order => format!("amalgamated product over a subgroup of order {order}"),
        }
    }

    fn parts(&self) -> &[Group] {
        &self.groups
    }

    fn size(&self, budget: &Budget) -> Halting<Option<Int>> {
        // It is finite only if one side is all of the common subgroup.
        let common = Some(self.matching.order().into());
        let [first, second] = [self.groups[0].size(budget)?, self.groups[1].size(budget)?];
        Ok(if first == common {
            second
        } else {
            first.filter(|_| second == common)
        })
    }

    /// Least coset representatives from the two groups in turn, and a last factor that is not in
    /// the subgroup unless it stands alone. An element of the subgroup is written in the first
    /// group.
    fn normal_form(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        let mut form = BrittonForm::default();
        for &syllable in word {
            if self.side(syllable) != Amalgam::last_side(&form) {
                self.change_side(&mut form, normaliser)?;
            }
            form.last.push(syllable);
        }
        let side = Amalgam::last_side(&form);
        if !form.steps.is_empty()
            && self
                .matching
                .split(&self.groups[side], side, &form.last, normaliser)?[0]
                .is_empty()
        {
            self.change_side(&mut form, normaliser)?;
        }
        let last = self.groups[Amalgam::last_side(&form)].normal_form(&form.last, normaliser)?;
        Ok(form
            .steps
            .into_iter()
            .flat_map(|(factor, _)| factor)
            .chain(last)
            .collect())
    }

    fn decomposition(&self) -> Option<Decomposition<Group>> {
        Some(Decomposition::Splitting(self.splitting.clone()))
    }

    fn abilities(self: Rc<Self>) -> Abilities {
        let [first, second] = self.groups.each_ref().map(sheet_bound);
        let are_counted = self
            .groups
            .iter()
            .all(|group| group.counted_sheets().is_some());
        let sheets = if are_counted {
            first.lcm(second)
        } else {
            first * second
        };
        let quotients = parts::of_amalgam(
            &self.groups,
            self.matching.elements.clone(),
            self.matching_relators(),
        );
        let covered = Abilities::covered(self.clone(), sheets, |amalgam, address, labels| {
            let bridge = Bridge::new(&amalgam.groups, Word::empty(), None, address, labels)?;
            Ok(Joined {
                bridge,
                amalgam: amalgam.clone(),
            })
        });
        on_parts(covered, self.parts(), self.splitting.clone(), quotients)
    }
}

impl Presented for Amalgam {
    fn relators(&self, _: &Budget) -> Halting<Vec<Word>> {
        Ok(self.matching_relators())
    }
}

struct Joined {
    amalgam: Rc<Amalgam>,
    bridge: Bridge,
}

impl Moves for Joined {
    fn step(&mut self, sheet: &Sheet, letter: Letter, labels: &mut Labels) -> Halting<Move> {
        if self.amalgam.side(letter.syllable()) == 0 {
            return self.bridge.sides[0].step(sheet, letter, labels);
        }
        let pairs = &self.amalgam.matching.pairs;
        let Move {
            to: across,
            label: there,
        } = self.bridge.cross(0, sheet, pairs, labels)?;
        let Move { to: moved, label } = self.bridge.sides[1].step(&across, letter, labels)?;
        let Move { to, label: back } = self.bridge.cross(1, &moved, pairs, labels)?;
        Ok(Move {
            to,
            label: Word::product([there, label, back]),
        })
    }

    fn anchor(&mut self, sheet: &Sheet) -> Word {
        self.bridge.sides[0].anchor(sheet)
    }
}
