//! Answers as LaTeX, for mathematics mode. Words and single solutions read back into knap.

use super::written::{Token, tokens};
use super::{explain, text};
use crate::eval::{Answer, Body};
use crate::integers::Int;

/// The signs and words of a family's line. No name holds a blank, and `and` and `in` are no names.
const SIGNS: [(&str, &str); 9] = [
    ("    for ", r" \quad \text{for } "),
    ("    with objective ", r" \quad \text{with objective } "),
    (" and ", r" \text{ and } "),
    (" in Z", r" \in \mathbb{Z}"),
    (" in ", r" \in "),
    (" + N(", r" + \mathbb{N}("),
    (" >= ", r" \ge "),
    (" <= ", r" \le "),
    (" != ", r" \ne "),
];

/// The lines of an answer, with LaTeX's line breaks between them.
pub fn answer(answer: &Answer) -> String {
    let names: Vec<String> = answer
        .unknowns
        .iter()
        .flatten()
        .map(|own| name(own))
        .collect();
    let is_formula = match &answer.body {
        Body::Solution { point, objective } => point.is_some() && *objective != Some(None),
        Body::Families { .. } | Body::Sets(_) => answer.body.status() == Some("sat"),
        _ => false,
    };
    let with_signs = |line: String| {
        SIGNS
            .iter()
            .fold(line, |line, (plain, typeset)| line.replace(plain, typeset))
    };
    let mut lines: Vec<String> = match &answer.body {
        _ if is_formula && !names.is_empty() => text::lines(answer, &names)
            .into_iter()
            .map(with_signs)
            .collect(),
        Body::Word(own) | Body::Witness(Some(own)) => vec![word(&own.text)],
        Body::Count(n) | Body::Number(n) => {
            vec![n.as_ref().map_or(r"\infty".into(), Int::to_string)]
        }
        Body::Matrix(matrix) => {
            let rows: Vec<String> = matrix.written().iter().map(|row| row.join(" & ")).collect();
            vec![format!(
                r"\begin{{pmatrix}} {} \end{{pmatrix}}",
                rows.join(r" \\ ")
            )]
        }
        _ => text::lines(answer, answer.unknowns.as_deref().unwrap_or_default())
            .iter()
            .map(|line| prose(line))
            .collect(),
    };
    lines.extend(explain::steps(answer).iter().map(|step| prose(step)));
    lines.join(" \\\\\n")
}

/// One underscore makes a subscript. A name has no other character that means something to LaTeX.
fn name(plain: &str) -> String {
    match plain.split_once('_') {
        Some((base, index))
            if !base.is_empty()
                && !index.is_empty()
                && index.chars().all(|c| c.is_ascii_alphanumeric()) =>
        {
            format!("{base}_{{{index}}}")
        }
        _ => plain.replace('_', r"\_"),
    }
}

fn word(plain: &str) -> String {
    let typeset = |token| match token {
        Token::Open => "(".into(),
        Token::Close => ")".into(),
        Token::Blank => " ".into(),
        Token::Name("...") => r"\cdots".into(),
        Token::Name(own) => name(own),
        Token::Exponent(n) => format!("^{{{n}}}"),
    };
    tokens(plain).into_iter().map(typeset).collect()
}

/// Text, with each special character set as a symbol outside it. That reads alike in LaTeX and in
/// MathJax.
fn prose(line: &str) -> String {
    let escaped = |c: char| match c {
        '\\' => r"}\backslash\text{".into(),
        '^' => r"}\hat{\;}\text{".into(),
        '~' => r"}{\sim}\text{".into(),
        '<' | '>' | '|' => format!(r"}}{{{c}}}\text{{"),
        '{' | '}' | '$' | '&' | '#' | '%' | '_' => format!(r"}}\{c}\text{{"),
        _ => c.to_string(),
    };
    format!(
        r"\text{{{}}}",
        line.chars().map(escaped).collect::<String>()
    )
}
