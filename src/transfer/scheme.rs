//! Acyclic automata whose edges are powers: the common form of equations and knapsack automata.

use super::equation::{Equation, Factor};

/// Layers are in topological order. The first is the start and the last is the end.
pub struct Scheme {
    /// For each layer, its edges as a factor and the layer that it leads to.
    pub edges: Vec<Vec<(Factor, usize)>>,
}

impl Scheme {
    pub fn of_equation(equation: &Equation) -> Scheme {
        let chain = equation.0.iter().zip(1..).map(|(factor, next)| vec![(factor.clone(), next)]);
        Scheme { edges: chain.chain([Vec::new()]).collect() }
    }
}
