//! Commuting words that stand for integer vectors, and short products of them.
//!
//! A few of the shortest words generate all. A vector's coefficients in those come from an echelon
//! form, and are then made small modulo the relations.

use crate::budget::{Budget, Halting};
use crate::integers::{Int, ReducedBasis, Vector, hermite, reduce};
use crate::words::Word;

/// A lattice, with words for its vectors.
pub struct Echelon {
    /// The words that generate it.
    chosen: Vec<Word>,
    others: Vec<(Vector, Word)>,
    /// Each vector of the echelon form, followed by its coefficients in the chosen words.
    rows: Vec<Vector>,
    /// The coefficients that give zero.
    relations: ReducedBasis,
}

impl Echelon {
    /// The vectors have one length.
    pub fn new(mut all: Vec<(Vector, Word)>, budget: &Budget) -> Halting<Echelon> {
        let columns = all.first().map_or(0, |(vector, _)| vector.len());
        all.sort_by_key(|(_, word)| word.size());
        let mut chosen = Vec::new();
        let mut others = Vec::new();
        let mut rows: Vec<Vector> = Vec::new();
        let mut relations: Vec<Vector> = Vec::new();
        for (vector, word) in all {
            budget.spend(20 + columns * rows.len())?;
            let mut rest = vector.clone();
            reduce(&mut rest, &rows);
            if rest.iter().all(Int::is_zero) {
                others.push((vector, word));
                continue;
            }
            for row in rows.iter_mut().chain(&mut relations) {
                row.push(Int::ZERO);
            }
            rows.push([vector, vec![Int::ZERO; chosen.len()], vec![Int::ONE]].concat());
            chosen.push(word);
            let zeros;
            (rows, zeros) = hermite(rows, columns, budget)?;
            relations.extend(zeros.into_iter().map(|row| row[columns..].to_vec()));
        }
        Ok(Echelon {
            relations: ReducedBasis::new(relations, chosen.len(), budget)?,
            chosen,
            others,
            rows,
        })
    }

    /// The rank of the lattice.
    pub fn rank(&self) -> usize {
        self.rows.len()
    }

    fn product(&self, coefficients: &[Int]) -> Word {
        Word::product(
            self.chosen
                .iter()
                .zip(coefficients)
                .map(|(word, n)| word.pow(n)),
        )
    }

    /// Relators that present the lattice on all the words.
    pub fn relators(&self, budget: &Budget) -> Halting<Vec<Word>> {
        let mut relators = Vec::from_iter(self.relations.rows.iter().map(|row| self.product(row)));
        for (i, u) in self.chosen.iter().enumerate() {
            relators.extend(self.chosen[..i].iter().map(|v| u.commutator(v)));
        }
        for (vector, word) in &self.others {
            let same = self.word(vector, budget)?.expect("it lies in the lattice");
            relators.push(word.times(&same.inverse()));
        }
        Ok(relators)
    }

    /// A word for a vector, if it lies in the lattice.
    pub fn word(&self, vector: &[Int], budget: &Budget) -> Halting<Option<Word>> {
        let mut row = [vector, &vec![Int::ZERO; self.chosen.len()]].concat();
        budget.spend(20 + row.len() * self.rows.len())?;
        reduce(&mut row, &self.rows);
        let (rest, taken) = row.split_at(vector.len());
        if !rest.iter().all(Int::is_zero) {
            return Ok(None);
        }
        let mut coefficients = Vec::from_iter(taken.iter().map(|n| -n));
        self.relations.shorten(&mut coefficients, budget)?;
        Ok(Some(self.product(&coefficients)))
    }
}
