//! Braid groups. Words are compared by Garside's normal form, and Burau's matrices are the quotients.

use std::cell::OnceCell;
use std::rc::Rc;

use hashbrown::HashMap;

use super::circuits::conjugator;
use super::normal::Braid;
use crate::budget::{Budget, Halting, Stop};
use crate::groups::algorithms::huge_powers::is_trivial_if_short;
use crate::groups::core::abilities::{
    Abilities, Blueprint, Conjugacy, Decider, Elements, Presented,
};
use crate::groups::core::character::Sums;
use crate::groups::core::sheets::sheet_bound;
use crate::groups::recognition::search::presented_group;
use crate::groups::{Construction, Fault, Group, Normaliser};
use crate::integers::{Int, MatrixRing, inverse_modulo};
use crate::words::{Generator, Quotients, Reduction, Syllable, Word, letter_count};
use crate::{effort, limits};

/// Burau's parameter, where it need not be small.
const GENERIC: u64 = 0x1f3d_5b79_a2c4;

struct BraidGroup {
    generators: Vec<Generator>,
    positions: HashMap<Generator, usize>,
    generic_quotient: OnceCell<Reduction>,
    /// On up to three strands, the same group with a cover.
    model: Option<Group>,
}

/// The braid group with these generators, on one strand more.
pub fn braid_group(generators: Vec<Generator>, budget: &Budget) -> Result<Group, Fault> {
    let mut group = BraidGroup {
        positions: generators.iter().copied().zip(0..).collect(),
        generators: generators.clone(),
        generic_quotient: OnceCell::new(),
        model: None,
    };
    if generators.len() <= 2 {
        group.model = Some(presented_group(
            generators.clone(),
            &group.relators(budget)?,
            limits::COSETS,
            None,
            budget,
        )?);
    }
    Group::new(generators, group)
}

impl BraidGroup {
    fn braid(&self, word: &[Syllable], budget: &Budget) -> Halting<Braid> {
        let crossings = |s: &Syllable| {
            std::iter::repeat_n((self.positions[&s.generator], s.power < 0), s.length())
        };
        Braid::of(
            self.generators.len() + 1,
            word.iter().flat_map(crossings),
            budget,
        )
    }

    fn word(&self, braid: &Braid) -> Word {
        let letter = |(i, is_inverse): (usize, bool)| {
            self.generators[i].pow(if is_inverse { -1 } else { 1 })
        };
        Word::from_syllables(braid.crossings().into_iter().map(letter))
    }

    /// The reduced Burau matrices. Row `i` of the `i`th has `t`, `-t` and 1 around the diagonal.
    fn burau(&self, t: u64, modulus: u64) -> Option<Reduction> {
        let ring = MatrixRing {
            modulus,
            rank: self.generators.len(),
        };
        let back = inverse_modulo(t % modulus, modulus)?;
        let matrix = |i: usize, entries: [u64; 3]| {
            ring.matrix(|row, column| {
                match (column + 1).checked_sub(i).and_then(|at| entries.get(at)) {
                    Some(entry) if row == i => entry % modulus,
                    _ => u64::from(row == column),
                }
            })
        };
        let pair = |i| {
            [
                matrix(i, [t, ring.negated(t % modulus), 1]),
                matrix(i, [1, ring.negated(back), back]),
            ]
        };
        let images = self
            .generators
            .iter()
            .enumerate()
            .map(|(i, &g)| (g, pair(i)));
        Some(Reduction {
            ring,
            images: images.collect(),
        })
    }
}

impl Construction for BraidGroup {
    fn description(&self) -> String {
        format!("braid group on {} strands", self.generators.len() + 1)
    }

    fn size(&self, _: &Budget) -> Halting<Option<Int>> {
        Ok(None)
    }

    /// People get the word as it is, if that is the shorter.
    fn normal_form(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        let normal = self
            .word(&self.braid(word, normaliser.budget)?)
            .spell(normaliser.budget)?;
        let is_longer = normaliser.for_people && letter_count(&normal) > letter_count(word);
        Ok(if is_longer { word.to_vec() } else { normal })
    }

