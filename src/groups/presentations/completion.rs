//! Knuth and Bendix's completion of a presentation, which can pause between any two steps.
//!
//! The shortest critical pair becomes the next rule. Pairs wait as the numbers of their two rules, and
//! are dropped if either has gone.
//!
//! Invariant: each rule holds in the group, and the rules and the waiting equations present it.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use hashbrown::HashMap;
use petgraph::{algo::toposort, graph::DiGraph};

use super::presentation::Presentation;
use crate::budget::{Budget, Halting, Stop};
use crate::effort;
use crate::groups::algorithms::orbit::Orbit;
use crate::integers::Int;
use crate::limits;
use crate::words::{Generator, Letter, inverse_of};

/// The most waiting pairs, and the most entries of a trie: about 130 MB each.
const MOST: [usize; 2] = [8_000_000, 30_000_000];
const FULL: Stop = Stop::Undecided("the completion has too many rules");

/// Which side of an equation is replaced by the other.
#[derive(Clone, Copy)]
pub enum Order {
    Shortlex,
    /// First the letters of the greatest generator count, and so on. It collects words in
    /// polycyclic groups. The first generator is the greatest, or else the last.
    Recursive {
        is_first_greatest: bool,
    },
}

/// A rewriting system. Inside, generator `i` is `Generator(i)`.
#[derive(Clone)]
pub struct Completion {
    generators: Vec<Generator>,
    positions: HashMap<Generator, usize>,
    order: Order,
    /// Each with its left side first. Those that have gone are `None`.
    rules: Vec<Option<[Vec<Letter>; 2]>>,
    /// The left sides, read forwards and backwards.
    tries: [Trie; 2],
    equations: Vec<[Vec<Letter>; 2]>,
    pairs: BinaryHeap<Reverse<Pair>>,
    /// The rules from this one on have yet to be overlapped.
    overlapped: usize,
}

/// So many letters end the left side of one rule, and start that of another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pair {
    length: u32,
    rules: [u32; 2],
    overlap: u32,
}

#[derive(Clone)]
struct Trie {
    width: usize,
    /// A row for each node. The root is 0, which also stands for no child.
    children: Vec<u32>,
    rules: Vec<Option<u32>>,
}

impl Trie {
    fn child(&self, node: usize, letter: Letter) -> Option<usize> {
        Some(self.children[node * self.width + letter.0 as usize] as usize)
            .filter(|&child| child > 0)
    }

    fn node<'w>(&self, mut word: impl Iterator<Item = &'w Letter>) -> Option<usize> {
        word.try_fold(0, |node, &letter| self.child(node, letter))
    }

    fn set<'w>(&mut self, word: impl Iterator<Item = &'w Letter>, rule: Option<u32>) {
        let mut node = 0;
        for letter in word {
            let entry = node * self.width + letter.0 as usize;
            if self.children[entry] == 0 {
                self.children[entry] = self.rules.len() as u32;
                self.rules.push(None);
                self.children.resize(self.rules.len() * self.width, 0);
            }
            node = self.children[entry] as usize;
        }
        self.rules[node] = rule;
    }

    /// The rules whose words go on from a node.
    fn below(&self, node: Option<usize>, budget: &Budget) -> Halting<Vec<u32>> {
        let (mut open, mut found) = (Vec::from_iter(node), Vec::new());
        while let Some(node) = open.pop() {
            budget.spend(1 + self.width / 4)?;
            found.extend(self.rules[node]);
            open.extend((0..self.width as u32).filter_map(|x| self.child(node, Letter(x))));
        }
        Ok(found)
    }
}

impl Order {
    fn compare(self, mut u: &[Letter], mut v: &[Letter]) -> Ordering {
        let Order::Recursive { .. } = self else {
            return (u.len(), u).cmp(&(v.len(), v));
        };
        // The smaller of the last letters goes. If nothing else is left, its word is the greater.
        let mut tie = Ordering::Equal;
        while let ([left @ .., x], [right @ .., y]) = (u, v) {
            match x.cmp(y) {
                Ordering::Equal => (u, v) = (left, right),
                Ordering::Less => (u, tie) = (left, Ordering::Greater),
                Ordering::Greater => (v, tie) = (right, Ordering::Less),
            }
        }
        u.len().cmp(&v.len()).then(tie)
    }
}

