//! The order of a matrix modulo a number, and the relations between commuting ones.
//!
//! A multiple of the order is factored, and each prime is then dealt with apart, as by Pohlig and
//! Hellman. Only primes below 2^64 are used, since those are proved to be prime.

use std::cmp::Ordering;

use hashbrown::HashMap;

use super::factoring::{as_small_prime, divisor};
use super::matrices::{MatrixRing, Residues, inverse_modulo, times};
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::integers::form::Form;
use crate::integers::int::Int;
use crate::integers::lattice::Lattice;
use crate::integers::matrix::{Vector, add_multiple, unit};

/// The prime factors that are left of a product, once each factor has gone that `may_go` allows.
/// It is given the product of the others.
fn needed_primes(
    mut open: Vec<Int>,
    may_go: impl Fn(&Int) -> Halting<bool>,
    budget: &Budget,
) -> Halting<Vec<u64>> {
    let mut product = open.iter().fold(Int::ONE, |all, n| all * n);
    let mut primes = Vec::new();
    while let Some(n) = open.pop() {
        let others = product.div_floor(&n);
        if n.is_one() || may_go(&others)? {
            product = others;
        } else if let Some(prime) = as_small_prime(&n) {
            primes.push(prime);
        } else {
            let part = divisor(&n, budget)?;
            open.extend([n.div_floor(&part), part]);
        }
    }
    primes.sort_unstable();
    Ok(primes)
}

fn product_of(primes: &[u64]) -> Int {
    primes.iter().fold(Int::ONE, |all, &p| all * Int::from(p))
}

impl MatrixRing {
    /// The prime factors of the order of an invertible matrix, unless they are too hard to find.
    ///
    /// Modulo `p^e` the order divides a power of `p` times the first few cyclotomic polynomials at `p`.
    fn primes_of_order(&self, matrix: &Residues, budget: &Budget) -> Halting<Option<Vec<u64>>> {
        budget.look_for(effort::LAST, || {
            let mut primes = needed_primes(vec![self.modulus.into()], |_| Ok(false), budget)?;
            primes.dedup();
            let mut factors = vec![Int::from(self.modulus)];
            for &p in &primes {
                factors.extend(vec![Int::from(p); (self.rank as u64).ilog(p) as usize]);
            }
            let mut rest = matrix.clone();
            for factor in &factors {
                rest = self.power(&rest, factor, budget)?;
            }
            let mut cyclotomic = vec![Vec::<Int>::new(); primes.len()];
            for degree in 1..=self.rank {
                if rest == self.one() {
                    break;
                }
                for (&p, values) in primes.iter().zip(&mut cyclotomic) {
                    let earlier = (1..degree).filter(|d| degree % d == 0);
                    let whole = Int::from(p).pow(degree as u32) - Int::ONE;
                    let value = earlier.fold(whole, |all, d| all.div_floor(&values[d - 1]));
                    rest = self.power(&rest, &value, budget)?;
                    factors.push(value.clone());
                    values.push(value);
                }
            }
            let kills = |n: &Int| Ok(self.power(matrix, n, budget)? == self.one());
            (rest == self.one())
                .then(|| needed_primes(factors, kills, budget))
                .transpose()
        })
    }

    /// The order of a matrix that comes with its inverse.
    pub fn exact_order(&self, pair: &[Residues; 2], budget: &Budget) -> Halting<Int> {
        if let Some(primes) = self.primes_of_order(&pair[0], budget)? {
            return Ok(product_of(&primes));
        }
        let order = self.order(pair, u64::MAX, budget)?;
        Ok(order.expect("the memory ends before the count").into())
    }

