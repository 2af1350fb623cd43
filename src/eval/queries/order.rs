//! The query `order`, of an element or of a group.

use super::inquiry::{Inquiry, Reply};
use crate::eval::{Body, Thing};
use crate::syntax::tree::{Query, Term};

/// A lone name is a group, unless it also spells a word.
pub fn order(inquiry: &mut Inquiry, query: &Query) -> Reply {
    let expr = &query.words[0];
    if let Term::Name(name) = &expr.kind
        && let Some(definition) = inquiry.reader.context.names.groups.get(name)
        && let Thing::Group(named) = &definition.thing
        && !inquiry.reader.spells_word(name)
    {
        inquiry.subject = Some((name.clone(), named.group.clone()));
        if !inquiry.runs {
            return Ok(None);
        }
        let size = named.group.size(inquiry.setting.budget)?;
        inquiry.explain_further(|inquiry| inquiry.size_steps(&named.group, &size))?;
        return Ok(Some(Body::Number(size)));
    }
    let word = inquiry.reader.word(expr)?;
    let by_cover = "The least power that returns to its sheet is the only one that can be the \
        order, because a graph group has no torsion.";
    inquiry.explain(
        true,
        &[inquiry
            .group
            .elements()
            .map_or(by_cover, |elements| elements.manner())],
    );
    if !inquiry.runs {
        return Ok(None);
    }
    let order = inquiry.word_problem().order(&word)?;
    inquiry.explain_further(|inquiry| inquiry.order_steps(&word, &order))?;
    Ok(Some(Body::Number(order)))
}
