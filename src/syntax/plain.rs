//! Long products of simple factors, such as `a b^-1*x2^3`, which the grammar reads as one token.
//!
//! The grammar would spend half a microsecond on each letter. Here they only get marks around them,
//! and are taken apart when they are evaluated. No meaning depends on which factors are marked.

use std::hint::select_unpredictable;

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

/// The length and the power of a factor like `a` or `a^-1` that has a separator after it. A long word
/// has both at random, so this does not branch on which it is.
#[inline]
fn letter_at(text: &[u8], at: usize) -> Option<(usize, i32)> {
    let &[letter, second, third, fourth, fifth] = text.get(at..)?.first_chunk()?;
    let is_inverse = (second == b'^') & (third == b'-') & (fourth == b'1');
    let (length, power, after) = select_unpredictable(is_inverse, (4, -1, fifth), (1, 1, second));
    (letter.is_ascii_alphabetic() & ((after == b' ') | (after == b'*'))).then_some((length, power))
}

fn skip(text: &[u8], from: usize, wanted: impl Fn(&u8) -> bool) -> usize {
    from + text[from..].iter().take_while(|byte| wanted(byte)).count()
}

/// Where a name and its integer exponent end, unless the name is a keyword.
fn end_of_factor(text: &[u8], at: usize) -> Option<usize> {
    let end = skip(text, at, u8::is_ascii_alphanumeric);
    let mut words = keywords::RESERVED
        .iter()
        .chain(keywords::BRITISH)
        .chain(keywords::CONNECTIVES)
        .chain(&["to", "exists", "forall"]);
    if end > at + 1 && words.any(|word| word.as_bytes() == &text[at..end]) {
        return None;
    } else if text.get(end) != Some(&b'^') {
        return Some(end);
    }
    let digits = end + 1 + usize::from(text.get(end + 1) == Some(&b'-'));
    let after = skip(text, digits, u8::is_ascii_digit);
    Some(if after > digits { after } else { end })
}

/// Reads simple factors from the ASCII letter at `start` on, and marks them if there are many.
/// Gives a position, past `start`, up to which the text holds nothing else. The last factor stays
/// unmarked, since it may go on in some other way.
pub fn mark(text: &mut [u8], start: usize) -> usize {
    let mut at = start;
    let mut count = 0;
    let mut first_gap = 0;
    let mut last_gap = 0;
    let mut read = start + 1;
    while text.get(at).is_some_and(u8::is_ascii_alphabetic) {
        let letter = letter_at(text, at).map(|(length, _)| at + length);
        let Some(end) = letter.or_else(|| end_of_factor(text, at)) else {
            break;
        };
        count += 1;
        last_gap = read;
        read = end;
        if count == LEAD {
            first_gap = end;
        }
        at = skip(text, end, |&byte| byte == b' ');
        at = if text.get(at) == Some(&b'*') {
            skip(text, at + 1, |&byte| byte == b' ')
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

/// A name, with an integer exponent or without one.
pub struct PlainFactor<'a> {
    pub name: &'a str,
    /// The exponent, if it is small.
    pub power: Option<i32>,
    text: &'a str,
    start: usize,
}

/// The factors of a [`Term::Plain`] that starts at this offset.
pub fn plain_factors(text: &str, start: usize) -> impl Iterator<Item = PlainFactor<'_>> {
    let (bytes, mut at) = (text.as_bytes(), 0);
    std::iter::from_fn(move || {
        while matches!(bytes.get(at)?, b' ' | b'*') {
            at += 1;
        }
        let from = at;
        let (name, power) = if let Some((length, power)) = letter_at(bytes, from) {
            at += length;
            (&text[from..=from], Some(power))
        } else {
            at = skip(bytes, from, |byte| !matches!(byte, b' ' | b'*'));
            let factor = &text[from..at];
            factor
                .split_once('^')
                .map_or((factor, Some(1)), |(name, power)| {
                    (name, power.parse().ok())
                })
        };
        Some(PlainFactor {
            name,
            power,
            text: &text[from..at],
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
        let Some(text) = self.text[self.name.len()..].strip_prefix('^') else {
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
