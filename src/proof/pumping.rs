//! The next step on a case's word in a group with a rewriting, by the rules of pumping.
//!
//! From left to right, each base becomes a period with a positive exponent. The first letter or power
//! that may cancel into what lies before it is mended.

use hashbrown::{HashMap, HashSet};
use num_traits::Signed;

use super::arithmetic::dividing;
use super::cancelling::writing_out;
use crate::budget::{Budget, Halting, Stop};
use crate::checker::case::{Case, Item};
use crate::checker::cover::Table;
use crate::checker::statement::Word;
use crate::checker::steps::Step;
use crate::checker::traces::inverse;
use crate::groups::{Group, Presentation, in_ambient, relators_of};
use crate::words::{Generator, Letter, Ratio, Rewriting, ScanEnd};

/// Where there may be flats, a branch is given up after so many periods have been fed in.
const MOST_FED: usize = 40;

const ENDLESS: Stop =
    Stop::Undecided("two powers cancel in part without end, or a base has no period");

/// Says whether something in a word may cancel, for positive exponents.
pub type MayCancel<'a> = &'a dyn Fn(&[Item]) -> Halting<bool>;

/// Chooses steps on words in one group. The letters of the labels are its generators.
pub struct Pumper<'a> {
    rewriting: &'a dyn Rewriting,
    group: &'a Group,
    numbers: HashMap<Generator, i32>,
    /// The bases whose powers are known to be reduced.
    periods: HashSet<Word>,
    /// The step that makes a period of a base, at place 0.
    axes: HashMap<Word, Step>,
    budget: &'a Budget,
}

