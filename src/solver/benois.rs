//! Membership in a rational subset of a free group, with a run: Benois' saturation.
//!
//! Wherever a letter, a word equal to 1 and the inverse letter lead from one state to another, a
//! *shortcut* joins them. An element then labels a path exactly if its reduced word does, with shortcuts
//! in between. Unlike the pruning on traces, this keeps the reason for each shortcut.

use std::collections::{BTreeSet, VecDeque};

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;
use indexmap::IndexSet;

use crate::budget::{Budget, Halting};
use crate::integers::Int;
use crate::limits;
use crate::words::{Letter, Phrase, Piece, Word};

/// An edge of an automaton. It reads one letter, or none.
pub struct Link {
    pub from: usize,
    pub letter: Option<Letter>,
    pub to: usize,
    /// What it adds to a run.
    pub run: Word,
}

/// A step that reads a word equal to 1.
#[derive(Clone, Copy)]
enum Shortcut {
    /// A link without a letter.
    Empty(usize),
    /// A link, some earlier shortcuts, and a link with the inverse letter.
    Cancelling([usize; 2]),
}

/// A set of states that is closed under the shortcuts, by its number.
type Subset = usize;

/// The subset that state 0 reaches.
const START: Subset = 0;

struct Benois<'a> {
    links: &'a [Link],
    shortcuts: Vec<Shortcut>,
    /// For each state, the shortcuts that leave it, in order.
    leaving: Vec<Vec<usize>>,
    /// For each state, those that it reaches by shortcuts.
    reach: Vec<FixedBitSet>,
    runs: HashMap<usize, Word>,
    by_letter: HashMap<Letter, Vec<usize>>,
    subsets: IndexSet<FixedBitSet, hashbrown::DefaultHashBuilder>,
    steps: HashMap<(Subset, Letter), Subset>,
    budget: &'a Budget,
}

/// The run of a path from state 0 to one of the finals whose label equals a reduced word, if there is one.
pub fn run_in_free_group(
    states: usize,
    links: &[Link],
    finals: &[usize],
    word: &Phrase,
    budget: &Budget,
) -> Halting<Option<Word>> {
    let mut benois = Benois {
        links,
        shortcuts: Vec::new(),
        leaving: vec![Vec::new(); states],
        reach: Vec::new(),
        runs: HashMap::new(),
        by_letter: HashMap::new(),
        subsets: IndexSet::default(),
        steps: HashMap::new(),
        budget,
    };
    for (i, link) in links.iter().enumerate() {
        if let Some(letter) = link.letter {
            benois.by_letter.entry(letter).or_default().push(i);
        }
    }
    // In a finite group there are no letters, and a path is all that is asked for.
    if benois.by_letter.is_empty() {
        (0..links.len()).for_each(|link| benois.record(Shortcut::Empty(link)));
        let is_final = FixedBitSet::from_iter(finals.iter().copied());
        let path = benois.path(0, &|state| is_final.contains(state), usize::MAX)?;
        return path
            .filter(|_| word.0.is_empty())
            .map(|path| benois.run_of(&path))
            .transpose();
    }
    limits::SATURATED.check(states)?;
    let Some(last) = benois.saturate(finals, word)? else {
        return Ok(None);
    };
    let (first, run) = benois.backwards(START, &word.0, last)?;
    Ok(Some(benois.run_between(0, first)?.times(&run)))
}

/// The subsets that the copies of a word lead through, until one recurs or the copies are used up.
struct Lasso {
    subsets: Vec<Subset>,
    /// Where the cycle starts.
    entry: usize,
}

impl Lasso {
    /// The position of the subset after so many copies.
    fn position(&self, copies: &Int) -> usize {
        match copies.to_usize().filter(|&n| n < self.subsets.len()) {
            Some(position) => position,
            None => {
                self.entry
                    + (copies - Int::from(self.entry))
                        .modulo(&(self.subsets.len() - self.entry).into())
                        .to_size()
            }
        }
    }
}

/// A piece as copies of a letter, or of some pieces.
fn copies_of(piece: &Piece) -> (Result<Letter, &[Piece]>, Int) {
    match piece {
        Piece::Run(g, n) => (Ok(g.pow(n.signum()).letter()), n.abs()),
        Piece::Repeat(body, n) => (Err(&body.0), n.clone()),
    }
}

