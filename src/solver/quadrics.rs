//! Equations in unipotent matrices whose entries leave a quadratic equation, as in the Heisenberg groups.
//!
//! A *part* is a lattice with a polyhedron. Its quadratic is solved outright if it has at most two
//! squares. Else it is refuted by a congruence or by its sign, or one face of the polyhedron is split off.
//! `docs/algorithm/solvable.md` says when that ends.

use std::collections::VecDeque;

use super::collector::{Collector, Goal};
use super::plan::Plan;
use super::searcher::{NO_FAMILIES, Searcher, Standing, Turn};
use crate::budget::{Budget, Halting, Stop};
use crate::integers::{
    Band, ConicPoints, Form, Generators, Int, Lattice, Matrix, Polyhedron, Quadratic, Range,
    Squares, Surd, Unknown, as_affine, conic_points, degree_of, echelon_equations, entry_equations,
    is_anisotropic, may_vanish_locally, prime_factors, quadratic_roots, surd_product,
};
use crate::words::{Factor, Quotients, Word};
use crate::{effort, limits};

/// Where the polyhedron does not tell how far to follow an orbit of Pell's equation, it is followed so far each way.
const BLIND_STEPS: usize = 3;

/// So many lattices are listed of solutions that have no end.
const SAMPLE: usize = 12;

/// One equation, as its matrices and their exponents.
type Powers = Vec<(Matrix, Form)>;

/// The search, as one of those that take turns.
pub struct OnQuadrics<'a> {
    equations: Vec<Vec<&'a Factor>>,
    quotients: &'a dyn Quotients,
    /// The equations, once their matrices are known.
    matrices: Option<Vec<Powers>>,
    open: VecDeque<Part>,
    has_gap: bool,
    spent: u64,
}

#[derive(Clone)]
struct Part {
    lattice: Lattice,
    /// This and the quadratic are in the lattice's coordinates.
    polyhedron: Polyhedron,
    /// Once it has been worked out, with whether it is the only equation.
    quadratic: Option<(Quadratic, bool)>,
    /// How many faces have been split off on this lattice.
    faces: usize,
    /// The work of its next try.
    effort: u64,
}

/// One try at a part, and what has come of it.
struct Analysis<'s, 'c> {
    part: Part,
    collector: &'s mut Collector<'c>,
    budget: &'c Budget,
    /// Parts on smaller lattices, which are looked at next.
    thinner: Vec<Part>,
    /// What is left of the part itself. It waits, so that no infinite part holds up the others.
    remaining: Vec<Part>,
    has_gap: bool,
    /// Whether all solutions are wanted, and they run out along the quadric.
    is_endless: bool,
}

impl<'a> OnQuadrics<'a> {
    /// The search, if the plans are equations and the group has exact matrices.
    pub fn new(plans: &'a [Plan<Word>], quotients: &'a dyn Quotients) -> Option<OnQuadrics<'a>> {
        Some(OnQuadrics {
            equations: plans
                .iter()
                .map(Plan::path)
                .collect::<Option<_>>()
                .filter(|_| quotients.has_matrices())?,
            quotients,
            matrices: None,
            open: VecDeque::new(),
            has_gap: false,
            spent: 0,
        })
    }

    fn find_matrices(&self, budget: &Budget) -> Halting<Option<Vec<Powers>>> {
        for factor in self
            .equations
            .iter()
            .flatten()
            .filter(|factor| factor.varies())
        {
            if !self
                .quotients
                .generic_quotient()
                .may_be_unipotent(&factor.word, budget)?
            {
                return Ok(None);
            }
        }
        let each = self
            .equations
            .iter()
            .map(|factors| self.quotients.matrices(factors, budget));
        each.collect::<Halting<_>>().map(Some)
    }
}

