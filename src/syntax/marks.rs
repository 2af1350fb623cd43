//! What the grammar cannot tell by itself: which names may be keywords, and which brackets hold formulas.
//!
//! Both get a control character in place of their first byte, so that all offsets stay.

use super::grammar::{Grammar, Rule};
use super::keywords::{self, first_word, is_name_char};
use super::pasted::latex;
use super::plain;
use pest::Parser;
use std::borrow::Cow;
use std::ops::{Range, RangeInclusive};

/// The marks, which `grammar/kn.pest` knows too.
const OPEN_FORMULA: u8 = 4;
const CLOSE_FORMULA: u8 = 5;
const KEYWORD: u8 = 6;

/// All the marks, with those of plain products. In a script these characters mean nothing.
pub const ALL: RangeInclusive<char> = plain::OPEN as char..=KEYWORD as char;

/// A word of a statement that is a keyword unless it is a name.
pub struct Doubtful {
    pub word: &'static str,
    /// Where it first stands as a keyword could.
    pub start: usize,
    /// The bytes that make it one.
    pub changes: Vec<(usize, u8)>,
    /// Whether it also stands where only a name can.
    pub is_also_name: bool,
}

/// The length of the keywords that start a statement, if it is one that may have a formula.
pub fn lead(text: &str) -> Option<usize> {
    let mut rest = text;
    if ["explain", "prove", "draw"].contains(&first_word(rest)) {
        rest = rest[first_word(rest).len()..].trim_start();
    }
    let keyword = first_word(rest);
    let with_formula = [
        "solve",
        "solutions",
        "semilinear",
        "count",
        "knapsack",
        "subsetsum",
        "check",
        "assert",
        "define",
    ];
    with_formula
        .contains(&keyword)
        .then_some(text.len() - rest.len() + keyword.len())
}

/// The text before any file name.
fn code(text: &str) -> &str {
    text.split(['"', '“']).next().unwrap_or(text)
}

fn occurrences<'t>(text: &'t str, word: &'t str) -> impl Iterator<Item = usize> + 't {
    let is_whole = move |&at: &usize| {
        !text[..at].ends_with(|c| is_name_char(c) || c == '\\') && first_word(&text[at..]) == word
    };
    // A search for one byte is many times as fast, and spares most long words the other.
    let searched = if text.contains(char::from(word.as_bytes()[0])) {
        text
    } else {
        ""
    };
    searched
        .match_indices(word)
        .map(|(at, _)| at)
        .filter(is_whole)
}

/// The words of a statement that may be keywords.
pub fn doubtful_words(text: &str) -> Vec<Doubtful> {
    let mut doubtful = Vec::new();
    for &word in keywords::BRITISH {
        if let [start] = Vec::from_iter(occurrences(text, word))[..] {
            let changes = vec![(start + "minimi".len(), b'z')];
            doubtful.push(Doubtful {
                word,
                start,
                changes,
                is_also_name: false,
            });
        }
    }
    let Some(lead) = lead(text) else {
        return doubtful;
    };
    let text = code(text);
    let all = keywords::CONNECTIVES
        .iter()
        .flat_map(|&word| occurrences(text, word).map(move |at| (at, word)));
    let mut all = Vec::from_iter(all);
    all.sort();
    let mut keyword_end = lead;
    let mut names = Vec::new();
    let exponents = if all.is_empty() {
        Vec::new()
    } else {
        bracketed_exponents(text)
    };
    for (at, word) in all {
        let next_exponent = exponents.get(exponents.partition_point(|exponent| exponent.end < at));
        let is_in_exponent = next_exponent.is_some_and(|exponent| exponent.contains(&at));
        let before = text[..at].trim_end();
        let follows_operand = before.len() != keyword_end && ends_in_operand(before);
        let is_in_place = match word {
            "not" => !follows_operand && !before.ends_with(|c| "^*/+-,[{".contains(c)),
            "mod" => follows_operand || before.ends_with('('),
            _ => follows_operand,
        };
        if is_in_exponent || !is_in_place || !starts_operand(text[at + word.len()..].trim_start()) {
            names.push(word);
            continue;
        }
        keyword_end = at + word.len();
        match doubtful.iter_mut().find(|known| known.word == word) {
            Some(known) => known.changes.push((at, KEYWORD)),
            None => doubtful.push(Doubtful {
                word,
                start: at,
                changes: vec![(at, KEYWORD)],
                is_also_name: false,
            }),
        }
    }
    for known in &mut doubtful {
        known.is_also_name = names.contains(&known.word);
    }
    doubtful
}

