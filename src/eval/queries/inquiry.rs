//! One query under way, and what all kinds of query share.

use std::cell::RefMut;

use super::problems::problem::Problem;
use crate::budget::Halting;
use crate::eval::answer::FormulaReport;
use crate::eval::expressions::elaborator::Elaborator;
use crate::eval::{Body, Evaluated, Failure, Method, Picture, Written};
use crate::groups::{Group, WordProblem};
use crate::integers::Polynomial;
use crate::limits::Limit;
use crate::proof::Derivation;
use crate::solver::Statistics;
use crate::syntax::{Mistake, Span};
use crate::transfer::{LiftReport, Setting};
use crate::words::Spelling;

/// An answer, or `None` if the query is only checked.
pub type Reply = Evaluated<Option<Body>>;

/// One query under way. What it has found out stays here if it is cut short.
pub struct Inquiry<'a> {
    pub reader: Elaborator<'a>,
    /// The current group. The setting has its surroundings.
    pub group: &'a Group,
    pub setting: Setting<'a>,
    pub cosets: Limit,
    /// Whether to go on after the names are checked.
    pub runs: bool,
    /// Whether the query began with `explain`.
    pub explains: bool,
    pub derivation: Option<Derivation>,
    /// The steps on its equations.
    pub equation_steps: Vec<String>,
    pub span: Span,
    /// The statement.
    pub text: &'a str,
    pub warnings: Vec<Mistake>,
    pub unknowns: Option<Vec<String>>,
    /// The families that `solutions` had when it was cut short.
    pub found: Option<Body>,
    /// The equations that define the solutions, if `solutions` was cut short and they are known.
    pub system: Option<Vec<Polynomial>>,
    pub statistics: Option<Statistics>,
    pub report: Option<LiftReport>,
    /// Whether the check of the answer has left out some far point.
    pub has_skipped_point: bool,
    pub picture: Option<Picture>,
    pub method: Option<Method>,
    /// It is there if the query was on a formula.
    pub formula: Option<FormulaReport>,
    /// The problem that has been answered, if a proof is wanted.
    pub to_prove: Option<Problem>,
    /// The group that was asked about as a whole, with its name.
    pub subject: Option<(String, Group)>,
}

impl<'a> Inquiry<'a> {
    /// Says, for `explain`, how the answer comes about.
    pub fn explain(&mut self, is_on_sheets: bool, steps: &[&'static str]) {
        self.method = Some(Method {
            is_on_sheets,
            steps: steps.iter().map(|&step| step.into()).collect(),
        });
    }

    /// Adds to those steps, if the query began with `explain`.
    pub fn explain_further(
        &mut self,
        steps: impl FnOnce(&Self) -> Halting<Vec<String>>,
    ) -> Halting<()> {
        if self.explains {
            let steps = steps(self)?;
            self.method.get_or_insert_default().steps.extend(steps);
        }
        Ok(())
    }

    /// The same for a question about the normal form of a word.
    pub fn explain_words(&mut self) {
        let step = match (self.group.elements(), self.group.cover()) {
            (Some(elements), None) => elements.manner(),
            _ if self.group.counted_sheets().is_some() => {
                "A short word is brought to its construction's normal form. A long one is reduced \
                as a compressed trace, and is never written out."
            }
            _ => {
                "A short word is brought to its construction's normal form. A long one is reduced \
                with its powers kept whole, or else by its labels on the sheets, and is never \
                written out."
            }
        };
        self.explain(true, &[step]);
    }

    /// The statement's cover of the group's surroundings.
    pub fn word_problem(&self) -> RefMut<'_, WordProblem<'a>> {
        self.setting.word_problem.borrow_mut()
    }

    /// A spelling in the generators' names.
    pub fn written(&self, group: &Group, spelling: &Spelling) -> Written {
        Written {
            generator: group
                .generators()
                .first()
                .map(|&g| self.reader.context.generators.name(g).into()),
            text: self.reader.context.generators.spell(spelling),
            abridged: matches!(spelling, Spelling::Abridged(..)),
        }
    }

    /// Does the work, unless the query is only checked.
    pub fn run(&self, work: impl FnOnce() -> Halting<Body>) -> Evaluated<Option<Body>> {
        Ok(self.runs.then(work).transpose()?)
    }

    /// Fails with this message unless the group is declared as a graph group.
    pub fn require_graph_group(&self, message: &str, help: &str) -> Evaluated<()> {
        let label = format!(
            "{} is not declared as one ({})",
            self.reader.owner,
            self.group.description()
        );
        self.setting
            .group
            .graph()
            .map(drop)
            .ok_or_else(|| Mistake::new(message, self.span, label).help(help).into())
    }

    /// The error for an answer that failed its check.
    pub fn internal_error(&self) -> Failure {
        if self.setting.group.abilities().is_unchecked
            || self
                .formula
                .as_ref()
                .is_some_and(FormulaReport::is_unchecked)
        {
            return Mistake::new(
                "the relations of an extension contradict its subgroup",
                self.span,
                "two ways of working this out disagree",
            )
            .help(
                "a relation of the subgroup is missing from the `extension`, and \
                earlier answers in this group may be wrong too",
            )
            .into();
        }
        Failure::internal("a solution", self.span)
    }
}
