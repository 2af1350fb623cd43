//! The keywords, with the roles and usages that `grammar/kn.pest` gives them.

use std::sync::LazyLock;

/// A keyword that starts a statement or makes a group.
pub struct Keyword {
    pub text: &'static str,
    pub role: &'static str,
    /// How it is written.
    pub usage: &'static str,
}

static KEYWORDS: LazyLock<Vec<Keyword>> = LazyLock::new(|| {
    let keyword = |line: &'static str| {
        let (role, usage) = line.split_once('/')?.1.split_once(':')?;
        Some(Keyword {
            text: line.split('"').nth(1)?,
            role: role.strip_prefix("/ ")?,
            usage: usage.trim_start(),
        })
    };
    include_str!("../../grammar/kn.pest")
        .lines()
        .filter(|line| line.starts_with(|c: char| c.is_ascii_uppercase()))
        .filter_map(keyword)
        .collect()
});

/// These cannot be names.
pub const RESERVED: &[&str] = &["and", "where", "over", "from", "in", "minimize", "maximize"];

/// Other spellings of two reserved words. These can be names, and are keywords where they are not.
pub const BRITISH: &[&str] = &["minimise", "maximise"];

/// In a formula these are keywords, unless they are names.
pub const CONNECTIVES: &[&str] = &["not", "or", "implies", "mod"];

/// These mean something inside one kind of statement.
pub const OTHERS: &[&str] = &["start", "final", "to", "Comm", "exists", "forall"];

/// The keyword with this text.
pub fn find(text: &str) -> Option<&'static Keyword> {
    KEYWORDS.iter().find(|keyword| keyword.text == text)
}

/// How a construction is written.
pub fn construction_usage(text: &str) -> Option<&'static str> {
    Some(
        find(text)
            .filter(|keyword| keyword.role.ends_with("construction"))?
            .usage,
    )
}

/// The keywords that start a statement.
pub fn statements<'a>() -> impl Iterator<Item = &'a str> {
    KEYWORDS
        .iter()
        .filter(|keyword| !keyword.role.ends_with("construction"))
        .map(|keyword| keyword.text)
}

/// The keywords that make groups.
pub fn constructions<'a>() -> impl Iterator<Item = &'a str> {
    KEYWORDS
        .iter()
        .filter(|keyword| keyword.role.ends_with("construction"))
        .map(|keyword| keyword.text)
}

/// Every keyword.
pub fn all<'a>() -> impl Iterator<Item = &'a str> {
    KEYWORDS
        .iter()
        .map(|keyword| keyword.text)
        .chain([RESERVED, CONNECTIVES, OTHERS].concat())
}

/// Whether the character can be part of a name.
pub fn is_name_char(c: char) -> bool {
    c.is_ascii_alphanumeric()
        || "_'′’".contains(c)
        || (c.is_alphanumeric() && !"⁰¹²³⁴⁵⁶⁷⁸⁹ˣʸᶻⁿᵐᵏ".contains(c))
}

/// The name or keyword that the text starts with, if any.
pub fn first_word(text: &str) -> &str {
    &text[..text.find(|c| !is_name_char(c)).unwrap_or(text.len())]
}

/// Whether a statement's keyword could be a word at the prompt before it was a keyword.
pub fn is_later(text: &str) -> bool {
    find(text).is_some_and(|keyword| keyword.role.starts_with("later"))
}
