//! Blocks of lamps at unknown places, and the cases in which the lowest lamp of their sum goes out.

use std::collections::BTreeMap;
use std::rc::Rc;

use indexmap::IndexMap;

use crate::budget::{Budget, Halting};
use crate::integers::{Form, Int, Lattice, Range, Vector};
use crate::limits;
use crate::solver::case::{Case, Origin};
use crate::words::{Factor, LampValues, Lamps, common_denominators, shifted};

/// `X^place` times a polynomial whose coefficients are affine in the unknowns.
#[derive(Clone)]
pub struct LampBlock {
    pub place: Rc<[Form]>,
    /// In order. Those before `first` are zero on the case's lattice.
    terms: Rc<[(Vector, Form)]>,
    first: usize,
}

/// An equation as blocks whose sum must vanish, and the forms that must vanish for the cursor to return.
pub struct BlockSum {
    pub blocks: Vec<LampBlock>,
    pub cursor: Vec<Form>,
}

/// Works on the blocks of one group.
#[derive(Clone, Copy)]
pub struct Summer<'a> {
    pub lamps: &'a Lamps,
    pub budget: &'a Budget,
}

impl LampBlock {
    fn new(place: Rc<[Form]>, terms: impl IntoIterator<Item = (Vector, Form)>) -> LampBlock {
        LampBlock {
            place,
            terms: terms.into_iter().collect(),
            first: 0,
        }
    }

    /// In BS(1, q), the block `coefficient q^height`.
    pub fn single(height: Form, coefficient: Form) -> LampBlock {
        LampBlock::new([height].into(), [(vec![Int::ZERO; 2], coefficient)])
    }

    fn terms(&self) -> &[(Vector, Form)] {
        &self.terms[self.first..]
    }

    /// The coefficient of its lowest lamp.
    pub fn coefficient(&self) -> &Form {
        &self.terms()[0].1
    }

    /// The first coordinate of its lowest lamp.
    pub fn height(&self) -> Form {
        self.foot(0)
    }

    /// A coordinate of its lowest lamp. The last is its kind.
    fn foot(&self, coordinate: usize) -> Form {
        let offset = &self.terms()[0].0[coordinate];
        self.place
            .get(coordinate)
            .map_or_else(|| Form::constant(offset.clone()), |form| form.plus(offset))
    }
}

/// The case in which each form lies in its range, unless that is seen to be empty.
pub fn within(
    case: &Rc<Case>,
    bounds: impl IntoIterator<Item = (Form, Range)>,
    budget: &Budget,
) -> Halting<Option<Rc<Case>>> {
    let mut case = case.clone();
    for (form, range) in bounds {
        if !Case::bound(&mut case, &form, &range, Origin::Assumed, budget)? {
            return Ok(None);
        }
    }
    Ok(Some(case))
}

/// The bound that makes a form zero.
pub fn vanishes(form: Form) -> (Form, Range) {
    (form, Range::exactly(Int::ZERO))
}

