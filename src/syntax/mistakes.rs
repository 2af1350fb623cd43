//! Turning the grammar's failure into a message that names the cause and the fix.

use pest::error::{Error, ErrorVariant, InputLocation};

use super::diagnostic::{Mistake, closest};
use super::grammar::Rule;
use super::keywords::{self, construction_usage, first_word};
use super::marks;
use super::source::Span;
use crate::limits;
use crate::syntax::pasted::latex;

/// What a rule that the grammar hoped for is called. Those that only prolong a word have no name.
fn wanted(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::equals => "`=`",
        Rule::comma => "`,`",
        Rule::ampersand => "`&`",
        Rule::colon | Rule::such_that => "`:`",
        Rule::arrow => "`->`",
        Rule::dots => "`..`",
        Rule::open | Rule::cycle => "`(`",
        Rule::close | Rule::close_formula => "`)`",
        Rule::close_square => "`]`",
        Rule::bonds | Rule::bond_rows | Rule::relator_list => "`[`",
        Rule::bond => "a number",
        Rule::open_brace | Rule::loops | Rule::paths | Rule::relations => "`{`",
        Rule::close_brace => "`}`",
        Rule::comparison => "a comparison",
        Rule::domain => "`N` or `Z`",
        Rule::string => "a file name in quotes",
        Rule::state => "a state",
        Rule::FROM => "`from`",
        Rule::IN => "`in`",
        Rule::TO => "`to`",
        Rule::EOI => "the end of the statement",
        Rule::name
        | Rule::path
        | Rule::slp_rule
        | Rule::permutation
        | Rule::naming
        | Rule::named_loop
        | Rule::binder => "a name",
        Rule::number => "a number",
        Rule::group_form | Rule::on_graph => "a group",
        Rule::bar => "`|`",
        Rule::close_angle => "`>`",
        Rule::solve => "a query",
        Rule::sum
        | Rule::product
        | Rule::power
        | Rule::equation
        | Rule::formula
        | Rule::relation
        | Rule::mapping
        | Rule::comparisons => "a word or a number",
        _ => return None,
    })
}

/// The mistake behind the grammar's failure on this statement.
pub fn explain(error: &Error<Rule>, text: &str) -> Mistake {
    let keyword = first_word(text);
    let Some(keywords::Keyword { usage, .. }) =
        keywords::find(keyword).filter(|_| construction_usage(keyword).is_none())
    else {
        return no_keyword(text);
    };
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let ErrorVariant::ParsingError { positives, .. } = &error.variant else {
        return Mistake::past(limits::NESTING, Span::new(at, at));
    };
    let before = text[..at].trim_end();
    let rest = &text[at..];
    let token = match first_word(rest) {
        "" => &rest[..rest.chars().next().map_or(0, char::len_utf8)],
        word => word,
    };
    let here = Span::new(at, at + token.len());
    if let Some(mistake) = from_elsewhere(keyword, before, rest, here) {
        return mistake;
    }

    // After a whole word the grammar also hopes for more of it, which is not what is missing.
    let after_word = positives.contains(&Rule::times);
    let after_caret = positives.contains(&Rule::brackets) && !after_word;
    let starts_word = |rule: &&Rule| matches!(rule, Rule::power | Rule::name | Rule::number);
    let mut wishes: Vec<&str> = positives
        .iter()
        .filter(|rule| !(after_word && starts_word(rule)))
        .filter_map(|&rule| wanted(rule))
        .collect();
    if after_caret {
        wishes = vec!["an exponent"];
    } else if positives == &[Rule::open_square] {
        wishes = vec!["`[`"];
    } else if wishes.contains(&"a group") {
        wishes = vec!["a group"];
    }
    if let Some(arrow) = wishes
        .iter_mut()
        .find(|wish| **wish == "`->`" && keyword != "group" && text.contains("conjugate "))
    {
        *arrow = "`to`";
    }
    if !before.contains(" where ") {
        wishes
            .iter_mut()
            .filter(|wish| **wish == "a comparison")
            .for_each(|wish| *wish = "`=`");
    }
    wishes.sort_by_key(|wish| (!wish.starts_with('`'), *wish));
    wishes.dedup();
    let found = match token {
        "" => "the end of the statement".into(),
        "\n" => "the end of the line".into(),
        _ if token.len() > 40 => "a long name".into(),
        _ => format!(
            "`{}`",
            token
                .chars()
                .map(|c| if c.is_control() {
                    c.escape_debug().to_string()
                } else {
                    c.into()
                })
                .collect::<String>()
        ),
    };
    let message = if wishes.is_empty() {
        format!("unexpected {found}")
    } else {
        format!("expected {}, but found {found}", wishes.join(" or "))
    };
    let culprit = if token.is_empty() {
        Span::new(
            before.char_indices().next_back().map_or(0, |(i, _)| i),
            before.len(),
        )
    } else {
        here
    };
    let mistake = Mistake::new(
        message,
        culprit,
        if token.is_empty() {
            "it stops after this"
        } else {
            "here"
        },
    );
    let innermost = (keyword == "group")
        .then(|| enclosing_construction(before))
        .flatten();
    match innermost {
        _ if keywords::RESERVED.contains(&token)
            && wishes.iter().any(|wish| wish.starts_with("a ")) =>
        {
            mistake.help(format!(
                "`{token}` is a reserved word, and cannot be a name"
            ))
        }
        _ if keyword == "group"
            && before.matches('<').count() > before.replace("->", "").matches('>').count() =>
        {
            mistake.help(
                "a presentation is written like `<a, b | a^2, a b = b a>`, with commas \
                between its relations",
            )
        }
        Some(form) => mistake.help(format!("this construction is written like `{form}`")),
        None => mistake.help(format!("this statement is written like `{usage}`")),
    }
}

