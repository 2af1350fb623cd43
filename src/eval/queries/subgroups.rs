//! The query `member`, for a subgroup, a matrix group or a permutation group.

use super::inquiry::Inquiry;
use crate::budget::Halting;
use crate::eval::expressions::elaborator::Elaborator;
use crate::eval::{Body, Evaluated, Failure};
use crate::groups::declared_parent;
use crate::groups::in_parent;
use crate::groups::membership_in;
use crate::groups::membership_of_matrix;
use crate::groups::points_of;
use crate::groups::word_in_generators;
use crate::groups::{Group, Membership, OnPoints, Representation};
use crate::syntax::Mistake;
use crate::syntax::tree::{Expr, Name, Term};
use crate::transfer::express;
use crate::verify::Property;
use crate::words::Word;

const MEMBERSHIP: [&str; 2] = [
    "Folding, an echelon form or a stabiliser chain decides it where the cover allows, and an \
    equation where the generators commute. Elsewhere a search for the word takes turns with coset \
    enumeration, and with a search for a finite action that keeps the word out.",
    "not a member",
];

impl Inquiry<'_> {
    /// `member w in H`, for a group with this name.
    pub fn member_of_subgroup(&mut self, expr: &Expr, name: &Name) -> Evaluated<Option<Body>> {
        let budget = self.setting.budget;
        let subgroup = self.reader.context.names.group(name)?;
        self.subject = Some((name.text.clone(), subgroup.clone()));
        let is_subgroup = declared_parent(&subgroup).is_some();
        if let Some(representation) = subgroup.representation().filter(|_| !is_subgroup) {
            return self.member_of_matrices(expr, name, &subgroup, representation);
        }
        if let Some(points) = points_of(&subgroup, budget)? {
            return self.member_of_permutations(expr, &subgroup, &points);
        }
        if !is_subgroup {
            return Mistake::new(
                format!("`{}` is not declared as a subgroup", name.text),
                name.span,
                "membership needs a larger group to ask in",
            )
            .help("declare it as `subgroup(G) { p = a b, q = b^2 }`, or by `matrices` or `perm`")
            .fail();
        }
        let parent = &subgroup.parts()[0];
        if let Some(representation) = subgroup.representation()
            && self.needs_matrix(expr, parent)
        {
            return self.member_of_matrices(expr, name, &subgroup, representation);
        }
        let word = self.word_of_parent(expr, parent)?;
        if !self.runs {
            return Ok(None);
        }
        let in_parent = word_in_generators(parent, &word, budget)?;
        let found = self.expressed(
            in_parent
                .map(|member| membership_in(&subgroup, &member, budget))
                .transpose()?,
        )?;
        self.witness(
            &subgroup,
            found,
            MEMBERSHIP,
            Property::Equals(&subgroup, &word),
        )
    }

    /// The product that is asked for, if there is a question and it has one.
    pub fn expressed(&self, question: Option<Membership>) -> Halting<Option<Word>> {
        question.map_or(Ok(None), |question| express(&question, &self.setting))
    }

    /// Whether a matrix in the expression has no word, in the current group or in the parent.
    fn needs_matrix(&mut self, expr: &Expr, parent: &Group) -> bool {
        let mut reader = Elaborator {
            admits_strangers: true,
            ..Elaborator::in_group(self.reader.context, parent, "")
        };
        let has_word = |elaborator: &mut Elaborator| {
            elaborator
                .word(expr)
                .ok()
                .map(|_| elaborator.strange_matrices().is_empty())
        };
        !has_word(&mut self.reader)
            .or_else(|| has_word(&mut reader))
            .unwrap_or(!reader.literal(expr).is_ok_and(|matrix| matrix.is_some()))
    }

    /// Reads a word in the current group if that is a subgroup of the parent and the word is one of
    /// its own. Otherwise it is read in the parent.
    fn word_of_parent(&mut self, expr: &Expr, parent: &Group) -> Evaluated<Word> {
        let mut line = vec![self.group];
        while let Some(last) = line
            .last()
            .copied()
            .filter(|last| !last.is_same(parent) && declared_parent(last).is_some())
        {
            line.push(&last.parts()[0]);
        }
        if line.pop().is_some_and(|last| last.is_same(parent)) {
            match self.reader.word(expr) {
                Ok(word) => {
                    return Ok(line.iter().try_fold(word, |word, group| {
                        in_parent(group, &word, self.setting.budget)
                    })?);
                }
                Err(Failure::Mistake(_)) if !line.is_empty() => {}
                Err(failure) => return Err(failure),
            }
        } else if self.reader.word(expr).is_ok()
            && !self.reader.mentioned.is_empty()
            && !self.group.alphabet().is_subset(parent.alphabet())
        {
            // The same names may mean other elements there.
            return Mistake::new(
                format!(
                    "this is a word of {}, which is not the subgroup's parent",
                    self.reader.owner
                ),
                expr.span,
                "it could mean another element there",
            )
            .help("make the parent or the subgroup current with `use`")
            .fail();
        }
        let reader = Elaborator::in_group(self.reader.context, parent, "the parent group");
        Elaborator {
            admits_strangers: true,
            ..reader
        }
        .word(expr)
    }

    /// A word gets its permutation in the current group, or else in the parent.
    fn member_of_permutations(
        &mut self,
        expr: &Expr,
        group: &Group,
        points: &OnPoints,
    ) -> Evaluated<Option<Body>> {
        let budget = self.setting.budget;
        let permutation = match (self.reader.word(expr), self.reader.with_strangers()?) {
            (Ok(word), Some(current)) => current.permutation(&word, budget)?,
            _ => {
                let parent = group.parts().first().unwrap_or(group);
                let word = self.word_of_parent(expr, parent)?;
                let wider =
                    Elaborator::in_group(self.reader.context, parent, "").with_strangers()?;
                wider
                    .expect("it has permutations")
                    .permutation(&word, budget)?
            }
        };
        if !self.runs {
            return Ok(None);
        }
        let found = points.short_word(&permutation, budget)?;
        self.witness(
            group,
            found,
            MEMBERSHIP,
            Property::Permutes(points, &permutation),
        )
    }

    /// A matrix that is written out may be any at all. Another word gets its matrix in the current
    /// group, or else in the one that is asked about.
    fn member_of_matrices(
        &mut self,
        expr: &Expr,
        name: &Name,
        group: &Group,
        representation: &Representation,
    ) -> Evaluated<Option<Body>> {
        let budget = self.setting.budget;
        let mut reader = Elaborator::in_group(self.reader.context, group, &name.text);
        let current = self
            .group
            .representation()
            .filter(|current| !current.is_projective || representation.is_projective);
        // The negative of a member need not lie in any group that has been declared.
        let (is_negated, expr) = match &expr.kind {
            Term::Sum(terms) if terms.len() == 1 => (true, &terms[0].expr),
            _ => (false, expr),
        };
        let read = self.reader.word(expr);
        let is_in_group = self.group.is_same(group)
            && !is_negated
            && self.reader.mentioned.is_subset(group.alphabet());
        let read_word = read.as_ref().ok().filter(|_| is_in_group).cloned();
        let matrix = match (reader.literal(expr)?, read, current) {
            (Some(matrix), ..) => matrix,
            (_, Ok(word), Some(_)) => self.reader.matrix_of(&word)?,
            (_, Ok(_), None) if !self.reader.mentioned.is_empty() => {
                return Mistake::new(
                    format!(
                        "this is a word of {}, which gives it no single matrix",
                        self.reader.owner
                    ),
                    expr.span,
                    "a matrix belongs here",
                )
                .help(format!("make the group current with `use {}`", name.text))
                .fail();
            }
            _ => reader
                .word(expr)
                .and_then(|word| Ok(reader.matrix_of(&word)?))?,
        };
        let matrix = if is_negated { matrix.negated() } else { matrix };
        if !self.runs {
            return Ok(None);
        }
        let found = match read_word.filter(|_| !representation.spells_all) {
            Some(word) => Some(word),
            None => self.expressed(membership_of_matrix(group, &matrix, budget)?)?,
        };
        self.witness(
            group,
            found,
            MEMBERSHIP,
            Property::HasMatrix(representation, &matrix),
        )
    }
}
