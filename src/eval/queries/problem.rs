//! A query's problem, elaborated: equations, unknowns, conditions and objective.

use crate::eval::expressions::elaborator::Elaborator;
use crate::eval::expressions::words::inverse;
use crate::eval::failure::Evaluated;
use crate::integers::{Form, Int, Polyhedron, Range, Unknown};
use crate::limits;
use crate::syntax::tree::{self, Comparison, Constraint, Domain, Equations, Name, Objective};
use crate::syntax::{Label, Mistake};
use crate::transfer::{Equation, Factor};

/// A system of exponent equations (the paper's Section 3), with conditions on its unknowns.
pub struct Problem {
    pub unknowns: Vec<String>,
    /// The left and the right side of each equation.
    pub sides: Vec<[Vec<Factor>; 2]>,
    pub equations: Vec<Equation>,
    pub conditions: Vec<(Form, Range)>,
    pub objective: Option<Objective<Form>>,
}

impl Problem {
    /// `None` if the conditions plainly contradict each other.
    pub fn region(&self) -> Option<Polyhedron> {
        Polyhedron::new(self.unknowns.len(), self.conditions.iter().cloned())
    }
}

fn range_of(domain: Domain) -> Range {
    match domain {
        Domain::Naturals => Range::NATURAL,
        Domain::Integers => Range::ALL,
    }
}

impl Elaborator<'_> {
    /// Reads a problem, and adds a warning for each likely misreading.
    pub fn problem(
        &mut self,
        problem: &tree::Problem,
        warnings: &mut Vec<Mistake>,
    ) -> Evaluated<Problem> {
        let sides = self.sides(&problem.equations)?;
        if self.unknowns.is_empty() {
            let mut warning = Mistake::new(
                "this query has no unknown",
                problem.span,
                "every exponent here is known",
            );
            let conjugation = |&span| Label {
                span,
                text: "this is a word, so it was read as conjugation".into(),
            };
            if !self.conjugations.is_empty() {
                warning.labels = self.conjugations.iter().take(4).map(conjugation).collect();
            }
            warnings.push(warning.help(
                "an unknown needs a name that is neither a generator nor defined; \
                    `check` compares two words",
            ));
        } else if let Some(&span) = self.doubtful.first() {
            let warning = Mistake::new(
                "this exponent was read as conjugation",
                span,
                "each of its letters is a generator",
            );
            warnings.push(warning.help(
                "put spaces between the letters to confirm that, or give the unknown another name",
            ));
        }

        let is_subset = matches!(problem.equations, Equations::Knapsack { subset: true, .. });
        let mut has_range = vec![false; self.unknowns.len()];
        let mut conditions = Vec::new();
        for constraint in &problem.constraints {
            match constraint {
                Constraint::InDomain(name, domain) => {
                    conditions.push((self.ranged(name, &mut has_range)?, range_of(*domain)));
                }
                Constraint::InRange(name, [lower, upper]) => {
                    conditions.push((
                        self.ranged(name, &mut has_range)?,
                        Range::between(self.integer(lower)?, self.integer(upper)?),
                    ));
                }
                Constraint::Chain(forms, comparisons) => {
                    let forms = forms
                        .iter()
                        .map(|form| self.form(form))
                        .collect::<Evaluated<Vec<_>>>()?;
                    conditions.extend(
                        forms.windows(2).zip(comparisons).map(|(pair, &sign)| {
                            (pair[0].minus(&pair[1]), range_of_difference(sign))
                        }),
                    );
                }
            }
        }
        let default = if is_subset {
            Range::between(Int::ZERO, Int::ONE)
        } else {
            range_of(problem.domain.unwrap_or(Domain::Naturals))
        };
        let defaults = (0..has_range.len())
            .filter(|&x| is_subset || !has_range[x])
            .map(|x| (Form::unknown(Unknown(x)), default.clone()));
        Ok(Problem {
            conditions: defaults.chain(conditions).collect(),
            objective: problem
                .objective
                .as_ref()
                .map(|own| {
                    self.form(&own.form).map(|form| Objective {
                        form,
                        maximize: own.maximize,
                    })
                })
                .transpose()?,
            equations: sides
                .iter()
                .map(|[left, right]| Equation::new(left.iter().cloned().chain(inverse(right))))
                .collect(),
            unknowns: self.unknowns.iter().cloned().collect(),
            sides,
        })
    }

    fn sides(&mut self, equations: &Equations) -> Evaluated<Vec<[Vec<Factor>; 2]>> {
        match equations {
            Equations::Written(written) => {
                self.open = true;
                let sides = written
                    .iter()
                    .map(|[left, right]| Ok([self.factors(left)?, self.factors(right)?]))
                    .collect();
                self.open = false;
                sides
            }
            Equations::Knapsack { target, bases, .. } => {
                limits::UNKNOWNS
                    .check(bases.len())
                    .map_err(|limit| Mistake::past(limit, bases[limit.value].span))?;
                let target = Factor::constant(self.word(target)?);
                let power = |(x, base)| {
                    Ok(Factor {
                        word: self.word(base)?,
                        exponent: Some(Form::unknown(Unknown(x))),
                    })
                };
                let powers = bases
                    .iter()
                    .enumerate()
                    .map(power)
                    .collect::<Evaluated<_>>()?;
                self.unknowns = (1..=bases.len()).map(|i| format!("x{i}")).collect();
                Ok(vec![[powers, vec![target]]])
            }
        }
    }

    /// The unknown that a range is given for, which then loses its default range.
    fn ranged(&self, name: &Name, has_range: &mut [bool]) -> Evaluated<Form> {
        let x = self
            .unknowns
            .get_index_of(&name.text)
            .ok_or_else(|| self.undefined_number(&name.text, name.span))?;
        has_range[x] = true;
        Ok(Form::unknown(Unknown(x)))
    }
}

fn range_of_difference(comparison: Comparison) -> Range {
    match comparison {
        Comparison::Less => Range::at_most(-Int::ONE),
        Comparison::AtMost => Range::at_most(Int::ZERO),
        Comparison::Equal => Range::exactly(Int::ZERO),
        Comparison::AtLeast => Range::NATURAL,
        Comparison::Greater => Range::at_least(Int::ONE),
    }
}
