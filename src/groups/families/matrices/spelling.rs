//! Matrices as words of a subgroup, or of a group that has no speller for all its elements.

use super::classes::with_matrices;
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::groups::core::concrete::represented;
use crate::groups::core::enclosing::in_declared_group;
use crate::groups::questions::member::membership_in;
use crate::groups::questions::member::word_in_generators;
use crate::groups::{Fault, Generated, Group, Membership, Representation};
use crate::integers::{FieldMatrix, Int, Matrix};
use crate::words::{Generator, Word};

/// Gives a new subgroup of a matrix group its matrices, unless they are huge.
pub fn inheriting_matrices(group: Group, budget: &Budget) -> Halting<Group> {
    let Some(outer) = group.parts()[0]
        .representation()
        .filter(|_| !group.generators().is_empty())
    else {
        return Ok(group);
    };
    let question = membership_in(&group, &Word::empty(), budget)?;
    let matrix = |(g, word): &(Generator, Word)| Ok((*g, outer.matrix(word, &[], budget)?));
    let each = || {
        question
            .named
            .iter()
            .map(matrix)
            .collect::<Halting<_>>()
            .map(Some)
    };
    let Some(named) = budget.look_for(effort::SHORT, each)? else {
        return Ok(group);
    };
    let generated = Generated {
        named,
        modulus: outer.modulus,
    };
    let speller = move |matrix: &Matrix, budget: &Budget| {
        let parent = &question.group;
        let outer = parent.representation().expect("it has matrices");
        let decide = || {
            let Some(word) = (outer.speller)(matrix, budget)? else {
                return Ok(None);
            };
            let Some(word) = word_in_generators(parent, &word, budget)? else {
                return Ok(None);
            };
            Membership {
                word,
                ..question.clone()
            }
            .decide(budget)
        };
        budget.look_for(effort::MEDIUM, decide)
    };
    let representation = Representation {
        is_projective: outer.is_projective,
        spells_all: false,
        admits_strangers: !outer.is_projective,
        ..Representation::over(&generated, Box::new(speller))
    };
    Ok(represented(group, representation, None))
}

/// For a matrix group, whether a matrix lies in it. `None` if it plainly does not.
pub fn membership_of_matrix(
    group: &Group,
    matrix: &FieldMatrix,
    budget: &Budget,
) -> Halting<Option<Membership>> {
    let (declared, words) = in_declared_group(group, &group.generator_words(), budget)?;
    let representation = declared.representation().expect("it has matrices");
    let named = group.generators().iter().copied().zip(words).collect();
    let (group, word) = match representation.word(matrix, budget)? {
        Some(word) => (
            declared.clone(),
            word_in_generators(declared, &word, budget)?,
        ),
        None if representation.spells_all || !representation.may_have(matrix, budget)? => {
            return Ok(None);
        }
        None => {
            let unused = declared
                .generators()
                .iter()
                .map(|g| g.0 + 1)
                .max()
                .unwrap_or(0);
            let wider = with_matrices(declared, &[(Generator(unused), matrix.clone())], budget)
                .map_err(|fault| match fault {
                    Fault::Stopped(stop) => stop,
                    _ => unreachable!("any matrices generate a group"),
                })?;
            (wider, Some(Word::generator(Generator(unused))))
        }
    };
    Ok(word.map(|word| Membership { group, named, word }))
}

/// For such a group, a matrix in its generators, if it lies there.
pub fn word_of_matrix(
    group: &Group,
    matrix: &FieldMatrix,
    budget: &Budget,
) -> Halting<Option<Word>> {
    membership_of_matrix(group, matrix, budget)?
        .map_or(Ok(None), |membership| membership.answer(budget))
}

impl Representation {
    /// Whether a matrix lies over its field, with no new prime in the denominators.
    fn may_have(&self, matrix: &FieldMatrix, budget: &Budget) -> Halting<bool> {
        let Some(blocks) = self.blocks(matrix, budget)? else {
            return Ok(false);
        };
        let denominators = |generator: &Matrix| {
            Halting::Ok(&generator.denominator * generator.pow(&-Int::ONE, budget)?.denominator)
        };
        let mut new = denominators(&blocks)?;
        if let Some(modulus) = self.modulus {
            return Ok(new.gcd(&modulus.into()).is_one());
        }
        let old = self
            .matrices
            .values()
            .try_fold(Int::ONE, |all, generator| {
                Halting::Ok(all.lcm(&denominators(generator)?))
            })?;
        while !new.gcd(&old).is_one() {
            budget.spend(10 * new.cost())?;
            new = new.div_floor(&new.gcd(&old));
        }
        Ok(new.is_one())
    }
}
