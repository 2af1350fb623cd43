//! A query's problem, elaborated: equations, unknowns, conditions and objective.

use crate::eval::answer::Body;
use crate::eval::expressions::elaborator::Elaborator;
use crate::eval::expressions::formulas::{FormulaReader, range_of};
use crate::eval::expressions::sorts::Sort;
use crate::eval::expressions::words::inverse;
use crate::eval::failure::Evaluated;
use crate::groups::Group;
use crate::integers::{Condition, Form, Int, Range, Region, Unknown};
use crate::integers::{Formula, Literal, Vector};
use crate::limits;
use crate::syntax::Mistake;
use crate::syntax::Span;
use crate::syntax::tree::{self, Comparison, Constraint, Domain, Equations, Expr, Name, Objective};
use crate::syntax::tree::{Relation, Values};
use crate::transfer::Atom;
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
    /// It is there unless the problem is a system in the current group, and then says all of it. It starts with the conditions.
    pub formula: Option<Formula<Atom>>,
    /// Whether it is a conjunction of equations, congruences and comparisons, whose solutions are families.
    pub is_conjunction: bool,
}

impl Problem {
    /// `None` if the conditions plainly contradict each other.
    pub fn region(&self) -> Option<Region> {
        Region::new(self.unknowns.len(), self.conditions.iter().cloned())
    }

    /// The answer to `solve` with this point, if there is one.
    pub fn solution(&self, point: Option<Vector>, is_bounded: bool) -> Body {
        let both = self.objective.as_ref().zip(point.as_ref());
        let objective = both.map(|(objective, point)| is_bounded.then(|| objective.form.at(point)));
        Body::Solution { point, objective }
    }

    /// The words that are all trivial exactly if the point solves the equations.
    pub fn words_at(&self, point: &[Int]) -> Vec<Word> {
        self.equations
            .iter()
            .map(|equation| equation.at(point))
            .collect()
    }
}

impl Objective<Form> {
    /// The form that is to be least.
    pub fn least(&self) -> Form {
        if self.maximize {
            self.form.negated()
        } else {
            self.form.clone()
        }
    }
}

/// The conditions among some literals.
fn conditions_of<'l>(literals: impl IntoIterator<Item = &'l Literal>) -> Vec<Condition> {
    literals
        .into_iter()
        .filter_map(Literal::condition)
        .collect()
}

fn equation([left, right]: &[Vec<Factor>; 2]) -> Equation {
    Equation::new(left.iter().cloned().chain(inverse(right)))
}

