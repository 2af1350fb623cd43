//! From an expression to a matrix, and from a matrix to a word.

use super::elaborator::{Elaborator, Inside, Meaning};
use crate::eval::failure::{Evaluated, Failure};
use crate::groups::{Found, Kind, Role};
use crate::integers::{Fraction, Int, Matrix};
use crate::limits;
use crate::syntax::tree::{Expr, Listed, Operand, Term};
use crate::syntax::{Mistake, Span};
use crate::transfer::Factor;
use crate::verify::Property;
use crate::words::Word;

impl Elaborator<'_> {
    /// Whether lists in a list are a matrix. Outside a matrix group, `[[1, 1], [1, 1]]` is a
    /// commutator of identities.
    pub fn is_matrix(&mut self, rows: &[Listed<Expr>]) -> bool {
        let mut entries = rows.iter().flat_map(|row| &row.items);
        let has_number = entries.clone().any(is_numeric);
        !self.is_word_list(rows)
            && (self.matrices().is_some()
                || has_number
                || entries.any(|entry| self.is_integer_name(entry)))
    }

    fn is_integer_name(&mut self, entry: &Expr) -> bool {
        matches!(&entry.kind, Term::Name(name) if matches!(self.meaning(name), Meaning::Integer(_)))
    }

    /// The matrix, if the expression is one that is written out, with any sign and brackets.
    pub fn literal(&mut self, expr: &Expr) -> Evaluated<Option<Matrix>> {
        let inner = expr.unbracketed();
        match &inner.kind {
            Term::Rows(rows) if self.is_word_list(rows) => Ok(None),
            Term::Rows(rows) | Term::Matrix(rows) => self.matrix(rows, inner.span).map(Some),
            Term::Sum(terms) if terms.len() == 1 => {
                Ok(self.literal(&terms[0].expr)?.map(|matrix| matrix.negated()))
            }
            _ => Ok(None),
        }
    }

    fn is_word_list(&mut self, rows: &[Listed<Expr>]) -> bool {
        rows.iter()
            .flat_map(|row| &row.items)
            .any(|entry| self.is_word(entry))
    }

    /// A square matrix that is not singular.
    fn matrix(&mut self, rows: &[Listed<Expr>], span: Span) -> Evaluated<Matrix> {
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
        let fractions = rows
            .iter()
            .map(|row| row.items.iter().map(|entry| self.fraction(entry)).collect());
        let matrix = Matrix::of_fractions(&fractions.collect::<Evaluated<Vec<_>>>()?, budget)?;
        if matrix.inverse(budget)?.is_none() {
            return Mistake::new("this matrix is singular", span, "its determinant is 0")
                .help("an element of a group has an inverse")
                .fail();
        }
        Ok(matrix)
    }

    fn fraction(&mut self, expr: &Expr) -> Evaluated<Fraction> {
        let (is_sum, operands) = match &expr.kind {
            Term::Brackets(inner) => return self.fraction(inner),
            Term::Sum(terms) => (true, terms),
            Term::Product(factors)
                if factors
                    .iter()
                    .any(|own| own.inverted || matches!(own.expr.kind, Term::Brackets(_))) =>
            {
                (false, factors)
            }
            _ => return Ok([self.integer(expr)?, Int::ONE]),
        };
        let [mut numerator, mut denominator] = [Int::from(i32::from(!is_sum)), Int::ONE];
        for Operand {
            inverted,
            expr: part,
        } in operands
        {
            let [above, below] = self.fraction(part)?;
            [numerator, denominator] = match (is_sum, inverted) {
                (true, false) => [
                    numerator * &below + above * &denominator,
                    denominator * below,
                ],
                (true, true) => [
                    numerator * &below - above * &denominator,
                    denominator * below,
                ],
                (false, false) => [numerator * above, denominator * below],
                (false, true) if above.is_zero() => {
                    return Mistake::new("division by zero", part.span, "this is 0").fail();
                }
                (false, true) => [numerator * below, denominator * above],
            };
            self.context
                .budget
                .spend(numerator.cost() + denominator.cost())?;
            Mistake::unless_within(
                limits::INTEGER,
                numerator.bits().max(denominator.bits()),
                expr.span,
            )?;
        }
        Ok([numerator, denominator])
    }

    /// The factors of `-operand`, which is the whole expression.
    pub fn negative(&mut self, expr: &Expr, operand: &Expr) -> Evaluated<Vec<Factor>> {
        let word = self.matrix_word(expr)?;
        let rest = if self.literal_rows(operand).is_some() {
            Vec::new()
        } else {
            self.factors(operand)?
        };
        Ok([vec![Factor::constant(word)], rest].concat())
    }

    fn literal_rows<'e>(&mut self, expr: &'e Expr) -> Option<&'e [Listed<Expr>]> {
        match &expr.unbracketed().kind {
            Term::Rows(rows) if self.is_word_list(rows) => None,
            Term::Rows(rows) | Term::Matrix(rows) => Some(rows),
            Term::Sum(terms) if terms.len() == 1 => self.literal_rows(&terms[0].expr),
            _ => None,
        }
    }

    /// The word of a matrix that is written out, in the surroundings of the group. Any other
    /// expression stands for its minus sign.
    pub fn matrix_word(&mut self, expr: &Expr) -> Evaluated<Word> {
        let span = expr.span;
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
            for entry in self
                .literal_rows(expr)
                .into_iter()
                .flatten()
                .flat_map(|row| &row.items)
            {
                self.fraction(entry)?;
            }
            self.mentioned.add(group.surroundings().alphabet());
            return Ok(Word::empty());
        }
        let budget = self.context.budget;
        let literal = self.literal(expr)?;
        let is_sign = literal.is_none();
        let matrix = literal.unwrap_or_else(|| Matrix::identity(representation.size).negated());
        let Some(word) = representation.word(&matrix, budget)? else {
            let label = match representation.size {
                size if size != matrix.size() => format!("its matrices are {size} x {size}"),
                _ if is_sign => {
                    "the negative of the identity is no product of the generators".into()
                }
                _ if !group.surroundings().is_same(group)
                    || matches!(group.kind(), Kind::Recognised(Role::Modular(_))) =>
                {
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

    /// A word in the group's own generators. A matrix or a permutation in it must lie in the group.
    pub fn own_word(&mut self, expr: &Expr) -> Evaluated<Word> {
        let word = self.word(expr)?;
        let Some(group) = self.matrices() else {
            return self.without_strangers(word, expr.span);
        };
        match group.own_word(&word, self.context.budget)? {
            Found::Word(own) => Ok(own),
            _ => Mistake::new(
                format!("this matrix does not lie in {}", self.owner),
                expr.span,
                "it is no product of the generators",
            )
            .fail(),
        }
    }
}

/// Whether an entry has a sign or a number other than 1 outside its exponents, as no word has.
fn is_numeric(entry: &Expr) -> bool {
    match &entry.kind {
        Term::Number(digits) => digits != "1",
        Term::Sum(_) => true,
        Term::Product(factors) => factors.iter().any(|own| is_numeric(&own.expr)),
        Term::Power(both) => is_numeric(&both[0]),
        _ => false,
    }
}
