//! Benois' saturation of an automaton over a free group, and its subset automaton, built on demand.
//!
//! After saturation each state knows the states that it reaches by a word equal to 1. An element
//! then labels a path exactly if its reduced word does, with such shortcuts in between.

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;
use indexmap::IndexSet;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::budget::{Budget, Halting};
use crate::words::Letter;

/// An automaton whose edges read one letter, or none.
#[derive(Default)]
pub struct Nfa {
    pub states: usize,
    pub edges: Vec<(usize, Option<Letter>, usize)>,
}

/// A set of states that is closed under the shortcuts.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct States(u32);

/// An automaton with its shortcuts, and the part of its subset automaton built so far.
pub struct Saturated {
    /// The position of each state in a topological order of the components, by which everything here
    /// is indexed.
    rank: Vec<usize>,
    /// For each letter, its edges sorted by target.
    by_letter: Vec<Vec<(u32, u32)>>,
    shortcuts: Vec<FixedBitSet>,
    sets: IndexSet<FixedBitSet, hashbrown::DefaultHashBuilder>,
    /// `steps[set * letters + letter]`, or `UNKNOWN`.
    steps: Vec<States>,
    unions: HashMap<(States, States), States>,
}

const UNKNOWN: States = States(u32::MAX);

impl States {
    /// The empty set.
    pub const NONE: States = States(0);
}

impl Nfa {
    /// Adds a state.
    pub fn state(&mut self) -> usize {
        self.states += 1;
        self.states - 1
    }

    /// Adds a path that reads the word, through new states.
    pub fn path(&mut self, mut from: usize, word: &[Letter], to: usize) {
        for &letter in &word[..word.len().saturating_sub(1)] {
            let next = self.state();
            self.edges
                .push((std::mem::replace(&mut from, next), Some(letter), next));
        }
        self.edges.push((from, word.last().copied(), to));
    }
}

impl Saturated {
    /// All letters must be below `letters`.
    pub fn new(nfa: &Nfa, letters: usize, budget: &Budget) -> Halting<Saturated> {
        let n = nfa.states;
        let mut graph = DiGraph::<(), ()>::from_edges(
            nfa.edges
                .iter()
                .map(|&(from, _, to)| (from as u32, to as u32)),
        );
        for _ in graph.node_count()..n {
            graph.add_node(());
        }
        // Later components come first, so each is saturated after all that it can reach.
        let components: Vec<Vec<NodeIndex>> = petgraph::algo::kosaraju_scc(&graph);
        let mut rank = vec![0; n];
        for (i, state) in components.iter().flatten().enumerate() {
            rank[state.index()] = n - 1 - i;
        }
        let mut outgoing = vec![Vec::new(); n];
        let mut by_letter = vec![Vec::new(); letters];
        for &(from, letter, to) in &nfa.edges {
            outgoing[rank[from]].push((letter, rank[to]));
            if let Some(x) = letter {
                by_letter[x.0 as usize].push((rank[from] as u32, rank[to] as u32));
            }
        }
        for edges in &mut by_letter {
            edges.sort_by_key(|&(_, to)| to);
        }

        let shortcuts = vec![FixedBitSet::with_capacity(n); n];
        let mut saturated = Saturated {
            rank,
            by_letter,
            shortcuts,
            sets: IndexSet::default(),
            steps: Vec::new(),
            unions: HashMap::new(),
        };
        let mut end = n;
        for component in &components {
            saturated.saturate(end - component.len()..end, &outgoing, budget)?;
            end -= component.len();
        }
        saturated.forget();
        Ok(saturated)
    }

