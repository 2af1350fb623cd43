//! A question under a homomorphism to matrices modulo a number.

use std::cell::RefCell;
use std::rc::Rc;

use hashbrown::HashMap;

use super::question::Question;
use crate::budget::{Budget, Halting};
use crate::integers::{Int, MatrixRing, Residues};
use crate::words::Reduction;

/// Powers are kept until they have about this many entries in all.
const KEPT_ENTRIES: usize = 400_000;

/// The images of the bases.
pub struct Image {
    pub ring: MatrixRing,
    /// Each with its inverse.
    bases: Vec<[Residues; 2]>,
    /// For each base, an exponent that gives 1, or 0 if none is known.
    pub periods: Vec<Int>,
    powers: RefCell<HashMap<(usize, Int), Rc<Residues>>>,
}

impl Image {
    /// With no periods yet.
    pub fn new(question: &Question, reduction: &Reduction, budget: &Budget) -> Halting<Image> {
        let bases = Vec::from_iter(question.powers.iter().map(|power| &power.base));
        Ok(Image {
            ring: reduction.ring,
            bases: reduction.values(&bases, budget)?,
            periods: vec![Int::ZERO; question.powers.len()],
            powers: RefCell::default(),
        })
    }

    /// Finds the order of each base that varies, and says whether none is larger than this.
    pub fn find_periods(
        &mut self,
        question: &Question,
        largest: usize,
        budget: &Budget,
    ) -> Halting<bool> {
        for (i, power) in question.powers.iter().enumerate() {
            if power.exponent.as_constant().is_none() && self.periods[i].is_zero() {
                let Some(order) = self.ring.order(&self.bases[i], largest as u64, budget)? else {
                    return Ok(false);
                };
                self.periods[i] = order.into();
            }
        }
        Ok(true)
    }

    /// A power of the base with this number.
    pub fn power(&self, i: usize, n: Int, budget: &Budget) -> Halting<Rc<Residues>> {
        budget.spend(8)?;
        let n = if self.periods[i].is_zero() {
            n
        } else {
            n.modulo(&self.periods[i])
        };
        let mut powers = self.powers.borrow_mut();
        if powers.len() * (8 + self.ring.rank.pow(2)) > KEPT_ENTRIES {
            powers.clear();
        }
        let key = (i, n);
        if let Some(known) = powers.get(&key) {
            return Ok(known.clone());
        }
        let power = Rc::new(self.ring.power(
            &self.bases[i][usize::from(key.1.is_negative())],
            &key.1,
            budget,
        )?);
        powers.insert(key, power.clone());
        Ok(power)
    }

    /// A fixed row times some of the powers at a point, or times their inverses.
    pub fn row(
        &self,
        question: &Question,
        powers: impl Iterator<Item = usize>,
        (point, sign): (&[Int], i32),
        budget: &Budget,
    ) -> Halting<Vec<u64>> {
        let mut row = self.ring.seeded_row();
        let mut next = Vec::with_capacity(row.len());
        for i in powers {
            let power = self.power(
                i,
                question.powers[i].exponent.at(point) * Int::from(sign),
                budget,
            )?;
            next.clear();
            self.ring.append_product(&row, &power, &mut next, budget)?;
            std::mem::swap(&mut row, &mut next);
        }
        Ok(row)
    }

    /// The entries of each equation's product minus the identity.
    pub fn error(&self, question: &Question, point: &[Int], budget: &Budget) -> Halting<Vec<u64>> {
        let ring = self.ring;
        let mut entries = Vec::new();
        for span in &question.equations {
            let mut product = ring.one();
            for i in span.clone() {
                product = ring.product(
                    &product,
                    &*self.power(i, question.powers[i].exponent.at(point), budget)?,
                    budget,
                )?;
            }
            for j in 0..ring.rank {
                let column = ring.column(&product, j).iter().enumerate();
                entries
                    .extend(column.map(|(i, entry)| {
                        (entry + ring.negated(u64::from(i == j))) % ring.modulus
                    }));
            }
        }
        Ok(entries)
    }

    /// Whether the equations hold here at a point.
    pub fn holds_at(&self, question: &Question, point: &[Int], budget: &Budget) -> Halting<bool> {
        for span in &question.equations {
            if self.row(question, span.clone(), (point, 1), budget)? != self.ring.seeded_row() {
                return Ok(false);
            }
        }
        Ok(self
            .error(question, point, budget)?
            .iter()
            .all(|&entry| entry == 0))
    }
}
