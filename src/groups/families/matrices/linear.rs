//! Groups of matrices that have no cover, over a number field or modulo a number. Words are compared by
//! their matrices, and the residues of those are the quotients.

use hashbrown::HashMap;
use std::rc::Rc;

use super::acting;
use super::commuting;
use super::dilations::as_dilations;
use super::listing::finite_matrices;
use super::logarithm::logarithm;
use super::weights::weights;
use crate::budget::{Budget, Halting, Stop};
use crate::groups::algorithms::huge_powers::is_trivial_if_short;
use crate::groups::algorithms::in_space;
use crate::groups::core::abilities::{Abilities, Decider, Elements, Presented};
use crate::groups::core::character::MOST_WEIGHED;
use crate::groups::core::character::killing_all;
use crate::groups::core::character::{Sums, killed_by};
use crate::groups::core::concrete::represented;
use crate::groups::core::representation::Generated;
use crate::groups::{Classical, Construction, Fault, Group, Normaliser, Representation};
use crate::integers::{
    Congruence, FieldMatrix, Form, Int, Matrix, as_affine, echelon_equations, entry_equations,
};
use crate::words::{
    Consequences, Factor, Generator, Geometry, Judge, Lamps, Logarithm, Motion, Quotients,
    Reduction, Space, Syllable, Word, is_trivial_in_space, scramble,
};
use crate::{effort, limits};

struct Linear {
    generated: Generated,
    /// The blocks of each generator and of its inverse.
    pairs: Vec<(Generator, [Matrix; 2])>,
    /// Where each generator stands among them.
    positions: HashMap<Generator, usize>,
    /// Modulo that number, or else modulo a large prime.
    generic_quotient: Reduction,
    /// It is there if the group is all of SL or GL.
    classical: Option<Classical>,
    /// It is there if the group lies in BS(1, q).
    dilations: Option<Rc<Lamps>>,
}

/// The residues modulo a large prime that divides no denominator. It is drawn from the entries,
/// since any fixed prime kills some matrices.
fn generic_quotient(pairs: &[(Generator, [Matrix; 2])]) -> Reduction {
    let entries = pairs
        .iter()
        .flat_map(|(_, [matrix, _])| matrix.rows.iter().flatten().chain([&matrix.denominator]));
    let digits = entries.flat_map(|entry| entry.big().to_u32_digits().1);
    let seed = digits.fold(0, |seed, digit| scramble(digit, seed as u32));
    let mut primes = (3..=Reduction::PRIME - seed % (Reduction::PRIME / 4))
        .rev()
        .filter(|&candidate| primal_check::miller_rabin(candidate));
    primes
        .find_map(|prime| Reduction::new(pairs, prime))
        .expect("few primes divide a denominator")
}

fn pair(matrix: &Matrix, budget: &Budget) -> Halting<[Matrix; 2]> {
    Ok([matrix.clone(), matrix.pow(&-Int::ONE, budget)?])
}

