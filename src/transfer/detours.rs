//! Searches that solve the equations in other groups: in the free group, which maps onto every
//! group, and in the factors that a product maps onto.

use super::equation::Equation;
use super::setting::Setting;
use crate::budget::{Halting, Stop};
use crate::groups::Group;
use crate::groups::right_angled_artin_group;
use crate::groups::{Decomposition, Product};
use crate::integers::Lattice;
use crate::integers::Region;
use crate::limits;
use crate::solver::{Collector, Goal, Outcome, Searcher, Standing, Turn};
use crate::words::Graph;

/// Solves some equations in some group, within a region.
pub type Solver = fn(&Setting, &[Equation], &Region, &Goal) -> Halting<Outcome>;

/// What a search is given that puts other problems to the solver.
#[derive(Clone, Copy)]
pub struct Detour<'s, 'a> {
    pub setting: &'s Setting<'a>,
    pub equations: &'s [Equation],
    pub region: &'s Region,
    pub solver: Solver,
}

/// A solution in the free group on the generators is one in the group.
pub struct Freely<'s, 'a>(Detour<'s, 'a>, Group);

/// A solution is one in each factor. In a direct product that is enough.
pub struct Factors<'s, 'a> {
    detour: Detour<'s, 'a>,
    /// Those that have yet to be solved in.
    factors: Vec<&'s Group>,
    /// What the others leave, unless there are none.
    left: Option<Vec<Lattice>>,
    /// Whether that will be the set of solutions, and not only hold it.
    is_exact: bool,
}

impl<'s, 'a> Detour<'s, 'a> {
    /// `None` if the turn is too short, and then `Some(None)` if the group cannot answer.
    fn solve(
        &self,
        group: &Group,
        is_factor: bool,
        goal: &Goal,
        turn: &Turn,
    ) -> Halting<Option<Option<Outcome>>> {
        let Setting {
            switches, budget, ..
        } = *self.setting;
        let solve = || {
            let equations = if is_factor {
                self.projected(group)?
            } else {
                self.equations.to_vec()
            };
            (self.solver)(
                &Setting::new(group, switches, budget),
                &equations,
                self.region,
                goal,
            )
            .map(Some)
        };
        match turn.prepare(budget, solve) {
            Err(Stop::Limit(_) | Stop::Undecided(_)) => Ok(Some(None)),
            other => other,
        }
    }

    /// Solves equations that are in the coordinates of a lattice, and gives their solutions to the
    /// collector. If that is cut short, it gives those found.
    pub fn solve_on(
        &self,
        group: &Group,
        equations: &[Equation],
        lattice: &Lattice,
        collector: &mut Collector,
    ) -> Halting<()> {
        let Setting {
            switches, budget, ..
        } = *self.setting;
        let Some(region) = self.region.pull_back(lattice) else {
            return Ok(());
        };
        let goal = match collector.goal {
            Goal::Least(objective) => Goal::Least(lattice.pull_back(objective)),
            other => other.clone(),
        };
        let setting = Setting::new(group, switches, budget);
        let (outcome, verdict) = match (self.solver)(&setting, equations, &region, &goal) {
            Ok(outcome) => (outcome, Ok(())),
            Err(stop @ (Stop::Limit(_) | Stop::Undecided(_))) => (Default::default(), Err(stop)),
            Err(stop) => return Err(stop),
        };
        let point = outcome
            .solution
            .map(|solution| Lattice::new(solution.point, []));
        for solutions in outcome
            .lattices
            .iter()
            .chain(&point)
            .chain(&setting.found.take())
        {
            collector.accept(&lattice.compose(solutions), Vec::new())?;
        }
        collector.outcome.unbounded |= outcome.unbounded;
        verdict
    }

    /// The equations in a factor of the ambient group.
    fn projected(&self, factor: &Group) -> Halting<Vec<Equation>> {
        let Setting { group, budget, .. } = *self.setting;
        let project = |equation: &Equation| {
            equation
                .in_ambient(group, budget)?
                .projection(factor.alphabet(), budget)
        };
        self.equations.iter().map(project).collect()
    }

    /// The search in the free group.
    pub fn freely(self) -> Option<Freely<'s, 'a>> {
        let generators = self.setting.group.generators().to_vec();
        let graph = Graph::new(generators.len(), []);
        Some(Freely(
            self,
            right_angled_artin_group(generators, graph).ok()?,
        ))
    }

