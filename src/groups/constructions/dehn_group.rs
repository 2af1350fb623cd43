//! One-relator groups with torsion and C'(1/6) groups.
//!
//! Both are virtually special, by Wise and Agol, but no cover of a usable size is known. They bring
//! Dehn's algorithm as a rewriting instead.

use std::rc::Rc;

use crate::budget::{Budget, Halting};
use crate::groups::abilities::{Abilities, Elements, NO_COVER, Presented};
use crate::groups::freely::is_trivial_by_rewriting;
use crate::groups::{Construction, Fault, Group, Kind, Normaliser, Presentation};
use crate::integers::Int;
use crate::limits;
use crate::words::{Dehn, Rewriting, Shape, Syllable, Word, letters_of, root_of, word_of};

struct DehnGroup {
    presentation: Presentation,
    dehn: Rc<Dehn>,
    has_one_power: bool,
}

impl Group {
    /// The group, if the presentation as it stands is of one of the two kinds.
    pub(in crate::groups) fn by_dehn(
        presentation: &Presentation,
        budget: &Budget,
    ) -> Result<Option<Group>, Fault> {
        let Presentation {
            generators,
            relators,
        } = presentation;
        let has_one_power = matches!(&relators[..], [only] if root_of(only).len() < only.len());
        if relators.iter().any(|relator| relator.len() < 2)
            || !(has_one_power || Dehn::has_small_cancellation(relators, budget)?)
        {
            return Ok(None);
        }
        let dehn = Rc::new(Dehn::new(generators, relators, budget)?);
        Group::new(
            generators.clone(),
            DehnGroup {
                presentation: presentation.clone(),
                dehn,
                has_one_power,
            },
        )
        .map(Some)
    }
}

/// The order of a word in a group that has a rewriting; `None` is infinity.
fn order_by_axis(rewriting: &dyn Rewriting, word: &Word, budget: &Budget) -> Halting<Option<Int>> {
    if let Shape::Power(base, n) = word.shape()
        && base.size() <= limits::SPELLING.value as u64
    {
        let whole = order_by_axis(
            rewriting,
            &Word::from_syllables(base.spell(budget)?),
            budget,
        )?;
        return Ok(whole.map(|order| order.div_floor(&order.gcd(n))));
    }
    let axis = rewriting
        .axis(&rewriting.letters(word, budget)?, budget)?
        .ok_or(NO_COVER)?;
    Ok(axis.periods.is_none().then(|| axis.order.into()))
}

impl Construction for DehnGroup {
    fn kind(&self) -> Kind {
        if self.has_one_power {
            Kind::OneRelatorWithTorsion
        } else {
            Kind::SmallCancellation
        }
    }

    /// It is infinite once an element is seen to be.
    fn size(&self, budget: &Budget) -> Halting<Option<Int>> {
        let generators = &self.presentation.generators;
        for (g, h) in generators
            .iter()
            .flat_map(|g| generators.iter().map(move |h| (g, h)))
        {
            for sign in [1, -1] {
                let word = Word::from_syllables([g.pow(1), h.pow(sign)]);
                if order_by_axis(&*self.dehn, &word, budget) == Ok(None) {
                    return Ok(None);
                }
                budget.spend(1)?;
            }
        }
        Err(NO_COVER)
    }

    /// Only the identity has a single reduced word. That suffices, since nothing but a subgroup is
    /// built on this group.
    fn normal_form(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        let rewriting: &dyn Rewriting = &*self.dehn;
        word_of(&rewriting.product(&[&letters_of(word)], normaliser.budget)?)
            .spell(normaliser.budget)
    }

    fn abilities(self: Rc<Self>) -> Abilities {
        Abilities {
            rewriting: Some(self.dehn.clone()),
            elements: Some(self.clone()),
            presentation: Some(self),
            ..Abilities::default()
        }
    }
}

impl Presented for DehnGroup {
    fn relators(&self, _: &Budget) -> Halting<Vec<Word>> {
        Ok(self.presentation.words())
    }
}

impl Elements for DehnGroup {
    fn is_trivial(&self, word: &Word, budget: &Budget) -> Halting<Option<bool>> {
        is_trivial_by_rewriting(&*self.dehn, word, budget)
    }

    fn possible_order(&self, word: &Word, budget: &Budget) -> Halting<Option<Int>> {
        order_by_axis(&*self.dehn, word, budget)
    }

    fn manner(&self) -> &'static str {
        "Words are reduced by Dehn's algorithm, with their powers kept whole. Some power of each \
        is trivial, or conjugate to a word whose powers are all reduced."
    }
}
