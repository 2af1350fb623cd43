//! The quotients that every presentation has: monomial matrices, induced from homomorphisms of its
//! subgroups of small index to the units.

use std::cell::OnceCell;

use hashbrown::HashMap;

use super::blocks::sum;
use super::recipe::{Recipe, seeded, trivial};
use super::wreath::{Moved, Wreath};
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::groups::presentations::low_index::LowIndex;
use crate::groups::presentations::presentation::Presentation;
use crate::integers::{Int, MatrixRing, Residues, times};
use crate::words::QuotientName;
use crate::words::{Generator, Reduction};

/// How many actions are looked at.
const MOST_ACTIONS: usize = 60;
/// Subgroups are taken together up to so many rows. More see more, at their cube for a product.
const ROWS: usize = 10;

/// The presentation is worked out when first needed. Without one, all generators are killed.
pub fn by_actions(
    generators: &[Generator],
    presentation: impl Fn(&Budget) -> Halting<Option<Presentation>> + 'static,
) -> Recipe {
    let (known, letters) = (OnceCell::new(), generators.to_vec());
    Recipe::new(
        generators,
        1,
        move |name @ QuotientName {
                  variant, modulus, ..
              },
              budget| {
            let actions = known.get_or_init(|| first_actions(&presentation));
            let mut parts = Vec::new();
            let mut rows = 0;
            // The first variant starts with the most homology, and each other with the next.
            let skipped = variant as usize % actions.len().max(1);
            for action in actions
                .iter()
                .rev()
                .cycle()
                .skip(skipped)
                .take(actions.len())
            {
                if rows + action.degree <= ROWS {
                    rows += action.degree;
                    parts.push(monomial(action, name, parts.len() as u32, budget)?);
                }
            }
            match parts.is_empty() {
                true => Ok(Some(trivial(&letters, modulus))),
                false => sum(&Vec::from_iter(&parts), 0, budget).map(Some),
            }
        },
    )
}

/// The actions that a little work finds, by their homology. They are kept, so their work is not
/// counted against the statement that first asks.
fn first_actions(presentation: &dyn Fn(&Budget) -> Halting<Option<Presentation>>) -> Vec<Wreath> {
    let (budget, mut found) = (Budget::default(), Vec::new());
    let _ = budget.attempt(effort::MEDIUM, || match presentation(&budget)? {
        Some(presentation) => find(&presentation, &mut found, &budget),
        None => Ok(()),
    });
    found.sort_by_key(|wreath: &Wreath| (wreath.rank(), wreath.degree));
    found
}

fn find(presentation: &Presentation, found: &mut Vec<Wreath>, budget: &Budget) -> Halting<()> {
    let mut search = LowIndex::new(presentation);
    let mut next = presentation.kernel(&[], budget)?;
    while let Some(table) = next.filter(|_| found.len() < MOST_ACTIONS) {
        found.push(Wreath::new(&table, Some(presentation), budget)?);
        next = budget.look_for(effort::SHORT, || search.next(ROWS, budget))?;
    }
    // Kernels onto abelian groups reach further than a blind search does.
    let further = found.last().map_or(0, |wreath| wreath.degree) + 1..=ROWS;
    for table in presentation.small_subgroups(budget)? {
        if further.contains(&table.cosets()) {
            found.push(Wreath::new(&table, Some(presentation), budget)?);
        }
    }
    Ok(())
}

/// A unit whose order divides this one. It is seeded if that is zero, and else Teichmüller's root.
fn unit(order: &Int, name: QuotientName, keys: [u32; 2], budget: &Budget) -> Halting<Residues> {
    let QuotientName { prime, modulus, .. } = name;
    let ring = MatrixRing { modulus, rank: 1 };
    let scalar = |value: u64| ring.matrix(|_, _| value % modulus);
    if order.is_zero() {
        let any = seeded(name, keys);
        return Ok(scalar(any + u64::from(any.is_multiple_of(prime))));
    }
    let common = order.gcd(&(prime - 1).into()).to_size() as u64;
    // With a root of order 4, a finite group would act unlike its image in the other part of an amalgam.
    let common = common >> common.trailing_zeros().saturating_sub(1);
    for base in (2..prime).filter(|_| common > 2) {
        let exponent = Int::from(modulus / prime) * Int::from((prime - 1) / common);
        let root = ring.power(&scalar(base), &exponent, budget)?;
        if root != ring.one() {
            return Ok(root);
        }
    }
    Ok(scalar(if Int::from(2).divides(order) {
        modulus - 1
    } else {
        1
    }))
}

/// Each cyclic factor of the homology goes to a unit.
fn monomial(action: &Wreath, name: QuotientName, key: u32, budget: &Budget) -> Halting<Reduction> {
    let [line, ring] = [1, action.degree].map(|rank| MatrixRing {
        modulus: name.modulus,
        rank,
    });
    let mut units = Vec::new();
    for (order, i) in action.moduli.iter().zip(0..) {
        let drawn = unit(order, name, [i, key], budget)?;
        units.push([drawn.clone(), line.inverse(&drawn).expect("it is a unit")]);
    }
    let mut images = HashMap::new();
    for (&g, Moved { points, classes }) in &action.images {
        let mut pair = [(); 2].map(|()| ring.matrix(|_, _| 0));
        for (from, class) in classes.iter().enumerate() {
            let mut entries = [1, 1];
            for (unit, n) in units.iter().zip(class) {
                let power = line.power_of_pair(unit, n, budget)?;
                entries = [0, 1].map(|i| times(entries[i], line.trace(&power[i]), ring.modulus));
            }
            let to = points.of(from as u32) as usize;
            ring.column_mut(&mut pair[0], to)[from] = entries[0];
            ring.column_mut(&mut pair[1], from)[to] = entries[1];
        }
        images.insert(g, pair);
    }
    Ok(Reduction { ring, images })
}
