//! Finitely generated subgroups: the parent's cover, read through the generators' words.
//!
//! With extensions they give the virtually special groups of the paper's Theorem 18.

use std::cell::OnceCell;
use std::rc::Rc;

use hashbrown::HashMap;

use crate::budget::{Budget, Halting, kept};
use crate::effort;
use crate::groups::core::character::{Character, Sums, killed_by};
use crate::groups::core::character::{MOST_WEIGHED, killing_all};
use crate::groups::core::embedding::Embedding;
use crate::groups::core::enclosing::in_parent;
use crate::groups::core::enclosing::role_of;
use crate::groups::presentations::abelianisation::characters_of;
use crate::groups::presentations::relations::{self, Relators};
use crate::groups::presentations::schreier;
use crate::groups::{
    Abilities, Construction, Cover, Fault, Group, Labels, Move, Moves, Normaliser, Presented, Role,
    Sheet,
};
use crate::integers::Int;
use crate::words::{Generator, Letter, Syllable, Word, letter_count, push_reduced};

struct Subgroup {
    parent: Group,
    generators: Vec<Generator>,
    images: HashMap<Letter, Word>,
    /// They are worked out when an extension first needs them.
    relators: OnceCell<Relators>,
    /// `None` if the user declared it as a subgroup.
    role: Option<Role>,
    /// Whether its relators came with it.
    is_presented: bool,
}

/// The subgroup that these words generate, with a new generator for each.
pub fn generated_subgroup(parent: Group, named: Vec<(Generator, Word)>) -> Result<Group, Fault> {
    embedded_group(parent, named, None, None)
}

/// A group that was found to embed in the parent by these images. The relators, if given,
/// present it.
pub(in crate::groups) fn recognised_subgroup(
    parent: Group,
    named: Vec<(Generator, Word)>,
    role: Role,
    relators: Option<Vec<Word>>,
    budget: &Budget,
) -> Result<Group, Fault> {
    // A change of generators joins the embedding before it, so that words are translated once.
    if let (Role::Whole, Some(inner)) = (role, role_of(&parent)) {
        let mut further = Vec::new();
        for (g, word) in named {
            further.push((g, in_parent(&parent, &word, budget)?));
        }
        return embedded_group(parent.parts()[0].clone(), further, Some(inner), relators);
    }
    embedded_group(parent, named, Some(role), relators)
}

fn embedded_group(
    parent: Group,
    named: Vec<(Generator, Word)>,
    role: Option<Role>,
    relators: Option<Vec<Word>>,
) -> Result<Group, Fault> {
    let generators: Vec<Generator> = named.iter().map(|(g, _)| *g).collect();
    let images = named
        .into_iter()
        .flat_map(|(g, word)| [(g.letter().inverse(), word.inverse()), (g.letter(), word)])
        .collect();
    let is_presented = relators.is_some();
    let relators = relators.map_or_else(OnceCell::new, |words| {
        Relators {
            words,
            are_all: true,
        }
        .into()
    });
    Group::new(
        generators.clone(),
        Subgroup {
            parent,
            generators,
            images,
            relators,
            role,
            is_presented,
        },
    )
}

impl Subgroup {
    fn named(&self) -> Vec<(Generator, Word)> {
        self.generators
            .iter()
            .map(|g| (*g, self.images[&g.letter()].clone()))
            .collect()
    }

    fn image(&self, word: &Word, budget: &Budget) -> Halting<Word> {
        word.substitute(&|g| self.images[&g.letter()].clone(), budget)
    }

    /// A presentation if one can be computed, and else some short relators.
    fn known_relators(&self, budget: &Budget) -> Halting<&Relators> {
        kept(&self.relators, || {
            if self.parent.is_abelian() {
                Ok(Relators {
                    words: self.abelian_relators(budget)?,
                    are_all: true,
                })
            } else {
                relations::of_subgroup(&self.parent, &self.named(), budget)
            }
        })
    }

    fn abelian_relators(&self, budget: &Budget) -> Halting<Vec<Word>> {
        let power = |(g, n): &(Generator, Int)| Word::generator(*g).pow(n);
        let mut relators: Vec<Word> = self
            .relator_sums(budget)?
            .iter()
            .map(|sums| Word::product(sums.iter().map(power)))
            .collect();
        for (i, &g) in self.generators.iter().enumerate() {
            budget.spend(50 * i)?;
            relators.extend(
                self.generators[..i]
                    .iter()
                    .map(|&h| Word::generator(g).commutator(&Word::generator(h))),
            );
        }
        Ok(relators)
    }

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
        let word = [before, &image.spell(normaliser.budget)?].concat();
        // The parent's word is only a key, so it need not be tidy.
        let for_people = std::mem::replace(&mut normaliser.for_people, false);
        let normal = self.parent.normal_form(&word, normaliser);
        normaliser.for_people = for_people;
        normal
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
    fn description(&self) -> String {
        match self.role {
            Some(role) => role.to_string(),
            None => format!("{}-generator subgroup", self.generators.len()),
        }
    }

