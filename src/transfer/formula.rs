//! Solving a formula whose atoms are exponent equations, in any groups.
//!
//! The paper's Theorem 14 makes an atom a finite union of lattices, and the rest is arithmetic. Where
//! an atom is not decided, the solutions found bound its set from below, and the abelianisation from
//! above. The formula is answered if its two bounds agree.

use super::equation::Equation;
use super::setting::Setting;
use super::system;
use crate::budget::{Budget, Halting, Stop};
use crate::effort;
use crate::groups::Group;
use crate::integers::simplify_union;
use crate::integers::{
    Bound, Evaluation, Extents, Form, Formula, Int, Lattice, Literal, Optimum, Piece, Region,
    Request, Substitution, Theory, Union, Unknown, least_point, unit,
};
use crate::limits;
use crate::solver::Goal;
use crate::switches::Switches;
use crate::words::Factor;
use indexmap::IndexMap;
use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::rc::Rc;

/// An equation in a group.
#[derive(Clone)]
pub struct Atom {
    pub group: Group,
    pub equation: Equation,
    /// What to call the group, and the equation as it was written.
    pub group_name: Rc<str>,
    pub text: Rc<str>,
    /// The unknowns in that text, and what stands for each.
    pub written: Vec<(Rc<str>, Form)>,
}

impl Atom {
    /// The atom with other forms as its exponents.
    pub fn substituted(&self, substitute: Substitution) -> Halting<Atom> {
        let written = self
            .written
            .iter()
            .map(|(name, form)| Ok((name.clone(), substitute(form)?)));
        Ok(Atom {
            written: written.collect::<Halting<_>>()?,
            equation: self.equation.substituted(substitute)?,
            ..self.clone()
        })
    }
}

/// What came of one search, for `explain`.
#[derive(Clone)]
pub struct Searched {
    pub texts: Vec<Rc<str>>,
    /// The unknowns in those texts.
    pub written: Vec<(Rc<str>, Form)>,
    pub lattices: Vec<Lattice>,
    pub is_decided: bool,
}

/// Solves formulas, and remembers what their atoms gave.
pub struct FormulaSolver<'a> {
    /// One for each group.
    settings: Vec<Setting<'a>>,
    budget: &'a Budget,
    known: RefCell<IndexMap<Subproblem, Known>>,
    /// The work that an atom gets in this round, unless it is sure to be decided.
    effort: Cell<u64>,
    /// Why an atom was not decided in this round. A lack of effort goes before other reasons.
    obstacle: Cell<Option<Stop>>,
    /// Solutions that were found, if the formula was not decided.
    pub found: RefCell<Vec<Piece>>,
}

/// Equations in one group, with what is known of the unknowns that occur in them.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Subproblem {
    /// The atoms' addresses.
    atoms: Vec<*const Atom>,
    unknowns: Vec<Unknown>,
    lattice: Lattice,
    /// These are in the lattice's coordinates.
    literals: Vec<Literal>,
    objective: Option<Form>,
}

/// What a search gave.
struct Known {
    texts: Vec<Rc<str>>,
    written: Vec<(Rc<str>, Form)>,
    /// They are lattices of solutions, in all unknowns.
    lattices: Vec<Lattice>,
    is_unbounded: bool,
    /// Why there may be more, and the effort that was granted.
    obstacle: Option<(Stop, u64)>,
}

