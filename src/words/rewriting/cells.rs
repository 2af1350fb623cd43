//! The rivals of a word in a group with Dehn's algorithm: the far sides of ladders of relators.
//!
//! Each cell of a ladder reads `p^-1 top q bottom^-1`. The word runs along the tops, and the rival
//! along the bottoms. The rungs `p` and `q` are pieces, and are empty only at the two ends.
//! `docs/algorithm/deep-programs.md` proves that there are no other rivals.

use std::cmp::Ordering;

use hashbrown::HashSet;

use crate::budget::{Budget, Halting};
use crate::words::shortlex::differences::{Rival, Stride};
use crate::words::{Letter, inverse_of, root_of, rotated};

/// The relators, read from each vertex in each sense.
pub struct Cells {
    /// They are sorted, so those with a common prefix are neighbours.
    relators: Vec<Vec<Letter>>,
    pub longest: usize,
    /// For each, the longest piece from each letter of its root on. A piece is a common prefix of two.
    pieces: Vec<Vec<usize>>,
    longest_piece: usize,
}

/// The different rotations of the relators and of their inverses, in order.
pub fn symmetrised(relators: &[Vec<Letter>], budget: &Budget) -> Halting<Vec<Vec<Letter>>> {
    let mut all = Vec::new();
    for word in relators
        .iter()
        .flat_map(|relator| [relator.clone(), inverse_of(relator)])
    {
        for start in 0..root_of(&word).len() {
            budget.spend(10 * word.len())?;
            all.push(rotated(&word, start));
        }
    }
    all.sort();
    all.dedup();
    Ok(all)
}

/// The length of the common prefix of two neighbours.
pub fn piece(pair: &[Vec<Letter>]) -> usize {
    pair[0]
        .iter()
        .zip(&pair[1])
        .take_while(|(a, b)| a == b)
        .count()
}

impl Cells {
    /// The relators must be symmetrised.
    pub fn new(relators: Vec<Vec<Letter>>) -> Cells {
        let shared = Vec::from_iter(relators.windows(2).map(piece));
        let at_start = |i: usize| {
            shared[i.saturating_sub(1)..shared.len().min(i + 1)]
                .iter()
                .copied()
                .max()
        };
        let turned = |relator: &Vec<Letter>| {
            relators
                .binary_search(&rotated(relator, 1))
                .expect("they are symmetrised")
        };
        let next = Vec::from_iter(relators.iter().map(turned));
        let around = |first: usize| {
            let turns =
                std::iter::successors(Some(first), |&i| Some(next[i]).filter(|&j| j != first));
            turns.map(|i| at_start(i).unwrap_or(0)).collect()
        };
        Cells {
            longest: relators.iter().map(Vec::len).max().unwrap_or(0),
            longest_piece: shared.iter().copied().max().unwrap_or(0),
            pieces: (0..relators.len()).map(around).collect(),
            relators,
        }
    }

    /// The positions of the relators that start with a word.
    fn starting(&self, word: &[Letter]) -> std::ops::Range<usize> {
        let start = self.relators.partition_point(|relator| relator[..] < *word);
        start..start + self.relators[start..].partition_point(|relator| relator.starts_with(word))
    }

    /// The number of a difference, which is the part `p^-1 top` of its cell so far.
    fn number(&self, relator: usize, length: usize) -> usize {
        relator * (self.longest + 1) + length
    }

    /// The strides of a rival in a cell, or of those that enter a first one.
    pub fn strides(
        &self,
        rival: Option<Rival>,
        letter: Letter,
        budget: &Budget,
    ) -> Halting<Vec<Stride>> {
        let Rival {
            lead,
            first,
            difference,
        } = rival.unwrap_or_default();
        let (relator, length) = num_integer::div_rem(difference, self.longest + 1);
        let read = self
            .relators
            .get(relator)
            .map_or(&[][..], |relator| &relator[..length]);
        let mut open = vec![([read, &[letter]].concat(), lead - 1, first, Vec::new())];
        let mut seen = HashSet::new();
        let mut strides = Vec::new();
        // A cell may have no top, so several can be closed at one letter.
        while let Some((arc, lead, first, written)) = open.pop() {
            budget.spend(20 + arc.len())?;
            let cells = self.starting(&arc);
            let rival = Rival {
                lead,
                first,
                difference: self.number(cells.start, arc.len()),
            };
            if cells.is_empty() || !seen.insert(rival) {
                continue;
            }
            for (cell, pieces) in self.relators[cells.clone()].iter().zip(&self.pieces[cells]) {
                budget.spend(1)?;
                // The bottom is geodesic, so it is at most half of the cell.
                let shortest = cell.len().div_ceil(2).saturating_sub(arc.len());
                for rung in shortest..=pieces[arc.len() % pieces.len()].min(cell.len() - arc.len())
                {
                    budget.spend(10 + cell.len())?;
                    let (way, bottom) = cell[arc.len()..].split_at(rung);
                    let (back, bottom) = (inverse_of(way), inverse_of(bottom));
                    let lead = lead + bottom.len() as i32;
                    let first = first.or(bottom.first().map(|letter| letter.cmp(&cell[0])));
                    let written = [&written[..], &bottom].concat();
                    if rung == 0 && (lead < 0 || (lead == 0 && first == Some(Ordering::Less))) {
                        let rival = Rival {
                            lead,
                            first,
                            difference: 0,
                        };
                        strides.push(Stride {
                            rival,
                            has_won: true,
                            written,
                        });
                    } else if rung >= 1.max(lead.unsigned_abs() as usize) && first.is_some() {
                        open.push((back, lead, first, written));
                    }
                }
            }
            // The top is geodesic too, but for the last letter.
            if 2 * arc.len() <= self.longest + 2 * self.longest_piece {
                strides.push(Stride {
                    rival,
                    has_won: false,
                    written,
                });
            }
        }
        Ok(strides)
    }
}
