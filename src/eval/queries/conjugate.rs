//! The query `conjugate`.

use super::inquiry::{Inquiry, Reply};
use crate::groups::Found;
use crate::syntax::Mistake;
use crate::syntax::tree::Query;
use crate::verify::Property;

const CONJUGACY: [&str; 2] = [
    "Elements of infinite order are compared by their cyclically reduced labels, and those of \
    finite order by following their classes.",
    "not conjugate",
];

/// `conjugate u to v`.
pub fn conjugate(inquiry: &mut Inquiry, query: &Query) -> Reply {
    let budget = inquiry.setting.budget;
    let [u, v] = [
        inquiry.reader.own_word(&query.words[0])?,
        inquiry.reader.own_word(&query.words[1])?,
    ];
    if !inquiry.runs {
        return Ok(None);
    }
    let found = inquiry.group.conjugator(&u, &v, budget)?;
    if let Found::OutOfReach = found {
        let label = format!(
            "{} is not declared as a graph group, and was not found to be virtually free",
            inquiry.reader.owner
        );
        return Mistake::new(
            "`conjugate` needs a graph group, a braid group, or one built from free and finite groups",
            inquiry.span,
            label,
        )
        .help("`check u^g = v` tests a given conjugator in any group")
        .fail();
    }
    let property = Property::Conjugates(inquiry.group, [&u, &v]);
    let method = inquiry
        .group
        .conjugacy()
        .map_or(CONJUGACY[0], |own| own.manner());
    inquiry.witness(inquiry.group, found, [method, CONJUGACY[1]], property)
}
