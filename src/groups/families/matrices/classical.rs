//! SL and GL over Z and over the fields of prime order, by their usual generators.

use crate::budget::{Budget, Halting};
use crate::integers::{Int, Matrix, MatrixRing, Vector, add_multiple, inverse_modulo};
use crate::words::{Generator, Word};

/// One of these groups.
#[derive(Clone, Copy)]
pub struct Classical {
    pub size: usize,
    /// `None` is Z.
    pub prime: Option<u64>,
    pub is_special: bool,
}

/// The least generator of the units modulo a prime.
fn primitive_root(prime: u64, budget: &Budget) -> Halting<u64> {
    let mut factors = Vec::new();
    let mut rest = prime - 1;
    for factor in (2..).take_while(|d| d * d < prime) {
        if rest.is_multiple_of(factor) {
            factors.push(factor);
            while rest.is_multiple_of(factor) {
                rest /= factor;
            }
            if rest == 1 || primal_check::miller_rabin(rest) {
                break;
            }
        }
        budget.spend(1)?;
    }
    factors.extend((rest > 1).then_some(rest));
    let ring = MatrixRing {
        modulus: prime,
        rank: 1,
    };
    for root in 2..prime {
        let powers = factors.iter().map(|factor| {
            ring.power(
                &ring.matrix(|_, _| root),
                &((prime - 1) / factor).into(),
                budget,
            )
        });
        if !powers.collect::<Halting<Vec<_>>>()?.contains(&ring.one()) {
            return Ok(root);
        }
    }
    Ok(1)
}

impl Classical {
    /// The elementary matrices `e12`, `e13`, ..., and for GL the matrix `d`, whose first entry generates
    /// the units. From ten rows on the first is `e1_2`.
    pub fn generators(&self, budget: &Budget) -> Halting<Vec<(String, Matrix)>> {
        let with = |i: usize, j: usize, entry: Int| {
            let mut matrix = Matrix::identity(self.size);
            matrix.rows[i][j] = entry;
            matrix
        };
        let between = if self.size < 10 { "" } else { "_" };
        let pairs = (0..self.size)
            .flat_map(|i| (0..self.size).map(move |j| (i, j)))
            .filter(|(i, j)| i != j);
        let mut all = Vec::from_iter(pairs.map(|(i, j)| {
            (
                format!("e{}{between}{}", i + 1, j + 1),
                with(i, j, Int::ONE),
            )
        }));
        if !self.is_special {
            let unit = self.prime.map_or(Ok(-Int::ONE), |prime| {
                primitive_root(prime, budget).map(Int::from)
            })?;
            all.push(("d".into(), with(0, 0, unit)));
        }
        Ok(all)
    }

    /// The elementary matrix in this row and column, among the generators.
    fn elementary(&self, generators: &[Generator], i: usize, j: usize) -> Word {
        Word::generator(generators[i * (self.size - 1) + j - usize::from(j > i)])
    }

    /// Steinberg's relators, which present SL over Z from three rows on.
    pub fn relators(&self, generators: &[Generator]) -> Option<Vec<Word>> {
        let e = |i, j| self.elementary(generators, i, j);
        (self.prime.is_none() && self.size > 2).then_some(())?;
        let places = (0..self.size).flat_map(|i| (0..self.size).map(move |j| (i, j)));
        let places = Vec::from_iter(places.filter(|(i, j)| i != j));
        let mut relators =
            vec![Word::product([e(0, 1), e(1, 0).inverse(), e(0, 1)]).pow(&4.into())];
        for (&(i, j), &(k, l)) in places
            .iter()
            .flat_map(|a| places.iter().map(move |b| (a, b)))
        {
            if j == k && i != l {
                relators.push(e(i, j).commutator(&e(k, l)).times(&e(i, l).inverse()));
            } else if j != k && i != l && (i, j) < (k, l) {
                relators.push(e(i, j).commutator(&e(k, l)));
            }
        }
        if let Some(&sign) = generators.get(places.len()) {
            let sign = Word::generator(sign);
            let moved = |&(i, j): &(usize, usize)| {
                let power = if i == 0 || j == 0 {
                    e(i, j)
                } else {
                    e(i, j).inverse()
                };
                e(i, j).conjugate(&sign).times(&power)
            };
            relators.extend(places.iter().map(moved).chain([sign.times(&sign)]));
        }
        Some(relators)
    }

