//! The queries on formulas, with `check` and `assert`.

use super::equations::{MOST_FOUND, in_order};
use super::problem::Problem;
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::eval::answer::{Body, FormulaReport, Pieces};
use crate::eval::expressions::formulas::FormulaReader;
use crate::eval::expressions::sorts::Sort;
use crate::eval::failure::{Evaluated, Failure};
use crate::eval::queries::inquiry::{Inquiry, Reply};
use crate::eval::queries::words;
use crate::integers::parametrised;
use crate::integers::{
    ANY_POINT, Family, Form, Formula, Int, Line, Optimum, Piece, Vector, as_linear_sets, coalesced,
    count_pieces, least_point, maximal_pieces, simplify_union,
};
use crate::switches::Switches;
use crate::syntax::Mistake;
use crate::syntax::tree::{self, Comparison, Equations, Logic, Query};
use crate::transfer::Searched;
use crate::transfer::{Atom, FormulaSolver};
use crate::verify::Valuation;

/// A formula with so many free unknowns, and its solver.
struct Solving<'f> {
    formula: &'f Formula<Atom>,
    unknowns: usize,
    solver: FormulaSolver<'f>,
    budget: &'f Budget,
    /// The searches behind the answer, without those behind its check.
    searches: Vec<Searched>,
    /// Whether every point so far has been confirmed, once there is one.
    is_confirmed: Option<bool>,
}

