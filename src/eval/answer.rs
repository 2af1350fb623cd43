//! The answer to a query, before it is written as text or JSON.

use crate::budget::Stop;
use crate::groups::Group;
use crate::integers::{Condition, Family, FieldMatrix, Int, LinearSets, Polynomial, Vector};
use crate::integers::{Piece, Run};
use crate::proof::{Derivation, Proof};
use crate::solver::Statistics;
use crate::switches::Switches;
use crate::syntax::Mistake;
use crate::transfer::LiftReport;
use crate::transfer::Searched;

/// All that is known about one query once it has run.
pub struct Answer {
    /// The query's keyword, without any `explain`.
    pub query: &'static str,
    pub line: usize,
    pub unknowns: Option<Vec<String>>,
    /// Whether the objective is to be greatest, if there is one.
    pub maximizes: Option<bool>,
    pub body: Body,
    /// The families that `solutions` had when it was cut short. There may be more.
    pub found: Option<Body>,
    /// The equations that define the solutions, if `solutions` was cut short and they are known.
    pub system: Option<Vec<Polynomial>>,
    /// It is there if the query began with `prove`.
    pub proved: Option<Proved>,
    pub warnings: Vec<Mistake>,
    /// Whether it rests on relations of an `extension` that could not be checked.
    pub is_unchecked: bool,
    /// It is there if the query began with `explain`.
    pub explanation: Option<Explanation>,
    pub statistics: Option<Statistics>,
    /// The searches that have had a turn.
    pub tried: Switches,
}

/// What has come of `prove`.
pub enum Proved {
    /// With the file that it was written to.
    Checked(Box<Proof>, Option<String>),
    /// The answer shows a solution, and claims no more.
    Needless,
    /// There is an answer, but no proof.
    Not(Stop),
    Unanswered,
}

impl Answer {
    /// Why it is `unknown`, if it is.
    pub fn stop(&self) -> Option<Stop> {
        match (&self.body, &self.proved) {
            (Body::Unknown(stop), _) | (_, Some(Proved::Not(stop))) => Some(*stop),
            _ => None,
        }
    }
}

/// What `explain` needs beyond the answer and the statistics.
pub struct Explanation {
    pub group_name: String,
    pub group: Group,
    /// It is there if the query runs no search.
    pub method: Option<Method>,
    /// The steps that state its equations.
    pub equation_steps: Vec<String>,
    /// It is there if the rules of a proof apply to its equations.
    pub derivation: Option<Derivation>,
    /// It is there if the query was on a formula, and then says all.
    pub formula: Option<FormulaReport>,
    /// `None` if no automaton was built.
    pub lift: Option<LiftReport>,
    /// Whether the check of the answer has left out some far point.
    pub has_skipped_point: bool,
}

/// How a formula was answered.
#[derive(Clone, Default)]
pub struct FormulaReport {
    /// The groups of its equations, with their names.
    pub groups: Vec<(String, Group)>,
    pub searches: Vec<Searched>,
    pub has_quantifier: bool,
    /// Whether the check has confirmed every point of the answer, if that has any.
    pub is_confirmed: Option<bool>,
}

impl FormulaReport {
    /// Whether one of its groups has relations that could not be checked.
    pub fn is_unchecked(&self) -> bool {
        self.groups
            .iter()
            .any(|(_, group)| group.abilities().is_unchecked)
    }
}

/// The solutions of a formula.
pub struct Pieces {
    /// With one unknown, the solutions that lie in no class.
    pub exceptions: Vec<Run>,
    /// Each with its parametrisation.
    pub pieces: Vec<(Family, Piece)>,
}

/// How a query without a search was answered.
#[derive(Default)]
pub struct Method {
    /// Whether it may use the group's cover.
    pub is_on_sheets: bool,
    /// One that starts with a space belongs to the step before it.
    pub steps: Vec<String>,
}

/// A number that is `None` is infinite, or unbounded.
pub enum Body {
    Unknown(Stop),
    Solution {
        point: Option<Vector>,
        objective: Option<Option<Int>>,
    },
    Families {
        families: Vec<Family>,
        /// What picks the solutions out of the families, in terms of the unknowns.
        conditions: Vec<Condition>,
    },
    Pieces(Pieces),
    Sets(Vec<LinearSets>),
    Count(Option<Int>),
    Run {
        start: String,
        legs: Option<Vec<Leg>>,
    },
    /// The length of an accepting run that is too long to print.
    LongRun(Int),
    Truth(bool),
    Word(Written),
    Number(Option<Int>),
    File(String),
    /// A word with the property that was asked for, or how to say that there is none.
    Witness(Result<Written, &'static str>),
    Matrix(FieldMatrix),
}

/// A word as it is printed.
pub struct Written {
    pub text: String,
    pub abridged: bool,
    /// The name of any generator, for systems in which the identity has to say which group it is
    /// in.
    pub generator: Option<String>,
}

/// Transitions of a run. A cycle says how often it is gone round.
pub struct Leg {
    pub transitions: Vec<Passed>,
    pub rounds: Option<Int>,
}

/// A transition of a run, as the user wrote it.
pub struct Passed {
    pub from: String,
    pub label: String,
    pub to: String,
}

impl Body {
    /// `None` for the queries that have a value instead.
    pub fn status(&self) -> Option<&'static str> {
        let solvable = match self {
            Body::Unknown(_) => return Some("unknown"),
            Body::Solution { point, .. } => point.is_some(),
            Body::Families { families, .. } => !families.is_empty(),
            Body::Pieces(all) => !all.exceptions.is_empty() || !all.pieces.is_empty(),
            Body::Sets(sets) => !sets.is_empty(),
            Body::Count(count) => count.as_ref().is_none_or(Int::is_positive),
            Body::Run { legs, .. } => legs.is_some(),
            Body::LongRun(_) => true,
            Body::Witness(word) => word.is_ok(),
            Body::Truth(_) | Body::Word(_) | Body::Matrix(_) | Body::Number(_) | Body::File(_) => {
                return None;
            }
        };
        Some(if solvable { "sat" } else { "unsat" })
    }
}
