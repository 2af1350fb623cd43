//! Cutting typed or pasted lines into entries, each of which is one command or some statements.

use super::commands;
use crate::syntax::{self, keywords};

/// Whether the entry so far is a statement that goes on. An empty line ends it, so that its error
/// can be seen.
pub fn needs_more(entry: &str) -> bool {
    let ends_blank = entry
        .rsplit_once('\n')
        .is_some_and(|(_, last)| last.trim().is_empty());
    !ends_blank && !is_command(entry) && syntax::is_unfinished(entry)
}

fn is_command(entry: &str) -> bool {
    commands::parse(entry, &|_| false).is_some()
}

/// The entries of a paste. Statements that follow each other stay together, as in a script, so that
/// a syntax error in one of them runs none. A transcript loses the lines that were output.
pub fn split(text: &str) -> Vec<String> {
    let has_prompt = |line: &str| syntax::prompt_length(line.trim_start()) > 0;
    let is_transcript = text.lines().next().is_some_and(has_prompt);
    let starts_with_keyword = |line: &str| {
        keywords::all().any(|keyword| keyword == syntax::first_word(line.trim_start()))
    };
    let mut entries: Vec<String> = Vec::new();
    // The last statement, if it is unfinished.
    let mut open = String::new();
    for line in text.split('\n') {
        if open.is_empty()
            && is_transcript
            && !(has_prompt(line) || starts_with_keyword(line) || is_command(line))
        {
            continue;
        }
        match entries.last_mut() {
            Some(last) if !open.is_empty() || !(is_command(last) || is_command(line)) => {
                *last += &format!("\n{line}")
            }
            _ => entries.push(line.into()),
        }
        open += line;
        if !is_command(&open) && syntax::is_unfinished(&open) {
            open.push('\n');
        } else {
            open.clear();
        }
    }
    entries
}