impl Benois<'_> {
    fn ends(&self, shortcut: Shortcut) -> [usize; 2] {
        let [first, last] = match shortcut {
            Shortcut::Empty(link) => [link, link],
            Shortcut::Cancelling(links) => links,
        };
        [self.links[first].from, self.links[last].to]
    }

    fn record(&mut self, shortcut: Shortcut) {
        let [from, _] = self.ends(shortcut);
        self.leaving[from].push(self.shortcuts.len());
        self.shortcuts.push(shortcut);
    }

    /// A final state that the word leads to, with the shortcuts so far.
    fn accepting(&mut self, finals: &[usize], word: &Phrase) -> Halting<Option<usize>> {
        self.steps.clear();
        self.subsets = IndexSet::from_iter([self.reach[0].clone()]);
        let end = self.forwards(START, &word.0)?;
        Ok(finals
            .iter()
            .copied()
            .find(|&state| self.subsets[end].contains(state)))
    }

    /// Adds the shortcuts that lead somewhere new, the least deeply nested first, until the word leads
    /// to a final state. The later ones may have far longer runs.
    fn saturate(&mut self, finals: &[usize], word: &Phrase) -> Halting<Option<usize>> {
        let (links, states, budget) = (self.links, self.leaving.len(), self.budget);
        budget.reserve(states * states / 4)?;
        budget.spend(states * states / 512)?;
        self.reach = vec![FixedBitSet::with_capacity(states); states];
        let mut reached_from = self.reach.clone();
        let (mut entering, mut leaving) = (vec![Vec::new(); states], vec![Vec::new(); states]);
        let mut open = VecDeque::new();
        for (i, link) in links.iter().enumerate() {
            match link.letter {
                Some(letter) => {
                    entering[link.to].push((letter.inverse(), i));
                    leaving[link.from].push((letter, i));
                }
                None => open.push_back(Shortcut::Empty(i)),
            }
        }
        let join =
            |reach: &mut [FixedBitSet], open: &mut VecDeque<Shortcut>, from: usize, to: usize| {
                reach[from].insert(to);
                for &(letter, first) in &entering[from] {
                    let cancelling = leaving[to].iter().filter(|(other, _)| *other == letter);
                    let new = cancelling
                        .filter(|(_, last)| !reach[links[first].from].contains(links[*last].to));
                    open.extend(new.map(|&(_, last)| Shortcut::Cancelling([first, last])));
                }
                budget.spend(2 + entering[from].len() * leaving[to].len() / 2)
            };
        for (state, sources) in reached_from.iter_mut().enumerate() {
            sources.insert(state);
            join(&mut self.reach, &mut open, state, state)?;
        }
        let (mut depth, mut next_test, mut left_at_depth) = (0usize, 0, open.len());
        while let Some(shortcut) = open.pop_front() {
            budget.spend(2)?;
            if left_at_depth == 0 {
                if depth == next_test {
                    next_test += 1 + depth / 4;
                    if let found @ Some(_) = self.accepting(finals, word)? {
                        return Ok(found);
                    }
                }
                (depth, left_at_depth) = (depth + 1, open.len() + 1);
            }
            left_at_depth -= 1;
            let [from, to] = self.ends(shortcut);
            if self.reach[from].contains(to) {
                continue;
            }
            self.record(shortcut);
            for source in Vec::from_iter(reached_from[from].difference(&reached_from[to])) {
                budget.spend(states / 256)?;
                for target in Vec::from_iter(self.reach[to].difference(&self.reach[source])) {
                    reached_from[target].insert(source);
                    join(&mut self.reach, &mut open, source, target)?;
                }
            }
        }
        self.accepting(finals, word)
    }

    /// The fewest shortcuts, among the first so many, that lead from a state to a goal.
    fn path(
        &self,
        from: usize,
        is_goal: &dyn Fn(usize) -> bool,
        among: usize,
    ) -> Halting<Option<Vec<usize>>> {
        let mut reached_by =
            indexmap::IndexMap::<_, _, hashbrown::DefaultHashBuilder>::from_iter([(from, None)]);
        let mut next = 0;
        while let Some((&state, _)) = reached_by.get_index(next) {
            if is_goal(state) {
                let earlier =
                    |&shortcut: &usize| reached_by[&self.ends(self.shortcuts[shortcut])[0]];
                let mut path = Vec::from_iter(std::iter::successors(reached_by[&state], earlier));
                path.reverse();
                return Ok(Some(path));
            }
            for &shortcut in self.leaving[state]
                .iter()
                .take_while(|&&shortcut| shortcut < among)
            {
                self.budget.spend(5)?;
                reached_by
                    .entry(self.ends(self.shortcuts[shortcut])[1])
                    .or_insert(Some(shortcut));
            }
            next += 1;
        }
        Ok(None)
    }

    /// The run of some shortcuts. Each rests only on earlier ones.
    fn run_of(&mut self, path: &[usize]) -> Halting<Word> {
        let mut wanted = BTreeSet::from_iter(path.iter().copied());
        let mut reasons = Vec::new();
        while let Some(shortcut) = wanted.pop_last() {
            match self.shortcuts[shortcut] {
                _ if self.runs.contains_key(&shortcut) => {}
                Shortcut::Empty(link) => {
                    _ = self.runs.insert(shortcut, self.links[link].run.clone())
                }
                Shortcut::Cancelling([first, last]) => {
                    let inner = self.path(
                        self.links[first].to,
                        &|state| state == self.links[last].from,
                        shortcut,
                    )?;
                    let inner = inner.expect("it was added for this reason");
                    wanted.extend(&inner);
                    reasons.push((shortcut, [first, last], inner));
                }
            }
        }
        for (shortcut, ends, inner) in reasons.into_iter().rev() {
            let [first, last] = ends.map(|link| self.links[link].run.clone());
            let inner = inner.iter().map(|earlier| self.runs[earlier].clone());
            let run = Word::product([first].into_iter().chain(inner).chain([last]));
            self.runs.insert(shortcut, run);
        }
        Ok(Word::product(
            path.iter().map(|shortcut| self.runs[shortcut].clone()),
        ))
    }

    fn run_between(&mut self, from: usize, to: usize) -> Halting<Word> {
        let path = self.path(from, &|state| state == to, usize::MAX)?;
        self.run_of(&path.expect("the one reaches the other"))
    }

    /// The links with a letter that leave a subset.
    fn links_from(&self, subset: Subset, letter: Letter) -> impl Iterator<Item = &Link> {
        let links = self.by_letter.get(&letter).into_iter().flatten();
        links
            .map(|&i| &self.links[i])
            .filter(move |link| self.subsets[subset].contains(link.from))
    }

    fn step(&mut self, subset: Subset, letter: Letter) -> Halting<Subset> {
        self.budget.spend(5)?;
        if let Some(&known) = self.steps.get(&(subset, letter)) {
            return Ok(known);
        }
        let mut reached = FixedBitSet::with_capacity(self.reach.len());
        self.budget.spend(self.links.len() / 4)?;
        for link in self.links_from(subset, letter) {
            if !reached.contains(link.to) {
                self.budget.spend(self.reach.len() / 512)?;
                reached.union_with(&self.reach[link.to]);
            }
        }
        let next = self.subsets.insert_full(reached).0;
        Ok(*self.steps.entry((subset, letter)).or_insert(next))
    }

    fn lasso(&mut self, from: Subset, piece: &Piece) -> Halting<Lasso> {
        let (base, copies) = copies_of(piece);
        let mut subsets = IndexSet::<_, hashbrown::DefaultHashBuilder>::from_iter([from]);
        let mut entry = 0;
        while subsets.len() <= copies.to_size() {
            let last = subsets[subsets.len() - 1];
            let next = match base {
                Ok(letter) => self.step(last, letter)?,
                Err(pieces) => self.forwards(last, pieces)?,
            };
            if let (known, false) = subsets.insert_full(next) {
                entry = known;
                break;
            }
        }
        Ok(Lasso {
            subsets: subsets.into_iter().collect(),
            entry,
        })
    }

    /// The subset that some pieces lead to.
    fn forwards(&mut self, from: Subset, pieces: &[Piece]) -> Halting<Subset> {
        pieces.iter().try_fold(from, |subset, piece| {
            let lasso = self.lasso(subset, piece)?;
            Ok(lasso.subsets[lasso.position(&copies_of(piece).1)])
        })
    }

    /// A state of the subset from which the pieces lead to this one, and the run.
    fn backwards(
        &mut self,
        from: Subset,
        pieces: &[Piece],
        mut state: usize,
    ) -> Halting<(usize, Word)> {
        let mut lassos = Vec::new();
        let mut subset = from;
        for piece in pieces {
            let lasso = self.lasso(subset, piece)?;
            subset = lasso.subsets[lasso.position(&copies_of(piece).1)];
            lassos.push(lasso);
        }
        let mut runs = Vec::new();
        for (piece, lasso) in pieces.iter().zip(lassos).rev() {
            let (base, mut left) = copies_of(piece);
            let mut met = HashMap::new();
            while left.is_positive() {
                // Once a state recurs at a place of the lasso's cycle, so does the run in between.
                if let Some(earlier) = met.insert((lasso.position(&left), state), runs.len()) {
                    let round = Int::from(runs.len() - earlier);
                    let rounds = (&left - Int::from(lasso.entry)).div_floor(&round);
                    let once = Word::product(runs.drain(earlier..).rev());
                    runs.push(once.pow(&(&rounds + Int::ONE)));
                    left -= rounds * round;
                    met.clear();
                    continue;
                }
                left -= Int::ONE;
                let before = lasso.subsets[lasso.position(&left)];
                let (earlier, run) = match base {
                    Ok(letter) => self.step_back(before, letter, state)?,
                    Err(pieces) => self.backwards(before, pieces, state)?,
                };
                runs.push(run);
                state = earlier;
            }
        }
        Ok((state, Word::product(runs.into_iter().rev())))
    }

    /// A link that ends at the state itself spares the shortcuts.
    fn step_back(
        &mut self,
        before: Subset,
        letter: Letter,
        state: usize,
    ) -> Halting<(usize, Word)> {
        self.budget.spend(self.links.len() / 4)?;
        let leading = self
            .links_from(before, letter)
            .filter(|link| self.reach[link.to].contains(state));
        let link = leading
            .min_by_key(|link| link.to != state)
            .expect("the state was reached by this letter");
        let (from, to, run) = (link.from, link.to, link.run.clone());
        Ok((from, run.times(&self.run_between(to, state)?)))
    }
}
