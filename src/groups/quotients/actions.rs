//! The quotients that every presentation has: monomial matrices, induced from homomorphisms of its
//! subgroups of small index to the units.

use std::cell::OnceCell;

use super::blocks::{induced, sum};
use super::recipe::{Name, Recipe, seeded, trivial};
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::groups::presentations::presentation::Presentation;
use crate::groups::presentations::table::Table;
use crate::integers::{Int, MatrixRing, Vector};
use crate::words::{Generator, Reduction, Word};

/// Subgroups are taken together up to so many rows. More see more, at their cube for a product.
const ROWS: usize = 10;

/// A subgroup, on a generator for each chord of its table.
struct Action {
    table: Table,
    labels: Vec<Word>,
    /// Its homomorphisms to cyclic groups, by their values on the generators and their orders.
    characters: Vec<(Vector, Int)>,
}

/// The presentation is worked out when first needed. Without one, all generators are killed.
pub fn by_actions(
    generators: &[Generator],
    presentation: impl Fn(&Budget) -> Halting<Option<Presentation>> + 'static,
) -> Recipe {
    let (known, own) = (OnceCell::new(), generators.to_vec());
    Recipe::new(
        generators,
        1,
        move |name @ [_, variant, modulus], budget| {
            let actions = known.get_or_init(|| {
                // They are kept, so their work is not counted against the statement that first asks.
                let (budget, mut found) = (Budget::default(), Vec::new());
                let _ = budget.attempt(effort::LONG, || match presentation(&budget)? {
                    Some(presentation) => find(&presentation, &mut found, &budget),
                    None => Ok(()),
                });
                found
            });
            let mut parts = Vec::new();
            let mut rows = 0;
            // The first variant starts with the largest index, and each other with the next.
            let skipped = variant as usize % actions.len().max(1);
            for action in actions
                .iter()
                .rev()
                .cycle()
                .skip(skipped)
                .take(actions.len())
            {
                if rows + action.table.cosets() <= ROWS {
                    rows += action.table.cosets();
                    parts.push(action.reduction(name, parts.len() as u32, budget)?);
                }
            }
            match parts.is_empty() {
                true => Ok(Some(trivial(&own, modulus))),
                false => sum(&Vec::from_iter(&parts), 0, budget).map(Some),
            }
        },
    )
}

fn find(presentation: &Presentation, found: &mut Vec<Action>, budget: &Budget) -> Halting<()> {
    let mut add = |table: Table| {
        let subgroup = presentation.of_subgroup(&table, budget)?;
        found.push(Action {
            labels: table.labelled(subgroup.generators.iter().map(|&g| Word::generator(g))),
            characters: subgroup.abelianisation(budget)?,
            table,
        });
        Halting::Ok(())
    };
    presentation.kernel(&[], budget)?.map_or(Ok(()), &mut add)?;
    let mut small = presentation.small_subgroups(budget)?;
    small.retain(|table| table.cosets() <= ROWS);
    small.into_iter().try_for_each(add)
}

impl Action {
    /// An infinite cyclic quotient goes to a seeded unit, and one of even order to -1.
    fn reduction(&self, name: Name, key: u32, budget: &Budget) -> Halting<Reduction> {
        let [prime, _, modulus] = name;
        let ring = MatrixRing { modulus, rank: 1 };
        let chords = Vec::from_iter((0..self.table.chords().count() as u32).map(Generator));
        let mut base = trivial(&chords, modulus);
        for ((values, order), i) in self.characters.iter().zip(0..) {
            let unit = match seeded(name, [i, key]) {
                _ if order.is_positive() && Int::from(2).divides(order) => modulus - 1,
                _ if !order.is_zero() => continue,
                any => any + u64::from(any.is_multiple_of(prime)),
            };
            let unit = ring.matrix(|_, _| unit);
            let pair = [unit.clone(), ring.inverse(&unit).expect("it is a unit")];
            for (g, value) in chords.iter().zip(values) {
                let power = ring.power_of_pair(&pair, value, budget)?;
                for (own, factor) in base
                    .images
                    .get_mut(g)
                    .expect("it has all")
                    .iter_mut()
                    .zip(&power)
                {
                    *own = ring.product(own, factor, budget)?;
                }
            }
        }
        induced(&self.table, &self.labels, &base, budget)
    }
}
