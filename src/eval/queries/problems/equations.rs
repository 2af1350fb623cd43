//! The queries that have unknowns: `solve`, `solutions`, `semilinear` and `count`.

use std::ops::ControlFlow;

use super::problem::Problem;
use crate::budget::{Budget, Halting};
use crate::eval::queries::inquiry::Inquiry;
use crate::eval::{Body, Evaluated, Failure};
use crate::integers::{
    Family, Int, Lattice, LinearSets, Polynomial, Region, Vector, linear_sets, maximal,
    simplify_union,
};
use crate::solver::{Goal, Outcome};
use crate::syntax::tree::Query;
use crate::transfer::{self, Solved};
use crate::verify::Claim;
use crate::{effort, limits};

/// How many lattices an `unknown` shows. More would not fit a screen.
pub const MOST_FOUND: usize = 40;

/// How many terms of the defining equations it shows. More would fill several screens.
const MOST_TERMS: usize = 2_000;

impl Inquiry<'_> {
    /// Reads a problem, and answers it unless the query is only checked.
    pub fn on_problem<T>(
        &mut self,
        query: &Query,
        answer: impl FnOnce(&mut Self, &Problem) -> Evaluated<T>,
    ) -> Evaluated<Option<T>> {
        let written = query.problem.as_ref().expect("its rule has a problem");
        let problem = self
            .reader
            .problem(written, self.setting.group, self.text)?;
        self.warnings = self.reader.doubts(written, &problem)?;
        self.unknowns = Some(problem.unknowns.clone());
        let answer = self.runs.then(|| answer(self, &problem)).transpose()?;
        if self.explains && self.runs && problem.formula.is_none() {
            self.derivation = self.derive(&problem)?;
            self.equation_steps = self.equation_steps(
                &problem,
                self.derivation.is_none() || self.setting.group.graph().is_none(),
            )?;
        }
        self.to_prove = query.prove.then_some(problem);
        Ok(answer)
    }

    /// Answers `solve`, `solutions`, `semilinear`, `count` or a knapsack.
    pub fn answer_problem(&mut self, keyword: &str, problem: &Problem) -> Evaluated<Body> {
        match (keyword, &problem.formula) {
            (_, Some(formula)) => self.formula_query(keyword, problem, formula),
            ("solutions", _) => self.solutions(problem),
            ("semilinear", _) => self.semilinear(problem),
            ("count", _) => self.count(problem),
            _ => self.solve(problem),
        }
    }

    fn search(&mut self, problem: &Problem, goal: &Goal) -> Evaluated<Option<(Outcome, Region)>> {
        let Some(region) = problem.region() else {
            self.hint(problem);
            return Ok(None);
        };
        let Solved { outcome, report } =
            transfer::solve(&self.setting, &problem.equations, &region, goal)?;
        let is_refuted = outcome.solution.is_none() && outcome.lattices.is_empty();
        if is_refuted {
            self.hint(problem);
        }
        self.statistics = Some(outcome.statistics.clone());
        self.report = report;
        Ok(Some((outcome, region)))
    }

    /// Puts each item to a check. A failed check is an error, and never an answer.
    pub fn confirm<T>(
        &mut self,
        problem: &Problem,
        items: &[T],
        check: impl Fn(&mut Claim, &T) -> Halting<bool>,
    ) -> Evaluated<()> {
        let words = |point: &[Int]| problem.words_at(point);
        let mut claim = Claim::new(
            self.setting.group,
            &words,
            &problem.conditions,
            self.setting.budget,
        );
        for item in items {
            if !check(&mut claim, item)? {
                return Err(self.internal_error());
            }
        }
        self.has_skipped_point |= claim.has_skipped_point;
        Ok(())
    }

    /// One solution, or the best one.
    pub fn solve(&mut self, problem: &Problem) -> Evaluated<Body> {
        let goal = problem
            .objective
            .as_ref()
            .map_or(Goal::One, |objective| Goal::Least(objective.least()));
        let outcome = self
            .search(problem, &goal)?
            .map(|(outcome, _)| outcome)
            .unwrap_or_default();
        let point: Option<Vector> = outcome.solution.map(|solution| solution.point);
        self.confirm(problem, point.as_slice(), |claim, point| {
            claim.holds_at(point)
        })?;
        Ok(problem.solution(point, !outcome.unbounded))
    }

    /// All solutions, as lattices in a region. `None` if the conditions leave no region.
    fn lattices(&mut self, problem: &Problem) -> Evaluated<Option<(Vec<Lattice>, Region)>> {
        let Some((outcome, region)) = self.search(problem, &Goal::All)? else {
            return Ok(None);
        };
        Ok(Some((
            simplify_union(outcome.lattices, self.setting.budget)?,
            region,
        )))
    }

    fn families(
        &mut self,
        problem: &Problem,
        lattices: &[Lattice],
        region: &Region,
    ) -> Evaluated<Vec<Family>> {
        let mut families = Vec::new();
        for lattice in lattices {
            let family = Family::new(lattice, region, self.setting.budget)?
                .ok_or_else(|| self.internal_error())?;
            families.push(family);
        }
        self.confirm(problem, &families, |claim, family| {
            claim.holds_on_family(family)
        })?;
        Ok(families)
    }

    /// All solutions, as families.
    fn solutions(&mut self, problem: &Problem) -> Evaluated<Body> {
        let answer = self.all_families(problem);
        if let Err(Failure::Stopped(_)) = answer {
            self.found = Some(self.found_so_far(problem)?);
            let budget = &Budget::default();
            let system =
                || transfer::defining_system(self.setting.group, &problem.equations, budget);
            let is_short = |system: &Vec<Polynomial>| {
                (1..=MOST_TERMS).contains(&system.iter().map(Vec::len).sum())
            };
            self.system = budget.look_for(effort::MEDIUM, system)?.filter(is_short);
        }
        answer
    }

    /// The first families of a search that was cut short. They get a little work of their own, and the
    /// same check.
    fn found_so_far(&self, problem: &Problem) -> Evaluated<Body> {
        let budget = &Budget::default();
        let words = |point: &[Int]| problem.words_at(point);
        let mut claim = Claim::new(self.setting.group, &words, &problem.conditions, budget);
        let mut families = Vec::new();
        let mut lattices = self.setting.found.take();
        lattices.truncate(MOST_FOUND);
        let mut list = |region: Region| {
            for lattice in simplify_union(std::mem::take(&mut lattices), budget)? {
                match Family::new(&lattice, &region, budget)? {
                    Some(family) if claim.holds_on_family(&family)? => families.push(family),
                    _ => return Ok(Some(false)),
                }
            }
            Ok(Some(true))
        };
        if budget.look_for(effort::MEDIUM, || {
            problem.region().map_or(Ok(None), &mut list)
        })? == Some(false)
        {
            return Err(self.internal_error());
        }
        Ok(in_order(families, problem))
    }

    fn all_families(&mut self, problem: &Problem) -> Evaluated<Body> {
        let Some((lattices, region)) = self.lattices(problem)? else {
            return Ok(in_order(Vec::new(), problem));
        };
        Ok(in_order(
            self.families(problem, &lattices, &region)?,
            problem,
        ))
    }

    /// All solutions, as the linear sets that the paper's Theorem 14 promises.
    fn semilinear(&mut self, problem: &Problem) -> Evaluated<Body> {
        let Some((lattices, region)) = self.lattices(problem)? else {
            return Ok(Body::Sets(Vec::new()));
        };
        let mut all: Vec<LinearSets> = Vec::new();
        let mut listed: usize = 0;
        let budget = self.setting.budget;
        for lattice in lattices {
            region.each_piece(std::slice::from_ref(&lattice), budget, &mut |piece| {
                let sets = linear_sets(&lattice, piece, budget)?;
                listed += sets.printed_size();
                limits::OUTPUT.check(listed)?;
                if !sets.bases.is_empty() {
                    all.push(sets);
                }
                Ok(ControlFlow::Continue(()))
            })?;
        }
        self.confirm(problem, &all, |claim, sets| claim.holds_on_sets(sets))?;
        Ok(Body::Sets(all))
    }

    /// The number of solutions.
    fn count(&mut self, problem: &Problem) -> Evaluated<Body> {
        // Joining residue classes would only make them overlap.
        let Some((Outcome { lattices, .. }, region)) = self.search(problem, &Goal::All)? else {
            return Ok(Body::Count(Some(Int::ZERO)));
        };
        let lattices = maximal(lattices, self.setting.budget)?;
        // Nothing is counted on a lattice that has not passed its check.
        let mut families = Vec::new();
        for lattice in &lattices {
            let point = region
                .any_point(lattice, self.setting.budget)?
                .ok_or_else(|| self.internal_error())?;
            families.push(Family {
                lattice: Lattice::new(point, lattice.rows()),
                conditions: Vec::new(),
                excluded: Vec::new(),
                avoided: Vec::new(),
                few_points: None,
            });
        }
        self.confirm(problem, &families, |claim, family| {
            claim.holds_on_family(family)
        })?;
        Ok(Body::Count(region.count(&lattices, self.setting.budget)?))
    }
}

/// The answer with these families, the largest first.
pub fn in_order(mut families: Vec<Family>, problem: &Problem) -> Body {
    families.sort_by(|a, b| {
        (b.lattice.dimension(), &a.lattice).cmp(&(a.lattice.dimension(), &b.lattice))
    });
    Body::Families {
        families,
        conditions: problem.conditions.clone(),
    }
}
