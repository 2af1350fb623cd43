//! A query's statement, from its text to the answer that the host hears.

use std::path::Path;
use std::rc::Rc;

use super::inquiry::Inquiry;
use crate::budget::Stop;
use crate::eval::answer::{Answer, Body, Explanation};
use crate::eval::expressions::elaborator::{Context, Elaborator};
use crate::eval::failure::{Evaluated, Failure};
use crate::eval::options::{Ending, Host, Mode};
use crate::groups::Group;
use crate::switches::Switches;
use crate::syntax::tree::{Query, Subject};
use crate::syntax::{Mistake, Severity, Source, Span};
use crate::transfer::Setting;

/// A query, and where it stands.
pub struct Asked<'a> {
    pub keyword: &'static str,
    pub query: &'a Query,
    pub explain: bool,
    pub mode: Mode,
    pub source: &'a Rc<Source>,
    pub span: Span,
}

impl Asked<'_> {
    /// Runs or checks the query in the current group, and hands its warnings and its answer to the
    /// host.
    pub fn answer(
        &self,
        context: Context,
        switches: Switches,
        host: &mut dyn Host,
    ) -> Evaluated<Ending> {
        let span = Span::new(0, self.span.range().len());
        let trivial;
        let (owner, group) = match context.names.current_group(span) {
            // A graph can be drawn before there is any group.
            Err(_)
                if matches!(
                    self.query,
                    Query::Draw(Subject::Graph(_) | Subject::Word(_), _)
                ) =>
            {
                trivial = Group::trivial();
                ("No group", &trivial)
            }
            current => current?,
        };
        let mut inquiry = Inquiry {
            reader: Elaborator::in_group(context, group, owner),
            group,
            setting: Setting::new(group.surroundings(), switches, context.budget),
            runs: self.mode == Mode::Run,
            span,
            warnings: Vec::new(),
            unknowns: None,
            statistics: None,
            report: None,
            picture: None,
            subject: None,
        };
        let result = inquiry.ask(self.query);
        let about = inquiry.subject.as_ref().map_or(group, |(_, own)| own);
        let is_unchecked = about.is_unchecked() && inquiry.runs && result.is_ok();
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
        if let (Some(picture), Query::Draw(_, file)) = (&inquiry.picture, self.query) {
            let unwritten = |why| Mistake::new("cannot write the picture", file.span, why);
            host.save(Path::new(&file.text), picture)
                .map_err(unwritten)?;
        }
        let interrupted = matches!(body, Body::Unknown(Stop::Interrupted));
        let is_about_group = inquiry.subject.is_some() && matches!(self.query, Query::Order(_));
        let (group_name, group) = inquiry
            .subject
            .unwrap_or_else(|| (owner.into(), group.clone()));
        let heard = host.answer(Answer {
            query: self.keyword,
            line: self.source.line(self.span.start),
            unknowns: inquiry.unknowns,
            body,
            warnings: inquiry.warnings,
            is_unchecked,
            explanation: self.explain.then(|| Explanation {
                group_name,
                group,
                is_about_group,
                lift: inquiry.report,
            }),
            statistics: inquiry.statistics,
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