impl Searcher for OnQuadrics<'_> {
    fn take_turn(&mut self, turn: &Turn, collector: &mut Collector) -> Halting<Standing> {
        let (budget, start) = (collector.budget, collector.budget.work());
        if self.matrices.is_none() {
            match turn.prepare(budget, || self.find_matrices(budget))? {
                Some(Some(matrices)) => self.matrices = Some(matrices),
                Some(None) => return Ok(Standing::Retired),
                None => return Ok(Standing::Open),
            }
            let whole = Part {
                lattice: Lattice::whole(turn.root.unknowns()),
                polyhedron: turn.problem.region.polyhedron.clone(),
                quadratic: None,
                faces: 0,
                effort: effort::BRIEF,
            };
            self.open.extend(whole.on(&turn.root.lattice, None));
        }
        let matrices = self.matrices.as_deref().expect("they have been found");
        while budget.work() - start < turn.work {
            let Some(part) = self.open.pop_front() else {
                return Ok(if self.has_gap {
                    Standing::Retired
                } else {
                    Standing::Answered
                });
            };
            let mut analysis = Analysis {
                part: part.clone(),
                collector,
                budget,
                thinner: Vec::new(),
                remaining: Vec::new(),
                has_gap: false,
                is_endless: false,
            };
            match budget.attempt(part.effort, || analysis.run(matrices)) {
                Ok(Some(())) if analysis.is_endless => {
                    return Ok(Standing::Unanswerable(NO_FAMILIES));
                }
                Ok(Some(())) => {
                    self.has_gap |= analysis.has_gap;
                    self.open.extend(analysis.remaining);
                    analysis
                        .thinner
                        .into_iter()
                        .rev()
                        .for_each(|part| self.open.push_front(part));
                }
                Ok(None) => self.open.push_back(Part {
                    effort: part.effort.saturating_mul(4),
                    ..part
                }),
                Err(Stop::Limit(limit)) if limit != limits::OUTPUT => self.has_gap = true,
                Err(stop) => return Err(stop),
            }
            if collector.is_answered() {
                return Ok(Standing::Answered);
            } else if self.has_gap && !collector.wants_one() {
                return Ok(Standing::Retired);
            }
        }
        self.spent += budget.work() - start;
        Ok(if budget.may_persevere(self.spent) {
            Standing::Open
        } else {
            Standing::Retired
        })
    }
}

impl Part {
    /// The part on a lattice in its coordinates, unless that is plainly empty.
    fn on(&self, inner: &Lattice, quadratic: Option<(Quadratic, bool)>) -> Option<Part> {
        Some(Part {
            lattice: self.lattice.compose(inner),
            polyhedron: self.polyhedron.pull_back(inner)?,
            quadratic,
            faces: 0,
            effort: effort::BRIEF,
        })
    }
}

impl Analysis<'_, '_> {
    fn whole(&self) -> Lattice {
        Lattice::whole(self.part.lattice.dimension())
    }

    fn quadratic(&self) -> &(Quadratic, bool) {
        self.part
            .quadratic
            .as_ref()
            .expect("it has been worked out")
    }

    /// The points at which all these forms are zero.
    fn zeros(&self, forms: impl IntoIterator<Item = Form>) -> Halting<Option<Lattice>> {
        let mut lattice = self.whole();
        for form in forms {
            match lattice.restrict(&form, &Int::ZERO, self.budget)? {
                Some(thinner) => lattice = thinner,
                None => return Ok(None),
            }
        }
        Ok(Some(lattice))
    }

    /// The quadratic vanishes on this lattice.
    fn solved_on(&mut self, zeros: Option<Lattice>) -> Halting<()> {
        match zeros.and_then(|zeros| self.part.on(&zeros, None)) {
            Some(part) if self.quadratic().1 => {
                _ = self.collector.accept(&part.lattice, Vec::new())?
            }
            part => self.thinner.extend(part),
        }
        Ok(())
    }

    /// The quadratic is still to be solved on this lattice.
    fn continue_on(&mut self, inner: Option<Lattice>) -> Halting<()> {
        let Some(inner) = inner else { return Ok(()) };
        let (quadratic, is_only) = self.quadratic();
        let quadratic = (
            quadratic.pull_back(&inner, self.budget)?.primitive(),
            *is_only,
        );
        self.thinner.extend(self.part.on(&inner, Some(quadratic)));
        Ok(())
    }

    /// The form that is not negative where the objective is better than at the best solution so far.
    fn improvement(&self) -> Option<Form> {
        let (Goal::Least(objective), Some(best)) =
            (self.collector.goal, &self.collector.outcome.solution)
        else {
            return None;
        };
        Some(
            self.part
                .lattice
                .pull_back(objective)
                .negated()
                .plus(&(objective.at(&best.point) - Int::ONE)),
        )
    }