/// The group that some matrices generate. They may be those of SL or GL.
pub(in crate::groups) fn linear_group(
    generated: Generated,
    classical: Option<Classical>,
    budget: &Budget,
) -> Result<Group, Fault> {
    let each = generated
        .named
        .iter()
        .map(|(g, matrix)| Ok((*g, pair(&matrix.blocks, budget)?)));
    let pairs = each.collect::<Halting<Vec<_>>>()?;
    let reduced = |matrix: &Matrix| generated.reduced(matrix.clone()).expect("it is invertible");
    let letters = pairs
        .iter()
        .flat_map(|(g, both)| both.iter().map(reduced).zip([g.pow(1), g.pow(-1)]));
    let letters = Vec::from_iter(letters);
    let generators = Vec::from_iter(generated.named.iter().map(|(g, _)| *g));
    let letters_in_order = generators.clone();
    let speller = move |matrix: &Matrix, budget: &Budget| {
        let letter = letters
            .iter()
            .find(|(known, _)| known == matrix)
            .map(|(_, s)| Word::from_syllables([*s]));
        match (matrix.is_identity().then(Word::empty).or(letter), classical) {
            (None, Some(group)) => budget.look_for(effort::SHORT, || {
                group.word(&letters_in_order, matrix, budget)
            }),
            (found, _) => Ok(found),
        }
    };
    let representation = Representation {
        spells_all: false,
        admits_strangers: true,
        ..Representation::over(&generated, Box::new(speller))
    };
    let generic_quotient = match generated.modulus {
        Some(modulus) => Reduction::new(&pairs, modulus).expect("they are invertible"),
        None => generic_quotient(&pairs),
    };
    let is_plane = generated.modulus.is_none() && pairs[0].1[0].size() == 2;
    let dilations = budget.look_for(effort::BRIEF, || {
        is_plane
            .then(|| as_dilations(&pairs, budget))
            .transpose()
            .map(Option::flatten)
    })?;
    Ok(represented(
        Group::new(
            generators,
            Linear {
                positions: pairs.iter().map(|(g, _)| *g).zip(0..).collect(),
                generated,
                pairs,
                generic_quotient,
                classical,
                dilations: dilations.map(Rc::new),
            },
        )?,
        representation,
        None,
    ))
}

impl Linear {
    fn one(&self) -> FieldMatrix {
        let (_, first) = &self.generated.named[0];
        first.with_blocks(Matrix::identity(first.blocks.size()))
    }

    fn geometry(&self) -> Option<&dyn Geometry> {
        (self.generated.named[0].1.size() == 2 && !self.is_finite_and_faithful()).then_some(self)
    }

    fn matrix(&self, word: &Word, budget: &Budget) -> Halting<Matrix> {
        let of = |g: Generator| &self.pairs[self.positions[&g]].1[0];
        word.value(
            &self.one().blocks,
            &of,
            &|a, b| a.times(b, budget),
            &|a, n| a.pow(n, budget),
            budget,
        )
    }

    fn decide(&self, word: &Word, budget: &Budget) -> Halting<bool> {
        let is_killed = self.generic_quotient.kills(word, budget)?;
        if !is_killed || self.is_finite_and_faithful() {
            return Ok(is_killed);
        }
        // Many long words have small matrices, as the powers of a translation do.
        let exactly = |word: &Word| Ok(self.matrix(word, budget)?.is_identity());
        if let Some(verdict) = budget.look_for(effort::GLANCE * 10, || exactly(word).map(Some))? {
            return Ok(verdict);
        }
        match self
            .geometry()
            .map(|geometry| is_trivial_in_space(geometry, word, budget))
        {
            // Scalars and rotations of infinite order have no axis to be joined along.
            None | Some(Err(Stop::Limit(_))) => {
                is_trivial_if_short(word, effort::SPELLED_LETTERS, &exactly, Some(self), budget)
            }
            Some(verdict) => verdict,
        }
    }
}

impl Construction for Linear {
    fn description(&self) -> String {
        let ring = match (self.generated.modulus, self.one().field.degree()) {
            (Some(n), _) => format!("modulo {n}"),
            (None, 1) => "over Q".into(),
            (None, degree) => format!("over a field of degree {degree}"),
        };
        format!("group of {0} x {0} matrices {ring}", self.one().size())
    }

