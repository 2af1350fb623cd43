//! Paths in a Bass-Serre tree, with their huge powers kept whole.

use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

use super::splitting::Side;
use crate::integers::Int;
use crate::words::word::Word;

/// A power is written out up to so many steps. Steps need no merge, but cost by their number.
const UNROLLED_STEPS: usize = 48;

/// A part of a path.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum TreeStep {
    /// Leaves this side for the other. So 0 is `t`, and 1 is `t^-1`.
    Edge(Side),
    /// An element of the vertex group where the path stands.
    Syllable(Word),
    /// At least two copies of a period.
    Power(TreePeriod, Int),
}

/// A cyclically reduced closed path that has an edge. Periods compare by identity.
#[derive(Clone)]
pub struct TreePeriod {
    both_ways: Rc<[Translation; 2]>,
    is_inverse: bool,
}

/// A period, read in one direction.
pub struct Translation {
    pub steps: Vec<TreeStep>,
    /// The number of its edges.
    pub length: Int,
    /// It is `first.syllable`, `first.edge` and then `first.rest`.
    pub first: PeriodEnd,
    /// It is `last.rest`, `last.edge` and then `last.syllable`.
    pub last: PeriodEnd,
    /// How many periods lie one inside another.
    pub depth: usize,
    /// No prefix of it needs more steps than this.
    pub width: usize,
}

/// The outermost edge at one end of a period, with what lies outside it and inside it.
pub struct PeriodEnd {
    pub syllable: Word,
    pub edge: Side,
    pub rest: Vec<TreeStep>,
}

/// A base as `way core way^-1`.
pub struct TreeAxis {
    pub way: Vec<TreeStep>,
    pub core: Core,
}

/// What a base is conjugate to.
pub enum Core {
    /// An element of the vertex group on this side.
    Elliptic(Side, Word),
    /// So many copies of a period.
    Hyperbolic(TreePeriod, Int),
}

/// How a rule of a program is read.
#[derive(Clone)]
pub enum Reading {
    /// It lies in one vertex group as it is written.
    Within(Side),
    Path(Rc<[TreeStep]>),
}

impl TreePeriod {
    /// The steps must be cyclically reduced, and have an edge.
    pub(super) fn new(steps: Vec<TreeStep>) -> TreePeriod {
        let backwards = inverse_path(&steps);
        TreePeriod {
            both_ways: Rc::new([steps, backwards].map(Translation::new)),
            is_inverse: false,
        }
    }

    /// The period of the inverse element.
    pub fn inverse(&self) -> TreePeriod {
        TreePeriod {
            both_ways: self.both_ways.clone(),
            is_inverse: !self.is_inverse,
        }
    }

    /// The steps of so many copies, which must not be negative.
    pub fn copies(&self, count: Int) -> Vec<TreeStep> {
        match count.to_usize() {
            Some(0) => Vec::new(),
            Some(1) => self.steps.clone(),
            _ => vec![TreeStep::Power(self.clone(), count)],
        }
    }
}

impl Translation {
    fn new(steps: Vec<TreeStep>) -> Translation {
        let inner = || {
            steps.iter().filter_map(|step| match step {
                TreeStep::Power(period, _) => Some(period),
                _ => None,
            })
        };
        Translation {
            length: path_length(&steps),
            first: first_edge(&steps),
            last: last_edge(&steps),
            depth: 1 + inner().map(|period| period.depth).max().unwrap_or(0),
            width: steps.len() + 2 * inner().map(|period| period.width).max().unwrap_or(0),
            steps,
        }
    }
}

fn first_edge(steps: &[TreeStep]) -> PeriodEnd {
    let at = steps.iter().position(has_edge).expect("it has an edge");
    let (outside, later) = (syllable_of(&steps[..at]), &steps[at + 1..]);
    match &steps[at] {
        TreeStep::Power(period, count) => PeriodEnd {
            syllable: outside.times(&period.first.syllable),
            edge: period.first.edge,
            rest: [&period.first.rest, &period.copies(count - Int::ONE), later].concat(),
        },
        step => PeriodEnd {
            syllable: outside,
            edge: step.last_edge().expect("it is an edge"),
            rest: later.to_vec(),
        },
    }
}