impl Completion {
    /// No step yet.
    pub fn new(presentation: &Presentation, order: Order) -> Completion {
        let mut generators = presentation.generators.clone();
        if let Order::Recursive {
            is_first_greatest: true,
        } = order
        {
            generators.reverse();
        }
        let width = 2 * generators.len();
        let trie = Trie {
            width,
            children: vec![0; width],
            rules: vec![None],
        };
        let mut completion = Completion {
            positions: generators.iter().copied().zip(0..).collect(),
            generators,
            order,
            rules: Vec::new(),
            tries: [trie.clone(), trie],
            equations: Vec::new(),
            pairs: BinaryHeap::new(),
            overlapped: 0,
        };
        let halves = |relator: &Vec<Letter>| {
            let (left, right) = relator.split_at(relator.len().div_ceil(2));
            [
                completion.inside(left),
                completion.inside(&inverse_of(right)),
            ]
        };
        let inverses = (0..width as u32).map(|x| [vec![Letter(x), Letter(x ^ 1)], Vec::new()]);
        let relators = presentation.relators.iter().rev().map(halves);
        completion.equations = relators.chain(inverses).collect();
        completion
    }

    fn inside(&self, word: &[Letter]) -> Vec<Letter> {
        let to_inner = |x: &Letter| Letter(2 * self.positions[&x.generator()] as u32 + x.0 % 2);
        word.iter().map(to_inner).collect()
    }

    /// One that ends after a short effort, in some order, or else the one in the shortlex order.
    pub fn in_best_order(presentation: &Presentation, budget: &Budget) -> Halting<Completion> {
        let mut completion = Completion::new(presentation, Order::Shortlex);
        budget.look_for(effort::SHORT, || completion.finish(budget).map(Some))?;
        for is_first_greatest in [true, false] {
            let mut other = Completion::new(presentation, Order::Recursive { is_first_greatest });
            if !completion.is_finished()
                && budget
                    .look_for(effort::SHORT, || other.finish(budget).map(Some))?
                    .is_some()
            {
                completion = other;
            }
        }
        Ok(completion)
    }

    /// Goes on until it ends, which it may never do.
    pub fn finish(&mut self, budget: &Budget) -> Halting<()> {
        while !self.is_finished() {
            self.step(budget)?;
        }
        Ok(())
    }

    /// Whether equal elements have equal reduced words.
    pub fn is_finished(&self) -> bool {
        self.equations.is_empty() && self.pairs.is_empty() && self.overlapped == self.rules.len()
    }

    /// A word for the same element, to which no rule applies.
    pub fn reduced(&self, word: &[Letter], budget: &Budget) -> Halting<Vec<Letter>> {
        let to_outer =
            |x: Letter| Letter(self.generators[x.generator().index()].letter().0 + x.0 % 2);
        let reduced = self.rewrite([&self.inside(word), &[]], budget)?;
        Ok(reduced.into_iter().map(to_outer).collect())
    }

    /// The rule whose left side ends a word.
    fn ending(&self, word: &[Letter], steps: &mut usize) -> Option<&[Vec<Letter>; 2]> {
        let (trie, mut node) = (&self.tries[1], 0);
        for &letter in word.iter().rev() {
            *steps += 1;
            node = trie.child(node, letter)?;
            if let Some(rule) = trie.rules[node] {
                return self.rules[rule as usize].as_ref();
            }
        }
        None
    }

    fn rewrite(&self, [u, v]: [&[Letter]; 2], budget: &Budget) -> Halting<Vec<Letter>> {
        let mut waiting = Vec::from_iter(u.iter().chain(v).rev().copied());
        let mut kept = Vec::with_capacity(waiting.len());
        while let Some(letter) = waiting.pop() {
            kept.push(letter);
            let mut steps = 0;
            if let Some([left, right]) = self.ending(&kept, &mut steps) {
                kept.truncate(kept.len() - left.len());
                waiting.extend(right.iter().rev());
                limits::SPELLING.check(waiting.len() + kept.len())?;
            }
            budget.spend(1 + steps / 4)?;
        }
        Ok(kept)
    }

    /// The two reduced words of a pair, unless a rule of it has gone.
    fn sides(&self, pair: Pair, budget: &Budget) -> Halting<Option<[Vec<Letter>; 2]>> {
        let [Some([u, first]), Some([v, second])] = pair.rules.map(|i| &self.rules[i as usize])
        else {
            return Ok(None);
        };
        let overlap = pair.overlap as usize;
        budget.spend(10)?;
        Ok(Some([
            self.rewrite([first, &v[overlap..]], budget)?,
            self.rewrite([&u[..u.len() - overlap], second], budget)?,
        ]))
    }

