//! The keywords of the grammar, by their role. A test holds these lists to `grammar/kn.pest`.

/// These start a statement that prints nothing.
pub const DEFINITIONS: &[&str] = &[
    "graph",
    "group",
    "use",
    "let",
    "int",
    "slp",
    "automaton",
    "load",
];

/// These start a statement that has an answer.
pub const QUERIES: &[&str] = &[
    "solve",
    "solutions",
    "semilinear",
    "count",
    "knapsack",
    "subsetsum",
    "member",
    "check",
    "reduce",
    "length",
    "order",
    "matrix",
    "conjugate",
    "explain",
    "draw",
];

/// These make groups.
pub const CONSTRUCTIONS: &[&str] = &[
    "raag",
    "free",
    "abelian",
    "racg",
    "coxeter",
    "cyclic",
    "perm",
    "finite",
    "extension",
    "hnn",
    "amalgam",
    "direct",
    "free_product",
    "graph_product",
    "subgroup",
    "matrices",
    "SL",
    "GL",
    "PSL",
    "PGL",
];

/// Keywords that came after the first release. A line that ends in one does not go on.
pub const LATER: &[&str] = &["coxeter", "matrices", "SL", "GL", "PSL", "PGL"];

/// These cannot be names.
pub const RESERVED: &[&str] = &["and", "where", "over", "from", "in", "minimize", "maximize"];

/// Other spellings of two reserved words. These can be names, and are keywords where they are not.
pub const BRITISH: &[&str] = &["minimise", "maximise"];

/// These mean something inside one kind of statement.
pub const OTHERS: &[&str] = &["start", "final", "to", "Comm"];

/// The keywords that start a statement.
pub fn statements<'a>() -> impl Iterator<Item = &'a str> {
    DEFINITIONS.iter().chain(QUERIES).copied()
}

/// Every keyword.
pub fn all<'a>() -> impl Iterator<Item = &'a str> {
    statements().chain(
        [CONSTRUCTIONS, RESERVED, OTHERS]
            .into_iter()
            .flatten()
            .copied(),
    )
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
