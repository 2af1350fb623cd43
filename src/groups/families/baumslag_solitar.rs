//! The groups `<a, t | t^-1 a^m t = a^n>` of Baumslag and Solitar, by Britton's lemma.
//!
//! An element is a path in the Bass-Serre tree, followed by a power of `a`. Affine matrices are its
//! quotients, though they kill every commutator of two conjugates of `a`.

use crate::groups::algorithms::britton::BrittonForm;
use crate::words::Letter;
use std::rc::Rc;

use crate::budget::{Budget, Halting};
use crate::groups::algorithms::huge_powers::is_trivial_if_short;
use crate::groups::core::abilities::{Abilities, Decider, Elements, Presented};
use crate::groups::quotients::{actions::by_actions, blocks::sum, recipe::Recipe};
use crate::groups::{Construction, Fault, Group, Normaliser, Presentation};
use crate::integers::{Int, Matrix};
use crate::words::QuotientName;
use crate::words::{Generator, Logarithm, Quotients, Reduction, Syllable, Word, letter_count};
use crate::{effort, limits};

struct BaumslagSolitar {
    presentation: Presentation,
    /// `a` and `t`.
    letters: [Generator; 2],
    /// `m` and `n`.
    exponents: [Int; 2],
    recipe: Recipe,
}

/// `a^r t` or `a^r t^-1` for each step, where `r` is a remainder modulo `m` or `n`, and then `a^last`.
type Element = BrittonForm<Int>;

/// The group of a presentation that has this form.
pub(in crate::groups) fn baumslag_solitar_group(
    presentation: Presentation,
    letters @ [a, t]: [Generator; 2],
    [m, n]: [i32; 2],
) -> Result<Group, Fault> {
    let written = presentation.clone();
    let actions = by_actions(&letters, move |_| Ok(Some(written.clone())));
    let stretch = Matrix::small([[m, 0], [0, n]]);
    let recipe = Recipe::new(
        &letters,
        1,
        move |name @ QuotientName {
                  variant, modulus, ..
              },
              budget| {
            let pair = |g, matrix: &Matrix| {
                Halting::Ok((g, [matrix.clone(), matrix.pow(&-Int::ONE, budget)?]))
            };
            let pairs = [
                pair(a, &Matrix::small([[1, 1], [0, 1]]))?,
                pair(t, &stretch)?,
            ];
            match Reduction::new(&pairs, modulus) {
                Some(affine) if variant == 0 => Ok(Some(affine)),
                affine => {
                    let both =
                        Vec::from_iter(affine.into_iter().chain((actions.make)(name, budget)?));
                    sum(&Vec::from_iter(&both), 0, budget).map(Some)
                }
            }
        },
    );
    let group = BaumslagSolitar {
        presentation: presentation.clone(),
        letters,
        exponents: [m.into(), n.into()],
        recipe,
    };
    Group::new(presentation.generators, group)
}

impl BaumslagSolitar {
    /// Multiplies by `t`, or by its inverse.
    fn push(&self, element: &mut Element, t: Letter, budget: &Budget) -> Halting<()> {
        let is_inverse = t.is_inverse();
        let [before, after] =
            [is_inverse, !is_inverse].map(|side| &self.exponents[usize::from(side)]);
        budget.spend(8 + 3 * element.last.cost())?;
        limits::INTEGER.check(element.last.bits())?;
        limits::SPELLING.check(element.steps.len())?;
        let remainder = element.last.modulo(&before.abs());
        let carried = (&element.last - &remainder).div_floor(before) * after;
        element.cross(t, [remainder, carried]);
        Ok(())
    }

    fn times(&self, u: &Element, v: &Element, budget: &Budget) -> Halting<Element> {
        budget.spend(5 + u.steps.len())?;
        let mut product = u.clone();
        for (remainder, t) in &v.steps {
            product.last += remainder;
            self.push(&mut product, *t, budget)?;
        }
        product.last += &v.last;
        Ok(product)
    }

    fn inverse(&self, u: &Element, budget: &Budget) -> Halting<Element> {
        let mut inverse = Element {
            steps: Vec::new(),
            last: -&u.last,
        };
        for (remainder, t) in u.steps.iter().rev() {
            self.push(&mut inverse, t.inverse(), budget)?;
            inverse.last -= remainder;
        }
        Ok(inverse)
    }

