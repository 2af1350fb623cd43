//! SL and GL over Z and over the fields of prime order, by their usual generators.

use crate::budget::{Budget, Halting};
use crate::integers::{Int, Matrix, MatrixRing};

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
    for factor in (2..).take_while(|own| own * own < prime) {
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
        let powers = factors.iter().map(|own| {
            ring.power(
                &ring.matrix(|_, _| root),
                &((prime - 1) / own).into(),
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
