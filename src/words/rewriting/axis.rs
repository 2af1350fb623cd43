//! Periods: words all of whose powers are reduced. Some power of a base is conjugate to one, or is
//! trivial.
//!
//! The searches here may fail. What they return is an identity in the group, since all their steps
//! are.

use crate::limits;
use std::collections::BTreeSet;
use std::rc::Rc;

use hashbrown::HashMap;

use super::walk::{Rewriting, ScanEnd, ScanState, Straight};
use crate::budget::{Budget, Halting};
use crate::words::{Letter, root_of};

/// The highest power of a base that is tried for being trivial. A higher order would be split into
/// more residues than a search can go through.
const HIGHEST_ORDER: usize = 10_000;
/// The highest power that is tried for being conjugate to a period. Each try costs more than the
/// one before.
const HIGHEST_STRAIGHTENED: usize = 60;
/// How many conjugates along a ray are compared. More find shorter ones, at a reduction each.
const CONJUGATES: usize = 48;
/// Two powers are compared across at most this many letters, beyond a few periods. A longer word
/// between them is first worn down by feeding, which is cheaper.
const WIDEST_GAP: usize = 200;
/// The most periods that are fed in one comparison. Parallel axes show within the order of a finite
/// subgroup.
const MOST_FED: usize = 400;

/// A non-empty word whose powers are all reduced.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Period {
    pub letters: Vec<Letter>,
    /// Every state with which a letter of a power leaves that power, at its start.
    pub exits: Vec<ScanState>,
}

/// `base^order = way period^copies way^-1`.
pub struct Axis {
    pub order: usize,
    pub way: Vec<Letter>,
    /// The period and its inverse; `None` if that power of the base is trivial.
    pub periods: Option<[Rc<Period>; 2]>,
    pub copies: usize,
}

/// `lower^below between upper^above = between`: two powers run along one axis.
#[derive(Clone, Copy)]
pub struct Ratio {
    pub below: i64,
    pub above: usize,
}

impl dyn Rewriting + '_ {
    /// The word as a period, if it is one. Each letter's walk through ever more copies ends or
    /// repeats.
    pub fn period(&self, letters: &[Letter], budget: &Budget) -> Halting<Option<Period>> {
        let mut exits = BTreeSet::new();
        for (i, &letter) in letters.iter().enumerate() {
            let mut scan_end = self.over(self.look(letter), &letters[..i], budget)?;
            while let ScanEnd::Through(state) = scan_end
                && exits.insert(state)
            {
                scan_end = self.over(state, letters, budget)?;
            }
            if let ScanEnd::Hit(_) = scan_end {
                return Ok(None);
            }
        }
        Ok((!letters.is_empty()).then(|| Period {
            letters: letters.to_vec(),
            exits: exits.into_iter().collect(),
        }))
    }

    /// A word's root as a period both ways, and how many copies of it the word has.
    fn periods(
        &self,
        word: &[Letter],
        budget: &Budget,
    ) -> Halting<Option<([Rc<Period>; 2], usize)>> {
        let root = root_of(word);
        if let Some(forwards) = self.period(root, budget)?
            && let Some(backwards) = self.period(&self.inverted(root), budget)?
        {
            return Ok(Some((
                [forwards, backwards].map(Rc::new),
                word.len() / root.len(),
            )));
        }
        Ok(None)
    }

    /// The axis of a base, if one is found.
    pub fn axis(&self, base: &[Letter], budget: &Budget) -> Halting<Option<Axis>> {
        let base = self.product(&[base], budget)?;
        if let Some(Straight { order, way, core }) = self.straight(&base, budget)? {
            let (periods, copies) = self.periods(&core, budget)?.unzip();
            assert_eq!(periods.is_none(), core.is_empty(), "geodesics are reduced");
            return Ok(Some(Axis {
                order,
                way,
                periods,
                copies: copies.unwrap_or(0),
            }));
        }
        let mut power = Vec::new();
        for order in 1..=HIGHEST_ORDER {
            self.extend(&mut power, &base, budget)?;
            if power.is_empty() {
                return Ok(Some(Axis {
                    order,
                    way: Vec::new(),
                    periods: None,
                    copies: 0,
                }));
            }
            if power.len() > limits::REWRITTEN.value {
                break;
            }
            if order <= HIGHEST_STRAIGHTENED
                && let Some(axis) = self.straightened(&power, order, budget)?
            {
                return Ok(Some(axis));
            }
        }
        Ok(None)
    }

    /// Conjugates a reduced word along its own powers, while that shortens it, until it is a
    /// period.
    fn straightened(
        &self,
        word: &[Letter],
        order: usize,
        budget: &Budget,
    ) -> Halting<Option<Axis>> {
        let mut way = Vec::new();
        let mut core = word.to_vec();
        loop {
            if let Some((periods, copies)) = self.periods(&core, budget)? {
                return Ok(Some(Axis {
                    order,
                    way,
                    periods: Some(periods),
                    copies,
                }));
            }
            let Some(step) = self.shortening(&core, budget)? else {
                return Ok(None);
            };
            core = self.product(&[&self.inverted(&step), &core, &step], budget)?;
            self.extend(&mut way, &step, budget)?;
        }
    }

    /// The best of some conjugators on the way to a high power, if it shortens the word.
    fn shortening(&self, word: &[Letter], budget: &Budget) -> Halting<Option<Vec<Letter>>> {
        let ray = self.product(&[word; 4], budget)?;
        let reach = ray.len().div_ceil(2);
        let stride = reach.div_ceil(CONJUGATES).max(1);
        let mut conjugate = word.to_vec();
        let mut best = (word.len(), 0);
        let mut passed = 0;
        // The first letters are taken one by one, since a short conjugator is the likeliest.
        while passed < reach {
            let step =
                &ray[passed..reach.min(passed + if passed < CONJUGATES / 4 { 1 } else { stride })];
            conjugate = self.product(&[&self.inverted(step), &conjugate, step], budget)?;
            passed += step.len();
            best = best.min((conjugate.len(), passed));
        }
        Ok((best.1 > 0).then(|| ray[..best.1].to_vec()))
    }

    /// Feeds `upper` to `... lower lower between`, until the word above the copies of `lower`
    /// recurs or grows. Each cap on that is raised by the slack.
    pub fn ratio(
        &self,
        [lower, between, upper]: [&[Letter]; 3],
        slack: usize,
        budget: &Budget,
    ) -> Halting<Option<Ratio>> {
        let both = lower.len() + upper.len();
        if between.len() > WIDEST_GAP + 4 * both + slack {
            return Ok(None);
        }
        let spare = upper.len() / lower.len() + 3;
        // Throughout, `lower^peeled between upper^fed = top`.
        let mut top = between.to_vec();
        let mut peeled = 0;
        let mut seen: HashMap<Vec<Letter>, (i64, usize)> = HashMap::new();
        for fed in 0..MOST_FED + slack {
            if let Some((earlier_peeled, earlier_fed)) = seen.insert(top.clone(), (peeled, fed)) {
                return Ok(Some(Ratio {
                    below: peeled - earlier_peeled,
                    above: fed - earlier_fed,
                }));
            }
            if top.len() > between.len() + 8 * both + slack {
                break;
            }
            let mut word = lower.repeat(spare);
            self.extend(&mut word, &top, budget)?;
            self.extend(&mut word, upper, budget)?;
            budget.spend(20 + word.len() / 4)?;
            let whole = word
                .chunks_exact(lower.len())
                .take_while(|chunk| *chunk == lower)
                .count();
            peeled += spare as i64 - whole as i64;
            top = word.split_off(whole * lower.len());
        }
        Ok(None)
    }
}
