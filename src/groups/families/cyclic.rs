//! Finite cyclic groups: a sheet for each residue, and no labels.

use std::rc::Rc;

use crate::budget::{Budget, Halting};
use crate::groups::{
    Abilities, Construction, Fault, Group, Labels, Move, Moves, Normaliser, Presented, Sheet,
};
use crate::integers::Int;
use crate::limits;
use crate::words::{Generator, Letter, Syllable, Word};

#[derive(Clone, Copy)]
struct Cyclic {
    generator: Generator,
    order: i64,
}

/// The order must be positive.
pub fn finite_cyclic_group(generator: Generator, order: &Int) -> Result<Group, Fault> {
    let order = order.to_size();
    limits::SHEETS.check(order)?;
    Group::new(
        vec![generator],
        Cyclic {
            generator,
            order: order as i64,
        },
    )
}

impl Construction for Cyclic {
    fn description(&self) -> String {
        format!("cyclic group of order {}", self.order)
    }

    fn size(&self, _: &Budget) -> Halting<Option<Int>> {
        Ok(Some(self.order.into()))
    }

    fn size_reason(&self) -> String {
        format!("its generator has order {}", self.order)
    }

    /// The power nearest to zero, and the positive one of two that are equally near.
    fn normal_form(&self, word: &[Syllable], _: &mut Normaliser) -> Halting<Vec<Syllable>> {
        let residue = word
            .iter()
            .map(|s| i64::from(s.power))
            .sum::<i64>()
            .rem_euclid(self.order);
        let power = if 2 * residue > self.order {
            residue - self.order
        } else {
            residue
        };
        Ok(Vec::from_iter(
            (power != 0).then(|| self.generator.pow(power as i32)),
        ))
    }

    fn abilities(self: Rc<Self>) -> Abilities {
        let sheets = self.order.into();
        Abilities {
            is_abelian: true,
            ..Abilities::covered(self, sheets, |cyclic, _, _| Ok(**cyclic))
        }
    }
}

impl Presented for Cyclic {
    fn relators(&self, _: &Budget) -> Halting<Vec<Word>> {
        Ok(vec![
            Word::generator(self.generator).pow(&self.order.into()),
        ])
    }
}

impl Moves for Cyclic {
    fn step(&mut self, sheet: &Sheet, letter: Letter, _: &mut Labels) -> Halting<Move> {
        let residue = (&sheet.0 + Int::from(letter.syllable().power)).modulo(&self.order.into());
        Ok(Move {
            to: Sheet(residue),
            label: Word::empty(),
        })
    }

    fn anchor(&mut self, sheet: &Sheet) -> Word {
        Word::generator(self.generator).pow(&sheet.0)
    }
}