    /// The word for a matrix, if it lies in the group. Euclid's algorithm on the rows clears the
    /// columns from the last one on, and leaves the determinant in the first entry.
    pub fn word(
        &self,
        generators: &[Generator],
        matrix: &Matrix,
        budget: &Budget,
    ) -> Halting<Option<Word>> {
        let modulus = self.prime.map(Int::from);
        let (mut rows, mut factors) = (matrix.rows.clone(), Vec::new());
        let mut add = |rows: &mut [Vector], i: usize, times: Int, j: usize| {
            let other = rows[j].clone();
            add_multiple(&mut rows[i], &times, &other);
            for (entry, modulus) in rows[i].iter_mut().zip(modulus.iter().cycle()) {
                *entry = entry.modulo(modulus);
            }
            factors.push(self.elementary(generators, i, j).pow(&-times));
            budget.spend(30 + 3 * rows[i].iter().map(Int::cost).sum::<usize>())
        };
        let inverse = |unit: &Int| match self.prime {
            Some(prime) => inverse_modulo(unit.to_size() as u64, prime).map(Int::from),
            None => unit.abs().is_one().then(|| unit.clone()),
        };
        for j in (0..self.size).rev() {
            for i in 0..j {
                while !rows[i][j].is_zero() {
                    let (a, b) = (rows[i][j].clone(), rows[j][j].clone());
                    match () {
                        _ if b.is_zero() => add(&mut rows, j, a.signum().into(), i)?,
                        _ if a.abs() < b.abs() => add(&mut rows, j, -b.div_floor(&a), i)?,
                        _ => add(&mut rows, i, -a.div_floor(&b), j)?,
                    }
                }
            }
            let pivot = rows[j][j].clone();
            let Some(back) = inverse(&pivot).filter(|_| matrix.denominator.is_one()) else {
                return Ok(None);
            };
            if j > 0 && !pivot.is_one() {
                add(&mut rows, 0, (Int::ONE - &pivot) * &back, j)?;
                add(&mut rows, j, Int::ONE, 0)?;
                add(&mut rows, 0, pivot - Int::ONE, j)?;
            }
            let back = if j > 0 { Int::ONE } else { back };
            for i in j + 1..self.size {
                let times = -&rows[i][j] * &back;
                add(&mut rows, i, times, j)?;
            }
        }
        let exponent = match self.prime {
            _ if rows[0][0].is_one() => return Ok(Some(Word::product(factors))),
            _ if self.is_special => return Ok(None),
            None => 1,
            Some(modulus) => {
                let ring = MatrixRing { modulus, rank: 1 };
                let [root, unit] = [
                    primitive_root(modulus, budget)?,
                    rows[0][0].to_size() as u64,
                ]
                .map(|entry| ring.matrix(|_, _| entry));
                let pair = [root.clone(), ring.inverse(&root).expect("it is a unit")];
                ring.exponents(&pair, &unit, modulus - 1, budget)?[0]
            }
        };
        factors.push(Word::generator(generators[generators.len() - 1]).pow(&exponent.into()));
        Ok(Some(Word::product(factors)))
    }

    /// `None` over Z.
    pub fn order(&self) -> Option<Int> {
        let prime = Int::from(self.prime?);
        let whole = prime.pow(self.size as u32);
        let general =
            (0..self.size as u32).fold(Int::ONE, |product, i| product * (&whole - prime.pow(i)));
        Some(if self.is_special {
            general.div_floor(&(prime - Int::ONE))
        } else {
            general
        })
    }
}
