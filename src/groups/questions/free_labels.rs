//! Whether a group is known to be finite or virtually free, by a cover whose labels do not commute.

use crate::budget::{Budget, Halting};
use crate::groups::algorithms::orbit::Orbit;
use crate::groups::recognition::search::as_virtually_free;
use crate::groups::{Covering, Group, Sheet};
use crate::{effort, limits};

/// The group, or another on its generators, if that is finite or has a cover with labels in a free group.
pub fn with_free_labels(group: &Group, budget: &Budget) -> Halting<Option<Group>> {
    let is_finite = || Ok(group.size(budget)?.map(drop));
    if group.cover().is_none() {
        let is_finite = group
            .quotients()
            .is_some_and(|quotients| quotients.is_finite_and_faithful());
        return Ok(is_finite.then(|| group.clone()));
    } else if has_free_labels(group, effort::SHORT, budget)?
        || budget.look_for(effort::MEDIUM, is_finite)?.is_some()
        || has_free_labels(group, effort::LAST, budget)?
    {
        return Ok(Some(group.clone()));
    } else if group.graph().is_some() {
        return Ok(None);
    }
    let Some(model) = budget.look_for(effort::UTMOST, || as_virtually_free(group, budget))? else {
        return Ok(None);
    };
    Ok(has_free_labels(&model, effort::LAST, budget)?.then_some(model))
}

/// Reads each generator from each sheet, for so much work.
fn has_free_labels(group: &Group, effort: u64, budget: &Budget) -> Halting<bool> {
    let generators = group.generator_words();
    let mut covering = Covering::new(group, budget);
    let mut sheets = Orbit::new([Sheet::FIRST], generators.len(), Some(limits::SHEETS));
    let read_all = || {
        while let Some((from, i)) = sheets.next_step() {
            budget.spend(30)?;
            sheets.reach(covering.read(&sheets.points[from], &generators[i])?.to)?;
            let is_due = i == 0 && from.is_power_of_two();
            if is_due && !covering.traces(0)?.borrow().graph.is_edgeless() {
                return Ok(None);
            }
        }
        Ok(covering
            .traces(0)?
            .borrow()
            .graph
            .is_edgeless()
            .then_some(()))
    };
    Ok(budget.look_for(effort, read_all)?.is_some())
}