    fn run(&mut self, matrices: &[Powers]) -> Halting<()> {
        self.budget.spend(200)?;
        if let Some(improvement) = self.improvement() {
            let Some(better) = self.part.polyhedron.with(&improvement, Range::NATURAL) else {
                return Ok(());
            };
            self.part.polyhedron = better;
        }
        if self.part.quadratic.is_none() && !self.find_quadratic(matrices)? {
            return Ok(());
        }
        let Squares { squares, rest } = self.quadratic().0.squares(&Int::ZERO, self.budget)?;
        let is_new = self.part.faces == 0;
        let scales = Vec::from_iter(squares.iter().map(|(scale, _)| scale.clone()));
        let is_definite = squares
            .iter()
            .all(|(scale, _)| scale.signum() == squares[0].0.signum());
        match (&squares[..], rest.as_constant()) {
            ([], _) => return self.solved_on(self.zeros([rest])?),
            ([(scale, form)], Some(constant)) => {
                let roots = (-(scale * constant))
                    .exact_square_root()
                    .into_iter()
                    .flat_map(|root| [-&root, root]);
                return roots.into_iter().try_for_each(|root| {
                    self.solved_on(self.zeros([form.times(scale).plus(&root)])?)
                });
            }
            ([first, second], Some(constant))
                if is_new && self.solve_conic([first, second], constant)? =>
            {
                return Ok(());
            }
            ([(_, form)], None) if is_new && self.split_parabola(form)? => return Ok(()),
            _ if is_new && !may_vanish_locally(&self.quadratic().0, self.budget)? => return Ok(()),
            (_, Some(constant))
                if is_new && constant.is_zero() && is_anisotropic(&scales, self.budget)? =>
            {
                return self.solved_on(self.zeros(squares.into_iter().map(|(_, form)| form))?);
            }
            (_, Some(constant)) if is_definite && is_new => {
                for (scale, form) in &squares {
                    let most = (-constant).div_floor(scale);
                    let range = (!most.is_negative())
                        .then(|| Range::between(-most.square_root(), most.square_root()));
                    match range.and_then(|range| self.part.polyhedron.with(form, range)) {
                        Some(inside) => self.part.polyhedron = inside,
                        None => return Ok(()),
                    }
                }
            }
            _ => {}
        }
        self.split_face(&squares[squares.len() - 1].1)
    }

    /// Works out the equations on the lattice, and says whether the least is a quadratic.
    fn find_quadratic(&mut self, matrices: &[Powers]) -> Halting<bool> {
        let mut entries = Vec::new();
        for powers in matrices {
            let on_lattice = powers
                .iter()
                .map(|(base, exponent)| (base.clone(), self.part.lattice.pull_back(exponent)));
            match entry_equations(&Vec::from_iter(on_lattice), self.budget)? {
                Some(more) => entries.extend(more),
                None => self.has_gap = true,
            }
        }
        let equations = echelon_equations(&entries, self.budget)?;
        let linear = Vec::from_iter(equations.iter().filter_map(as_affine));
        match equations.last() {
            _ if self.has_gap => {}
            None => _ = self.collector.accept(&self.part.lattice, Vec::new())?,
            Some(_) if !linear.is_empty() => self.thinner.extend(
                self.zeros(linear)?
                    .and_then(|zeros| self.part.on(&zeros, None)),
            ),
            Some(least) if degree_of(least) == Some(2) => {
                let terms = least
                    .iter()
                    .map(|(monomial, a)| (&monomial.unknowns[..], a));
                self.part.quadratic = Some((
                    Quadratic::new(self.part.lattice.dimension(), terms),
                    equations.len() == 1,
                ));
            }
            Some(_) => self.has_gap = true,
        }
        Ok(self.part.quadratic.is_some())
    }

