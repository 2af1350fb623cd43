//! A statement as a mathematician would read it. Nothing is left out, however long it is.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::checker::concrete::rational;
use crate::checker::meter::{Checked, Meter, require};
use crate::checker::statement::{Condition, Factor, Family, Linear, Statement, is_over};
use crate::checker::traces::inverse;

type Spelling<'a> = &'a dyn Fn(&[i32]) -> String;

/// The statement, in lines.
pub fn in_words(statement: &Statement) -> String {
    let mut lines = group(statement);
    let rank = statement.generators.len();
    for (i, rule) in statement.rules.iter().enumerate() {
        lines.push(format!(
            "Let {} = {}.",
            symbol(statement, rank + i),
            word(statement, rule)
        ));
    }
    let unknowns = statement.unknowns.join(", ");
    lines.push(match (statement.families.is_empty(), unknowns.is_empty()) {
        (true, true) => "In G it is false that".into(),
        (true, false) => format!("There are no integers {unknowns} such that, in G,"),
        (false, true) => "Nothing is claimed of whether, in G,".into(),
        (false, false) => format!("Let {unknowns} be integers such that, in G,"),
    });
    let equations = (0..statement.equations.len())
        .map(|i| equation(statement, i, &|letters| word(statement, letters)));
    let all = equations.chain(statement.conditions.iter().flat_map(condition));
    lines.extend(
        all.enumerate()
            .map(|(i, line)| format!("{}{line}", if i == 0 { "    " } else { "and " })),
    );
    if !statement.families.is_empty() && !unknowns.is_empty() {
        lines.push(format!("Then ({unknowns}) lies in one of these sets:"));
        lines.extend(statement.families.iter().map(family));
    }
    lines.extend(in_matrices(statement).unwrap_or_default());
    let names = statement.generators.iter().chain(&statement.unknowns);
    lines.extend(names.filter(|name| !name.is_ascii()).map(|name| {
        let codes = name.chars().map(|c| format!("U+{:04X}", u32::from(c)));
        format!("The name {name} is {}.", Vec::from_iter(codes).join(" "))
    }));
    lines.join("\n") + "\n"
}

/// The equations once more, with a matrix for each word that is more than a letter. That may be too much work.
fn in_matrices(statement: &Statement) -> Checked<Vec<String>> {
    let rational = statement
        .matrices
        .as_ref()
        .filter(|_| statement.modulus.is_none());
    let stated = rational
        .or(statement.representation.as_ref())
        .ok_or("there are no rational matrices")?;
    let meter = Meter::for_file(0, &|_| true);
    let (values, size) = (
        rational::matrices(stated, &statement.rules, &meter)?,
        stated[0].len(),
    );
    let written = |letters: &[i32]| {
        let is_plain = matches!(letters, [] | [_]) && is_over(letters, stated.len());
        let value = meter
            .spend(100 * size * size)
            .and_then(|()| values.of(letters));
        let Some(value) = value.ok().filter(|_| !is_plain) else {
            return word(statement, letters);
        };
        let entry = |i, j| {
            let above = value
                .terms
                .get(&(i, j, Vec::new()))
                .cloned()
                .unwrap_or_default();
            let common = above.gcd(&value.denominator);
            match [above / &common, &value.denominator / &common] {
                [above, below] if below.is_one() => above.to_string(),
                [above, below] => format!("{above}/{below}"),
            }
        };
        list((0..size).map(|i| list((0..size).map(|j| entry(i, j)))))
    };
    let all =
        |written| (0..statement.equations.len()).map(move |i| equation(statement, i, written));
    let equations = Vec::from_iter(all(&written as Spelling));
    let is_new = !all(&|letters| word(statement, letters)).eq(equations.clone());
    require(is_new, "they would read the same")?;
    let put = |(g, rows): (&String, &Vec<Vec<String>>)| format!("Put {} for {g}.", matrix(rows));
    let given = statement.representation.iter().flatten();
    let mut lines = Vec::from_iter(statement.generators.iter().zip(given).map(put));
    lines.push("In these matrices, which satisfy the relations of G, the equations read".into());
    lines.extend(equations.iter().map(|line| format!("    {line}")));
    Ok(lines)
}

fn list(entries: impl IntoIterator<Item = impl ToString>) -> String {
    format!(
        "[{}]",
        Vec::from_iter(entries.into_iter().map(|entry| entry.to_string())).join(", ")
    )
}

fn matrix(rows: &[Vec<String>]) -> String {
    list(rows.iter().map(list))
}

