//! Declaring HNN extensions and amalgams. One over an infinite cyclic group is read as a presentation.

use super::builder::Builder;
use crate::eval::{Evaluated, clipped};
use crate::groups::WordProblem;
use crate::groups::amalgamated_product;
use crate::groups::hnn_extension;
use crate::groups::on_relators_of;
use crate::groups::{Fault, Group, spell_freely};
use crate::syntax::tree::{Expr, GroupForm, Name};
use crate::syntax::{Mistake, Span};
use crate::words::{Generator, Word};

impl Builder<'_> {
    /// `hnn(G, t) { u -> v }`.
    pub fn hnn(
        &mut self,
        base: &GroupForm,
        stable: &Name,
        pairs: &[[Expr; 2]],
        head: Span,
    ) -> Evaluated<Group> {
        let base = self.group(base)?;
        let stable = self.introduce(std::slice::from_ref(stable))?[0];
        let words = self.pairs([&base, &base], ["the base group"; 2], pairs)?;
        if let Some([u, v]) = self.infinite_pair([&base, &base], &words)? {
            return self.glued(
                &[base],
                &[stable],
                u.conjugate(&Word::generator(stable)).times(&v.inverse()),
                head,
            );
        }
        let built = hnn_extension(base.clone(), stable, words, self.budget);
        built.or_else(|fault| {
            self.matching_fault(fault, [&base, &base], pairs, head, "HNN extensions")
        })
    }

    /// `amalgam(G, H) { u = v }`.
    pub fn amalgam(
        &mut self,
        forms: &[GroupForm; 2],
        pairs: &[[Expr; 2]],
        head: Span,
    ) -> Evaluated<Group> {
        let groups = [self.group(&forms[0])?, self.group(&forms[1])?];
        let words = self.pairs(
            groups.each_ref(),
            ["the first group", "the second group"],
            pairs,
        )?;
        if let Some([u, v]) = self.infinite_pair(groups.each_ref(), &words)? {
            return self.glued(&groups, &[], u.times(&v.inverse()), head);
        }
        let built = amalgamated_product(groups.clone(), words, self.budget);
        built
            .or_else(|fault| self.matching_fault(fault, groups.each_ref(), pairs, head, "amalgams"))
    }

    fn pairs(
        &self,
        groups: [&Group; 2],
        owners: [&str; 2],
        pairs: &[[Expr; 2]],
    ) -> Evaluated<Vec<[Word; 2]>> {
        let word =
            |side: usize, pair: &[Expr; 2]| self.word_in(groups[side], owners[side], &pair[side]);
        pairs
            .iter()
            .map(|pair| Ok([word(0, pair)?, word(1, pair)?]))
            .collect()
    }

    /// The pair of a matching, if it is the only one and both its elements have infinite order.
    fn infinite_pair(
        &self,
        groups: [&Group; 2],
        pairs: &[[Word; 2]],
    ) -> Evaluated<Option<[Word; 2]>> {
        let [pair] = pairs else { return Ok(None) };
        for (group, word) in groups.into_iter().zip(pair) {
            if WordProblem::new(group, self.budget).order(word)?.is_some() {
                return Ok(None);
            }
        }
        Ok(Some(pair.clone()))
    }

    /// The group that the parts, some more generators and one more relator present.
    fn glued(
        &mut self,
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
        .map(|group| on_relators_of(group, parts))
    }

    /// The error for the matching of an HNN extension or an amalgam.
    fn matching_fault(
        &self,
        fault: Fault,
        groups: [&Group; 2],
        pairs: &[[Expr; 2]],
        head: Span,
        kind: &str,
    ) -> Evaluated<Group> {
        let whole = pairs
            .iter()
            .flatten()
            .map(|side| side.span)
            .reduce(Span::to)
            .unwrap_or(head);
        let culprit = |side: usize| {
            if let [only] = pairs {
                only[side].span
            } else {
                whole
            }
        };
        let subject = |side: usize| ["left", "right"][side];
        let mistake = match fault {
            Fault::Infinite { side, element } => {
                let label = format!(
                    "the words on the {} generate `{}`, which has infinite order",
                    subject(side),
                    self.reduced(groups[side], &element)?
                );
                Mistake::new("the associated subgroup is infinite", culprit(side), label).help(
                    format!(
                        "knapsack transfers to {kind} over finite subgroups; one pair of \
                        elements of infinite order is read as a presentation"
                    ),
                )
            }
            Fault::NoIsomorphism {
                side,
                trivial,
                image,
            } => {
                let written = |word: &Word| {
                    spell_freely(word, self.budget)
                        .map(|spelling| clipped(&self.generators.spell(&spelling)))
                };
                let trivial = written(&trivial)?;
                let image = written(&image)?;
                let label = format!(
                    "`{trivial}` is trivial on the {}, but its partner `{image}` is \
                        not trivial on the {}",
                    subject(side),
                    subject(1 - side)
                );
                Mistake::new("this matching is not an isomorphism", whole, label)
                    .help("the two sides must satisfy the same relations")
            }
            other => return Err(self.plain_fault(other, head)),
        };
        mistake.fail()
    }
}
