//! Multiplying a symbolic path by one more factor, case by case: *sign*, *pinch*, *rest*, *feed*,
//! *peel*, *merge* and *end*.

use std::rc::Rc;

use super::stack::{Entries, Entry};
use super::vertices::{Pinch, Vertices};
use crate::budget::Halting;
use crate::integers::{Congruence, Form, Int, Range};
use crate::solver::case::{Case, Origin};
use crate::solver::exponent::Exponent;
use crate::solver::walk::{Product, Progress};
use crate::words::{
    Core, Factor, Merge, Side, Tree, TreePeriod, TreeStep, Word, inverse_path, path_length,
    power_of,
};
use crate::{effort, limits};

/// One thing that is still to be done to a stack or its case.
#[derive(Clone)]
pub enum TreeTask {
    Bound(Form, Range),
    Divide(Congruence),
    Multiply(Factor),
    /// The entries from this position on. A pump among them has a count of either sign.
    Read(Rc<[Entry]>, usize),
    /// A pump whose count is positive meets the stack.
    Meet(TreePeriod, Exponent),
    /// Goes onto the stack without a pinch.
    Rest(Entry),
    /// Replaces the last edge of the stack, and the syllable after it, by this image.
    Cross(Rc<[Entry]>),
    /// Writes out the last copy of the pump at this height, which may have been its only one.
    Peel {
        at: usize,
        is_only: bool,
    },
    /// Cuts the stack to this height.
    Truncate(usize),
    /// Asks where the stack, which has no edge, is trivial.
    End,
}

type TreeProduct = Product<Entries, TreeTask>;
type Alternatives = Vec<Vec<TreeTask>>;

/// Applies the rules, in one tree.
pub struct Pincher<'t, 'a> {
    pub tree: &'t mut Tree<'a>,
    pub vertices: &'t mut Vertices<'a>,
    /// The lowest height of the stack on which a rule has relied.
    pub seen: &'t mut usize,
    pub merges: &'t mut u64,
}

fn read(entries: impl Into<Rc<[Entry]>>) -> TreeTask {
    TreeTask::Read(entries.into(), 0)
}

fn vanishing(count: &Exponent) -> TreeTask {
    TreeTask::Bound(count.numerator.clone(), Range::exactly(Int::ZERO))
}

fn positive(count: &Exponent) -> TreeTask {
    TreeTask::Bound(
        count.numerator.clone(),
        Range::at_least(count.denominator.clone()),
    )
}

fn only(tasks: impl Into<Vec<TreeTask>>) -> Alternatives {
    vec![tasks.into()]
}

/// The alternative of a pinch: its conditions, and then some more tasks.
fn under(pinch: Pinch, more: &[TreeTask]) -> Vec<TreeTask> {
    let conditions = pinch.conditions.into_iter().map(TreeTask::Divide);
    let cross = TreeTask::Cross(pinch.image.into());
    conditions
        .chain([cross])
        .chain(more.iter().cloned())
        .collect()
}

/// Whether a count is known, and so small that its copies are sure to be used up soon.
pub fn is_small(count: &Exponent) -> bool {
    count
        .as_constant()
        .is_some_and(|n| n.abs().to_size() <= effort::UNROLLED_LETTERS)
}

