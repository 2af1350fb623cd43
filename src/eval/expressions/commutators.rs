//! Commutators, which are also what a list of letters looks like.

use super::elaborator::{Elaborator, Inside};
use super::words::{inverse, within_limit};
use crate::eval::failure::Evaluated;
use crate::syntax::tree::{Expr, Listed, Term};
use crate::syntax::{Span, not_two_entries};
use crate::words::Factor;

impl Elaborator<'_> {
    /// The commutator of two or more entries, from the left.
    pub fn commutator_of(&mut self, entries: &[Expr], span: Span) -> Evaluated<Vec<Factor>> {
        // The spans of a program's later readings lie in another statement.
        if entries.iter().all(is_signed_number)
            && self.inside.as_ref().is_none_or(Inside::is_rehearsal)
        {
            self.context
                .findings
                .listed
                .update(|first| first.or(Some(span)));
        }
        let mut nested = self.factors(&entries[0])?;
        for entry in &entries[1..] {
            let next = self.factors(entry)?;
            nested = within_limit(self.commutator(nested, next), span)?;
        }
        Ok(nested)
    }

    /// `[[u, v], [w, z]]`.
    pub fn double_commutator(
        &mut self,
        rows: &[Listed<Expr>],
        span: Span,
    ) -> Evaluated<Vec<Factor>> {
        let [first, second] = rows else {
            return Err(not_two_entries(span).into());
        };
        let mut inner = |row: &Listed<Expr>| match row.items.len() {
            2 => self.commutator_of(&row.items, row.span),
            _ => Err(not_two_entries(row.span).into()),
        };
        let [u, v] = [inner(first)?, inner(second)?];
        Ok(self.commutator(u, v))
    }

    fn commutator(&self, u: Vec<Factor>, v: Vec<Factor>) -> Vec<Factor> {
        self.context.findings.has_commutator.set(true);
        let mut parts = [inverse(&u), inverse(&v), u, v];
        if self.context.names.has_other_commutators {
            parts.rotate_left(2);
        }
        parts.concat()
    }
}

fn is_signed_number(entry: &Expr) -> bool {
    match &entry.kind {
        Term::Sum(terms) => terms.len() == 1 && is_signed_number(&terms[0].expr),
        other => matches!(other, Term::Number(_)),
    }
}