    fn abilities(self: Rc<Self>) -> Abilities {
        let cover = self.model.clone().map(|model| Blueprint {
            sheets: sheet_bound(&model).clone(),
            is_counted: model.counted_sheets().is_some(),
            has_meaningful_letters: false,
            moves: Box::new(move |address, labels| {
                (model.cover().expect("it has one").moves)(address, labels)
            }),
        });
        Abilities {
            cover,
            quotients: Some(self.clone()),
            conjugacy: Some(self.clone()),
            has_numbered_generators: true,
            elements: Some(self.clone()),
            presentation: Some(self),
            ..Abilities::default()
        }
    }
}

impl Presented for BraidGroup {
    fn relators(&self, _: &Budget) -> Halting<Vec<Word>> {
        let mut relators = Vec::new();
        for (j, &b) in self.generators.iter().enumerate() {
            relators.extend(
                self.generators[..j]
                    .iter()
                    .enumerate()
                    .map(|(i, &a)| match j - i {
                        1 => Word::from_syllables([
                            a.pow(1),
                            b.pow(1),
                            a.pow(1),
                            b.pow(-1),
                            a.pow(-1),
                            b.pow(-1),
                        ]),
                        _ => Word::generator(a).commutator(&Word::generator(b)),
                    }),
            );
        }
        Ok(relators)
    }

    fn relator_sums(&self, _: &Budget) -> Halting<Vec<Sums>> {
        Ok(self
            .generators
            .windows(2)
            .map(|pair| vec![(pair[0], Int::ONE), (pair[1], -Int::ONE)])
            .collect())
    }
}

impl Elements for BraidGroup {
    fn word_problem<'a>(&'a self, budget: &'a Budget) -> Decider<'a> {
        let written_out = |word: &Word| {
            let braid = self.braid(&word.spell(budget)?, budget)?;
            Ok(braid.factors.is_empty() && braid.twists == 0)
        };
        Box::new(move |word| {
            let in_quotient = || self.generic_quotient().kills(word, budget).map(Some);
            if word.size() > effort::SPELLED_LETTERS / 10
                && budget.look_for(word.size().saturating_mul(100), in_quotient)? == Some(false)
            {
                return Ok(Some(false));
            }
            match is_trivial_if_short(
                word,
                effort::SPELLED_LETTERS,
                &written_out,
                Some(self),
                budget,
            ) {
                Err(Stop::Limit(_)) if self.model.is_some() => Ok(None),
                verdict => verdict.map(Some),
            }
        })
    }

    fn possible_order(&self, _: &Word, _: &Budget) -> Halting<Option<Int>> {
        Ok(Some(Int::ONE))
    }

    fn precedes_normal_form(&self) -> bool {
        true
    }

    fn manner(&self) -> &'static str {
        "A braid is brought to Garside's normal form, with huge powers cancelled first. A braid \
        group has no torsion."
    }
}

impl Conjugacy for BraidGroup {
    fn conjugator(&self, u: &Word, v: &Word, budget: &Budget) -> Halting<Option<Word>> {
        let by_circuits = || {
            let [u, v] = [u, v].map(|word| self.braid(&word.spell(budget)?, budget));
            conjugator(u?, v?, budget)
        };
        let found = match budget.look_for(effort::SHORT, || by_circuits().map(Some))? {
            Some(found) => found,
            None if self
                .generic_quotient()
                .matrix_traces_differ([u, v], budget)? =>
            {
                None
            }
            None => by_circuits()?,
        };
        Ok(found.map(|mut found| {
            // The full twist is central.
            found.twists -= (found.twists + found.factors.len() as i64 / 2).div_euclid(2) * 2;
            self.word(&found)
        }))
    }

    fn manner(&self) -> &'static str {
        "Conjugate braids have equal traces in Burau's representation, and the same sliding circuits."
    }
}

impl Quotients for BraidGroup {
    fn variants(&self, prime: u64) -> u64 {
        prime - 1
    }

    /// The parameter is -1, 1, -2, 2, ... modulo the prime, where the first two give small orders.
    fn reduction(
        &self,
        prime: u64,
        variant: u64,
        modulus: u64,
        _: &Budget,
    ) -> Halting<Option<Reduction>> {
        let size = 1 + variant / 2;
        let residue = if variant.is_multiple_of(2) {
            prime - size
        } else {
            size
        };
        Ok(self.burau(residue + prime * (GENERIC >> 12), modulus))
    }

    fn generic_quotient(&self) -> &Reduction {
        self.generic_quotient.get_or_init(|| {
            self.burau(GENERIC, Reduction::PRIME)
                .expect("the parameter is not zero")
        })
    }
}