    /// The search in the factors, if the group is a product.
    pub fn factors(self) -> Option<Factors<'s, 'a>> {
        let group = self.setting.group.outermost();
        let (factors, is_exact) = match group.decomposition() {
            Some(Decomposition::Direct(factors)) => (&factors[..], true),
            _ => group
                .abilities()
                .product
                .map(|product| (group.parts(), product == Product::Direct))?,
        };
        let mut factors = Vec::from_iter(factors);
        // Those that are sure to answer come first.
        factors.sort_by_key(|factor| factor.is_complete());
        Some(Factors {
            detour: self,
            factors,
            left: None,
            is_exact,
        })
    }
}

impl Searcher for Freely<'_, '_> {
    fn take_turn(&mut self, turn: &Turn, collector: &mut Collector) -> Halting<Standing> {
        let Some(outcome) = self.0.solve(&self.1, false, &Goal::One, turn)? else {
            return Ok(Standing::Open);
        };
        if let Some(solution) = outcome.and_then(|outcome| outcome.solution) {
            collector.accept(&Lattice::new(solution.point, []), Vec::new())?;
        }
        Ok(if collector.is_answered() {
            Standing::Answered
        } else {
            Standing::Retired
        })
    }
}

impl Factors<'_, '_> {
    /// The last factor of a direct product is asked only what the query asks, and only on what the others leave.
    fn finish_in(
        &mut self,
        factor: &Group,
        turn: &Turn,
        collector: &mut Collector,
    ) -> Halting<Standing> {
        let (detour, budget) = (self.detour, self.detour.setting.budget);
        let left = self.left.as_mut().expect("there is another factor");
        while let Some(lattice) = left.last().filter(|_| !collector.is_answered()) {
            let solve = || {
                let on_lattice =
                    |equation: &Equation| equation.substituted(&|form| Ok(lattice.pull_back(form)));
                let equations = detour
                    .projected(factor)?
                    .iter()
                    .map(on_lattice)
                    .collect::<Halting<Vec<_>>>()?;
                detour.solve_on(factor, &equations, lattice, collector)
            };
            if turn.prepare(budget, solve)?.is_none() {
                return Ok(Standing::Open);
            }
            left.pop();
        }
        Ok(Standing::Answered)
    }

    fn leaves_only_points(&self) -> bool {
        let is_point = |lattice: &Lattice| lattice.dimension() == 0;
        self.left
            .as_ref()
            .is_some_and(|left| left.iter().all(is_point))
    }
}

impl Searcher for Factors<'_, '_> {
    fn take_turn(&mut self, turn: &Turn, collector: &mut Collector) -> Halting<Standing> {
        let budget = self.detour.setting.budget;
        while let Some(&factor) = self.factors.last() {
            if self.is_exact
                && self.factors.len() == 1
                && self.left.is_some()
                && !factor.is_complete()
            {
                return self.finish_in(factor, turn, collector);
            }
            let Some(outcome) = self.detour.solve(factor, true, &Goal::All, turn)? else {
                return Ok(Standing::Open);
            };
            self.factors.pop();
            let Some(Outcome { mut lattices, .. }) = outcome else {
                self.is_exact = false;
                continue;
            };
            if let Some(left) = &self.left {
                let mut common = Vec::new();
                for (a, b) in left
                    .iter()
                    .flat_map(|a| lattices.iter().map(move |b| (a, b)))
                {
                    common.extend(a.intersection(b, budget)?);
                    limits::OUTPUT.check(common.len())?;
                }
                lattices = common;
            }
            self.left = Some(lattices);
            // Points can be tried, which is quicker than another factor.
            if self.leaves_only_points() {
                self.is_exact &= self.factors.is_empty();
                self.factors.clear();
            }
        }
        for lattice in self.left.iter().flatten() {
            // Elsewhere a point has to be tried, and a family is left to the other searches.
            let mut is_solved = self.is_exact;
            if !is_solved && lattice.dimension() == 0 {
                let words = self
                    .detour
                    .equations
                    .iter()
                    .map(|equation| equation.at(&lattice.base));
                is_solved = self
                    .detour
                    .setting
                    .word_problem
                    .borrow_mut()
                    .are_trivial(words)?;
            }
            if is_solved && !collector.is_answered() {
                collector.accept(lattice, Vec::new())?;
            }
        }
        let is_whole = self.is_exact || self.leaves_only_points() || collector.is_answered();
        Ok(if is_whole {
            Standing::Answered
        } else {
            Standing::Retired
        })
    }
}
