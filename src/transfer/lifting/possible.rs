//! What a lattice and a region show of an exponent before any search.

use crate::integers::{Form, Int, Lattice, Polyhedron, Range};

/// The numbers in a range that are `offset` modulo `step`. An exponent has no other values.
pub struct Possible {
    pub range: Range,
    step: Int,
    offset: Int,
}

impl Possible {
    /// For the points of the lattice in the region.
    pub fn new(form: &Form, lattice: &Lattice, region: &Polyhedron) -> Possible {
        let range = lattice
            .value(form)
            .map_or_else(|| region.evident_range(form), Range::exactly);
        Possible {
            range,
            step: lattice.step(form),
            offset: form.at(&lattice.base),
        }
    }

    /// A list that holds all their residues modulo `k`.
    pub fn residues(&self, k: usize) -> impl Iterator<Item = usize> {
        let modulus = Int::from(k);
        let common = self.step.gcd(&modulus);
        (0..k).filter(move |&r| {
            let in_range = self.range.ends().is_none_or(|(lower, upper)| {
                lower + (Int::from(r) - lower).modulo(&modulus) <= *upper
            });
            in_range && common.divides(&(Int::from(r) - &self.offset))
        })
    }
}
