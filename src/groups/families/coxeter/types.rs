//! The finite and affine types, in Bourbaki's numbering. The affine node comes first, and has the
//! number 0.

use std::fmt;

use petgraph::graph::UnGraph;

use super::diagram::{Bond, Diagram};
use crate::integers::Int;
use crate::limits::{self, Limit};

/// A connected diagram with a name, such as `E8` or `~C3`.
#[derive(Clone, Copy, PartialEq)]
pub struct CoxeterType {
    letter: char,
    /// The rank without the affine node, or for `I` the order of the bond.
    number: usize,
    pub is_affine: bool,
}

impl CoxeterType {
    /// Reads a name such as `B4`, `~A2`, `A_2~` or `I2(7)`. `E9` and later continue the long arm.
    pub fn parse(name: &str) -> Option<CoxeterType> {
        let plain: String = name.chars().filter(|c| !" _{}~".contains(*c)).collect();
        let letter = plain.chars().next().filter(char::is_ascii_uppercase)?;
        let digits = if letter == 'I' {
            plain.strip_prefix("I2(")?.strip_suffix(')')?
        } else {
            &plain[1..]
        };
        if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
            return None;
        }
        let parsed = CoxeterType {
            letter,
            number: digits.parse().unwrap_or(usize::MAX - 1),
            is_affine: name.contains('~'),
        };
        parsed.exists().then_some(parsed)
    }

    fn exists(self) -> bool {
        match self.letter {
            'A' => self.number >= 1,
            'B' | 'C' => self.number >= 2,
            'D' => self.number >= if self.is_affine { 4 } else { 3 },
            'E' => self.number >= 6 && (self.number <= 8 || !self.is_affine),
            'F' => self.number == 4,
            'G' => self.number == 2,
            'H' => (2..=4).contains(&self.number) && !self.is_affine,
            'I' => self.number >= 2 && !self.is_affine,
            _ => false,
        }
    }

    /// The numbers of its nodes.
    pub fn nodes(self) -> std::ops::RangeInclusive<usize> {
        usize::from(!self.is_affine)..=if self.letter == 'I' { 2 } else { self.number }
    }

    /// Its diagram. The bond of 5 in type H joins the first two nodes.
    pub fn diagram(self) -> Result<Diagram, Limit> {
        let (first, n) = self.nodes().into_inner();
        let mut diagram = Diagram::new(n + 1 - first)?;
        let mut join = |s: usize, t: usize, order: usize| {
            diagram.join(s - first, t - first, Some(order as u32))
        };
        for node in 1..n {
            join(node, node + 1, 3);
        }
        match self.letter {
            'B' | 'C' => join(n - 1, n, 4),
            'D' => {
                join(n - 1, n, 2);
                join(n - 2, n, 3);
            }
            'E' => {
                for (s, t, order) in [(1, 2, 2), (2, 3, 2), (1, 3, 3), (2, 4, 3)] {
                    join(s, t, order);
                }
            }
            'F' => join(2, 3, 4),
            'G' => join(1, 2, 6),
            'H' => join(1, 2, 5),
            'I' => {
                limits::BOND.check(self.number)?;
                join(1, 2, self.number);
            }
            _ => {}
        }
        match (self.letter, n) {
            _ if !self.is_affine => {}
            ('A', 1) => diagram.join(0, 1, None),
            ('A', _) => {
                join(0, 1, 3);
                join(0, n, 3);
            }
            ('B', 2) => join(0, 2, 4),
            ('C', _) => join(0, 1, 4),
            ('E', 7) | ('F', _) => join(0, 1, 3),
            ('E', 8) => join(0, 8, 3),
            _ => join(0, 2, 3),
        }
        Ok(diagram)
    }

    /// The finite or affine type of a connected diagram, if it has one.
    pub fn of(diagram: &Diagram) -> Option<CoxeterType> {
        let rank = diagram.rank();
        if diagram.edges().count() > rank {
            return None;
        }
        let dihedral = (rank == 2)
            .then(|| diagram.bond(0, 1))
            .flatten()
            .map(|order| ('I', order as usize, false));
        let finite = "ABDEFGH"
            .chars()
            .filter(|&letter| letter != 'E' || rank <= 8)
            .map(|letter| (letter, rank, false));
        let affine = "ACBDEFG".chars().map(|letter| (letter, rank - 1, true));
        let candidates = finite
            .chain(dihedral)
            .chain(affine)
            .map(|(letter, number, is_affine)| CoxeterType {
                letter,
                number,
                is_affine,
            });
        candidates
            .filter(|candidate| candidate.exists())
            .find(|candidate| {
                candidate
                    .diagram()
                    .is_ok_and(|other| are_isomorphic(diagram, &other))
            })
    }

    /// The order of its group, as the product of its degrees; `None` is infinity.
    pub fn size(self) -> Option<Int> {
        let n = self.number;
        let degrees: Vec<usize> = match (self.letter, n) {
            _ if self.is_affine => return None,
            ('A', _) => (2..=n + 1).collect(),
            ('B' | 'C', _) => (1..=n).map(|i| 2 * i).collect(),
            ('D', _) => (1..n).map(|i| 2 * i).chain([n]).collect(),
            ('E', 6) => vec![2, 5, 6, 8, 9, 12],
            ('E', 7) => vec![2, 6, 8, 10, 12, 14, 18],
            ('E', 8) => vec![2, 8, 12, 14, 18, 20, 24, 30],
            ('F', _) => vec![2, 6, 8, 12],
            ('G', _) => vec![2, 6],
            ('H', 2) => vec![2, 5],
            ('H', 3) => vec![2, 6, 10],
            ('H', _) => vec![2, 12, 20, 30],
            ('I', _) => vec![2, n],
            _ => return None,
        };
        Some(
            degrees
                .into_iter()
                .fold(Int::ONE, |product, degree| product * Int::from(degree)),
        )
    }
}

fn are_isomorphic(first: &Diagram, second: &Diagram) -> bool {
    let graphs = [first, second].map(|diagram| {
        let edges = diagram
            .edges()
            .map(|(s, t)| (s as u32, t as u32, diagram.bond(s, t)));
        UnGraph::<(), Bond>::from_edges(edges)
    });
    // The bonds at each node tell nearly all types apart, and far sooner than a search does.
    let stars = graphs.each_ref().map(|graph| {
        let star = |node| {
            graph
                .edges(node)
                .map(|edge| edge.weight().map_or(u64::from(u32::MAX), u64::from) + (1 << 32))
                .sum::<u64>()
        };
        let mut stars: Vec<u64> = graph.node_indices().map(star).collect();
        stars.sort_unstable();
        stars
    });
    stars[0] == stars[1]
        && petgraph::algo::is_isomorphic_matching(
            &graphs[0],
            &graphs[1],
            |_, _| true,
            |a, b| a == b,
        )
}

impl fmt::Display for CoxeterType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.letter {
            'I' => write!(f, "I2({})", self.number),
            letter => write!(
                f,
                "{}{letter}{}",
                if self.is_affine { "~" } else { "" },
                self.number
            ),
        }
    }
}
