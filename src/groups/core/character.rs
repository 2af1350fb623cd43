//! Homomorphisms to cyclic groups, which see only the exponent sums of a word.

use crate::budget::{Budget, Halting};
use crate::integers::charge_for_matrix;
use crate::integers::{Form, Int, Lattice, Vector};
use crate::words::Generator;

/// Without a presentation, no characters are looked for on more generators than this. Their kernel
/// is a dense matrix.
pub const MOST_WEIGHED: usize = 1_000;

/// The exponent sums of a word, sorted by generator.
pub type Sums = Vec<(Generator, Int)>;

/// A homomorphism to the integers modulo `modulus`, which is zero for the integers themselves.
pub struct Character {
    /// The generators that it does not send to zero.
    pub weights: Vec<(Generator, Int)>,
    pub modulus: Int,
}

impl Character {
    /// Its value on a word with these exponent sums, which are sorted by generator.
    pub fn value(&self, sums: &[(Generator, Int)]) -> Int {
        let sum_of = |g: &Generator| {
            sums.binary_search_by_key(g, |(h, _)| *h)
                .ok()
                .map(|i| &sums[i].1)
        };
        self.weights
            .iter()
            .filter_map(|(g, weight)| sum_of(g).map(|sum| sum * weight))
            .sum()
    }
}

/// Relations that leave no character. They serve a group whose abelianisation is not worth finding.
pub fn killing_all(generators: &[Generator]) -> Vec<Sums> {
    generators.iter().map(|&g| vec![(g, Int::ONE)]).collect()
}

/// Exponent sums that span all on which some homomorphisms vanish. Each is given by its values on the
/// generators, and its modulus.
pub fn killed_by(
    generators: &[Generator],
    characters: impl Iterator<Item = (Vector, Int)>,
    budget: &Budget,
) -> Halting<Vec<Sums>> {
    charge_for_matrix(2 * generators.len(), generators.len(), budget)?;
    let mut kernel = Lattice::whole(generators.len());
    for (values, modulus) in characters {
        let form = Form::from_coefficients(&values, Int::ZERO);
        kernel = kernel
            .restrict(&form, &modulus, budget)?
            .expect("zero is in the kernel");
    }
    let sums = |row: Vector| generators.iter().copied().zip(row).collect();
    Ok(kernel.rows().into_iter().map(sums).collect())
}
