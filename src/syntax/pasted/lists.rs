//! Lists of numbers as other programs print them: braids without commas, and permutations that are
//! wrapped over several lines. `layout.rs` brings both to the form that the grammar reads.

use std::ops::Range;

/// The places where commas belong in `1 -2 3`. Any other text has none.
pub fn missing_commas(text: &[u8]) -> Vec<usize> {
    if !text
        .iter()
        .all(|byte| byte.is_ascii_digit() || b" -".contains(byte))
    {
        return Vec::new();
    }
    let mut ends = Vec::new();
    let mut start = 0;
    for entry in text.split(|&byte| byte == b' ') {
        let digits = entry.strip_prefix(b"-").unwrap_or(entry);
        match digits {
            _ if entry.is_empty() => {}
            [b'1'..=b'9', ..] | [b'0'] if !digits.contains(&b'-') => ends.push(start + entry.len()),
            _ => return Vec::new(),
        }
        start += entry.len() + 1;
    }
    ends.pop();
    ends
}

fn is_inside_cycle(c: char) -> bool {
    c.is_ascii_digit() || c == ',' || c.is_ascii_whitespace()
}

/// The points of the cycle that the text ends in, as they are written.
pub fn last_cycle(text: &str) -> Option<&str> {
    let unclosed = text.strip_suffix(')')?;
    let before = unclosed.trim_end_matches(is_inside_cycle);
    Some(&unclosed[before.len()..]).filter(|points| before.ends_with('(') && points.contains(','))
}

/// Where the points stand, if the text starts with a cycle.
pub fn first_cycle(text: &str) -> Option<Range<usize>> {
    let after = text.strip_prefix('(')?.trim_start_matches(is_inside_cycle);
    let points = 1..text.len() - after.len();
    (after.starts_with(')') && text[points.clone()].contains(',')).then_some(points)
}

/// Whether two cycles have a point in common.
pub fn cycles_meet(first: &str, second: &str) -> bool {
    let points = std::collections::BTreeSet::from_iter(first.split(',').map(str::trim));
    second.split(',').any(|point| points.contains(point.trim()))
}

/// Whether the line starts with an equation or a mapping, and so with a new item of a block.
pub fn starts_item(line: &str) -> bool {
    let mut depth = 0;
    let mut item = line.chars().take_while(|&c| {
        depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
        !"\n#}".contains(c) && (c != ',' || depth > 0)
    });
    item.any(|c| "=>→↦\\".contains(c))
}