impl<'a> Pumper<'a> {
    /// For a group that has this rewriting.
    pub fn new(group: &'a Group, rewriting: &'a dyn Rewriting, budget: &'a Budget) -> Pumper<'a> {
        Pumper {
            rewriting,
            group,
            numbers: group.generators().iter().copied().zip(1..).collect(),
            periods: HashSet::new(),
            axes: HashMap::new(),
            budget,
        }
    }

    /// The embedding of a group that lies in this one, as a cover with one sheet.
    pub fn table(&self, inner: &Group) -> Halting<Table> {
        let (generators, budget) = (self.group.generators(), self.budget);
        let mut table = Table {
            sheets: 1,
            letters: generators.len(),
            ..Table::default()
        };
        for word in inner.generator_words() {
            let image = self
                .rewriting
                .letters(&in_ambient(inner, &word, budget)?.1, budget)?;
            table.moves.push(vec![(0, self.signed(&image))]);
        }
        if let Some(system) = self.group.coxeter_system(budget)? {
            let nodes = Vec::from_iter(generators.iter().map(|&g| system.node(g)));
            let row = |&s: &usize| {
                nodes
                    .iter()
                    .map(|&t| system.diagram.bond(s, t).unwrap_or(0) as u16)
                    .collect()
            };
            table.coxeter = Some(nodes.iter().map(row).collect());
        } else {
            let presentation = Presentation::of_words(
                generators.to_vec(),
                &relators_of(self.group, budget)?,
                budget,
            )?;
            table.dehn = Some(
                presentation
                    .relators
                    .iter()
                    .map(|relator| self.signed(relator))
                    .collect(),
            );
        }
        Ok(table)
    }

    fn signed(&self, letters: &[Letter]) -> Word {
        let syllables = letters
            .iter()
            .map(|&letter| self.rewriting.syllable(letter));
        syllables
            .map(|s| self.numbers[&s.generator] * s.power)
            .collect()
    }

    fn letters(&self, word: &[i32]) -> Vec<Letter> {
        let mut letters = Vec::new();
        for x in word {
            let generator = self.group.generators()[x.unsigned_abs() as usize - 1];
            self.rewriting
                .spell(generator.pow(x.signum()), &mut letters);
        }
        letters
    }

    /// The step that writes some power of a base as a conjugate of a period's, unless the base is one.
    pub fn straightening(&mut self, at: usize, base: &Word) -> Halting<Option<Step>> {
        if !self.periods.contains(base) && !self.axes.contains_key(base) {
            let letters = self.letters(base);
            if self.rewriting.period(&letters, self.budget)?.is_some() {
                self.periods.insert(base.clone());
            } else {
                let axis = self.rewriting.axis(&letters, self.budget)?.ok_or(ENDLESS)?;
                let period = axis
                    .periods
                    .map_or(Word::new(), |[period, _]| self.signed(&period.letters));
                self.periods.insert(period.clone());
                let step = Step::Axis(
                    0,
                    axis.order as u32,
                    self.signed(&axis.way),
                    period,
                    axis.copies as i64,
                );
                self.axes.insert(base.clone(), step);
            }
        }
        Ok(match self.axes.get(base) {
            Some(Step::Axis(_, order, by, period, copies)) => {
                Some(Step::Axis(at, *order, by.clone(), period.clone(), *copies))
            }
            _ => None,
        })
    }

    /// The next steps, of which only the first may split the case. `fed` counts the periods fed in on this branch.
    pub fn steps(
        &mut self,
        case: &Case,
        fed: &mut usize,
        may_cancel: MayCancel,
    ) -> Halting<Vec<Step>> {
        let (mut ready, mut preparation) = (0, None);
        while ready < case.word.len() {
            preparation = self.preparation(case, ready)?;
            if preparation.is_some() {
                break;
            }
            ready += 1;
        }
        if !may_cancel(&case.word[..ready])? {
            return Ok(vec![
                preparation.map_or(Ok(Step::Reduced), |step| divisible(step, case))?,
            ]);
        }
        let (mut reduced, mut cancelling) = (0, ready);
        while reduced + 1 < cancelling {
            let middle = (reduced + cancelling) / 2;
            match may_cancel(&case.word[..middle])? {
                true => cancelling = middle,
                false => reduced = middle,
            }
        }
        match &case.word[reduced] {
            Item::Letter(_) => self.passing(case, reduced),
            Item::Power(_) => Ok(vec![self.feeding(case, reduced, fed)?]),
        }
    }

    /// What a power needs to be a period with a positive exponent, and apart from the one before.
    fn preparation(&mut self, case: &Case, at: usize) -> Halting<Option<Step>> {
        let Item::Power(power) = &case.word[at] else {
            return Ok(None);
        };
        let (base, exponent) = &**power;
        self.budget.spend(10 + base.len())?;
        if let Some(step) = writing_out(at, base, exponent) {
            return Ok(Some(step));
        } else if let Some(step) = self.straightening(at, base)? {
            return Ok(Some(step));
        }
        let is_continued = |item: &Item| matches!(item, Item::Power(other) if [base.clone(), inverse(base)].iter().any(|word| self.letters(word) == self.letters(&other.0)));
        Ok(if case.word[..at].last().is_some_and(is_continued) {
            Some(Step::Merge(at - 1, at))
        } else if case
            .greatest(exponent)
            .is_some_and(|most| most.is_negative())
        {
            let backwards = self.signed(&self.letters(&inverse(base)));
            Some(Step::Rebase(at, Word::new(), vec![(backwards, -1)]))
        } else if case
            .least(exponent)
            .is_some_and(|least| least.is_positive())
        {
            None
        } else {
            Some(Step::Split(exponent.clone()))
        })
    }

    /// For a letter that may cancel beyond a power. If its walk depends on a power, that is peeled or
    /// lengthened. If not, the letter's reflection commutes with each power on the way, and is moved past them.
    fn passing(&mut self, case: &Case, at: usize) -> Halting<Vec<Step>> {
        let (rewriting, budget) = (self.rewriting, self.budget);
        let mut reflection = self.letters(case.word[at].letters());
        let (mut state, mut steps) = (rewriting.look(reflection[0]), Vec::new());
        let mut passed = Vec::new();
        for (place, item) in case.word[..at].iter().enumerate().rev() {
            let letters = self.letters(item.letters());
            let mut orbit = vec![state];
            let mut end = rewriting.over(state, &letters, budget)?;
            let Item::Power(power) = item else {
                let ScanEnd::Through(next) = end else { break };
                state = next;
                passed.splice(..0, letters);
                continue;
            };
            while let ScanEnd::Through(next) = end
                && !orbit.contains(&next)
            {
                orbit.push(next);
                end = rewriting.over(next, &letters, budget)?;
            }
            if end != ScanEnd::Through(state) {
                return Ok(vec![Step::Peel(place, 1, false)]);
            } else if orbit.len() > 1 {
                let step = Step::Axis(
                    place,
                    orbit.len() as u32,
                    Word::new(),
                    power.0.repeat(orbit.len()),
                    1,
                );
                return Ok(vec![divisible(step, case)?]);
            }
            let way = std::mem::take(&mut passed);
            reflection =
                rewriting.product(&[&way, &reflection, &rewriting.inverted(&way)], budget)?;
            steps.push(Step::Axis(
                place,
                1,
                self.signed(&reflection),
                power.0.clone(),
                1,
            ));
        }
        if steps.is_empty() {
            Err(ENDLESS)
        } else {
            Ok(steps)
        }
    }

    /// For a power that cannot rest. It is put on the axis of the power before it, or else one period is fed in.
    fn feeding(&mut self, case: &Case, at: usize, fed: &mut usize) -> Halting<Step> {
        let is_power = |item: &Item| matches!(item, Item::Power(_));
        if let Some(lower) = case.word[..at].iter().rposition(is_power) {
            let between = Vec::from_iter(
                case.word[lower + 1..at]
                    .iter()
                    .flat_map(Item::letters)
                    .copied(),
            );
            let words = [
                case.word[lower].letters(),
                &between,
                case.word[at].letters(),
            ];
            let [q, c, p] = words.map(|word| self.letters(word));
            if let Some(Ratio { below, above }) =
                self.rewriting.ratio([&q, &c, &p], *fed, self.budget)?
            {
                let step = Step::Axis(
                    at,
                    above as u32,
                    inverse(&between),
                    words[0].to_vec(),
                    -below,
                );
                return divisible(step, case);
            }
            *fed += 1;
        }
        if *fed > MOST_FED && !self.rewriting.is_hyperbolic() {
            return Err(ENDLESS);
        }
        Ok(Step::Peel(at, 1, true))
    }
}

/// A step, or else one towards knowing the residue that it needs.
fn divisible(step: Step, case: &Case) -> Halting<Step> {
    if let Step::Axis(at, order, ..) = &step
        && let Item::Power(power) = &case.word[*at]
        && let Some(division) = dividing(&power.1, &(*order).into())?
    {
        return Ok(division);
    }
    Ok(step)
}
