//! The depth-first walk that writes the steps. Before each split it tries the steps that close a case.

use std::cell::Cell;
use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_integer::Integer;

use super::arithmetic::{Families, dividing, emptiness, solving};
use super::cancelling::Canceller;
use crate::budget::{Budget, Halting, Stop};
use crate::checker::case::{Case, Item, Reading};
use crate::checker::cover::{Cover, Table};
use crate::checker::forms::Form;
use crate::checker::meter::{Checked, Meter};
use crate::checker::statement::{Statement, Word};
use crate::checker::steps::{Context, Step};
use crate::integers::Lattice;
use crate::{checker, effort, limits};

/// After so many peels on one branch, a period is cancelled copy by copy. That makes the rules end.
const MOST_PEELS: usize = 200;
/// How many free retracts are tried at a split.
const RETRACTS: usize = 6;

/// What the writer knows of a case, and the checker does not.
#[derive(Clone, Copy, Default)]
struct Notes {
    /// How many equations have been started.
    started: usize,
    is_counted: bool,
    peels: usize,
}

struct Writer<'a> {
    context: Context<'a>,
    /// The equations that are taken, in order.
    equations: &'a [usize],
    families: Families<'a>,
    canceller: Canceller<'a>,
    /// How often a saturation has been too much work.
    exhausted: usize,
    /// Why the budget has stopped the checker's code.
    stop: &'a Cell<Option<Stop>>,
    budget: &'a Budget,
}

/// The text of a file that the checker has accepted. It takes these equations, from the first sheet.
pub fn write(
    (statement, table): (&Statement, &Table),
    equations: &[usize],
    families: &[Lattice],
    budget: &Budget,
) -> Halting<String> {
    let stop = Cell::new(None);
    let watch = |work| {
        budget
            .spend(work)
            .map_err(|reason| stop.set(Some(reason)))
            .is_ok()
    };
    let stopped = |why| stop.take().unwrap_or(Stop::Undecided(why));
    let meter = &Meter::for_file(usize::MAX, &watch);
    statement.validate().map_err(stopped)?;
    let cover = &Cover::new(table, statement, meter).map_err(stopped)?;
    let mut writer = Writer {
        context: Context {
            statement,
            cover,
            meter,
        },
        equations,
        families: Families::new(families, budget)?,
        canceller: Canceller {
            graph: &cover.graph,
            meter,
            periods: Default::default(),
        },
        exhausted: 0,
        stop: &stop,
        budget,
    };
    let mut text = line(statement) + &line(table);
    let whole = Case::whole(statement, meter).map_err(stopped)?;
    let mut open = Vec::from_iter(whole.map(|case| (case, Notes::default())));
    while let Some((case, mut notes)) = open.pop() {
        let mut step = writer.next(&case, &mut notes)?;
        if let Step::Split(_) | Step::Residues(..) = step {
            step = writer.closing(&case)?.unwrap_or(step);
        }
        text += &line(&step);
        limits::PROOF.check(text.len())?;
        if !matches!(
            step,
            Step::Reduced | Step::Saturate(_) | Step::Empty(_) | Step::Family(..)
        ) {
            let cases = writer.context.apply(&step, case).map_err(stopped)?;
            open.extend(cases.into_iter().rev().map(|case| (case, notes)));
        }
    }
    match checker::check(text.as_bytes(), &watch) {
        Ok(_) => Ok(text),
        Err(_) => Err(stopped("the checker refused the proof that was written")),
    }
}

fn line(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("its keys are strings") + "\n"
}