    fn saturate(
        &mut self,
        component: std::ops::Range<usize>,
        outgoing: &[Vec<(Option<Letter>, usize)>],
        budget: &Budget,
    ) -> Halting<()> {
        let n = self.rank.len();
        // `finished` is the part of `reach` that came from later components, and is closed already.
        let mut reach = FixedBitSet::with_capacity(n);
        let mut finished = FixedBitSet::with_capacity(n);
        let mut changed = true;
        while std::mem::take(&mut changed) {
            // A loop's states are ranked against its edges, so this takes each after the one that it
            // leads to. The other way round, each letter that cancels would cost a pass.
            for state in component.clone() {
                reach.clone_from(&self.shortcuts[state]);
                reach.insert(state);
                finished.clear();
                let mut work = n / 64;
                let mut add = |to: usize| {
                    if !finished.contains(to) {
                        work += 1 + n / 512;
                        if to < component.end {
                            &mut reach
                        } else {
                            &mut finished
                        }
                        .union_with(&self.shortcuts[to]);
                    }
                };
                let mut scanned = 0;
                for &(letter, next) in &outgoing[state] {
                    let Some(letter) = letter else {
                        add(next);
                        continue;
                    };
                    let back = &self.by_letter[letter.inverse().0 as usize];
                    let back =
                        &back[back.partition_point(|&(_, to)| (to as usize) < component.start)..];
                    scanned += back.len() / 4;
                    for &(_, to) in back
                        .iter()
                        .filter(|&&(from, _)| self.shortcuts[next].contains(from as usize))
                    {
                        add(to as usize);
                    }
                }
                budget.spend(work + scanned)?;
                reach.union_with(&finished);
                if reach != self.shortcuts[state] {
                    self.shortcuts[state].clone_from(&reach);
                    changed = true;
                }
            }
        }
        Ok(())
    }

    /// Roughly how many bytes the subset automaton has taken.
    pub fn bytes(&self) -> usize {
        self.sets.len() * (64 + self.rank.len() / 8) + 4 * self.steps.len() + 16 * self.unions.len()
    }

    /// Drops the subset automaton, and with it every [`States`] handed out.
    pub fn forget(&mut self) {
        self.sets.clear();
        self.steps.clear();
        self.unions.clear();
        self.intern(FixedBitSet::with_capacity(self.rank.len()));
    }

    /// The states that one state reaches by words equal to 1.
    pub fn around(&mut self, state: usize) -> States {
        self.intern(self.shortcuts[self.rank[state]].clone())
    }

    /// Whether the set holds a state.
    pub fn contains(&self, states: States, state: usize) -> bool {
        self.sets[states.0 as usize].contains(self.rank[state])
    }

    /// The states that a letter leads to.
    #[inline]
    pub fn step(&mut self, states: States, letter: Letter, budget: &Budget) -> Halting<States> {
        let slot = states.0 as usize * self.by_letter.len() + letter.0 as usize;
        if self.steps[slot] == UNKNOWN {
            let from = &self.sets[states.0 as usize];
            let edges = &self.by_letter[letter.0 as usize];
            let mut reached = FixedBitSet::with_capacity(from.len());
            let mut work = 20 + edges.len() / 4;
            for &(source, target) in edges {
                if from.contains(source as usize) && !reached.contains(target as usize) {
                    reached.union_with(&self.shortcuts[target as usize]);
                    work += 1 + from.len() / 512;
                }
            }
            self.steps[slot] = self.intern(reached);
            budget.spend(work)?;
        }
        Ok(self.steps[slot])
    }

    /// The states in either set.
    pub fn union(&mut self, a: States, b: States) -> States {
        let key = (a.min(b), a.max(b));
        if key.0 == States::NONE || a == b {
            return key.1;
        }
        if let Some(&known) = self.unions.get(&key) {
            return known;
        }
        let union = self.intern(&self.sets[a.0 as usize] | &self.sets[b.0 as usize]);
        self.unions.insert(key, union);
        union
    }

    fn intern(&mut self, set: FixedBitSet) -> States {
        let (index, _) = self.sets.insert_full(set);
        self.steps
            .resize(self.sets.len() * self.by_letter.len(), UNKNOWN);
        States(index as u32)
    }
}