impl Pincher<'_, '_> {
    /// Works off the tasks, until there are none or the case splits.
    pub fn run(&mut self, product: &mut TreeProduct) -> Halting<Progress<TreeTask>> {
        let budget = self.tree.budget;
        while let Some(task) = product.tasks.pop() {
            budget.spend(10)?;
            let case = &mut product.case;
            let if_so = |is_possible: bool| Vec::from_iter(is_possible.then(Vec::new));
            let mut alternatives = match task {
                TreeTask::Bound(form, range) => {
                    if_so(Case::bound(case, &form, &range, Origin::Assumed, budget)?)
                }
                TreeTask::Divide(Congruence { form, modulus }) => if_so(Case::divide(
                    case,
                    &form,
                    &modulus,
                    Origin::Assumed,
                    budget,
                )?),
                TreeTask::Multiply(factor) => self.multiply(&factor)?,
                TreeTask::Read(entries, from) => self.read(product, entries, from)?,
                TreeTask::Meet(period, count) => match self.meet(product, period, count)? {
                    Some(alternatives) => alternatives,
                    None => return Ok(Progress::Endless),
                },
                TreeTask::Rest(entry) => {
                    self.push(&mut product.stack.0, entry)?;
                    continue;
                }
                TreeTask::Cross(image) => self.cross(&mut product.stack.0, image)?,
                TreeTask::Peel { at, is_only } => {
                    self.peel(&mut product.stack.0, at, is_only)?;
                    continue;
                }
                TreeTask::Truncate(height) => {
                    product.stack.0.truncate(height);
                    continue;
                }
                TreeTask::End => self.end(product)?,
            };
            alternatives.retain(|tasks| match tasks.first() {
                Some(TreeTask::Bound(form, range)) => product.case.may_reach(form, range),
                _ => true,
            });
            match alternatives.len() {
                0 => return Ok(Progress::Empty),
                1 => product.next(alternatives.remove(0)),
                _ => return Ok(Progress::Split(alternatives)),
            }
        }
        Ok(Progress::Done)
    }

    /// A constant is its reduced path. A base is conjugate to a syllable or to copies of a period.
    fn multiply(&mut self, Factor { word, exponent }: &Factor) -> Halting<Alternatives> {
        let word = self.tree.interned(word)?;
        let Some(form) = exponent else {
            return Ok(only([read(Entry::all_of(&self.tree.path(&word)?))]));
        };
        let axis = self.tree.axis(&word)?;
        let core = match &axis.core {
            Core::Elliptic(_, base) => {
                Entry::Power(base.clone(), Exponent::new(form.clone(), Int::ONE))
            }
            Core::Hyperbolic(period, copies) => {
                Entry::Pump(period.clone(), Exponent::new(form.times(copies), Int::ONE))
            }
        };
        let [there, back] = [&axis.way, &inverse_path(&axis.way)].map(|way| Entry::all_of(way));
        Ok(only([read(there), read([core]), read(back)]))
    }

    /// Puts an entry on a stack, and joins it to a constant or a power of the same word.
    fn push(&mut self, stack: &mut Vec<Entry>, entry: Entry) -> Halting<()> {
        match entry {
            Entry::Constant(mut word) => {
                if let Some(Entry::Constant(last)) =
                    stack.pop_if(|last| matches!(last, Entry::Constant(_)))
                {
                    word = last.times(&word);
                }
                if !word.is_empty() {
                    stack.push(Entry::Constant(self.tree.interned(&word)?));
                }
            }
            Entry::Power(word, _) if word.is_empty() => {}
            Entry::Power(word, mut count) => {
                let word = self.tree.interned(&word)?;
                let is_alike =
                    |last: &mut Entry| matches!(last, Entry::Power(base, _) if *base == word);
                if let Some(Entry::Power(_, earlier)) = stack.pop_if(is_alike) {
                    count = count.combine(&Int::ONE, &Int::ONE, &earlier);
                }
                match count.as_constant() {
                    Some(n) => self.push(stack, Entry::Constant(word.pow(n)))?,
                    None => stack.push(Entry::Power(word, count)),
                }
            }
            other => stack.push(other),
        }
        Ok(())
    }

    /// Reads on until a case may split.
    fn read(
        &mut self,
        product: &mut TreeProduct,
        entries: Rc<[Entry]>,
        from: usize,
    ) -> Halting<Alternatives> {
        let Some(entry) = entries.get(from).cloned() else {
            return Ok(only([]));
        };
        product.next([TreeTask::Read(entries, from + 1)]);
        match entry {
            Entry::Pump(period, count) => self.sign(product, period, count),
            Entry::Edge(side) => {
                let pinches = self.pinches(product, Word::empty(), side)?;
                Ok(rest_or_pinch(entry, pinches, &[]))
            }
            syllable => Ok(only([TreeTask::Rest(syllable)])),
        }
    }

