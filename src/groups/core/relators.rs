//! The relators of a group: those of its construction, and those of the parts that it contains.

use super::abilities::{Abilities, Presented};
use super::character::{Sums, killing_all};
use super::enclosing::is_modular;
use super::group::Group;
use crate::budget::{Budget, Halting};
use crate::words::Word;

/// Keeps the relators that a new group was declared by.
pub(in crate::groups) fn written_as(group: Group, relators: &[Word]) -> Group {
    group
        .annotations()
        .written
        .get_or_init(|| relators.to_vec());
    group
}

/// Notes that a new group was declared by the relators of these parts, and some more.
pub fn on_relators_of(group: Group, parts: &[Group]) -> Group {
    group
        .annotations()
        .rests_on_derived_relators
        .set(parts.iter().any(has_derived_relators));
    group
}

/// Whether knap has worked out some of its [`written_relators`], for a group or a part
/// that was given as a manifold, by matrices or permutations, or as a subgroup.
pub fn has_derived_relators(group: &Group) -> bool {
    presenters(group, true).into_iter().any(|(part, _)| {
        let declared = part.annotations();
        if declared.written.get().is_some() {
            return declared.rests_on_derived_relators.get();
        }
        let is_concrete =
            declared.representation.get().is_some() || declared.points.get().is_some();
        (is_concrete || part.abilities().manifold.is_some() || part.abilities().embedding.is_some())
            && !is_modular(part)
    })
}

/// Whether a presentation of it is known.
pub fn is_presented(group: &Group, budget: &Budget) -> Halting<bool> {
    for (_, presented) in presenters(group, false) {
        if !presented.map_or(Ok(false), |presented| presented.has_all_relators(budget))? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The groups whose relators present it, each with those if it has any. The parts of a group
/// count unless it only lies in them, or its own relators as written are wanted.
fn presenters(group: &Group, is_as_written: bool) -> Vec<(&Group, Option<&dyn Presented>)> {
    let mut all = vec![group];
    let mut next = 0;
    while let Some(&part) = all.get(next) {
        let Abilities {
            embedding,
            presentation,
            ..
        } = &part.abilities();
        let is_whole = is_as_written && part.annotations().written.get().is_some();
        if embedding.is_none() && presentation.is_some() && !is_whole {
            all.extend(part.parts());
        }
        next += 1;
    }
    all.into_iter()
        .map(|part| (part, part.abilities().presentation.as_deref()))
        .collect()
}

/// Exponent sums that span at least those of its relators.
pub(in crate::groups) fn relator_sums(group: &Group, budget: &Budget) -> Halting<Vec<Sums>> {
    let each = presenters(group, false)
        .into_iter()
        .map(|(part, presented)| match presented {
            Some(presented) => presented.relator_sums(budget),
            None => Ok(killing_all(part.generators())),
        });
    Ok(each.collect::<Halting<Vec<_>>>()?.concat())
}

/// Its relators, with those of each presentation as the user wrote them.
pub fn written_relators(group: &Group, budget: &Budget) -> Halting<Vec<Word>> {
    let each = presenters(group, true)
        .into_iter()
        .filter_map(|(part, presented)| {
            part.annotations()
                .written
                .get()
                .cloned()
                .map(Ok)
                .or_else(|| Some(presented?.relators(budget)))
        });
    Ok(each.collect::<Halting<Vec<_>>>()?.concat())
}

/// All the relators that are known. See [`is_presented`].
pub fn relators_of(group: &Group, budget: &Budget) -> Halting<Vec<Word>> {
    let each = presenters(group, false)
        .into_iter()
        .filter_map(|(_, presented)| Some(presented?.relators(budget)));
    Ok(each.collect::<Halting<Vec<_>>>()?.concat())
}
