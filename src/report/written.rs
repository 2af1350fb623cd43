//! A printed word, taken apart again so that another system's spelling can be given to it.

/// A piece of a word as knap prints it.
pub enum Token<'a> {
    Open,
    Close,
    Name(&'a str),
    Exponent(&'a str),
    /// What parts two factors.
    Blank,
}

/// Names hold no blank, bracket or caret, so the text can be cut at those.
pub fn tokens(word: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut rest = word;
    while let Some(first) = rest.chars().next() {
        let after = first.len_utf8();
        let end = rest[after..]
            .find([' ', '(', ')', '^'])
            .map_or(rest.len(), |i| i + after);
        let (token, length) = match first {
            '(' => (Token::Open, 1),
            ')' => (Token::Close, 1),
            ' ' => (Token::Blank, 1),
            '^' => (Token::Exponent(&rest[1..end]), end),
            _ => (Token::Name(&rest[..end]), end),
        };
        tokens.push(token);
        rest = &rest[length..];
    }
    tokens
}
