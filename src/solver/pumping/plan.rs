//! The input of pumping: an acyclic automaton whose edges are products of powers, in a rewriting's
//! letters.

use std::rc::Rc;

use crate::integers::Form;
use crate::solver::collector::Tag;
use crate::words::Letter;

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
