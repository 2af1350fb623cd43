//! The first cases of the writer's walk, kept for `explain`.

use std::collections::BTreeMap;

use crate::checker::case::Case;
use crate::checker::cover::Table;
use crate::checker::forms::Form;
use crate::checker::statement::{Statement, Word};
use crate::checker::steps::Step;

/// How the solutions of some equations follow from the rules.
pub struct Derivation {
    pub statement: Statement,
    pub table: Table,
    pub bases: Vec<Base>,
    /// In the order of the walk.
    pub nodes: Vec<Node>,
    /// How many splits come after those nodes.
    pub further_splits: usize,
    /// Whether the walk has been followed to its end.
    pub is_finished: bool,
}

/// What becomes of a base that has an unknown exponent, from the first sheet.
pub struct Base {
    pub word: Word,
    /// Its first power that returns to the sheet.
    pub orbit: usize,
    pub label: Word,
    /// The step that makes periods of that label, unless it is one.
    pub periods: Option<Step>,
}

/// A case, and the step that is taken there. A case that is all solutions has the step `Family`, and one without an
/// integer point `Empty`, both without their arguments.
pub struct Node {
    /// The node whose step has made it, and which of that step's cases it is.
    pub origin: Option<[usize; 2]>,
    pub case: Case,
    pub step: Step,
    /// How many of the step's cases are not dropped at once.
    pub cases: usize,
    /// For the step `Counts`, the exponent sum of each letter.
    pub counts: BTreeMap<i32, Form>,
}
