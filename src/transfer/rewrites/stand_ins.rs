//! When generators of a graph group can stand for some of its elements, in every equation.
//!
//! They can if both sets generate the same group, in the same way. Two theorems show that.
//!
//! By Baudisch's, two elements that do not commute generate a free group.
//!
//! By Duchamp and Krob's, a graph group is residually torsion-free nilpotent, and so an
//! endomorphism is injective if its matrix of exponent sums is not singular. For it then maps each
//! lower central factor, tensored with Q, onto itself, and these have finite dimension. Let the
//! elements commute exactly as some generators do. Sending each generator to its element, and then
//! deleting all other generators, is such an endomorphism if the matrix is right.

use crate::budget::{Budget, Halting};
use crate::effort;
use crate::groups::WordProblem;
use crate::groups::{GraphGroup, Group};
use crate::integers::{Int, Lattice, Vector};
use crate::words::{Generator, Word};

/// Some elements of a graph group, with their exponent sums.
pub struct Elements<'e> {
    words: Vec<&'e Word>,
    /// A row for each word, and a column for each vertex.
    sums: Vec<Vector>,
    vertices: &'e GraphGroup,
    budget: &'e Budget,
}

impl<'e> Elements<'e> {
    /// `None` if their exponent sums show that neither theorem applies.
    pub fn new(
        words: Vec<&'e Word>,
        vertices: &'e GraphGroup,
        budget: &'e Budget,
    ) -> Halting<Option<Self>> {
        let mut sums = Vec::new();
        for word in &words {
            let mut row = vec![Int::ZERO; vertices.generators.len()];
            for (g, sum) in word.exponent_sums(budget)? {
                row[vertices.vertex(g).index()] = sum;
            }
            sums.push(row);
        }
        let may_apply = words.len() == 2 || are_independent(sums.clone(), budget)?;
        Ok(may_apply.then_some(Elements {
            words,
            sums,
            vertices,
            budget,
        }))
    }

    /// A generator for each element, if one of the theorems shows that they can stand for them.
    pub fn stand_ins(&self, group: &Group) -> Halting<Option<Vec<Generator>>> {
        // The search's own store of traces must not be set up for words this long.
        let mut word_problem = WordProblem::new(group, self.budget);
        let mut commute = Vec::new();
        for (i, word) in self.words.iter().enumerate() {
            let earlier = self.words[..i].iter();
            let row = earlier.map(|other| word_problem.is_trivial(&word.commutator(other)));
            commute.push(row.collect::<Halting<Vec<bool>>>()?);
        }
        let mut chosen = Vec::new();
        let found = self
            .budget
            .attempt(effort::SHORT, || self.choose(&commute, &mut chosen))?;
        Ok((found == Some(true)).then_some(chosen))
    }

    /// Completes a choice of generators. `commute[i]` says which earlier elements commute with the
    /// `i`th.
    fn choose(&self, commute: &[Vec<bool>], chosen: &mut Vec<Generator>) -> Halting<bool> {
        let Some(wanted) = commute.get(chosen.len()) else {
            let are_free = commute.len() == 2 && !commute[1][0];
            return Ok(are_free || are_independent(self.sums_of(chosen), self.budget)?);
        };
        for &g in &self.vertices.generators {
            self.budget.spend(5 + 3 * chosen.len())?;
            let fits = |(&other, &commutes): (&Generator, &bool)| {
                other != g && self.vertices.commute(g, other) == commutes
            };
            if chosen.iter().zip(wanted).all(fits) {
                chosen.push(g);
                if self.choose(commute, chosen)? {
                    return Ok(true);
                }
                chosen.pop();
            }
        }
        Ok(false)
    }

    /// The columns of these generators.
    fn sums_of(&self, generators: &[Generator]) -> Vec<Vector> {
        let columns = || generators.iter().map(|&g| self.vertices.vertex(g).index());
        let part = |row: &Vector| columns().map(|j| row[j].clone()).collect();
        self.sums.iter().map(part).collect()
    }
}

/// There must be a row.
fn are_independent(rows: Vec<Vector>, budget: &Budget) -> Halting<bool> {
    let origin = vec![Int::ZERO; rows[0].len()];
    let count = rows.len();
    Ok(Lattice::spanned(origin, rows, budget)?.dimension() == count)
}
