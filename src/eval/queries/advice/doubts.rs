//! Warnings that the text of a problem alone gives cause for. None of them changes its meaning.

use hashbrown::HashSet;

use crate::eval::expressions::elaborator::{Elaborator, Meaning, Occurrence};
use crate::eval::expressions::splitting::Splitting;
use crate::eval::queries::problems::problem::Problem;
use crate::eval::{Evaluated, clipped};
use crate::integers::Formula;
use crate::integers::{Condition, Int, Range, Unknown};
use crate::syntax::tree::{self, Constraint, Equations, Expr, Term};
use crate::syntax::{Label, Mistake};

/// The most unknowns that are warned about one by one, so that the answer stays in sight.
const MOST_NAMED: usize = 3;
/// A longer name is not searched for others inside it. Nobody glues so much by accident.
const LONGEST_GLUED: usize = 64;

impl Elaborator<'_> {
    /// The likely misreadings. A number in scientific notation is an error, since its meaning as a
    /// product is hardly ever wanted.
    pub fn doubts(
        &mut self,
        written: &tree::Problem,
        problem: &Problem,
    ) -> Evaluated<Vec<Mistake>> {
        self.refuse_scientific_notation()?;
        let has_bound = problem
            .formula
            .as_ref()
            .is_some_and(Formula::has_quantifier);
        let mut warnings = Vec::from_iter(self.conjugation(written, has_bound));
        let glued = (0..self.occurrences.len()).filter_map(|x| self.glued(Unknown(x)));
        warnings.extend(glued.take(MOST_NAMED));
        warnings.extend(listed_bases(&written.equations));
        warnings.extend(self.negative_bound(problem));
        warnings.extend(
            written
                .constraints
                .windows(2)
                .find_map(|pair| self.shared_bounds(pair)),
        );
        Ok(warnings)
    }

    /// `e3` is an unknown in `1e3` only if it also occurs in some other way.
    fn refuse_scientific_notation(&self) -> Evaluated<()> {
        for (name, all) in self.unknowns.iter().zip(&self.occurrences) {
            if let Some(Occurrence {
                span,
                mantissa: Some(number),
                ..
            }) = all.first()
                && all.iter().all(|occurrence| occurrence.mantissa.is_some())
            {
                let label = format!("this would be a multiple of an unknown `{}`", clipped(name));
                let mistake =
                    Mistake::new("there is no scientific notation", number.to(*span), label);
                return mistake
                    .help("write `2*10^3` for the number, or `2*e3` for the multiple")
                    .fail();
            }
        }
        Ok(())
    }

    fn conjugation(&self, written: &tree::Problem, has_bound: bool) -> Option<Mistake> {
        if has_bound || !self.unknowns.is_empty() {
            let warning = Mistake::new(
                "this exponent was read as conjugation",
                *self.doubtful.first()?,
                "each of its letters is a generator",
            );
            return Some(warning.help(
                "put spaces between the letters to confirm that, or give the unknown another name",
            ));
        }
        let mut warning = Mistake::new(
            "this query has no unknown",
            written.span,
            "every exponent here is known",
        );
        if !self.conjugations.is_empty() {
            let label = |&span| Label {
                span,
                text: "this is a word, so it was read as conjugation".into(),
            };
            warning.labels = self.conjugations.iter().take(4).map(label).collect();
        }
        Some(warning.help(
            "an unknown needs a name that is neither a generator nor defined; \
            `check` compares two words",
        ))
    }

    /// An unknown whose name looks like several names without a space, as in `a^xb` or `a^(nx)`.
    fn glued(&mut self, x: Unknown) -> Option<Mistake> {
        let name = Some(self.unknowns[x.0].clone()).filter(|name| name.len() <= LONGEST_GLUED)?;
        let span = self.occurrences[x.0].first()?.span;
        let is_bare = self.occurrences[x.0]
            .iter()
            .all(|occurrence| occurrence.is_bare);
        let help = self.other_reading(&name, is_bare)?;
        Some(
            Mistake::new(
                format!("`{name}` was read as one unknown"),
                span,
                "this is a single name",
            )
            .help(help),
        )
    }

    fn other_reading(&mut self, name: &str, is_bare: bool) -> Option<String> {
        if let Ok(Splitting::Unique(words)) = self.splitting(name) {
            return Some(format!("to conjugate, write `^({})`", words.join(" ")));
        }
        for (cut, _) in name.char_indices().skip(1) {
            let (head, tail) = name.split_at(cut);
            let is_short = head.chars().skip(1).all(|c| !c.is_alphabetic())
                && !head.ends_with('_')
                && !self.spells_word(head);
            if is_bare && (is_short || self.is_number(head)) && self.spells_word(tail) {
                return Some(format!(
                    "for a power and then a word, write `^{head} {tail}`; to keep \
                        the name, write `^({name})`"
                ));
            }
            if self.is_number(head) && self.is_number(tail)
                || self.is_integer(head)
                    && tail.chars().count() == 1
                    && tail.starts_with(char::is_alphabetic)
            {
                return Some(format!("for a product, write `({head}*{tail})`"));
            }
        }
        None
    }

    fn is_integer(&mut self, name: &str) -> bool {
        matches!(self.meaning(name), Meaning::Integer(_))
    }

    fn is_number(&mut self, name: &str) -> bool {
        self.unknowns.contains(name) || self.is_integer(name)
    }

    /// A constraint such as `x >= -10`, which suggests negative values that the default range rules
    /// out.
    fn negative_bound(&self, problem: &Problem) -> Option<Mistake> {
        let (defaults, stated) = problem.conditions.split_at(problem.unspoken);
        let natural: HashSet<Unknown> = defaults
            .iter()
            .filter_map(|condition| Some(bound(condition)?.0))
            .collect();
        let reaches_below = |range: &Range| {
            [-1, 1]
                .into_iter()
                .filter_map(|sign| range.end(sign))
                .any(Int::is_negative)
        };
        let (x, _) = stated
            .iter()
            .filter_map(bound)
            .find(|(x, range)| natural.contains(x) && reaches_below(range))?;
        let name = clipped(&self.unknowns[x.0]);
        let span = self.occurrences.get(x.0)?.last()?.span;
        let warning = Mistake::new(
            format!("`{name}` has a negative bound, but ranges over N"),
            span,
            "a comparison leaves the range as it is",
        );
        Some(warning.help(format!(
            "write `over Z` before `where`, or `{name} in Z` after it"
        )))
    }

    /// `0 <= x, y <= 5`, which mathematicians write for bounds on both unknowns.
    fn shared_bounds(&self, pair: &[Constraint]) -> Option<Mistake> {
        let [Constraint::Relation(first), Constraint::Relation(second)] = pair else {
            return None;
        };
        let ([before, x], [y, after]) = (&first.sides[..], &second.sides[..]) else {
            return None;
        };
        let unknown = |expr: &Expr| match &expr.kind {
            Term::Name(name) => self.unknowns.get_index_of(name),
            _ => None,
        };
        if unknown(x)? == unknown(y)? || unknown(before).or(unknown(after)).is_some() {
            return None;
        }
        let warning = Mistake::new(
            "these are two constraints",
            before.span.to(after.span),
            "each unknown gets only the bound next to it",
        );
        Some(warning.help(
            "for both bounds on both, write `x, y in 0..5`; to keep them apart, \
            start each with its unknown",
        ))
    }
}

/// The range that a condition gives to one unknown, if it concerns no other.
fn bound(condition: &Condition) -> Option<(Unknown, Range)> {
    let Condition::Within(form, range) = condition else {
        return None;
    };
    let [(x, a)] = form.terms() else { return None };
    Some((*x, range.preimage(a, &form.constant)))
}

fn listed_bases(equations: &Equations) -> Option<Mistake> {
    let Equations::Knapsack {
        bases,
        looks_listed: true,
        ..
    } = equations
    else {
        return None;
    };
    let warning = Mistake::new(
        "this was read as one base",
        bases[0].span,
        "these brackets make a commutator, and not a list",
    );
    let help = "for two bases, leave out the brackets; for the commutator, write `Comm(u, v)`";
    matches!(bases[0].kind, Term::Commutator(_)).then(|| warning.help(help))
}