impl Elaborator<'_> {
    /// Reads the problem of a statement with this text. Its equations are solved in this group.
    pub fn problem(
        &mut self,
        written: &tree::Problem,
        group: &Group,
        text: &str,
    ) -> Evaluated<Problem> {
        let congruences =
            Vec::from_iter(
                written
                    .constraints
                    .iter()
                    .filter_map(|constraint| match constraint {
                        Constraint::Relation(relation) if relation.modulus.is_some() => {
                            Some(relation)
                        }
                        _ => None,
                    }),
            );
        let mut problem = Problem::default();
        let mut parts = Vec::new();
        match &written.equations {
            Equations::Knapsack { target, bases, .. } => {
                problem.sides = vec![self.knapsack(target, bases)?];
                problem.is_conjunction = true;
                parts.extend(congruences.first().map(|_| {
                    let equation = equation(&problem.sides[0]);
                    Formula::Atom(Atom {
                        group: group.clone(),
                        equation,
                        group_name: self.owner.into(),
                        text: "the knapsack".into(),
                        written: Vec::new(),
                    })
                }));
            }
            Equations::Formula(formula) => {
                let relations = self.declare_unknowns(formula)?;
                let relations = relations.filter(|all| {
                    all.iter()
                        .all(|(relation, sort)| is_positive(relation, *sort))
                });
                problem.is_conjunction = relations.is_some();
                match relations.filter(|all| congruences.is_empty() && is_system(all)) {
                    Some(relations) => {
                        self.system(&relations, &mut problem, Span::new(0, text.len()))?
                    }
                    None => parts.push(
                        FormulaReader::new(self, Some(group), text, written.domain)
                            .formula(formula)?,
                    ),
                }
            }
        }
        for part in parts.iter().flat_map(Formula::conjuncts) {
            if let Formula::Literal(literal) = part {
                problem.conditions.extend(literal.condition());
            }
        }
        let mut has_range = vec![false; self.unknowns.len()];
        for constraint in &written.constraints {
            match constraint {
                Constraint::Member(names, values) => {
                    problem
                        .conditions
                        .extend(self.member(names, values, &mut has_range)?)
                }
                Constraint::Relation(relation) if relation.modulus.is_none() => problem
                    .conditions
                    .extend(conditions_of(&self.literals(relation)?)),
                Constraint::Relation(relation) => {
                    problem.is_conjunction &= is_positive(relation, Sort::Integers);
                    parts.push(
                        FormulaReader::new(self, Some(group), text, None).relation(relation)?,
                    );
                }
            }
        }
        let is_subset = matches!(written.equations, Equations::Knapsack { subset: true, .. });
        let default = if is_subset {
            Range::between(Int::ZERO, Int::ONE)
        } else {
            range_of(written.domain.unwrap_or(Domain::Naturals))
        };
        let defaulted = (0..has_range.len()).filter(|&x| is_subset || !has_range[x]);
        let defaults = Vec::from_iter(
            defaulted.map(|x| Condition::Within(Form::unknown(Unknown(x)), default.clone())),
        );
        problem.unspoken = if is_subset || written.domain.is_some() {
            0
        } else {
            defaults.len()
        };
        problem.conditions.splice(..0, defaults);
        if let Some(Objective { form, maximize }) = &written.objective {
            problem.objective = Some(Objective {
                form: self.form(form)?,
                maximize: *maximize,
            });
        }
        if !parts.is_empty() {
            let conditions = problem
                .conditions
                .iter()
                .map(|condition| Formula::Literal(condition.clone().into()));
            problem.formula = Some(Formula::all(conditions.chain(parts)));
        }
        problem.equations = problem.sides.iter().map(equation).collect();
        problem.unknowns = self.unknowns.iter().cloned().collect();
        Ok(problem)
    }

    /// Makes a formula's free names the unknowns. If it is a conjunction of relations, it gives them with their sorts.
    fn declare_unknowns<'f>(
        &mut self,
        formula: &'f tree::Formula,
    ) -> Evaluated<Option<Vec<(&'f Relation, Sort)>>> {
        self.open = true;
        let free = self.free_unknowns(formula, &[]);
        self.open = false;
        for (name, span) in free? {
            Mistake::unless_within(limits::UNKNOWNS, self.unknowns.len() + 1, span)?;
            self.unknowns.insert(name);
        }
        Ok(formula.relations().map(|all| {
            all.into_iter()
                .map(|relation| (relation, self.sort(relation)))
                .collect()
        }))
    }

    /// Reads equations and comparisons.
    fn system(
        &mut self,
        relations: &[(&Relation, Sort)],
        problem: &mut Problem,
        statement: Span,
    ) -> Evaluated<()> {
        self.context.names.current_group(statement)?;
        for &(relation, sort) in relations {
            if sort == Sort::Integers {
                problem
                    .conditions
                    .extend(conditions_of(&self.literals(relation)?));
                continue;
            }
            for sides in relation.sides.windows(2) {
                problem.sides.push(self.sides(sides)?);
            }
        }
        Ok(())
    }

    fn knapsack(&mut self, target: &Expr, bases: &[Expr]) -> Evaluated<[Vec<Factor>; 2]> {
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
        Ok([powers, vec![target]])
    }

    /// `x, y in ...`. The unknowns lose their default range.
    fn member(
        &mut self,
        names: &[Name],
        values: &Values,
        has_range: &mut [bool],
    ) -> Evaluated<Vec<Condition>> {
        let range = match values {
            Values::Domain(domain) => range_of(*domain),
            Values::Between([lower, upper]) => {
                Range::between(self.integer(lower)?, self.integer(upper)?)
            }
        };
        let ranged = |name: &Name| {
            let x = self
                .unknowns
                .get_index_of(&name.text)
                .ok_or_else(|| self.undefined_number(&name.text, name.span))?;
            has_range[x] = true;
            Ok(Condition::Within(
                self.occurrence(Unknown(x), name.span),
                range.clone(),
            ))
        };
        names.iter().map(ranged).collect()
    }
}

/// Whether a relation is a comparison of integers, or says that things are equal.
fn is_positive(relation: &Relation, sort: Sort) -> bool {
    (sort == Sort::Integers && relation.modulus.is_none())
        || !relation.comparisons.contains(&Comparison::Unequal)
}

/// Whether the relations are equations in the current group, with comparisons at most.
fn is_system(relations: &[(&Relation, Sort)]) -> bool {
    relations.iter().any(|(_, sort)| *sort == Sort::Words)
        && relations
            .iter()
            .all(|(relation, _)| relation.modulus.is_none())
}
