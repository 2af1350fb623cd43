//! One-relator groups with torsion and C'(1/6) groups.
//!
//! Both are virtually special, by Wise and Agol, but no cover of a usable size is known. They bring
//! Dehn's algorithm as a rewriting instead.

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::budget::{Budget, Halting};
use crate::groups::core::abilities::Product;
use crate::groups::core::abilities::{Abilities, Decider, Elements, NO_COVER, Presented};
use crate::groups::core::relators::relators_of;
use crate::groups::quotients::{actions::by_actions, parts, rotations::by_rotations};
use crate::groups::{Construction, Fault, Group, Normaliser, Presentation, generators_of};
use crate::integers::Int;
use crate::words::{
    Acceptor, Dehn, PowerWord, Rewriting, Shortlex, Syllable, Word, letters_of, root_of, word_of,
};

/// A cyclic factor of a larger order would make too long a relator.
const LARGEST_ORDER: usize = 500;

struct DehnGroup {
    presentation: Presentation,
    dehn: Rc<Dehn>,
    description: String,
    /// Those of a free product.
    factors: Vec<Group>,
}

/// The group, if the presentation as it stands is of one of the two kinds.
pub(in crate::groups) fn dehn_group(
    presentation: &Presentation,
    budget: &Budget,
) -> Result<Option<Group>, Fault> {
    let relators = &presentation.relators;
    let description = match &relators[..] {
        _ if relators.iter().any(|relator| relator.len() < 2) => return Ok(None),
        [only] if root_of(only).len() < only.len() => "one-relator group with torsion",
        _ if Dehn::has_small_cancellation(relators, budget)? => "C'(1/6) small cancellation group",
        _ => return Ok(None),
    };
    on_dehn_presentation(presentation.clone(), description.into(), Vec::new(), budget).map(Some)
}

/// A free product of such groups and of free and cyclic ones. It has Dehn's algorithm too, since
/// the cells of a diagram meet only at vertices unless they are from one factor.
pub(super) fn dehn_product(factors: &[Group], budget: &Budget) -> Result<Option<Group>, Fault> {
    let has_dehn = |group: &Group| group.abilities().rewriting.is_some();
    if !factors.iter().any(has_dehn) {
        return Ok(None);
    }
    let mut relators = Vec::new();
    for factor in factors {
        if has_dehn(factor) || factor.graph().is_some_and(|free| free.graph.is_edgeless()) {
            relators.extend(relators_of(factor, budget)?);
        } else if let ([g], Some(_)) = (factor.generators(), factor.cover())
            && let Some(order) = factor.size(budget)?
            && (2..=LARGEST_ORDER).contains(&order.to_size())
        {
            relators.push(Word::generator(*g).pow(&order));
        } else {
            return Ok(None);
        }
    }
    let presentation = Presentation::of_words(generators_of(factors, &[])?, &relators, budget)?;
    let description = format!(
        "graph product of {} groups, with 0 of their pairs commuting",
        factors.len()
    );
    on_dehn_presentation(presentation, description, factors.to_vec(), budget).map(Some)
}

fn on_dehn_presentation(
    presentation: Presentation,
    description: String,
    factors: Vec<Group>,
    budget: &Budget,
) -> Result<Group, Fault> {
    let dehn = Rc::new(Dehn::new(
        &presentation.generators,
        &presentation.relators,
        budget,
    )?);
    Group::new(
        presentation.generators.clone(),
        DehnGroup {
            presentation,
            dehn,
            description,
            factors,
        },
    )
}

impl Construction for DehnGroup {
    fn description(&self) -> String {
        self.description.clone()
    }

    fn parts(&self) -> &[Group] {
        &self.factors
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

    /// People get the shortlex word.
    fn normal_form(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        let rewriting: &dyn Rewriting = &*self.dehn;
        let budget = normaliser.budget;
        let mut reduced = rewriting.product(&[&letters_of(word)], budget)?;
        if normaliser.for_people {
            reduced = Acceptor::new(&*self.dehn, budget).least(&reduced)?;
        }
        word_of(&reduced).spell(budget)
    }

    fn short_form(&self, word: &[Syllable], normaliser: &mut Normaliser) -> Halting<Vec<Syllable>> {
        self.normal_form(word, &mut Normaliser::for_people(normaliser.budget))
    }

    fn abilities(self: Rc<Self>) -> Abilities {
        let (written, generators) = (self.presentation.clone(), &self.presentation.generators);
        let quotients = match &written.relators[..] {
            _ if !self.factors.is_empty() => parts::of_product(&self.factors, true),
            [only] if root_of(only).len() < only.len() => {
                by_rotations(generators, root_of(only), only.len() / root_of(only).len())
            }
            _ => by_actions(generators, move |_| Ok(Some(written.clone()))),
        };
        Abilities {
            product: (!self.factors.is_empty()).then_some(Product::OnGraph),
            quotients: Some(Rc::new(quotients)),
            rewriting: Some(self.dehn.clone()),
            elements: Some(self.clone()),
            presentation: Some(self),
            ..Abilities::default()
        }
    }
}

impl Presented for DehnGroup {
    fn relators(&self, _: &Budget) -> Halting<Vec<Word>> {
        Ok(if self.factors.is_empty() {
            self.presentation.words()
        } else {
            Vec::new()
        })
    }
}

impl Elements for DehnGroup {
    fn word_problem<'a>(&'a self, budget: &'a Budget) -> Decider<'a> {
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
        let exponents = relators.map(|relator| relator.len() / root_of(relator).len());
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
