//! The query `conjugate`.

use super::inquiry::{Inquiry, Reply};
use crate::groups::find_conjugator;
use crate::syntax::tree::Query;
use crate::verify::Property;

const CONJUGACY: [&str; 2] = [
    "Graph groups and virtually free groups compare cyclically reduced labels, or follow finite \
    classes. Elsewhere a search for the word takes turns with one for a trace or a finite action \
    that tells the two apart.",
    "not conjugate",
];

/// `conjugate u to v`.
pub fn conjugate(inquiry: &mut Inquiry, query: &Query) -> Reply {
    let budget = inquiry.setting.budget;
    let [u, v] = [
        inquiry.reader.word_in_generators(&query.words[0])?,
        inquiry.reader.word_in_generators(&query.words[1])?,
    ];
    if !inquiry.runs {
        return Ok(None);
    }
    let found = find_conjugator(inquiry.group, &u, &v, budget)?;
    let property = Property::Conjugates(inquiry.group, [&u, &v]);
    let method = inquiry
        .group
        .abilities()
        .conjugacy
        .as_deref()
        .map_or(CONJUGACY[0], |conjugacy| conjugacy.manner());
    inquiry.witness(inquiry.group, found, [method, CONJUGACY[1]], property)
}
