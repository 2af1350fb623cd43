//! Running each query, and checking its answer before anyone sees it.

use super::answer::{Body, Leg};
use super::automata::NamedAutomaton;
use super::elaborate::Elaborator;
use super::names::Thing;
use super::picture::Picture;
use super::problem::Problem;
use super::undefined::undefined_in;
use super::{Evaluated, Failure};
use crate::budget::Halting;
use crate::integers::{
    Family, Int, Lattice, LinearSets, Polyhedron, Vector, count_union, linear_sets, simplify_union,
};
use crate::limits;
use crate::solver::{Goal, Outcome, Statistics};
use crate::syntax::tree::{self, Expr, Name, Query};
use crate::syntax::{Mistake, Span};
use crate::transfer::{self, Report, Setting, member};
use crate::verify::{Claim, accepts};
use crate::words::{Run, RunStep, Spelling, Word};

/// One query under way. What it has found out stays here if it is cut short.
pub struct Inquiry<'a> {
    pub reader: Elaborator<'a>,
    pub setting: Setting<'a>,
    /// Whether to go on after the names are checked.
    pub runs: bool,
    pub span: Span,
    pub warnings: Vec<Mistake>,
    pub unknowns: Option<Vec<String>>,
    pub statistics: Option<Statistics>,
    pub report: Option<Report>,
    pub picture: Option<Picture>,
}

