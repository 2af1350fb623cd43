//! Words in the group of the labels, written out.

use super::meter::{Checked, Meter, require};
use super::rewriting::walks::Rewriting;
use super::statement::{Word, is_over};

/// The most letters of a word that is written out.
pub const LONGEST: usize = 2_000_000;

/// The letters 1, 2, ..., of which some pairs commute.
pub struct Graph {
    pub letters: usize,
    /// A bit for each ordered pair.
    commuting: Vec<u64>,
    /// If there is one, it gives the relations, and no letters are joined.
    pub rewriting: Option<Rewriting>,
}

/// The inverse word.
pub fn inverse(word: &[i32]) -> Word {
    word.iter().rev().map(|x| -x).collect()
}

/// A power, written out.
pub fn power(word: &[i32], n: i64) -> Checked<Word> {
    let copies = usize::try_from(n.unsigned_abs()).unwrap_or(usize::MAX);
    require(
        word.len().saturating_mul(copies) <= LONGEST,
        "a word is too long to be written out",
    )?;
    Ok(if n < 0 {
        inverse(word).repeat(copies)
    } else {
        word.repeat(copies)
    })
}

impl Graph {
    /// From its edges.
    pub fn new(letters: usize, edges: &[[i32; 2]]) -> Checked<Graph> {
        require(letters <= 20_000, "there are too many letters")?;
        let mut graph = Graph {
            letters,
            commuting: vec![0; (letters + 1).pow(2).div_ceil(64)],
            rewriting: None,
        };
        for &[x, y] in edges {
            require(
                is_over(&[x, y], letters) && x.abs() != y.abs(),
                "an edge does not join two letters",
            )?;
            for bit in [graph.bit(x, y), graph.bit(y, x)] {
                graph.commuting[bit / 64] |= 1 << (bit % 64);
            }
        }
        Ok(graph)
    }

    fn bit(&self, x: i32, y: i32) -> usize {
        x.unsigned_abs() as usize * (self.letters + 1) + y.unsigned_abs() as usize
    }

    /// Whether an edge joins two letters. None joins a letter to itself or to its inverse.
    pub fn are_joined(&self, x: i32, y: i32) -> bool {
        let bit = self.bit(x, y);
        self.commuting[bit / 64] >> (bit % 64) & 1 == 1
    }

    /// Whether edges join each letter of one word to each of the other.
    pub fn are_independent(&self, u: &[i32], v: &[i32]) -> bool {
        u.iter().all(|&x| v.iter().all(|&y| self.are_joined(x, y)))
    }

    /// Each letter in turn cancels an earlier inverse, if it is joined to all that lies between. The result
    /// is empty exactly if the word is trivial.
    pub fn reduced(&self, word: &[i32], meter: &Meter) -> Checked<Word> {
        require(
            word.len() <= LONGEST,
            "a word is too long to be written out",
        )?;
        if let Some(rewriting) = &self.rewriting {
            return rewriting.reduced(word, meter);
        }
        let (mut kept, mut work) = (Word::with_capacity(word.len()), 2);
        for &x in word {
            let place = kept.iter().rposition(|&y| !self.are_joined(x, y));
            work += 1 + (kept.len() - place.unwrap_or(0)) / 4;
            match place.filter(|&i| kept[i] == -x) {
                Some(i) => _ = kept.remove(i),
                None => kept.push(x),
            }
            if work > 10_000 {
                meter.spend(std::mem::take(&mut work))?;
            }
        }
        meter.spend(work)?;
        Ok(kept)
    }

    /// Whether a product of words is trivial.
    pub fn is_trivial(&self, factors: &[&[i32]], meter: &Meter) -> Checked<bool> {
        Ok(self.reduced(&factors.concat(), meter)?.is_empty())
    }
}
