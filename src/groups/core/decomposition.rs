//! How a group's equations pass to smaller groups: the paper's transfer theorems.

use std::rc::Rc;

use crate::budget::{Budget, Halting};
use crate::groups::covers::sheet::Moves;
use crate::integers::Lattice;
use crate::words::{EdgeGroup, Factor, Generator, Word};

/// All integer points, in so many unknowns, at which a product is 1 in a group.
pub type SolverIn<Group> = fn(&Group, &[Factor], usize, &Budget) -> Halting<Vec<Lattice>>;

/// A group in terms of smaller ones, which are black boxes.
pub enum Decomposition<Group> {
    /// Theorems 22 and 24.
    Splitting(Rc<SplittingOf<Group>>),
    /// A direct product of these.
    Direct(Vec<Group>),
    /// Theorem 17. The sheets of the moves are the cosets of the base, and their labels are its words.
    FiniteIndex {
        base: Group,
        moves: Box<dyn Fn() -> Box<dyn Moves>>,
    },
}

/// A graph of groups with one edge.
pub struct SplittingOf<Group> {
    /// One for an HNN extension, and two for an amalgam.
    pub vertices: Vec<Group>,
    pub edge: EdgeGroup,
    /// It decides membership in an infinite edge group, where nothing simpler does.
    pub solver: Option<SolverIn<Group>>,
}

/// Vertex groups by their generators, and the edges between them.
#[derive(Clone, Default)]
pub struct GraphOfGroups {
    pub vertices: Vec<Vec<Generator>>,
    pub edges: Vec<JoiningEdge>,
}

/// It matches the first word of each pair, at its first end, with the second. Only an HNN extension has a stable letter.
#[derive(Clone)]
pub struct JoiningEdge {
    pub ends: [usize; 2],
    pub stable: Option<Generator>,
    pub pairs: Vec<[Word; 2]>,
}

impl<Group> Decomposition<Group> {
    /// The groups in which equations are solved.
    pub fn groups(&self) -> &[Group] {
        match self {
            Decomposition::Splitting(splitting) => &splitting.vertices,
            Decomposition::Direct(factors) => factors,
            Decomposition::FiniteIndex { base, .. } => std::slice::from_ref(base),
        }
    }

    /// Whether the search is sure to end if those of its groups do.
    pub fn keeps_completeness(&self) -> bool {
        self.splitting()
            .is_none_or(|splitting| splitting.edge.is_acylindrical)
    }

    /// The splitting, if it is one.
    pub fn splitting(&self) -> Option<&Rc<SplittingOf<Group>>> {
        match self {
            Decomposition::Splitting(splitting) => Some(splitting),
            _ => None,
        }
    }
}
