//! What is known of a group's cover before it is made.

use std::rc::Rc;

use super::abilities::{Abilities, Elements};
use super::group::Group;
use crate::integers::Int;
use crate::words::Quotients;

/// With more sheets than this, a deep program costs far more than its free reduction or its matrices.
const FEW_SHEETS: usize = 100;

/// The bound on its sheets. Without a cover it is 1, and what is built on the group has none.
pub fn sheet_bound(group: &Group) -> &Int {
    static ONE: Int = Int::ONE;
    group.cover().map_or(&ONE, |cover| &cover.sheets)
}

/// Whether its cover is so small that reading each rule of a program from each sheet is quick.
pub fn has_few_sheets(group: &Group) -> bool {
    group
        .counted_sheets()
        .is_some_and(|sheets| *sheets <= FEW_SHEETS.into())
}

/// Whether it has a cover whose sheets are numbered only as they are met, as among walls. Their orbits are long.
pub(in crate::groups) fn has_uncounted_sheets(group: &Group) -> bool {
    group.cover().is_some_and(|cover| !cover.is_counted)
}

/// Whether a label can be read back into the group's generators, letter by letter.
pub(in crate::groups) fn has_meaningful_letters(group: &Group) -> bool {
    group
        .cover()
        .is_some_and(|cover| cover.has_meaningful_letters)
}

/// The abilities of a construction on parts, with quotients. If a part has no cover, neither has the
/// whole, and its elements are asked instead.
pub fn on_parts(
    covered: Abilities,
    parts: &[Group],
    elements: Rc<dyn Elements>,
    quotients: impl Quotients + 'static,
) -> Abilities {
    let are_covered = parts.iter().all(|part| part.cover().is_some());
    Abilities {
        cover: covered.cover.filter(|_| are_covered),
        elements: (!are_covered).then_some(elements),
        quotients: Some(Rc::new(quotients)),
        ..covered
    }
}