/// The usage of the last construction in the text that is not inside a closed bracket.
fn enclosing_construction(text: &str) -> Option<&'static str> {
    let mut depth = 0;
    let mut outside = |c: char| {
        depth = (depth + i32::from(c == ')') - i32::from(c == '(')).max(0);
        if depth == 0 { c } else { ' ' }
    };
    let kept: Vec<char> = text.chars().rev().map(&mut outside).collect();
    String::from_iter(kept.into_iter().rev())
        .rsplit(|c| !keywords::is_name_char(c))
        .find_map(construction_usage)
}

/// Habits from GAP, Sage, LaTeX and elsewhere that mean something else here, or nothing.
fn from_elsewhere(keyword: &str, before: &str, rest: &str, here: Span) -> Option<Mistake> {
    let two = |start: usize| Span::new(start, start + 2);
    let called = &before[before.trim_end_matches(keywords::is_name_char).len()..];
    let (message, span, help): (String, _, String) = match rest.chars().next()? {
        '=' if before.ends_with('=') && before.len() == here.start => (
            "`==` is not an operator".into(),
            two(here.start - 1),
            "write a single `=`".into(),
        ),
        ':' if rest.starts_with(":=") => (
            "`:=` is not an operator".into(),
            two(here.start),
            "write a plain `=`".into(),
        ),
        _ if marks::lead(before).is_none()
            && ["!=", "≠", "<>"].iter().any(|sign| rest.starts_with(sign)) =>
        {
            (
                "an inequation cannot stand here".into(),
                here,
                "`!=` belongs in a formula, as in `check u != v`".into(),
            )
        }

        _ if before.contains(" where ") && ["or", "implies"].contains(&first_word(rest)) => (
            format!("`{}` cannot follow `where`", first_word(rest)),
            here,
            "put it into the formula, as in `solve a^x = b and (x = 1 or x > 5)`".into(),
        ),
        '\\' if rest.len() == 1 => (
            "a backslash ends the text".into(),
            here,
            "it joins a line to the next, and there is none".into(),
        ),
        '\\' if latex::command(rest).ends_with("dots") => (
            format!("`{}` leaves factors out", latex::command(rest)),
            Span::new(here.start, here.start + latex::command(rest).len()),
            "write every factor; for a product sign, write `\\cdot` with a space after it".into(),
        ),
        '\\' if rest.starts_with("\\begin") => (
            "this LaTeX environment is not understood".into(),
            Span::new(here.start, here.start + "\\begin".len()),
            "a matrix is a `pmatrix`, `bmatrix`, `matrix` or `array`".into(),
        ),
        '\\' if !rest.starts_with("\\end")
            && !latex::greek().any(|(_, name)| name == &latex::command(rest)[1..]) =>
        {
            (
                "this LaTeX command is not understood".into(),
                Span::new(here.start, here.end + first_word(&rest[1..]).len()),
                "write names and operators as plain text".into(),
            )
        }
        '.' if !rest.starts_with("..") => (
            "a dot is not an operator".into(),
            here,
            "all numbers are integers, `G.2` is the second generator of `G`, and a product \
                is `a b` or `a*b`"
                .into(),
        ),
        '(' if keyword == "group" && !called.is_empty() && construction_usage(called).is_none() => {
            let guess = construction_for(called);
            let all = || {
                format!(
                    "the constructions are {}",
                    Vec::from_iter(keywords::constructions()).join(", ")
                )
            };
            let help = guess
                .and_then(construction_usage)
                .map_or_else(all, |form| format!("did you mean `{form}`?"));
            (
                format!("no construction named `{called}`"),
                Span::new(before.len() - called.len(), before.len()),
                help,
            )
        }
        _ => return None,
    };
    Some(Mistake::new(message, span, "here").help(help))
}

