//! One-relator groups with torsion and C'(1/6) groups.
//!
//! Both are virtually special, by Wise and Agol, but no cover of a usable size is known. They bring
//! Dehn's algorithm as a rewriting instead.

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::budget::{Budget, Halting};
use crate::groups::abilities::{Abilities, Elements, NO_COVER, Presented, WordProblem};
use crate::groups::{Construction, Fault, Group, Kind, Normaliser, Presentation};
use crate::integers::Int;
use crate::words::{
    Acceptor, Dehn, PowerWord, Rewriting, Shortlex, Syllable, Word, letters_of, root_of, word_of,
};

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
                if self.possible_order(&word, budget)?.is_none() {
                    return Ok(None);
                }
            }
        }
        Err(NO_COVER)
    }

    /// The shortlex word.
    fn normal_form(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        let rewriting: &dyn Rewriting = &*self.dehn;
        let budget = normaliser.budget;
        let reduced = rewriting.product(&[&letters_of(word)], budget)?;
        word_of(&Acceptor::new(&*self.dehn, budget).least(&reduced)?).spell(budget)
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
    fn word_problem<'a>(&'a self, budget: &'a Budget) -> WordProblem<'a> {
        let mut shortlex = Shortlex::new(&*self.dehn, budget);
        Box::new(move |word| {
            if !word.is_deep(budget)?
                && let Some(reduced) = PowerWord::within_effort(word, &*self.dehn, budget)?
            {
                return Ok(Some(reduced.length().is_zero()));
            }
            Ok(Some(shortlex.length(word)?.is_zero()))
        })
    }

    /// An element of finite order is conjugate to a power of a relator's root.
    fn possible_order(&self, word: &Word, budget: &Budget) -> Halting<Option<Int>> {
        let relators = self.presentation.relators.iter();
        let exponents = relators.map(|own| own.len() / root_of(own).len());
        let divisors = exponents.flat_map(|n| (1..=n).filter(move |&d| n.is_multiple_of(d)));
        let mut is_trivial = self.word_problem(budget);
        for order in BTreeSet::from_iter(divisors.chain([1])) {
            if is_trivial(&word.pow(&order.into()))? == Some(true) {
                return Ok(Some(order.into()));
            }
        }
        Ok(None)
    }

    fn manner(&self) -> &'static str {
        "Words are reduced by Dehn's algorithm, with their powers kept whole, and deep programs to \
        their shortlex words. A finite order divides the exponent of a relator."
    }
}