    /// Solves `a U^2 + b V^2 + c = 0`, and says whether that has settled the part.
    fn solve_conic(&mut self, [(a, u), (b, v)]: [&(Int, Form); 2], c: &Int) -> Halting<bool> {
        let (forms, radicand, norm) = ([u.times(a), v.clone()], -(a * b), -(a * c));
        if norm.is_zero() {
            match radicand.exact_square_root() {
                Some(root) => [-&root, root].iter().try_for_each(|root| {
                    self.solved_on(self.zeros([forms[0].add_multiple(root, v)])?)
                })?,
                None => self.solved_on(self.zeros(forms)?)?,
            }
            return Ok(true);
        }
        let ConicPoints { points, unit } = conic_points(&radicand, &norm, self.budget)?;
        let Some(unit) = unit else {
            points
                .iter()
                .try_for_each(|point| self.solved_on(self.at(&forms, point)?))?;
            return Ok(true);
        };
        let (period, step) = self.period(&forms, &unit, &radicand)?;
        let (mut is_settled, budget) = (true, self.budget);
        for mut point in points {
            for _ in 0..period {
                if self.at(&forms, &point)?.is_some() {
                    let back = [step[0].clone(), -&step[1]];
                    let mut least = point.clone();
                    for step in [&step, &back] {
                        while let next = surd_product(&least, step, &radicand, budget)?
                            && next[1].abs() < least[1].abs()
                        {
                            least = next;
                        }
                    }
                    is_settled &= self.follow(&forms, &least, &step, &radicand)?
                        & self.follow(&forms, &least, &back, &radicand)?;
                }
                point = surd_product(&point, &unit, &radicand, budget)?;
            }
        }
        Ok(is_settled)
    }

    /// Where two forms have the values of a point.
    fn at(&self, forms: &[Form; 2], point: &Surd) -> Halting<Option<Lattice>> {
        self.zeros([0, 1].map(|i| forms[i].plus(&-&point[i])))
    }

    /// The least power of the unit that keeps the values that the forms can take, with its exponent.
    fn period(&self, forms: &[Form; 2], unit: &Surd, radicand: &Int) -> Halting<(usize, Surd)> {
        let column = |x| {
            forms
                .iter()
                .map(|form| form.coefficient(Unknown(x)))
                .collect()
        };
        let constants = forms.iter().map(|form| form.constant.clone()).collect();
        let values = Lattice::spanned(
            constants,
            (0..self.part.lattice.dimension()).map(column).collect(),
            self.budget,
        )?;
        let (mut exponent, mut power) = (1, unit.clone());
        loop {
            let moved = |vector: &[Int]| {
                surd_product(
                    &[vector[0].clone(), vector[1].clone()],
                    &power,
                    radicand,
                    self.budget,
                )
                .map(Vec::from)
            };
            let rows = values
                .directions
                .iter()
                .map(|row| moved(row))
                .collect::<Halting<Vec<_>>>()?;
            if values.contains(&Lattice::new(moved(&values.base)?, rows)) {
                return Ok((exponent, power));
            }
            (exponent, power) = (
                exponent + 1,
                surd_product(&power, unit, radicand, self.budget)?,
            );
        }
    }

    /// Follows an orbit one way, and says whether nothing more is to be found there.
    ///
    /// Along it a form is `p e^n + q e^-n + r`. Once its steps grow, they keep their sign.
    fn follow(
        &mut self,
        forms: &[Form; 2],
        start: &Surd,
        step: &Surd,
        radicand: &Int,
    ) -> Halting<bool> {
        let (mut point, mut passed) = (start.clone(), Vec::new());
        loop {
            let zeros = self.at(forms, &point)?.expect("the step keeps the lattice");
            self.solved_on(Some(zeros.clone()))?;
            let slacks = [
                self.part.polyhedron.slacks(),
                Vec::from_iter(self.improvement()),
            ]
            .concat();
            let (known, varying): (Vec<_>, Vec<_>) = slacks
                .iter()
                .partition(|slack| zeros.value(slack).is_some());
            passed.push(zeros.base);
            if let [.., first, second, third] = &passed[..] {
                let lasting_sign = |slack: &&Form| {
                    let [earlier, later] = [
                        slack.at(second) - slack.at(first),
                        slack.at(third) - slack.at(second),
                    ];
                    let sign = if slack.at(third).is_negative() { -1 } else { 1 };
                    let is_growing = earlier.signum() == sign
                        && later.signum() == sign
                        && later.abs() >= earlier.abs();
                    (is_growing || (earlier.is_zero() && later.is_zero())).then_some(sign)
                };
                let signs = Vec::from_iter(known.iter().map(lasting_sign));
                if signs.contains(&Some(-1)) {
                    return Ok(true);
                } else if !signs.contains(&None) && passed.len() > BLIND_STEPS {
                    let stays_inside = varying.is_empty();
                    self.is_endless |= stays_inside
                        && self.quadratic().1
                        && matches!(self.collector.goal, Goal::All);
                    self.has_gap |= stays_inside;
                    return Ok(stays_inside);
                }
            }
            point = surd_product(&point, step, radicand, self.budget)?;
        }
    }