impl<'a> FormulaSolver<'a> {
    /// A solver for this formula and its parts.
    pub fn new(
        formula: &'a Formula<Atom>,
        switches: Switches,
        budget: &'a Budget,
    ) -> Halting<FormulaSolver<'a>> {
        let mut settings: Vec<Setting> = Vec::new();
        for atom in formula.atoms() {
            budget.spend(1 + settings.len())?;
            if !settings
                .iter()
                .any(|setting| setting.group.is_same(&atom.group))
            {
                settings.push(Setting::new(&atom.group, switches, budget));
            }
        }
        Ok(FormulaSolver {
            settings,
            budget,
            known: RefCell::default(),
            effort: Cell::new(0),
            obstacle: Cell::new(None),
            found: RefCell::default(),
        })
    }

    /// The formula's set within a piece. With an objective, a subset on which that has the same infimum.
    pub fn set(
        &self,
        formula: &Formula<Atom>,
        within: &Piece,
        objective: Option<&Form>,
    ) -> Halting<Vec<Piece>> {
        let evaluation = Evaluation {
            theory: self,
            budget: self.budget,
        };
        let request = Request {
            within,
            bound: Bound::Lower,
            objective,
        };
        self.effort.set(effort::SHORT);
        loop {
            self.obstacle.set(None);
            let lower = evaluation.set(formula, request)?;
            if self.obstacle.get().is_none() || (request.wants_one() && !lower.is_empty()) {
                return Ok(lower);
            }
            self.found.replace(lower.clone());
            let upper = evaluation.set(
                formula,
                Request {
                    bound: Bound::Upper,
                    ..request
                },
            )?;
            if self.agree(&lower, &upper, objective)? {
                return Ok(lower);
            }
            match self.obstacle.get() {
                Some(Stop::Effort) if self.effort.get() < effort::MEDIUM => {
                    self.effort.update(|effort| 8 * effort)
                }
                Some(Stop::Effort) => self.effort.set(u64::MAX),
                obstacle => return Err(obstacle.expect("the bounds differ")),
            }
        }
    }

    /// The searches so far, in order.
    pub fn searches(&self) -> Vec<Searched> {
        let searched = |known: &Known| Searched {
            texts: known.texts.clone(),
            written: known.written.clone(),
            lattices: known.lattices.clone(),
            is_decided: known.obstacle.is_none(),
        };
        self.known.borrow().values().map(searched).collect()
    }

    fn agree(&self, lower: &[Piece], upper: &[Piece], objective: Option<&Form>) -> Halting<bool> {
        let Some(objective) = objective else {
            let lower = Union::from_iter(lower.iter().cloned());
            return upper.iter().try_fold(true, |all, piece| {
                Ok(all && lower.covers(piece, self.budget)?)
            });
        };
        Ok(
            match [lower, upper].map(|pieces| least_point(pieces, objective, self.budget)) {
                [Err(stop), _] | [_, Err(stop)] => return Err(stop),
                [Ok(Optimum::Unbounded(_)), _] | [_, Ok(Optimum::Empty)] => true,
                [Ok(Optimum::At(first)), Ok(Optimum::At(second))] => {
                    objective.at(&first) == objective.at(&second)
                }
                _ => false,
            },
        )
    }

    /// Where some atoms of one group hold.
    fn solve_in_group(&self, atoms: &[&Atom], request: Request) -> Halting<Vec<Piece>> {
        let mut problem = Subproblem::new(atoms, request, self.budget)?;
        loop {
            let is_stale = |known: &Known| matches!(known.obstacle, Some((Stop::Effort, granted)) if granted < self.effort.get());
            if self.known.borrow().get(&problem).is_none_or(is_stale) {
                let known = self.search(atoms, &problem, request.within.unknowns())?;
                self.known.borrow_mut().insert(problem.clone(), known);
            }
            let all = self.known.borrow();
            let known = &all[&problem];
            let parts = known
                .lattices
                .iter()
                .map(|lattice| request.within.on(lattice, &[], self.budget));
            let pieces = parts
                .filter_map(Result::transpose)
                .collect::<Halting<Vec<_>>>()?;
            if let Some((stop, _)) = known.obstacle {
                self.obstacle
                    .update(|earlier| earlier.filter(|_| stop != Stop::Effort).or(Some(stop)));
                drop(all);
                return if request.bound == Bound::Lower {
                    Ok(pieces)
                } else {
                    self.upper_bound(atoms, request)
                };
            }
            // The search saw only some of the conditions, so its best solution may break another.
            let is_missed = known.is_unbounded || pieces.len() < known.lattices.len();
            if problem.objective.take().is_none() || !is_missed {
                return Ok(pieces);
            }
        }
    }

    /// A set that holds the solutions of atoms that were not decided together.
    fn upper_bound(&self, atoms: &[&Atom], request: Request) -> Halting<Vec<Piece>> {
        if let [atom] = atoms {
            let counts = atom.equation.abelianised(&atom.group, self.budget)?;
            let literals = Vec::from_iter(counts.into_iter().map(Literal::from));
            return Ok(Vec::from_iter(request.within.and(&literals, self.budget)?));
        }
        self.in_turn(
            &Vec::from_iter(atoms.chunks(1)),
            Request {
                objective: None,
                ..request
            },
        )
    }

    /// Solves each system within the solutions of those before it.
    fn in_turn(&self, systems: &[&[&Atom]], request: Request) -> Halting<Vec<Piece>> {
        let mut pieces = vec![request.within.clone()];
        for (system, i) in systems.iter().zip(1..) {
            let objective = request.objective.filter(|_| i == systems.len());
            for within in &std::mem::take(&mut pieces) {
                pieces.extend(self.solve_in_group(
                    system,
                    Request {
                        within,
                        objective,
                        ..request
                    },
                )?);
                limits::PIECES.check(pieces.len())?;
            }
        }
        Ok(pieces)
    }

    fn position(&self, group: &Group) -> usize {
        self.settings
            .iter()
            .position(|setting| setting.group.is_same(group))
            .expect("each group has a setting")
    }

    fn search(&self, atoms: &[&Atom], problem: &Subproblem, unknowns: usize) -> Halting<Known> {
        let setting = &self.settings[self.position(&atoms[0].group)];
        let inner = |form: &Form| Ok(problem.pull_back(form));
        let equations = atoms
            .iter()
            .map(|atom| atom.equation.substituted(&inner))
            .collect::<Halting<Vec<_>>>()?;
        let conditions = problem.literals.iter().filter_map(Literal::condition);
        let region =
            Region::new(problem.lattice.dimension(), conditions).expect("the piece has a point");
        let goal = match &problem.objective {
            None => Goal::All,
            Some(form) if form.as_constant().is_some() => Goal::One,
            Some(form) => Goal::Least(form.clone()),
        };
        let solve = || {
            if problem.lattice.dimension() == 0 {
                let holds = setting
                    .word_problem
                    .borrow_mut()
                    .are_trivial(equations.iter().map(|equation| equation.at(&[])))?;
                return Ok((Vec::from_iter(holds.then(|| Lattice::whole(0))), false));
            }
            let outcome = system::solve(setting, &equations, &region, &goal)?.outcome;
            let lattices = match goal {
                Goal::All => simplify_union(outcome.lattices, self.budget)?,
                _ => Vec::from_iter(
                    outcome
                        .solution
                        .map(|solution| Lattice::new(solution.point, [])),
                ),
            };
            Ok((lattices, outcome.unbounded))
        };
        setting.found.take();
        let granted = if self.is_complete(atoms[0]) {
            u64::MAX
        } else {
            self.effort.get()
        };
        let result = match granted {
            u64::MAX => solve().map(Some),
            _ => self.budget.attempt(granted, solve),
        };
        let ((lattices, is_unbounded), obstacle) = match result {
            Ok(Some(solved)) => (solved, None),
            Ok(None) => ((setting.found.take(), false), Some(Stop::Effort)),
            Err(stop @ (Stop::Limit(_) | Stop::Undecided(_))) => {
                ((setting.found.take(), false), Some(stop))
            }
            Err(stop) => return Err(stop),
        };
        let lattices = lattices
            .iter()
            .map(|lattice| problem.embedded(lattice, unknowns, self.budget));
        Ok(Known {
            texts: atoms.iter().map(|atom| atom.text.clone()).collect(),
            written: atoms.iter().flat_map(|atom| atom.written.clone()).collect(),
            lattices: lattices.collect::<Halting<_>>()?,
            is_unbounded,
            obstacle: obstacle.map(|stop| (stop, granted)),
        })
    }
}

