//! Acyclic automata whose edges are powers: the common form of equations and knapsack automata.

use super::equation::Equation;
use crate::words::Factor;

/// Layers are in topological order. The first is the start and the last is the end.
pub struct Scheme {
    /// For each layer, the edges that leave it.
    pub edges: Vec<Vec<Edge>>,
}

/// A factor, and the layer that it leads to.
pub struct Edge {
    pub factor: Factor,
    pub target: usize,
}

impl Scheme {
    /// One path, with an edge for each factor.
    pub fn of_equation(equation: &Equation) -> Scheme {
        let chain = equation.0.iter().zip(1..).map(|(factor, next)| {
            vec![Edge {
                factor: factor.clone(),
                target: next,
            }]
        });
        Scheme {
            edges: chain.chain([Vec::new()]).collect(),
        }
    }
}
