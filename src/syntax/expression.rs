//! Words, integers and forms: from the grammar's pairs to the tree.

use super::diagnostic::Mistake;
use super::grammar::Rule;
use super::keywords;
use super::source::Span;
use super::tree::{Expr, Listed, Name, Operand, Term};
use crate::syntax::pasted::latex::plain_name;

/// A stretch of text that a rule of the grammar has matched.
pub type Pair<'a> = pest::iterators::Pair<'a, Rule>;
/// A part of the tree, or why the text makes none.
pub type Built<T> = Result<T, Mistake>;

/// A pair's extent, without blanks at its end.
pub fn span(pair: &Pair) -> Span {
    Span::new(
        pair.as_span().start(),
        pair.as_span().start() + pair.as_str().trim_end().len(),
    )
}

/// The name, however it is typeset.
pub fn name(pair: &Pair) -> Name {
    Name {
        text: plain_name(pair.as_str()),
        span: span(pair),
    }
}

/// The expressions directly inside a pair.
pub fn sums(pair: Pair) -> Built<Vec<Expr>> {
    pair.into_inner()
        .filter(|inner| inner.as_rule() == Rule::sum)
        .map(expression)
        .collect()
}

/// The two expressions inside a pair. Only a commutator can have another number.
pub fn two_sums(pair: Pair) -> Built<[Expr; 2]> {
    let whole = span(&pair);
    sums(pair)?.try_into().map_err(|_| not_two_entries(whole))
}

/// The error for square brackets that are no commutator.
pub fn not_two_entries(span: Span) -> Mistake {
    Mistake::new("a commutator has two entries", span, "here").help(
        "write `[u, v]`, and `[[u, v], w]` for a longer one; round brackets \
        group a word, and a list has no brackets",
    )
}

fn listed(list: Pair) -> Built<Listed<Expr>> {
    Ok(Listed {
        span: span(&list),
        items: sums(list)?,
    })
}

/// The entries of a list in square brackets, if each is nothing but such a list.
fn rows<'a>(list: &Pair<'a>) -> Option<Vec<Pair<'a>>> {
    let is_list = |pair: &Pair| {
        pair.as_rule() == Rule::commutator && pair.as_str().starts_with('[') && !has_rows(pair)
    };
    let only_child = |pair: &Pair<'a>| {
        Some(pair.clone().into_inner())
            .filter(|inner| inner.len() == 1)?
            .next()
    };
    let entries = list
        .clone()
        .into_inner()
        .filter(|inner| inner.as_rule() == Rule::sum);
    let row = |sum: Pair<'a>| std::iter::successors(Some(sum), only_child).find(is_list);
    is_list(list).then(|| entries.map(row).collect()).flatten()
}

fn has_rows(list: &Pair) -> bool {
    list.clone()
        .into_inner()
        .any(|inner| inner.as_rule() == Rule::row_end)
}

/// The entries of a matrix whose rows end in a sign.
fn matrix(pair: Pair) -> Built<Term> {
    let inner: Vec<Pair> = pair.into_inner().collect();
    let mut rows = Vec::new();
    for row in inner.split(|part| part.as_rule() == Rule::row_end) {
        let entries = row.iter().filter(|part| part.as_rule() == Rule::sum);
        let items: Vec<Expr> = entries.cloned().map(expression).collect::<Built<_>>()?;
        let span = items.iter().map(|entry| entry.span).reduce(Span::to);
        rows.extend(span.map(|span| Listed { items, span }));
    }
    Ok(Term::Matrix(rows))
}

fn bracketed(inner: Expr) -> Expr {
    Expr {
        span: inner.span,
        kind: Term::Brackets(Box::new(inner)),
    }
}

/// The tree of a word, an integer or a form.
pub fn expression(pair: Pair) -> Built<Expr> {
    let span = span(&pair);
    let kind = match pair.as_rule() {
        Rule::sum | Rule::product => {
            let is_sum = pair.as_rule() == Rule::sum;
            let mut marked = false;
            let mut parts = Vec::new();
            let mut previous = None;
            for inner in pair.into_inner() {
                if let Some(previous) = previous.replace(inner.clone()) {
                    refuse_digit_groups(&previous, &inner)?;
                }
                match inner.as_rule() {
                    Rule::minus | Rule::divide => marked = true,
                    Rule::plus | Rule::times => {}
                    _ => parts.push(Operand {
                        inverted: std::mem::take(&mut marked),
                        expr: expression(inner)?,
                    }),
                }
            }
            match parts.as_slice() {
                [only] if !only.inverted => return Ok(parts.remove(0).expr),
                _ if is_sum => Term::Sum(parts),
                _ => Term::Product(parts),
            }
        }
        Rule::power => return power(pair),
        Rule::plain => {
            let between_marks = &pair.as_str()[1..pair.as_str().len() - 1];
            return Ok(Expr {
                kind: Term::Plain(between_marks.into()),
                span: Span::new(span.start + 1, span.end - 1),
            });
        }
        Rule::name => Term::Name(name(&pair).text),
        Rule::number => Term::Number(pair.as_str().replace('_', "")),
        Rule::identity => Term::Identity,
        Rule::brackets => match <[Expr; 1]>::try_from(sums(pair)?) {
            Ok([only]) => Term::Brackets(Box::new(only)),
            Err(entries) => Term::Commutator(entries),
        },
        Rule::cycles => Term::Cycles(
            pair.into_inner()
                .map(|points| points.into_inner().map(expression).collect())
                .collect::<Built<_>>()?,
        ),
        Rule::fraction => {
            let [above, below] = two_sums(pair)?.map(bracketed);
            let parts = vec![Operand::upright(above), Operand::inverted(below)];
            bracketed(Expr {
                kind: Term::Product(parts),
                span,
            })
            .kind
        }
        Rule::radical => {
            let argument = expression(pair.into_inner().next().expect("it has an argument"))?;
            Term::Radical(Box::new(argument))
        }
        Rule::typeset_matrix => matrix(pair)?,
        Rule::commutator if has_rows(&pair) => matrix(pair)?,
        Rule::commutator => match rows(&pair) {
            Some(rows) => Term::Rows(rows.into_iter().map(listed).collect::<Built<_>>()?),
            None => match sums(pair)? {
                all if all.len() == 2 || all.iter().all(Expr::is_signed_number) => {
                    Term::Commutator(all)
                }
                // SymPy typesets a matrix between square brackets.
                mut all
                    if matches!(
                        all[..],
                        [Expr {
                            kind: Term::Matrix(_),
                            ..
                        }]
                    ) =>
                {
                    all.remove(0).kind
                }
                _ => return Err(not_two_entries(span)),
            },
        },
        Rule::superscript => return Ok(superscript(pair.as_str(), span)),
        other => unreachable!("{other:?} is no expression"),
    };
    Ok(Expr { kind, span })
}

