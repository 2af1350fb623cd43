//! One question in the sieve: which class meets which quotient, and when to give up.
//!
//! Invariant: each solution in the region lies in a family that has been found, or in an open class.

use std::collections::VecDeque;
use std::ops::ControlFlow::{Break, Continue};

use super::cells::{Cells, each_in_box, volume};
use super::families::Prover;
use super::hensel::PrimePowerImages;
use super::image::Image;
use super::question::{Oracle, Question};
use crate::budget::{Halting, Stop};
use crate::integers::{Int, Lattice, Range, Vector, prime_of};
use crate::solver::collector::{Collector, Tag};
use crate::solver::searcher::Turn;
use crate::solver::statistics::Sifted;
use crate::words::QuotientName;

/// What a round may spend.
#[derive(Clone, Copy)]
struct SieveRound {
    /// The largest prime power, where each has homomorphisms, and how many of those are taken.
    modulus: u64,
    variants: u64,
    /// The points that one listing may look at, and the classes that it may leave.
    points: usize,
    classes: usize,
    effort: u64,
}

/// Together they take a few seconds.
const ROUNDS: [SieveRound; 4] = [
    SieveRound {
        modulus: 5,
        variants: 2,
        points: 600,
        classes: 4,
        effort: 3_000_000,
    },
    SieveRound {
        modulus: 13,
        variants: 3,
        points: 20_000,
        classes: 16,
        effort: 25_000_000,
    },
    SieveRound {
        modulus: 31,
        variants: 4,
        points: 300_000,
        classes: 64,
        effort: 50_000_000,
    },
    SieveRound {
        modulus: 61,
        variants: 4,
        points: 2_000_000,
        classes: 256,
        effort: 70_000_000,
    },
];
/// Families are guessed through so many solutions at most. More than that is a curve, as a rule.
const MOST_FAMILIES: usize = 150;

/// The state of one question.
pub struct Sifting {
    question: Question,
    route: Vec<Tag>,
    generic_quotient: Image,
    /// Those whose orders are not known have `false`.
    levels: Vec<(QuotientName, PrimePowerImages, bool)>,
    found: Found,
    round: usize,
    spent: u64,
    /// The open classes: those that this round has yet to look at, and the others.
    waiting: VecDeque<Lattice>,
    stuck: Vec<Lattice>,
}

/// What has come of one step.
pub enum Advance {
    Made,
    NeedsLongerTurn,
    /// All solutions have been found.
    Complete,
    GaveUp,
}

#[derive(Default)]
struct Found {
    families: Vec<Lattice>,
    /// How many of them the collector has.
    collected: usize,
}

/// The sieve's part of the statistics.
pub fn tally<'c>(collector: &'c mut Collector) -> &'c mut Sifted {
    collector.outcome.statistics.sieve.get_or_insert_default()
}

impl Found {
    /// Takes a solution, with the families through it.
    fn add(
        &mut self,
        point: &Vector,
        prover: &Prover,
        level: Option<&PrimePowerImages>,
    ) -> Halting<()> {
        let guided = level.filter(|_| self.families.len() < MOST_FAMILIES);
        let alone = || Ok(vec![Lattice::new(point.clone(), [])]);
        for family in guided.map_or_else(alone, |level| prover.families(point, level))? {
            if !self.guessed().any(|known| known.contains(&family)) {
                self.families.push(family);
            }
        }
        Ok(())
    }

    /// The families that may be more than a point.
    fn guessed(&self) -> impl Iterator<Item = &Lattice> {
        self.families.iter().take(2 * MOST_FAMILIES)
    }

    fn has(&self, point: &[Int]) -> bool {
        self.guessed().any(|family| family.contains_point(point))
    }
}

impl Sifting {
    /// Before the first round. The route is that of the question through the plans.
    pub fn new(question: Question, route: Vec<Tag>, oracle: Oracle) -> Halting<Sifting> {
        Ok(Sifting {
            generic_quotient: Image::new(
                &question,
                oracle.quotients.generic_quotient(),
                oracle.budget,
            )?,
            stuck: vec![Lattice::whole(question.rank())],
            question,
            route,
            levels: Vec::new(),
            found: Found::default(),
            round: 0,
            spent: 0,
            waiting: VecDeque::new(),
        })
    }