    /// Where the last edge of the stack pinches with one that follows this word.
    fn pinches(
        &mut self,
        product: &mut TreeProduct,
        ahead: Word,
        side: Side,
    ) -> Halting<Vec<Pinch>> {
        let at = product.stack.0.iter().rposition(Entry::has_edge);
        *self.seen = (*self.seen).min(at.unwrap_or(0));
        let Some(at) = at else { return Ok(Vec::new()) };
        let behind = match &product.stack.0[at] {
            Entry::Edge(last) if *last != side => Word::empty(),
            Entry::Pump(period, _) if period.last.edge != side => period.last.syllable.clone(),
            _ => return Ok(Vec::new()),
        };
        self.settle_above(product, at + 1)?;
        let (edge, mut syllable) = (self.tree.edge, Vec::new());
        let between = product.stack.0[at + 1..].iter().cloned();
        for entry in [Entry::Constant(behind)]
            .into_iter()
            .chain(between)
            .chain([Entry::Constant(ahead)])
        {
            self.push(&mut syllable, entry)?;
        }
        if let [] | [Entry::Constant(_)] = &syllable[..] {
            let word = match syllable.pop() {
                Some(Entry::Constant(word)) => word,
                _ => Word::empty(),
            };
            let pinch = |image| Pinch {
                conditions: Vec::new(),
                is_everywhere: true,
                image: vec![Entry::Constant(image)],
            };
            return Ok(Vec::from_iter(self.tree.across(side, &word)?.map(pinch)));
        }
        let oriented = |pair: &[Word; 2]| [pair[side].clone(), pair[1 - side].clone()];
        let mut all = Vec::new();
        for [here, there] in edge.finite.iter().map(oriented) {
            let mut rest = syllable.clone();
            self.push(&mut rest, Entry::Constant(here.inverse()))?;
            let basis = edge.free.iter().map(oriented).collect();
            for mut pinch in self
                .vertices
                .pinches(side, &rest, basis, &product.case.lattice)?
            {
                pinch.image.push(Entry::Constant(there.clone()));
                all.push(pinch);
            }
        }
        Ok(all)
    }

    /// Makes constants of the powers whose exponents have become known, from this height up.
    fn settle_above(&mut self, product: &mut TreeProduct, height: usize) -> Halting<()> {
        if product.stack.0[height..]
            .iter()
            .any(|entry| matches!(entry, Entry::Power(..)))
        {
            for mut entry in product.stack.0.split_off(height) {
                if let Entry::Power(_, count) = &mut entry {
                    count.settle(&mut product.case, self.tree.budget)?;
                }
                self.push(&mut product.stack.0, entry)?;
            }
        }
        Ok(())
    }

    /// If the last edge lies in a pump, one copy is peeled off first.
    fn cross(&mut self, stack: &mut Vec<Entry>, image: Rc<[Entry]>) -> Halting<Alternatives> {
        let at = stack
            .iter()
            .rposition(Entry::has_edge)
            .expect("an edge has pinched");
        if let Entry::Pump(_, count) = &stack[at] {
            let fewer = count.minus(&Int::ONE);
            let peel = |condition, is_only| {
                vec![
                    condition,
                    TreeTask::Peel { at, is_only },
                    TreeTask::Cross(image.clone()),
                ]
            };
            return Ok(vec![
                peel(vanishing(&fewer), true),
                peel(positive(&fewer), false),
            ]);
        }
        stack.truncate(at);
        image
            .iter()
            .try_for_each(|entry| self.push(stack, entry.clone()))?;
        Ok(only([]))
    }

    /// What lay above the pump is left out, since the pinch replaces it.
    fn peel(&mut self, stack: &mut Vec<Entry>, at: usize, is_only: bool) -> Halting<()> {
        stack.truncate(at + 1);
        let Some(Entry::Pump(period, count)) = stack.pop() else {
            unreachable!("only a pump is peeled")
        };
        self.tree.budget.spend(10 * period.steps.len())?;
        stack.extend((!is_only).then(|| Entry::Pump(period.clone(), count.minus(&Int::ONE))));
        let copy = Entry::all_of(&period.steps);
        copy.iter()
            .try_for_each(|entry| self.push(stack, entry.clone()))
    }

