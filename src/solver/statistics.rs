//! The tally of a search, for `explain` and `--stats`.

use crate::switches::{Switch, Switches};

/// What a search did. All of it is the same on every run.
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    /// The parts of the solver that had an effect.
    pub used: Switches,
    /// The search that ended the turns.
    pub answered_by: Option<Switch>,
    /// The cases on traces, and the one that all searches start from.
    pub tally: Tally,
    /// Lattices that solve the equations, and how many of them hold no point in range.
    pub lattices: u64,
    pub out_of_range: u64,
    /// Variants of the problem that were started.
    pub variants: u64,
    /// Whether a search on concrete exponents found the solution.
    pub probed: bool,
    /// What pumping, ping-pong and the sieve did, if they had a turn.
    pub pumping: Option<Share>,
    pub pingpong: Option<Share>,
    /// The search in the tree, or the one through the cosets.
    pub tree: Option<Share>,
    pub sieve: Option<Sifted>,
}

/// The cases that reached a node, and those that were dropped, by the reason.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    pub cases: u64,
    pub by_counts: u64,
    pub by_arithmetic: u64,
    pub by_saturation: u64,
    pub by_reach: u64,
    pub by_failures: u64,
    pub by_subsumption: u64,
    pub not_cancelled: u64,
}

/// The share of pumping, of ping-pong or of the tree in a search.
#[derive(Clone, Debug, Default)]
pub struct Share {
    pub tally: Tally,
    pub merges: u64,
    /// Whether it answered the question.
    pub answered: bool,
    /// Whether it met powers that its rules cannot deal with.
    pub gave_up: bool,
}

/// The share of the sieve in a search.
#[derive(Clone, Debug, Default)]
pub struct Sifted {
    /// How often a class has met a quotient, and how many cells solved the equations there.
    pub quotients: u64,
    pub cells: u64,
    /// The classes that had so few points in range that each was tried.
    pub listed: u64,
    /// Whether it answered the question.
    pub answered: bool,
}
