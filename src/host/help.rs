//! The pages of `:help`. In `help.txt` each starts with `== topic` and the keywords that lead to
//! it.

use crate::limits;
use crate::syntax::closest;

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

/// The page for a topic or a keyword, or a message that suggests one.
pub fn page(topic: &str) -> Result<String, String> {
    let topic = if topic.is_empty() {
        "help"
    } else {
        topic.trim_start_matches(':')
    };
    let Some((names, text)) =
        pages().find(|(names, _)| names.iter().any(|name| name.eq_ignore_ascii_case(topic)))
    else {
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
