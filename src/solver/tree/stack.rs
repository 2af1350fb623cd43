//! Symbolic paths in a Bass-Serre tree.

use std::rc::Rc;

use crate::integers::{Int, Unknown};
use crate::solver::exponent::Exponent;
use crate::solver::failures::Remembered;
use crate::solver::tops::WithTop;
use crate::words::{Shape, Side, TreePeriod, TreeStep, Word};

/// A part of a symbolic path.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Entry {
    Edge(Side),
    /// An element of the vertex group where the path stands.
    Constant(Word),
    /// A power of such an element.
    Power(Word, Exponent),
    /// A power of a period. On the stack its count is positive.
    Pump(TreePeriod, Exponent),
}

/// The product so far. A solution follows the case in which this has no pinch.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Entries(pub Vec<Entry>);

impl Entry {
    /// The entries of a path.
    pub fn all_of(steps: &[TreeStep]) -> Rc<[Entry]> {
        let entry = |step: &TreeStep| match step {
            TreeStep::Edge(side) => Entry::Edge(*side),
            TreeStep::Syllable(word) => Entry::Constant(word.clone()),
            TreeStep::Power(period, count) => {
                Entry::Pump(period.clone(), Exponent::constant(count.clone()))
            }
        };
        steps.iter().map(entry).collect()
    }

    /// Whether it is more than an element of a vertex group.
    pub fn has_edge(&self) -> bool {
        matches!(self, Entry::Edge(_) | Entry::Pump(..))
    }

    /// Its number of edges, unless that is unknown.
    pub fn length(&self) -> Option<Int> {
        match self {
            Entry::Edge(_) => Some(Int::ONE),
            Entry::Pump(period, count) => Some(&period.length * count.as_constant()?),
            _ => Some(Int::ZERO),
        }
    }

    fn exponent(&self) -> Option<&Exponent> {
        match self {
            Entry::Power(_, exponent) | Entry::Pump(_, exponent) => Some(exponent),
            _ => None,
        }
    }
}

impl Remembered for Entries {
    fn unknowns(&self) -> impl Iterator<Item = Unknown> {
        let exponents = self.0.iter().filter_map(Entry::exponent);
        exponents.flat_map(|exponent| exponent.numerator.unknowns())
    }

    fn bytes(&self) -> usize {
        size_of::<Entry>() * self.0.len()
    }
}

impl WithTop for Entries {
    fn total_height(&self) -> usize {
        self.0.len()
    }

    fn lowest_letter(&self) -> Option<usize> {
        self.0.iter().position(Entry::has_edge)
    }

    fn above(&self, height: usize) -> Entries {
        Entries(self.0[height..].to_vec())
    }

    fn keys(&self) -> impl Iterator<Item = u64> {
        let mixed = |key: u64, more: u64| key.rotate_left(11) ^ more;
        self.0.iter().rev().map(move |entry| {
            let key = match entry {
                Entry::Edge(side) => *side as u64,
                Entry::Pump(period, _) => period.steps.len() as u64,
                Entry::Constant(word) | Entry::Power(word, _) => match word.shape() {
                    Shape::Syllables(all) => all
                        .iter()
                        .map(|s| s.letter().0.into())
                        .fold(word.size(), mixed),
                    _ => word.size(),
                },
            };
            let unknowns = entry
                .exponent()
                .into_iter()
                .flat_map(|exponent| exponent.numerator.unknowns());
            unknowns.map(|x| x.0 as u64).fold(key, mixed)
        })
    }
}
