//! Answers as expressions of GAP, one a line.

use serde_json::Value;

use super::written::{Token, tokens};
use super::{json, proofs};
use crate::eval::{Answer, Body, Proved, Written};
use crate::integers::{Int, Notation};

/// The words that GAP does not take as names.
const KEYWORDS: &str = "Assert Info IsBound QUIT TryNextMethod Unbind and atomic break \
    continue do elif else end false fi for function if in local mod not od \
    or quit readonly readwrite rec repeat return then true until while";

/// The answer's value. One that is unknown is an error when it is read, so that it cannot pass for
/// `fail`.
pub fn answer(answer: &Answer) -> String {
    let fields = json::answer(answer);
    match &answer.proved {
        Some(Proved::Not(_)) => {
            return format!(
                "Error({})",
                string(&format!(
                    "knap: {}",
                    fields["reason"].as_str().unwrap_or_default()
                ))
            );
        }
        Some(Proved::Checked(proof, _)) if let Some(quotient) = &proof.quotient => {
            return proofs::in_gap(&proof.statement, quotient).join("\n");
        }
        _ => {}
    }
    let record = |keys: &[&str]| {
        let chosen = keys
            .iter()
            .filter_map(|&key| Some((key.to_string(), fields.get(key)?.clone())));
        with_numbers(&Value::Object(chosen.collect()))
    };
    match &answer.body {
        Body::Unknown(stop) => format!(
            "Error({})",
            string(&format!("knap: unknown: {}", stop.reason()))
        ),
        Body::Solution { point: None, .. }
        | Body::Run { legs: None, .. }
        | Body::Witness(Err(_)) => "fail".into(),
        Body::Solution {
            objective: None, ..
        } => with_numbers(&fields["solution"]),
        Body::Solution { .. } => record(&["solution", "objective"]),
        Body::Families { .. } => record(&["unknowns", "families", "conditions"]),
        Body::Pieces(_) => record(&["unknowns", "pieces"]),
        Body::Sets(_) => record(&["unknowns", "sets"]),
        Body::Count(n) | Body::Number(n) => n.as_ref().map_or("infinity".into(), Int::to_string),
        Body::Run { .. } => literal(&fields["run"]),
        Body::LongRun(_) => record(&["run_length"]),
        Body::Truth(truth) => truth.to_string(),
        Body::Matrix(matrix) => {
            let notation = Notation {
                i: "E(4)",
                root: ["Sqrt(", ")"],
                ..Notation::PLAIN
            };
            data(&matrix.written(&notation).into(), &str::to_string)
        }
        Body::Word(written) | Body::Witness(Ok(written)) => word(written),
        Body::File(file) => string(file),
    }
}

/// The same data as GAP's records, lists and strings.
pub fn literal(value: &Value) -> String {
    data(value, &string)
}

/// The same, with the numbers that JSON keeps in strings as numbers. No name starts with a digit.
fn with_numbers(value: &Value) -> String {
    data(value, &|text| {
        if text.starts_with(|c: char| c.is_ascii_digit() || c == '-') {
            text.into()
        } else {
            string(text)
        }
    })
}

fn data(value: &Value, text: &dyn Fn(&str) -> String) -> String {
    match value {
        Value::Null => "fail".into(),
        Value::Bool(_) | Value::Number(_) => value.to_string(),
        Value::String(string) => text(string),
        Value::Array(items) => format!(
            "[{}]",
            items
                .iter()
                .map(|item| data(item, text))
                .collect::<Vec<_>>()
                .join(", ")
        ),
        Value::Object(fields) => {
            let field = |(key, value): (&String, &Value)| {
                format!("{} := {}", name_or(key, ""), data(value, text))
            };
            format!(
                "rec({})",
                fields.iter().map(field).collect::<Vec<_>>().join(", ")
            )
        }
    }
}

/// A string in which all but printable ASCII is escaped, byte by byte.
fn string(text: &str) -> String {
    let escaped = |byte: u8| match byte {
        b'"' | b'\\' => format!("\\{}", byte as char),
        b' '..=b'~' => (byte as char).into(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", text.bytes().map(escaped).collect::<String>())
}

/// A name that GAP can read, or else a call on its string.
fn name_or(name: &str, call: &str) -> String {
    let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && KEYWORDS.split(' ').all(|keyword| keyword != name);
    if is_plain {
        name.into()
    } else {
        format!("{call}({})", string(name))
    }
}

fn word(written: &Written) -> String {
    if written.abridged {
        return "Error(\"knap: the word is too long to print\")".into();
    }
    let spelled = |token| match token {
        Token::Open => "(".into(),
        Token::Close => ")".into(),
        Token::Blank => "*".into(),
        Token::Name("1") => written.generator.as_ref().map_or("()".into(), |generator| {
            format!("One({})", name_or(generator, "ValueGlobal"))
        }),
        Token::Name(name) => name_or(name, "ValueGlobal"),
        Token::Exponent(n) => format!("^{n}"),
    };
    tokens(&written.text).into_iter().map(spelled).collect()
}
