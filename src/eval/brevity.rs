//! Keeping long lists and texts short in messages.

/// The first few names, with commas between them.
pub fn some_of<'a>(names: impl Iterator<Item = &'a str>) -> String {
    /// About what fits on one line of a message.
    const SHOWN: usize = 12;
    let mut names: Vec<&str> = names.take(SHOWN + 1).collect();
    if names.len() > SHOWN {
        names[SHOWN] = "...";
    }
    names.join(", ")
}

/// The start and the end of a text that is too long for a message.
pub fn clipped(text: &str) -> String {
    let characters: Vec<char> = text.chars().collect();
    match characters.len() {
        0..=120 => text.into(),
        n => format!(
            "{} ... {}",
            String::from_iter(&characters[..70]),
            String::from_iter(&characters[n - 30..])
        ),
    }
}
