//! The check of a word that is claimed to have some property.

use crate::budget::{Budget, Halting};
use crate::groups::WordProblem;
use crate::groups::in_parent;
use crate::groups::{Group, OnPoints, Permutation, Representation};
use crate::integers::FieldMatrix;
use crate::words::Word;

/// What is claimed of a word.
pub enum Property<'a> {
    /// It conjugates the first of these to the second.
    Conjugates(&'a Group, [&'a Word; 2]),
    /// It is a word of a subgroup, and equals this word of the parent.
    Equals(&'a Group, &'a Word),
    /// It has this matrix, or in a projective group its negative.
    HasMatrix(&'a Representation, &'a FieldMatrix),
    Permutes(&'a OnPoints, &'a Permutation),
}

impl Property<'_> {
    /// Whether the word has it.
    pub fn holds(&self, word: &Word, budget: &Budget) -> Halting<bool> {
        match *self {
            Property::Conjugates(group, [u, v]) => {
                are_trivial(group, &[u.conjugate(word).times(&v.inverse())], budget)
            }
            Property::Equals(subgroup, other) => {
                let quotient = in_parent(subgroup, word, budget)?.times(&other.inverse());
                are_trivial(subgroup.parts()[0].surroundings(), &[quotient], budget)
            }
            Property::HasMatrix(representation, matrix) => {
                representation.has_matrix(word, matrix, budget)
            }
            Property::Permutes(points, permutation) => {
                Ok(points.permutation(word, budget)? == *permutation)
            }
        }
    }
}

/// Whether all the words are trivial, such as the relators of a group that has been recognised.
pub fn are_trivial(group: &Group, words: &[Word], budget: &Budget) -> Halting<bool> {
    let mut word_problem = WordProblem::new(group, budget);
    words
        .iter()
        .try_fold(true, |all, word| Ok(all && word_problem.is_trivial(word)?))
}
