//! One query under way, and the dispatch on its kind.

use crate::budget::Halting;
use crate::eval::answer::{Body, Written};
use crate::eval::expressions::elaborator::Elaborator;
use crate::eval::failure::{Evaluated, Failure};
use crate::eval::names::Thing;
use crate::eval::picture::Picture;
use crate::groups::Group;
use crate::solver::Statistics;
use crate::syntax::tree::{Expr, Query, Term};
use crate::syntax::{Mistake, Span};
use crate::transfer::{LiftReport, Setting};
use crate::words::Spelling;

/// One query under way. What it has found out stays here if it is cut short.
pub struct Inquiry<'a> {
    pub reader: Elaborator<'a>,
    /// The current group. The setting has its surroundings.
    pub group: &'a Group,
    pub setting: Setting<'a>,
    /// Whether to go on after the names are checked.
    pub runs: bool,
    pub span: Span,
    pub warnings: Vec<Mistake>,
    pub unknowns: Option<Vec<String>>,
    pub statistics: Option<Statistics>,
    pub report: Option<LiftReport>,
    pub picture: Option<Picture>,
    /// The group that was asked about as a whole, with its name.
    pub subject: Option<(String, Group)>,
}

impl Inquiry<'_> {
    /// `None` if the query is only checked.
    pub fn ask(&mut self, query: &Query) -> Evaluated<Option<Body>> {
        let (group, budget) = (self.group, self.setting.budget);
        match query {
            Query::Solve(problem) => self.on_problem(problem, Self::solve),
            Query::Solutions(problem) => self.on_problem(problem, Self::solutions),
            Query::Semilinear(problem) => self.on_problem(problem, Self::semilinear),
            Query::Count(problem) => self.on_problem(problem, Self::count),
            Query::Member(word, name) => self.member(word, name),
            Query::Draw(subject, file) => self.draw(subject, file),
            Query::Conjugate(words) => self.conjugate(words),
            Query::Matrix(word) => self.matrix(word),
            Query::Check([left, right]) => {
                let quotient = self
                    .reader
                    .word(left)?
                    .times(&self.reader.word(right)?.inverse());
                self.run(|| {
                    self.setting
                        .covering
                        .borrow_mut()
                        .is_trivial(&quotient)
                        .map(Body::Truth)
                })
            }
            Query::Reduce(word) => {
                let word = self.reader.own_word(word)?;
                self.run(|| {
                    Ok(Body::Word(
                        self.written(group, &group.reduce(&word, budget)?),
                    ))
                })
            }
            Query::Order(word) if let Some((name, group)) = self.group_named_by(word) => {
                self.subject = Some((name, group.clone()));
                self.run(|| group.size(budget).map(Body::Number))
            }
            Query::Order(word) => {
                let word = self.reader.word(word)?;
                self.run(|| {
                    self.setting
                        .covering
                        .borrow_mut()
                        .order(&word)
                        .map(Body::Number)
                })
            }
            Query::Length(word) => {
                let word = self.reader.word(word)?;
                if group.coxeter_system(budget)?.is_none() {
                    self.require_graph_group(
                        "`length` needs a graph group or a Coxeter group",
                        "`reduce` shows a normal form in any group",
                    )?;
                }
                self.run(|| {
                    self.setting
                        .covering
                        .borrow_mut()
                        .length(&word)
                        .map(|length| Body::Number(Some(length)))
                })
            }
        }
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

    /// The group that a lone name stands for, unless it also spells a word.
    pub fn group_named_by(&mut self, expr: &Expr) -> Option<(String, Group)> {
        let Term::Name(name) = &expr.kind else {
            return None;
        };
        let Thing::Group(named) = &self.reader.context.names.groups.get(name)?.thing else {
            return None;
        };
        (!self.reader.spells_word(name)).then(|| (name.clone(), named.group.clone()))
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
            self.group.kind()
        );
        self.setting
            .group
            .graph()
            .map(drop)
            .ok_or_else(|| Mistake::new(message, self.span, label).help(help).into())
    }

    /// The error for an answer that failed its check.
    pub fn internal_error(&self) -> Failure {
        if self.setting.group.is_unchecked() {
            let mistake = Mistake::new(
                "the relations of an extension contradict its subgroup",
                self.span,
                "two ways of working this out disagree",
            );
            return mistake
                .help(
                    "a relation of the subgroup is missing from the `extension`, and \
                earlier answers in this group may be wrong too",
                )
                .into();
        }
        let mistake = Mistake::new(
            "internal error: a solution failed its check",
            self.span,
            "no answer is given",
        );
        mistake
            .help("this is a fault in knap; please report it, with the script")
            .into()
    }
}
