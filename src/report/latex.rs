//! Answers as LaTeX, for mathematics mode. Words and single solutions read back into knap.
//!
//! All of it compiles under pdfLaTeX with `amsmath` and `amssymb` alone, and in MathJax.

use super::written::{Token, tokens};
use super::{explain, proofs, text};
use crate::eval::{Answer, Body};
use crate::integers::{Int, Notation};
use crate::syntax::greek;

/// The signs and words of a family's line. `and`, `in` and these blanks are in no name.
const SIGNS: [(&str, &str); 12] = [
    (" in {", r" \in \{"),
    ("..", r", \dots, "),
    (" mod ", r" \bmod "),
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

/// The letters between `À` and `ž` that LaTeX's default fonts lack.
const UNSET: &str = "Ð×Þð÷þĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų";
/// About as many characters of text as fit across a page.
const LINE: usize = 72;
/// The most columns that `pmatrix` takes.
const PMATRIX_COLUMNS: usize = 10;

/// One formula. Several lines are an `array`.
pub fn answer(answer: &Answer) -> String {
    let unknowns = answer.unknowns.as_deref().unwrap_or_default();
    let is_formula = match &answer.body {
        Body::Solution { point, objective } => point.is_some() && *objective != Some(None),
        Body::Families { .. } | Body::Pieces(_) | Body::Sets(_) => {
            answer.body.status() == Some("sat")
        }
        _ => false,
    };
    let with_signs = |mut line: String| {
        if line.contains(" in {") {
            line.insert(line.len() - 1, '\\');
        }
        SIGNS
            .iter()
            .fold(line, |line, (plain, typeset)| line.replace(plain, typeset))
    };
    let mut lines: Vec<String> = match &answer.body {
        _ if is_formula && !unknowns.is_empty() => text::lines(answer, &name)
            .into_iter()
            .map(with_signs)
            .collect(),
        Body::Word(written) | Body::Witness(Ok(written)) => vec![word(&written.text)],
        Body::Count(n) | Body::Number(n) => {
            vec![n.as_ref().map_or(r"\infty".into(), Int::to_string)]
        }
        Body::Matrix(entries) => vec![matrix(&entries.written(&NOTATION))],
        _ => text::lines(answer, &str::to_string)
            .iter()
            .flat_map(|line| prose(line))
            .collect(),
    };
    let remarks = [proofs::remarks(answer), explain::steps(answer)].concat();
    lines.extend(remarks.iter().flat_map(|remark| prose(remark)));
    match &lines[..] {
        [only] => only.clone(),
        all => format!(
            "\\begin{{array}}{{l}} {} \\end{{array}}",
            all.join(" \\\\\n")
        ),
    }
}

const NOTATION: Notation = Notation {
    i: "i",
    root: [r"\sqrt{", "}"],
    power: ["^{", "}"],
    times: r" \cdot ",
};

fn matrix(rows: &[Vec<String>]) -> String {
    let entries = Vec::from_iter(rows.iter().map(|row| row.join(" & "))).join(r" \\ ");
    if rows.len() <= PMATRIX_COLUMNS {
        return format!(r"\begin{{pmatrix}} {entries} \end{{pmatrix}}");
    }
    let columns = "c".repeat(rows.len());
    format!(r"\left(\begin{{array}}{{{columns}}} {entries} \end{{array}}\right)")
}

/// Whether the default fonts have the character in text.
fn is_latin(c: char) -> bool {
    c.is_ascii() || (('À'..='ž').contains(&c) && !UNSET.contains(c))
}

/// A character of a name, for mathematics mode. One that cannot be set shows its code.
fn symbol(c: char) -> String {
    match c {
        '_' => r"\_".into(),
        '₀'..='₉' => format!("{{}}_{{{}}}", c as u32 - '₀' as u32),
        _ if c.is_ascii() => c.into(),
        _ if is_latin(c) => format!(r"\textit{{{c}}}"),
        _ => match greek().find(|(letter, _)| *letter == c) {
            Some((_, command)) => format!(r"\{command} "),
            None => format!(r"\text{{[U+{:04X}]}}", c as u32),
        },
    }
}

/// The part before a subscript, and the subscript if one underscore makes one.
fn subscripted(plain: &str) -> (&str, &str) {
    let is_index = |c: char| c.is_ascii_alphanumeric() || greek().any(|(letter, _)| letter == c);
    let ends_low = |base: &str| {
        base.trim_end_matches('\'')
            .ends_with(|c| ('₀'..='₉').contains(&c))
    };
    plain
        .split_once('_')
        .filter(|(base, index)| {
            !base.is_empty() && !ends_low(base) && !index.is_empty() && index.chars().all(is_index)
        })
        .unwrap_or((plain, ""))
}

/// Whether a name looks like one letter, so that it can stand next to another.
fn is_letter(plain: &str) -> bool {
    subscripted(plain).0.trim_end_matches('\'').chars().count() == 1
}

/// Any name but a bare letter with its subscript is one group, which can take an exponent.
fn name(plain: &str) -> String {
    let symbols = |text: &str| {
        text.chars()
            .map(symbol)
            .collect::<String>()
            .trim_end()
            .to_string()
    };
    let (base, index) = subscripted(plain);
    let mut typeset = symbols(base);
    let is_bare = base.chars().count() == 1 && !typeset.contains('{');
    if !index.is_empty() {
        typeset += &format!("_{{{}}}", symbols(index));
    }
    if is_bare {
        typeset
    } else {
        format!(r"\mathit{{{typeset}}}")
    }
}

fn word(plain: &str) -> String {
    let tokens = tokens(plain);
    let is_long =
        |token: &Token| matches!(token, Token::Name(name) if *name != "..." && !is_letter(name));
    let times = if tokens.iter().any(is_long) {
        r" \cdot "
    } else {
        " "
    };
    let typeset = |token| match token {
        Token::Open => "(".into(),
        Token::Close => ")".into(),
        Token::Blank => times.into(),
        Token::Name("...") => r"\cdots".into(),
        Token::Name(text) => name(text),
        Token::Exponent(n) => format!("^{{{n}}}"),
    };
    tokens.into_iter().map(typeset).collect()
}

/// Text in lines, with each special character set as a symbol outside it. That reads alike in LaTeX
/// and in MathJax.
fn prose(text: &str) -> Vec<String> {
    let escaped = |c: char| match c {
        '\\' => r"}\backslash\text{".into(),
        '^' => r"}\hat{\;}\text{".into(),
        '~' => r"}{\sim}\text{".into(),
        '<' | '>' | '|' => format!(r"}}{{{c}}}\text{{"),
        '{' | '}' | '$' | '&' | '#' | '%' | '_' => format!(r"}}\{c}\text{{"),
        _ if is_latin(c) => c.to_string(),
        _ => format!(r"}}{}\text{{", symbol(c)),
    };
    let mut lines = vec![String::new()];
    for word in text.split_inclusive(' ') {
        match lines.last_mut() {
            Some(last) if last.is_empty() || last.len() + word.len() <= LINE => *last += word,
            _ => lines.push(word.into()),
        }
    }
    let typeset = |line: &String| {
        format!(
            r"\text{{{}}}",
            line.trim_end().chars().map(escaped).collect::<String>()
        )
    };
    lines.iter().map(typeset).collect()
}
