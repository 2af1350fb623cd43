//! Solving case by case: a bounded exponent one value at a time, and a base of finite order one
//! residue at a time. Each case has fewer unknown exponents, and goes to all the searches again.

use std::collections::VecDeque;

use super::detours::Detour;
use super::equation::Equation;
use super::setting::Setting;
use crate::budget::{Halting, Stop};
use crate::groups::WordProblem;
use crate::integers::{Form, Int, Lattice, Optimum, Unknown};
use crate::solver::{Collector, Searcher, Standing, Turn};
use crate::words::{Factor, Word};
use crate::{effort, limits};

/// With more unknowns than this, the cases are too many to be worth a turn.
const MOST_UNKNOWNS: usize = 16;

/// Several exponents are split at once while that makes at most so many cases.
const CASES_AT_ONCE: usize = 4_096;

/// One exponent is split into at most so many.
const MOST_CASES: usize = 1_000_000;

/// The cases `form = first + k step`, for each `k` below the count, modulo a number that may be 0.
struct Split {
    form: Form,
    first: Int,
    step: Int,
    count: usize,
    modulus: Int,
}

/// The search through the cases.
pub struct CaseByCase<'s, 'a> {
    detour: Detour<'s, 'a>,
    /// The bases that are known to have finite order, with that order.
    orders: Vec<(Word, Int)>,
    splits: Vec<Split>,
    /// The numbers of the cases that have not been tried.
    untried: std::ops::Range<usize>,
    /// Those that need more work, each with the work of its next try.
    unfinished: VecDeque<(usize, u64)>,
    has_gap: bool,
    spent: u64,
}

impl<'s, 'a> CaseByCase<'s, 'a> {
    /// The search, unless the unknowns are too many.
    pub fn new(detour: Detour<'s, 'a>) -> Option<CaseByCase<'s, 'a>> {
        (detour.region.polyhedron.dimension <= MOST_UNKNOWNS).then_some(CaseByCase {
            detour,
            orders: Vec::new(),
            splits: Vec::new(),
            untried: 0..0,
            unfinished: VecDeque::new(),
            has_gap: false,
            spent: 0,
        })
    }

    fn powers(&self, lattice: &Lattice) -> Vec<(&'s Word, &'s Form)> {
        let factors = self
            .detour
            .equations
            .iter()
            .flat_map(|equation| &equation.0);
        let powers = factors.filter_map(|factor| Some((&factor.word, factor.exponent.as_ref()?)));
        powers
            .filter(|(_, form)| lattice.value(form).is_none())
            .collect()
    }

    /// Works on the order of each base, and says whether all of that work has ended.
    fn find_orders(&mut self, turn: &Turn) -> Halting<bool> {
        let Setting { group, budget, .. } = *self.detour.setting;
        let powers = self.powers(&turn.root.lattice);
        let mut word_problem = WordProblem::new(group, budget);
        let mut has_ended = true;
        for &(base, _) in &powers {
            if self.orders.iter().any(|(known, _)| known == base) {
                continue;
            }
            match budget.attempt(turn.work / powers.len() as u64, || word_problem.order(base)) {
                Ok(Some(order)) => self.orders.extend(order.map(|n| (base.clone(), n))),
                Ok(None) => has_ended = false,
                Err(Stop::Limit(_) | Stop::Undecided(_)) => {}
                Err(stop) => return Err(stop),
            }
        }
        Ok(has_ended)
    }

    fn order(&self, base: &Word) -> Option<&Int> {
        self.orders
            .iter()
            .find(|(known, _)| known == base)
            .map(|(_, order)| order)
    }

    /// The split of a form that is bounded on the lattice.
    fn by_values(&self, form: &Form, lattice: &Lattice) -> Halting<Option<Split>> {
        let (region, budget) = (self.detour.region, self.detour.setting.budget);
        let end = |objective: &Form| {
            budget.look_for(effort::BRIEF, || {
                match region.minimize(lattice, objective, budget)? {
                    Optimum::At(point) => Ok(Some(form.at(&point))),
                    _ => Ok(None),
                }
            })
        };
        let (Some(last), step) = (end(&form.negated())?, lattice.step(form)) else {
            return Ok(None);
        };
        Ok(end(form)?.map(|first| Split {
            form: form.clone(),
            count: ((last - &first).div_floor(&step) + Int::ONE).to_size(),
            first,
            step,
            modulus: Int::ZERO,
        }))
    }

