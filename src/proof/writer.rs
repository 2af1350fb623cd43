//! The depth-first walk that writes the steps. Before each split it tries the steps that close a case.

use std::cell::Cell;
use std::collections::BTreeSet;

use indexmap::IndexSet;
use num_bigint::BigInt;
use num_integer::Integer;

use super::arithmetic::{Families, dividing, emptiness, has_point, solving};
use super::cancelling::Canceller;
use super::derivation::{Base, Derivation, Node};
use super::products::{Exponents, Orders};
use super::pumping::Pumper;
use crate::budget::{Budget, Halting, Stop};
use crate::checker::case::{Case, Item, Reading};
use crate::checker::cover::{Cover, Table, labels};
use crate::checker::forms::Form;
use crate::checker::meter::{Checked, Meter};
use crate::checker::statement::{Statement, Word};
use crate::checker::steps::{Context, Step};
use crate::checker::word::require_no_hit;
use crate::integers::Lattice;
use crate::{checker, effort, limits};

/// After so many peels on one branch, a period is cancelled copy by copy. That makes the rules end.
const MOST_PEELS: usize = 200;
/// How many free retracts are tried at a split.
const RETRACTS: usize = 6;

/// So many cases are kept of a derivation. Its first lines need no more.
const KEPT_NODES: usize = 600;

/// The rules by which steps are chosen.
pub enum Rules<'a> {
    /// The labels lie in a graph group.
    OnTraces,
    Pumping(Pumper<'a>),
    /// The group is finite, and is stated by permutations or matrices.
    Products,
    /// The group is stated by rational matrices, and the bases are to be unipotent.
    Entries,
}

/// What the writer knows of a case, and the checker does not.
#[derive(Clone, Default)]
struct Notes {
    /// How many equations have been started.
    started: usize,
    is_counted: bool,
    peels: usize,
    /// Steps that have been chosen already, with the next one last.
    planned: Vec<Step>,
    /// How many variables there were when the entries were last compared.
    variables: Option<usize>,
}

struct Writer<'a, 'r> {
    context: Context<'a>,
    /// The equations that are taken, in order.
    equations: &'a [usize],
    /// Without any, a case is followed until it has no solution or is all solutions.
    families: Option<Families<'a>>,
    rules: Rules<'r>,
    canceller: Canceller<'a>,
    orders: Option<Orders>,
    /// How often a saturation has been too much work.
    exhausted: usize,
    /// Why the budget has stopped the checker's code.
    stop: &'a Cell<Option<Stop>>,
    budget: &'a Budget,
}

fn with_writer<T>(
    (statement, table, rules): (&Statement, &Table, Rules),
    equations: &[usize],
    families: Option<&[Lattice]>,
    budget: &Budget,
    work: impl FnOnce(&mut Writer, &dyn Fn(usize) -> bool) -> Halting<T>,
) -> Halting<T> {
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
    let context = Context {
        statement,
        cover,
        meter,
    };
    let orders = matches!(rules, Rules::Products).then(|| Orders::new(&context));
    let mut writer = Writer {
        orders: orders.transpose().map_err(stopped)?,
        context,
        equations,
        families: families.map(|all| Families::new(all, budget)).transpose()?,
        rules,
        canceller: Canceller {
            graph: &cover.graph,
            meter,
            periods: Default::default(),
        },
        exhausted: 0,
        stop: &stop,
        budget,
    };
    work(&mut writer, &watch)
}

/// The text of a file that the checker has accepted. It takes these equations, from the first sheet.
pub fn write(
    (statement, table, rules): (&Statement, &Table, Rules),
    equations: &[usize],
    families: &[Lattice],
    budget: &Budget,
) -> Halting<String> {
    with_writer(
        (statement, table, rules),
        equations,
        Some(families),
        budget,
        |writer, watch| {
            let mut text = line(statement) + &line(table);
            writer.walk(&mut |node| {
                text += &line(&node.step);
                Ok(limits::PROOF.check(text.len())?)
            })?;
            let verdict = checker::check(text.as_bytes(), watch);
            writer
                .halting(verdict.map_err(|_| "the checker refused the proof that was written"))?;
            Ok(text)
        },
    )
}

