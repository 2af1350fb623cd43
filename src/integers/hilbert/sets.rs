//! Linear sets, as in the paper's Section 6.

use crate::integers::matrix::Vector;

/// One linear set for each base, all with the same period vectors.
#[derive(Default)]
pub struct LinearSets {
    pub bases: Vec<Vector>,
    pub period_vectors: Vec<Vector>,
}

impl LinearSets {
    /// How many sets they count as in an answer. Each lists the period vectors again, and a hundred of
    /// those count as much as a set.
    pub fn printed_size(&self) -> usize {
        self.bases.len() * (1 + self.period_vectors.len() / 100)
    }
}
