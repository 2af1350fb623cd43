//! A query's problem, elaborated: equations, unknowns, conditions and objective.

use crate::eval::expressions::elaborator::Elaborator;
use crate::eval::expressions::words::inverse;
use crate::eval::failure::Evaluated;
use crate::integers::{Condition, Form, Int, Range, Region, Unknown};
use crate::limits;
use crate::syntax::Mistake;
use crate::syntax::tree::{self, Comparison, Constraint, Domain, Equations, Expr, Name, Objective};
use crate::transfer::Equation;
use crate::words::{Factor, Word};

/// A system of exponent equations (the paper's Section 3), with conditions on its unknowns.
#[derive(Default)]
pub struct Problem {
    pub unknowns: Vec<String>,
    /// The left and the right side of each equation.
    pub sides: Vec<[Vec<Factor>; 2]>,
    pub equations: Vec<Equation>,
    /// The default ranges, and then the constraints.
    pub conditions: Vec<Condition>,
    /// How many of the first conditions keep an unknown in N only because nothing else was said.
    pub unspoken: usize,
    pub objective: Option<Objective<Form>>,
}

impl Problem {
    /// `None` if the conditions plainly contradict each other.
    pub fn region(&self) -> Option<Region> {
        Region::new(self.unknowns.len(), self.conditions.iter().cloned())
    }

    /// The words that are all trivial exactly if the point solves the equations.
    pub fn words_at(&self, point: &[Int]) -> Vec<Word> {
        self.equations
            .iter()
            .map(|equation| equation.at(point))
            .collect()
    }
}

fn range_of(domain: Domain) -> Range {
    match domain {
        Domain::Naturals => Range::NATURAL,
        Domain::Integers => Range::ALL,
    }
}

impl Elaborator<'_> {
    /// Reads a problem.
    pub fn problem(&mut self, problem: &tree::Problem) -> Evaluated<Problem> {
        let sides = self.sides(&problem.equations)?;
        let mut has_range = vec![false; self.unknowns.len()];
        let mut stated = Vec::new();
        for constraint in &problem.constraints {
            stated.extend(self.constraint(constraint, &mut has_range)?);
        }
        let is_subset = matches!(problem.equations, Equations::Knapsack { subset: true, .. });
        let default = if is_subset {
            Range::between(Int::ZERO, Int::ONE)
        } else {
            range_of(problem.domain.unwrap_or(Domain::Naturals))
        };
        let defaulted = (0..has_range.len()).filter(|&x| is_subset || !has_range[x]);
        let defaults: Vec<Condition> = defaulted
            .map(|x| Condition::Within(Form::unknown(Unknown(x)), default.clone()))
            .collect();
        let objective = match &problem.objective {
            Some(Objective { form, maximize }) => Some(Objective {
                form: self.form(form)?,
                maximize: *maximize,
            }),
            None => None,
        };
        let equation = |[left, right]: &[Vec<Factor>; 2]| {
            Equation::new(left.iter().cloned().chain(inverse(right)))
        };
        Ok(Problem {
            unspoken: if is_subset || problem.domain.is_some() {
                0
            } else {
                defaults.len()
            },
            conditions: [defaults, stated].concat(),
            objective,
            equations: sides.iter().map(equation).collect(),
            unknowns: self.unknowns.iter().cloned().collect(),
            sides,
        })
    }

    fn constraint(
        &mut self,
        constraint: &Constraint,
        has_range: &mut [bool],
    ) -> Evaluated<Vec<Condition>> {
        let (names, range) = match constraint {
            Constraint::InDomain(names, domain) => (names, range_of(*domain)),
            Constraint::InRange(names, [lower, upper]) => (
                names,
                Range::between(self.integer(lower)?, self.integer(upper)?),
            ),
            Constraint::Chain(sides, comparisons) => return self.chain(sides, comparisons),
        };
        names
            .iter()
            .map(|name| {
                Ok(Condition::Within(
                    self.ranged(name, has_range)?,
                    range.clone(),
                ))
            })
            .collect()
    }

    fn chain(&mut self, sides: &[Expr], comparisons: &[Comparison]) -> Evaluated<Vec<Condition>> {
        if let Some(i) = comparisons
            .windows(2)
            .position(|pair| pair == [Comparison::Unequal; 2])
        {
            let span = sides[i].span.to(sides[i + 2].span);
            return Mistake::new(
                "a chain of `!=` can be read in two ways",
                span,
                "must the two ends differ as well?",
            )
            .help("write each pair on its own, as in `x != y, y != z, x != z`")
            .fail();
        }
        let forms = sides
            .iter()
            .map(|side| self.form(side))
            .collect::<Evaluated<Vec<_>>>()?;
        let differences = forms.windows(2).map(|pair| pair[0].minus(&pair[1]));
        Ok(differences
            .zip(comparisons)
            .map(|(difference, &sign)| compared(difference, sign))
            .collect())
    }

    fn sides(&mut self, equations: &Equations) -> Evaluated<Vec<[Vec<Factor>; 2]>> {
        match equations {
            Equations::Written(written) => {
                self.open = true;
                let mut side = |side: &Expr| match self.is_letter_for_identity(side) {
                    true => Ok(Vec::new()),
                    false => self.factors(side),
                };
                let sides = written
                    .iter()
                    .map(|[left, right]| Ok([side(left)?, side(right)?]))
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
    fn ranged(&mut self, name: &Name, has_range: &mut [bool]) -> Evaluated<Form> {
        let x = self
            .unknowns
            .get_index_of(&name.text)
            .ok_or_else(|| self.undefined_number(&name.text, name.span))?;
        has_range[x] = true;
        Ok(self.occurrence(Unknown(x), name.span))
    }
}

fn compared(difference: Form, comparison: Comparison) -> Condition {
    let range = match comparison {
        Comparison::Unequal => return Condition::NonZero(difference),
        Comparison::Less => Range::at_most(-Int::ONE),
        Comparison::AtMost => Range::at_most(Int::ZERO),
        Comparison::Equal => Range::exactly(Int::ZERO),
        Comparison::AtLeast => Range::NATURAL,
        Comparison::Greater => Range::at_least(Int::ONE),
    };
    Condition::Within(difference, range)
}