/// The beginning of the walk through all equations. It is followed for a little work.
pub fn derive(
    statement: Statement,
    table: Table,
    rules: Rules,
    budget: &Budget,
) -> Halting<Derivation> {
    let equations = Vec::from_iter(0..statement.equations.len());
    let (mut nodes, mut further_splits) = (Vec::new(), 0);
    let (bases, end) = with_writer(
        (&statement, &table, rules),
        &equations,
        None,
        budget,
        |writer, _| {
            let (bases, meter) = (writer.bases()?, writer.context.meter);
            let mut keep = |mut node: Node| {
                if nodes.len() >= KEPT_NODES {
                    further_splits += usize::from(node.cases > 1);
                    return Ok(());
                } else if let Step::Counts = node.step {
                    node.counts = node.case.counts(meter).unwrap_or_default();
                }
                nodes.push(node);
                Ok(())
            };
            Ok((
                bases,
                budget.attempt(effort::MEDIUM, || writer.walk(&mut keep))?,
            ))
        },
    )?;
    Ok(Derivation {
        statement,
        table,
        bases,
        nodes,
        further_splits,
        is_finished: end.is_some(),
    })
}

fn line(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("its keys are strings") + "\n"
}

impl Writer<'_, '_> {
    fn halting<T>(&self, result: Checked<T>) -> Halting<T> {
        result.map_err(|why| self.stop.take().unwrap_or(Stop::Undecided(why)))
    }

    /// Visits each case with its step, depth first.
    fn walk(&mut self, visit: &mut dyn FnMut(Node) -> Halting<()>) -> Halting<()> {
        let whole = self.halting(Case::whole(self.context.statement, self.context.meter))?;
        let mut open = Vec::from_iter(whole.map(|case| (case, None, Notes::default())));
        let mut number = 0;
        while let Some((case, origin, mut notes)) = open.pop() {
            let mut step = self.next(&case, &mut notes)?;
            if let Step::Split(_) | Step::Residues(..) = step {
                step = self.closing(&case)?.unwrap_or(step);
            }
            let before = open.len();
            if !matches!(
                step,
                Step::Reduced
                    | Step::Saturate(_)
                    | Step::Products(..)
                    | Step::Empty(_)
                    | Step::Family(..)
            ) {
                let all = self.halting(self.context.cases(&step, case.clone()))?;
                for (branch, next) in all.into_iter().enumerate().rev() {
                    let kept = self.halting(self.context.kept(next))?;
                    open.extend(kept.map(|next| (next, Some([number, branch]), notes.clone())));
                }
            }
            visit(Node {
                origin,
                case,
                step,
                cases: open.len() - before,
                counts: Default::default(),
            })?;
            number += 1;
        }
        Ok(())
    }

    /// What becomes of the bases that have unknown exponents.
    fn bases(&mut self) -> Halting<Vec<Base>> {
        let Context {
            statement,
            cover,
            meter,
        } = self.context;
        let varying = statement
            .equations
            .iter()
            .flatten()
            .filter(|factor| !factor.form.is_empty());
        let mut bases = Vec::new();
        for word in IndexSet::<&Word>::from_iter(varying.map(|factor| &factor.word)) {
            let orbit = self.halting(cover.orbit(0, word, usize::MAX, meter))?;
            let label = self.halting(cover.graph.reduced(&labels(&orbit), meter))?;
            let periods = match &mut self.rules {
                _ if label.is_empty() => None,
                Rules::Pumping(pumper) => pumper.straightening(0, &label)?,
                _ => {
                    let step = self.canceller.rebasing(0, &label);
                    self.halting(step)?
                }
            };
            bases.push(Base {
                word: word.clone(),
                orbit: orbit.len(),
                label,
                periods,
            });
        }
        Ok(bases)
    }

