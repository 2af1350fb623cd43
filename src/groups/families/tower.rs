//! Towers of centraliser extensions of a free group. Each floor adds a letter that commutes with
//! some commuting words in the letters below. Their subgroups are the fully residually free groups.
//!
//! A floor is an HNN extension, so Britton's lemma solves the word problem once membership in its
//! abelian subgroup is decided. Retractions to the free group say which element that would have to be.

use crate::groups::algorithms::britton::BrittonForm;
use std::collections::BTreeMap;
use std::rc::Rc;

use crate::budget::{Budget, Halting};
use crate::effort;
use crate::groups::algorithms::big_powers::BigPowers;
use crate::groups::algorithms::huge_powers::is_trivial_if_short;
use crate::groups::core::abilities::{Abilities, Decider, Elements, Presented};
use crate::groups::presentations::presentation::{least_relator, substituted};
use crate::groups::{Construction, Fault, Group, Normaliser};
use crate::integers::{Form, Int, Lattice, MatrixRing, Vector};
use crate::words::QuotientName;
use crate::words::{
    Generator, Letter, Quotients, Reduction, Syllable, Word, cyclic_parts, freely_reduced,
    inverse_of, letters_of, root_of, scramble, word_of,
};

/// How many seeded retractions may be tried for a floor.
const RETRACTIONS: u32 = 40;
/// A stable letter, and the words that it commutes with.
pub struct Floor {
    pub stable: Generator,
    pub words: Vec<Vec<Letter>>,
}

/// A homomorphism to the free group that carries a floor's words to powers of one element.
struct Retraction {
    images: BTreeMap<Generator, Vec<Letter>>,
    /// That element is `conjugator root conjugator^-1`.
    conjugator: Vec<Letter>,
    root: Vec<Letter>,
    exponents: Vector,
}

/// The group, which also serves the centraliser extensions that have a cover.
pub struct Tower {
    free: Vec<Generator>,
    /// Together, the retractions of a floor tell all products of its words apart.
    floors: Vec<(Floor, Vec<Retraction>)>,
    generic_quotient: Reduction,
    /// Whether each floor's words are known to generate their whole centraliser.
    is_full: bool,
}

impl Retraction {
    /// The exponent of a word's image, if that is a power of the element.
    fn logarithm(&self, word: &[Letter], budget: &Budget) -> Halting<Option<Int>> {
        let image = substituted(word, &self.images, budget)?;
        let moved =
            freely_reduced([&inverse_of(&self.conjugator)[..], &image, &self.conjugator].concat());
        let copies = Int::from(moved.len() / self.root.len());
        let is_power = |root: &[Letter]| moved.chunks(root.len()).all(|chunk| chunk == root);
        Ok(is_power(&self.root)
            .then(|| copies.clone())
            .or_else(|| is_power(&inverse_of(&self.root)).then(|| -copies)))
    }
}

/// The tower with these floors from the bottom up. `None` unless each floor's words are seen to
/// be a basis of a free abelian group.
pub(in crate::groups) fn tower_group(
    generators: Vec<Generator>,
    floors: Vec<Floor>,
    budget: &Budget,
) -> Result<Option<Group>, Fault> {
    let tower = Tower::new(&generators, floors, budget)?;
    tower.map(|tower| Group::new(generators, tower)).transpose()
}

impl Tower {
    /// See [`tower_group`].
    pub fn new(
        generators: &[Generator],
        floors: Vec<Floor>,
        budget: &Budget,
    ) -> Halting<Option<Tower>> {
        let free = Vec::from_iter(
            generators
                .iter()
                .copied()
                .filter(|&g| floors.iter().all(|floor| floor.stable != g)),
        );
        let Some(generic_quotient) = matrices(
            &free,
            &floors,
            QuotientName {
                prime: Reduction::PRIME,
                variant: 0,
                modulus: Reduction::PRIME,
            },
            budget,
        )?
        else {
            return Ok(None);
        };
        let mut tower = Tower {
            free,
            floors: Vec::new(),
            generic_quotient,
            is_full: true,
        };
        for floor in floors {
            for (i, u) in floor.words.iter().enumerate() {
                for v in &floor.words[..i] {
                    if !tower.is_one(
                        &letters_of(&word_of(u).commutator(&word_of(v)).spell(budget)?),
                        tower.floors.len(),
                        budget,
                    )? {
                        return Ok(None);
                    }
                }
            }
            let Some(retractions) = tower.retractions(&floor, budget)? else {
                return Ok(None);
            };
            tower.floors.push((floor, retractions));
            let is_full = || tower.has_full_top(budget).map(Some);
            tower.is_full =
                tower.is_full && budget.look_for(effort::MEDIUM, is_full)? == Some(true);
        }
        Ok(Some(tower))
    }
}

