//! Words in a wreath product of abelian groups, or in BS(1, q), as lamps and a cursor.
//!
//! The lamps are a Laurent polynomial, and `(f, s) (g, t) = (f + X^s g, s + t)`. A huge power is a
//! geometric series, and is kept as a fraction. BS(1, q) is Z wr Z with `q` put for `X`.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::alphabet::Generator;
use super::word::Word;
use crate::budget::{Budget, Halting};
use crate::integers::{Int, Vector};
use crate::limits;

/// A power is written out if that gives at most so many lamps. A fraction costs a factor in all that it is added to.
const WRITTEN_LAMPS: usize = 2_000;

/// The coefficient of each lamp that is lit. A lamp is its position, and then its kind.
pub type LitLamps = BTreeMap<Vector, Int>;

/// A group's embedding.
pub struct Lamps {
    pub generators: HashMap<Generator, LampElement>,
    /// How many coordinates a position has.
    pub rank: usize,
    pub values: LampValues,
}

/// When some lamps count as none.
pub enum LampValues {
    /// Each kind of lamp has this order, or zero.
    Orders(Vec<Int>),
    /// There is one kind, and `q` of them are one at the next position.
    Base(Int),
}

/// An element. Its lamps are the numerator, over `X^s - 1` for each of the denominators.
#[derive(Clone)]
pub struct LampElement {
    pub numerator: LitLamps,
    /// In order, each lexicographically positive.
    pub denominators: Vec<Vector>,
    pub shift: Vector,
}

/// A lamp or a position, moved by a shift.
pub fn shifted(lamp: &[Int], shift: &[Int]) -> Vector {
    let mut moved = lamp.to_vec();
    moved.iter_mut().zip(shift).for_each(|(x, s)| *x += s);
    moved
}

/// The least list that holds both, with their repeats.
pub fn common_denominators(first: &[Vector], second: &[Vector]) -> Vec<Vector> {
    let mut all = [first, &lacking(first, second)].concat();
    all.sort();
    all
}

/// What the second list has more than the first.
fn lacking(first: &[Vector], second: &[Vector]) -> Vec<Vector> {
    let mut unused = Vec::from_iter(first);
    let is_more = |s: &&Vector| {
        unused
            .iter()
            .position(|other| other == s)
            .map(|at| unused.swap_remove(at))
            .is_none()
    };
    second.iter().filter(is_more).cloned().collect()
}

impl LampElement {
    /// Some lamps, and a shift.
    pub fn new(lamps: impl IntoIterator<Item = (Vector, Int)>, shift: Vector) -> LampElement {
        LampElement {
            numerator: lamps
                .into_iter()
                .filter(|(_, value)| !value.is_zero())
                .collect(),
            denominators: Vec::new(),
            shift,
        }
    }

    /// Whether it moves the cursor.
    pub fn moves(&self) -> bool {
        !self.shift.iter().all(Int::is_zero)
    }
}

impl Lamps {
    /// The order of a lamp, or zero.
    pub fn order_of(&self, lamp: &[Int]) -> &Int {
        static INFINITE: Int = Int::ZERO;
        match &self.values {
            LampValues::Orders(orders) => &orders[lamp[self.rank].to_size()],
            LampValues::Base(_) => &INFINITE,
        }
    }

    /// Adds `factor X^shift more`.
    fn add(
        &self,
        sum: &mut LitLamps,
        more: &LitLamps,
        shift: &[Int],
        factor: &Int,
        budget: &Budget,
    ) -> Halting<()> {
        for (lamp, value) in more {
            let lamp = shifted(lamp, shift);
            budget.spend(
                20 + lamp
                    .iter()
                    .chain([value, factor])
                    .map(Int::cost)
                    .sum::<usize>(),
            )?;
            let mut total = sum.remove(&lamp).unwrap_or_default() + value * factor;
            if !self.order_of(&lamp).is_zero() {
                total = total.modulo(self.order_of(&lamp));
            }
            limits::INTEGER.check(total.bits())?;
            sum.extend((!total.is_zero()).then_some((lamp, total)));
        }
        Ok(limits::LAMPS.check(sum.len())?)
    }