impl Inquiry<'_> {
    /// Does some work on a formula, and keeps what `explain` says of it.
    fn on_formula<T>(
        &mut self,
        formula: &Formula<Atom>,
        unknowns: usize,
        work: impl FnOnce(&mut Self, &mut Solving) -> Evaluated<T>,
    ) -> Evaluated<T> {
        let mut solving = Solving::new(
            formula,
            unknowns,
            self.setting.switches,
            self.setting.budget,
        )?;
        let mut report = FormulaReport {
            has_quantifier: formula.has_quantifier(),
            ..FormulaReport::default()
        };
        for atom in formula.atoms() {
            if !report
                .groups
                .iter()
                .any(|(_, group)| group.is_same(&atom.group))
            {
                report
                    .groups
                    .push((atom.group_name.to_string(), atom.group.clone()));
            }
        }

        self.formula = Some(report.clone());
        let result = work(self, &mut solving);
        self.formula = Some(FormulaReport {
            searches: solving.searches,
            is_confirmed: solving.is_confirmed,
            ..report
        });
        result
    }

    /// Answers `solve`, `solutions`, `semilinear` or `count`.
    pub fn formula_query(
        &mut self,
        keyword: &str,
        problem: &Problem,
        formula: &Formula<Atom>,
    ) -> Evaluated<Body> {
        let body =
            self.on_formula(
                formula,
                problem.unknowns.len(),
                |inquiry, solving| match keyword {
                    "solutions" => inquiry.pieces(problem, solving),
                    "semilinear" => {
                        let sets = as_linear_sets(
                            &small_union(solving.set(None)?, solving.budget)?,
                            solving.budget,
                        )?;
                        inquiry.confirm_points(
                            solving,
                            sets.iter().flat_map(|sets| sets.bases.iter().cloned()),
                        )?;
                        Ok(Body::Sets(sets))
                    }
                    "count" => {
                        let pieces = solving.set(None)?;
                        inquiry.confirm_points(
                            solving,
                            pieces.iter().map(|piece| piece.point.clone()),
                        )?;
                        Ok(Body::Count(count_pieces(&pieces, solving.budget)?))
                    }
                    _ => {
                        let least = problem
                            .objective
                            .as_ref()
                            .map(|objective| objective.least());
                        let (point, is_bounded) =
                            match solving.optimum(least.as_ref().unwrap_or(&ANY_POINT))? {
                                Optimum::Empty => (None, true),
                                Optimum::Unbounded(point) => (Some(point), false),
                                Optimum::At(point) => (Some(point), true),
                            };
                        inquiry.confirm_points(solving, point.clone())?;
                        Ok(problem.solution(point, is_bounded))
                    }
                },
            )?;
        if body.status() == Some("unsat") {
            self.hint(problem);
        }
        Ok(body)
    }

    /// A small point at which a formula holds, after its check.
    pub fn small_solution(
        &self,
        formula: &Formula<Atom>,
        unknowns: usize,
    ) -> Evaluated<Option<Vector>> {
        let mut solving = Solving::new(
            formula,
            unknowns,
            self.setting.switches,
            self.setting.budget,
        )?;
        let Optimum::At(point) = solving.optimum(&ANY_POINT)? else {
            return Ok(None);
        };
        self.confirm_points(&mut solving, [point.clone()])?;
        Ok(Some(point))
    }

    fn pieces(&mut self, problem: &Problem, solving: &mut Solving) -> Evaluated<Body> {
        let answer = |pieces: Vec<Piece>, solving: &mut Solving| -> Evaluated<Body> {
            let body = match problem.is_conjunction {
                true => as_families(&pieces, problem, solving.budget)?,
                false => as_pieces(pieces, solving.unknowns, solving.budget)?,
            };
            self.confirm_points(solving, printed_points(&body))?;
            Ok(body)
        };
        let result = solving
            .set(None)
            .map_err(Failure::from)
            .and_then(|pieces| answer(pieces, solving));
        if let Err(Failure::Stopped(_)) = result {
            // What was found gets a little work by itself, and the same check.
            let budget = &Budget::default();
            let mut found = solving.solver.found.take();
            found.truncate(MOST_FOUND);
            let mut afresh = Solving::new(
                solving.formula,
                solving.unknowns,
                self.setting.switches,
                budget,
            )?;
            let mut shown = None;
            budget.look_for(effort::MEDIUM, || match answer(found, &mut afresh) {
                Err(Failure::Stopped(stop)) => Err(stop),
                other => Ok(shown.replace(other)),
            })?;
            self.found = shown.transpose()?;
        }
        result
    }

    /// Checks points against the formula: the first always, and the others for about as much work as
    /// the answer took. A failed check is an error, and never an answer.
    fn confirm_points(
        &self,
        solving: &mut Solving,
        points: impl IntoIterator<Item = Vector>,
    ) -> Evaluated<()> {
        let Solving {
            formula,
            solver,
            budget,
            ..
        } = &*solving;
        let share = budget.work() + effort::GLANCE;
        let witness = |body: &Formula<Atom>, point: &[Int], count: usize| {
            budget.look_for(share, || {
                let within = Piece::of_point(point.to_vec(), budget)?.cylinder(count, budget)?;
                let pieces = solver.set(body, &within, Some(&ANY_POINT))?;
                Ok(pieces
                    .first()
                    .map(|piece| piece.point[point.len()..].to_vec()))
            })
        };
        let mut valuation = Valuation::new(
            |atom: &Atom, point| (&atom.group, atom.equation.at(point)),
            &witness,
            budget,
        );
        let end = if formula.has_quantifier() {
            budget.work() + share
        } else {
            u64::MAX
        };
        let mut is_confirmed = None;
        for point in points {
            let value = match budget.work() <= end {
                true => budget.look_for(effort::LAST, || valuation.value(formula, &point, true))?,
                false => None,
            };
            if value == Some(false) {
                return Err(self.internal_error());
            }
            is_confirmed = Some(is_confirmed != Some(false) && value.is_some());
        }
        drop(valuation);
        solving.is_confirmed = is_confirmed;
        Ok(())
    }

    /// `check` and `assert`.
    pub fn sentence(&mut self, query: &Query) -> Reply {
        let Some(tree::Problem {
            equations: Equations::Formula(written),
            domain,
            ..
        }) = &query.problem
        else {
            unreachable!("its rule has a formula");
        };
        if let Logic::Relation(relation) = &written.kind
            && relation.comparisons == [Comparison::Equal]
            && query.keyword == "check"
            && self.reader.sort(relation) == Sort::Words
        {
            self.reader.context.names.current_group(self.span)?;
            return words::check(self, &relation.sides, query.prove);
        }
        let formula = FormulaReader::new(
            &mut self.reader,
            Some(self.setting.group),
            self.text,
            *domain,
        )
        .sentence(written)?;
        if !self.runs {
            return Ok(None);
        }
        // A universal sentence is false if its negation has a point, and that is the counterexample.
        let (body, unknowns, is_negated) = match formula {
            Formula::Not(inner) if matches!(*inner, Formula::Exists(..)) => match *inner {
                Formula::Exists(count, body) => (*body, count, true),
                _ => unreachable!("it is a quantifier"),
            },
            Formula::Exists(count, body) => (*body, count, false),
            other => (other, 0, false),
        };
        let is_shown = is_negated && query.keyword == "assert";
        let point = self.on_formula(&body, unknowns, |inquiry, solving| {
            let pieces = solving.set(Some(&ANY_POINT))?;
            let point = match is_shown {
                true if let Optimum::At(small) =
                    least_point(&pieces, &ANY_POINT, solving.budget)? =>
                {
                    Some(small)
                }
                _ => pieces.first().map(|piece| piece.point.clone()),
            };
            inquiry.confirm_points(solving, point.clone())?;
            Ok(point)
        })?;
        match (query.keyword, point.is_some() != is_negated) {
            ("assert", true) => Ok(None),
            ("assert", false) => Err(false_assertion(written, &point.unwrap_or_default()).into()),
            (_, value) => Ok(Some(Body::Truth(value))),
        }
    }
}