    /// With one square, the quadratic is `a y^2 + b y + c` plus a linear form in other coordinates. This
    /// splits it by the residues of `y` that make that form's part up, unless all do.
    fn split_parabola(&mut self, square: &Form) -> Halting<bool> {
        let (_, y) = square.primitive();
        let level = self
            .zeros([y.plus(&-Int::ONE)])?
            .expect("the form is primitive");
        let basis = Lattice::new(
            vec![Int::ZERO; level.base.len()],
            [level.base.clone()].into_iter().chain(level.rows()),
        );
        let turned = self
            .quadratic()
            .0
            .pull_back(&basis, self.budget)?
            .primitive();
        let one = turned.dimension();
        let modulus = (1..one).fold(Int::ZERO, |all, i| all.gcd(&turned.coefficient(i, one)));
        if modulus.is_one() {
            return Ok(false);
        }
        let coefficients = [(0, 0), (0, one), (one, one)].map(|(i, j)| turned.coefficient(i, j));
        for [residue, step] in quadratic_roots(
            &coefficients,
            &prime_factors(&modulus, self.budget)?,
            self.budget,
        )? {
            self.continue_on(
                self.whole()
                    .restrict(&y.plus(&-residue), &step, self.budget)?,
            )?;
        }
        Ok(true)
    }

    /// Refutes the part by its sign, or splits off one value of a form. A bounded form goes first, and else
    /// the faces take turns. Without a face, it is the form of a square, near zero.
    fn split_face(&mut self, square: &Form) -> Halting<()> {
        let (polyhedron, budget) = (&self.part.polyhedron, self.budget);
        let generators = budget.attempt(effort::GLANCE, || Generators::of(polyhedron, budget))?;
        let is_refuted = match &generators {
            Some(generators) => {
                generators.is_empty()
                    || budget.attempt(effort::GLANCE, || {
                        generators.avoid(&self.quadratic().0, budget)
                    })? == Some(true)
            }
            None => polyhedron.feasible_simplex(budget)?.is_none(),
        };
        if is_refuted {
            return Ok(());
        }
        if let Some(generators) = generators
            .as_ref()
            .filter(|_| self.collector.outcome.lattices.len() >= SAMPLE)
        {
            self.is_endless =
                self.quadratic().1 && generators.straddle(&self.quadratic().0, budget)?;
        }
        let range = |band: &Band| {
            generators
                .as_ref()
                .map_or(band.range.clone(), |all| all.range(&band.form))
        };
        let bands = Vec::from_iter(
            polyhedron
                .bands
                .iter()
                .map(|band| (band.form.clone(), range(band))),
        );
        let bounded = bands.iter().filter(|(_, range)| range.ends().is_some());
        let (form, value) = match (bounded.min_by_key(|(_, range)| range.width()), bands.len()) {
            (Some((_, range)), _) if range.is_empty() => return Ok(()),
            (None, 0) => {
                let (scale, linear) = square.primitive();
                (linear, (-&square.constant).div_round(&scale))
            }
            (narrowest, count) => {
                let (form, range) = narrowest.unwrap_or(&bands[self.part.faces % count]);
                (
                    form.clone(),
                    range
                        .end(-1)
                        .or(range.end(1))
                        .expect("a band has an end")
                        .clone(),
                )
            }
        };
        for side in [
            Range::at_least(&value + Int::ONE),
            Range::at_most(&value - Int::ONE),
        ] {
            let is_beyond = |(other, range): &(Form, Range)| {
                *other == form && range.intersection(&side).is_empty()
            };
            let rest = polyhedron
                .with(&form, side.clone())
                .filter(|_| !bands.iter().any(is_beyond));
            self.remaining.extend(rest.map(|polyhedron| Part {
                polyhedron,
                faces: self.part.faces + 1,
                ..self.part.clone()
            }));
        }
        self.continue_on(self.zeros([form.plus(&-value)])?)
    }
}
