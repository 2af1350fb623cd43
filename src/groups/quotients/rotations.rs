//! Quotients of a group whose one relator is `r^n`, in which `r` is a rotation of order `n`.
//!
//! The generators go to seeded matrices of determinant 1, one of them with an unknown entry. Hensel's
//! lemma solves `trace(r) = 2 cos(π / n)` for it. Then `r^n` is `±1`, which acts trivially on quadratic
//! forms.

use super::recipe::{ATTEMPTS, Recipe, seeded};
use crate::budget::{Budget, Halting};
use crate::groups::families::coxeter::reflections::{conjugates, cosine};
use crate::integers::{MatrixRing, Residues, inverse_modulo, times};
use crate::words::QuotientName;
use crate::words::{Generator, Letter, Reduction, Word, word_of};

/// The matrices of two rows, for one seeded choice.
struct Pencil<'a> {
    generators: &'a [Generator],
    /// The generator with the unknown entry, which occurs in the root.
    varying: Generator,
    root: &'a Word,
    attempt: u32,
    budget: &'a Budget,
}

/// For the relator `root^exponent`.
pub fn by_rotations(generators: &[Generator], root: &[Letter], exponent: usize) -> Recipe {
    let (letters, varying, root) = (generators.to_vec(), root[0].generator(), word_of(root));
    let turn = 2 * exponent as u64;
    Recipe::new(
        generators,
        conjugates(turn).len() as u64,
        move |name, budget| {
            for attempt in 0..ATTEMPTS {
                let pencil = Pencil {
                    generators: &letters,
                    varying,
                    root: &root,
                    attempt,
                    budget,
                };
                if let Some(entry) = pencil.solve(turn, name)? {
                    return Ok(Some(on_forms(&pencil.at(entry, name)?)));
                }
            }
            Ok(None)
        },
    )
}

impl Pencil<'_> {
    /// Each generator is a product of three elementary matrices.
    fn at(&self, entry: u64, name: QuotientName) -> Halting<Reduction> {
        let ring = MatrixRing {
            modulus: name.modulus,
            rank: 2,
        };
        let mut reduction = Reduction {
            ring,
            images: Default::default(),
        };
        for &g in self.generators {
            let mut matrix = ring.one();
            for k in 0..3 {
                let drawn = seeded(name, [3 * self.attempt + k as u32, g.0]);
                let corner = if k == 2 && g == self.varying {
                    entry
                } else {
                    drawn
                };
                let shear = ring.matrix(|i, j| {
                    if i == j {
                        1
                    } else {
                        corner * u64::from(i == k % 2)
                    }
                });
                matrix = ring.product(&matrix, &shear, self.budget)?;
            }
            let inverse = ring.inverse(&matrix).expect("its determinant is 1");
            reduction.images.insert(g, [matrix, inverse]);
        }
        Ok(reduction)
    }

    /// The entry at which the root's trace is `2 cos(2π / turn)`, from a simple root modulo the prime.
    fn solve(&self, turn: u64, name: QuotientName) -> Halting<Option<u64>> {
        let QuotientName {
            prime,
            variant,
            modulus,
        } = name;
        let deep = QuotientName {
            prime,
            variant,
            modulus: modulus.max(prime * prime),
        };
        let Some(wanted) = cosine(turn, deep, self.budget)? else {
            return Ok(None);
        };
        let error = |entry: u64| {
            let reduction = self.at(entry, deep)?;
            let trace = reduction
                .ring
                .trace(&reduction.value(self.root, self.budget)?[0]);
            Halting::Ok((trace + deep.modulus - wanted) % deep.modulus)
        };
        for mut entry in 0..prime {
            let first = error(entry)?;
            if first.is_multiple_of(prime)
                && let Some(over) = inverse_modulo(
                    (error(entry + prime)? + deep.modulus - first) / prime % prime,
                    prime,
                )
            {
                for _ in 1..modulus.ilog(prime) {
                    entry = (entry + deep.modulus - times(error(entry)?, over, deep.modulus))
                        % deep.modulus;
                }
                return Ok(Some(entry % modulus));
            }
        }
        Ok(None)
    }
}

/// The symmetric square of matrices of two rows.
fn on_forms(small: &Reduction) -> Reduction {
    let ring = MatrixRing {
        rank: 3,
        ..small.ring
    };
    let square = |matrix: &Residues| {
        let [[a, c], [b, d]] = [0, 1].map(|j| [0, 1].map(|i| small.ring.column(matrix, j)[i]));
        let [one, two] = [1, 2].map(|k| move |x: u64, y: u64| times(k * x, y, ring.modulus));
        let rows = [
            [one(a, a), two(a, b), one(b, b)],
            [one(a, c), ring.dot(&[a, b], &[d, c]), one(b, d)],
            [one(c, c), two(c, d), one(d, d)],
        ];
        ring.matrix(|i, j| rows[i][j])
    };
    Reduction {
        ring,
        images: small
            .images
            .iter()
            .map(|(&g, pair)| (g, pair.each_ref().map(square)))
            .collect(),
    }
}