impl Theory<Atom> for FormulaSolver<'_> {
    fn solve(&self, atoms: &[&Atom], request: Request) -> Halting<Vec<Piece>> {
        let mut atoms = atoms.to_vec();
        atoms.sort_by_cached_key(|atom| self.position(&atom.group));
        self.in_turn(
            &Vec::from_iter(atoms.chunk_by(|a, b| a.group.is_same(&b.group))),
            request,
        )
    }

    fn is_complete(&self, atom: &Atom) -> bool {
        atom.group.is_complete()
    }
}

impl Subproblem {
    fn new(atoms: &[&Atom], request: Request, budget: &Budget) -> Halting<Subproblem> {
        let within = request.within;
        let factors = atoms.iter().flat_map(|atom| &atom.equation.0);
        let used = BTreeSet::from_iter(
            factors
                .flat_map(|factor: &Factor| &factor.exponent)
                .flat_map(Form::unknowns),
        );
        let part = |vector: &[Int]| Vec::from_iter(used.iter().map(|x| vector[x.0].clone()));
        let rows = within
            .lattice
            .directions
            .iter()
            .map(|row| part(row))
            .collect();
        let mut problem = Subproblem {
            atoms: atoms.iter().map(|&atom| std::ptr::from_ref(atom)).collect(),
            unknowns: used.iter().copied().collect(),
            lattice: Lattice::spanned(part(&within.lattice.base), rows, budget)?,
            literals: Vec::new(),
            objective: None,
        };
        let is_seen = |form: &Form| form.unknowns().all(|x| used.contains(&x));
        let mut literals = Vec::from_iter(
            within
                .literals
                .iter()
                .filter(|literal| is_seen(literal.form()) && !literal.is_incongruence())
                .cloned(),
        );
        if literals.len() < within.literals.len() {
            let extents = Extents::new(within, budget)?;
            for form in used.iter().copied().map(Form::unknown) {
                let range = extents.of(&form, budget)?;
                literals.push(Literal::Within(form, range));
            }
        }
        problem.literals = literals
            .iter()
            .map(|literal| literal.about(problem.pull_back(literal.form())))
            .collect();
        problem.objective = request
            .objective
            .filter(|form| is_seen(form))
            .map(|form| problem.pull_back(form));
        Ok(problem)
    }

    /// A form in its unknowns, in the coordinates of its lattice.
    fn pull_back(&self, form: &Form) -> Form {
        let position = |x| Unknown(self.unknowns.binary_search(&x).expect("it occurs"));
        self.lattice.pull_back(&form.renamed(position))
    }

    /// A lattice in those coordinates, as one in so many unknowns of which the others are free.
    fn embedded(&self, inner: &Lattice, unknowns: usize, budget: &Budget) -> Halting<Lattice> {
        let placed = |part: &[Int]| {
            let mut vector = vec![Int::ZERO; unknowns];
            for (x, value) in self.unknowns.iter().zip(part) {
                vector[x.0] = value.clone();
            }
            vector
        };
        let lattice = self.lattice.compose(inner);
        let free = (0..unknowns).filter(|&x| self.unknowns.binary_search(&Unknown(x)).is_err());
        let rows = lattice
            .directions
            .iter()
            .map(|row| placed(row))
            .chain(free.map(|x| unit(unknowns, x)));
        Lattice::spanned(placed(&lattice.base), rows.collect(), budget)
    }
}
