//! Hensel's step: what a cell can hold, beyond the families that are known. `docs/algorithm/sieve.md` has
//! the proofs.
//!
//! On a cell modulo `q = p^e` each power is `1 + q X` times a constant, so the equations are linear
//! modulo `q p`, and their slopes are the same at every depth.

use super::image::Image;
use super::question::{Oracle, Question};
use crate::budget::{Budget, Halting};
use crate::integers::{
    Form, Int, Lattice, MatrixRing, ReducedBasis, Vector, add_multiple, hermite, smith_form,
};
use crate::words::QuotientName;
use crate::words::scramble;

/// How many seeded points may fail to show that only the known hyperplanes are in a cell.
const TRIES: u32 = 8;

/// One homomorphism, modulo a prime power `q` above 2, modulo `q p`, and at a great depth.
pub struct PrimePowerImages {
    pub prime: u64,
    pub images: [Image; 3],
}

/// The steps along which errors that are linear in them vanish. All are multiples of `unit`.
fn vanishing(
    error: &[u64],
    moved: &[Vec<u64>],
    [unit, modulus]: [u64; 2],
    budget: &Budget,
) -> Halting<Option<Lattice>> {
    let mut steps = Lattice::whole(moved.len());
    for (entry, &value) in error.iter().enumerate() {
        let slopes = Vec::from_iter(
            moved
                .iter()
                .map(|other| Int::from((other[entry] + modulus - value) % modulus / unit)),
        );
        budget.spend(20 + 5 * slopes.len().pow(2))?;
        let form = Form::from_coefficients(&slopes, (value / unit).into());
        match steps.restrict(&form, &(modulus / unit).into(), budget)? {
            Some(same) if same == steps => {}
            Some(fewer) => steps = fewer.canonical(budget)?,
            None => return Ok(None),
        }
    }
    Ok(Some(steps))
}

/// The coordinates in a class of a lattice inside it.
fn inside(class: &Lattice, lattice: &Lattice) -> Lattice {
    let rows = class.rows();
    let coordinates = |mut vector: Vector| {
        let step = |(j, row): (usize, &Vector)| {
            let k = vector[j].div_floor(&row[j]);
            add_multiple(&mut vector, &-&k, row);
            k
        };
        Vec::from_iter(rows.iter().enumerate().map(step))
    };
    let offset = lattice
        .base
        .iter()
        .zip(&class.base)
        .map(|(a, b)| a - b)
        .collect();
    Lattice::new(
        coordinates(offset),
        lattice.rows().into_iter().map(coordinates),
    )
}

impl PrimePowerImages {
    /// `None` if the group has no such homomorphism.
    pub fn new(
        question: &Question,
        QuotientName {
            prime,
            variant,
            modulus,
        }: QuotientName,
        oracle: Oracle,
    ) -> Halting<Option<PrimePowerImages>> {
        let deep = prime.pow(MatrixRing::LARGEST_MODULUS.ilog(prime) / 2 * 2);
        let image = |modulus| {
            let reduction = oracle
                .quotients
                .reduction(prime, variant, modulus, oracle.budget)?;
            reduction
                .map(|reduction| Image::new(question, &reduction, oracle.budget))
                .transpose()
        };
        let (Some(first), Some(second), Some(third)) =
            (image(modulus)?, image(modulus * prime)?, image(deep)?)
        else {
            return Ok(None);
        };
        Ok(Some(PrimePowerImages {
            prime,
            images: [first, second, third],
        }))
    }

    /// Says whether the orders of the bases are known, once those up to this size have been found.
    pub fn find_periods(
        &mut self,
        question: &Question,
        largest: usize,
        budget: &Budget,
    ) -> Halting<bool> {
        let [first, second, _] = &mut self.images;
        let are_known = first.find_periods(question, largest, budget)?;
        second.periods = first
            .periods
            .iter()
            .map(|period| period * Int::from(self.prime))
            .collect();
        Ok(are_known)
    }

    fn errors_along(
        &self,
        depth: usize,
        question: &Question,
        lattice: &Lattice,
        budget: &Budget,
    ) -> Halting<Vec<Vec<u64>>> {
        let moved = |mut point: Vector| {
            add_multiple(&mut point, &Int::ONE, &lattice.base);
            self.images[depth].error(question, &point, budget)
        };
        lattice.rows().into_iter().map(moved).collect()
    }

    /// The points of a cell that solve the equations modulo `q p`, in the cell's coordinates.
    pub fn lifted(
        &self,
        question: &Question,
        cell: &Lattice,
        budget: &Budget,
    ) -> Halting<Option<Lattice>> {
        let error = self.images[1].error(question, &cell.base, budget)?;
        let moduli = [0, 1].map(|depth| self.images[depth].ring.modulus);
        vanishing(
            &error,
            &self.errors_along(1, question, cell, budget)?,
            moduli,
            budget,
        )
    }

