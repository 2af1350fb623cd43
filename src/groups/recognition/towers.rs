//! Reading a tower of centraliser extensions off its presentation, from the top down.

use super::model::{Modelled, model_from};
use super::patterns::{Conjugation, as_conjugation};
use crate::budget::Budget;
use crate::groups::families::tower::Floor;
use crate::groups::families::tower::tower_group;
use crate::groups::{Presentation, Solver};
use crate::words::{Generator, Letter, root_of};

impl Presentation {
    /// If each relator is `[t, u]`, and the letters can be ordered so that each `t` comes after those
    /// of its words. With `is_strict`, no `u` may be a proper power as it is written.
    pub(super) fn as_tower(
        &self,
        is_strict: bool,
        solver: Option<Solver>,
        budget: &Budget,
    ) -> Modelled {
        let mut relators = Vec::from_iter(&self.relators);
        let mut floors = Vec::new();
        while !relators.is_empty() {
            budget.spend(self.length() * self.generators.len())?;
            let has = |relator: &[Letter], t: Generator| relator.iter().any(|x| x.generator() == t);
            let floor = |&stable: &Generator| {
                let centralised = |relator: &&Vec<Letter>| {
                    let Conjugation { from, to } = as_conjugation(relator, stable)?;
                    (from == to && !(is_strict && root_of(&from).len() < from.len()))
                        .then_some(from)
                };
                let words: Vec<_> = relators
                    .iter()
                    .filter(|relator| has(relator, stable))
                    .map(centralised)
                    .collect::<Option<_>>()?;
                (!words.is_empty()).then_some(Floor { stable, words })
            };
            // A letter with fewer words is the likelier to have words that commute.
            let Some(top) = self
                .generators
                .iter()
                .rev()
                .filter_map(floor)
                .min_by_key(|floor| floor.words.len())
            else {
                return Ok(None);
            };
            relators.retain(|relator| !has(relator, top.stable));
            floors.insert(0, top);
        }
        model_from(tower_group(&self.generators, &floors, solver, budget))
    }
}
