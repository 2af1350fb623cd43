//! The check of a point against a formula, by the word problem.
//!
//! A quantifier is checked on all of a small range, or else at a witness. Without either it has no
//! value here, and the point passes unless the rest of the formula refutes it.

use crate::budget::{Budget, Halting};
use crate::effort;
use crate::groups::{Group, WordProblem};
use crate::integers::{Formula, Int, Literal, Range, Unknown, Vector};
use crate::words::Word;

/// A quantifier's range is gone through if it has at most so many points. More would cost more than the answer.
const SMALL_RANGE: usize = 32;

/// Suggests values for so many more unknowns at which a formula holds. It is not trusted.
pub type Witness<'w, A> = &'w dyn Fn(&Formula<A>, &[Int], usize) -> Halting<Option<Vector>>;

/// Works out the values of formulas at points.
pub struct Valuation<'a, A> {
    /// The group of an atom, and the word that is trivial there if the atom holds at a point.
    word: fn(&'a A, &[Int]) -> (&'a Group, Word),
    witness: Witness<'a, A>,
    word_problems: Vec<WordProblem<'a>>,
    budget: &'a Budget,
}

impl<'a, A> Valuation<'a, A> {
    /// A valuation that shares nothing with a search but the witnesses, which it checks.
    pub fn new(
        word: fn(&'a A, &[Int]) -> (&'a Group, Word),
        witness: Witness<'a, A>,
        budget: &'a Budget,
    ) -> Self {
        Valuation {
            word,
            witness,
            word_problems: Vec::new(),
            budget,
        }
    }

    /// The formula's value, if that can be told. A witness is asked for only where one is expected.
    pub fn value(
        &mut self,
        formula: &'a Formula<A>,
        point: &[Int],
        expected: bool,
    ) -> Halting<Option<bool>> {
        self.budget.spend(10)?;
        match formula {
            Formula::Literal(literal) => Ok(Some(literal.holds_at(point))),
            Formula::Atom(atom) => self.atom(atom, point),
            Formula::Not(inner) => Ok(self.value(inner, point, !expected)?.map(|value| !value)),
            Formula::All(parts) => first(
                false,
                parts.iter().map(|part| self.value(part, point, expected)),
            ),
            Formula::Any(parts) => first(
                true,
                parts.iter().map(|part| self.value(part, point, expected)),
            ),
            Formula::Exists(count, body) => match small_range(body, point, *count) {
                Some(points) => first(
                    true,
                    points.iter().map(|point| self.value(body, point, expected)),
                ),
                None if expected && let Some(witness) = (self.witness)(body, point, *count)? => {
                    // A witness that fails is a fault of the search, and so refutes its answer.
                    self.value(body, &[point, &witness].concat(), true)
                }
                None => Ok(None),
            },
        }
    }

    fn atom(&mut self, atom: &'a A, point: &[Int]) -> Halting<Option<bool>> {
        let (group, word) = (self.word)(atom, point);
        let known = self
            .word_problems
            .iter()
            .position(|other| other.group.is_same(group));
        let i = known.unwrap_or_else(|| {
            self.word_problems
                .push(WordProblem::new(group, self.budget));
            self.word_problems.len() - 1
        });
        let effort = if group.has_word_problem() {
            effort::LAST
        } else {
            effort::BRIEF
        };
        self.budget
            .look_for(effort, || self.word_problems[i].is_trivial(&word).map(Some))
    }
}

/// The decisive value if it occurs, and else the other one if all have it.
fn first(
    decisive: bool,
    values: impl Iterator<Item = Halting<Option<bool>>>,
) -> Halting<Option<bool>> {
    let mut result = Some(!decisive);
    for value in values {
        match value? {
            Some(value) if value == decisive => return Ok(Some(decisive)),
            Some(_) => {}
            None => result = None,
        }
    }
    Ok(result)
}

/// The point with all values of the next unknowns that their bounds allow, if those are few.
fn small_range<A>(body: &Formula<A>, point: &[Int], count: usize) -> Option<Vec<Vector>> {
    let mut ranges = vec![Range::ALL; count];
    for part in body.conjuncts() {
        if let Formula::Literal(Literal::Within(form, range)) = part
            && let form = form.substitute(|x| point.get(x.0))
            && let [(Unknown(x), a)] = form.terms()
        {
            let known = &mut ranges[x - point.len()];
            *known = known.intersection(&range.preimage(a, &form.constant));
        }
    }
    let mut points = vec![point.to_vec()];
    for range in ranges {
        let (lower, upper) = range.ends()?;
        let size = (upper - lower + Int::ONE).max(Int::ZERO).to_size();
        if size.saturating_mul(points.len()) > SMALL_RANGE {
            return None;
        }
        let longer =
            |point: Vector| (0..size).map(move |i| [&point[..], &[lower + Int::from(i)]].concat());
        points = points.into_iter().flat_map(longer).collect();
    }
    Some(points)
}