impl Summer<'_> {
    /// A power that moves is the difference of two blocks. All is multiplied by the denominators, which
    /// are no zero divisors.
    pub fn sum_of(&self, factors: &[&Factor]) -> Halting<BlockSum> {
        let (lamps, budget) = (self.lamps, self.budget);
        let (mut elements, mut denominators) = (Vec::new(), Vec::new());
        for Factor { word, exponent } in factors {
            let mut element = lamps.element(word, budget)?;
            if exponent.is_some() && element.moves() {
                element = lamps.series(&element, budget)?;
            }
            denominators = common_denominators(&denominators, &element.denominators);
            elements.push(element);
        }
        let once = Form::constant(Int::ONE);
        let (mut blocks, mut cursor) = (Vec::new(), vec![Form::default(); lamps.rank]);
        for (Factor { exponent, .. }, element) in factors.iter().zip(elements) {
            let numerator = lamps.numerator_over(&element, &denominators, budget)?;
            budget.spend(
                40 * numerator.len() + cursor.iter().map(|form| form.terms().len()).sum::<usize>(),
            )?;
            let mut put = |cursor: &[Form], times: &Form| {
                let terms = numerator
                    .iter()
                    .map(|(lamp, value)| (lamp.clone(), times.times(value)));
                blocks.push(LampBlock::new(cursor.into(), terms));
            };
            let is_series = exponent.is_some() && element.moves();
            let times = exponent.as_ref().unwrap_or(&once);
            put(
                &cursor,
                &if is_series {
                    once.negated()
                } else {
                    times.clone()
                },
            );
            cursor = cursor
                .iter()
                .zip(&element.shift)
                .map(|(form, step)| form.add_multiple(step, times))
                .collect();
            if is_series {
                put(&cursor, &once);
            }
        }
        Ok(BlockSum { blocks, cursor })
    }

    /// Blocks at a constant distance become one, and those that vanish on the lattice go.
    pub fn gathered(&self, blocks: &[LampBlock], lattice: &Lattice) -> Halting<Vec<LampBlock>> {
        let mut classes =
            IndexMap::<Vector, Vec<&LampBlock>, hashbrown::DefaultHashBuilder>::default();
        for block in blocks {
            self.budget.spend(
                20 + block
                    .place
                    .iter()
                    .map(|form| form.terms().len() * lattice.dimension())
                    .sum::<usize>()
                    / 2,
            )?;
            classes
                .entry(
                    block
                        .place
                        .iter()
                        .flat_map(|form| lattice.slopes(form))
                        .collect(),
                )
                .or_default()
                .push(block);
        }
        let mut gathered = Vec::new();
        for class in classes.values() {
            let mut sum = class[0].clone();
            if class.len() > 1 {
                let mut terms = BTreeMap::<Vector, Form>::new();
                for block in class {
                    self.budget.spend(25 * block.terms().len())?;
                    let gap = |(form, first): (&Form, &Form)| {
                        form.at(&lattice.base) - first.at(&lattice.base)
                    };
                    let distance =
                        Vec::from_iter(block.place.iter().zip(sum.place.iter()).map(gap));
                    for (lamp, coefficient) in block.terms() {
                        let total = terms.entry(shifted(lamp, &distance)).or_default();
                        *total = total.add_multiple(&Int::ONE, coefficient);
                    }
                }
                terms.retain(|lamp, total| {
                    !total
                        .as_constant()
                        .is_some_and(|n| self.lamps.order_of(lamp).divides(n))
                });
                sum = LampBlock::new(sum.place, terms);
            }
            gathered.extend(match &self.lamps.values {
                LampValues::Orders(_) => self.without_zeros(sum, lattice)?,
                LampValues::Base(base) => self.carried(sum, base, lattice)?,
            });
        }
        Ok(gathered)
    }

    fn without_zeros(&self, mut block: LampBlock, lattice: &Lattice) -> Halting<Option<LampBlock>> {
        while let Some((lamp, coefficient)) = block.terms().first() {
            self.budget
                .spend(5 + coefficient.terms().len() * lattice.dimension())?;
            let order = self.lamps.order_of(lamp);
            if !order.divides(&coefficient.at(&lattice.base))
                || !order.divides(&lattice.step(coefficient))
            {
                return Ok(Some(block));
            }
            block.first += 1;
        }
        Ok(None)
    }

    /// The same number, with a lowest coefficient that the base does not divide, or else as one term that varies.
    fn carried(
        &self,
        mut block: LampBlock,
        base: &Int,
        lattice: &Lattice,
    ) -> Halting<Option<LampBlock>> {
        self.budget.spend(5 * block.terms().len())?;
        let varies = |block: &LampBlock| {
            block
                .terms()
                .iter()
                .any(|(_, coefficient)| lattice.value(coefficient).is_none())
        };
        if varies(&block) {
            block = self.as_one_term(&block, base)?;
            if varies(&block) {
                return Ok(Some(block));
            }
        }
        let mut terms = Vec::from_iter(
            block
                .terms()
                .iter()
                .rev()
                .map(|(lamp, value)| (lamp[0].clone(), value.at(&lattice.base))),
        );
        while let Some((position, value)) = terms.pop_if(|(_, value)| base.divides(value)) {
            self.budget.spend(10 + 4 * value.bits() / 64)?;
            let (position, carry) = (position + Int::ONE, value.div_floor(base));
            match terms.last_mut() {
                _ if carry.is_zero() => {}
                Some((next, value)) if *next == position => *value += carry,
                _ => terms.push((position, carry)),
            }
        }
        let terms = terms
            .into_iter()
            .rev()
            .map(|(position, value)| (vec![position, Int::ZERO], Form::constant(value)));
        Ok(Some(LampBlock::new(block.place, terms)).filter(|block| !block.terms.is_empty()))
    }

    /// In BS(1, q), a block with its polynomial's value as its only coefficient.
    pub fn as_one_term(&self, block: &LampBlock, base: &Int) -> Halting<LampBlock> {
        let mut total = Form::default();
        for (lamp, coefficient) in block.terms() {
            let gap = (&lamp[0] - &block.terms()[0].0[0]).to_size();
            limits::INTEGER.check(gap.saturating_mul(base.bits()))?;
            let scale = base.pow(gap as u32);
            self.budget
                .spend(20 * scale.cost() * (1 + coefficient.terms().len()))?;
            total = total.add_multiple(&scale, coefficient);
        }
        Ok(LampBlock::single(block.height(), total))
    }

    /// The cases in which the lowest lamp of the sum goes out, where that lies below a ceiling. The first
    /// block that has it has a coefficient of zero there, or a later block has it too.
    pub fn cancellations(
        &self,
        blocks: &[LampBlock],
        case: &Rc<Case>,
        ceiling: Option<&Form>,
    ) -> Halting<Vec<Rc<Case>>> {
        let (rank, budget) = (self.lamps.rank, self.budget);
        let heights = Vec::from_iter(blocks.iter().map(LampBlock::height));
        // With one coordinate and one kind of lamp, equal heights are equal lamps.
        let is_total = rank == 1
            && !matches!(&self.lamps.values, LampValues::Orders(orders) if orders.len() > 1);
        let mut cases = Vec::new();
        for (i, block) in blocks.iter().enumerate() {
            let above = |j: usize, is_strictly: bool| {
                (
                    heights[j].minus(&heights[i]),
                    Range::at_least(i32::from(is_strictly && is_total).into()),
                )
            };
            let under_ceiling =
                ceiling.map(|ceiling| (ceiling.minus(&heights[i]), Range::at_least(Int::ONE)));
            let others = (0..blocks.len()).map(|j| above(j, j < i));
            let Some(mut lowest) = within(case, others.chain(under_ceiling), budget)? else {
                continue;
            };
            let (mut dark, order) = (lowest.clone(), self.lamps.order_of(&block.terms()[0].0));
            if Case::divide(
                &mut dark,
                block.coefficient(),
                order,
                Origin::Assumed,
                budget,
            )? {
                cases.push(dark);
            }
            for (j, other) in blocks.iter().enumerate().skip(i + 1) {
                let meeting = (0..=rank)
                    .rev()
                    .map(|k| vanishes(other.foot(k).minus(&block.foot(k))));
                cases.extend(within(&lowest, meeting, budget)?);
                match within(&lowest, [above(j, true)], budget)? {
                    Some(apart) => lowest = apart,
                    None => break,
                }
            }
        }
        Ok(cases)
    }
}
