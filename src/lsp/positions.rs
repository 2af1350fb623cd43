//! The protocol counts lines from zero, and columns in UTF-16 units.

use serde_json::{Value, json};

use crate::syntax::{Source, Span};

/// The columns at the start of a line that the source has dropped.
fn hidden(source: &Source, line: usize) -> usize {
    if line == 1 { source.marks } else { 0 }
}

/// A position past the end of its line is that end.
pub fn offset(source: &Source, position: &Value) -> Option<usize> {
    let number = usize::try_from(position["line"].as_u64()?)
        .ok()?
        .saturating_add(1);
    let line = source.line_span(number);
    let wanted = position["character"].as_u64()?;
    let mut units = hidden(source, number) as u64;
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
        json!({"line": line - 1, "character": hidden(source, line) + before.encode_utf16().count()})
    };
    json!({"start": position(span.start), "end": position(span.end)})
}
