//! The index of a finitely generated subgroup.

use std::cell::{Cell, RefCell};

use crate::budget::{Budget, Halting, Stop, resumed};
use crate::effort;
use crate::groups::Group;
use crate::groups::core::enclosing::in_declared_group;
use crate::groups::core::enclosing::named_generators;
use crate::groups::core::relators::is_presented;
use crate::groups::core::relators::relators_of;
use crate::groups::presentations::{cosets, relations, schreier};
use crate::groups::quotients::supply::Supply;
use crate::integers::Int;
use crate::limits::Limit;
use crate::words::{Generator, Word};

const INDEX_UNDECIDED: &str = "coset enumeration did not settle the index, and no subgroup of finite \
    index shows it to be infinite; `--cosets` and `--timeout SECONDS` allow more";

/// A number, where `None` is infinity, and what shows it.
type Index = (Option<Int>, String);

/// Gives a search a small share of its turn, since an enumeration that ends is the usual case.
fn briefly<T>(budget: &Budget, search: impl FnOnce() -> Halting<T>) -> Halting<T> {
    budget
        .attempt(budget.left() / 6, search)?
        .ok_or(Stop::Effort)
}

/// The index of the subgroup that some words generate. An enumeration has so many cosets at most.
pub fn subgroup_index(
    group: &Group,
    words: &[Word],
    limit: Limit,
    budget: &Budget,
) -> Halting<Index> {
    let named = Vec::from_iter((0..).map(Generator).zip(words.iter().cloned()));
    let by_labels = || match group.counted_sheets() {
        Some(_) if group.outermost().abilities().permutations.is_none() => {
            let reason = "The subgroup's loops in the group's cover have labels in a free or an abelian group. \
                There Stallings's folding, or Hermite's normal form, gives the index.";
            Ok(schreier::index(group, &named, budget)?.map(|index| (index, reason.into())))
        }
        _ => Ok(None),
    };
    let by_sizes = || {
        let Some(small) = schreier::size(group, &named, budget)? else {
            return Ok(None);
        };
        let size = group.size(budget)?;
        let large = size
            .as_ref()
            .map_or("is infinite".into(), |size| format!("has order {size}"));
        Ok(Some((
            size.map(|size| size.div_floor(&small)),
            format!("The subgroup has order {small}, and the group {large}."),
        )))
    };
    // With some relators missing, an enumeration gives a multiple of the index. A finite action
    // gives a divisor.
    let (multiple, divisor) = (Cell::new(None), RefCell::new(Int::ONE));
    let settled = || {
        multiple
            .get()
            .map(Int::from)
            .filter(|index| *index == *divisor.borrow())
            .map(|index| {
                let reason = format!(
                    "Coset enumeration with some of the relators closed with {index} cosets, so the index divides that. \
                    Finite actions of the group show that it is no less."
                );
                (Some(index), reason)
            })
    };
    let mut by_cosets = resumed(
        || {
            let (relators, are_all) = some_relators(group, budget)?;
            Ok((
                cosets::index(group.generators(), [&relators, words], limit, budget)?,
                are_all,
            ))
        },
        |(enumerate, are_all)| {
            let cosets = enumerate()?;
            multiple.set(Some(cosets));
            Ok(if *are_all {
                Some((
                    Some(cosets.into()),
                    format!(
                        "Todd and Coxeter's enumeration of the subgroup's cosets closed with {cosets} of them."
                    ),
                ))
            } else {
                settled()
            })
        },
    );
    let (declared, small) = in_declared_group(group, words, budget)?;
    let (_, large) = in_declared_group(group, &group.generator_words(), budget)?;
    let mut tested = 0;
    let mut by_actions = resumed(
        || Supply::of(declared, budget),
        |supply| {
            let find = || {
                supply.find(&mut tested, |quotient| {
                    let Some(index) = quotient.least_index([&small, &large], budget)? else {
                        let reason = format!(
                            "The group acts on {} points. In the abelianisation of a point's stabiliser, which has rank {}, \
                            the subgroup has infinite index.",
                            quotient.degree,
                            quotient.rank()
                        );
                        return Ok(Some((None, reason)));
                    };
                    divisor.replace_with(|known| known.lcm(&index));
                    Ok(settled())
                })
            };
            briefly(budget, find)
        },
    );
    let searched = budget.persevere(
        INDEX_UNDECIDED,
        &mut [
            &mut by_cosets,
            &mut by_actions,
            &mut || briefly(budget, by_labels),
            &mut || briefly(budget, by_sizes),
        ],
    );
    match searched {
        // The labels decide it where they are free or commute, however long that takes.
        Err(stop @ Stop::Undecided(_)) => by_labels()?.ok_or(stop),
        other => other,
    }
}

/// Its relators, and whether they present it. Some are looked for if it has none.
fn some_relators(group: &Group, budget: &Budget) -> Halting<(Vec<Word>, bool)> {
    let (known, are_all) = (relators_of(group, budget)?, is_presented(group, budget)?);
    if are_all || !known.is_empty() {
        return Ok((known, are_all));
    }
    budget.require_left(effort::SHORT)?;
    Ok((
        relations::of_subgroup(group, &named_generators(group), budget)?.words,
        false,
    ))
}