    fn parts(&self) -> &[Group] {
        std::slice::from_ref(&self.parent)
    }

    fn size(&self, budget: &Budget) -> Halting<Option<Int>> {
        match self.role {
            Some(Role::Whole) => self.parent.size(budget),
            Some(Role::Rotations) => Ok(self
                .parent
                .size(budget)?
                .map(|size| size.div_floor(&2.into()))),
            Some(
                Role::Surface { .. }
                | Role::Central
                | Role::ClassTwo
                | Role::MappingTorus(_)
                | Role::Modular(_),
            ) => Ok(None),
            Some(Role::Matrices) | None => schreier::size(&self.parent, &self.named(), budget),
        }
    }

    fn size_reason(&self) -> String {
        match self.role {
            Some(Role::Whole) => "it is its part, on other generators".into(),
            Some(Role::Rotations) => "it has index 2 in its part".into(),
            Some(Role::Matrices) | None => {
                "its elements are counted by their action in the group that holds it".into()
            }
            Some(_) => "each group of this kind is infinite".into(),
        }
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
        let image = |s: &Syllable| {
            self.images[&s.letter()]
                .size()
                .saturating_mul(s.length() as u64)
        };
        let tidy = normaliser.for_people
            && letter_count(word) <= effort::TIDIED_LETTERS
            && word.iter().map(image).fold(0, u64::saturating_add)
                <= 10 * effort::TIDIED_LETTERS as u64;
        let first = if tidy {
            self.without_loops(word, normaliser)?
        } else {
            word.to_vec()
        };
        Ok(normaliser.first_words.entry(key).or_insert(first).clone())
    }

    fn abilities(self: Rc<Self>) -> Abilities {
        let subgroup = self.clone();
        let inherited = match self.parent.cover() {
            Some(cover) => Abilities::covered(
                self.clone(),
                cover.sheets.clone(),
                |subgroup, address, labels| {
                    let parent = Cover::at(&subgroup.parent, address, labels)?;
                    Ok(Restricted {
                        parent,
                        subgroup: subgroup.clone(),
                        images: HashMap::new(),
                    })
                },
            ),
            None => Abilities::default(),
        };
        Abilities {
            is_abelian: self.parent.is_abelian(),
            embedding: Some(Embedding {
                role: self.role,
                image: Box::new(move |word, budget| subgroup.image(word, budget)),
            }),
            presentation: Some(self),
            // Its letters mean elements of the parent.
            ..inherited.only_if(true, false)
        }
    }
}

impl Presented for Subgroup {
    fn relators(&self, budget: &Budget) -> Halting<Vec<Word>> {
        Ok(self.known_relators(budget)?.words.clone())
    }

    /// Without a presentation, the exponent sums that the parent's abelianisation does not see.
    fn relator_sums(&self, budget: &Budget) -> Halting<Vec<Sums>> {
        if self.is_presented {
            return self
                .relators(budget)?
                .iter()
                .map(|relator| relator.exponent_sums(budget))
                .collect();
        }
        // In an abelian group the characters decide the equations, and none may be left out.
        if self.generators.len() > MOST_WEIGHED && !self.parent.is_abelian() {
            return Ok(killing_all(&self.generators));
        }
        let sums = self
            .generators
            .iter()
            .map(|g| self.images[&g.letter()].exponent_sums(budget))
            .collect::<Halting<Vec<_>>>()?;
        let characters = characters_of(&self.parent, budget)?;
        let values = |character: &Character| {
            (
                sums.iter().map(|sums| character.value(sums)).collect(),
                character.modulus.clone(),
            )
        };
        killed_by(&self.generators, characters.iter().map(values), budget)
    }

    fn has_all_relators(&self, budget: &Budget) -> Halting<bool> {
        Ok(self.known_relators(budget)?.are_all)
    }
}

struct Restricted {
    subgroup: Rc<Subgroup>,
    /// Words that have been leapt along, in the parent's generators.
    images: HashMap<Word, Word>,
    parent: Cover,
}

impl Moves for Restricted {
    fn step(&mut self, sheet: &Sheet, letter: Letter, labels: &mut Labels) -> Halting<Move> {
        self.parent
            .read(sheet, &self.subgroup.images[&letter], labels)
    }

    fn leap(&mut self, sheet: &Sheet, word: &Word, labels: &mut Labels) -> Halting<Option<Sheet>> {
        if !self.images.contains_key(word) {
            self.images
                .insert(word.clone(), self.subgroup.image(word, labels.budget)?);
        }
        self.parent
            .target(sheet, &self.images[word], labels)
            .map(Some)
    }

    fn anchor(&mut self, sheet: &Sheet) -> Word {
        self.parent.anchor(sheet)
    }
}