impl<'f> Solving<'f> {
    fn new(
        formula: &'f Formula<Atom>,
        unknowns: usize,
        switches: Switches,
        budget: &'f Budget,
    ) -> Halting<Solving<'f>> {
        Ok(Solving {
            formula,
            unknowns,
            solver: FormulaSolver::new(formula, switches, budget)?,
            budget,
            searches: Vec::new(),
            is_confirmed: None,
        })
    }

    fn set(&mut self, objective: Option<&Form>) -> Halting<Vec<Piece>> {
        let set = self.solver.set(
            self.formula,
            &Piece::whole(self.unknowns, self.budget)?,
            objective,
        );
        self.searches = self.solver.searches();
        set
    }

    fn optimum(&mut self, objective: &Form) -> Halting<Optimum> {
        least_point(&self.set(Some(objective))?, objective, self.budget)
    }
}

/// The error for an assertion. The point has the values of its leading universal unknowns.
fn false_assertion(sentence: &tree::Formula, point: &[Int]) -> Mistake {
    let mut names = Vec::new();
    let mut rest = sentence;
    loop {
        match &rest.kind {
            Logic::Brackets(inner) => rest = inner,
            Logic::Quantified {
                is_universal: true,
                binders,
                body,
            } => {
                names.extend(binders.iter().flat_map(|binder| &binder.names));
                rest = body;
            }
            _ => break,
        }
    }
    let values = Vec::from_iter(
        names
            .iter()
            .zip(point)
            .map(|(name, value)| format!("{} = {value}", name.text)),
    );
    match values.is_empty() {
        true => Mistake::new(
            "the assertion is false",
            sentence.span,
            "this does not hold",
        ),
        false => Mistake::new(
            format!("the assertion is false at {}", values.join(", ")),
            rest.span,
            "this does not hold there",
        ),
    }
}

/// The same union in few pieces, for a few times the work that it took.
fn small_union(pieces: Vec<Piece>, budget: &Budget) -> Halting<Vec<Piece>> {
    coalesced(pieces, effort::MEDIUM + budget.work(), budget)
}

/// The answer to a conjunction, whose pieces are all of their lattices that meets the conditions.
fn as_families(pieces: &[Piece], problem: &Problem, budget: &Budget) -> Halting<Body> {
    let mut families = Vec::new();
    if let Some(region) = problem.region() {
        for lattice in simplify_union(
            pieces.iter().map(|piece| piece.lattice.clone()).collect(),
            budget,
        )? {
            families.extend(Family::new(&lattice, &region, budget)?);
        }
    }
    Ok(in_order(families, problem))
}

fn as_pieces(pieces: Vec<Piece>, unknowns: usize, budget: &Budget) -> Halting<Body> {
    let pieces = maximal_pieces(pieces, budget)?;
    let normal_form = || {
        if unknowns == 1 {
            Line::new(&pieces, budget).map(Some)
        } else {
            Ok(None)
        }
    };
    let (exceptions, pieces) = match budget.look_for(effort::LAST, normal_form)? {
        Some(Line {
            exceptions,
            classes,
        }) => (exceptions, classes),
        None => (Vec::new(), small_union(pieces, budget)?),
    };
    let pieces = pieces
        .into_iter()
        .map(|piece| Ok((parametrised(&piece, budget)?, piece)));
    Ok(Body::Pieces(Pieces {
        exceptions,
        pieces: pieces.collect::<Halting<_>>()?,
    }))
}

/// The solutions that an answer shows, and one of each piece.
fn printed_points(body: &Body) -> Vec<Vector> {
    let shown = |family: &Family| {
        family
            .few_points
            .clone()
            .unwrap_or_else(|| vec![family.lattice.base.clone()])
    };
    match body {
        Body::Families { families, .. } => families.iter().flat_map(shown).collect(),
        Body::Pieces(Pieces { exceptions, pieces }) => {
            let of_piece = |(family, piece): &(Family, Piece)| {
                let inside = Vec::from_iter(
                    shown(family)
                        .into_iter()
                        .filter(|point| piece.contains_point(point)),
                );
                if inside.is_empty() {
                    vec![piece.point.clone()]
                } else {
                    inside
                }
            };
            let ends = exceptions.iter().flat_map(|run| {
                [
                    Some(&run.first),
                    Some(&run.last).filter(|last| **last != run.first),
                ]
            });
            pieces
                .iter()
                .flat_map(of_piece)
                .chain(ends.flatten().map(|end| vec![end.clone()]))
                .collect()
        }
        _ => Vec::new(),
    }
}
