//! A query's statement, from its text to the answer that the host hears.

use std::path::Path;
use std::rc::Rc;

use super::ask;
use super::inquiry::Inquiry;
use crate::budget::Stop;
use crate::eval::answer::FormulaReport;
use crate::eval::expressions::elaborator::{Context, Elaborator};
use crate::eval::{Answer, Body, Ending, Evaluated, Explanation, Failure, Host, Mode, Proved};
use crate::groups::group_on_points;
use crate::groups::points_of;
use crate::groups::trivial_group;
use crate::groups::with_matrices;
use crate::groups::{Fault, Group};
use crate::limits::Limit;
use crate::switches::Switches;
use crate::syntax::tree::Equations;
use crate::syntax::tree::Query;
use crate::syntax::{Mistake, Severity, Source, Span};
use crate::transfer::Setting;

const NO_PROOF: &str =
    "a formula has no proof yet; `prove` takes equations in one group, with comparisons";

/// A query, and where it stands.
pub struct Asked<'a> {
    pub query: &'a Query,
    pub mode: Mode,
    pub switches: Switches,
    pub cosets: Limit,
    pub source: &'a Rc<Source>,
    pub span: Span,
}

impl Asked<'_> {
    fn whole(&self) -> Span {
        Span::new(0, self.span.range().len())
    }

    /// A graph can be drawn, and arithmetic done, before there is any group.
    fn may_lack_group(&self) -> bool {
        match &self.query.problem {
            Some(problem) => {
                matches!(problem.equations, Equations::Formula(_)) && self.query.keyword != "draw"
            }
            None => self.query.keyword == "draw",
        }
    }

    fn inquiry<'a>(
        &'a self,
        context: Context<'a>,
        (owner, group): (&'a str, &'a Group),
        surroundings: &'a Group,
    ) -> Inquiry<'a> {
        Inquiry {
            reader: Elaborator {
                admits_strangers: true,
                ..Elaborator::in_group(context, group, owner)
            },
            group,
            setting: Setting::new(surroundings, self.switches, context.budget),
            cosets: self.cosets,
            runs: self.mode == Mode::Run,
            explains: self.query.explain,
            derivation: None,
            equation_steps: Vec::new(),
            span: self.whole(),
            text: &self.source.text[self.span.range()],
            formula: None,
            warnings: Vec::new(),
            unknowns: None,
            found: None,
            system: None,
            statistics: None,
            report: None,
            has_skipped_point: false,
            picture: None,
            subject: None,
            method: None,
            to_prove: None,
        }
    }

    /// The group in which the query is answered. It takes in the strangers, which a first reading
    /// finds.
    fn surroundings(&self, context: Context, current: (&str, &Group)) -> Evaluated<Group> {
        let (_, group) = current;
        let budget = context.budget;
        let is_open = group
            .representation()
            .is_some_and(|representation| representation.admits_strangers);
        if self.mode == Mode::Run && (is_open || points_of(group, budget)?.is_some()) {
            let mut rehearsal = self.inquiry(context, current, group);
            rehearsal.runs = false;
            let is_read = ask(&mut rehearsal, self.query).is_ok();
            let matrices = rehearsal.reader.strange_matrices();
            let wider = if !matrices.is_empty() {
                Some(with_matrices(group, &matrices, budget))
            } else if is_read && !context.findings.strangers.borrow().is_empty() {
                rehearsal
                    .reader
                    .with_strangers()?
                    .map(|points| group_on_points(points, budget))
            } else {
                None
            };
            if let Some(wider) = wider {
                return wider.map_err(|fault| match fault {
                    Fault::Stopped(stop) => stop.into(),
                    _ => rehearsal.internal_error(),
                });
            }
        }
        Ok(group.surroundings().clone())
    }

    /// Whether the answer is `true`.
    pub fn is_true(&self, context: Context) -> Evaluated<bool> {
        let current = context.names.current_group(self.whole())?;
        let surroundings = self.surroundings(context, current)?;
        let body = ask(
            &mut self.inquiry(context, current, &surroundings),
            self.query,
        )?;
        Ok(matches!(body, Some(Body::Truth(true))))
    }

    /// Runs or checks the query in the current group, and hands its warnings and its answer to the
    /// host. After a `false`, `holds_otherwise` is asked about the other kind of commutator.
    pub fn answer(
        &self,
        context: Context,
        holds_otherwise: &mut dyn FnMut() -> bool,
        host: &mut dyn Host,
    ) -> Evaluated<Ending> {
        let span = self.whole();
        let trivial;
        let (owner, group) = match context.names.current_group(span) {
            Err(_) if self.may_lack_group() => {
                trivial = trivial_group();
                ("No group", &trivial)
            }
            current => current?,
        };
        let (surroundings, ready) = match self.surroundings(context, (owner, group)) {
            Ok(surroundings) => (surroundings, Ok(())),
            Err(failure) => (group.clone(), Err(failure)),
        };
        let mut inquiry = self.inquiry(context, (owner, group), &surroundings);
        let result = ready.and_then(|()| ask(&mut inquiry, self.query));
        inquiry
            .warnings
            .extend(context.findings.warning().filter(|_| result.is_ok()));
        if matches!(result, Ok(Some(Body::Truth(false)))) && holds_otherwise() {
            inquiry.warnings.push(other_commutators(span));
        }
        let about = inquiry
            .subject
            .as_ref()
            .map_or(group, |(_, subject)| subject);
        let rests_on_unchecked = inquiry
            .formula
            .as_ref()
            .map_or(about.abilities().is_unchecked, FormulaReport::is_unchecked);
        let is_unchecked = rests_on_unchecked && inquiry.runs && result.is_ok();
        inquiry
            .warnings
            .extend(is_unchecked.then(|| unchecked(span)));
        for warning in &inquiry.warnings {
            let located = warning
                .clone()
                .shifted(self.span.start)
                .in_source(self.source);
            host.remark(located.with_severity(Severity::Warning));
        }
        let body = match result {
            Ok(Some(body)) => body,
            Ok(None) => return Ok(Ending::Finished),
            Err(Failure::Stopped(stop)) if inquiry.runs => Body::Unknown(stop),
            Err(failure) => return Err(failure),
        };
        if let Some((picture, file)) = inquiry.picture.as_ref().zip(self.query.file.as_ref()) {
            let unwritten = |why| Mistake::new("cannot write the picture", file.span, why);
            host.save(Path::new(&file.text), picture)
                .map_err(unwritten)?;
        }
        let to_prove = inquiry
            .to_prove
            .as_ref()
            .filter(|_| !matches!(body, Body::Unknown(_)));
        let mut proved = match inquiry.formula {
            Some(_) if self.query.prove && !matches!(body, Body::Unknown(_)) => {
                Some(Proved::Not(Stop::Undecided(NO_PROOF)))
            }
            _ => to_prove
                .map(|problem| inquiry.prove(problem, &body))
                .transpose()?,
        };
        if let (Some(Proved::Checked(proof, written)), Some(file)) = (&mut proved, &self.query.file)
        {
            let unwritten = |why| Mistake::new("cannot write the proof", file.span, why);
            host.save_proof(Path::new(&file.text), &proof.text)
                .map_err(unwritten)?;
            *written = Some(file.text.clone());
        }
        let interrupted = matches!(body, Body::Unknown(Stop::Interrupted))
            || matches!(proved, Some(Proved::Not(Stop::Interrupted)));
        let (group_name, group) = inquiry
            .subject
            .unwrap_or_else(|| (owner.into(), group.clone()));
        let objective = self
            .query
            .problem
            .as_ref()
            .and_then(|problem| problem.objective.as_ref());
        let heard = host.answer(Answer {
            query: self.query.keyword,
            line: self.source.line(self.span.start),
            unknowns: inquiry.unknowns,
            maximizes: objective.map(|objective| objective.maximize),
            body,
            found: inquiry.found,
            system: inquiry.system,
            proved: proved.or(self.query.prove.then_some(Proved::Unanswered)),
            warnings: inquiry.warnings,
            is_unchecked,
            explanation: self.query.explain.then(|| Explanation {
                group_name,
                group,
                method: inquiry.method,
                derivation: inquiry.derivation,
                equation_steps: inquiry.equation_steps,
                formula: inquiry.formula,
                lift: inquiry.report,
                has_skipped_point: inquiry.has_skipped_point,
            }),
            statistics: inquiry.statistics,
            tried: context.budget.tried(),
        });
        Ok(if heard && !interrupted {
            Ending::Finished
        } else {
            Ending::Abandoned
        })
    }
}

fn unchecked(span: Span) -> Mistake {
    Mistake::new(
        "this answer rests on relations that could not be checked",
        span,
        "the group is built on an `extension` of a subgroup without a known presentation",
    )
    .help("it holds if the subgroup embeds in that extension, which is for you to prove")
}

fn other_commutators(span: Span) -> Mistake {
    Mistake::new(
        "this would hold with the other convention for commutators",
        span,
        "here and in the definitions, `[u, v]` is `u^-1 v^-1 u v`",
    )
    .help("for `u v u^-1 v^-1`, write `[u^-1, v^-1]`")
}
