//! The solver's input: a knapsack automaton with guards, over one graph group.

use std::cell::RefCell;
use std::rc::Rc;

use crate::budget::Halting;
use crate::integers::{Form, Int};
use crate::solver::collector::Tag;
use crate::words::{Trace, Traces};

/// An accepting path must have a trivial label. Nodes are in topological order: the first is the
/// start, the last is the end, and each lies on a path between the two.
pub struct Automaton<'a> {
    pub nodes: Vec<Node>,
    pub outline: Option<Outline>,
    pub traces: Rc<RefCell<Traces<'a>>>,
}

/// A state of the automaton.
#[derive(Default)]
pub struct Node {
    /// Every step leads to a higher layer.
    pub layer: usize,
    pub steps: Vec<Step>,
}

/// One loop and the ways out of it. If `exponent = residue + modulus n`, the step reads `before`,
/// the `n`th power of each period, and then the `after` of the exit with that residue.
pub struct Step {
    pub before: Trace,
    /// Connected, cyclically reduced and pairwise independent. A constant step has none.
    pub periods: Vec<Trace>,
    pub exponent: Rc<Form>,
    pub modulus: usize,
    /// Sorted by residue.
    pub exits: Vec<Exit>,
    /// The caller's name for a step that is one of several choices. A solution's route lists these.
    pub tag: Option<Tag>,
}

/// The way out of a step, for one residue of its exponent.
pub struct Exit {
    pub residue: usize,
    pub after: Trace,
    pub target: usize,
}

/// A small automaton without guards that reads, from each node to the end, at least what the
/// knapsack automaton reads. Its first states are the nodes. The start needs no edges.
#[derive(Default)]
pub struct Outline {
    pub states: usize,
    pub edges: Vec<OutlineEdge>,
}

/// An edge of an [`Outline`].
pub struct OutlineEdge {
    pub from: usize,
    pub label: Trace,
    pub to: usize,
}

impl Step {
    /// Where the step leads at this value of its exponent, and what it reads after `before`.
    pub fn read(&self, exponent: &Int, traces: &mut Traces) -> Halting<Option<(usize, Trace)>> {
        traces.budget.spend(30)?;
        let modulus = Int::from(self.modulus);
        let rounds = exponent.div_floor(&modulus);
        let residue = exponent.modulo(&modulus);
        let Ok(exit) = self
            .exits
            .binary_search_by_key(&residue, |exit| exit.residue.into())
        else {
            return Ok(None);
        };
        let mut label = self.exits[exit].after.clone();
        for period in &self.periods {
            let power = traces.core_power(period, &rounds)?;
            label = traces.product(&power, &label)?;
        }
        Ok(Some((self.exits[exit].target, label)))
    }

    /// `exponent - residue`, which the guard asks the modulus to divide.
    pub fn guard(&self, exit: &Exit) -> Form {
        self.exponent.plus(&-Int::from(exit.residue))
    }
}

impl Automaton<'_> {
    /// The exponents with their layers, in the order of the layers.
    pub fn exponents(&self) -> Vec<(usize, &Form)> {
        let nodes = self.nodes.iter();
        nodes
            .flat_map(|node| node.steps.iter().map(|step| (node.layer, &*step.exponent)))
            .collect()
    }

    /// The last node.
    pub fn end(&self) -> usize {
        self.nodes.len() - 1
    }
}