fn group(statement: &Statement) -> Vec<String> {
    let named = |values: Vec<String>| {
        statement
            .generators
            .iter()
            .zip(values)
            .map(|(g, value)| format!("    {g} = {value}"))
    };
    if let Some(matrices) = &statement.matrices {
        let ring = statement
            .modulus
            .as_ref()
            .map_or("over Q".into(), |modulus| format!("modulo {}", modulus.0));
        let head = format!("Let G be the group of matrices {ring} that is generated by");
        return [head]
            .into_iter()
            .chain(named(matrices.iter().map(|rows| matrix(rows)).collect()))
            .collect();
    }
    if let Some(permutations) = &statement.permutations {
        let head = "Let G be generated by these permutations, as lists of images. The left factor acts first.";
        return [head.into()]
            .into_iter()
            .chain(named(permutations.iter().map(list).collect()))
            .collect();
    }
    let relators = Vec::from_iter(
        statement
            .relators
            .iter()
            .map(|relator| word(statement, relator)),
    );
    let bar = if relators.is_empty() { " |" } else { " | " };
    vec![format!(
        "Let G = <{}{bar}{}>.",
        statement.generators.join(", "),
        relators.join(", ")
    )]
}

/// A rule's name has a sign that no generator's has.
fn symbol(statement: &Statement, number: usize) -> String {
    let rule = || format!("#{}", number - statement.generators.len() + 1);
    statement
        .generators
        .get(number)
        .cloned()
        .unwrap_or_else(rule)
}

fn word(statement: &Statement, letters: &[i32]) -> String {
    let run = |run: &[i32]| {
        let name = symbol(statement, run[0].unsigned_abs() as usize - 1);
        match run.len() as i64 * i64::from(run[0].signum()) {
            1 => name,
            n => format!("{name}^{n}"),
        }
    };
    product(letters.chunk_by(|a, b| a == b).map(run).collect())
}

fn product(factors: Vec<String>) -> String {
    if factors.is_empty() {
        "1".into()
    } else {
        factors.join(" ")
    }
}

/// A factor that is one literal generator, as its matrix or permutation.
fn literal(statement: &Statement, letters: &[i32]) -> Option<String> {
    let [g @ (1..)] = *letters else { return None };
    statement.literals.contains(&g).then_some(())?;
    match &statement.matrices {
        Some(matrices) => Some(matrix(&matrices[g as usize - 1])),
        None => Some(list(&statement.permutations.as_ref()?[g as usize - 1])),
    }
}

fn equation(statement: &Statement, number: usize, written: Spelling) -> String {
    let factors = &statement.equations[number];
    let (left, right) = factors.split_at(
        statement
            .sides
            .get(number)
            .copied()
            .unwrap_or(factors.len()),
    );
    let inverted = |factor: &Factor| {
        let mut factor = factor.clone();
        if factor.form.is_empty() && factor.constant.0.is_one() {
            factor.word = inverse(&factor.word);
        } else {
            factor
                .form
                .values_mut()
                .chain([&mut factor.constant])
                .for_each(|k| k.0 = -&k.0);
        }
        factor
    };
    let factor = |power: &Factor| {
        let (base, exponent) = (
            literal(statement, &power.word).unwrap_or_else(|| written(&power.word)),
            form(&power.form, &power.constant.0),
        );
        let bracketed = |text: String| {
            if text.contains([' ', '^', '*', '-']) && !text.starts_with('[') {
                format!("({text})")
            } else {
                text
            }
        };
        if exponent == "1" {
            base
        } else {
            format!("{}^{}", bracketed(base), bracketed(exponent))
        }
    };
    let right = right.iter().rev().map(|power| factor(&inverted(power)));
    format!(
        "{} = {}",
        product(left.iter().map(factor).collect()),
        product(right.collect())
    )
}

fn form(linear: &Linear, constant: &BigInt) -> String {
    let terms = linear.iter().map(|(name, k)| match k.0.abs() {
        size if size.is_one() => (&k.0, name.clone()),
        size => (&k.0, format!("{size}*{name}")),
    });
    let mut text = String::new();
    for (k, term) in terms
        .chain([(constant, constant.abs().to_string())])
        .filter(|(k, _)| !k.is_zero())
    {
        text += match (text.is_empty(), k.is_negative()) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        text += &term;
    }
    if text.is_empty() { "0".into() } else { text }
}

fn condition(bounds: &Condition) -> Vec<String> {
    let left = form(&bounds.form, &BigInt::zero());
    let parts = [
        (">=", &bounds.min),
        ("<=", &bounds.max),
        ("!=", &bounds.not),
    ];
    parts
        .into_iter()
        .filter_map(|(sign, value)| Some(format!("{left} {sign} {}", value.as_ref()?.0)))
        .collect()
}

fn family(stated: &Family) -> String {
    let vectors = [&stated.base].into_iter().chain(&stated.directions);
    let each = vectors.map(|entries| {
        format!(
            "({})",
            Vec::from_iter(entries.iter().map(|entry| entry.0.to_string())).join(", ")
        )
    });
    format!("    {}", Vec::from_iter(each).join(" + Z"))
}
