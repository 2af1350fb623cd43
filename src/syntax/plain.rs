//! Long products of simple factors, such as `a b^-1*x2^3`, which the grammar reads as one token.
//!
//! The grammar would spend half a microsecond on each letter. Here they only get marks around them,
//! and are taken apart when they are evaluated. No meaning depends on which factors are marked.

use super::keywords;
use super::source::Span;
use super::tree::{Expr, Operand, Term};

/// The marks, which `grammar/kn.pest` knows too.
pub const OPEN: u8 = 2;
/// The mark after the factors.
pub const CLOSE: u8 = 3;

/// The first factors are left unmarked, since they may be keywords, an exponent or a divisor.
const LEAD: usize = 4;
/// A shorter product is left to the grammar, which costs it only microseconds.
const FEWEST: usize = 10;

/// Reads simple factors from the ASCII letter at `start` on, and marks them if there are many.
/// Gives a position, past `start`, up to which the text holds nothing else. The last factor stays
/// unmarked, since it may go on in some other way.
pub fn mark(text: &mut [u8], start: usize) -> usize {
    let skip = |from: usize, wanted: fn(&u8) -> bool| {
        from + text[from..].iter().take_while(|byte| wanted(byte)).count()
    };
    let mut at = start;
    let mut count = 0;
    let mut first_gap = 0;
    let mut last_gap = 0;
    let mut read = start + 1;
    while text.get(at).is_some_and(u8::is_ascii_alphabetic) {
        let mut end = skip(at, u8::is_ascii_alphanumeric);
        if end > at + 1
            && keywords::RESERVED
                .iter()
                .chain(keywords::BRITISH)
                .chain(&["to"])
                .any(|word| word.as_bytes() == &text[at..end])
        {
            break;
        }
        if text.get(end) == Some(&b'^') {
            let digits = end + 1 + usize::from(text.get(end + 1) == Some(&b'-'));
            end = Some(skip(digits, u8::is_ascii_digit))
                .filter(|&after| after > digits)
                .unwrap_or(end);
        }
        count += 1;
        last_gap = read;
        read = end;
        if count == LEAD {
            first_gap = end;
        }
        at = skip(end, |&byte| byte == b' ');
        at = if text.get(at) == Some(&b'*') {
            skip(at + 1, |&byte| byte == b' ')
        } else {
            at
        };
        if at == end {
            break;
        }
    }
    if count >= FEWEST {
        text[first_gap] = OPEN;
        text[last_gap] = CLOSE;
    }
    read
}

/// A name, with the text of its integer exponent if it has one.
pub struct PlainFactor<'a> {
    pub name: &'a str,
    pub exponent: Option<&'a str>,
    start: usize,
}

/// The factors of a [`Term::Plain`] that starts at this offset.
pub fn plain_factors(text: &str, start: usize) -> impl Iterator<Item = PlainFactor<'_>> {
    let (bytes, mut at) = (text.as_bytes(), 0);
    std::iter::from_fn(move || {
        while matches!(bytes.get(at)?, b' ' | b'*') {
            at += 1;
        }
        let (from, mut caret) = (at, None);
        while let Some(&byte) = bytes.get(at).filter(|own| !matches!(own, b' ' | b'*')) {
            caret = if byte == b'^' { Some(at) } else { caret };
            at += 1;
        }
        Some(PlainFactor {
            name: &text[from..caret.unwrap_or(at)],
            exponent: caret.map(|own| &text[own + 1..at]),
            start: start + from,
        })
    })
}

impl PlainFactor<'_> {
    /// The tree that the grammar would have made of it.
    pub fn expression(&self) -> Expr {
        let name = Expr {
            kind: Term::Name(self.name.into()),
            span: Span::new(self.start, self.start + self.name.len()),
        };
        let Some(text) = self.exponent else {
            return name;
        };
        let span = Span::new(1, 1 + text.len()).shifted(name.span.end);
        let size = Expr {
            kind: Term::Number(text.trim_start_matches('-').into()),
            span,
        };
        let exponent = Expr {
            kind: Term::Sum(vec![Operand {
                inverted: text.starts_with('-'),
                expr: size,
            }]),
            span,
        };
        Expr {
            span: name.span.to(span),
            kind: Term::Power(Box::new([name, exponent])),
        }
    }
}
