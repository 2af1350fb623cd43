//! Warnings for a problem without solutions that has one when it is read in a likely other way.

use crate::budget::Halting;
use crate::effort;
use crate::eval::brevity::clipped;
use crate::eval::failure::Failure;
use crate::eval::queries::inquiry::Inquiry;
use crate::eval::queries::problems::problem::Problem;
use crate::groups::guess_conjugator;
use crate::integers::{Form, Int, Region, Unknown};
use crate::integers::{Formula, Vector};
use crate::solver::{Goal, Solution};
use crate::syntax::Mistake;
use crate::transfer::{self, Setting};
use crate::verify::Claim;
use crate::words::{Factor, Spelling, Word};

impl Inquiry<'_> {
    /// Adds a warning if one is found in a millisecond, or a fraction of the answer's work. The answer
    /// stands in any case, so nothing here can fail.
    pub fn hint(&mut self, problem: &Problem) {
        if !self.warnings.is_empty() {
            return;
        }
        let effort = 2 * effort::GLANCE + self.setting.budget.work() / 8;
        for reading in [Self::as_conjugacy, Self::over_integers] {
            if let Ok(Some(Some(warning))) = self
                .setting
                .budget
                .attempt(effort, || reading(self, problem))
            {
                return self.warnings.push(warning);
            }
        }
    }

    /// `u^g = v`, where `u` and `v` are conjugate.
    fn as_conjugacy(&self, problem: &Problem) -> Halting<Option<Mistake>> {
        let ([name], [[left, right]]) = (problem.unknowns.as_slice(), problem.sides.as_slice())
        else {
            return Ok(None);
        };
        let Some([occurrence]) = self.reader.occurrences.first().map(Vec::as_slice) else {
            return Ok(None);
        };
        let (power, other) = if left.iter().any(|factor| factor.exponent.is_some()) {
            (left, right)
        } else {
            (right, left)
        };
        let [
            Factor {
                word: base,
                exponent: Some(form),
            },
        ] = power.as_slice()
        else {
            return Ok(None);
        };
        // A stranger has no name to show in a conjugator.
        let has_strangers = !self.reader.context.findings.strangers.borrow().is_empty()
            || !self.reader.strange_matrices().is_empty();
        if has_strangers || *form != Form::unknown(Unknown(0)) {
            return Ok(None);
        }
        let target = Word::product(other.iter().map(|factor| factor.word.clone()));
        let Setting { group, budget, .. } = self.setting;
        let Some(conjugator) = guess_conjugator(group, base, &target, budget)? else {
            return Ok(None);
        };
        let shown = clipped(
            &self
                .reader
                .context
                .generators
                .spell(&Spelling::of(&conjugator)),
        );
        let warning = Mistake::new(
            format!("`{name}` is an unknown integer, and not an element"),
            occurrence.span,
            "this is a power",
        );
        Ok(Some(warning.help(format!(
            "if conjugacy was meant: conjugating by `{shown}` gives the other side"
        ))))
    }

    fn solution_as_stated(&self, problem: &Problem) -> Halting<Option<Vector>> {
        let stated = &problem.conditions[problem.unspoken..];
        let Some(region) = Region::new(problem.unknowns.len(), stated.iter().cloned()) else {
            return Ok(None);
        };
        let solved = transfer::solve(&self.setting, &problem.equations, &region, &Goal::One)?;
        let Some(Solution { point, .. }) = solved.outcome.solution else {
            return Ok(None);
        };
        let words = |point: &[Int]| problem.words_at(point);
        let holds =
            Claim::new(self.setting.group, &words, stated, self.setting.budget).holds_at(&point)?;
        Ok(holds.then_some(point))
    }

    /// The same problem without its default ranges.
    fn over_integers(&self, problem: &Problem) -> Halting<Option<Mistake>> {
        let point = match &problem.formula {
            _ if problem.unspoken == 0 => None,
            Some(formula) => {
                let stated = Formula::all(formula.conjuncts()[problem.unspoken..].iter().cloned());
                match self.small_solution(&stated, problem.unknowns.len()) {
                    Err(Failure::Stopped(stop)) => return Err(stop),
                    other => other.ok().flatten(),
                }
            }
            None => self.solution_as_stated(problem)?,
        };
        let Some(point) = point else {
            return Ok(None);
        };
        let values: Vec<String> = problem
            .unknowns
            .iter()
            .zip(&point)
            .map(|(name, value)| format!("{name} = {value}"))
            .collect();
        let label = format!(
            "over Z there is the solution {}",
            clipped(&values.join(", "))
        );
        let warning = Mistake::new("unknowns range over N = {0, 1, ...}", self.span, label);
        Ok(Some(warning.help(
            "write `over Z` after the equations, or `over N` if that was meant",
        )))
    }
}