/// Seeded matrices of two rows for the free group. A stable letter is its first word plus a scalar,
/// which commutes with all that this word does.
fn matrices<'s>(
    free: &[Generator],
    floors: impl IntoIterator<Item = &'s Floor>,
    QuotientName {
        prime,
        variant,
        modulus,
    }: QuotientName,
    budget: &Budget,
) -> Halting<Option<Reduction>> {
    let ring = MatrixRing { modulus, rank: 2 };
    let mut reduction = Reduction {
        ring,
        images: Default::default(),
    };
    let stable = floors
        .into_iter()
        .map(|floor| (floor.stable, Some(&floor.words[0])));
    for (g, word) in free.iter().map(|&g| (g, None)).chain(stable) {
        let word = word
            .map(|letters| reduction.value(&word_of(letters), budget))
            .transpose()?;
        let seeded = |attempt: u32| {
            let draw = |i: usize| {
                scramble(
                    4 * attempt + i as u32,
                    g.0 ^ (variant as u32) << 16 ^ (prime as u32) << 20,
                ) % (1 << 53)
                    % modulus
            };
            let entry = |i: usize, j: usize| match &word {
                Some([image, _]) => {
                    (ring.column(image, j)[i] + if i == j { draw(0) } else { 0 }) % modulus
                }
                None => draw(2 * i + j),
            };
            let matrix = ring.matrix(entry);
            Some([matrix.clone(), ring.inverse(&matrix)?])
        };
        let Some(pair) = (0..RETRACTIONS).find_map(seeded) else {
            return Ok(None);
        };
        reduction.images.insert(g, pair);
    }
    Ok(Some(reduction))
}

impl Tower {
    /// A retraction to the free group. Each stable letter goes to a seeded power of one of its words,
    /// at first to 1.
    fn seeded_images(
        &self,
        seed: u32,
        budget: &Budget,
    ) -> Halting<BTreeMap<Generator, Vec<Letter>>> {
        let mut images = BTreeMap::new();
        for (Floor { stable, words }, _) in &self.floors {
            let copies = scramble(stable.0, seed) % u64::from(1 + seed.min(1) + seed / 8);
            let image = substituted(&words[0].repeat(copies as usize), &images, budget)?;
            images.insert(*stable, image);
        }
        Ok(images)
    }

    /// Whether the top floor's words are seen to generate their centraliser, if those below do.
    ///
    /// A centraliser that is not cyclic is conjugate to that of a stable letter. So several words must
    /// give one of those. One word must be in none, and be no proper power, which a retraction shows.
    fn has_full_top(&self, budget: &Budget) -> Halting<bool> {
        let ((top, _), below) = self.floors.split_last().expect("there is one");
        if let [word] = &top.words[..] {
            for seed in 0..RETRACTIONS {
                let images = self.seeded_images(seed, budget)?;
                let core = |centralised| {
                    Halting::Ok(
                        cyclic_parts(&substituted(centralised, &images, budget)?)[1].to_vec(),
                    )
                };
                let edge_word = core(word)?;
                let mut is_apart =
                    !edge_word.is_empty() && root_of(&edge_word).len() == edge_word.len();
                for other in below.iter().flat_map(|(floor, _)| &floor.words) {
                    let other = core(other)?;
                    is_apart &= other.is_empty()
                        || least_relator(root_of(&other).to_vec())
                            != least_relator(edge_word.clone());
                }
                if is_apart {
                    return Ok(true);
                }
            }
            return Ok(false);
        }
        // The highest stable letter that commutes with the words has their centraliser.
        for (Floor { stable, words }, _) in below.iter().rev() {
            let commutator = Word::generator(*stable).commutator(&word_of(&top.words[0]));
            if self.is_one(&letters_of(&commutator.spell(budget)?), below.len(), budget)? {
                return words.iter().chain([&vec![stable.letter()]]).try_fold(
                    true,
                    |all, letters| {
                        Ok(all && self.in_subgroup(letters, below.len(), budget)?.is_some())
                    },
                );
            }
        }
        Ok(false)
    }

