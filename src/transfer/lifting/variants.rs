//! The variants of a system of equations that take turns in the solver, each lifted when it is due.

use super::lift::Lifter;
use crate::budget::Halting;
use crate::integers::{Lattice, Polyhedron};
use crate::solver::{Automaton, Variants};
use crate::transfer::scheme::Scheme;
use crate::transfer::{Equation, Setting};

#[derive(Clone, Copy, PartialEq)]
enum Variant {
    /// Each equation from its longest constant on.
    Forwards,
    /// The inverse of each, and the last equation first.
    Backwards,
    /// Each equation in one direct factor after another, with the first or the last factor first.
    Factors { reversed: bool },
    /// Each equation from the factor opposite its longest constant on.
    Halfway,
}

const ORDER: [Variant; 5] = [
    Variant::Forwards,
    Variant::Backwards,
    Variant::Factors { reversed: false },
    Variant::Factors { reversed: true },
    Variant::Halfway,
];

/// The variants of one system that are still to come.
pub struct OfEquations<'a, 'p> {
    pub lifter: Lifter<'a>,
    equations: &'p [Equation],
    region: &'p Polyhedron,
    left: std::slice::Iter<'static, Variant>,
}

impl<'a, 'p> OfEquations<'a, 'p> {
    /// The variants of these equations, none of them lifted yet.
    pub fn new(setting: &Setting<'a>, equations: &'p [Equation], region: &'p Polyhedron) -> Self {
        OfEquations {
            lifter: Lifter::new(setting),
            equations,
            region,
            left: ORDER.iter(),
        }
    }

    fn arranged(&self, variant: Variant) -> Vec<Equation> {
        let each = self.equations.iter();
        match variant {
            Variant::Forwards | Variant::Factors { .. } => {
                each.map(Equation::most_constrained).collect()
            }
            Variant::Backwards => each
                .rev()
                .map(|equation| equation.inverse().most_constrained())
                .collect(),
            Variant::Halfway => each
                .map(Equation::most_constrained)
                .map(|equation| equation.rotated(equation.0.len() / 2))
                .collect(),
        }
    }
}

impl<'a> Variants<'a> for OfEquations<'a, '_> {
    fn next(&mut self, lattice: &Lattice) -> Halting<Option<Vec<Automaton<'a>>>> {
        let factors = self.lifter.direct_factors()?;
        let applies =
            |variant: &&Variant| !matches!(variant, Variant::Factors { .. }) || factors.len() > 1;
        let mut left = self.left.clone();
        let Some(&variant) = left.find(applies) else {
            return Ok(None);
        };
        let parts = match variant {
            Variant::Factors { reversed: false } => factors.iter().map(Some).collect(),
            Variant::Factors { reversed: true } => factors.iter().rev().map(Some).collect(),
            _ => vec![None],
        };
        let mut automata = Vec::new();
        for scheme in self.arranged(variant).iter().map(Scheme::of_equation) {
            for &part in &parts {
                let Some(automaton) = self.lifter.lift(&scheme, lattice, self.region, part)? else {
                    return Ok(None);
                };
                automata.push(automaton);
            }
        }
        self.left = left;
        Ok(Some(automata))
    }
}