    /// It is infinite once an element is seen to be. Otherwise it has to be listed.
    fn size(&self, budget: &Budget) -> Halting<Option<Int>> {
        if let Some(group) = self.classical {
            return Ok(group.order());
        }
        if self.is_finite_and_faithful() {
            let generators = Vec::from_iter(
                self.pairs
                    .iter()
                    .map(|(g, _)| self.generic_quotient.images[g][0].clone()),
            );
            let if_abelian = || commuting::size(self.generic_quotient.ring, &generators, budget);
            if let found @ Some(_) = budget.look_for(effort::LAST, if_abelian)? {
                return Ok(found);
            }
            let pairs = self
                .pairs
                .iter()
                .map(|(g, _)| &self.generic_quotient.images[g]);
            return acting::order(self.generic_quotient.ring, pairs, budget).map(Some);
        }
        let letters = Vec::from_iter(self.pairs.iter().map(|(g, _)| Word::generator(*g)));
        let products = (0..effort::TESTED_ORDERS).scan(Word::empty(), |word, i| {
            *word = word.times(&letters[scramble(i as u32, 0) as usize % letters.len()]);
            Some(word.clone())
        });
        for word in letters.iter().cloned().chain(products) {
            if self
                .generic_quotient
                .possible_order(&word, budget)?
                .is_none()
            {
                return Ok(None);
            }
        }
        match finite_matrices(&self.generated, limits::SHEETS.value, budget) {
            Ok(listed) => listed.size(budget),
            Err(Fault::Stopped(stop)) => Err(stop),
            Err(_) => Err(Stop::Undecided(
                "the group moves too many vectors to be listed",
            )),
        }
    }

    fn size_reason(&self) -> String {
        match self.classical {
 Some(_) => "the formula for the order of SL or GL gives it".into(),
 None => "its action on vectors gives it, by a chain of stabilisers or by the relations between commuting generators".into(),
}
    }

    fn normal_form(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        let is_trivial = self.decide(
            &Word::from_syllables(word.iter().copied()),
            normaliser.budget,
        )?;
        in_space::normal_form(self.geometry(), is_trivial, word, normaliser)
    }

    fn abilities(self: Rc<Self>) -> Abilities {
        Abilities {
            geometry: self.geometry().map(|_| self.clone() as Rc<dyn Geometry>),
            quotients: Some(self.clone()),
            lamps: self.dilations.clone(),
            presentation: Some(self.clone()),
            elements: Some(self),
            ..Abilities::default()
        }
    }
}

impl Presented for Linear {
    fn relators(&self, _: &Budget) -> Halting<Vec<Word>> {
        let generators = Vec::from_iter(self.pairs.iter().map(|(g, _)| *g));
        Ok(self
            .classical
            .and_then(|classical| classical.relators(&generators))
            .unwrap_or_default())
    }

    fn relator_sums(&self, budget: &Budget) -> Halting<Vec<Sums>> {
        let exponent = |base: &Matrix, target: &Matrix| {
            let reduction = generic_quotient(&[
                (Generator(0), pair(base, budget)?),
                (Generator(1), pair(target, budget)?),
            ]);
            let residues = (
                reduction.ring,
                &reduction.images[&Generator(0)],
                &reduction.images[&Generator(1)][0],
            );
            Ok(match logarithm(base, target, residues, budget)? {
                Logarithm::Is { value, period } if period.is_zero() => Some(value),
                _ => None,
            })
        };
        let (generators, matrices): (Vec<_>, Vec<_>) = self
            .pairs
            .iter()
            .map(|(g, [matrix, _])| (*g, matrix))
            .unzip();
        if generators.len() > MOST_WEIGHED {
            return Ok(killing_all(&generators));
        }
        let find = || {
            (!self.is_finite_and_faithful())
                .then(|| weights(&matrices, &exponent, budget))
                .transpose()
        };
        let found = budget.look_for(effort::SHORT, find)?.unwrap_or_default();
        killed_by(
            &generators,
            found.into_iter().map(|values| (values, Int::ZERO)),
            budget,
        )
    }

    fn has_all_relators(&self, _: &Budget) -> Halting<bool> {
        Ok(self
            .classical
            .is_some_and(|classical| classical.prime.is_none()))
    }
}

impl Elements for Linear {
    fn word_problem<'a>(&'a self, budget: &'a Budget) -> Decider<'a> {
        Box::new(|word| self.decide(word, budget).map(Some))
    }