impl Inquiry<'_> {
    /// `None` if the query is only checked.
    pub fn ask(&mut self, query: &Query) -> Evaluated<Option<Body>> {
        let Setting { group, budget, .. } = self.setting;
        match query {
            Query::Solve(problem) => self.on_problem(problem, Self::solve),
            Query::Solutions(problem) => self.on_problem(problem, Self::solutions),
            Query::Semilinear(problem) => self.on_problem(problem, Self::semilinear),
            Query::Count(problem) => self.on_problem(problem, Self::count),
            Query::Member(word, name) => self.member(word, name),
            Query::Draw(subject, file) => self.draw(subject, file),
            Query::Check([left, right]) => {
                let quotient = self.reader.word(left)?.times(&self.reader.word(right)?.inverse());
                self.run(|| self.setting.covering.borrow_mut().is_trivial(&quotient).map(Body::Truth))
            }
            Query::Reduce(word) => {
                let (word, names) = (self.reader.word(word)?, self.reader.context.generators);
                let body = |spelling: Spelling| Body::Word {
                    text: names.spell(&spelling),
                    abridged: matches!(spelling, Spelling::Abridged(..)),
                };
                self.run(|| group.reduce(&word, budget).map(body))
            }
            Query::Order(word) => {
                let word = self.reader.word(word)?;
                self.run(|| self.setting.covering.borrow_mut().order(&word).map(Body::Number))
            }
            Query::Length(word) => {
                let word = self.reader.word(word)?;
                self.require_graph_group(
                    "`length` needs a graph group",
                    "`reduce` shows a normal form in any group",
                )?;
                self.run(|| {
                    self.setting.covering.borrow_mut().length(&word).map(|length| Body::Number(Some(length)))
                })
            }
        }
    }

    fn run(&self, work: impl FnOnce() -> Halting<Body>) -> Evaluated<Option<Body>> {
        Ok(self.runs.then(work).transpose()?)
    }

    pub fn require_graph_group(&self, message: &str, help: &str) -> Evaluated<()> {
        let label =
            format!("{} is not declared as one ({})", self.reader.owner, self.setting.group.summary());
        self.setting
            .group
            .as_graph_group()
            .map(drop)
            .ok_or_else(|| Mistake::new(message, self.span, label).help(help).into())
    }

    pub fn on_problem<T>(
        &mut self,
        problem: &tree::Problem,
        answer: impl FnOnce(&mut Self, &Problem) -> Evaluated<T>,
    ) -> Evaluated<Option<T>> {
        let problem = self.reader.problem(problem, &mut self.warnings)?;
        self.unknowns = Some(problem.unknowns.clone());
        self.runs.then(|| answer(self, &problem)).transpose()
    }

    fn search(&mut self, problem: &Problem, goal: &Goal) -> Evaluated<Option<(Outcome, Polyhedron)>> {
        let Some(region) = problem.region() else { return Ok(None) };
        let (outcome, report) = transfer::solve(&self.setting, &problem.equations, &region, goal)?;
        (self.statistics, self.report) = (Some(outcome.statistics.clone()), report);
        Ok(Some((outcome, region)))
    }

    /// A failed check is an error, and never an answer.
    fn confirm(&self, problem: &Problem, check: impl FnOnce(&Claim) -> Halting<bool>) -> Evaluated<()> {
        let words = |point: &[Int]| problem.equations.iter().map(|equation| equation.at(point)).collect();
        let claim =
            Claim { covering: &self.setting.covering, words: &words, conditions: &problem.conditions };
        if check(&claim)? { Ok(()) } else { Err(self.internal_error()) }
    }

    fn internal_error(&self) -> Failure {
        let mistake =
            Mistake::new("internal error: a solution failed its check", self.span, "no answer is given");
        mistake.help("this is a fault in knap; please report it, with the script").into()
    }

    pub fn solve(&mut self, problem: &Problem) -> Evaluated<Body> {
        let goal = problem.objective.as_ref().map_or(Goal::One, |(form, maximize)| {
            Goal::Least(if *maximize { form.negated() } else { form.clone() })
        });
        let outcome = self.search(problem, &goal)?.map(|(outcome, _)| outcome).unwrap_or_default();
        let point: Option<Vector> = outcome.solution.map(|solution| solution.point);
        point.iter().try_for_each(|point| self.confirm(problem, |claim| claim.holds_at(point)))?;
        let objective = problem
            .objective
            .as_ref()
            .zip(point.as_ref())
            .map(|((form, _), point)| (!outcome.unbounded).then(|| form.at(point)));
        Ok(Body::Solution { point, objective })
    }

    /// All solutions, as lattices in a region. `None` if the conditions leave no region.
    fn lattices(&mut self, problem: &Problem) -> Evaluated<Option<(Vec<Lattice>, Polyhedron)>> {
        let Some((outcome, region)) = self.search(problem, &Goal::All)? else { return Ok(None) };
        Ok(Some((simplify_union(outcome.lattices, self.setting.budget)?, region)))
    }

    fn families(
        &self,
        problem: &Problem,
        lattices: &[Lattice],
        region: &Polyhedron,
    ) -> Evaluated<Vec<Family>> {
        let mut families = Vec::new();
        for lattice in lattices {
            let family =
                Family::new(lattice, region, self.setting.budget)?.ok_or_else(|| self.internal_error())?;
            self.confirm(problem, |claim| claim.holds_along(&family.lattice))?;
            families.push(family);
        }
        Ok(families)
    }

    fn solutions(&mut self, problem: &Problem) -> Evaluated<Body> {
        let Some((lattices, region)) = self.lattices(problem)? else { return Ok(Body::Families(Vec::new())) };
        let mut families = self.families(problem, &lattices, &region)?;
        families
            .sort_by(|a, b| (b.lattice.dimension(), &a.lattice).cmp(&(a.lattice.dimension(), &b.lattice)));
        Ok(Body::Families(families))
    }

    fn semilinear(&mut self, problem: &Problem) -> Evaluated<Body> {
        let Some((lattices, region)) = self.lattices(problem)? else { return Ok(Body::Sets(Vec::new())) };
        let (mut all, mut listed): (Vec<LinearSets>, usize) = (Vec::new(), 0);
        for lattice in lattices {
            let sets = linear_sets(&lattice, &region, self.setting.budget)?;
            // Each set lists the periods again, and a hundred of them count as much as a set.
            listed += sets.bases.len() * (1 + sets.periods.len() / 100);
            limits::OUTPUT.check(listed)?;
            self.confirm(problem, |claim| claim.holds_on_sets(&sets.bases, &sets.periods))?;
            all.push(sets);
        }
        Ok(Body::Sets(all))
    }

    fn count(&mut self, problem: &Problem) -> Evaluated<Body> {
        let Some((lattices, region)) = self.lattices(problem)? else {
            return Ok(Body::Count(Some(Int::ZERO)));
        };
        // Nothing is counted on a lattice that has not passed its check.
        self.families(problem, &lattices, &region)?;
        Ok(Body::Count(count_union(&lattices, &region, self.setting.budget)?))
    }

    fn member(&mut self, word: &Expr, name: &Name) -> Evaluated<Option<Body>> {
        let (word, values) = (self.reader.word(word)?, self.reader.values);
        let Some(Thing::Automaton(named)) = values.get(&name.text).map(|definition| &definition.thing) else {
            return Err(undefined_in(values, "automaton", name, "{ start p, final p, p -> p : a }").into());
        };
        self.reader.mention(&name.text, &named.mentioned, name.span)?;
        if !self.runs {
            return Ok(None);
        }
        let (run, statistics, report) = member(&named.automaton, &word, &self.setting)?;
        (self.statistics, self.report) = (Some(statistics), report);
        let legs = run.map(|run| self.legs(named, &word, &run)).transpose()?;
        Ok(Some(Body::Run { start: named.states[named.automaton.start].clone(), legs }))
    }

    /// The run in the user's names, once it has passed its check.
    fn legs(&self, named: &NamedAutomaton, word: &Word, run: &Run) -> Evaluated<Vec<Leg>> {
        if !accepts(&named.automaton, run, word, &mut self.setting.covering.borrow_mut())? {
            return Err(self.internal_error());
        }
        let name = |&t: &usize| {
            let own = &named.automaton.transitions[t];
            [&named.states[own.from], &named.labels[t], &named.states[own.to]].map(String::clone)
        };
        let leg = |step: &RunStep| match step {
            RunStep::Once(transition) => Leg { transitions: vec![name(transition)], rounds: None },
            RunStep::Cycle(cycle, rounds) => {
                Leg { transitions: cycle.iter().map(name).collect(), rounds: Some(rounds.clone()) }
            }
        };
        Ok(run.0.iter().map(leg).collect())
    }
}