/// The construction that a name from GAP, Sage or Magma stands for, or that it is a slip for.
fn construction_for(called: &str) -> Option<&'static str> {
    // The first part that occurs decides, so the more particular ones come first.
    const PARTS: [(&str, &str); 22] = [
        ("amalgam", "amalgam"),
        ("hnn", "hnn"),
        ("semidirect", "extension"),
        ("extension", "extension"),
        ("direct", "direct"),
        ("cartesian", "direct"),
        ("freeproduct", "free_product"),
        ("graphproduct", "graph_product"),
        ("abelian", "abelian"),
        ("free", "free"),
        ("rightangledartin", "raag"),
        ("rightangledcoxeter", "racg"),
        ("coxeter", "coxeter"),
        ("weyl", "coxeter"),
        ("cyclic", "cyclic"),
        ("perm", "perm"),
        ("symmetric", "perm"),
        ("alternating", "perm"),
        ("subgroup", "subgroup"),
        ("matrix", "matrices"),
        ("speciallinear", "SL"),
        ("generallinear", "GL"),
    ];
    let plain = called.to_lowercase().replace('_', "");
    let slip = closest(called, keywords::constructions())
        .filter(|near| strsim::osa_distance(near, &called.to_lowercase()) <= 2);
    slip.or_else(|| {
        PARTS
            .iter()
            .find(|(part, _)| plain.contains(part))
            .map(|(_, construction)| *construction)
    })
}

/// GAP's functions with their numbers of arguments, and what knap has for them. `#1` is the first.
const HABITS: [(&str, usize, &str); 17] = [
    ("Size", 1, "order #1"),
    ("Order", 1, "order #1"),
    ("IsFinite", 1, "order #1"),
    ("IsTrivial", 1, "order #1"),
    ("Index", 2, "index #2 in #1"),
    ("IndexNC", 2, "index #2 in #1"),
    ("IndexInWholeGroup", 1, "index #1"),
    ("IsSubgroup", 2, "index #2 in #1"),
    ("IsConjugate", 3, "conjugate #2 to #3"),
    ("RepresentativeAction", 3, "conjugate #2 to #3"),
    ("Factorization", 2, "member #2 in #1"),
    ("IsOne", 1, "check #1 = 1"),
    ("Length", 1, "length #1"),
    ("ReducedForm", 1, "reduce #1"),
    ("Subgroup", 2, "group H = subgroup(#1) { p = ..., q = ... }"),
    ("FreeGroup", 2, "group F = free(a, b)"),
    ("Read", 1, "load #1"),
];

/// The hint for a call of one of those, with its own arguments if they are few and short.
fn gap_habit(text: &str) -> Option<String> {
    let name = first_word(text);
    let (_, count, instead) = HABITS.iter().find(|habit| habit.0 == name)?;
    let inside = text[name.len()..]
        .trim()
        .strip_prefix('(')?
        .trim_end_matches([';', ' ']);
    let mut depth = 0;
    let arguments = Vec::from_iter(inside.strip_suffix(')').unwrap_or("").split(|c| {
        depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
        c == ',' && depth == 0
    }));
    let is_usual =
        arguments.len() == *count && text.len() < 100 && !text.contains(char::is_control);
    let usual: &[&str] = if *count == 3 {
        &["G", "u", "v"]
    } else {
        &["G", "H"]
    };
    let arguments = if is_usual { &arguments } else { usual };
    let filled = (1..)
        .zip(arguments)
        .fold(instead.to_string(), |all, (i, argument)| {
            all.replace(&format!("#{i}"), argument.trim())
        });
    Some(format!("write `{filled}`"))
}

fn no_keyword(text: &str) -> Mistake {
    let word = first_word(text);
    let after = text[word.len()..].trim_start();
    let here = Span::new(
        0,
        if word.is_empty() {
            text.chars().next().map_or(0, char::len_utf8)
        } else {
            word.len()
        },
    );
    if word.len() < 40 && after.starts_with(":=") {
        let at = text.len() - after.len();
        let help = format!(
            "write `let {word} = ...` for a word, `group {word} = ...` for a \
                group, or `int {word} = ...`"
        );
        return Mistake::new(
            "`:=` is not an operator",
            Span::new(at, at + 2),
            "a definition starts with a keyword instead",
        )
        .help(help);
    }
    if let Some(help) = gap_habit(text) {
        return Mistake::new(
            format!("`{word}` is a function of GAP"),
            here,
            "knap has a statement for this",
        )
        .help(help);
    }
    let help = match closest(word, keywords::statements()).filter(|_| word.len() > 2) {
        Some(keyword) if keyword == word.to_lowercase() => {
            format!("keywords are lower case: write `{keyword}`")
        }
        Some(keyword) => format!("did you mean `{keyword}`?"),
        None if keywords::RESERVED.contains(&word) => {
            format!("to go on with the statement above, put `{word}` at the end of its last line")
        }
        None if text.starts_with('{') => {
            "to go on with the statement above, put `{` at the end of its last line".into()
        }
        None if text == "q" => "at the prompt, `:quit` leaves".into(),
        None if text.starts_with(':') => "commands such as `:help` work only at the prompt".into(),
        None if word == "gap" || word == "sage" => "start with a keyword such as `group`, `let` \
                or `solve`"
            .into(),
        None if text.contains('=') => {
            "start with `solve` or `check` for an equation, or with `let` or \
                `group` for a definition"
                .into()
        }
        None => "to see a word in reduced form, write `reduce` before it".into(),
    };
    Mistake::new("a statement starts with a keyword", here, "this is not one").help(help)
}