    fn element(&self, word: &Word, budget: &Budget) -> Halting<Element> {
        let [one, mut a, mut t] = [(); 3].map(|()| Element::default());
        a.last = Int::ONE;
        t.steps.push((Int::ZERO, self.letters[1].letter()));
        let times = |u: &Element, v: &Element| self.times(u, v, budget);
        let power = |base: &Element, n: &Int| {
            let base = if n.is_negative() {
                &self.inverse(base, budget)?
            } else {
                base
            };
            Ok(n.raise(base, times)?.unwrap_or_default())
        };
        let letter = |g| if g == self.letters[0] { &a } else { &t };
        word.value(&one, &letter, &times, &power, budget)
    }

    fn word(&self, Element { steps, last }: &Element) -> Word {
        let a = Word::generator(self.letters[0]);
        let step =
            |(exponent, t): &(Int, Letter)| [a.pow(exponent), Word::from_syllables([t.syllable()])];
        Word::product(steps.iter().flat_map(step).chain([a.pow(last)]))
    }

    fn is_trivial(&self, word: &Word, budget: &Budget) -> Halting<bool> {
        let exactly = |word: &Word| {
            let Element { steps, last } = self.element(word, budget)?;
            Ok(steps.is_empty() && last.is_zero())
        };
        match budget.look_for(effort::SHORT, || exactly(word).map(Some))? {
            Some(verdict) => Ok(verdict),
            None if !self.generic_quotient().kills(word, budget)? => Ok(false),
            None => is_trivial_if_short(word, effort::SPELLED_LETTERS, &exactly, None, budget),
        }
    }
}

impl Construction for BaumslagSolitar {
    fn description(&self) -> String {
        let [m, n] = &self.exponents;
        format!("Baumslag-Solitar group BS({m}, {n})")
    }

    fn size(&self, _: &Budget) -> Halting<Option<Int>> {
        Ok(None)
    }

    /// A word stays as it is if its normal form is longer.
    fn normal_form(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        let budget = normaliser.budget;
        let normal = self.word(&self.element(&Word::from_syllables(word.to_vec()), budget)?);
        match normal.size() > letter_count(word) as u64 {
            true => Ok(word.to_vec()),
            false => normal.spell(budget),
        }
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

impl Presented for BaumslagSolitar {
    fn relators(&self, _: &Budget) -> Halting<Vec<Word>> {
        Ok(self.presentation.words())
    }
}

impl Elements for BaumslagSolitar {
    fn word_problem<'a>(&'a self, budget: &'a Budget) -> Decider<'a> {
        Box::new(|word| self.is_trivial(word, budget).map(Some))
    }

    fn possible_order(&self, _: &Word, _: &Budget) -> Halting<Option<Int>> {
        Ok(Some(Int::ONE))
    }

    fn precedes_normal_form(&self) -> bool {
        true
    }

    fn manner(&self) -> &'static str {
        "A word is brought to Britton's normal form, with exponents of any size. The group has no torsion."
    }
}

impl Quotients for BaumslagSolitar {
    fn variants(&self, prime: u64) -> u64 {
        self.recipe.variants(prime)
    }

    fn reduction(
        &self,
        prime: u64,
        variant: u64,
        modulus: u64,
        budget: &Budget,
    ) -> Halting<Option<Reduction>> {
        self.recipe.reduction(prime, variant, modulus, budget)
    }

    fn generic_quotient(&self) -> &Reduction {
        self.recipe.generic_quotient()
    }

    /// The base moves the root of the tree by `l + 2 d`, and its `k`th power by `|k| l + 2 d`, where `d`
    /// is the distance to its axis. If `l` is not positive, it fixes the vertex half way to the root's
    /// image, and is a power of `a` as seen from there.
    fn logarithm(&self, base: &Word, target: &Word, budget: &Budget) -> Halting<Logarithm> {
        let distance =
            |word: &Word| Halting::Ok(Int::from(self.element(word, budget)?.steps.len()));
        let length = distance(&base.times(base))? - distance(base)?;
        let size = if length.is_positive() {
            (distance(target)? - distance(base)?).div_floor(&length) + Int::ONE
        } else {
            let mut way = self.element(base, budget)?;
            way.steps.truncate(way.steps.len() / 2);
            let seen = |word: &Word| {
                Halting::Ok(
                    self.element(&word.conjugate(&self.word(&way)), budget)?
                        .last,
                )
            };
            match seen(base)? {
                base_sum if base_sum.is_zero() => return Ok(Logarithm::Unknown),
                base_sum => seen(target)?.div_floor(&base_sum),
            }
        };
        for value in [Int::ZERO, -&size, size] {
            if self.is_trivial(&base.pow(&value).times(&target.inverse()), budget)? {
                return Ok(Logarithm::Is {
                    value,
                    period: Int::ZERO,
                });
            }
        }
        Ok(Logarithm::Nothing)
    }
}