impl Writer<'_> {
    fn halting<T>(&self, result: Checked<T>) -> Halting<T> {
        result.map_err(|why| self.stop.take().unwrap_or(Stop::Undecided(why)))
    }

    fn next(&mut self, case: &Case, notes: &mut Notes) -> Halting<Step> {
        if let Some(step) = solving(case) {
            return Ok(step);
        }
        if let Some(reading) = case.reading {
            if self.context.whole_reading(case).is_err() {
                return self.reading(case, reading);
            }
            let varies = |item: &Item| matches!(item, Item::Power(_));
            let letters = Vec::from_iter(alphabet(case));
            let graph = &self.context.cover.graph;
            self.budget.spend(case.word.len() + letters.len())?;
            let is_abelian =
                (0..letters.len()).all(|i| graph.are_independent(&letters[..i], &letters[i..=i]));
            if !case.word.is_empty() && !case.word.iter().any(varies) {
                return Ok(Step::Reduced);
            } else if !case.word.is_empty() && !std::mem::replace(&mut notes.is_counted, true) {
                return Ok(Step::Counts);
            } else if !is_abelian {
                return self.cancelling(case, notes);
            }
        }
        if let Some(&equation) = self.equations.get(notes.started) {
            (notes.started, notes.is_counted) = (notes.started + 1, false);
            return Ok(Step::Equation(equation, 0));
        }
        match self.families.inclusion(case)? {
            Some(step) => Ok(step),
            None => emptiness(case, self.budget)?.map_or_else(|| self.families.parting(case), Ok),
        }
    }

    fn cancelling(&mut self, case: &Case, notes: &mut Notes) -> Halting<Step> {
        let step = match self.canceller.simplification(case).transpose() {
            Some(step) => step,
            None => self.canceller.mending(case, notes.peels < MOST_PEELS),
        };
        notes.peels += usize::from(matches!(step, Ok(Step::Peel(..))));
        self.halting(step)
    }

    /// Reads the next factor, once its exponent is known modulo the length of its orbit.
    fn reading(&self, case: &Case, reading: Reading) -> Halting<Step> {
        let Context {
            statement,
            cover,
            meter,
        } = self.context;
        let factors = &statement.equations[reading.equation][reading.factors..];
        let with_orbit = |factor, sheet| {
            let exponent = self.halting(case.exponent(statement, factor, meter))?;
            let most = if exponent.terms.is_empty() {
                1
            } else {
                usize::MAX
            };
            Halting::Ok((
                exponent,
                BigInt::from(
                    self.halting(cover.orbit(sheet, &factor.word, most, meter))?
                        .len(),
                ),
            ))
        };
        // Without labels the automaton is exact, once no variable matters in two places.
        if cover.graph.letters == 0 && reading.factors == 0 {
            let mut met = BTreeSet::new();
            for factor in factors {
                let (exponent, mut order) = with_orbit(factor, 0)?;
                for sheet in
                    (1..cover.sheets).filter(|_| !exponent.terms.is_empty() && cover.sheets <= 100)
                {
                    order = order.lcm(&with_orbit(factor, sheet)?.1);
                }
                for (t, k) in exponent
                    .terms
                    .into_iter()
                    .filter(|(_, k)| !k.is_multiple_of(&order))
                {
                    if !met.insert(t)
                        && let Some(step) = dividing(&Form::variable(t).affine(k, 0), &order)?
                    {
                        return Ok(step);
                    }
                }
            }
        }
        let (exponent, length) = with_orbit(&factors[0], reading.sheet)?;
        Ok(dividing(&exponent, &length)?.unwrap_or(Step::Read))
    }

    /// A step that leaves no case, if one is found.
    fn closing(&mut self, case: &Case) -> Halting<Option<Step>> {
        if let Some(step) = self.families.inclusion(case)? {
            return Ok(Some(step));
        }
        let is_read = self.context.whole_reading(case).is_ok();
        let mut retracts = Vec::from_iter((!is_read && case.reading.is_some()).then(Word::new));
        if is_read {
            retracts.extend(self.retracts(Vec::from_iter(alphabet(case))));
        } else if self.exhausted < 2 && case.reading.is_some() {
            retracts
                .extend(self.retracts(Vec::from_iter(1..=self.context.cover.graph.letters as i32)));
        }
        for kept in retracts {
            let most = if kept.is_empty() || is_read {
                effort::LAST
            } else {
                effort::BRIEF
            };
            let step = Step::Saturate(kept);
            let refutes = || match self.context.apply(&step, case.clone()) {
                Ok(_) => Ok(true),
                Err(_) => self.stop.take().map_or(Ok(false), Err),
            };
            match self.budget.attempt(most, refutes)? {
                Some(true) => return Ok(Some(step)),
                Some(false) => {}
                None => self.exhausted += 1,
            }
        }
        emptiness(case, self.budget)
    }

    /// Some largest sets of these letters of which no two commute.
    fn retracts(&self, letters: Word) -> BTreeSet<Word> {
        let graph = &self.context.cover.graph;
        let greedy = |start: usize| {
            let mut kept = Word::new();
            for &x in letters[start..].iter().chain(&letters[..start]) {
                kept.extend((!kept.iter().any(|&y| graph.are_joined(x, y))).then_some(x));
            }
            kept.sort_unstable();
            kept
        };
        (0..letters.len())
            .step_by(letters.len().div_ceil(RETRACTS).max(1))
            .map(greedy)
            .collect()
    }
}

fn alphabet(case: &Case) -> BTreeSet<i32> {
    case.word
        .iter()
        .flat_map(Item::letters)
        .map(|x| x.abs())
        .collect()
}
