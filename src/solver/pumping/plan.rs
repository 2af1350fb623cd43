//! The input of pumping: an acyclic automaton whose edges are products of powers, in a rewriting's
//! letters.

use std::rc::Rc;

use crate::budget::{Budget, Halting};
use crate::integers::{Form, Int};
use crate::solver::collector::Tag;
use crate::words::{Letter, Rewriting};

/// The most letters that a search among small exponents writes one power out in.
const LONGEST_POWER: usize = 20_000;

/// Layers are in topological order. The first is the start and the last is the end.
pub struct Plan {
    /// For each layer, the stages that leave it.
    pub layers: Vec<Vec<Stage>>,
}

/// An edge of a plan.
pub struct Stage {
    pub terms: Vec<Spelled>,
    pub target: usize,
    /// It is there if the layer has a choice.
    pub tag: Option<Tag>,
}

/// A power of a word that is written out, or the word itself if there is no exponent.
pub struct Spelled {
    pub letters: Rc<[Letter]>,
    pub exponent: Option<Form>,
}

/// A plan without choices, as one product of powers. The searches among small exponents read this.
pub struct Path<'a> {
    pub bases: Vec<Rc<[Letter]>>,
    /// One for each base.
    pub exponents: Vec<Form>,
    pub rewriting: &'a dyn Rewriting,
}

impl Plan {
    /// The exponents with their layers, in the order of the layers.
    pub fn exponents(&self) -> Vec<(usize, &Form)> {
        let mut all = Vec::new();
        for (layer, stages) in self.layers.iter().enumerate() {
            let terms = stages.iter().flat_map(|stage| &stage.terms);
            all.extend(terms.filter_map(|term| Some((layer, term.exponent.as_ref()?))));
        }
        all
    }
}

impl<'a> Path<'a> {
    /// `None` unless there is one plan, with one path.
    pub fn new(plans: &[Plan], rewriting: &'a dyn Rewriting) -> Option<Path<'a>> {
        let [plan] = plans else { return None };
        let mut path = Path {
            bases: Vec::new(),
            exponents: Vec::new(),
            rewriting,
        };
        let mut layer = 0;
        while layer + 1 < plan.layers.len() {
            let [stage] = &plan.layers[layer][..] else {
                return None;
            };
            for Spelled { letters, exponent } in &stage.terms {
                path.bases.push(letters.clone());
                path.exponents
                    .push(exponent.clone().unwrap_or(Form::constant(Int::ONE)));
            }
            layer = stage.target;
        }
        Some(path)
    }

    /// Multiplies a reduced word by a power of the base with this number, unless that is too long.
    pub fn raise(
        &self,
        word: &mut Vec<Letter>,
        term: usize,
        n: &Int,
        budget: &Budget,
    ) -> Halting<bool> {
        let base = &self.bases[term];
        let copies = n
            .abs()
            .to_usize()
            .filter(|&copies| copies <= 1 || copies.saturating_mul(base.len()) <= LONGEST_POWER);
        let Some(copies) = copies else {
            return Ok(false);
        };
        let letters = if n.is_negative() {
            self.rewriting.inverted(base)
        } else {
            base.to_vec()
        };
        self.rewriting
            .extend(word, &letters.repeat(copies), budget)
            .map(|()| true)
    }
}
