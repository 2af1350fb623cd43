//! The lines after the cover. Each replaces the current case by some cases, which together hold each of its
//! solutions that lies in no family.

use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};
use serde::{Deserialize, Serialize};

use super::case::{Case, Item, Reading, sum};
use super::concrete::{finite, rational};
use super::cover::{Cover, labels};
use super::forms::{Form, Number};
use super::meter::{Checked, Meter, require};
use super::saturation::Automaton;
use super::statement::{Factor, Statement, Word};
use super::word::letters;

/// The most that the cases of one step may weigh together.
const HEAVIEST_STEP: usize = 10_000_000;

/// A place counts the letters and powers of the case's word, from 0.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Step {
    /// The form is negative, zero, or positive.
    Split(Form),
    /// The variable `t` is `m t + r`, for each residue `r` from 0.
    Residues(usize, usize),
    /// The variable becomes itself plus a form in the others.
    Shift(usize, Form),
    /// Starts on an equation, from a sheet.
    Equation(usize, usize),
    /// Appends the label of the next factor.
    Read,
    /// At a place, writes out so many copies of the base, before the power or after it.
    Peel(usize, i64, bool),
    /// At a place, a conjugator and the commuting parts of the base, each with its exponent.
    Rebase(usize, Word, Vec<(Word, i64)>),
    /// At a place, `k`, `g`, `p` and `c` such that the base to the power `k` is `g p^c g^-1`.
    Axis(usize, u32, Word, Word, i64),
    /// Joins the powers at two places.
    Merge(usize, usize),
    /// The exponent sums of the word are zero.
    Counts,
    /// In an equation of unipotent matrices, the affine entries are those of the identity.
    Entries(usize),
    /// No case: in an equation, no product of so many first factors is the inverse of a product of the others.
    Products(usize, usize),
    /// No case: the word is not trivial.
    Reduced,
    /// No case: the word is not trivial in the free group on these letters, or does not return to its sheet.
    Saturate(Word),
    /// No case: multiples of some forms that are not negative add up to a negative number.
    Empty(Vec<(Number, Form)>),
    /// No case: the unknowns lie in a family, with these coefficients for its directions.
    Family(usize, Vec<Form>),
}

/// What all steps refer to.
pub struct Context<'a> {
    pub statement: &'a Statement,
    pub cover: &'a Cover,
    pub meter: &'a Meter<'a>,
}