/// Two numbers side by side are a product, unless they look like one number with its digits in
/// groups.
pub fn refuse_digit_groups(first: &Pair, second: &Pair) -> Built<()> {
    let after = second.as_str();
    let group = &after[..after
        .find(|c: char| !c.is_ascii_digit())
        .unwrap_or(after.len())];
    if group.len() < 3 && !(group.len() == 2 && group.starts_with('0')) {
        return Ok(());
    }
    let before = first.as_str().trim_end();
    let last_token = &before[before.trim_end_matches(keywords::is_name_char).len()..];
    if last_token.is_empty() || !last_token.chars().all(|c| c.is_ascii_digit() || c == '_') {
        return Ok(());
    }
    let both = Span::new(
        span(first).end - last_token.len(),
        span(second).start + group.len(),
    );
    let mistake = Mistake::new(
        "these digits can be read in two ways",
        both,
        "this is one number, or two",
    );
    Err(mistake.help("write one number as `1000` or `1_000`, and a product as `2*100`"))
}

fn power(pair: Pair) -> Built<Expr> {
    let whole = span(&pair);
    let mut inner = pair.into_inner().peekable();
    let mut parts = Vec::new();
    let mut minus = None;
    while let Some(next) = inner.next() {
        let place = span(&next);
        let part = match (
            next.as_rule(),
            inner.next_if(|after| matches!(after.as_rule(), Rule::index | Rule::position)),
        ) {
            (Rule::caret | Rule::plus, _) => continue,
            (Rule::minus, _) => {
                minus = Some(place);
                continue;
            }
            (_, Some(position)) if position.as_rule() == Rule::position => Expr {
                span: place.to(span(&position)),
                kind: Term::Numbered(
                    name(&next),
                    position.as_str()[1..].parse().unwrap_or(usize::MAX),
                ),
            },
            (_, Some(index)) => Expr {
                span: place.to(span(&index)),
                kind: Term::Indexed(name(&next), Box::new(sums(index)?.remove(0))),
            },
            (_, None) => expression(next)?,
        };
        parts.push(match minus.take() {
            Some(minus) => Expr {
                span: minus.to(part.span),
                kind: Term::Sum(vec![Operand::inverted(part)]),
            },
            None => part,
        });
    }
    if let [_, first, .., last] = parts.as_slice() {
        let help =
            "write `(u^m)^n` or `u^(m^n)`; if a new factor starts here, put a space before it";
        return Err(Mistake::new(
            "a power of a power needs brackets",
            first.span.to(last.span),
            "these can be read in two ways",
        )
        .help(help));
    }
    Ok(match <[Expr; 2]>::try_from(parts) {
        Ok(both) => Expr {
            kind: Term::Power(Box::new(both)),
            span: whole,
        },
        Err(mut only) => only.remove(0),
    })
}

fn superscript(text: &str, span: Span) -> Expr {
    let lowered = |from: &str, to: &str| -> String {
        text.chars()
            .filter_map(|c| {
                from.chars()
                    .zip(to.chars())
                    .find(|(raised, _)| *raised == c)
            })
            .map(|(_, c)| c)
            .collect()
    };
    let digits = lowered("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789");
    let letter = lowered("ˣʸᶻⁿᵐᵏ", "xyznmk");
    let node = |kind| Expr { kind, span };
    let size = match (digits.is_empty(), letter.is_empty()) {
        (_, true) => node(Term::Number(digits)),
        (true, _) => node(Term::Name(letter)),
        _ => node(Term::Product(vec![
            Operand::upright(node(Term::Number(digits))),
            Operand::upright(node(Term::Name(letter))),
        ])),
    };
    if text.starts_with('⁻') {
        node(Term::Sum(vec![Operand::inverted(size)]))
    } else {
        size
    }
}