fn last_edge(steps: &[TreeStep]) -> PeriodEnd {
    let at = steps.iter().rposition(has_edge).expect("it has an edge");
    let (earlier, outside) = (&steps[..at], syllable_of(&steps[at + 1..]));
    match &steps[at] {
        TreeStep::Power(period, count) => PeriodEnd {
            syllable: period.last.syllable.times(&outside),
            edge: period.last.edge,
            rest: [earlier, &period.copies(count - Int::ONE), &period.last.rest].concat(),
        },
        step => PeriodEnd {
            syllable: outside,
            edge: step.last_edge().expect("it is an edge"),
            rest: earlier.to_vec(),
        },
    }
}

impl TreeStep {
    /// The side that its first edge leaves, unless it is a syllable.
    pub fn first_edge(&self) -> Option<Side> {
        match self {
            TreeStep::Power(period, _) => Some(period.first.edge),
            other => other.last_edge(),
        }
    }

    /// The side that its last edge leaves, unless it is a syllable.
    pub fn last_edge(&self) -> Option<Side> {
        match self {
            TreeStep::Edge(side) => Some(*side),
            TreeStep::Syllable(_) => None,
            TreeStep::Power(period, _) => Some(period.last.edge),
        }
    }

    /// The number of its edges.
    pub fn length(&self) -> Int {
        match self {
            TreeStep::Edge(_) => Int::ONE,
            TreeStep::Syllable(_) => Int::ZERO,
            TreeStep::Power(period, count) => &period.length * count,
        }
    }
}

/// Whether it is more than a syllable.
pub fn has_edge(step: &TreeStep) -> bool {
    step.last_edge().is_some()
}

/// The number of edges.
pub fn path_length(path: &[TreeStep]) -> Int {
    path.iter().map(TreeStep::length).sum()
}

/// The product of the syllables of a path that has no edge.
pub fn syllable_of(path: &[TreeStep]) -> Word {
    let word = |step: &TreeStep| match step {
        TreeStep::Syllable(word) => word.clone(),
        _ => unreachable!("the path has no edge"),
    };
    match path {
        [only] => word(only),
        _ => Word::product(path.iter().map(word)),
    }
}

/// The way back.
pub fn inverse_path(path: &[TreeStep]) -> Vec<TreeStep> {
    let inverse = |step: &TreeStep| match step {
        TreeStep::Edge(side) => TreeStep::Edge(1 - side),
        TreeStep::Syllable(word) => TreeStep::Syllable(word.inverse()),
        TreeStep::Power(period, count) => TreeStep::Power(period.inverse(), count.clone()),
    };
    path.iter().rev().map(inverse).collect()
}

/// The start of a path, up to just before the edge that follows so many others.
pub fn path_prefix(path: &[TreeStep], edges: &Int) -> Vec<TreeStep> {
    let (mut prefix, mut left) = (Vec::new(), edges.clone());
    for step in path {
        if step.length() <= left {
            left -= step.length();
            prefix.push(step.clone());
            continue;
        }
        if let TreeStep::Power(period, _) = step {
            prefix.extend(period.copies(left.div_floor(&period.length)));
            prefix.extend(path_prefix(&period.steps, &left.modulo(&period.length)));
        }
        break;
    }
    prefix
}

/// The side on which a path from side 0 ends.
pub fn side_after(path: &[TreeStep]) -> Side {
    let last = path.iter().rev().find_map(TreeStep::last_edge);
    last.map_or(0, |from| 1 - from)
}

/// A power of a period with any exponent. A small one is written out.
pub fn power_of(period: &TreePeriod, exponent: &Int) -> Vec<TreeStep> {
    let period = if exponent.is_negative() {
        &period.inverse()
    } else {
        period
    };
    match exponent.abs().to_usize() {
        Some(copies) if copies.saturating_mul(period.steps.len()) <= UNROLLED_STEPS => {
            vec![&period.steps[..]; copies].concat()
        }
        _ => period.copies(exponent.abs()),
    }
}

impl Deref for TreePeriod {
    type Target = Translation;

    fn deref(&self) -> &Translation {
        &self.both_ways[usize::from(self.is_inverse)]
    }
}

impl PartialEq for TreePeriod {
    fn eq(&self, other: &TreePeriod) -> bool {
        std::ptr::eq::<Translation>(&**self, &**other)
    }
}

impl Eq for TreePeriod {}

impl Hash for TreePeriod {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash::<Translation, H>(&**self, state);
    }
}