    /// Does one step.
    pub fn advance(
        &mut self,
        turn: &Turn,
        oracle: Oracle,
        collector: &mut Collector,
    ) -> Halting<Advance> {
        let budget = oracle.budget;
        let before = budget.work();
        let mut flow = Advance::Made;
        let is_one_enough = collector.wants_one();
        if oracle.quotients.is_finite_and_faithful() {
            flow = self.list_cells(turn, oracle, collector)?;
        } else if let Some(class) = self.waiting.pop_front() {
            let round = ROUNDS[self.round - 1];
            let left = round.effort.saturating_sub(self.spent);
            match budget.look_for(left, || {
                self.sift(&class, round, oracle, is_one_enough, tally(collector))
            })? {
                Some(classes) => self.waiting.extend(classes),
                None => self.stuck.push(class),
            }
            self.spent += budget.work() - before;
            if self.spent >= round.effort {
                self.stuck.extend(self.waiting.drain(..));
            }
        } else if self.stuck.is_empty() {
            flow = Advance::Complete;
        } else if let Some(&round) = ROUNDS.get(self.round) {
            budget.look_for(round.effort / 3, || {
                self.begin(round, oracle, is_one_enough).map(Some)
            })?;
            (self.round, self.spent) = (self.round + 1, 0);
            // With more quotients and families, a fresh start may leave fewer classes than are open.
            let whole = Lattice::whole(self.question.rank());
            let fewer = SieveRound {
                classes: round.classes.min(self.stuck.len() - 1),
                ..round
            };
            if self.stuck[0] != whole {
                let again = || self.sift(&whole, fewer, oracle, is_one_enough, tally(collector));
                self.stuck = budget
                    .look_for(round.effort / 3, again)?
                    .unwrap_or(std::mem::take(&mut self.stuck));
            }
            self.waiting = std::mem::take(&mut self.stuck).into();
        } else {
            // In a finite box every point is tried, however long that takes.
            flow = match volume(&self.stuck[0], &self.question.bounds) {
                None => Advance::GaveUp,
                Some(points) if !turn.is_alone && points > (turn.work / 100).into() => {
                    Advance::NeedsLongerTurn
                }
                Some(_) => {
                    let class = self.stuck.swap_remove(0);
                    self.try_each(&class, &self.question.bounds.clone(), oracle, is_one_enough)?;
                    Advance::Made
                }
            };
        }
        for family in &self.found.families[self.found.collected..] {
            collector.accept(&self.question.lattice.compose(family), self.route.clone())?;
        }
        self.found.collected = self.found.families.len();
        Ok(flow)
    }

    /// In a finite group, the cells of the group itself are the solutions.
    fn list_cells(
        &mut self,
        turn: &Turn,
        oracle: Oracle,
        collector: &mut Collector,
    ) -> Halting<Advance> {
        let (question, budget) = (&self.question, oracle.budget);
        self.generic_quotient
            .find_periods(question, usize::MAX, budget)?;
        let whole = Lattice::whole(question.rank());
        let cells = Cells::plan(&whole, question, &self.generic_quotient, budget)?;
        if volume(&whole, &question.bounds).is_some_and(|points| points < cells.cost().into()) {
            self.try_each(
                &whole,
                &question.bounds.clone(),
                oracle,
                collector.wants_one(),
            )?;
            return Ok(Advance::Complete);
        }
        let mut list = || {
            cells.each(
                &whole,
                question,
                &self.generic_quotient,
                budget,
                &mut |point| {
                    let cell = Lattice::new(point.clone(), cells.cell.rows());
                    collector.accept(&question.lattice.compose(&cell), self.route.clone())?;
                    Ok(if collector.is_answered() {
                        Break(())
                    } else {
                        Continue(())
                    })
                },
            )
        };
        // A long listing starts again in each turn, so that it holds up no other search.
        let is_long = cells.cost() > ROUNDS[ROUNDS.len() - 1].points;
        let listed = if is_long {
            turn.prepare(budget, list)?
        } else {
            Some(list()?)
        };
        Ok(listed.map_or(Advance::NeedsLongerTurn, |_| Advance::Complete))
    }

    /// Makes the round's quotients, and tries the points around the centre.
    fn begin(&mut self, round: SieveRound, oracle: Oracle, is_one_enough: bool) -> Halting<()> {
        let (question, budget) = (&self.question, oracle.budget);
        for modulus in 3..=round.modulus * oracle.quotients.sparsity() {
            let Some(prime) = prime_of(modulus) else {
                continue;
            };
            let variants = round.variants.min(oracle.quotients.variants(prime));
            for name in (0..variants).map(|variant| QuotientName {
                prime,
                variant,
                modulus,
            }) {
                if self.levels.iter().all(|(other, ..)| *other != name) {
                    self.levels.extend(
                        PrimePowerImages::new(question, name, oracle)?
                            .map(|level| (name, level, false)),
                    );
                }
            }
        }
        for (_, level, is_ready) in &mut self.levels {
            *is_ready = level.find_periods(question, round.points, budget)?;
        }
        let whole = Lattice::whole(question.rank());
        let around = |radius: usize| {
            let sides = question.centre.iter().zip(&question.bounds);
            let side = |(middle, range): (&Int, &Range)| {
                Range::between(middle - Int::from(radius), middle + Int::from(radius))
                    .intersection(range)
            };
            Vec::from_iter(sides.map(side))
        };
        let radii = std::iter::successors(Some(1), |radius| Some(radius + 1 + radius / 4));
        let largest = |points: usize| {
            let fits = |radius: &usize| {
                *radius < points && volume(&whole, &around(*radius)) <= Some((points / 4).into())
            };
            around(radii.clone().take_while(fits).last().unwrap_or(0))
        };
        // Points that stay open are costly, so the nearest have their chance first.
        let mut boxes = Vec::from_iter(oracle.may_not_know.then(|| largest(60)));
        boxes.push(largest(round.points));
        for bounds in boxes {
            budget.look_for(u64::MAX, || {
                self.try_each(&whole, &bounds, oracle, is_one_enough)
                    .map(Some)
            })?;
            if is_one_enough && !self.found.families.is_empty() && oracle.may_not_know {
                break;
            }
        }
        Ok(())
    }

