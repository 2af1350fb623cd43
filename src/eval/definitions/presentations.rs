//! Declaring groups that have to be recognised: presentations, quotients, and gluings along an
//! infinite cyclic group.

use super::builder::Builder;
use crate::eval::failure::{Evaluated, Failure};
use crate::groups::Group;
use crate::syntax::tree::{Expr, GroupForm};
use crate::syntax::{Mistake, Span};
use crate::verify::are_trivial;
use crate::words::{Generator, Word};

impl Builder<'_> {
    /// The group that the relators present.
    pub fn presented(
        &self,
        generators: Vec<Generator>,
        relators: Vec<Word>,
        head: Span,
    ) -> Evaluated<Group> {
        let group = Group::presented(generators, &relators, self.cosets, self.budget)
            .map_err(|fault| self.plain_fault(fault, head))?;
        if !are_trivial(&group, &relators, self.budget)? {
            return Err(Failure::internal("a relator", head));
        }
        Ok(group)
    }

    /// `G/[RELATIONS]`.
    pub fn quotient(
        &mut self,
        base: &GroupForm,
        relations: &[Vec<Expr>],
        head: Span,
    ) -> Evaluated<Group> {
        let group = self.group(base)?;
        let more = self.relators(group.alphabet(), relations)?;
        let relators = [self.presentation_of(&group, base.span)?, more].concat();
        self.presented(group.generators().to_vec(), relators, head)
    }

    /// The pair of a matching, if it is the only one and both its elements have infinite order.
    pub fn infinite_pair(
        &self,
        groups: [&Group; 2],
        pairs: &[[Word; 2]],
    ) -> Evaluated<Option<[Word; 2]>> {
        let [pair] = pairs else { return Ok(None) };
        for (group, word) in groups.into_iter().zip(pair) {
            if group.covering(self.budget).order(word)?.is_some() {
                return Ok(None);
            }
        }
        Ok(Some(pair.clone()))
    }

    /// The group that the parts, some more generators and one more relator present.
    pub fn glued(
        &self,
        parts: &[Group],
        more: &[Generator],
        relator: Word,
        head: Span,
    ) -> Evaluated<Group> {
        let mut relators = vec![relator];
        for part in parts {
            relators.extend(self.presentation_of(part, head)?);
        }
        self.presented(
            parts
                .iter()
                .flat_map(Group::generators)
                .chain(more)
                .copied()
                .collect(),
            relators,
            head,
        )
    }

    fn presentation_of(&self, group: &Group, span: Span) -> Evaluated<Vec<Word>> {
        if !group.is_presented(self.budget)? {
            let mistake = Mistake::new(
                "this needs a presentation of a subgroup",
                span,
                "none could be computed",
            );
            return Err(mistake
                .help("write the whole group as `<generators | relations>`")
                .into());
        }
        Ok(group.relators(self.budget)?)
    }
}
