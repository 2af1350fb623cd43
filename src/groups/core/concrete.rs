//! Groups that were declared by matrices or by permutations.

use super::enclosing::in_ambient;
use super::group::Group;
use super::representation::Representation;
use crate::budget::{Budget, Halting};
use crate::groups::families::permutations::points::OnPoints;
use crate::words::Word;

/// Makes a new group a matrix group.
pub(in crate::groups) fn represented(
    group: Group,
    representation: Representation,
    surroundings: Option<Group>,
) -> Group {
    group
        .annotations()
        .representation
        .get_or_init(|| representation);
    if let Some(surroundings) = surroundings {
        group
            .annotations()
            .surroundings
            .get_or_init(|| surroundings);
    }
    group
}

/// Makes a new group a permutation group.
pub(in crate::groups) fn permuting(group: Group, points: OnPoints) -> Group {
    group.annotations().points.get_or_init(|| points);
    group
}

/// Its permutations, if it or a group that it lies in was declared by them.
pub fn points_of(group: &Group, budget: &Budget) -> Halting<Option<OnPoints>> {
    let Some(points) = group.outermost().annotations().points.get() else {
        return Ok(None);
    };
    let image = |&g| Ok((g, in_ambient(group, &Word::generator(g), budget)?.1));
    let named: Vec<_> = group
        .generators()
        .iter()
        .map(image)
        .collect::<Halting<_>>()?;
    points.subgroup(&named, budget).map(Some)
}
