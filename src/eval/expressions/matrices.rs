//! From an expression to a matrix, and from a matrix to a word.

use super::elaborator::{Context, Elaborator, Inside, Meaning};
use crate::budget::{Budget, Halting, Stop};
use crate::eval::failure::{Evaluated, Failure};
use crate::groups::is_modular;
use crate::groups::word_in_generators;
use crate::groups::word_of_matrix;
use crate::groups::{Group, is_invertible_modulo};
use crate::integers::{FieldMatrix, Matrix};
use crate::integers::{Int, Number};
use crate::syntax::tree::Operand;
use crate::syntax::tree::{Expr, Listed, Term};
use crate::syntax::{Mistake, Span};
use crate::verify::Property;
use crate::words::{Factor, Generator, Word};

impl Elaborator<'_> {
    /// Whether lists in a list are a matrix. Outside a matrix group, `[[1, 1], [1, 1]]` is a
    /// commutator of identities.
    pub fn is_matrix(&mut self, rows: &[Listed<Expr>]) -> bool {
        let mut entries = rows.iter().flat_map(|row| &row.items);
        let has_number = entries.clone().any(is_numeric);
        !self.is_word_list(rows)
            && self.braids().is_none()
            && (self.matrices().is_some()
                || has_number
                || entries.any(|entry| self.is_integer_name(entry)))
    }

    fn is_integer_name(&mut self, entry: &Expr) -> bool {
        matches!(&entry.kind, Term::Name(name) if matches!(self.meaning(name), Meaning::Integer(_)))
    }

    /// The matrix, if the expression is one that is written out, with any numbers as factors.
    pub fn literal(&mut self, expr: &Expr) -> Evaluated<Option<FieldMatrix>> {
        let inner = expr.unbracketed();
        match &inner.kind {
            Term::Rows(rows) if self.is_word_list(rows) => Ok(None),
            Term::Rows(rows) | Term::Matrix(rows) => self.matrix(rows, inner.span).map(Some),
            Term::Sum(terms) if terms.len() == 1 => {
                Ok(self.literal(&terms[0].expr)?.map(|matrix| matrix.negated()))
            }
            Term::Product(_) => match self.multiple(inner)? {
                Some(multiple)
                    if let [
                        Operand {
                            inverted: false,
                            expr,
                        },
                    ] = multiple.words[..] =>
                {
                    let budget = self.context.budget;
                    let scaled = |matrix: FieldMatrix| matrix.scaled(&multiple.scalar, budget);
                    Ok(self.literal(expr)?.map(scaled).transpose()?)
                }
                _ => Ok(None),
            },
            _ => Ok(None),
        }
    }

    fn is_word_list(&mut self, rows: &[Listed<Expr>]) -> bool {
        // Where a generator is called `i`, the other entries tell which `i` is meant.
        let mut entries = rows.iter().flat_map(|row| &row.items);
        let is_field = self
            .group
            .and_then(Group::representation)
            .is_some_and(|representation| representation.admits_strangers);
        !(is_field && entries.clone().any(is_numeric)) && entries.any(|entry| self.is_word(entry))
    }

    /// A square matrix that is not singular.
    fn matrix(&mut self, rows: &[Listed<Expr>], span: Span) -> Evaluated<FieldMatrix> {
        let width = rows[0].items.len();
        let entries = |count: usize| {
            if count == 1 {
                "1 entry".into()
            } else {
                format!("{count} entries")
            }
        };
        if let Some(row) = rows.iter().find(|row| row.items.len() != width) {
            return Mistake::new(
                "the rows of this matrix have unequal lengths",
                row.span,
                format!("this one has {}", entries(row.items.len())),
            )
            .also(rows[0].span, format!("the first has {}", entries(width)))
            .fail();
        }
        if width != rows.len() {
            return Mistake::new(
                "this matrix is not square",
                span,
                format!("it is {} x {width}", rows.len()),
            )
            .help("commas part the entries of a row, as in `[1, 5; 0, 1]`")
            .fail();
        }
        let budget = self.context.budget;
        let numbers = rows
            .iter()
            .map(|row| row.items.iter().map(|entry| self.number(entry)).collect());
        let matrix = FieldMatrix::new(&numbers.collect::<Evaluated<Vec<_>>>()?, budget)?;
        if matrix.blocks.inverse(budget)?.is_none() {
            return Mistake::new("this matrix is singular", span, "its determinant is 0")
                .help("an element of a group has an inverse")
                .fail();
        }
        Ok(matrix)
    }

    /// The factors of `-operand`, which is the whole expression.
    pub fn negative(&mut self, expr: &Expr, operand: &Expr) -> Evaluated<Vec<Factor>> {
        let written = self.literal_rows(operand).map(|_| operand);
        let word = self.matrix_word(written, &Number::integer(-Int::ONE), expr.span)?;
        let rest = if written.is_some() {
            Vec::new()
        } else {
            self.factors(operand)?
        };
        Ok([vec![Factor::constant(word)], rest].concat())
    }

    /// The rows of a matrix that is written out, with any sign and brackets.
    pub fn literal_rows<'e>(&mut self, expr: &'e Expr) -> Option<&'e [Listed<Expr>]> {
        match &expr.unbracketed().kind {
            Term::Rows(rows) if self.is_word_list(rows) => None,
            Term::Rows(rows) | Term::Matrix(rows) => Some(rows),
            Term::Sum(terms) if terms.len() == 1 => self.literal_rows(&terms[0].expr),
            _ => None,
        }
    }

    /// The word of a multiple of a matrix that is written out, or else of the identity, in the
    /// surroundings of the group.
    pub fn matrix_word(
        &mut self,
        written: Option<&Expr>,
        scalar: &Number,
        span: Span,
    ) -> Evaluated<Word> {
        let Some((group, representation)) = self
            .group
            .and_then(|group| Some((group, group.representation()?)))
        else {
            return Mistake::new(
                "a matrix is a word only in a matrix group",
                span,
                format!("{} is not declared as one", self.owner),
            )
            .help("declare one with `matrices(A = [[1, 2], [0, 1]], ...)` or `SL(2, Z)`")
            .fail();
        };
        // A rehearsal has no true index, so it only checks the names.
        if self.inside.as_ref().is_some_and(Inside::is_rehearsal) {
            let rows = written.and_then(|expr| self.literal_rows(expr));
            for entry in rows.into_iter().flatten().flat_map(|row| &row.items) {
                self.number(entry)?;
            }
            self.mentioned.add(group.surroundings().alphabet());
            return Ok(Word::empty());
        }
        let budget = self.context.budget;
        let literal = written.map_or(Ok(None), |expr| self.literal(expr))?;
        let is_sign = literal.is_none() && scalar.as_fraction() == Some([-Int::ONE, Int::ONE]);
        let matrix = literal
            .unwrap_or_else(|| Matrix::identity(representation.size).into())
            .scaled(scalar, budget)?;
        let Some(word) = representation.word(&matrix, budget)? else {
            if self.admits_matrix(&matrix) {
                let mut strangers = self.context.findings.matrices.borrow_mut();
                let stranger = self.stranger(strangers.insert_full(matrix).0);
                self.mentioned.insert(stranger);
                return Ok(Word::generator(stranger));
            }
            let label = match representation.size {
                size if size != matrix.size() => format!("its matrices are {size} x {size}"),
                _ if representation.modulus.is_some() => {
                    "it is not rational and invertible modulo that number".into()
                }
                _ if is_sign => {
                    "the negative of the identity is no product of the generators".into()
                }
                _ if !group.surroundings().is_same(group) || is_modular(group) => {
                    "it is not in GL2(Z), with integer entries and determinant 1 or -1".into()
                }
                _ => "it is no product of the generators".to_string(),
            };
            return Mistake::new(
                format!("this matrix does not lie in {}", self.owner),
                span,
                label,
            )
            .fail();
        };
        // Only a word for the same matrix may stand for it.
        if !Property::HasMatrix(representation, &matrix).holds(&word, budget)? {
            return Err(Failure::internal("a matrix's word", span));
        }
        self.mentioned.add(&word.alphabet(budget)?);
        Ok(word)
    }

    /// The matrices without a word that have been written in this statement, or in a definition
    /// that it has mentioned.
    pub fn strange_matrices(&self) -> Vec<(Generator, FieldMatrix)> {
        let Context {
            generators,
            findings,
            ..
        } = self.context;
        let defined = self
            .mentioned
            .iter()
            .filter_map(|g| Some((g, generators.matrix(g)?.clone())));
        let written = findings.matrices.borrow();
        let written = written
            .iter()
            .enumerate()
            .map(|(i, matrix)| (self.stranger(i), matrix.clone()));
        defined
            .chain(written)
            .filter(|(_, matrix)| self.admits_matrix(matrix))
            .collect()
    }

    /// Whether a matrix may be a stranger here.
    pub fn admits_matrix(&self, matrix: &FieldMatrix) -> bool {
        let representation = self.group.and_then(Group::representation);
        representation.is_some_and(|representation| {
            let is_unit =
                |modulus| is_invertible_modulo(matrix, modulus, &Budget::default()) == Ok(true);
            representation.admits_strangers
                && representation.size == matrix.size()
                && representation.modulus.is_none_or(is_unit)
        })
    }

    /// The matrix of a word that has just been read in a matrix group.
    pub fn matrix_of(&self, word: &Word) -> Halting<FieldMatrix> {
        let representation = self
            .group
            .and_then(Group::representation)
            .expect("it has matrices");
        representation.matrix(word, &self.strange_matrices(), self.context.budget)
    }

    /// A word in the group's own generators. A matrix or a permutation in it must lie in the group.
    pub fn word_in_generators(&mut self, expr: &Expr) -> Evaluated<Word> {
        let word = self.word(expr)?;
        let Some(group) = self.matrices() else {
            return self.without_strangers(word, expr.span);
        };
        let budget = self.context.budget;
        let representation = group.representation().expect("it has matrices");
        let is_strange =
            representation.admits_strangers && !word.alphabet(budget)?.is_subset(self.alphabet);
        let found = match is_strange {
            true => word_of_matrix(group, &self.matrix_of(&word)?, budget),
            false => word_in_generators(group, &word, budget),
        };
        let (verdict, label) = match found {
            Ok(Some(spelled)) => return Ok(spelled),
            Ok(None) => ("does not lie", "it is no product of the generators"),
            Err(Stop::Undecided(_)) => (
                "is not known to lie",
                "write it as a word in the generators",
            ),
            Err(stop) => return Err(stop.into()),
        };
        Mistake::new(
            format!("this matrix {verdict} in {}", self.owner),
            expr.span,
            label,
        )
        .fail()
    }
}

/// Whether an entry has a sign or a number other than 1 outside its exponents, as no word has.
fn is_numeric(entry: &Expr) -> bool {
    match &entry.kind {
        Term::Number(digits) => digits != "1",
        Term::Sum(_) | Term::Radical(_) => true,
        Term::Product(factors) => factors.iter().any(|factor| is_numeric(&factor.expr)),
        Term::Power(both) => is_numeric(&both[0]),

        _ => false,
    }
}
