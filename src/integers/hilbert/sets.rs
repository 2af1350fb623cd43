//! Linear sets, as in the paper's Section 6.

use crate::integers::matrix::Vector;

/// One linear set for each base, all with the same period vectors.
#[derive(Default)]
pub struct LinearSets {
    pub bases: Vec<Vector>,
    pub period_vectors: Vec<Vector>,
}
