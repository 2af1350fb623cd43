//! A case: the points of a lattice at which some forms lie in given ranges.
//!
//! The lattice is exact. The inequalities are only tested, so a case may be empty without knowing
//! it. That costs time and nothing else: whatever lattice a search reaches solves the equation.

use std::rc::Rc;

use crate::budget::{Budget, Halting};
use crate::effort;
use crate::integers::{
    Condition, Congruence, Form, Int, Lattice, Polyhedron, Range, Region, Simplex, Unknown,
    Variable, Vector, find_point,
};
use crate::switches::Switch;

/// The integer test is run up to this dimension. Above it, the test seldom drops a case that the
/// simplex keeps, and costs far more.
const FEW_DIMENSIONS: usize = 4;

/// Why a condition holds. Letter counts follow from the equation itself, so they tie the unknowns
/// that a search has passed to those ahead in appearance only.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Assumed,
    Counts,
}

/// A lattice, with the ranges that have been assumed on it.
#[derive(Clone)]
pub struct Case {
    pub lattice: Lattice,
    simplex: Simplex,
    /// The [primitive](Form::primitive) forms in several unknowns that have a range.
    tracked: Vec<Tracked>,
    /// The assumed congruences.
    pub congruences: Vec<Rc<Congruence>>,
    uses_simplex: bool,
    /// Whether the integer test has seen the case as it is now.
    tested: bool,
    /// Whether a settled value turned out to be out of its range.
    contradicted: bool,
}

/// A form with the simplex's variable for it, and the reason for that variable's range.
#[derive(Clone)]
struct Tracked {
    form: Rc<Form>,
    variable: Variable,
    origin: Origin,
}

impl Case {
    /// All of Z^n.
    pub fn new(unknowns: usize, uses_simplex: bool) -> Case {
        let lattice = Lattice::whole(unknowns);
        let simplex = Simplex::new(unknowns);
        Case {
            lattice,
            simplex,
            tracked: Vec::new(),
            congruences: Vec::new(),
            uses_simplex,
            tested: false,
            contradicted: false,
        }
    }

    /// How many unknowns there are.
    pub fn unknowns(&self) -> usize {
        self.lattice.base.len()
    }

    /// What has been assumed of one unknown alone.
    pub fn range_of(&self, x: Unknown) -> &Range {
        self.simplex.range(Variable(x.0))
    }

    /// The unknown's value if the lattice fixes it, and else the value in its range nearest to
    /// zero.
    pub fn default_value(&self, x: Unknown) -> Int {
        self.lattice
            .value(&Form::unknown(x))
            .unwrap_or_else(|| self.range_of(x).nearest(&Int::ZERO))
    }

    /// The assumed ranges of forms in several unknowns.
    pub fn ties(&self) -> impl Iterator<Item = (&Form, &Range)> {
        let assumed = self
            .tracked
            .iter()
            .filter(|tracked| tracked.origin == Origin::Assumed);
        assumed.map(|tracked| (&*tracked.form, self.simplex.range(tracked.variable)))
    }

    fn assumed_ranges(&self) -> impl Iterator<Item = (Form, Range)> {
        let unary = (0..self.unknowns())
            .map(Unknown)
            .map(|x| (Form::unknown(x), self.range_of(x).clone()));
        unary.chain(
            self.ties()
                .map(|(form, range)| (form.clone(), range.clone())),
        )
    }

    /// A point that meets all that has been assumed. Whether there is one is decided exactly.
    pub fn small_point(&self, budget: &Budget) -> Halting<Option<Vector>> {
        let conditions = self
            .assumed_ranges()
            .map(|(form, range)| Condition::Within(form, range));
        Region::new(self.unknowns(), conditions)
            .map_or(Ok(None), |region| region.small_point(&self.lattice, budget))
    }

    /// A range that holds the form's values, as far as the bounds show it without any solving.
    pub fn evident_range(&self, form: &Form) -> Range {
        if let Some(value) = form.as_constant() {
            return Range::exactly(value.clone());
        }
        let (k, linear) = form.primitive();
        let known = self.variable(&linear).map_or(Range::ALL, |(v, _)| {
            self.simplex.range(v).image(&k, &form.constant)
        });
        known.intersection(&Range::of_form(form, |x| self.range_of(x).clone()))
    }

    /// `false` says that the bounds keep the form out of the range.
    pub fn may_reach(&self, form: &Form, range: &Range) -> bool {
        !self.evident_range(form).intersection(range).is_empty()
    }

    fn variable(&self, linear: &Form) -> Option<(Variable, Origin)> {
        match linear.terms() {
            [(x, _)] => Some((Variable(x.0), Origin::Assumed)),
            _ => self
                .tracked
                .iter()
                .rev()
                .find(|tracked| *tracked.form == *linear)
                .map(|tracked| (tracked.variable, tracked.origin)),
        }
    }

