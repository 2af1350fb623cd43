//! The tally of a search, for `explain` and `--stats`.

/// What a search did. All of it is the same on every run.
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    /// Cases that reached a state of the automaton.
    pub cases: u64,
    /// Cases that were dropped, by the reason.
    pub by_counts: u64,
    pub by_arithmetic: u64,
    pub by_saturation: u64,
    pub by_failures: u64,
    pub by_subsumption: u64,
    pub not_cancelled: u64,
    /// Lattices that solve the equations, and how many of them hold no point in range.
    pub lattices: u64,
    pub out_of_range: u64,
    /// Variants of the problem that were started.
    pub variants: u64,
    /// Whether a search on concrete exponents found the solution.
    pub probed: bool,
}
