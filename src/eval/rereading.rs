//! The session as it would be if `[u, v]` meant `u v u^-1 v^-1`, as it does in many books.
//!
//! It serves one warning, and is brought up to date only when a `check` has failed.

use std::rc::Rc;

use super::declarations::{Declarations, Occasion};
use super::expressions::elaborator::{Context, Findings};
use super::failure::{Evaluated, Failure};
use crate::budget::{Budget, Halting};
use crate::syntax::tree::{Kind, Name};
use crate::syntax::{self, Source, Span};
use crate::{effort, limits};

/// The definitions so far, read the other way.
#[derive(Default)]
pub struct Rereading {
    declared: Declarations,
    /// How many statements of the log it has read.
    read: usize,
}

impl Rereading {
    /// Whether the test is seen to succeed after the definitions of the log.
    pub fn confirms(
        &mut self,
        log: &[(Rc<Source>, Span)],
        budget: &Budget,
        test: &dyn Fn(Context) -> Evaluated<bool>,
    ) -> Halting<bool> {
        self.declared.names.has_other_commutators = true;
        let mut no_file = |_: &Name| unreachable!("the log has the contents of each file");
        for (source, span) in &log[self.read..] {
            let source = Rc::new(Source::new("", None, &source.text[span.range()]));
            for statement in syntax::parse(source.clone()).statements {
                let occasion = Occasion {
                    source: &source,
                    span: statement.span,
                    budget,
                    cosets: limits::COSETS,
                    findings: Findings::default(),
                };
                let Ok(kind) = self.declared.reading(&statement.kind, &occasion.findings) else {
                    continue;
                };
                if attempt(budget, || {
                    self.declared.declare(kind, &occasion, &mut no_file)
                })?
                .is_none()
                {
                    self.forget(kind);
                }
            }
            self.read += 1;
        }
        let findings = Findings::default();
        Ok(attempt(budget, || test(self.declared.context(budget, &findings)))? == Some(true))
    }

    /// A definition that has failed must not leave an older one in its place.
    fn forget(&mut self, kind: &Kind) {
        let names = &mut self.declared.names;
        match kind {
            Kind::Group(name, _) | Kind::Use(name) => {
                names.groups.swap_remove(&name.text);
                names.current = None;
            }
            Kind::Let(name, _) | Kind::Int(name, _) | Kind::Slp(name, _) => {
                names.values.swap_remove(&name.text);
            }
            Kind::Define(define) => _ = names.values.swap_remove(&define.name.text),
            _ => {}
        }
    }
}

fn attempt<T>(budget: &Budget, work: impl FnOnce() -> Evaluated<T>) -> Halting<Option<T>> {
    budget.look_for(effort::MEDIUM, || match work() {
        Err(Failure::Stopped(stop)) => Err(stop),
        other => Ok(other.ok()),
    })
}
