//! A case: the unknowns as forms in integer variables, some bounds on those, and an equation under way.
//!
//! Invariant: at each point of a case that solves the equations, its word times the labels of the unread
//! factors is trivial, and those factors lead back to the first sheet.

use std::collections::BTreeMap;
use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::forms::{Form, Number, Terms, weight};
use super::meter::{Checked, Meter, require};
use super::statement::{Factor, Statement, Word};

/// The heaviest form that a substitution may make.
const HEAVIEST_FORM: usize = 3_000_000;

/// Some integer points.
#[derive(Clone)]
pub struct Case {
    /// One for each unknown.
    pub values: Vec<Rc<Form>>,
    /// The least value of some linear forms. The coefficients of each have no common factor.
    pub bounds: BTreeMap<Rc<Terms>, BigInt>,
    /// The forms that are not zero.
    pub excluded: Vec<Rc<Form>>,
    pub reading: Option<Reading>,
    pub word: Vec<Item>,
    /// Whether it has been seen to have no point.
    pub is_empty: bool,
}

/// How far an equation has been read.
#[derive(Clone, Copy)]
pub struct Reading {
    pub equation: usize,
    pub first_sheet: usize,
    pub factors: usize,
    pub sheet: usize,
}

/// A factor of a case's word.
#[derive(Clone)]
pub enum Item {
    Letter(i32),
    Power(Rc<(Word, Form)>),
}

impl Item {
    /// The letter, or the base.
    pub fn letters(&self) -> &[i32] {
        match self {
            Item::Letter(x) => std::slice::from_ref(x),
            Item::Power(power) => &power.0,
        }
    }
}

impl Case {
    /// The points that meet the conditions, unless there plainly are none.
    pub fn whole(statement: &Statement, meter: &Meter) -> Checked<Option<Case>> {
        let mut case = Case {
            values: (0..statement.unknowns.len())
                .map(|t| Form::variable(t).into())
                .collect(),
            bounds: BTreeMap::new(),
            excluded: Vec::new(),
            reading: None,
            word: Vec::new(),
            is_empty: false,
        };
        for condition in &statement.conditions {
            let minus = |end: &Option<Number>| {
                end.as_ref()
                    .map(|bound| statement.form(&condition.form, -&bound.0))
            };
            let most = minus(&condition.max).map(|excess| excess.affine(-1, 0));
            meter.spend(3 * statement.unknowns.len())?;
            for form in minus(&condition.min).into_iter().chain(most) {
                case.assume(&form, meter)?;
            }
            case.excluded.extend(minus(&condition.not).map(Rc::new));
        }
        case.settled(meter)
    }

    /// Roughly the work of copying it, and its size.
    pub fn weight(&self) -> usize {
        let bounds = self
            .bounds
            .iter()
            .map(|(terms, least)| terms.len() + weight(least));
        let forms = self
            .values
            .iter()
            .chain(&self.excluded)
            .map(|form| form.weight() / 3);
        let item = |item: &Item| match item {
            Item::Letter(_) => 1,
            Item::Power(power) => power.0.len() + power.1.weight() / 3,
        };
        10 + bounds
            .chain(forms)
            .chain(self.word.iter().map(item))
            .sum::<usize>()
    }

    /// A factor's exponent, in the variables.
    pub fn exponent(&self, statement: &Statement, factor: &Factor, meter: &Meter) -> Checked<Form> {
        let form = statement.form(&factor.form, factor.constant.0.clone());
        let parts = Vec::from_iter(form.terms.iter().map(|(x, k)| (k, &*self.values[*x])));
        meter.spend(self.values.len())?;
        sum(&parts, form.constant.clone(), meter)
    }

    /// The least value of a form, if its terms are a multiple of some that have a bound.
    pub fn least(&self, form: &Form) -> Option<BigInt> {
        let content = form.content();
        if content.is_zero() {
            return Some(form.constant.clone());
        }
        Some(self.bounds.get(&form.terms_over(&content))? * content + &form.constant)
    }

    /// The same for the greatest value.
    pub fn greatest(&self, form: &Form) -> Option<BigInt> {
        self.least(&form.affine(-1, 0))
            .map(|least_negated| -least_negated)
    }

    /// Keeps the points at which a form is not negative. The bound is rounded, as the variables are integers.
    pub fn assume(&mut self, form: &Form, meter: &Meter) -> Checked<()> {
        meter.spend(10 + 8 * form.weight())?;
        self.is_empty |= self.greatest(form).is_some_and(|most| most.is_negative());
        if !form.terms.is_empty() && self.least(form).is_none_or(|lowest| lowest.is_negative()) {
            let content = form.content();
            self.bounds.insert(
                form.terms_over(&content).into(),
                (-&form.constant).div_ceil(&content),
            );
        }
        Ok(())
    }

    /// Keeps the points at which a form is zero.
    pub fn assume_zero(&mut self, form: &Form, meter: &Meter) -> Checked<()> {
        self.assume(form, meter)?;
        self.assume(&form.affine(-1, 0), meter)
    }

    /// Puts a form for a variable, everywhere.
    pub fn put(&mut self, t: usize, value: &Form, meter: &Meter) -> Checked<()> {
        meter.spend(self.weight())?;
        let change = Form::sum(
            [(&1.into(), value), (&(-1).into(), &Form::variable(t))],
            BigInt::zero(),
        );
        let changed = |form: &Form| {
            let new = |k| sum(&[(&1.into(), form), (k, &change)], BigInt::zero(), meter);
            form.coefficient(t).map(new).transpose()
        };
        for form in self.values.iter_mut().chain(&mut self.excluded) {
            if let Some(new) = changed(form)? {
                *form = new.into();
            }
        }
        for item in &mut self.word {
            if let Item::Power(power) = item
                && let Some(new) = changed(&power.1)?
            {
                *power = Rc::new((power.0.clone(), new));
            }
        }
        let has_it =
            |terms: &Rc<Terms>, _: &mut BigInt| terms.iter().any(|(variable, _)| *variable == t);
        for (terms, least) in Vec::from_iter(self.bounds.extract_if(.., has_it)) {
            let slack = Form {
                terms: Rc::unwrap_or_clone(terms),
                constant: -least,
            };
            self.assume(&changed(&slack)?.unwrap_or(slack), meter)?;
        }
        Ok(())
    }

    /// The case with each variable replaced that its bounds fix. `None` if it is seen to be empty.
    pub fn settled(mut self, meter: &Meter) -> Checked<Option<Case>> {
        loop {
            meter.spend(4 * self.weight())?;
            if self.is_empty || self.excluded.iter().any(|form| form.is_zero()) {
                return Ok(None);
            }
            let fixed = self
                .bounds
                .iter()
                .find_map(|(terms, least)| match &terms[..] {
                    [(t, k)] if k.is_negative() && self.least(&Form::variable(*t))? == -least => {
                        Some((*t, -least))
                    }
                    _ => None,
                });
            match fixed {
                Some((t, value)) => self.put(t, &Form::new([], value), meter)?,
                None => return Ok(Some(self)),
            }
        }
    }
}

/// [`Form::sum`], within the limits.
pub fn sum(parts: &[(&BigInt, &Form)], constant: BigInt, meter: &Meter) -> Checked<Form> {
    let work = |(k, form): &(&BigInt, &Form)| {
        10 + 4 * (form.weight() + weight(k) * (1 + form.terms.len()))
    };
    meter.spend(parts.iter().map(work).fold(0, usize::saturating_add))?;
    let form = Form::sum(parts.iter().copied(), constant);
    require(form.weight() <= HEAVIEST_FORM, "the numbers grow too large")?;
    Ok(form)
}