    /// Finds the solutions of a class that lie in a box and in the region. A point that the word problem
    /// leaves open makes it fail, once the others have been tried.
    fn try_each(
        &mut self,
        class: &Lattice,
        bounds: &[Range],
        oracle: Oracle,
        is_one_enough: bool,
    ) -> Halting<()> {
        let Sifting {
            question,
            generic_quotient,
            levels,
            found,
            ..
        } = self;
        let prover = Prover {
            question,
            generic_quotient,
            oracle,
        };
        let guide = levels
            .iter()
            .find(|(.., is_ready)| *is_ready)
            .map(|(_, level, _)| level);
        let mut outcome = Ok(());
        let _ = each_in_box(class, bounds, &mut |point| {
            oracle.budget.spend(10 + 5 * found.guessed().count())?;
            let is_in_range = question.region.contains(point);
            if is_in_range && !found.has(point) {
                match prover.solves(point) {
                    Ok(true) => found.add(point, &prover, guide)?,
                    Ok(false) => {}
                    Err(stop @ Stop::Undecided(_)) => outcome = Err(stop),
                    Err(stop) => return Err(stop),
                }
            }
            if is_one_enough && is_in_range && found.has(point) {
                outcome = Ok(());
                return Ok(Break(()));
            }
            Ok(Continue(()))
        })?;
        outcome
    }

    /// The fewest classes that any quotient leaves of one. `None` if all leave it as it is, or too many.
    fn sift(
        &mut self,
        class: &Lattice,
        round: SieveRound,
        oracle: Oracle,
        is_one_enough: bool,
        tally: &mut Sifted,
    ) -> Halting<Option<Vec<Lattice>>> {
        let (question, budget) = (&self.question, oracle.budget);
        if self.found.guessed().any(|family| family.contains(class))
            || question.region.any_point(class, budget)?.is_none()
        {
            return Ok(Some(Vec::new()));
        }
        if volume(class, &question.bounds).is_some_and(|points| points <= round.points.into()) {
            tally.listed += 1;
            return self
                .try_each(class, &question.bounds.clone(), oracle, is_one_enough)
                .map(|()| Some(Vec::new()));
        }
        let mut plans = Vec::new();
        for (_, level, _) in self.levels.iter().filter(|(.., is_ready)| *is_ready) {
            plans.push((
                Cells::plan(class, question, &level.images[0], budget)?,
                level,
            ));
        }
        plans.retain(|(cells, _)| cells.cost() <= round.points);
        plans.sort_by_key(|(cells, _)| cells.cost());
        let prover = Prover {
            question,
            generic_quotient: &self.generic_quotient,
            oracle,
        };
        let mut best: Option<Vec<Lattice>> = None;
        for (cells, level) in plans {
            let most = best
                .as_ref()
                .map_or(round.classes, |classes| classes.len() - 1);
            let mut left = Vec::new();
            let mut visit = |point: &Vector| {
                tally.cells += 1;
                let cell = Lattice::spanned(point.clone(), cells.cell.rows(), budget)?;
                left.extend(settle(&cell, level, &prover, &mut self.found)?);
                Ok(if left.len() > most {
                    Break(())
                } else {
                    Continue(())
                })
            };
            let listed = budget.attempt(round.effort / 4, || {
                cells.each(class, question, &level.images[0], budget, &mut visit)
            })?;
            tally.quotients += 1;
            if listed == Some(Continue(())) && !left.contains(class) {
                if left.is_empty() {
                    return Ok(Some(left));
                }
                best = Some(left);
            }
        }
        Ok(best)
    }
}

/// What is left of a cell that solves an image.
fn settle(
    cell: &Lattice,
    level: &PrimePowerImages,
    prover: &Prover,
    found: &mut Found,
) -> Halting<Option<Lattice>> {
    let (question, budget) = (prover.question, prover.oracle.budget);
    let Some(lifted) = level.lifted(question, cell, budget)? else {
        return Ok(None);
    };
    let is_filled = |found: &Found| {
        let families = &found.families[..found.guessed().count()];
        level.is_filled(question, cell, &lifted, families, budget)
    };
    if is_filled(found)? {
        return Ok(None);
    }
    let left = cell.compose(&lifted).canonical(budget)?;
    let guess = match prover.guess(&left) {
        Err(Stop::Limit(_) | Stop::Undecided(_)) => None,
        other => other?,
    };
    if let Some(point) = guess.filter(|_| found.families.len() < MOST_FAMILIES) {
        let before = found.families.len();
        found.add(&point, prover, Some(level))?;
        if found.families.len() > before && is_filled(found)? {
            return Ok(None);
        }
    }
    Ok(Some(left))
}
