//! The steps of `explain` for a formula.

use indexmap::IndexSet;

use crate::eval::{Body, FormulaReport, clipped};
use crate::integers::{Form, Lattice, Unknown};
use crate::report::describe::{counted, outline, parameter_names, promise};
use crate::transfer::Searched;

/// How many groups, and how many searches, get a step each before the explanation outgrows a screen.
const SHOWN: usize = 12;

/// How many lattices are shown of one search.
const SHOWN_SETS: usize = 4;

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
    let written = IndexSet::<_>::from_iter(&search.written);
    let set = |lattice: &Lattice| {
        let mut values = Vec::from_iter(written.iter().map(|(_, form)| lattice.pull_back(form)));
        let used = IndexSet::<Unknown>::from_iter(values.iter().flat_map(Form::unknowns));
        values = values
            .iter()
            .map(|value| value.renamed(|t| Unknown(used.get_index_of(&t).unwrap_or(0))))
            .collect();
        let names = Vec::from_iter(written.iter().map(|(name, _)| name.to_string()));
        let parameters = parameter_names(used.len(), &names);
        let each = names
            .iter()
            .zip(values)
            .map(|(name, value)| format!("{name} = {}", value.show(&parameters)));
        format!("{{{}}}", clipped(&Vec::from_iter(each).join(", ")))
    };
    let sets = Vec::from_iter(search.lattices.iter().take(SHOWN_SETS).map(set));
    let found = match search.lattices.len() {
        0 => "no solution".into(),
        count if written.is_empty() => counted(&count, "lattice"),
        1..=SHOWN_SETS => format!("the solutions {}", sets.join(" and ")),
        count => format!(
            "the solutions {}, and {}",
            sets.join(" and "),
            counted(&(count - SHOWN_SETS), "more lattice")
        ),
    };
    match search.is_decided {
        true => format!(
            "Within what was known of its unknowns, the search for {equations}{more} gave {found}."
        ),
        false => {
            format!("The search for {equations}{more} was not decided, and had found {found}.")
        }
    }
}