    /// A pump merges with one on the stack if it can. Else it vanishes, or it or its inverse has a positive count.
    fn sign(
        &mut self,
        product: &mut TreeProduct,
        period: TreePeriod,
        mut count: Exponent,
    ) -> Halting<Alternatives> {
        if let Some(value) = count.settle(&mut product.case, self.tree.budget)? {
            let steps = power_of(&period, &value);
            if !matches!(&steps[..], [TreeStep::Power(base, _)] if base.length == period.length) {
                return Ok(only([read(Entry::all_of(&steps))]));
            }
        }
        let both_ways = [
            (period.clone(), count.clone()),
            (period.inverse(), count.negated()),
        ];
        if let Some(merged) = self.merge(product, &both_ways)? {
            *self.merges += 1;
            return Ok(merged);
        }
        let signed =
            both_ways.map(|(period, count)| vec![positive(&count), TreeTask::Meet(period, count)]);
        Ok([vec![vanishing(&count)]]
            .into_iter()
            .chain(signed)
            .collect())
    }

    /// *Rest*, or *feed* one copy. `None` says that too many have been fed.
    fn meet(
        &mut self,
        product: &mut TreeProduct,
        period: TreePeriod,
        count: Exponent,
    ) -> Halting<Option<Alternatives>> {
        let pinches = self.pinches(product, period.first.syllable.clone(), period.first.edge)?;
        let mut fed = Vec::new();
        if !pinches.is_empty() {
            if !self.tree.edge.is_acylindrical && !is_small(&count) {
                let Some(left) = product.patience.checked_sub(1) else {
                    return Ok(None);
                };
                product.patience = left;
            }
            self.tree.budget.spend(10 * period.steps.len())?;
            let fewer = Entry::Pump(period.clone(), count.minus(&Int::ONE));
            fed = vec![read(Entry::all_of(&period.first.rest)), read([fewer])];
        }
        Ok(Some(rest_or_pinch(
            Entry::Pump(period, count),
            pinches,
            &fed,
        )))
    }

    /// Looks for a pump near the top of the stack that runs along the new one's axis.
    fn merge(
        &mut self,
        product: &mut TreeProduct,
        both_ways: &[(TreePeriod, Exponent); 2],
    ) -> Halting<Option<Alternatives>> {
        let mut distance = Int::ZERO;
        let reach = self.tree.width + self.tree.edge.free.len() + 4;
        for at in (0..product.stack.0.len()).rev().take(reach) {
            if let Entry::Pump(lower, _) = product.stack.0[at].clone()
                && distance <= lower.length
            {
                for (upper, count) in both_ways {
                    if let Some(merge) = self.relation(&lower, &product.stack.0[at + 1..], upper)?
                        && let Some(merged) = self.merged(product, at, upper, count, merge)?
                    {
                        *self.seen = (*self.seen).min(at);
                        return Ok(Some(merged));
                    }
                }
            }
            match product.stack.0[at].length() {
                Some(length) => distance += length,
                None => break,
            }
        }
        Ok(None)
    }

    /// The merge that holds for all values of the unknown powers between two pumps. It must hold
    /// without them, and each must commute with the lower period as seen from there.
    fn relation(
        &mut self,
        lower: &TreePeriod,
        between: &[Entry],
        upper: &TreePeriod,
    ) -> Halting<Option<Merge>> {
        let (mut known, mut unknown) = (Vec::new(), Vec::new());
        for entry in between {
            match entry {
                Entry::Edge(side) => known.push(TreeStep::Edge(*side)),
                Entry::Constant(word) => known.push(TreeStep::Syllable(word.clone())),
                Entry::Pump(period, count) => known.extend(
                    period.copies(count.as_constant().expect("its length is known").clone()),
                ),
                Entry::Power(word, _) => {
                    unknown.push((known.len(), TreeStep::Syllable(word.clone())))
                }
            }
        }
        debug_assert!(path_length(&known) <= lower.length);
        // In an acylindrical splitting that would need a finite order, which a pinch splits by.
        if !unknown.is_empty() && self.tree.edge.is_acylindrical {
            return Ok(None);
        }
        let Some(merge) = self.tree.merge(lower, &known, upper)? else {
            return Ok(None);
        };
        for (position, base) in unknown {
            let seen = self
                .tree
                .conjugate(&[base], &inverse_path(&known[..position]))?;
            if !self.tree.commute(&seen, &lower.steps, lower.first.edge)? {
                return Ok(None);
            }
        }
        Ok(Some(merge))
    }