    /// Whether families of solutions are all that a cell holds. `lifted` is what it has modulo `q p`.
    pub fn is_filled(
        &self,
        question: &Question,
        cell: &Lattice,
        lifted: &Lattice,
        families: &[Lattice],
        budget: &Budget,
    ) -> Halting<bool> {
        let rank = question.rank();
        let mut hyperplanes = Vec::new();
        for family in families {
            budget.spend(20 + 100 * family.dimension() * rank)?;
            let met = match family.dimension() {
                0 => cell.contains_point(&family.base).then(|| family.clone()),
                _ => family.intersection(cell, budget)?,
            };
            let Some(part) = met.map(|meeting| inside(cell, &meeting)) else {
                continue;
            };
            // In a family that is not saturated, the gaps solve every image modulo powers of `p`.
            let conditions = smith_form(part.rows(), rank, budget)?;
            if conditions
                .iter()
                .any(|(_, modulus)| modulus.abs() > Int::ONE)
            {
                continue;
            }
            let multiples = Lattice::whole(rank)
                .rows()
                .into_iter()
                .map(|row| row.iter().map(|k| k * Int::from(self.prime)).collect());
            let rows = part.rows().into_iter().chain(multiples).collect();
            if Lattice::spanned(part.base.clone(), rows, budget)?.contains(lifted) {
                return Ok(true);
            }
            if part.dimension() + 1 == rank && !hyperplanes.contains(&part.canonical(budget)?) {
                hyperplanes.push(part.canonical(budget)?);
            }
        }
        self.has_only(&hyperplanes, question, cell, budget)
    }

    /// Where `m` hyperplanes of solutions cross, each entry of the error is a power series that their
    /// forms divide. The quotient is constant modulo `p^(m+1)`. If that constant is not zero, there is
    /// no other solution.
    fn has_only(
        &self,
        hyperplanes: &[Lattice],
        question: &Question,
        cell: &Lattice,
        budget: &Budget,
    ) -> Halting<bool> {
        let (rank, prime) = (question.rank(), Int::from(self.prime));
        let depth = hyperplanes.len() as u32 + 1;
        if depth < 3
            || self.prime <= depth.into()
            || self.images[2].ring.modulus.ilog(self.prime) < depth
        {
            return Ok(false);
        }
        for seed in 0..TRIES {
            let steps =
                Vec::from_iter((0..rank).map(|j| Int::from(scramble(j as u32, seed) % self.prime)));
            // A form is a unit there exactly if the point and the hyperplane span all, modulo `p`.
            let mut is_off_all = true;
            for hyperplane in hyperplanes {
                let offset = steps
                    .iter()
                    .zip(&hyperplane.base)
                    .map(|(a, b)| a - b)
                    .collect();
                let (rows, _) = hermite([hyperplane.rows(), vec![offset]].concat(), rank, budget)?;
                is_off_all &= rows.len() == rank && (0..rank).all(|j| !prime.divides(&rows[j][j]));
            }
            if is_off_all {
                let error = self.images[2].error(question, &cell.point(&steps), budget)?;
                return Ok(error.iter().any(|entry| entry % self.prime.pow(depth) != 0));
            }
        }
        Ok(false)
    }

    /// Short directions in which the equations do not change at a solution, to a great depth, and a
    /// multiple of the orders of all bases. These are only guesses.
    pub fn tangents(
        &self,
        question: &Question,
        point: &Vector,
        budget: &Budget,
    ) -> Halting<(Vec<Vector>, Int)> {
        let periods = self.images[0]
            .periods
            .iter()
            .filter(|period| !period.is_zero());
        let period = periods.fold(Int::ONE, |all, period| all.lcm(period));
        let modulus = self.images[2].ring.modulus;
        let unit = modulus.isqrt();
        let scale = &period * Int::from(unit / self.images[0].ring.modulus);
        let rows = Lattice::whole(question.rank())
            .rows()
            .into_iter()
            .map(|row| row.iter().map(|k| k * &scale).collect());
        let moved = self.errors_along(2, question, &Lattice::new(point.clone(), rows), budget)?;
        let zero = vec![0; moved.first().map_or(0, Vec::len)];
        let kernel = vanishing(&zero, &moved, [unit, modulus], budget)?.expect("zero is there");
        Ok((
            ReducedBasis::new(kernel.rows(), question.rank(), budget)?.rows,
            period,
        ))
    }
}