    /// Takes the splits with the fewest cases.
    fn choose_splits(&mut self, lattice: &Lattice) -> Halting<()> {
        let powers = self.powers(lattice);
        let unknowns = (0..lattice.base.len()).map(|x| Form::unknown(Unknown(x)));
        let mut forms = Vec::from_iter(unknowns.filter(|form| lattice.value(form).is_none()));
        let mut candidates = Vec::new();
        for (base, form) in powers {
            if form.terms().len() > 1 && forms.len() < 2 * MOST_UNKNOWNS {
                forms.push(form.clone());
            }
            candidates.extend(self.order(base).map(|order| {
                let step = lattice.step(form).gcd(order);
                Split {
                    form: form.clone(),
                    first: form.at(&lattice.base),
                    count: order.div_floor(&step).to_size(),
                    step,
                    modulus: order.clone(),
                }
            }));
        }
        for form in &forms {
            candidates.extend(self.by_values(form, lattice)?);
        }
        candidates.sort_by_key(|split| split.count);
        let mut cases = 1usize;
        for split in candidates {
            let most = if self.splits.is_empty() {
                MOST_CASES
            } else {
                CASES_AT_ONCE
            };
            let is_new = self.splits.iter().all(|other| other.form != split.form);
            if is_new && cases.saturating_mul(split.count) <= most {
                cases *= split.count;
                self.untried = 0..cases;
                self.splits.push(split);
            }
        }
        Ok(())
    }

    /// The lattice of a case, unless it has no point.
    fn case(&self, mut number: usize, root: &Lattice) -> Halting<Option<Lattice>> {
        let mut lattice = root.clone();
        for split in &self.splits {
            let value = &split.first + &split.step * Int::from(number % split.count);
            number /= split.count;
            let form = split.form.plus(&-value);
            match lattice.restrict(&form, &split.modulus, self.detour.setting.budget)? {
                Some(thinner) => lattice = thinner,
                None => return Ok(None),
            }
        }
        Ok(Some(lattice))
    }

    /// A factor in the coordinates of the lattice.
    fn on_lattice(&self, factor: &Factor, lattice: &Lattice) -> Factor {
        let Some(form) = &factor.exponent else {
            return factor.clone();
        };
        let order = self
            .order(&factor.word)
            .filter(|order| order.divides(&lattice.step(form)));
        let residue = order.map(|order| form.at(&lattice.base).modulo(order));
        match residue.or_else(|| lattice.value(form)) {
            Some(n) => Factor::constant(factor.word.pow(&n)),
            None => Factor {
                word: factor.word.clone(),
                exponent: Some(lattice.pull_back(form)),
            },
        }
    }

    /// Gives the solutions of a case to the collector. If that is cut short, it gives those found.
    fn solve_case(&self, lattice: &Lattice, collector: &mut Collector) -> Halting<()> {
        let restricted = |equation: &Equation| {
            Equation::new(
                equation
                    .0
                    .iter()
                    .map(|factor| self.on_lattice(factor, lattice)),
            )
        };
        let equations = Vec::from_iter(self.detour.equations.iter().map(restricted));
        self.detour
            .solve_on(self.detour.setting.group, &equations, lattice, collector)
    }
}

impl Searcher for CaseByCase<'_, '_> {
    /// Where the other searches are sure to end, they are most often the quicker too.
    fn handicap(&self) -> u64 {
        if self.detour.setting.group.is_complete() {
            4
        } else {
            1
        }
    }

    fn take_turn(&mut self, turn: &Turn, collector: &mut Collector) -> Halting<Standing> {
        let (root, budget) = (&turn.root.lattice, self.detour.setting.budget);
        if self.splits.is_empty() {
            let has_all_orders = self.find_orders(turn)?;
            self.choose_splits(root)?;
            if self.splits.is_empty() {
                let is_over = has_all_orders || turn.work > effort::MEDIUM;
                return Ok(if is_over {
                    Standing::Retired
                } else {
                    Standing::Open
                });
            }
        }
        let start = budget.work();
        while budget.work() - start < turn.work {
            let untried = self.untried.next().map(|number| (number, effort::BRIEF));
            let Some((number, work)) = untried.or_else(|| self.unfinished.pop_front()) else {
                return Ok(if self.has_gap {
                    Standing::Retired
                } else {
                    Standing::Answered
                });
            };
            budget.spend(100)?;
            let Some(lattice) = self.case(number, root)? else {
                continue;
            };
            match budget.attempt(work, || self.solve_case(&lattice, collector)) {
                Ok(Some(())) => {}
                Ok(None) => self.unfinished.push_back((number, work.saturating_mul(4))),
                Err(stop @ (Stop::Limit(_) | Stop::Undecided(_)))
                    if stop != limits::OUTPUT.into() =>
                {
                    self.has_gap = true;
                }
                Err(stop) => return Err(stop),
            }
            if collector.is_answered() {
                return Ok(Standing::Answered);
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