    /// Makes one step, unless it is finished.
    pub fn step(&mut self, budget: &Budget) -> Halting<()> {
        budget.spend(10)?;
        if self.pairs.len() > MOST[0] || self.tries.iter().any(|trie| trie.children.len() > MOST[1])
        {
            return Err(FULL);
        }
        if let Some([u, v]) = self.equations.last() {
            let sides = [
                self.rewrite([u, &[]], budget)?,
                self.rewrite([v, &[]], budget)?,
            ];
            let number = self.equations.len() - 1;
            self.add_rule(sides, budget)?;
            self.equations.remove(number);
        } else if self.overlapped < self.rules.len() {
            let pairs = self.overlaps(self.overlapped as u32, budget)?;
            self.pairs.extend(pairs.into_iter().map(Reverse));
            self.overlapped += 1;
        } else if let Some(&Reverse(pair)) = self.pairs.peek() {
            self.equations.extend(self.sides(pair, budget)?);
            self.pairs.pop();
        }
        Ok(())
    }

    /// The rules whose left sides it reduces become equations again.
    fn add_rule(&mut self, mut sides: [Vec<Letter>; 2], budget: &Budget) -> Halting<()> {
        match self.order.compare(&sides[0], &sides[1]) {
            Ordering::Equal => return Ok(()),
            Ordering::Less => sides.reverse(),
            Ordering::Greater => {}
        }
        let left = &sides[0];
        if left.len().saturating_mul(self.tries[0].width) > MOST[1] {
            return Err(FULL);
        }
        let mut reduced = Vec::new();
        for (i, rule) in self.rules.iter().enumerate() {
            if let Some([other, _]) = rule.as_ref().filter(|sides| sides[0].len() > left.len()) {
                budget.spend((1 + other.len() - left.len()) * (1 + left.len() / 64) / 2)?;
                reduced.extend(
                    other
                        .windows(left.len())
                        .any(|window| window == left)
                        .then_some(i),
                );
            }
        }
        budget.spend(self.rules.len() / 8 + left.len() * self.tries[0].width / 4)?;
        for gone in reduced.into_iter().filter_map(|i| self.rules[i].take()) {
            self.tries[0].set(gone[0].iter(), None);
            self.tries[1].set(gone[0].iter().rev(), None);
            self.equations.push(gone);
        }
        let number = Some(self.rules.len() as u32);
        self.tries[0].set(left.iter(), number);
        self.tries[1].set(left.iter().rev(), number);
        self.rules.push(Some(sides));
        Ok(())
    }

    /// The pairs of a rule with itself and earlier ones, whose two words differ.
    fn overlaps(&self, rule: u32, budget: &Budget) -> Halting<Vec<Pair>> {
        let mut pairs = Vec::new();
        let Some([left, _]) = &self.rules[rule as usize] else {
            return Ok(pairs);
        };
        let [forwards, backwards] = &self.tries;
        for overlap in 1..left.len() {
            budget.spend(1 + overlap / 4)?;
            let after =
                forwards.below(forwards.node(left[left.len() - overlap..].iter()), budget)?;
            let before = backwards.below(backwards.node(left[..overlap].iter().rev()), budget)?;
            let after = after
                .into_iter()
                .filter(|&other| other <= rule)
                .map(|other| [rule, other]);
            let before = before
                .into_iter()
                .filter(|&other| other < rule)
                .map(|other| [other, rule]);
            for rules in after.chain(before) {
                let mut pair = Pair {
                    length: 0,
                    rules,
                    overlap: overlap as u32,
                };
                if let Some([u, v]) = self.sides(pair, budget)?.filter(|[u, v]| u != v) {
                    pair.length = (u.len() + v.len()) as u32;
                    pairs.push(pair);
                }
            }
        }
        Ok(pairs)
    }

    /// How many reduced words there are; `None` is infinity. They are the paths of an automaton, whose
    /// state is the longest end of the word that starts a left side.
    pub fn reduced_words(&self, budget: &Budget) -> Halting<Option<Int>> {
        let mut states = Orbit::new([Vec::new()], self.tries[0].width, None);
        let mut automaton = DiGraph::<(), ()>::new();
        automaton.add_node(());
        while let Some((from, letter)) = states.next_step() {
            let word = [&states.points[from][..], &[Letter(letter as u32)]].concat();
            budget.spend(20 + word.len().pow(2) / 8)?;
            if self.ending(&word, &mut 0).is_none() {
                let mut ends = (0..word.len()).map(|start| &word[start..]);
                let end = ends.find(|end| self.tries[0].node(end.iter()).is_some());
                let (next, _) = states.reach(end.unwrap_or_default().to_vec())?;
                automaton.extend_with_edges([(from as u32, next as u32)]);
            }
        }
        let Ok(sorted) = toposort(&automaton, None) else {
            return Ok(None);
        };
        let mut paths = vec![Int::ONE; states.points.len()];
        for state in sorted.into_iter().rev() {
            let onwards: Int = automaton
                .neighbors(state)
                .map(|next| &paths[next.index()])
                .sum();
            paths[state.index()] += onwards;
        }
        Ok(Some(paths.swap_remove(0)))
    }
}
