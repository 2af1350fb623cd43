//! Groups of matrices over a number field that have no cover. Words are compared by their matrices.

use std::rc::Rc;

use crate::budget::{Budget, Halting, Stop};
use crate::groups::abilities::{Abilities, Elements};
use crate::groups::matrices::residues::Reduction;
use crate::groups::{Construction, Fault, Group, Kind, Normaliser, Representation, in_space};
use crate::integers::{FieldMatrix, Int, Matrix};
use crate::words::{Generator, Geometry, Judge, Motion, Space, Syllable, Word, scramble};

/// How many seeded products are tested for infinite order, before the size is given up.
const TESTED_PRODUCTS: u32 = 300;

struct Linear {
    /// The identity, which says what the size and the field are.
    one: FieldMatrix,
    /// The blocks of each generator and of its inverse.
    pairs: Vec<(Generator, [Matrix; 2])>,
    /// Modulo a large prime, where nearly every word that is not trivial shows it.
    shadow: Reduction,
}

impl Group {
    /// The group that matrices of one size over one field generate, none of them singular.
    pub(in crate::groups) fn linear(
        named: &[(Generator, FieldMatrix)],
        budget: &Budget,
    ) -> Result<Group, Fault> {
        let pair = |(g, own): &(Generator, FieldMatrix)| {
            Ok((
                *g,
                [own.blocks.clone(), own.blocks.pow(&-Int::ONE, budget)?],
            ))
        };
        let pairs = named.iter().map(pair).collect::<Halting<Vec<_>>>()?;
        let mut primes = (3..1 << 53)
            .rev()
            .filter(|&own| primal_check::miller_rabin(own));
        let linear = Linear {
            one: named[0]
                .1
                .with_blocks(Matrix::identity(named[0].1.blocks.size())),
            shadow: primes
                .find_map(|prime| Reduction::new(&pairs, prime))
                .expect("few primes divide a denominator"),
            pairs: pairs.clone(),
        };
        let speller = move |matrix: &Matrix, _: &Budget| {
            let mut letters = pairs
                .iter()
                .flat_map(|(g, both)| both.iter().zip([g.pow(1), g.pow(-1)]));
            let letter = letters
                .find(|(own, _)| *own == matrix)
                .map(|(_, s)| Word::from_syllables([s]));
            Ok(matrix.is_identity().then(Word::empty).or(letter))
        };
        let representation = Representation {
            spells_all: false,
            admits_strangers: true,
            ..Representation::over(named, Box::new(speller))
        };
        let generators = named.iter().map(|(g, _)| *g).collect();
        Ok(Group::new(generators, linear)?.represented(representation, None))
    }
}

impl Linear {
    fn geometry(&self) -> Option<&dyn Geometry> {
        (self.one.size() == 2).then_some(self)
    }

    fn decide(&self, word: &Word, budget: &Budget) -> Halting<bool> {
        if self.shadow.value(word, budget)?[0] != self.shadow.ring.one() {
            return Ok(false);
        }
        in_space::is_trivial(self, word, budget)
    }
}

impl Construction for Linear {
    fn kind(&self) -> Kind {
        Kind::Linear {
            size: self.one.size(),
            degree: self.one.field.degree(),
        }
    }

    /// It is infinite once an element is seen to be.
    fn size(&self, budget: &Budget) -> Halting<Option<Int>> {
        let letters = Vec::from_iter(self.pairs.iter().map(|(g, _)| Word::generator(*g)));
        let products = (0..TESTED_PRODUCTS).scan(Word::empty(), |word, i| {
            *word = word.times(&letters[scramble(i, 0) as usize % letters.len()]);
            Some(word.clone())
        });
        for word in letters.iter().cloned().chain(products) {
            if self.shadow.possible_order(&word, budget)?.is_none() {
                return Ok(None);
            }
        }
        Err(Stop::Undecided(
            "the group may be finite, and is too large to list",
        ))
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
            elements: Some(self),
            ..Abilities::default()
        }
    }
}

impl Elements for Linear {
    fn is_trivial(&self, word: &Word, budget: &Budget) -> Halting<Option<bool>> {
        self.decide(word, budget).map(Some)
    }

    fn possible_order(&self, word: &Word, budget: &Budget) -> Halting<Option<Int>> {
        self.shadow.possible_order(word, budget)
    }

    fn precedes_normal_form(&self) -> bool {
        true
    }

    fn manner(&self) -> &'static str {
        "A word that is not trivial modulo a prime is not trivial. Any other has its matrix worked \
        out exactly, with huge powers joined first."
    }
}

impl Geometry for Linear {
    fn embeddings(&self) -> usize {
        self.one.field.degree()
    }

    fn least_bits(&self) -> usize {
        256
    }

    fn space(&self, embedding: usize, bits: usize, budget: &Budget) -> Halting<Rc<Space>> {
        let basis = self.one.field.embedded(embedding, bits, budget)?;
        let motion =
            |blocks: &Matrix| Motion::embedded(self.one.with_blocks(blocks.clone()), &basis);
        Ok(Rc::new(Space {
            bits,
            one: motion(&self.one.blocks),
            generators: self
                .pairs
                .iter()
                .map(|(g, [own, _])| (*g, motion(own)))
                .collect(),
            judge: Judge::Exact(basis),
        }))
    }
}