/// The outermost brackets that follow a sign for a power, from left to right.
fn bracketed_exponents(text: &str) -> Vec<Range<usize>> {
    let mut exponents = Vec::new();
    let (mut start, mut depth) = (0, 0);
    for (at, bracket) in text.match_indices(['(', '{', ')', '}']) {
        let opens = "({".contains(bracket);
        if depth > 0 {
            depth += if opens { 1 } else { -1 };
            exponents.extend((depth == 0).then_some(start..at));
        } else if opens {
            let before = text[..at].trim_end_matches([' ', '+', '-', '−', '–']);
            if before.ends_with('^') || before.ends_with("**") {
                (start, depth) = (at, 1);
            }
        }
    }
    exponents
}

fn ends_in_operand(text: &str) -> bool {
    let before = text.trim_end_matches(is_name_char);
    match &text[before.len()..] {
        "" => {
            text.ends_with(|c: char| c.is_alphanumeric() || ")]}".contains(c))
                || text.ends_with("identity>")
        }
        command if before.ends_with('\\') => {
            latex::greek().any(|(_, name)| command.starts_with(name))
        }
        word => !keywords::RESERVED.contains(&word),
    }
}

fn starts_operand(text: &str) -> bool {
    let starts = |c| is_name_char(c) || "([{\\+-−–¬∃∀√".contains(c);
    (text.starts_with(starts) || text.starts_with("<identity"))
        && !keywords::RESERVED.contains(&first_word(text))
}

/// The text with some ASCII bytes replaced by others.
pub fn changed<'t>(text: &'t str, changes: &[(usize, u8)]) -> Cow<'t, str> {
    if changes.is_empty() {
        return text.into();
    }
    let mut bytes = text.as_bytes().to_vec();
    for &(at, byte) in changes {
        bytes[at] = byte;
    }
    String::from_utf8(bytes)
        .expect("only ASCII is replaced")
        .into()
}

/// Marks the round brackets that have a comparison or a connective inside. Trying each as a word first
/// would take quadratic time.
pub fn with_formula_brackets(text: &str) -> Cow<'_, str> {
    let mut changes = Vec::new();
    let mut open: Vec<(usize, bool)> = Vec::new();
    let mut next = lead(text)
        .filter(|_| text.contains('('))
        .unwrap_or(text.len());
    let code = code(text);
    while let Some(c) = code.get(next..).and_then(|rest| rest.chars().next()) {
        let (at, rest) = (next, &code[next..]);
        next += match c {
            '<' if rest.starts_with("<identity") => rest.find('>').map_or(1, |end| end + 1),
            _ if c == char::from(plain::OPEN) => rest.find(char::from(plain::CLOSE)).unwrap_or(1),
            _ => first_word(rest).len().max(c.len_utf8()),
        };
        match (c, open.last_mut()) {
            ('(', _) => open.push((at, false)),
            (')', Some(_)) => {
                if let Some((start, true)) = open.pop() {
                    changes.extend([(start, OPEN_FORMULA), (at, CLOSE_FORMULA)]);
                    open.last_mut().into_iter().for_each(|outer| outer.1 = true);
                }
            }
            (_, Some((_, is_formula @ false)))
                if !is_name_char(c) && !" ^*+,".contains(c) || &code[at..next] == "and" =>
            {
                *is_formula = !rest.starts_with("<identity") && is_logical_sign(rest);
            }
            _ => {}
        }
    }
    changed(text, &changes)
}

fn is_logical_sign(text: &str) -> bool {
    // The grammar's error for other text would copy all of it.
    const LONGEST_SIGN: usize = 20;
    let start = &text[..text.floor_char_boundary(LONGEST_SIGN)];
    (!start.starts_with('-') || start.starts_with("->"))
        && Grammar::parse(Rule::logical_sign, start).is_ok()
}