    /// The product with `X^shift - 1`.
    fn times_binomial(
        &self,
        lamps: &LitLamps,
        shift: &[Int],
        budget: &Budget,
    ) -> Halting<LitLamps> {
        let mut product = LitLamps::new();
        self.add(&mut product, lamps, shift, &Int::ONE, budget)?;
        self.add(&mut product, lamps, &[], &-Int::ONE, budget)?;
        Ok(product)
    }

    /// The numerator of an element over more denominators.
    pub fn numerator_over(
        &self,
        element: &LampElement,
        denominators: &[Vector],
        budget: &Budget,
    ) -> Halting<LitLamps> {
        let mut more = lacking(&element.denominators, denominators).into_iter();
        more.try_fold(element.numerator.clone(), |lamps, shift| {
            self.times_binomial(&lamps, &shift, budget)
        })
    }

    /// An element that moves, with its lamps over `X^shift - 1`. That times `X^(n shift) - 1` is the lamps of its `n`th power.
    pub fn series(&self, element: &LampElement, budget: &Budget) -> Halting<LampElement> {
        let mut series = element.clone();
        let backwards = Vec::from_iter(element.shift.iter().map(|x| -x));
        if backwards > element.shift {
            series.numerator.clear();
            self.add(
                &mut series.numerator,
                &element.numerator,
                &backwards,
                &-Int::ONE,
                budget,
            )?;
        }
        if !series.numerator.is_empty() {
            series
                .denominators
                .push(backwards.max(element.shift.clone()));
            series.denominators.sort();
        }
        Ok(series)
    }

    fn times(
        &self,
        first: &LampElement,
        second: &LampElement,
        budget: &Budget,
    ) -> Halting<LampElement> {
        budget.spend(30 + 10 * first.numerator.len())?;
        let mut denominators = common_denominators(&first.denominators, &second.denominators);
        let mut numerator = self.numerator_over(first, &denominators, budget)?;
        self.add(
            &mut numerator,
            &self.numerator_over(second, &denominators, budget)?,
            &first.shift,
            &Int::ONE,
            budget,
        )?;
        denominators.retain(|_| !numerator.is_empty());
        Ok(LampElement {
            numerator,
            denominators,
            shift: shifted(&first.shift, &second.shift),
        })
    }

    fn power(&self, base: &LampElement, exponent: &Int, budget: &Budget) -> Halting<LampElement> {
        let shift = Vec::from_iter(base.shift.iter().map(|x| x * exponent));
        limits::INTEGER.check(shift.iter().map(Int::bits).max().unwrap_or(0))?;
        let mut power = LampElement {
            numerator: LitLamps::new(),
            denominators: base.denominators.clone(),
            shift,
        };
        let copies = exponent.abs().to_size();
        if !base.moves() || base.numerator.is_empty() {
            self.add(&mut power.numerator, &base.numerator, &[], exponent, budget)?;
        } else if copies <= 2 || copies.saturating_mul(base.numerator.len()) <= WRITTEN_LAMPS {
            let first = Int::ZERO.min(exponent.clone());
            for copy in (0..copies).map(|i| &first + Int::from(i)) {
                let at = Vec::from_iter(base.shift.iter().map(|x| x * &copy));
                self.add(
                    &mut power.numerator,
                    &base.numerator,
                    &at,
                    &exponent.signum().into(),
                    budget,
                )?;
            }
        } else {
            let series = self.series(base, budget)?;
            power.numerator = self.times_binomial(&series.numerator, &power.shift, budget)?;
            power.denominators = series.denominators;
        }
        Ok(power)
    }

    /// The element of a word.
    pub fn element(&self, word: &Word, budget: &Budget) -> Halting<LampElement> {
        word.value(
            &LampElement::new([], vec![Int::ZERO; self.rank]),
            &|g| &self.generators[&g],
            &|first, second| self.times(first, second, budget),
            &|base, exponent| self.power(base, exponent, budget),
            budget,
        )
    }
}
