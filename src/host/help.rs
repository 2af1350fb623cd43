//! The pages of `:help`. In `help.txt` each starts with `== topic` and the keywords that lead to
//! it.

use crate::syntax::closest;
use crate::{limits, switches};

/// Each page's names, and its text.
fn pages() -> impl Iterator<Item = (Vec<&'static str>, &'static str)> {
    let split = include_str!("help.txt")
        .split("\n== ")
        .filter_map(|page| page.trim_start_matches("== ").split_once('\n'));
    split.map(|(names, text)| (names.split_whitespace().collect(), text.trim_end()))
}

/// The main name of each page but the first.
pub fn topics() -> impl Iterator<Item = &'static str> {
    pages().skip(1).map(|(names, _)| names[0])
}

/// What a word of the messages means: as an entry of the glossary, as a part of the solver, or as a limit.
fn meaning(word: &str) -> Option<String> {
    let is_it = |name: &str| {
        [Some(word), word.strip_suffix('s'), word.strip_suffix("es")]
            .into_iter()
            .flatten()
            .any(|form| form.eq_ignore_ascii_case(name))
    };
    let rows = include_str!("../../docs/glossary.md")
        .lines()
        .skip_while(|line| !line.starts_with("|-"));
    let entries = rows.filter_map(|row| {
        row.strip_prefix("| ")?
            .strip_suffix(" |")?
            .split_once(" | ")
    });
    let mut lines = Vec::from_iter(
        entries
            .filter(|(name, _)| is_it(name))
            .map(|(name, text)| format!("{name}: {text}.")),
    );
    let parts = switches::ALL.iter().filter(|row| is_it(row.name));
    lines.extend(parts.map(|row| format!("`{}` {} ({}).", row.name, row.about, row.role())));
    let limits = limits::ALL.iter().filter(|limit| is_it(limit.name));
    lines.extend(limits.map(|limit| {
        format!(
            "The limit `{}` is {} {}.",
            limit.name,
            limits::with_commas(limit.value),
            limit.unit
        )
    }));
    (!lines.is_empty()).then(|| lines.join("\n"))
}

/// The page for a topic or a keyword, the meaning of a word, or a message that suggests one.
pub fn page(topic: &str) -> Result<String, String> {
    let topic = if topic.is_empty() {
        "help"
    } else {
        topic.trim_start_matches(':')
    };
    let Some((names, text)) =
        pages().find(|(names, _)| names.iter().any(|name| name.eq_ignore_ascii_case(topic)))
    else {
        if let Some(meaning) = meaning(topic) {
            return Ok(meaning);
        }
        let guess = closest(topic, pages().flat_map(|(names, _)| names))
            .map(|guess| format!("did you mean `{guess}`?"));
        return Err(format!(
            "no help on `{topic}`; {}",
            guess.unwrap_or_else(|| "`:help` lists the topics".into())
        ));
    };
    let more: Vec<String> = match names[0] {
        "help" => vec![format!(
            "\nTopics: {}.",
            topics().collect::<Vec<_>>().join(", ")
        )],
        "limits" => limits::ALL
            .iter()
            .map(|limit| {
                format!(
                    "  {:<14}{:>23}  {}",
                    limit.name,
                    limits::with_commas(limit.value),
                    limit.unit
                )
            })
            .collect(),
        _ => Vec::new(),
    };
    Ok(std::iter::once(text.into())
        .chain(more)
        .collect::<Vec<_>>()
        .join("\n"))
}
