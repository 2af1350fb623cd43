//! Meeting in the middle on small exponents, for one solution.
//!
//! It works on fingerprints. A product `L R` is 1 only if `v L w = v R^-1 w`, for a row `v` and a
//! column `w` that are fixed once. These numbers go into a table for each `L`, and are looked up
//! for each `R`. Each half is cut once more, as `(v A) (B w)`, so a number costs one scalar
//! product.
//!
//! The caller checks each match.

use hashbrown::{HashSet, HashTable};

use crate::budget::{Budget, Halting};
use crate::integers::{Form, Int, MatrixRing, Residues, Unknown, Vector};
use crate::solver::case::Case;
use crate::solver::collector::Solution;
use crate::words::{Fingerprints, scramble};

/// The most products in one half. A table of that many takes 170 MB, and seconds to fill.
const LARGEST_HALF: usize = 25_000_000;
/// With more unknowns than this, two values for each are too many for that table.
const MOST_UNKNOWNS: usize = 2 * LARGEST_HALF.ilog2() as usize;
/// Constants count too, since each has a matrix. More could take hundreds of megabytes.
const MOST_FACTORS: usize = 400;
/// What a table takes for each product, just after it has doubled.
const BYTES_PER_PRODUCT: usize = 12;

/// Says whether a point whose fingerprints match is a solution.
pub type Check<'c> = dyn FnMut(&Vector) -> Halting<bool> + 'c;

/// Rounds of meeting in the middle, each with more values for each unknown. They can be paused.
pub struct Halves {
    /// The equation says that the product of these bases, with their exponents, is 1.
    bases: Fingerprints,
    exponents: Vec<Form>,
    /// The different values of each factor so far.
    factors: Vec<Vec<FactorValue>>,
    /// How many values the last round has given each unknown, and how many products that made.
    values: usize,
    products: usize,
    round: Option<HalvesRound>,
    is_over: bool,
}

/// A value of one factor.
#[derive(Clone)]
struct FactorValue {
    value: Option<(Unknown, Int)>,
    /// The factor's matrix, and the inverse of that.
    matrices: [Residues; 2],
}

/// The products of some factors: one for each row and column.
struct Half {
    /// In the order in which they were applied to `v` and to `w`.
    factors: [Vec<Vec<FactorValue>>; 2],
    rows: Vec<u64>,
    columns: Vec<u64>,
    ring: MatrixRing,
}

struct HalvesRound {
    left: Half,
    right: Half,
    /// The positions of the left products, by their numbers.
    table: HashTable<u32>,
    /// How many products have been dealt with, the left ones first.
    done: usize,
}

impl Halves {
    /// Whether each unknown occurs alone in one exponent, and they are neither too few nor too many.
    pub fn suits(exponents: &[Form], fewest: usize) -> bool {
        let mut seen = HashSet::new();
        let is_plain =
            |form: &Form| form.terms().len() <= 1 && form.unknowns().all(|x| seen.insert(x));
        exponents.len() <= MOST_FACTORS
            && exponents.iter().all(is_plain)
            && (fewest..=MOST_UNKNOWNS).contains(&seen.len())
    }

    /// The exponents must [suit](Halves::suits) it.
    pub fn new(bases: Fingerprints, exponents: Vec<Form>) -> Halves {
        Halves {
            factors: vec![Vec::new(); exponents.len()],
            bases,
            exponents,
            values: 0,
            products: 0,
            round: None,
            is_over: false,
        }
    }

    /// Whether a further round would be too large, or have nothing new.
    pub fn is_over(&self) -> bool {
        self.is_over
    }

    /// Goes on for about this much work.
    pub fn run(
        &mut self,
        root: &Case,
        work: u64,
        check: &mut Check,
        budget: &Budget,
    ) -> Halting<Option<Solution>> {
        let ends = budget.work().saturating_add(work);
        while budget.work() < ends && !self.is_over {
            let Some(round) = &mut self.round else {
                self.round = self.next_round(root, budget)?;
                self.is_over = self.round.is_none();
                continue;
            };
            if round.done == round.left.count() + round.right.count() {
                self.round = None;
            } else if let Some(point) = round.advance(root, check, budget)? {
                let route = Vec::new();
                return Ok(Some(Solution { point, route }));
            }
        }
        Ok(None)
    }

    fn next_round(&mut self, root: &Case, budget: &Budget) -> Halting<Option<HalvesRound>> {
        // Rounds grow by a factor, so that the last costs about as much as all before it.
        let values = self.values + 1 + self.values / 5;
        for factor in 0..self.factors.len() {
            self.widen(factor, values, root, budget)?;
        }
        self.values = values;
        let ring = self.bases.ring;
        let mut left = self.factors.clone();
        let mut right = split_evenly(&mut left);
        let [entries, probes] = [count(&left), count(&right)];
        let products = entries.saturating_mul(probes);
        if products <= self.products
            || entries.max(probes) > LARGEST_HALF
            || budget.reserve(BYTES_PER_PRODUCT * entries).is_err()
        {
            return Ok(None);
        }
        self.products = products;
        right.reverse();
        for choice in right.iter_mut().flatten() {
            choice.matrices.reverse();
        }
        Ok(Some(HalvesRound {
            left: Half::new(left, ring, budget)?,
            right: Half::new(right, ring, budget)?,
            table: HashTable::with_capacity(entries),
            done: 0,
        }))
    }