    /// Narrows the case to where the form lies in the range. `false` says that nothing is left.
    pub fn bound(
        case: &mut Rc<Case>,
        form: &Form,
        range: &Range,
        origin: Origin,
        budget: &Budget,
    ) -> Halting<bool> {
        if let Some(value) = form.as_constant() {
            return Ok(range.contains(value));
        }
        budget.spend(20 + case.lattice.dimension() * form.terms().len())?;
        let (k, linear) = form.primitive();
        let known = case.variable(&linear);
        let before = known.map_or(Range::ALL, |(v, _)| case.simplex.range(v).clone());
        let wanted = range.preimage(&k, &form.constant).intersection(&before);
        if wanted == before
            && known.is_none_or(|(_, known)| known == origin || origin == Origin::Counts)
        {
            return Ok(true);
        }
        // The ends move inwards to values that the form takes on the lattice.
        let step = case.lattice.step(&linear);
        let at_base = linear.at(&case.lattice.base);
        let narrowed = if step.is_zero() {
            wanted.intersection(&Range::exactly(at_base))
        } else {
            wanted.on_steps(&step, &at_base)
        };
        if narrowed.is_empty() || (step.is_zero() && origin == Origin::Counts) {
            return Ok(!narrowed.is_empty());
        }

        budget.spend(case.simplex.size())?;
        let case = Rc::make_mut(case);
        let v = known.map_or_else(|| case.simplex.define(&linear), |(v, _)| v);
        if let Some(value) = narrowed.single().filter(|_| !step.is_zero()) {
            let flat = case
                .lattice
                .restrict(&linear.plus(&-value), &Int::ZERO, budget)?;
            case.lattice = flat.expect("the form takes this value");
        }
        match case
            .tracked
            .iter_mut()
            .find(|tracked| tracked.variable == v)
        {
            Some(entry) if origin == Origin::Assumed => entry.origin = origin,
            None if known.is_none() => {
                case.tracked.push(Tracked {
                    form: Rc::new(linear),
                    variable: v,
                    origin,
                });
            }
            _ => {}
        }
        case.simplex.set_range(v, narrowed);
        case.tested &= step.is_zero();
        Ok(!budget.note(
            Switch::Simplex,
            case.uses_simplex && !case.simplex.feasible(budget)?,
        ))
    }

    /// Narrows the case to where the modulus divides the form. A modulus of zero asks for equality.
    pub fn divide(
        case: &mut Rc<Case>,
        form: &Form,
        modulus: &Int,
        origin: Origin,
        budget: &Budget,
    ) -> Halting<bool> {
        if modulus.is_zero() {
            return Case::bound(case, form, &Range::exactly(Int::ZERO), origin, budget);
        }
        if modulus.is_one() || form.as_constant().is_some() {
            return Ok(modulus.divides(&form.constant));
        }
        let Some(lattice) = case.lattice.restrict(form, modulus, budget)? else {
            return Ok(false);
        };
        budget.spend(case.simplex.size())?;
        let unshared = Rc::make_mut(case);
        unshared.tested &= lattice == unshared.lattice;
        unshared.lattice = lattice;
        if origin == Origin::Assumed {
            unshared.congruences.push(Rc::new(Congruence {
                form: form.clone(),
                modulus: modulus.clone(),
            }));
        }
        // The bounds on the unknowns move inwards to the thinner lattice.
        for x in form.unknowns().filter(|_| origin == Origin::Assumed) {
            let range = case.range_of(x).clone();
            let x = Form::unknown(x);
            let step = case.lattice.step(&x);
            let at_base = x.at(&case.lattice.base);
            if !step.is_zero()
                && !Case::bound(case, &x, &range.on_steps(&step, &at_base), origin, budget)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The form's value, if the lattice fixes it. Whoever relies on it has assumed it.
    pub fn settle(case: &mut Rc<Case>, form: &Form, budget: &Budget) -> Halting<Option<Int>> {
        budget.spend(2 + case.lattice.dimension() * form.terms().len() / 4)?;
        let Some(value) = case.lattice.value(form) else {
            return Ok(None);
        };
        if !Case::bound(
            case,
            form,
            &Range::exactly(value.clone()),
            Origin::Assumed,
            budget,
        )? {
            Rc::make_mut(case).contradicted = true;
        }
        Ok(Some(value))
    }

    /// The full integer test, once few dimensions are left. `false` says that the case is empty.
    pub fn may_have_point(case: &mut Rc<Case>, budget: &Budget) -> Halting<bool> {
        if case.contradicted
            || case.tested
            || !case.uses_simplex
            || case.lattice.dimension() > FEW_DIMENSIONS
        {
            return Ok(!case.contradicted);
        }
        let dimension = case.lattice.dimension();
        budget.spend(10 * (case.unknowns() + case.tracked.len()))?;
        let Some(inner) = Polyhedron::new(
            dimension,
            case.assumed_ranges()
                .map(|(form, range)| (case.lattice.pull_back(&form), range)),
        ) else {
            return Ok(false);
        };
        let found = budget.attempt(effort::GLANCE, || {
            find_point(&Lattice::whole(dimension), &inner, budget)
        })?;
        Rc::make_mut(case).tested = true;
        Ok(found != Some(None))
    }
}
