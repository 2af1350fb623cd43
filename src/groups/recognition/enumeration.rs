//! Enumerating the cosets of a cyclic subgroup, which can end where the elements are too many.

use hashbrown::HashMap;

use super::model::{Modelled, cyclic_group, model_from};
use crate::budget::{Budget, Halting, Stop};
use crate::groups::Presentation;
use crate::groups::families::induced::CosetAction;
use crate::groups::families::induced::group_on_cosets;
use crate::groups::presentations::cosets::{self, Enumerated};
use crate::integers::Int;
use crate::limits;
use crate::words::{Shape, Word};

impl Presentation {
    /// A model on the cosets of one generator, if an enumeration ends within so many.
    pub(super) fn over_cyclic(&self, most: usize, budget: &Budget) -> Modelled {
        let is_infinite = self
            .abelianisation(budget)?
            .iter()
            .any(|(_, order)| order.is_zero());
        if most == 0 || is_infinite || self.generators.is_empty() {
            return Ok(None);
        }
        // The generator with the longest run is the likeliest to have a large order.
        let runs = self
            .relators
            .iter()
            .flat_map(|relator| relator.chunk_by(|x, y| x == y));
        let first = runs
            .max_by_key(|run| run.len())
            .map_or(self.generators[0], |run| run[0].generator());
        let mut generators = self.generators.clone();
        generators.sort_by_key(|&g| g != first);
        let Enumerated { table, labels } = match cosets::enumerate(
            &generators,
            1,
            &self.words(),
            limits::COSETS.at(most),
            budget,
        ) {
            Err(Stop::Limit(_)) => return Ok(None),
            other => other?,
        };
        let exponents = exponents_in_one_letter(&labels, budget)?;
        // The subgroup is presented by the relators' labels, from every coset.
        let mut order = Int::ZERO;
        for (mut coset, relator) in (0..table.cosets())
            .flat_map(|coset| self.relators.iter().map(move |relator| (coset, relator)))
        {
            budget.spend(2 * relator.len())?;
            let mut sum = Int::ZERO;
            for &x in relator {
                sum += &exponents[table.entry(coset, x)];
                coset = table.target(coset, x);
            }
            order = order.gcd(&sum);
        }
        let Some(base) = model_from(cyclic_group(first, &order))? else {
            return Ok(None);
        };
        let power = |n: &Int| {
            Word::generator(first).pow(&if order.is_zero() {
                n.clone()
            } else {
                n.modulo(&order)
            })
        };
        self.being(
            group_on_cosets(CosetAction {
                base,
                labels: exponents.iter().map(power).collect(),
                table,
            }),
            budget,
        )
    }
}

/// The exponents of words in one generator. They share their rules, so each rule is worked out
/// once.
fn exponents_in_one_letter(words: &[Word], budget: &Budget) -> Halting<Vec<Int>> {
    let mut known: HashMap<Word, Int> = HashMap::new();
    for word in words {
        for rule in word.subwords(|rule| known.contains_key(rule), budget)? {
            let exponent: Int = match rule.shape() {
                Shape::Syllables(syllables) => syllables.iter().map(|s| Int::from(s.power)).sum(),
                Shape::Product(parts) => parts.iter().map(|part| &known[part]).sum(),
                Shape::Power(base, n) => &known[base] * n,
            };
            budget.spend(5 + exponent.cost())?;
            known.insert(rule.clone(), exponent);
        }
    }
    Ok(words.iter().map(|word| known[word].clone()).collect())
}