    /// With `q^a c p^b = c w`, the product `q^N c p^M` is `q^(N - a m) c w^m p^(M - b m)` for every `m`.
    /// That leaves one of the two counts as a residue, whichever has fewer.
    fn merged(
        &mut self,
        product: &mut TreeProduct,
        at: usize,
        upper: &TreePeriod,
        upper_count: &Exponent,
        Merge {
            below,
            above,
            twist,
        }: Merge,
    ) -> Halting<Option<Alternatives>> {
        let Entry::Pump(lower, mut lower_count) = product.stack.0[at].clone() else {
            unreachable!("only pumps merge")
        };
        lower_count.settle(&mut product.case, self.tree.budget)?;
        let sides = [(upper_count, &above), (&lower_count, &below)];
        let is_residue = |(count, step): &(&Exponent, &Int)| {
            count.as_constant().is_some_and(|n| n.abs() < **step)
        };
        if sides.iter().any(is_residue) {
            return Ok(None);
        }
        let residues = |(count, step): (&Exponent, &Int)| match count.as_constant() {
            Some(_) => Int::ONE,
            None => step.clone(),
        };
        let (count, step) = sides[usize::from(residues(sides[1]) < residues(sides[0]))];
        let cases = residues((count, step)).to_size();
        limits::PATH.check(cases)?;
        self.tree
            .budget
            .spend(30 * cases * (product.stack.0.len() - at))?;
        let first = count.as_constant().map_or(Int::ZERO, |n| n.modulo(step));
        let with_residue = |offset: usize| {
            let (division, rounds) = count.divided(&(&first + Int::from(offset)), step);
            let less = |count: &Exponent, step: &Int| count.combine(&Int::ONE, &-step, &rounds);
            let mut entries = vec![Entry::Pump(lower.clone(), less(&lower_count, &below))];
            entries.extend_from_slice(&product.stack.0[at + 1..]);
            entries.push(Entry::Power(twist.clone(), rounds.clone()));
            entries.push(Entry::Pump(upper.clone(), less(upper_count, &above)));
            vec![
                TreeTask::Divide(division),
                TreeTask::Truncate(at),
                read(entries),
            ]
        };
        Ok(Some((0..cases).map(with_residue).collect()))
    }

    fn end(&mut self, product: &mut TreeProduct) -> Halting<Alternatives> {
        *self.seen = 0;
        self.settle_above(product, 0)?;
        let syllable = std::mem::take(&mut product.stack.0);
        let parts = self
            .vertices
            .pinches(0, &syllable, Vec::new(), &product.case.lattice)?;
        let conditions = |part: Pinch| part.conditions.into_iter().map(TreeTask::Divide).collect();
        Ok(parts.into_iter().map(conditions).collect())
    }
}

/// Each pinch with what follows it, and *rest* unless one of them holds everywhere. To rest needs no
/// inequation: a solution at which there is a pinch is found in that pinch's case.
fn rest_or_pinch(entry: Entry, mut pinches: Vec<Pinch>, after_pinch: &[TreeTask]) -> Alternatives {
    if let Some(at) = pinches.iter().position(|pinch| pinch.is_everywhere) {
        return only(under(pinches.swap_remove(at), after_pinch));
    }
    let pinched = pinches.into_iter().map(|pinch| under(pinch, after_pinch));
    pinched.chain([vec![TreeTask::Rest(entry)]]).collect()
}