    fn next(&mut self, case: &Case, notes: &mut Notes) -> Halting<Step> {
        if let Some(step) = notes.planned.pop().or_else(|| solving(case)) {
            return Ok(step);
        }
        let step = match self.rules {
            Rules::OnTraces | Rules::Pumping(_) => self.on_word(case, notes)?,
            Rules::Products => match self.exponents(case)?.dividing()? {
                None => self.closing(case)?,
                division => division,
            },
            Rules::Entries => {
                let variables = case.values.iter().flat_map(|value| &value.terms);
                let count = Some(BTreeSet::from_iter(variables.map(|(t, _)| t)).len());
                if std::mem::replace(&mut notes.variables, count) != count {
                    notes.planned.extend(
                        self.equations
                            .iter()
                            .map(|&equation| Step::Entries(equation)),
                    );
                }
                notes.planned.pop()
            }
        };
        if let Some(step) = step {
            return Ok(step);
        }
        let Some(families) = &self.families else {
            return Ok(match has_point(case, self.budget)? {
                true => Step::Family(0, Vec::new()),
                false => Step::Empty(Vec::new()),
            });
        };
        match families.inclusion(case)? {
            Some(step) => Ok(step),
            None => emptiness(case, self.budget)?.map_or_else(|| families.parting(case), Ok),
        }
    }

    fn exponents(&self, case: &Case) -> Halting<Exponents> {
        let orders = self
            .orders
            .as_ref()
            .expect("the rules are those of products");
        self.halting(orders.exponents(case, &self.context))
    }

    /// The next step on the equations, unless each point of the case solves them.
    fn on_word(&mut self, case: &Case, notes: &mut Notes) -> Halting<Option<Step>> {
        if let Some(reading) = case.reading {
            if self.context.whole_reading(case).is_err() {
                return self.reading(case, reading).map(Some);
            }
            let varies = |item: &Item| matches!(item, Item::Power(_));
            let letters = Vec::from_iter(alphabet(case));
            let graph = &self.context.cover.graph;
            self.budget.spend(case.word.len() + letters.len())?;
            let is_abelian =
                (0..letters.len()).all(|i| graph.are_independent(&letters[..i], &letters[i..=i]));
            if !case.word.is_empty() {
                if !case.word.iter().any(varies) {
                    return Ok(Some(Step::Reduced));
                } else if let (Rules::Pumping(pumper), Some(rewriting)) =
                    (&mut self.rules, &graph.rewriting)
                {
                    let may_cancel =
                        |word: &[Item]| match require_no_hit(word, rewriting, self.context.meter) {
                            Ok(()) => Ok(false),
                            Err(_) => self.stop.take().map_or(Ok(true), Err),
                        };
                    notes.planned = pumper.steps(case, &mut notes.peels, &may_cancel)?;
                    notes.planned.reverse();
                    return Ok(notes.planned.pop());
                } else if !std::mem::replace(&mut notes.is_counted, true) {
                    return Ok(Some(Step::Counts));
                } else if !is_abelian {
                    return self.cancelling(case, notes).map(Some);
                }
            }
        }
        let Some(&equation) = self.equations.get(notes.started) else {
            return Ok(None);
        };
        (notes.started, notes.is_counted) = (notes.started + 1, false);
        Ok(Some(Step::Equation(equation, 0)))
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
        let Some(families) = &self.families else {
            return emptiness(case, self.budget);
        };
        if let Some(step) = families.inclusion(case)? {
            return Ok(Some(step));
        }
        let candidates = match self.rules {
            Rules::OnTraces => self.saturations(case),
            Rules::Products => Vec::from_iter(
                self.exponents(case)?
                    .meetings()
                    .into_iter()
                    .map(|step| (step, effort::LONG)),
            ),
            Rules::Pumping(_) | Rules::Entries => Vec::new(),
        };
        for (step, most) in candidates {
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

    /// The saturations that are tried on a case, each with the work that it may take.
    fn saturations(&self, case: &Case) -> Vec<(Step, u64)> {
        let is_read = self.context.whole_reading(case).is_ok();
        let mut retracts = Vec::from_iter((!is_read && case.reading.is_some()).then(Word::new));
        if is_read {
            retracts.extend(self.retracts(Vec::from_iter(alphabet(case))));
        } else if self.exhausted < 2 && case.reading.is_some() {
            retracts
                .extend(self.retracts(Vec::from_iter(1..=self.context.cover.graph.letters as i32)));
        }
        let with_effort = |kept: Word| match kept.is_empty() || is_read {
            true => (Step::Saturate(kept), effort::LAST),
            false => (Step::Saturate(kept), effort::BRIEF),
        };
        retracts.into_iter().map(with_effort).collect()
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
