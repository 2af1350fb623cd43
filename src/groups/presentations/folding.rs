//! Stallings folding, with a word on each edge that says what the edge stands for.
//!
//! The graph starts as a bouquet, with a loop for each generator of a subgroup of a free group.
//! Folding two edges that already share both ends kills a cycle, and the words of those cycles
//! present the subgroup.
//!
//! Invariant: the words along a closed path at the root multiply to an element that has the path's
//! letters.

use std::collections::BTreeMap;

use crate::budget::{Budget, Halting};
use crate::integers::Int;
use crate::words::{Letter, Phrase, Piece, Word};

/// A longer word is left as a program. A shorter one is written out, so that it cancels freely.
const LONGEST_SPELLED: u64 = 2_000;

/// A shorter run is followed letter by letter, with no look for a cycle.
const SHORT_RUN: usize = 16;

#[derive(Clone)]
struct LabelledEdge {
    to: usize,
    word: Word,
}

/// A folded graph, whose root is vertex 0.
pub struct Folded<'a> {
    /// For each vertex that is still there, the edge that leaves it with each letter.
    edges: Vec<BTreeMap<Letter, LabelledEdge>>,
    /// For each vertex that was folded away, an edge without a letter to the one that took it in.
    merged_into: Vec<Option<LabelledEdge>>,
    /// The words of the cycles that were killed.
    pub relators: Vec<Word>,
    budget: &'a Budget,
}