impl Context<'_> {
    /// The cases that a step leaves, in the order in which the proof takes them.
    pub fn apply(&self, step: &Step, case: Case) -> Checked<Vec<Case>> {
        let each = self
            .cases(step, case)?
            .into_iter()
            .map(|case| self.kept(case));
        each.filter_map(Result::transpose).collect()
    }

    /// A new case in its usual form, unless it is dropped.
    pub fn kept(&self, case: Case) -> Checked<Option<Case>> {
        let Some(mut case) = case.settled(self.meter)? else {
            return Ok(None);
        };
        case.tidy(&self.cover.graph, self.meter)?;
        let reading = self.whole_reading(&case).ok();
        let may_return = reading.is_none_or(|reading| reading.sheet == reading.first_sheet);
        Ok(may_return.then_some(case))
    }

    /// The cases of a step, before any is dropped.
    pub fn cases(&self, step: &Step, mut case: Case) -> Checked<Vec<Case>> {
        let (graph, meter) = (&self.cover.graph, self.meter);
        match step {
            Step::Split(form) => return self.split(form, case),
            Step::Residues(t, modulus) => return self.residues(*t, *modulus, case),
            Step::Shift(t, form) => {
                require(
                    form.coefficient(*t).is_none(),
                    "the form has the variable itself",
                )?;
                let one = BigInt::one();
                case.put(
                    *t,
                    &sum(
                        &[(&one, &Form::variable(*t)), (&one, form)],
                        BigInt::zero(),
                        meter,
                    )?,
                    meter,
                )?
            }
            Step::Equation(equation, sheet) => self.start(*equation, *sheet, &mut case)?,
            Step::Read => self.read(&mut case)?,
            Step::Peel(at, count, is_before) => case.peel(*at, *count, *is_before)?,
            Step::Rebase(at, by, parts) => case.rebase(*at, by, parts, graph, meter)?,
            Step::Axis(at, k, by, period, c) => {
                case.straighten(*at, (*k, by, period, *c), graph, meter)?
            }
            Step::Merge(first, second) => case.merge([*first, *second], graph, meter)?,
            Step::Counts | Step::Saturate(_) if graph.rewriting.is_some() => {
                return Err("that step needs labels in a graph group");
            }
            Step::Counts => {
                self.whole_reading(&case)?;
                for form in case.counts(meter)?.values() {
                    case.assume_zero(form, meter)?;
                }
            }
            Step::Entries(equation) => {
                for form in rational::affine_entries(
                    self.equation(*equation)?,
                    &case,
                    self.statement,
                    meter,
                )? {
                    case.assume_zero(&form, meter)?;
                }
            }
            Step::Products(equation, place) => {
                let problem = (self.statement, self.cover);
                return finite::refute((self.equation(*equation)?, *place), &case, problem, meter)
                    .map(|()| Vec::new());
            }
            Step::Reduced => {
                self.whole_reading(&case)?;
                return case.require_reduced(graph, meter).map(|()| Vec::new());
            }
            Step::Saturate(kept) => {
                let reading = case.reading.ok_or("no equation is being read")?;
                let problem = (self.statement, self.cover);
                return Automaton::refute((&case, reading), kept, problem, meter)
                    .map(|()| Vec::new());
            }
            Step::Empty(parts) => return self.require_empty(parts, &case).map(|()| Vec::new()),
            Step::Family(number, forms) => {
                return self
                    .require_within(*number, forms, &case)
                    .map(|()| Vec::new());
            }
        }
        Ok(vec![case])
    }

    fn equation(&self, number: usize) -> Checked<&[Factor]> {
        let factors = self.statement.equations.get(number);
        factors
            .map(Vec::as_slice)
            .ok_or("there is no such equation")
    }

    /// The reading, if it has come to the end of its equation.
    pub fn whole_reading(&self, case: &Case) -> Checked<Reading> {
        let is_whole =
            |reading: &Reading| reading.factors == self.statement.equations[reading.equation].len();
        case.reading
            .filter(is_whole)
            .ok_or("no equation has been read to its end")
    }

    fn split(&self, form: &Form, case: Case) -> Checked<Vec<Case>> {
        let [mut negative, mut zero, mut positive] = [case.clone(), case.clone(), case];
        negative.assume(&form.affine(-1, -1), self.meter)?;
        zero.assume_zero(form, self.meter)?;
        positive.assume(&form.affine(1, -1), self.meter)?;
        Ok(vec![negative, zero, positive])
    }

    fn residues(&self, t: usize, modulus: usize, case: Case) -> Checked<Vec<Case>> {
        require(
            modulus > 0 && modulus.saturating_mul(case.weight()) <= HEAVIEST_STEP,
            "the modulus is 0, or too large",
        )?;
        let class = |residue: usize| {
            let mut class = case.clone();
            class.put(t, &Form::variable(t).affine(modulus, residue), self.meter)?;
            Ok(class)
        };
        (0..modulus).map(class).collect()
    }

    fn start(&self, equation: usize, sheet: usize, case: &mut Case) -> Checked<()> {
        let exists = equation < self.statement.equations.len() && sheet < self.cover.sheets;
        require(exists, "there is no such equation or sheet")?;
        case.word.clear();
        case.reading = Some(Reading {
            equation,
            first_sheet: sheet,
            factors: 0,
            sheet,
        });
        Ok(())
    }

    /// If `u^k` returns to the sheet, then `u^(k Q + r)` reads the label of `u^k` to the power `Q`, and then `u^r`.
    fn read(&self, case: &mut Case) -> Checked<()> {
        let (cover, meter) = (self.cover, self.meter);
        let mut reading = case.reading.ok_or("no equation is being read")?;
        let factors = &self.statement.equations[reading.equation];
        let factor = factors.get(reading.factors).ok_or("no factor is left")?;
        let exponent = case.exponent(self.statement, factor, meter)?;
        let mut rest = exponent.constant.clone();
        if !exponent.terms.is_empty() || rest.abs().to_u8().is_none_or(|size| size > 1) {
            let orbit = cover.orbit(reading.sheet, &factor.word, usize::MAX, meter)?;
            let length = BigInt::from(orbit.len());
            require(
                exponent.content().is_multiple_of(&length),
                "the exponent's residue is not known",
            )?;
            let constant;
            (constant, rest) = rest.div_mod_floor(&length);
            let terms = exponent.terms_over(&length);
            let base = cover.graph.reduced(&labels(&orbit), meter)?;
            case.word
                .push(Item::Power(Rc::new((base, Form { terms, constant }))));
        }
        let (sheet, label) = cover.read_power(reading.sheet, &factor.word, &rest, meter)?;
        case.word.extend(letters(label));
        (reading.factors, reading.sheet) = (reading.factors + 1, sheet);
        case.reading = Some(reading);
        Ok(())
    }

    fn require_empty(&self, parts: &[(Number, Form)], case: &Case) -> Checked<()> {
        for (Number(k), form) in parts {
            self.meter.spend(4 * form.weight())?;
            let holds =
                !k.is_negative() && case.least(form).is_some_and(|lowest| !lowest.is_negative());
            require(holds, "a multiplier or a form may be negative")?;
        }
        let total = sum(
            &Vec::from_iter(parts.iter().map(|(k, form)| (&k.0, form))),
            BigInt::zero(),
            self.meter,
        )?;
        require(
            total.terms.is_empty() && total.constant.is_negative(),
            "the sum is no negative number",
        )
    }

    fn require_within(&self, number: usize, coefficients: &[Form], case: &Case) -> Checked<()> {
        let family = self
            .statement
            .families
            .get(number)
            .ok_or("there is no such family")?;
        require(
            coefficients.len() == family.directions.len(),
            "a direction has no coefficient",
        )?;
        for (x, value) in case.values.iter().enumerate() {
            let parts = family
                .directions
                .iter()
                .map(|direction| &direction[x].0)
                .zip(coefficients);
            let parts = Vec::from_iter(parts.filter(|(k, _)| !k.is_zero()));
            self.meter.spend(coefficients.len() + value.weight())?;
            require(
                sum(&parts, family.base[x].0.clone(), self.meter)? == **value,
                "the case is not in that family",
            )?;
        }
        Ok(())
    }
}