    /// Retractions of the floors so far that tell all products of the next one's words apart.
    fn retractions(&self, next: &Floor, budget: &Budget) -> Halting<Option<Vec<Retraction>>> {
        let mut kernel = Lattice::whole(next.words.len());
        let mut found = Vec::new();
        for seed in 0..RETRACTIONS {
            let images = self.seeded_images(seed, budget)?;
            let each = next
                .words
                .iter()
                .map(|centralised| substituted(centralised, &images, budget));
            let Some(image) = each
                .collect::<Halting<Vec<_>>>()?
                .into_iter()
                .find(|image| !image.is_empty())
            else {
                continue;
            };
            let [conjugator, core] = cyclic_parts(&image);
            let mut retraction = Retraction {
                images,
                conjugator: conjugator.to_vec(),
                root: root_of(core).to_vec(),
                exponents: Vec::new(),
            };
            let exponents = next
                .words
                .iter()
                .map(|word| retraction.logarithm(word, budget));
            retraction.exponents = exponents
                .collect::<Halting<Option<_>>>()?
                .expect("commuting elements have a common root");
            let smaller = kernel.restrict(
                &Form::from_coefficients(&retraction.exponents, Int::ZERO),
                &Int::ZERO,
                budget,
            )?;
            if let Some(smaller) =
                smaller.filter(|thinner| thinner.dimension() < kernel.dimension())
            {
                kernel = smaller;
                found.push(retraction);
            }
            if kernel.dimension() == 0 {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// The same element as a product of a floor's words, if it is one. It lies below that floor.
    fn in_subgroup(
        &self,
        word: &[Letter],
        height: usize,
        budget: &Budget,
    ) -> Halting<Option<Vec<Letter>>> {
        let (Floor { words, .. }, retractions) = &self.floors[height];
        let mut candidates = Lattice::whole(words.len());
        for retraction in retractions {
            let form = retraction
                .logarithm(word, budget)?
                .map(|n| Form::from_coefficients(&retraction.exponents, -n));
            match form
                .map(|form| candidates.restrict(&form, &Int::ZERO, budget))
                .transpose()?
                .flatten()
            {
                Some(fewer) => candidates = fewer,
                None => return Ok(None),
            }
        }
        let powers = words
            .iter()
            .zip(&candidates.base)
            .map(|(edge_word, n)| word_of(edge_word).pow(n));
        let product = letters_of(&Word::product(powers).spell(budget)?);
        Ok(self
            .is_one(&[word, &inverse_of(&product)].concat(), height, budget)?
            .then_some(product))
    }

    /// A word for the same element without a pinch `t^-1 w t` at this floor.
    fn without_pinches(
        &self,
        word: &[Letter],
        height: usize,
        budget: &Budget,
    ) -> Halting<Vec<Letter>> {
        let stable = self.floors[height].0.stable;
        let mut form = BrittonForm::<Vec<Letter>>::default();
        budget.spend(word.len())?;
        for &letter in word {
            if letter.generator() != stable {
                form.last.push(letter);
            } else if form.would_turn_back(letter)
                && let Some(inner) = self.in_subgroup(&form.last, height, budget)?
            {
                form.cross(letter, [Vec::new(), inner]);
            } else {
                let last = std::mem::take(&mut form.last);
                form.cross(letter, [last, Vec::new()]);
            }
        }
        let steps = form
            .steps
            .into_iter()
            .flat_map(|(before, t)| before.into_iter().chain([t]));
        Ok(freely_reduced(steps.chain(form.last)))
    }

    /// The word problem in the group of the first so many floors.
    fn is_one(&self, word: &[Letter], floors: usize, budget: &Budget) -> Halting<bool> {
        let mut word = freely_reduced(word.iter().copied());
        for height in (0..floors).rev() {
            word = self.without_pinches(&word, height, budget)?;
            if word
                .iter()
                .any(|letter| letter.generator() == self.floors[height].0.stable)
            {
                return Ok(false);
            }
        }
        Ok(word.is_empty())
    }

    /// Without pinches at the top, and then the same between the top's letters.
    fn reduced(&self, word: &[Letter], floors: usize, budget: &Budget) -> Halting<Vec<Letter>> {
        let Some(height) = floors.checked_sub(1) else {
            return Ok(word.to_vec());
        };
        let is_stable = |letter: &Letter| letter.generator() == self.floors[height].0.stable;
        let mut all = Vec::new();
        for part in self
            .without_pinches(word, height, budget)?
            .chunk_by(|a, b| is_stable(a) == is_stable(b))
        {
            all.extend(self.reduced(part, height, budget)?);
        }
        Ok(freely_reduced(all))
    }
}

impl Construction for Tower {
    fn description(&self) -> String {
        format!(
            "tower of {} centraliser extensions over the free group of rank {}",
            self.floors.len(),
            self.free.len()
        )
    }

    fn size(&self, _: &Budget) -> Halting<Option<Int>> {
        Ok(None)
    }

    fn normal_form(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        let budget = normaliser.budget;
        word_of(&self.reduced(&letters_of(word), self.floors.len(), budget)?).spell(budget)
    }

    fn abilities(self: Rc<Self>) -> Abilities {
        Abilities {
            quotients: Some(self.clone()),
            elements: Some(self.clone()),
            presentation: Some(self),
            ..Abilities::default()
        }
    }
}

impl Presented for Tower {
    fn relators(&self, _: &Budget) -> Halting<Vec<Word>> {
        let each = self
            .floors
            .iter()
            .flat_map(|(floor, _)| floor.words.iter().map(|word| (floor.stable, word)));
        Ok(each
            .map(|(t, word)| Word::generator(t).commutator(&word_of(word)))
            .collect())
    }
}

impl Elements for Tower {
    fn word_problem<'a>(&'a self, budget: &'a Budget) -> Decider<'a> {
        let written_out =
            |word: &Word| self.is_one(&letters_of(&word.spell(budget)?), self.floors.len(), budget);
        let floors = self
            .floors
            .iter()
            .map(|(floor, _)| (floor.stable, word_of(&floor.words[0])));
        let mut big_powers = BigPowers::new(&self.free, floors.collect(), budget);
        Box::new(move |word| {
            Ok(Some(if !self.generic_quotient.kills(word, budget)? {
                false
            } else if self.is_full && word.size() > effort::NORMALISED_LETTERS {
                big_powers.kills(word)?
            } else {
                is_trivial_if_short(word, effort::NORMALISED_LETTERS, &written_out, None, budget)?
            }))
        })
    }

    fn possible_order(&self, _: &Word, _: &Budget) -> Halting<Option<Int>> {
        Ok(Some(Int::ONE))
    }

    fn precedes_normal_form(&self) -> bool {
        true
    }

    fn manner(&self) -> &'static str {
        "A word is reduced by Britton's lemma, from the top of the tower down. In a long one, \
        each stable letter becomes a huge power of its word. The group has no torsion."
    }
}

impl Quotients for Tower {
    fn repays_turns(&self) -> bool {
        false
    }

    fn variants(&self, _: u64) -> u64 {
        u64::MAX
    }

    fn reduction(
        &self,
        prime: u64,
        variant: u64,
        modulus: u64,
        budget: &Budget,
    ) -> Halting<Option<Reduction>> {
        matrices(
            &self.free,
            self.floors.iter().map(|(floor, _)| floor),
            QuotientName {
                prime,
                variant,
                modulus,
            },
            budget,
        )
    }

    fn generic_quotient(&self) -> &Reduction {
        &self.generic_quotient
    }
}
