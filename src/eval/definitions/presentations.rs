//! Declaring groups that have to be recognised: presentations and quotients.

use super::builder::Builder;
use crate::eval::failure::{Evaluated, Failure};
use crate::groups::Group;
use crate::groups::is_presented;
use crate::groups::on_relators_of;
use crate::groups::presented_group;
use crate::groups::written_relators;
use crate::syntax::tree::{Expr, GroupForm};
use crate::syntax::{Mistake, Span};
use crate::transfer::all_solutions;
use crate::verify::are_trivial;
use crate::words::{Generator, Word};

impl Builder<'_> {
    /// The group that the relators present.
    pub fn presented(
        &mut self,
        generators: Vec<Generator>,
        relators: Vec<Word>,
        head: Span,
    ) -> Evaluated<Group> {
        let group = presented_group(
            generators,
            &relators,
            self.cosets,
            Some(all_solutions),
            self.budget,
        )
        .map_err(|fault| self.plain_fault(fault, head))?;
        if group.abilities().is_unrecognised {
            let deficiency = group.generators().len().checked_sub(relators.len());
            self.notes
                .push(unrecognised(group.has_word_problem(), deficiency, head));
        } else if !are_trivial(&group, &relators, self.budget)? {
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
            .map(|quotient| on_relators_of(quotient, &[group]))
    }

    /// All the relators of a part.
    pub fn presentation_of(&self, group: &Group, span: Span) -> Evaluated<Vec<Word>> {
        if !is_presented(group, self.budget)? {
            return Mistake::new(
                "this needs a presentation of the group",
                span,
                "none could be computed",
            )
            .help("write the whole group as `<generators | relations>`")
            .fail();
        }
        Ok(written_relators(group, self.budget)?)
    }
}

/// The note on which promise holds. A compact 3-manifold has a presentation of deficiency 0 or 1.
fn unrecognised(is_completed: bool, deficiency: Option<usize>, head: Span) -> Mistake {
    let promise = match is_completed {
        true => "its promise is `word problem`: an equation may stay unknown",
        false => "its promise is `none`: even `check` may stay unknown",
    };
    let help = match deficiency {
        Some(0 | 1) => {
            "whatever is answered is exact; if this is the group of a hyperbolic knot, link or \
            3-manifold, `manifold(\"FILE\")` answers every equation"
        }
        _ => {
            "whatever is answered is exact; `extension`, `subgroup` or `matrices` may promise more, \
            and so may a higher `--cosets` if the group is finite"
        }
    };
    Mistake::new("this presentation was not recognised", head, promise).help(help)
}