    /// Lets a factor's unknown take so many values, those nearest to its default.
    fn widen(&mut self, factor: usize, values: usize, root: &Case, budget: &Budget) -> Halting<()> {
        let form = &self.exponents[factor];
        let choices = &mut self.factors[factor];
        let power = |n: &Int| self.bases.power(factor, n, budget);
        let Some((x, a)) = form.terms().first() else {
            if choices.is_empty() {
                choices.push(FactorValue {
                    value: None,
                    matrices: power(&form.constant)?,
                });
            }
            return Ok(());
        };
        let offsets = (1..=values as i64).flat_map(|k| [k, -k]);
        let nearest = std::iter::once(0)
            .chain(offsets)
            .map(|k| root.default_value(*x) + Int::from(k))
            .filter(|value| root.range_of(*x).contains(value));
        for value in nearest.take(values).skip(self.values) {
            let matrices = power(&(a * &value + &form.constant))?;
            budget.spend(choices.len())?;
            if choices.iter().all(|known| known.matrices != matrices) {
                choices.push(FactorValue {
                    value: Some((*x, value)),
                    matrices,
                });
            }
        }
        Ok(())
    }
}

/// How many ways there are to choose a value of each factor.
fn count(factors: &[Vec<FactorValue>]) -> usize {
    factors.iter().map(Vec::len).fold(1, usize::saturating_mul)
}

/// Takes the last factors off, so that both parts have about as many products.
fn split_evenly(factors: &mut Vec<Vec<FactorValue>>) -> Vec<Vec<FactorValue>> {
    let all: u64 = factors.iter().map(|choices| weight(choices)).sum();
    let mut before = 0;
    let is_left = |choices: &&Vec<FactorValue>| {
        before += weight(choices);
        2 * before <= all + weight(choices)
    };
    let middle = factors.iter().take_while(is_left).count();
    factors.split_off(middle)
}

/// About eight times the logarithm of the number of choices.
fn weight(choices: &[FactorValue]) -> u64 {
    (choices.len() as u128)
        .saturating_pow(8)
        .max(1)
        .ilog2()
        .into()
}

impl Half {
    fn new(mut first: Vec<Vec<FactorValue>>, ring: MatrixRing, budget: &Budget) -> Halting<Half> {
        let mut last = split_evenly(&mut first);
        last.reverse();
        for choice in last.iter_mut().flatten() {
            choice.matrices[0] = ring.transposed(&choice.matrices[0]);
        }
        let images = |factors: &[Vec<FactorValue>], seed: u32| {
            let entry = |i| scramble(i as u32, seed) % ring.modulus;
            let mut vectors: Vec<u64> = (0..ring.rank).map(entry).collect();
            for choices in factors {
                for vector in std::mem::take(&mut vectors).chunks(ring.rank) {
                    for choice in choices {
                        ring.append_product(vector, &choice.matrices[0], &mut vectors, budget)?;
                    }
                }
            }
            Halting::Ok(vectors)
        };
        Ok(Half {
            rows: images(&first, 0)?,
            columns: images(&last, 1)?,
            factors: [first, last],
            ring,
        })
    }

    /// How many products share a row.
    fn width(&self) -> usize {
        self.columns.len() / self.ring.rank
    }

    fn count(&self) -> usize {
        self.rows.len() / self.ring.rank * self.width()
    }

    /// The numbers of the products in the row that starts at this position.
    fn numbers(&self, start: usize) -> impl Iterator<Item = u64> {
        let rank = self.ring.rank;
        let row = &self.rows[start / self.width() * rank..][..rank];
        self.columns
            .chunks(rank)
            .map(|column| self.ring.dot(row, column))
    }

    /// The number of the product at a position.
    fn number(&self, position: usize) -> u64 {
        let rank = self.ring.rank;
        let row = &self.rows[position / self.width() * rank..][..rank];
        let column = &self.columns[position % self.width() * rank..][..rank];
        self.ring.dot(row, column)
    }

    /// Enters the values that gave the product at a position.
    fn assign(&self, mut position: usize, point: &mut Vector) {
        for choices in self.factors.iter().flatten().rev() {
            if let Some((x, value)) = &choices[position % choices.len()].value {
                point[x.0] = value.clone();
            }
            position /= choices.len();
        }
    }
}

impl HalvesRound {
    /// Enters one row of the left half, or looks up one of the right.
    fn advance(
        &mut self,
        root: &Case,
        check: &mut Check,
        budget: &Budget,
    ) -> Halting<Option<Vector>> {
        let HalvesRound {
            left,
            right,
            table,
            done,
        } = self;
        let is_filling = *done < left.count();
        let (half, start) = if is_filling {
            (&*left, *done)
        } else {
            (&*right, *done - left.count())
        };
        *done += half.width();
        budget.spend(half.width() * (3 + half.ring.rank / 8))?;
        // The numbers come first, so that the table's cache misses can overlap.
        let numbers: Vec<u64> = half.numbers(start).collect();
        let number_at = |position: &u32| left.number(*position as usize);
        for (position, number) in (start..).zip(numbers) {
            let is_same = |other: &u32| number_at(other) == number;
            if is_filling {
                table
                    .entry(spread(number), is_same, |other| spread(number_at(other)))
                    .or_insert(position as u32);
            } else if let Some(&partner) = table.find(spread(number), is_same) {
                let unknowns = (0..root.unknowns()).map(Unknown);
                let mut point: Vector = unknowns.map(|x| root.default_value(x)).collect();
                left.assign(partner as usize, &mut point);
                right.assign(position, &mut point);
                budget.spend(10 * point.len())?;
                if check(&point)? {
                    return Ok(Some(point));
                }
            }
        }
        Ok(None)
    }
}

/// A residue is as good as random already, except that the table also looks at the highest bits.
fn spread(number: u64) -> u64 {
    number.wrapping_mul(0x9e37_79b9_7f4a_7c15)
}
