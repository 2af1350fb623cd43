//! Declaring HNN extensions and amalgams.

use super::builder::Builder;
use crate::eval::failure::Failure;
use crate::eval::{Evaluated, clipped};
use crate::groups::WordProblem;
use crate::groups::amalgamated_product;
use crate::groups::glued_from;
use crate::groups::hnn_extension;
use crate::groups::on_relators_of;
use crate::groups::{
    Fault, Group, glued_over_abelian, has_derived_relators, is_presented, recognised_splitting,
    spell_freely, written_relators,
};
use crate::syntax::tree::{Expr, GroupForm, Name};
use crate::syntax::{Mistake, Span};
use crate::transfer::all_solutions;
use crate::verify::are_trivial;
use crate::words::{Generator, Word};

const COVERED: &str = "the matched words must generate a finite group, or be a basis of a free abelian \
    one; any other gluing can be written as a presentation";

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
        self.glued(&[base], Some(stable), words, pairs, head)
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
        self.glued(&groups, None, words, pairs, head)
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

    /// The HNN extension of one part, or the amalgam of two. The edge group must be finite if all the
    /// matched words have finite order, and else free abelian.
    fn glued(
        &mut self,
        parts: &[Group],
        stable: Option<Generator>,
        words: Vec<[Word; 2]>,
        pairs: &[[Expr; 2]],
        head: Span,
    ) -> Evaluated<Group> {
        let (groups, budget) = ([&parts[0], &parts[parts.len() - 1]], self.budget);
        let mut is_finite = true;
        for (side, group) in groups.into_iter().enumerate() {
            let mut word_problem = WordProblem::new(group, budget);
            for pair in &words {
                is_finite = is_finite && word_problem.order(&pair[side])?.is_some();
            }
        }
        let built = match stable {
            _ if !is_finite => {
                glued_over_abelian(parts, stable, &words, Some(all_solutions), budget)
            }
            Some(stable) => hnn_extension(parts[0].clone(), stable, words.clone(), budget),
            None => amalgamated_product(groups.map(Group::clone), words.clone(), budget),
        };
        let group = match built {
            Ok(group) if is_finite => group,
            Ok(group) => self.at_its_best(group, head)?,
            Err(fault) => return self.matching_fault(fault, groups, &words, pairs, head),
        };
        Ok(glued_from(group, parts, stable, &words, budget)?)
    }

    /// A splitting, or the group that its presentation is recognised as. A trefoil's group so gets a cover.
    fn at_its_best(&mut self, splitting: Group, head: Span) -> Evaluated<Group> {
        let (parts, budget) = (splitting.parts(), self.budget);
        let is_hopeless = |part: &Group| part.cover().is_none() && has_derived_relators(part);
        if parts.iter().any(is_hopeless) || !is_presented(&splitting, budget)? {
            return Ok(splitting);
        }
        let relators = written_relators(&splitting, budget)?;
        match budget.look_for(u64::MAX, || {
            recognised_splitting(&splitting, &relators, all_solutions, budget)
        })? {
            Some(model) if !are_trivial(&model, &relators, budget)? => {
                Err(Failure::internal("a relator", head))
            }
            Some(model) => Ok(on_relators_of(model, parts)),
            None => Ok(splitting),
        }
    }

    /// The error for the matching of an HNN extension or an amalgam.
    fn matching_fault(
        &self,
        fault: Fault,
        groups: [&Group; 2],
        words: &[[Word; 2]],
        pairs: &[[Expr; 2]],
        head: Span,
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
        let written = |word: &Word| {
            spell_freely(word, self.budget)
                .map(|spelling| clipped(&self.generators.spell(&spelling)))
        };
        let mistake = match fault {
            Fault::Infinite { side, element } => {
                let label = format!(
                    "the words on the {} generate `{}`, which has infinite order",
                    subject(side),
                    self.reduced(groups[side], &element)?
                );
                Mistake::new("the associated subgroup is infinite", culprit(side), label)
                    .help(COVERED)
            }
            Fault::NotCommuting {
                side,
                pairs: [i, j],
            } => {
                let commutator =
                    self.reduced(groups[side], &words[i][side].commutator(&words[j][side]))?;
                let label = format!("its commutator with the other is `{commutator}`");
                Mistake::new(
                    "the matched words do not commute",
                    pairs[j][side].span,
                    label,
                )
                .also(pairs[i][side].span, "the other")
                .help(COVERED)
            }
            Fault::Dependent { exponents } => {
                let powers = words.iter().zip(&exponents).filter(|(_, n)| !n.is_zero());
                let powers = powers.map(|([word, _], n)| Ok(format!("({})^{n}", written(word)?)));
                let relation = clipped(&powers.collect::<Evaluated<Vec<_>>>()?.join(" "));
                let label = format!("the words on the left satisfy `{relation} = 1`");
                Mistake::new("the matched words are not independent", whole, label).help(COVERED)
            }
            Fault::NoIsomorphism {
                side,
                trivial,
                image,
            } => {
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
