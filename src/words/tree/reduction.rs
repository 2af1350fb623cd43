//! Britton's reduction of paths.
//!
//! A *pinch* replaces `t^-1 u t` by `v`, where `[u, v]` is a pair of the edge group. A path without
//! pinches is reduced, and is trivial only if it has no edge. Two powers that run along one axis
//! *merge*, so their counts may have any size.

use std::rc::Rc;

use hashbrown::HashMap;

use super::path::{
    Reading, TreeAxis, TreePeriod, TreeStep, has_edge, inverse_path, path_length, syllable_of,
};
use super::splitting::{EdgeGroup, Side, VertexGroup, product_of_powers};
use crate::budget::{Budget, Halting};
use crate::integers::Int;
use crate::limits;
use crate::words::interning::Interner;
use crate::words::word::Word;

/// An automorphism of finite order of Z or Z^2 has at most this order. A merge is looked for over so
/// many common periods, where the edge group is infinite.
const MOST_TURNS: usize = 6;

/// `q^below c p^above = c twist`, where the twist lies in a vertex group and commutes with `p`.
#[derive(Clone)]
pub struct Merge {
    pub below: Int,
    pub above: Int,
    pub twist: Word,
}

/// The tree of a splitting, with all that one statement has learnt of it.
pub struct Tree<'a> {
    pub edge: &'a EdgeGroup,
    pub budget: &'a Budget,
    /// The greatest width of a period so far.
    pub width: usize,
    /// One for an HNN extension, and two for an amalgam.
    vertices: Vec<Box<dyn VertexGroup + 'a>>,
    interner: Interner,
    pub(super) readings: HashMap<Word, Reading>,
    images: HashMap<(Side, Word), Option<Word>>,
    periods: HashMap<Vec<TreeStep>, TreePeriod>,
    pub(super) axes: HashMap<Word, Rc<TreeAxis>>,
    merges: HashMap<(TreePeriod, Vec<TreeStep>, TreePeriod), Option<Merge>>,
}