    fn possible_order(&self, word: &Word, budget: &Budget) -> Halting<Option<Int>> {
        if !self.is_finite_and_faithful() {
            return self.generic_quotient.possible_order(word, budget);
        }
        let pair = self.generic_quotient.value(word, budget)?;
        self.generic_quotient
            .ring
            .exact_order(&pair, budget)
            .map(Some)
    }

    fn precedes_normal_form(&self) -> bool {
        true
    }

    fn manner(&self) -> &'static str {
        "A word that is not trivial modulo a number is not trivial. Any other has its matrix worked \
        out exactly, with huge powers joined first."
    }
}

impl Quotients for Linear {
    fn reduction(
        &self,
        _: u64,
        _: u64,
        modulus: u64,
        budget: &Budget,
    ) -> Halting<Option<Reduction>> {
        budget.spend(10 * self.pairs.len() * self.generic_quotient.ring.rank.pow(2))?;
        Ok(Reduction::new(&self.pairs, modulus))
    }

    fn generic_quotient(&self) -> &Reduction {
        &self.generic_quotient
    }

    fn is_finite_and_faithful(&self) -> bool {
        self.generated.modulus.is_some()
    }

    fn has_matrices(&self) -> bool {
        !self.is_finite_and_faithful()
    }

    fn matrices(&self, factors: &[&Factor], budget: &Budget) -> Halting<Vec<(Matrix, Form)>> {
        let exponent =
            |factor: &Factor| factor.exponent.clone().unwrap_or(Form::constant(Int::ONE));
        factors
            .iter()
            .map(|factor| Ok((self.matrix(&factor.word, budget)?, exponent(factor))))
            .collect()
    }

    /// A product of powers of unipotent matrices has polynomials as its entries. Some combinations of those are linear.
    fn consequences(
        &self,
        powers: &[(&Word, Form)],
        budget: &Budget,
    ) -> Halting<Option<Consequences>> {
        if self.is_finite_and_faithful() {
            return commuting::consequences(&self.generic_quotient, powers, budget);
        }
        let mut matrices = Vec::new();
        for (base, exponent) in powers {
            let matrix = self.matrix(base, budget)?;
            if exponent.as_constant().is_none() && !matrix.is_unipotent(budget)? {
                return Ok(None);
            }
            matrices.push((matrix, exponent.clone()));
        }
        let entries = entry_equations(&matrices, budget)?.expect("the bases are unipotent");
        let equations = echelon_equations(&entries, budget)?;
        let linear = equations
            .iter()
            .filter_map(as_affine)
            .map(|form| Congruence {
                form,
                modulus: Int::ZERO,
            });
        let congruences = Vec::from_iter(linear);
        Ok(Some(Consequences {
            are_enough: congruences.len() == equations.len(),
            congruences,
        }))
    }

    fn logarithm(&self, base: &Word, target: &Word, budget: &Budget) -> Halting<Logarithm> {
        let ring = self.generic_quotient.ring;
        let (pair, [residues, _]) = (
            self.generic_quotient.value(base, budget)?,
            self.generic_quotient.value(target, budget)?,
        );
        if !self.is_finite_and_faithful() {
            return logarithm(
                &self.matrix(base, budget)?,
                &self.matrix(target, budget)?,
                (ring, &pair, &residues),
                budget,
            );
        }
        commuting::logarithm(ring, &pair, &residues, budget)
    }
}

impl Geometry for Linear {
    fn embeddings(&self) -> usize {
        self.generated.named[0].1.field.degree()
    }

    fn least_bits(&self) -> usize {
        256
    }

    fn space(&self, embedding: usize, bits: usize, budget: &Budget) -> Halting<Rc<Space>> {
        let one = self.one();
        let basis = one.field.embedded(embedding, bits, budget)?;
        let each = self
            .generated
            .named
            .iter()
            .map(|(g, matrix)| (*g, Motion::embedded(matrix.clone(), &basis)));
        Ok(Rc::new(Space {
            bits,
            one: Motion::embedded(one, &basis),
            generators: each.collect(),
            judge: Judge::Exact(basis),
        }))
    }
}