    /// Whether each two of the matrices commute.
    pub fn commute(&self, matrices: &[Residues], budget: &Budget) -> Halting<bool> {
        for (i, a) in matrices.iter().enumerate() {
            for b in &matrices[..i] {
                if self.product(a, b, budget)? != self.product(b, a, budget)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// The exponent of the group that commuting matrices generate, as its prime factors in order.
    pub fn exponent(&self, matrices: &[Residues], budget: &Budget) -> Halting<Option<Vec<u64>>> {
        let mut all = Vec::new();
        for matrix in matrices {
            let rest = self.power(matrix, &product_of(&all), budget)?;
            let Some(more) = self.primes_of_order(&rest, budget)? else {
                return Ok(None);
            };
            all.extend(more);
        }
        all.sort_unstable();
        Ok(Some(all))
    }

    /// Whether the power of a matrix by the product of these primes is 1.
    pub fn has_exponent(
        &self,
        matrix: &Residues,
        primes: &[u64],
        budget: &Budget,
    ) -> Halting<bool> {
        Ok(self.power(matrix, &product_of(primes), budget)? == self.one())
    }

    /// A basis of the exponents with which commuting matrices multiply to 1. The primes are those
    /// of their [`MatrixRing::exponent`].
    ///
    /// The largest prime comes first, while small relations still have small coordinates.
    pub fn relations(
        &self,
        matrices: &[Residues],
        primes: &[u64],
        budget: &Budget,
    ) -> Halting<Vec<Vector>> {
        let exponent = product_of(primes);
        let mut lattice = Lattice::whole(matrices.len());
        // The lattice holds the exponents whose product is killed by the primes that are left.
        for left in (0..primes.len()).rev() {
            let others = product_of(&primes[..left]);
            let mut elements = Vec::new();
            for row in lattice.rows() {
                let mut element = self.one();
                for (matrix, n) in matrices.iter().zip(&row) {
                    let power = self.power(matrix, &(n * &others).modulo(&exponent), budget)?;
                    element = self.product(&element, &power, budget)?;
                }
                elements.push(element);
            }
            let kernel = self.relations_of_prime_order(&elements, primes[left], budget)?;
            lattice = lattice.compose(&kernel).canonical(budget)?;
        }
        Ok(lattice.rows())
    }

    fn relations_of_prime_order(
        &self,
        elements: &[Residues],
        prime: u64,
        budget: &Budget,
    ) -> Halting<Lattice> {
        if prime == self.modulus && prime >= self.rank as u64 {
            return self.relations_of_unipotents(elements, budget);
        }
        let count = elements.len();
        let (mut independent, mut rows) = (Vec::<usize>::new(), Vec::new());
        for (i, element) in elements.iter().enumerate() {
            let bases = Vec::from_iter(independent.iter().map(|&j| &elements[j]));
            let mut row = unit(count, i);
            match self.coordinates(&bases, element, prime, budget)? {
                Some(coordinates) => {
                    for (&j, n) in independent.iter().zip(coordinates) {
                        add_multiple(&mut row, &-n, &unit(count, j));
                    }
                }
                None => {
                    row[i] = prime.into();
                    independent.push(i);
                }
            }
            rows.push(row);
        }
        Ok(Lattice::new(vec![Int::ZERO; count], rows))
    }

    /// The series for the logarithm ends, and makes a sum of a product.
    fn relations_of_unipotents(&self, elements: &[Residues], budget: &Budget) -> Halting<Lattice> {
        let (p, mut logarithms) = (self.modulus, Vec::new());
        for element in elements {
            let nilpotent =
                self.matrix(|i, j| (u64::from(i == j) + p - self.column(element, j)[i]) % p);
            let (mut power, mut sum) = (self.one(), self.matrix(|_, _| 0));
            for k in 1..self.rank as u64 {
                power = self.product(&power, &nilpotent, budget)?;
                let over = inverse_modulo(k, p).expect("it is below the prime");
                sum = self.matrix(|i, j| {
                    (self.column(&sum, j)[i] + times(self.column(&power, j)[i], over, p)) % p
                });
            }
            logarithms.push(sum);
        }
        let mut kernel = Lattice::whole(elements.len());
        for (i, j) in (0..self.rank).flat_map(|i| (0..self.rank).map(move |j| (i, j))) {
            let entries = Vec::from_iter(
                logarithms
                    .iter()
                    .map(|sum| Int::from(self.column(sum, j)[i])),
            );
            let form = Form::from_coefficients(&entries, Int::ZERO);
            kernel = kernel
                .restrict(&form, &p.into(), budget)?
                .expect("zero is in the kernel");
        }
        Ok(kernel)
    }

    /// The exponents that give the target from independent matrices of a prime order, by baby steps
    /// and giant steps in growing boxes around zero.
    fn coordinates(
        &self,
        bases: &[&Residues],
        target: &Residues,
        prime: u64,
        budget: &Budget,
    ) -> Halting<Option<Vector>> {
        let raised = |base: &Residues, n: &Int| self.power(base, &n.modulo(&prime.into()), budget);
        let mut width = 1u64;
        loop {
            width = width.saturating_mul(16).min(prime);
            let half = Int::from(width / 2);
            let (mut baby, mut giant, mut start) = (Vec::new(), Vec::new(), target.clone());
            for (i, base) in bases.iter().enumerate() {
                let stride = match (2 * i + 1).cmp(&bases.len()) {
                    Ordering::Less => width,
                    Ordering::Equal => width.isqrt(),
                    Ordering::Greater => 1,
                };
                baby.push(((*base).clone(), stride));
                giant.push((raised(base, &-Int::from(stride))?, width.div_ceil(stride)));
                start = self.product(&start, &raised(base, &half)?, budget)?;
            }
            let mut table = HashMap::new();
            self.walk_box(self.one(), &baby, budget, |matrix, steps| {
                table.insert(matrix.clone(), steps.to_vec());
                None::<()>
            })?;
            let found = self.walk_box(start, &giant, budget, |matrix, steps| {
                let each = table.get(matrix)?.iter().zip(steps).zip(&baby);
                Some(
                    each.map(|((&small, &large), (_, stride))| {
                        Int::from(small + large * stride) - &half
                    })
                    .collect(),
                )
            })?;
            if found.is_some() || width == prime {
                return Ok(found);
            }
        }
    }

    /// Visits the start times each product of powers below the counts, until a visit has a result.
    fn walk_box<T>(
        &self,
        start: Residues,
        sides: &[(Residues, u64)],
        budget: &Budget,
        mut visit: impl FnMut(&Residues, &[u64]) -> Option<T>,
    ) -> Halting<Option<T>> {
        let mut steps = vec![0; sides.len()];
        // Each is the product with the steps of that many sides.
        let mut corners = vec![start; sides.len() + 1];
        loop {
            budget.spend(30)?;
            if let found @ Some(_) = visit(&corners[sides.len()], &steps) {
                return Ok(found);
            }
            let Some(side) = (0..sides.len()).rfind(|&i| steps[i] + 1 < sides[i].1) else {
                return Ok(None);
            };
            steps[side] += 1;
            steps[side + 1..].fill(0);
            let corner = self.product(&corners[side + 1], &sides[side].0, budget)?;
            corners[side + 1..].fill(corner);
        }
    }
}