impl<'a> Folded<'a> {
    /// The root alone.
    pub fn new(budget: &'a Budget) -> Folded<'a> {
        Folded {
            edges: vec![BTreeMap::new()],
            merged_into: vec![None],
            relators: Vec::new(),
            budget,
        }
    }

    /// Adds a loop with these letters, which stands for the word, and folds.
    pub fn add_loop(&mut self, letters: &[Letter], word: &Word) -> Halting<()> {
        if letters.is_empty() {
            self.relators.push(word.clone());
        }
        let mut from = 0;
        for (i, &letter) in letters.iter().enumerate() {
            let edge = if i + 1 == letters.len() {
                LabelledEdge {
                    to: 0,
                    word: word.clone(),
                }
            } else {
                self.edges.push(BTreeMap::new());
                self.merged_into.push(None);
                LabelledEdge {
                    to: self.edges.len() - 1,
                    word: Word::empty(),
                }
            };
            let back = LabelledEdge {
                to: from,
                word: edge.word.inverse(),
            };
            let to = edge.to;
            self.fold(vec![(from, letter, edge), (to, letter.inverse(), back)])?;
            from = to;
        }
        Ok(())
    }

    /// The word of the closed path that spells a reduced phrase, if there is one.
    pub fn read_loop(&self, phrase: &Phrase) -> Halting<Option<Word>> {
        Ok(self
            .read(0, phrase)?
            .filter(|path| path.to == 0)
            .map(|path| path.word))
    }

    /// The index in a larger subgroup; `None` is infinity. It is finite exactly if the one core covers
    /// the other.
    pub fn index_in(&self, larger: &Folded) -> Halting<Option<usize>> {
        let (small, large) = (self.neighbours()?, larger.neighbours()?);
        let mut images = BTreeMap::from([(0, 0)]);
        let mut open = vec![0];
        while let Some(from) = open.pop() {
            for (letter, &to) in &small[from] {
                let image = large[images[&from]][letter];
                open.extend(images.insert(to, image).is_none().then_some(to));
            }
        }
        let [small, large] = [small, large].map(core_degrees);
        let [above, below] =
            [&small, &large].map(|degrees| degrees.iter().filter(|&&degree| degree > 0).count());
        let covers = images
            .iter()
            .all(|(&vertex, &image)| small[vertex] == 0 || small[vertex] == large[image]);
        Ok(match below {
            0 => Some(1),
            _ => (covers && above > 0).then_some(above / below),
        })
    }

    fn neighbours(&self) -> Halting<Vec<BTreeMap<Letter, usize>>> {
        let end = |(&letter, edge): (&Letter, &LabelledEdge)| {
            let bare = LabelledEdge {
                to: edge.to,
                word: Word::empty(),
            };
            Ok((letter, self.onwards(bare)?.to))
        };
        self.edges
            .iter()
            .map(|leaving| leaving.iter().map(end).collect())
            .collect()
    }

    /// The edge with a letter, if the vertex has one.
    fn step(&self, from: usize, letter: Letter) -> Halting<Option<LabelledEdge>> {
        let edge = self.edges[from].get(&letter);
        edge.map(|edge| self.onwards(edge.clone())).transpose()
    }

    /// The path from a vertex. A power is followed until it is back at its start.
    fn read(&self, from: usize, phrase: &Phrase) -> Halting<Option<LabelledEdge>> {
        let mut at = from;
        let mut words = Vec::new();
        for piece in &phrase.0 {
            let (Piece::Run(_, n) | Piece::Repeat(_, n)) = piece;
            if let (Piece::Run(g, _), Some(steps @ ..SHORT_RUN)) = (piece, n.abs().to_usize()) {
                for _ in 0..steps {
                    let Some(LabelledEdge { to, word }) =
                        self.step(at, g.pow(n.signum()).letter())?
                    else {
                        return Ok(None);
                    };
                    words.extend((!word.is_empty()).then_some(word));
                    at = to;
                }
                continue;
            }
            let start = at;
            let mut rounds: Vec<LabelledEdge> = Vec::new();
            while Int::from(rounds.len()) < n.abs() && (rounds.is_empty() || at != start) {
                let round = match piece {
                    Piece::Run(g, _) => self.step(at, g.pow(n.signum()).letter())?,
                    Piece::Repeat(body, _) if n.is_negative() => self.read(at, &body.inverse())?,
                    Piece::Repeat(body, _) => self.read(at, body)?,
                };
                let Some(round) = round else { return Ok(None) };
                at = round.to;
                rounds.push(round);
            }
            let length = Int::from(rounds.len().max(1));
            let rest = &rounds[..n.abs().modulo(&length).to_size()];
            let product =
                |path: &[LabelledEdge]| Word::product(path.iter().map(|edge| edge.word.clone()));
            words.extend([
                product(&rounds).pow(&n.abs().div_floor(&length)),
                product(rest),
            ]);
            at = rest.last().map_or(at, |last| last.to);
        }
        Ok(Some(LabelledEdge {
            to: at,
            word: Word::product(words),
        }))
    }

    /// Puts in edges, each with its source and letter, and any that this displaces.
    fn fold(&mut self, mut open: Vec<(usize, Letter, LabelledEdge)>) -> Halting<()> {
        while let Some((from, letter, edge)) = open.pop() {
            let source = self.onwards(LabelledEdge {
                to: from,
                word: Word::empty(),
            })?;
            let new = self.onwards(LabelledEdge {
                word: source.word.inverse().times(&edge.word),
                ..edge
            })?;
            let Some(old) = self.edges[source.to].get(&letter).cloned() else {
                self.edges[source.to].insert(letter, new);
                continue;
            };
            let old = self.onwards(old)?;
            let (kept, lost) = if old.to <= new.to {
                (old, new)
            } else {
                (new, old)
            };
            let word = self.tidy(lost.word.inverse().times(&kept.word))?;
            if kept.to != lost.to {
                self.merged_into[lost.to] = Some(LabelledEdge { to: kept.to, word });
                let displaced = std::mem::take(&mut self.edges[lost.to]);
                open.extend(
                    displaced
                        .into_iter()
                        .map(|(letter, edge)| (lost.to, letter, edge)),
                );
            } else if !word.is_empty() {
                self.relators.push(word);
            }
        }
        Ok(())
    }

    /// The edge, prolonged to the vertex that has taken in its end.
    fn onwards(&self, mut edge: LabelledEdge) -> Halting<LabelledEdge> {
        self.budget.spend(20)?;
        while let Some(merge) = &self.merged_into[edge.to] {
            edge = LabelledEdge {
                to: merge.to,
                word: self.tidy(edge.word.times(&merge.word))?,
            };
        }
        Ok(edge)
    }

    fn tidy(&self, word: Word) -> Halting<Word> {
        self.budget.spend(20)?;
        if word.size() > LONGEST_SPELLED {
            return Ok(word);
        }
        Ok(Word::from_syllables(word.spell(self.budget)?))
    }
}

/// The degree of each vertex once all hanging trees are cut off, the root's too.
fn core_degrees(mut graph: Vec<BTreeMap<Letter, usize>>) -> Vec<usize> {
    let mut open = Vec::from_iter(0..graph.len());
    while let Some(leaf) = open.pop() {
        if graph[leaf].len() == 1
            && let Some((letter, next)) = graph[leaf].pop_first()
        {
            graph[next].remove(&letter.inverse());
            open.push(next);
        }
    }
    graph.iter().map(BTreeMap::len).collect()
}
