//! The protocol counts lines from zero, and columns in UTF-16 units.

use serde_json::{Value, json};

use crate::syntax::{Source, Span};

/// A position past the end of its line is that end.
pub fn offset(source: &Source, position: &Value) -> Option<usize> {
    let line = source.line_span(
        usize::try_from(position["line"].as_u64()?)
            .ok()?
            .saturating_add(1),
    );
    let wanted = position["character"].as_u64()?;
    let mut units = 0;
    let mut characters = source.text[line.range()].char_indices();
    let reached = characters.find(|(_, c)| {
        units += c.len_utf16() as u64;
        units > wanted
    });
    Some(reached.map_or(line.end, |(i, _)| line.start + i))
}

/// A span as the protocol writes it.
pub fn range(source: &Source, span: Span) -> Value {
    let position = |offset: usize| {
        let line = source.line(offset);
        let before = &source.text[source.line_span(line).start..offset];
        json!({"line": line - 1, "character": before.encode_utf16().count()})
    };
    json!({"start": position(span.start), "end": position(span.end)})
}
