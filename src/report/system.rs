//! The equations that define a set of solutions, for people and for SymPy.

use indexmap::IndexMap;

use crate::integers::{Form, Int, Monomial, Polynomial, Unknown};

/// How a product is written.
struct Operators {
    times: &'static str,
    power: &'static str,
}

/// As knap writes them: `2^x y + 2w = 7`.
pub fn for_people(equation: &Polynomial, names: &[String]) -> String {
    let [left, right] = sides(
        equation,
        names,
        &Operators {
            times: " ",
            power: "^",
        },
    );
    format!("{left} = {right}")
}

/// As `sympify` reads them: `Eq(2**x*y + 2*w, 7)`. A name that SymPy might know is made a symbol.
pub fn for_sympy(equation: &Polynomial, names: &[String]) -> String {
    let symbol = |name: &String| {
        let is_plain = name.starts_with(|c: char| c.is_ascii_lowercase())
            && name[1..].chars().all(|c| c.is_ascii_digit());
        if is_plain {
            name.clone()
        } else {
            format!("Symbol(\"{name}\")")
        }
    };
    let [left, right] = sides(
        equation,
        &Vec::from_iter(names.iter().map(symbol)),
        &Operators {
            times: "*",
            power: "**",
        },
    );
    format!("Eq({left}, {right})")
}

/// The terms of each sign. A lone unknown goes on the left, and a constant on the right.
fn sides(equation: &Polynomial, names: &[String], operators: &Operators) -> [String; 2] {
    let mut sides =
        [1, -1].map(|sign| Vec::from_iter(equation.iter().filter(|(_, a)| a.signum() == sign)));
    sides.sort_by_key(|terms| match terms[..] {
        [] => 3,
        [(only, _)] if only.degree() == Some(0) => 2,
        [(only, _)] if only.degree() == Some(1) => 0,
        _ => 1,
    });
    sides.map(|terms| {
        sum(
            terms
                .iter()
                .map(|(monomial, a)| (a.abs(), factors(monomial, names, operators))),
            operators,
        )
    })
}

/// Each term is a coefficient and its other factors.
fn sum(terms: impl Iterator<Item = (Int, Vec<String>)>, operators: &Operators) -> String {
    let mut text = String::new();
    for (coefficient, factors) in terms {
        let signs = if text.is_empty() {
            ["", "-"]
        } else {
            [" + ", " - "]
        };
        text += signs[usize::from(coefficient.is_negative())];
        if factors.is_empty() || !coefficient.abs().is_one() {
            text += &coefficient.abs().to_string();
            text += match factors.first() {
                Some(first)
                    if operators.times == "*" || !first.starts_with(char::is_alphabetic) =>
                {
                    "*"
                }
                _ => "",
            };
        }
        text += &factors.join(operators.times);
    }
    if text.is_empty() { "0".into() } else { text }
}

fn factors(monomial: &Monomial, names: &[String], operators: &Operators) -> Vec<String> {
    let mut bases = IndexMap::<&Form, Int>::new();
    for (prime, exponent) in &monomial.powers {
        let base = bases.entry(exponent).or_insert(Int::ONE);
        *base = &*base * prime;
    }
    let bracketed =
        |text: String, is_plain: bool| if is_plain { text } else { format!("({text})") };
    let power = |(exponent, base): (&Form, Int)| {
        let terms = exponent
            .terms()
            .iter()
            .map(|(x, a)| (a.clone(), vec![names[x.0].clone()]));
        let exponent = bracketed(
            sum(terms, operators),
            matches!(exponent.terms(), [(_, a)] if a.is_one()),
        );
        format!(
            "{}{}{exponent}",
            bracketed(base.to_string(), base.is_positive()),
            operators.power
        )
    };
    let run = |run: &[_]| match run {
        [Unknown(x)] => names[*x].clone(),
        _ => format!("{}{}{}", names[run[0].0], operators.power, run.len()),
    };
    bases
        .into_iter()
        .map(power)
        .chain(monomial.unknowns.chunk_by(|x, y| x == y).map(run))
        .collect()
}
