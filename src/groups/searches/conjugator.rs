//! Conjugacy in any group.

use super::meeting::Meeting;
use crate::budget::{Budget, Halting, Stop, resumed};
use crate::effort;
use crate::groups::quotients::supply::Supply;
use crate::groups::{Group, Kind, Role};
use crate::words::Word;

const UNDECIDED: &str = "no conjugator was found, and no trace or finite action tells the two \
    apart; `--timeout SECONDS` searches for that long";

impl Group {
    /// A word `g` with `g^-1 u g = v`, if there is one.
    pub fn conjugator(&self, u: &Word, v: &Word, budget: &Budget) -> Halting<Option<Word>> {
        if self.is_abelian() {
            let are_equal = self.covering(budget).is_trivial(&u.times(&v.inverse()))?;
            return Ok(are_equal.then(Word::empty));
        }
        // A braid group that was recognised has the same generators, or their inverses.
        if let (Kind::Recognised(Role::Whole), [whole]) = (self.kind(), self.parts())
            && whole.conjugacy().is_some()
        {
            let found = whole.conjugator(
                &self.in_parent(u, budget)?,
                &self.in_parent(v, budget)?,
                budget,
            )?;
            return found.map_or(Ok(None), |word| self.express(&word, budget));
        }
        let search = || self.search_conjugator(&[u.clone(), v.clone()], budget);
        if self.conjugacy().is_none()
            && self.counted_sheets().is_none()
            && let Some(found) = budget.look_for(effort::MEDIUM, || search().map(Some))?
        {
            return Ok(found);
        }
        match self.decide_conjugacy(u, v, budget) {
            Err(Stop::Undecided(_)) => search(),
            decided => decided,
        }
    }

    /// The search for a word that conjugates the first tuple to the second.
    pub(in crate::groups) fn conjugating<'a>(
        &'a self,
        ends: [&[Word]; 2],
        budget: &'a Budget,
    ) -> Halting<Meeting<'a>> {
        let named = self
            .named_generators()
            .into_iter()
            .map(|(_, generator)| [generator.clone(), generator]);
        Meeting::new(self, &Vec::from_iter(named), (ends, true), budget)
    }

    fn search_conjugator(
        &self,
        pair @ [u, v]: &[Word; 2],
        budget: &Budget,
    ) -> Halting<Option<Word>> {
        let mut covering = self.covering(budget);
        let mut by_meeting = resumed(
            || self.conjugating([&pair[..1], &pair[1..]], budget),
            |meeting| {
                let check = |g: &Word| covering.is_trivial(&u.conjugate(g).times(&v.inverse()));
                Ok(meeting.find(check)?.map(Some))
            },
        );
        let (declared, images_of_generators) = self.declared(&self.generator_words(), budget)?;
        let (_, images) = self.declared(pair, budget)?;
        let images = [images[0].clone(), images[1].clone()];
        let mut tested = 0;
        let mut by_actions = resumed(
            || Supply::of(declared, budget),
            |supply| {
                supply.find(&mut tested, |action| {
                    Ok(action
                        .tells_apart(&images_of_generators, &images, budget)?
                        .then_some(None))
                })
            },
        );
        let mut by_traces = || Ok(self.have_other_traces(pair, budget)?.then_some(None));
        let mut by_orders = || {
            let mut covering = self.covering(budget);
            let (first, second) = (covering.order(u)?, covering.order(v)?);
            Ok((first != second).then_some(None))
        };
        let mut by_centre = || {
            let mut covering = self.covering(budget);
            for central in pair {
                let mut commutators = self
                    .generator_words()
                    .into_iter()
                    .map(|g| g.commutator(central));
                if commutators.try_fold(true, |all, commutator| {
                    Halting::Ok(all && covering.is_trivial(&commutator)?)
                })? {
                    return Ok(Some(
                        covering
                            .is_trivial(&u.times(&v.inverse()))?
                            .then(Word::empty),
                    ));
                }
            }
            Ok(None)
        };
        budget.persevere(
            UNDECIDED,
            &mut [
                &mut by_traces,
                &mut by_centre,
                &mut by_meeting,
                &mut by_actions,
                &mut by_orders,
            ],
        )
    }

    /// True only if two words differ in their traces, modulo a large number or in hyperbolic space.
    fn have_other_traces(&self, [u, v]: &[Word; 2], budget: &Budget) -> Halting<bool> {
        let ((ambient, u), (_, v)) = (self.ambient(u, budget)?, self.ambient(v, budget)?);
        if let Some(quotients) = ambient.quotients() {
            return quotients.shadow().have_other_traces([&u, &v], budget);
        }
        let Some(geometry) = ambient.geometry() else {
            return Ok(false);
        };
        let space = geometry.space(0, 4 * geometry.least_bits(), budget)?;
        let (u, v) = (
            space.evaluate(&u, budget)?.map,
            space.evaluate(&v, budget)?.map,
        );
        let [first, second] =
            [(&u, &v), (&v, &u)].map(|(a, b)| &a.discriminant() * &b.determinant());
        Ok((&first - &second).is_nonzero())
    }
}
