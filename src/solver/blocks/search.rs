//! All solutions, by branching on the lowest lamp. Each branch puts a lamp out, so the search ends.

use std::rc::Rc;

use super::coins::{Payment, pay};
use super::sums::{BlockSum, LampBlock, Summer, vanishes, within};
use crate::budget::{Budget, Halting, Stop};
use crate::integers::Lattice;
use crate::solver::case::Case;
use crate::solver::collector::Collector;
use crate::solver::plan::Plan;
use crate::solver::searcher::{Searcher, Standing, Turn};
use crate::switches::{Switch, Switches};
use crate::words::{Factor, LampValues, Lamps, Word};

const VARYING: Stop = Stop::Undecided(
    "an unknown multiplies a power with an unknown exponent, and no quotient settles the equation",
);

/// The search, as one of those that take turns.
pub struct OnBlocks<'a> {
    equations: Vec<Vec<&'a Factor>>,
    summer: Summer<'a>,
    /// One for each equation, once they are known.
    sums: Option<Vec<BlockSum>>,
    open: Vec<Branch>,
    /// Whether some case had a coefficient that varies.
    gave_up: bool,
}

/// A case, with what is left of one equation. The later ones are still to come.
struct Branch {
    equation: usize,
    blocks: Rc<[LampBlock]>,
    case: Rc<Case>,
}

impl<'a> OnBlocks<'a> {
    /// The search, if the plans are equations.
    pub fn new(
        plans: &'a [Plan<Word>],
        lamps: &'a Lamps,
        budget: &'a Budget,
    ) -> Option<OnBlocks<'a>> {
        Some(OnBlocks {
            equations: plans.iter().map(Plan::path).collect::<Option<_>>()?,
            summer: Summer { lamps, budget },
            sums: None,
            open: Vec::new(),
            gave_up: false,
        })
    }

    fn sums(&self) -> &[BlockSum] {
        self.sums.as_deref().expect("they are known")
    }

    fn start(&mut self, sums: Vec<BlockSum>, root: &Rc<Case>) -> Halting<()> {
        let cursors = sums
            .iter()
            .flat_map(|sum| sum.cursor.iter().cloned().map(vanishes));
        self.open.extend(
            within(root, cursors, self.summer.budget)?.map(|case| Branch {
                equation: 0,
                blocks: sums.first().map_or(&[][..], |sum| &sum.blocks).into(),
                case,
            }),
        );
        self.sums = Some(sums);
        Ok(())
    }

    fn advance(
        &mut self,
        Branch {
            equation,
            blocks,
            mut case,
        }: Branch,
        switches: Switches,
        collector: &mut Collector,
    ) -> Halting<()> {
        let budget = self.summer.budget;
        collector.outcome.statistics.tally.cases += 1;
        if !Case::may_have_point(&mut case, budget)?
            || (switches.has(Switch::Subsumption)
                && budget.note(Switch::Subsumption, collector.covers(&case)?))
        {
            return Ok(());
        }
        let blocks: Rc<[_]> = self.summer.gathered(&blocks, &case.lattice)?.into();
        let varies = |block: &LampBlock| block.coefficient().as_constant().is_none();
        if blocks.is_empty() {
            match self.sums().get(equation + 1) {
                Some(next) => self.open.push(Branch {
                    equation: equation + 1,
                    blocks: next.blocks[..].into(),
                    case,
                }),
                None => _ = collector.accept(&case.lattice, Vec::new())?,
            }
        } else if matches!(self.summer.lamps.values, LampValues::Base(_))
            && blocks.len() > 1
            && blocks.iter().any(varies)
        {
            self.gave_up = true;
        } else {
            let branch = |case| Branch {
                equation,
                blocks: blocks.clone(),
                case,
            };
            self.open.extend(
                self.summer
                    .cancellations(&blocks, &case, None)?
                    .into_iter()
                    .rev()
                    .map(branch),
            );
        }
        Ok(())
    }

    /// Each equation by its coins. One without a solution refutes them all.
    fn by_coins(&self, turn: &Turn, collector: &mut Collector) -> Halting<Standing> {
        for sum in self.sums() {
            match pay(self.summer, sum, turn.problem)? {
                Payment::Impossible => return Ok(Standing::Answered),
                Payment::At(point) if self.sums().len() == 1 => {
                    _ = collector.accept(&Lattice::new(point, []), Vec::new())?
                }
                _ => {}
            }
        }
        if collector.is_answered() {
            Ok(Standing::Answered)
        } else {
            Err(VARYING)
        }
    }
}

impl Searcher for OnBlocks<'_> {
    fn take_turn(&mut self, turn: &Turn, collector: &mut Collector) -> Halting<Standing> {
        let (summer, budget) = (self.summer, self.summer.budget);
        let ends = budget.work().saturating_add(turn.work);
        if self.sums.is_none() {
            match turn.prepare(budget, || {
                self.equations
                    .iter()
                    .map(|factors| summer.sum_of(factors))
                    .collect()
            })? {
                Some(sums) => self.start(sums, turn.root)?,
                None => return Ok(Standing::Open),
            }
        }
        while budget.work() < ends && !self.gave_up {
            let Some(branch) = self.open.pop().filter(|_| !collector.is_answered()) else {
                return Ok(Standing::Answered);
            };
            self.advance(branch, turn.problem.switches, collector)?;
        }
        match self.gave_up {
            true => Ok(turn
                .prepare(budget, || self.by_coins(turn, collector))?
                .unwrap_or(Standing::Open)),
            false => Ok(Standing::Open),
        }
    }
}
