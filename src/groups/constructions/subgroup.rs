//! Finitely generated subgroups: the parent's cover, read through the generators' words.
//!
//! With extensions they give the virtually special groups of the paper's Theorem 18.

use std::cell::OnceCell;
use std::rc::Rc;

use hashbrown::HashMap;

use crate::budget::{Budget, Halting, Stop};
use crate::groups::character::Sums;
use crate::groups::covers::cover::Cover;
use crate::groups::covers::labels::{Address, Labels};
use crate::groups::covers::sheet::{Move, Moves, Sheet};
use crate::groups::fault::Fault;
use crate::groups::group::{Construction, Group};
use crate::groups::kind::Kind;
use crate::groups::normaliser::Normaliser;
use crate::groups::presentations::schreier;
use crate::integers::{Form, Int, Lattice};
use crate::words::{Generator, Letter, Syllable, Word, letter_count, push_reduced};

/// Trivial stretches are cut out of words of at most this many letters, since that takes cubic
/// time.
const LONGEST_TIDIED: usize = 400;

/// The work for each way of finding relators, about half a second. More would present larger
/// subgroups, and delay every extension of one that cannot be presented.
const EFFORT: u64 = 50_000_000;

struct Subgroup {
    parent: Group,
    generators: Vec<Generator>,
    images: HashMap<Letter, Word>,
    /// They are worked out when an extension first needs them.
    relators: OnceCell<Relators>,
}

struct Relators {
    words: Vec<Word>,
    /// Whether they are known to present the subgroup.
    are_all: bool,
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
                relators: OnceCell::new(),
            },
        )
    }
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
        if let Some(known) = self.relators.get() {
            return Ok(known);
        }
        let named = self.named();
        let attempt =
            |work: &dyn Fn() -> Halting<Option<Vec<Word>>>| match budget.attempt(EFFORT, work) {
                Err(Stop::Limit(_)) => Ok(None),
                other => other.map(Option::flatten),
            };
        let all = if self.is_abelian() {
            Some(self.abelian_relators(budget)?)
        } else {
            attempt(&|| schreier::presentation(&self.parent, &named, budget))?
        };
        let relators = match all {
            Some(words) => Relators {
                words,
                are_all: true,
            },
            None => {
                let some =
                    attempt(&|| schreier::short_relators(&self.parent, &named, budget).map(Some))?;
                Relators {
                    words: some.unwrap_or_default(),
                    are_all: false,
                }
            }
        };
        Ok(self.relators.get_or_init(|| relators))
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

    fn size(&self, budget: &Budget) -> Halting<Option<Int>> {
        schreier::size(&self.parent, &self.named(), budget)
    }

    fn sheets(&self) -> Int {
        self.parent.sheets().clone()
    }

    fn moves(self: Rc<Self>, address: &Address, labels: &mut Labels) -> Halting<Box<dyn Moves>> {
        Ok(Box::new(Restricted {
            parent: Cover::at(&self.parent, address, labels)?,
            subgroup: self,
            images: HashMap::new(),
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

    fn relators(&self, budget: &Budget) -> Halting<Vec<Word>> {
        Ok(self.known_relators(budget)?.words.clone())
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

    fn has_all_relators(&self, budget: &Budget) -> Halting<bool> {
        Ok(self.known_relators(budget)?.are_all)
    }

    fn embedded(&self, word: &Word, budget: &Budget) -> Halting<Option<(&Group, Word)>> {
        Ok(Some((&self.parent, self.image(word, budget)?)))
    }

    fn contains_parts(&self) -> bool {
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
