//! The queries whose answer is a word or a matrix: `member` in a subgroup, `conjugate` and
//! `matrix`.

use super::inquiry::Inquiry;
use crate::budget::Halting;
use crate::eval::answer::Body;
use crate::eval::expressions::elaborator::Elaborator;
use crate::eval::failure::{Evaluated, Failure};
use crate::groups::{Found, Group, Kind, OnPoints, Representation, spell_in_full};
use crate::syntax::Mistake;
use crate::syntax::tree::{Expr, Name, Term};
use crate::words::{Spelling, Word};

/// A word of at most this many letters is reduced before it is printed. A longer one is only
/// reduced freely.
const LONGEST_REDUCED: u64 = 400;

impl Inquiry<'_> {
    /// `matrix w`, in a matrix group or a subgroup of one.
    pub fn matrix(&mut self, expr: &Expr) -> Evaluated<Option<Body>> {
        let budget = self.setting.budget;
        let mut word = self.reader.word(expr)?;
        let mut group = self.group;
        loop {
            if let Some(representation) = group.representation() {
                return self.run(|| representation.matrix(&word, budget).map(Body::Matrix));
            }
            if !matches!(group.kind(), Kind::Subgroup { .. }) {
                let mistake = Mistake::new(
                    "`matrix` needs a matrix group",
                    self.span,
                    format!("{} is not declared as one", self.reader.owner),
                );
                return Err(mistake
                    .help("declare one with `matrices(A = [[1, 2], [0, 1]], ...)` or `SL(2, Z)`")
                    .into());
            }
            word = group.in_parent(&word, budget)?;
            group = &group.parts()[0];
        }
    }

    /// `conjugate u to v`.
    pub fn conjugate(&mut self, [u, v]: &[Expr; 2]) -> Evaluated<Option<Body>> {
        let budget = self.setting.budget;
        let [u, v] = [self.reader.own_word(u)?, self.reader.own_word(v)?];
        if !self.runs {
            return Ok(None);
        }
        let found = self.group.conjugator(&u, &v, budget)?;
        if let Found::OutOfReach = found {
            let label = format!(
                "{} is not declared as a graph group, and was not found to be virtually free",
                self.reader.owner
            );
            return Err(Mistake::new(
                "`conjugate` needs a graph group, or one built from free and finite groups",
                self.span,
                label,
            )
            .help("`check u^g = v` tests a given conjugator in any group")
            .into());
        }
        self.witness(self.group, found, &|g| {
            self.group
                .covering(budget)
                .is_trivial(&u.conjugate(g).times(&v.inverse()))
        })
    }

    /// `member w in H`, for a group with this name.
    pub fn member_of_subgroup(&mut self, expr: &Expr, name: &Name) -> Evaluated<Option<Body>> {
        let budget = self.setting.budget;
        let subgroup = self.reader.context.names.group(name)?;
        self.subject = Some((name.text.clone(), subgroup.clone()));
        if let Some(representation) = subgroup.representation() {
            return self.member_of_matrices(expr, name, &subgroup, representation);
        }
        if let Some(points) = subgroup.on_points(budget)? {
            return self.member_of_permutations(expr, &subgroup, &points);
        }
        if !matches!(subgroup.kind(), Kind::Subgroup { .. }) {
            let mistake = Mistake::new(
                format!("`{}` is not declared as a subgroup", name.text),
                name.span,
                "membership needs a larger group to ask in",
            );
            return Err(mistake
                .help(
                    "declare it as `subgroup(G) { p = a b, q = b^2 }`, or by `matrices` or `perm`",
                )
                .into());
        }
        let parent = &subgroup.parts()[0];
        let word = self.word_of_parent(expr, parent)?;
        if !self.runs {
            return Ok(None);
        }
        let found = match parent.own_word(&word, budget)? {
            Found::Word(own) => subgroup.express(&own, budget)?,
            other => other,
        };
        if let Found::OutOfReach = found {
            let mistake = Mistake::new(
                "`member` needs a subgroup of a virtually free or virtually abelian group",
                name.span,
                "its parent was not found to be one",
            );
            return Err(mistake
                .help(
                    "membership is undecidable already in F2 x F2; `knapsack` asks for a \
                product of powers in a given order",
                )
                .into());
        }
        let holds = |own: &Word| {
            parent
                .surroundings()
                .covering(budget)
                .is_trivial(&subgroup.in_parent(own, budget)?.times(&word.inverse()))
        };
        self.witness(&subgroup, found, &holds)
    }

    /// Reads a word in the current group if that is a subgroup of the parent and the word is one of
    /// its own. Otherwise it is read in the parent.
    fn word_of_parent(&mut self, expr: &Expr, parent: &Group) -> Evaluated<Word> {
        let mut line = vec![self.group];
        while let Some(last) = line
            .last()
            .copied()
            .filter(|last| !last.is_same(parent) && matches!(last.kind(), Kind::Subgroup { .. }))
        {
            line.push(&last.parts()[0]);
        }
        if line.pop().is_some_and(|last| last.is_same(parent)) {
            match self.reader.word(expr) {
                Ok(word) => {
                    return Ok(line.iter().try_fold(word, |word, group| {
                        group.in_parent(&word, self.setting.budget)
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
            let mistake = Mistake::new(
                format!(
                    "this is a word of {}, which is not the subgroup's parent",
                    self.reader.owner
                ),
                expr.span,
                "it could mean another element there",
            );
            return Err(mistake
                .help("make the parent or the subgroup current with `use`")
                .into());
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
        let found = points
            .short_word(&permutation, budget)?
            .map_or(Found::Nothing, Found::Word);
        self.witness(group, found, &|own| {
            Ok(points.permutation(own, budget)? == permutation)
        })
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
            .filter(|own| !own.is_projective || representation.is_projective);
        // The negative of a member need not lie in any group that has been declared.
        let (is_negated, expr) = match &expr.kind {
            Term::Sum(terms) if terms.len() == 1 => (true, &terms[0].expr),
            _ => (false, expr),
        };
        let matrix = match (reader.literal(expr)?, self.reader.word(expr), current) {
            (Some(matrix), ..) => matrix,
            (_, Ok(word), Some(current)) => current.matrix(&word, budget)?,
            (_, Ok(_), None) if !self.reader.mentioned.is_empty() => {
                let mistake = Mistake::new(
                    format!(
                        "this is a word of {}, which gives it no single matrix",
                        self.reader.owner
                    ),
                    expr.span,
                    "a matrix belongs here",
                );
                return Err(mistake
                    .help(format!("make the group current with `use {}`", name.text))
                    .into());
            }
            _ => representation.matrix(&reader.word(expr)?, budget)?,
        };
        let matrix = if is_negated { matrix.negated() } else { matrix };
        if !self.runs {
            return Ok(None);
        }
        let found = match representation.word(&matrix, budget)? {
            Some(word) => group.own_word(&word, budget)?,
            None => Found::Nothing,
        };
        self.witness(group, found, &|own| {
            representation.is_matrix_of(own, &matrix, budget)
        })
    }

    /// The answer for a word, once it has passed its check in the form in which it is printed.
    fn witness(
        &self,
        group: &Group,
        found: Found,
        holds: &dyn Fn(&Word) -> Halting<bool>,
    ) -> Evaluated<Option<Body>> {
        let budget = self.setting.budget;
        let word = match found {
            Found::Word(word) => word,
            Found::Nothing => return Ok(Some(Body::Witness(None))),
            Found::OutOfReach => return Err(self.internal_error()),
        };
        let mut spelling = spell_in_full(&word, budget)?;
        if let Spelling::Full(phrase) = &spelling
            && phrase.word().size() <= LONGEST_REDUCED
            && let Spelling::Full(reduced) = group.reduce(&phrase.word(), budget)?
            && reduced.word().size() <= phrase.word().size()
        {
            spelling = Spelling::Full(reduced);
        }
        let printed = if let Spelling::Full(phrase) = &spelling {
            phrase.word()
        } else {
            word
        };
        if !holds(&printed)? {
            return Err(self.internal_error());
        }
        Ok(Some(Body::Witness(Some(self.written(group, &spelling)))))
    }
}
