//! Commutators, which are also what a list of letters looks like.

use super::elaborator::{Elaborator, Inside};
use super::words::{inverse, within_limit};
use crate::eval::failure::Evaluated;
use crate::groups::Group;
use crate::syntax::tree::{Expr, Listed};
use crate::syntax::{Mistake, Span, not_two_entries};
use crate::words::{Factor, Word};

impl Elaborator<'_> {
    /// The commutator of two or more entries, from the left.
    pub fn commutator_of(&mut self, entries: &[Expr], span: Span) -> Evaluated<Vec<Factor>> {
        let is_list = entries.iter().all(Expr::is_signed_number);
        if let Some(group) = self.braids().filter(|_| is_list) {
            return Ok(vec![Factor::constant(self.crossings(entries, group)?)]);
        }
        if is_list && entries.len() != 2 {
            return Err(not_two_entries(span).into());
        }
        // The spans of a program's later readings lie in another statement.
        if is_list && self.inside.as_ref().is_none_or(Inside::is_rehearsal) {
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

    /// The braid in which `i` stands for the `i`th generator, and `-i` for its inverse.
    fn crossings(&mut self, entries: &[Expr], group: &Group) -> Evaluated<Word> {
        let mut syllables = Vec::new();
        for entry in entries {
            let n = self.integer(entry)?;
            let Some(g) = group.generators().get(n.abs().to_size().wrapping_sub(1)) else {
                let label = format!("they are numbered from 1 to {}", group.generators().len());
                return Mistake::new(
                    format!("{} has no such generator", self.owner),
                    entry.span,
                    label,
                )
                .fail();
            };
            self.mentioned.insert(*g);
            syllables.push(g.pow(n.signum()));
        }
        Ok(Word::from_syllables(syllables))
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
            length if length == 2 || row.items.iter().all(Expr::is_signed_number) => {
                self.commutator_of(&row.items, row.span)
            }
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
