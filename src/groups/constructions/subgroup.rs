//! Finitely generated subgroups: the parent's cover, read through the generators' words.
//!
//! With extensions they give the virtually special groups of the paper's Theorem 18.

use std::rc::Rc;

use hashbrown::HashMap;

use crate::budget::{Budget, Halting};
use crate::groups::character::Sums;
use crate::groups::covers::cover::Cover;
use crate::groups::covers::labels::{Address, Labels};
use crate::groups::covers::sheet::{Move, Moves, Sheet};
use crate::groups::fault::Fault;
use crate::groups::group::{Construction, Group};
use crate::groups::kind::Kind;
use crate::groups::normaliser::Normaliser;
use crate::integers::{Form, Int, Lattice};
use crate::words::{Generator, Letter, Syllable, Word, letter_count, push_reduced};

/// Trivial stretches are cut out of words of at most this many letters, since that takes cubic
/// time.
const LONGEST_TIDIED: usize = 400;

struct Subgroup {
    parent: Group,
    generators: Vec<Generator>,
    images: HashMap<Letter, Word>,
}

impl Group {
    /// The subgroup that these words generate, with a new generator for each.
    pub fn subgroup(parent: Group, named: Vec<(Generator, Word)>) -> Result<Group, Fault> {
        let generators: Vec<Generator> = named.iter().map(|(g, _)| *g).collect();
        let images = named
            .into_iter()
            .flat_map(|(g, word)| [(g.letter().inverse(), word.inverse()), (g.letter(), word)])
            .collect();
        Group::new(
            generators.clone(),
            Subgroup {
                parent,
                generators,
                images,
            },
        )
    }
}

impl Subgroup {
    fn in_parent(
        &self,
        before: &[Syllable],
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        let image = Word::product(
            word.iter()
                .map(|s| self.images[&s.letter()].pow(&s.length().into())),
        );
        self.parent.normal_form(
            &[before, &image.spell(normaliser.budget)?].concat(),
            normaliser,
        )
    }

    /// The word without the stretches that lead back to an element it has passed.
    fn without_loops(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        let mut passed = vec![Vec::new()];
        let mut kept = Vec::new();
        for letter in word.iter().flat_map(|s| s.letters()) {
            let element = self.in_parent(&passed[kept.len()], &[letter.syllable()], normaliser)?;
            let position = passed
                .iter()
                .position(|earlier| *earlier == element)
                .unwrap_or(passed.len());
            passed.push(element);
            kept.push(letter);
            passed.truncate(position + 1);
            kept.truncate(position);
        }
        let mut tidy = Vec::new();
        for letter in kept {
            push_reduced(&mut tidy, letter.syllable());
        }
        Ok(tidy)
    }
}

impl Construction for Subgroup {
    fn kind(&self) -> Kind {
        Kind::Subgroup {
            generators: self.generators.len(),
        }
    }

    fn parts(&self) -> &[Group] {
        std::slice::from_ref(&self.parent)
    }

    fn sheets(&self) -> Int {
        self.parent.sheets().clone()
    }

    fn moves(self: Rc<Self>, address: &Address, labels: &mut Labels) -> Halting<Box<dyn Moves>> {
        Ok(Box::new(Restricted {
            parent: Cover::at(&self.parent, address, labels)?,
            subgroup: self,
        }))
    }

    /// A subgroup need not have a computable least word. The parent's normal form names the
    /// element, and the first word met for it stands for it as long as the normaliser lasts.
    fn normal_form(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        let key = (
            std::ptr::from_ref(self) as usize,
            self.in_parent(&[], word, normaliser)?,
        );
        if key.1.is_empty() {
            return Ok(Vec::new());
        }
        if let Some(known) = normaliser.first_words.get(&key) {
            return Ok(known.clone());
        }
        let tidy = normaliser.for_people && letter_count(word) <= LONGEST_TIDIED;
        let first = if tidy {
            self.without_loops(word, normaliser)?
        } else {
            word.to_vec()
        };
        Ok(normaliser.first_words.entry(key).or_insert(first).clone())
    }

    fn relators(&self, _: &Budget) -> Halting<Vec<Word>> {
        Ok(Vec::new())
    }

    /// The exponent sums that the parent's abelianisation does not see.
    fn relator_sums(&self, budget: &Budget) -> Halting<Vec<Sums>> {
        let sums = self
            .generators
            .iter()
            .map(|g| self.images[&g.letter()].exponent_sums(budget))
            .collect::<Halting<Vec<_>>>()?;
        let mut kernel = Lattice::whole(sums.len());
        for character in self.parent.characters(budget)?.iter() {
            let form = Form::from_coefficients(
                &sums
                    .iter()
                    .map(|sums| character.value(sums))
                    .collect::<Vec<_>>(),
                Int::ZERO,
            );
            kernel = kernel
                .restrict(&form, &character.modulus, budget)?
                .expect("zero is in the kernel");
        }
        Ok(kernel
            .rows()
            .into_iter()
            .map(|row| self.generators.iter().copied().zip(row).collect())
            .collect())
    }

    fn is_presented(&self) -> bool {
        false
    }

    /// Its letters mean elements of the parent.
    fn has_meaningful_letters(&self) -> bool {
        false
    }

    fn is_abelian(&self) -> bool {
        self.parent.is_abelian()
    }
}

struct Restricted {
    subgroup: Rc<Subgroup>,
    parent: Cover,
}

impl Moves for Restricted {
    fn step(&mut self, sheet: &Sheet, letter: Letter, labels: &mut Labels) -> Halting<Move> {
        self.parent
            .read(sheet, &self.subgroup.images[&letter], labels)
    }

    fn anchor(&mut self, sheet: &Sheet) -> Word {
        self.parent.anchor(sheet)
    }
}
