//! The input of the searches that need no cover: an acyclic automaton whose edges are products of
//! powers.

use super::collector::Tag;
use super::failures::Position;
use crate::budget::Halting;
use crate::integers::Form;
use crate::words::Factor;

/// Layers are in topological order. The first is the start and the last is the end.
pub struct Plan<Base> {
    /// For each layer, the stages that leave it.
    pub layers: Vec<Vec<Stage<Base>>>,
}

/// An edge of a plan.
pub struct Stage<Base> {
    pub terms: Vec<Factor<Base>>,
    pub target: usize,
    /// It is there if the layer has a choice.
    pub tag: Option<Tag>,
}

/// How many exits a stage of a system has: one, if there is such a stage.
pub fn exits<Base>(
    plans: &[Plan<Base>],
    Position { equation, node }: Position,
    stage: usize,
) -> usize {
    usize::from(stage < plans[equation].layers[node].len())
}

impl<Base> Plan<Base> {
    /// One path, with a stage for each term.
    pub fn along(terms: impl IntoIterator<Item = Factor<Base>>) -> Plan<Base> {
        let stage = |(term, target)| {
            vec![Stage {
                terms: vec![term],
                target,
                tag: None,
            }]
        };
        Plan {
            layers: terms
                .into_iter()
                .zip(1..)
                .map(stage)
                .chain([Vec::new()])
                .collect(),
        }
    }

    /// The exponents with their layers, in the order of the layers.
    pub fn exponents(&self) -> Vec<(usize, &Form)> {
        let mut all = Vec::new();
        for (layer, stages) in self.layers.iter().enumerate() {
            let terms = stages.iter().flat_map(|stage| &stage.terms);
            all.extend(terms.filter_map(|term| Some((layer, term.exponent.as_ref()?))));
        }
        all
    }

    /// Its terms in order, if it has only one path.
    pub fn path(&self) -> Option<Vec<&Factor<Base>>> {
        let mut terms = Vec::new();
        let mut layer = 0;
        while layer + 1 < self.layers.len() {
            let [stage] = &self.layers[layer][..] else {
                return None;
            };
            terms.extend(&stage.terms);
            layer = stage.target;
        }
        Some(terms)
    }

    /// The same plan with other bases.
    pub fn map<Other>(
        &self,
        mut other: impl FnMut(&Factor<Base>) -> Halting<Other>,
    ) -> Halting<Plan<Other>> {
        let mut stage = |stage: &Stage<Base>| {
            let term = |term: &Factor<Base>| {
                Ok(Factor {
                    word: other(term)?,
                    exponent: term.exponent.clone(),
                })
            };
            Ok(Stage {
                terms: stage.terms.iter().map(term).collect::<Halting<_>>()?,
                target: stage.target,
                tag: stage.tag,
            })
        };
        let layers = self
            .layers
            .iter()
            .map(|stages| stages.iter().map(&mut stage).collect());
        Ok(Plan {
            layers: layers.collect::<Halting<_>>()?,
        })
    }
}
