//! The steps of `explain` for a formula.

use super::describe::{counted, outline, promise};
use crate::eval::{Body, FormulaReport};
use crate::transfer::Searched;

/// How many groups, and how many searches, get a step each before the explanation outgrows a screen.
const SHOWN: usize = 12;

/// The steps.
pub fn steps(report: &FormulaReport, body: &Body) -> Vec<String> {
    let groups = report
        .groups
        .iter()
        .map(|(name, group)| format!("{name}: {}. Promise: {}.", outline(group), promise(group)));
    let mut steps = Vec::from_iter(groups.take(SHOWN));
    if report.groups.is_empty() {
        steps.push("The formula speaks of integers alone.".into());
    }
    steps.extend(report.searches.iter().take(SHOWN).map(search));
    if let Some(more @ 1..) = report.searches.len().checked_sub(SHOWN) {
        steps.push(format!(
            "The same was done {}.",
            counted(&more, "more time")
        ));
    }
    if let Body::Unknown(stop) = body {
        steps.push(format!(
            "The query was cut short ({}), so nothing is claimed.",
            stop.reason()
        ));
        return steps;
    }
    if report.searches.iter().any(|search| !search.is_decided) {
        steps.push(
            "The answer is the same for all sets that the undecided equations could have.".into(),
        );
    }
    steps.push("The connectives are intersections, unions and differences of sets of integer points, all exact.".into());
    if report.has_quantifier {
        steps.push("`exists` is a projection, by Hermite's normal form and the Omega test, and `forall` is `not exists not`.".into());
    }
    steps.extend(report.is_confirmed.map(|is_confirmed| match is_confirmed {
        true => "The points that were found were substituted into the formula, and checked without the search. The rest of the answer rests on the search.".into(),
        false => "The points that were found were substituted into the formula. None failed, but some could not be checked to the end, as under a `forall` without a small range. The answer rests on the search.".into(),
    }));
    steps
}

fn search(search: &Searched) -> String {
    let equations =
        Vec::from_iter(search.texts.iter().take(3).map(|text| format!("`{text}`"))).join(" and ");
    let more = if search.texts.len() > 3 {
        " and more"
    } else {
        ""
    };
    let found = counted(&search.lattices, "lattice");
    match search.is_decided {
        true => format!(
            "Within what was known of its unknowns, the search for {equations}{more} gave {found} of solutions."
        ),
        false => {
            format!("The search for {equations}{more} was not decided, and had found {found}.")
        }
    }
}
