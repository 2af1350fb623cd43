//! `prove`: a query's answer, and then a checked proof that nothing is missing from it.

use super::inquiry::Inquiry;
use super::problems::problem::Problem;
use crate::budget::Halting;
use crate::budget::Stop;
use crate::effort;
use crate::eval::{Body, Evaluated, Proved};
use crate::groups::is_modular;
use crate::integers::{Condition, Form, Int, Lattice, Range, Region, Unknown};
use crate::proof::{Derivation, MISSING, Request};
use crate::solver::Goal;
use crate::transfer;

impl Inquiry<'_> {
    /// What can be proved of the answer to a problem. An optimum says that there is no better solution.
    pub fn prove(&self, problem: &Problem, body: &Body) -> Evaluated<Proved> {
        let (mut conditions, mut families) = (problem.conditions.clone(), Vec::new());
        match (body, &problem.objective) {
            (
                Body::Solution {
                    objective: Some(Some(best)),
                    ..
                },
                Some(objective),
            ) => {
                let better = match objective.maximize {
                    true => Range::at_least(best + Int::ONE),
                    false => Range::at_most(best - Int::ONE),
                };
                conditions.push(Condition::Within(objective.form.clone(), better));
            }
            (Body::Solution { point: Some(_), .. }, Some(_)) => {
                let reason = "one solution does not show that the objective is unbounded, and a proof \
                    shows only that no solution is missing";
                return Ok(Proved::Not(Stop::Undecided(reason)));
            }
            (Body::Solution { point: Some(_), .. } | Body::Truth(true), _) => {
                return Ok(Proved::Needless);
            }
            (Body::Families { families: all, .. }, _) => {
                families.extend(all.iter().map(|family| family.lattice.clone()))
            }
            _ => {}
        }
        let prove = || {
            let may_have_quotient =
                families.is_empty() && !self.is_solved_nearby(problem, &conditions)?;
            self.requesting(problem, (&conditions, &families), |request| {
                request.prove(may_have_quotient, self.setting.budget)
            })
        };
        match prove() {
            Ok(proof) => Ok(Proved::Checked(Box::new(proof), None)),
            Err(MISSING) => Err(self.internal_error()),
            Err(stop) => Ok(Proved::Not(stop)),
        }
    }

    /// How the solutions of a system follow from the rules, if that is quickly worked out.
    pub fn derive(&self, problem: &Problem) -> Halting<Option<Derivation>> {
        let budget = self.setting.budget;
        let pumping = self
            .statistics
            .as_ref()
            .and_then(|statistics| statistics.pumping.as_ref());
        if pumping.is_some_and(|pumped| pumped.gave_up) {
            return Ok(None);
        }
        budget.look_for(effort::LAST, || {
            self.requesting(problem, (&problem.conditions, &[]), |request| {
                request.derive(budget)
            })
        })
    }

    /// Works on the claim that some families hold all solutions that meet some conditions.
    fn requesting<T>(
        &self,
        problem: &Problem,
        (conditions, families): (&[Condition], &[Lattice]),
        work: impl FnOnce(Request) -> Halting<T>,
    ) -> Halting<T> {
        let generators = self.reader.context.generators;
        // An equation in SL(2, Z) is solved in GL(2, Z), but need not be stated there.
        let mut is_in_declared = is_modular(self.group);
        for factor in problem.sides.iter().flatten().flatten() {
            is_in_declared = is_in_declared
                && factor
                    .word
                    .alphabet(self.setting.budget)?
                    .is_subset(self.group.alphabet());
        }
        work(Request {
            group: if is_in_declared {
                self.group
            } else {
                self.setting.group
            },
            representation: self
                .group
                .representation()
                .filter(|_| self.group.surroundings().is_same(self.setting.group)),
            name: &|g| (g.index() < generators.count()).then(|| generators.name(g)),
            unknowns: &problem.unknowns,
            sides: &problem.sides,
            conditions,
            families,
        })
    }

    /// Whether a solution is quickly found without the conditions that a quotient does not see.
    fn is_solved_nearby(&self, problem: &Problem, conditions: &[Condition]) -> Halting<bool> {
        let count = problem.unknowns.len();
        let Some(region) = Region::new(count, conditions.iter().cloned()) else {
            return Ok(true);
        };
        let bounded = (0..count)
            .map(|x| Form::unknown(Unknown(x)))
            .filter_map(|form| {
                let range = region.polyhedron.evident_range(&form);
                range.width().map(|_| Condition::Within(form, range))
            });
        let Some(wider) = Region::new(count, bounded) else {
            return Ok(true);
        };
        let solve = || {
            Ok(
                transfer::solve(&self.setting, &problem.equations, &wider, &Goal::One)?
                    .outcome
                    .solution,
            )
        };
        Ok(!conditions.is_empty()
            && self
                .setting
                .budget
                .look_for(effort::BRIEF, solve)?
                .is_some())
    }
}
