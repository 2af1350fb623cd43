//! The prompts in pasted lines.

use crate::syntax::keywords::first_word;

/// The length of the prompt that a pasted line starts with, such as `F> ` or `gap> `; zero if there
/// is none.
pub fn prompt_length(line: &str) -> usize {
    let name = first_word(line);
    let sign = match name {
        "sage" if line[4..].starts_with(':') => ": ",
        "" if line.starts_with('.') => "....: ",
        _ => "> ",
    };
    if line[name.len()..].starts_with(sign) {
        name.len() + sign.len()
    } else {
        0
    }
}

/// The same inside a statement, for the prompt with which GAP or Sage asks for more. Where a
/// presentation is open, a `>` closes it unless more relations follow.
pub fn continuation_length(line: &str, in_presentation: bool) -> usize {
    let Some(after) = line.strip_prefix('>') else {
        return if line.starts_with('.') {
            prompt_length(line)
        } else {
            0
        };
    };
    let next = after.trim_start_matches([' ', '\t']).chars().next();
    let is_last = next.is_none_or(|c| "\n#;,)/".contains(c));
    usize::from(after.starts_with([' ', '\n']) && !(in_presentation && is_last))
}

/// Whether the line has such a prompt, and then an operator that no statement starts with.
pub fn continues(line: &str) -> bool {
    let line = line.trim_start_matches([' ', '\t']);
    let prompt = continuation_length(line, false);
    let after = line[prompt..].trim_start_matches([' ', '\t']);
    prompt > 0 && after.starts_with(['*', '/', '^', '=', ','])
}