impl<'a> Tree<'a> {
    /// The tree of an edge between these groups.
    pub fn new(
        edge: &'a EdgeGroup,
        vertices: Vec<Box<dyn VertexGroup + 'a>>,
        budget: &'a Budget,
    ) -> Tree<'a> {
        Tree {
            edge,
            budget,
            width: 0,
            vertices,
            interner: Interner::default(),
            readings: HashMap::new(),
            images: HashMap::new(),
            periods: HashMap::new(),
            axes: HashMap::new(),
            merges: HashMap::new(),
        }
    }

    /// The group on one side.
    pub fn vertex(&mut self, side: Side) -> &mut (dyn VertexGroup + 'a) {
        let count = self.vertices.len();
        &mut *self.vertices[side % count]
    }

    /// The first word that this tree has met with the same program.
    pub fn interned(&mut self, word: &Word) -> Halting<Word> {
        self.interner.word(word, self.budget)
    }

    /// Whether a reduced closed path on this side is trivial.
    pub fn is_identity(&mut self, path: &[TreeStep], side: Side) -> Halting<bool> {
        if path.iter().any(has_edge) {
            return Ok(false);
        }
        Ok(path.is_empty() || self.vertex(side).is_trivial(&syllable_of(path))?)
    }

    /// The reduced product of paths.
    pub fn product(&mut self, factors: &[&[TreeStep]]) -> Halting<Vec<TreeStep>> {
        let mut path = Vec::new();
        for steps in factors {
            self.extend(&mut path, steps)?;
        }
        Ok(path)
    }

    /// `by^-1 path by`, reduced.
    pub fn conjugate(&mut self, path: &[TreeStep], by: &[TreeStep]) -> Halting<Vec<TreeStep>> {
        self.product(&[&inverse_path(by), path, by])
    }

    /// The same element on the other side, if a syllable on this one lies in the edge group.
    pub fn across(&mut self, side: Side, syllable: &Word) -> Halting<Option<Word>> {
        if syllable.is_empty() {
            return Ok(Some(Word::empty()));
        }
        let key = (side, self.interned(syllable)?);
        if let Some(known) = self.images.get(&key) {
            return Ok(known.clone());
        }
        let (edge, mut image) = (self.edge, None);
        for element in &edge.finite {
            let rest = element[side].inverse().times(syllable);
            let exponents = match edge.free.is_empty() {
                true => self.vertex(side).is_trivial(&rest)?.then(Vec::new),
                false => self
                    .vertex(side)
                    .exponents(&edge.basis(side), &rest)?
                    .map(|all| all.base),
            };
            if let Some(exponents) = exponents {
                limits::INTEGER.check(exponents.iter().map(Int::bits).sum())?;
                let powers = product_of_powers(&edge.basis(1 - side), &exponents);
                image = Some(element[1 - side].times(&powers));
                break;
            }
        }
        Ok(self.images.entry(key).or_insert(image).clone())
    }

    /// Multiplies a reduced path by some steps.
    pub(super) fn extend(&mut self, path: &mut Vec<TreeStep>, steps: &[TreeStep]) -> Halting<()> {
        self.budget.grow(path, steps.len())?;
        for step in steps {
            self.budget.spend(8)?;
            match step {
                TreeStep::Syllable(word) => append_syllable(path, word),
                TreeStep::Edge(side) if self.pinch(path, &Word::empty(), *side)? => {}
                TreeStep::Edge(_) => path.push(step.clone()),
                TreeStep::Power(period, count) => self.raise(path, period, count.clone())?,
            }
        }
        Ok(())
    }

    /// Multiplies by a syllable and an edge if that edge pinches, and says whether it does.
    fn pinch(&mut self, path: &mut Vec<TreeStep>, syllable: &Word, side: Side) -> Halting<bool> {
        let Some(at) = path.iter().rposition(has_edge) else {
            return Ok(false);
        };
        if path[at].last_edge() == Some(side) {
            return Ok(false);
        }
        let (inside, steps_before) = match &path[at] {
            TreeStep::Power(period, count) => (
                period.last.syllable.clone(),
                Some((period.clone(), count - Int::ONE)),
            ),
            _ => (Word::empty(), None),
        };
        let between = Word::product([inside, syllable_of(&path[at + 1..]), syllable.clone()]);
        let Some(image) = self.across(side, &between)? else {
            return Ok(false);
        };
        path.truncate(at);
        if let Some((period, count)) = steps_before {
            self.budget.spend(period.steps.len())?;
            for step in period.copies(count).iter().chain(&period.last.rest) {
                match step {
                    TreeStep::Syllable(word) => append_syllable(path, word),
                    _ => path.push(step.clone()),
                }
            }
        }
        append_syllable(path, &image);
        Ok(true)
    }

    /// Multiplies by copies of a period. It feeds them one by one until they rest, or merge.
    fn raise(
        &mut self,
        path: &mut Vec<TreeStep>,
        period: &TreePeriod,
        mut count: Int,
    ) -> Halting<()> {
        let (mut fed, mut in_all) = (0usize, 0);
        while count > Int::ONE {
            (fed, in_all) = (fed + 1, in_all + 1);
            limits::PATH.check(in_all)?;
            // A look for a merge costs many feeds, and one that holds now will hold later.
            if fed.is_power_of_two() && self.merge_into(path, period, &mut count)? {
                fed = 0;
                continue;
            }
            if !self.pinch(path, &period.first.syllable, period.first.edge)? {
                path.push(TreeStep::Power(period.clone(), count));
                return Ok(());
            }
            self.extend(path, &period.first.rest)?;
            count -= Int::ONE;
        }
        self.extend(path, &period.copies(count))
    }

    /// Cancels many copies at once against a power near the end of the path, and says whether it did.
    fn merge_into(
        &mut self,
        path: &mut Vec<TreeStep>,
        upper: &TreePeriod,
        count: &mut Int,
    ) -> Halting<bool> {
        let mut distance = Int::ZERO;
        for at in (0..path.len()).rev().take(self.width + 2) {
            self.budget.spend(2)?;
            if let TreeStep::Power(lower, copies) = &path[at]
                && distance <= lower.length
                && let Some(Merge {
                    below,
                    above,
                    twist,
                }) = self.merge(lower, &path[at + 1..], upper)?
            {
                let times = copies.div_floor(&below).min(count.div_floor(&above));
                if times.is_positive() {
                    let left = lower.copies(copies - &times * below);
                    let between = path.split_off(at + 1);
                    path.pop();
                    *count -= &times * above;
                    let twisted = TreeStep::Syllable(twist.pow(&times));
                    self.extend(path, &[left, between, vec![twisted]].concat())?;
                    return Ok(true);
                }
            }
            distance += path[at].length();
        }
        Ok(false)
    }

    /// How the powers of two periods cancel through a path, if they do so without end. That path
    /// must be no longer than the lower period.
    pub fn merge(
        &mut self,
        lower: &TreePeriod,
        between: &[TreeStep],
        upper: &TreePeriod,
    ) -> Halting<Option<Merge>> {
        let key = (lower.clone(), self.interned_path(between)?, upper.clone());
        if let Some(known) = self.merges.get(&key) {
            return Ok(known.clone());
        }
        let between = self.product(&[between])?;
        let merge = self.find_merge(lower, &between, upper)?;
        Ok(self.merges.entry(key).or_insert(merge).clone())
    }

    /// The longer period is written out a copy at a time, so each merge that this needs is of shorter ones.
    fn find_merge(
        &mut self,
        lower: &TreePeriod,
        between: &[TreeStep],
        upper: &TreePeriod,
    ) -> Halting<Option<Merge>> {
        let common = lower.length.lcm(&upper.length);
        let [below, above] = [lower, upper].map(|period| common.div_floor(&period.length));
        let rounds = below.clone().min(above.clone());
        let parted = path_length(between) + lower.length.clone().min(upper.length.clone());
        let is_finite = self.edge.free.is_empty();
        let turns = if is_finite {
            self.edge.finite.len()
        } else {
            MOST_TURNS
        };
        let side = upper.first.edge;
        let mut carried = between.to_vec();
        for turn in (1..=turns).map(Int::from) {
            for round in 0..rounds.to_size() {
                limits::PATH.check(round)?;
                let share = |n: &Int| {
                    let up_to = |round: usize| (n * Int::from(round)).div_floor(&rounds);
                    up_to(round + 1) - up_to(round)
                };
                let [left, right] = [lower.copies(share(&below)), upper.copies(share(&above))];
                carried = self.product(&[&left, &carried, &right])?;
                if path_length(&carried) >= parted {
                    return Ok(None);
                }
                // Axes that run together for this long do so for all the rounds that are to come.
                if round > MOST_TURNS + turns {
                    limits::PATH.check(rounds.to_size())?;
                }
            }
            let twist = self.product(&[&inverse_path(between), &carried])?;
            if twist.iter().any(has_edge) {
                return Ok(None);
            }
            let twist = if self.is_identity(&twist, side)? {
                Word::empty()
            } else if !is_finite && self.commute(&twist, &upper.steps, side)? {
                syllable_of(&twist)
            } else {
                continue;
            };
            return Ok(Some(Merge {
                below: below * &turn,
                above: above * turn,
                twist,
            }));
        }
        Ok(None)
    }

    /// Whether two closed paths on this side commute.
    pub fn commute(
        &mut self,
        first: &[TreeStep],
        second: &[TreeStep],
        side: Side,
    ) -> Halting<bool> {
        let commutator =
            self.product(&[&inverse_path(first), &inverse_path(second), first, second])?;
        self.is_identity(&commutator, side)
    }

    pub(super) fn interned_path(&mut self, path: &[TreeStep]) -> Halting<Vec<TreeStep>> {
        let step = |step: &TreeStep| match step {
            TreeStep::Syllable(word) => self.interned(word).map(TreeStep::Syllable),
            other => Ok(other.clone()),
        };
        path.iter().map(step).collect()
    }

    /// The period with these steps.
    pub(super) fn period(&mut self, steps: Vec<TreeStep>) -> Halting<TreePeriod> {
        let steps = self.interned_path(&steps)?;
        if let Some(known) = self.periods.get(&steps) {
            return Ok(known.clone());
        }
        self.budget.spend(40 * steps.len())?;
        let period = TreePeriod::new(steps.clone());
        limits::NESTED_POWERS.check(period.depth)?;
        self.width = self.width.max(period.width);
        Ok(self.periods.entry(steps).or_insert(period).clone())
    }
}

fn append_syllable(path: &mut Vec<TreeStep>, word: &Word) {
    let joined = match path.pop_if(|last| !has_edge(last)) {
        Some(TreeStep::Syllable(last)) => last.times(word),
        _ => word.clone(),
    };
    path.extend((!joined.is_empty()).then_some(TreeStep::Syllable(joined)));
}
