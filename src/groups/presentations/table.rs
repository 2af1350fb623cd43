//! A transitive action of generators on finitely many cosets, with a shortest word to each.

use hashbrown::{DefaultHashBuilder, HashMap};
use indexmap::IndexSet;

use crate::budget::{Budget, Halting};
use crate::groups::algorithms::orbit::Orbit;
use crate::limits::Limit;
use crate::words::{Generator, Letter, Syllable, Word, inverted, push_reduced};

/// Generator `i` has the columns `2 i` and, for its inverse, `2 i + 1`. Coset 0 is the subgroup.
#[derive(Clone)]
pub struct Table {
    generators: Vec<Generator>,
    positions: HashMap<Generator, usize>,
    next: Vec<u32>,
    /// For each coset, the entry by which a breadth-first search reached it.
    tree: Vec<usize>,
    /// The cosets in the order of that search.
    pub order: Vec<usize>,
}

/// A letter's column, given the positions of the generators.
pub fn column(positions: &HashMap<Generator, usize>, letter: Letter) -> usize {
    2 * positions[&letter.generator()] + usize::from(letter.is_inverse())
}

impl Table {
    /// `next` lists the rows one after another.
    pub fn new(generators: Vec<Generator>, next: Vec<u32>) -> Table {
        let width = 2 * generators.len();
        let mut tree = vec![usize::MAX; next.len().checked_div(width).unwrap_or(1)];
        let mut order = vec![0];
        let mut done = 0;
        while let Some(&coset) = order.get(done) {
            for (entry, &to) in next.iter().enumerate().skip(coset * width).take(width) {
                let to = to as usize;
                if to != 0 && tree[to] == usize::MAX {
                    tree[to] = entry;
                    order.push(to);
                }
            }
            done += 1;
        }
        debug_assert_eq!(order.len(), tree.len(), "the action is transitive");
        debug_assert!((0..next.len()).all(|entry| {
            let back = next[entry] as usize * width + ((entry % width) ^ 1);
            next[back] as usize == entry / width
        }));
        let positions = generators.iter().copied().zip(0..).collect();
        Table {
            generators,
            positions,
            next,
            tree,
            order,
        }
    }

    /// The action on a point's orbit, with the points in the order of their cosets. The step takes
    /// a generator's position.
    pub fn of_orbit<T: Eq + std::hash::Hash>(
        generators: Vec<Generator>,
        start: T,
        limit: Limit,
        mut step: impl FnMut(&T, usize) -> Halting<T>,
        budget: &Budget,
    ) -> Halting<(Table, IndexSet<T, DefaultHashBuilder>)> {
        let mut orbit = Orbit::new([start], generators.len(), Some(limit));
        let width = 2 * generators.len();
        let mut next = Vec::new();
        while let Some((from, i)) = orbit.next_step() {
            budget.spend(10)?;
            let (to, _) = orbit.reach(step(&orbit.points[from], i)?)?;
            next.resize(orbit.points.len() * width, 0);
            next[from * width + 2 * i] = to as u32;
            next[to * width + 2 * i + 1] = from as u32;
        }
        Ok((Table::new(generators, next), orbit.points))
    }

    /// The edges that are not in the tree of shortest words.
    pub fn chords(&self) -> impl Iterator<Item = (usize, Generator, usize)> + '_ {
        let edges = self.order.iter().flat_map(move |&from| {
            self.generators
                .iter()
                .map(move |&g| (from, g, self.target(from, g.letter())))
        });
        edges.filter(|&(from, g, to)| {
            self.parent(to) != Some((from, g.letter()))
                && self.parent(from) != Some((to, g.letter().inverse()))
        })
    }

    /// The word that leads to a chord, along it and back: a Schreier generator.
    pub fn around(&self, (from, g, to): (usize, Generator, usize)) -> Word {
        let back = self.representative(to);
        Word::from_syllables(
            self.representative(from)
                .into_iter()
                .chain([g.pow(1)])
                .chain(inverted(&back)),
        )
    }

    /// A label for each entry: these on the chords, in their order, and none on the tree.
    pub fn labelled(&self, on_chords: impl IntoIterator<Item = Word>) -> Vec<Word> {
        let mut labels = vec![Word::empty(); self.next.len()];
        for ((from, g, to), label) in self.chords().zip(on_chords) {
            labels[self.entry(to, g.letter().inverse())] = label.inverse();
            labels[self.entry(from, g.letter())] = label;
        }
        labels
    }

    /// How many cosets there are.
    pub fn cosets(&self) -> usize {
        self.tree.len()
    }

    /// The generators, in the order of the columns.
    pub fn generators(&self) -> &[Generator] {
        &self.generators
    }

    /// The position of a coset's entry for a letter, among all entries.
    pub fn entry(&self, coset: usize, letter: Letter) -> usize {
        2 * coset * self.generators.len() + column(&self.positions, letter)
    }

    /// The coset that a letter leads to.
    pub fn target(&self, coset: usize, letter: Letter) -> usize {
        self.next[self.entry(coset, letter)] as usize
    }

    /// The coset that a word leads to, and the labels of the entries on the way.
    pub fn trace<'l>(
        &self,
        labels: &'l [Word],
        mut coset: usize,
        word: &[Syllable],
        budget: &Budget,
    ) -> Halting<(usize, Vec<&'l Word>)> {
        let mut passed = Vec::new();
        for letter in word.iter().flat_map(|s| s.letters()) {
            budget.spend(3)?;
            passed
                .extend(Some(&labels[self.entry(coset, letter)]).filter(|label| !label.is_empty()));
            coset = self.target(coset, letter);
        }
        Ok((coset, passed))
    }

    /// The coset before this one on its shortest word, and the letter between them.
    pub fn parent(&self, coset: usize) -> Option<(usize, Letter)> {
        (coset != 0).then(|| {
            let entry = self.tree[coset];
            let width = 2 * self.generators.len();
            let letter = self.generators[entry % width / 2].letter();
            (
                entry / width,
                if entry % 2 == 1 {
                    letter.inverse()
                } else {
                    letter
                },
            )
        })
    }

    /// The first of the shortest words that lead to a coset.
    pub fn representative(&self, coset: usize) -> Vec<Syllable> {
        let mut word = Vec::new();
        let path = std::iter::successors(self.parent(coset), |&(earlier, _)| self.parent(earlier));
        for (_, letter) in path {
            push_reduced(&mut word, letter.syllable());
        }
        word.reverse();
        word
    }
}
