//! The pass before the grammar: brackets, comments, and where statements end.
//!
//! It makes a copy of the text with the same offsets, in which all that the grammar should skip is
//! a plain space. Nesting is limited here, so that nothing later can overflow the stack.

use super::diagnostic::{MOST_MISTAKES, Mistake};
use super::keywords::{self, first_word};
use super::marks;
use super::plain;
use super::source::{Source, Span, has_comment};
use crate::limits;
use crate::syntax::pasted::latex;
use crate::syntax::pasted::lists;
use crate::syntax::pasted::prompts::{continuation_length, continues, prompt_length};
use std::collections::BTreeSet;

/// The spellings of a presentation's brackets and bar, each with the plain one that the grammar
/// knows.
const ANGLES: [(&str, u8); 14] = [
    ("<", b'<'),
    ("⟨", b'<'),
    ("\u{2329}", b'<'),
    ("\u{3008}", b'<'),
    ("\\langle", b'<'),
    (">", b'>'),
    ("⟩", b'>'),
    ("\u{232a}", b'>'),
    ("\u{3009}", b'>'),
    ("\\rangle", b'>'),
    ("∣", b'|'),
    ("\\mid", b'|'),
    ("\\vert", b'|'),
    ("\\colon", b'|'),
];
const OPERATORS: &str = "+-−–*·⋅∙∗×/^=<>≤≥≠→↦,:∈∧∨¬⇒⟹≡≢∃∀";

/// A script, cut into statements.
pub struct Layout {
    pub masked: String,
    pub statements: Vec<Span>,
    pub mistakes: Vec<Mistake>,
    /// The most brackets that are open at once, or quantifiers in a statement.
    pub depth: usize,
    /// Whether the text ends inside a statement that more lines could finish.
    unfinished: bool,
}

struct Scanner<'a> {
    text: &'a str,
    masked: Vec<u8>,
    /// The open brackets, each with whether it is a block, in which line ends separate items.
    open: Vec<(usize, bool)>,
    /// From the statement's first to its last character that is not blank.
    statement: Option<Span>,
    statements: Vec<Span>,
    unfinished: bool,
    depth: usize,
    /// The colons so far, each of which may end a quantifier.
    quantifiers: usize,
    /// The indexed programs so far. After one of them, `[5 -1]` is an index.
    programs: BTreeSet<&'a str>,
}

/// Whether more lines could finish the text's last statement.
pub fn is_unfinished(text: &str) -> bool {
    let last_line = text
        .rsplit('\n')
        .next()
        .unwrap_or_default()
        .trim_end_matches('\r');
    (last_line.ends_with('\\') && !has_comment(last_line))
        || scan(&Source::new("", None, text).text).unfinished
}

/// Finds the statements, and the mistakes in brackets and quotation marks.
pub fn scan(text: &str) -> Layout {
    let mut scanner = Scanner {
        text,
        masked: text.into(),
        open: Vec::new(),
        statement: None,
        statements: Vec::new(),
        unfinished: false,
        depth: 0,
        quantifiers: 0,
        programs: BTreeSet::new(),
    };
    let mut mistakes = Vec::new();
    let mut at = 0;
    while let Err((mistake, from)) = scanner.run(at) {
        mistakes.push(mistake);
        scanner.open = Vec::new();
        scanner.statement = None;
        // Reading goes on at the next line that starts with a keyword.
        let starts = text[from..].match_indices('\n').map(|(i, _)| from + i + 1);
        let mut statements = starts.filter(|&i| {
            keywords::statements()
                .any(|k| first_word(text[i..].trim_start_matches([' ', '\t'])) == k)
        });
        match statements.next().filter(|_| mistakes.len() < MOST_MISTAKES) {
            Some(next) => at = next,
            None => break,
        }
        scanner.masked[at..].copy_from_slice(&text.as_bytes()[at..]);
    }
    let masked = String::from_utf8(scanner.masked).expect("only whole characters are blanked");
    Layout {
        masked,
        statements: scanner.statements,
        mistakes,
        unfinished: scanner.unfinished,
        depth: scanner.depth,
    }
}

/// A bracket and its partner, by the bracket's first byte.
fn brackets(opener: u8) -> [&'static str; 2] {
    match opener {
        b'(' => ["(", ")"],
        b'[' => ["[", "]"],
        b'<' => ["<", ">"],
        b'\\' => ["\\begin", "\\end"],
        _ => ["{", "}"],
    }
}

impl Scanner<'_> {
    /// A mistake comes with the position after which to read on.
    fn run(&mut self, mut at: usize) -> Result<(), (Mistake, usize)> {
        let text = self.text;
        while let Some(c) = text[at..].chars().next() {
            let rest = &text[at..];
            let mut length = c.len_utf8();
            let mut blank = false;
            match c {
                _ if self.statement.is_none() && prompt_length(rest) > 0 => {
                    length = prompt_length(rest);
                    blank = true;
                }
                '>' | '.' if let prompt @ 1.. = self.continuation(at) => {
                    (length, blank) = (prompt, true)
                }
                '\n' if self.statement.is_some() && continues(&rest[1..]) => blank = true,
                '\n' if let Some(bracket) = self.wrapped_cycle(at) => {
                    // Cycles are one permutation if they touch, and blanks may follow a bracket.
                    let end = self.statement.map_or(at, |span| span.end);
                    self.open_bracket(end, false)?;
                    self.masked[end..=bracket].fill(b' ');
                    self.masked[end] = b'(';
                    at = bracket + 1;
                    continue;
                }
                // An automaton can list states without separators, and those are no product.
                _ if c.is_ascii_alphabetic()
                    && self
                        .statement
                        .is_some_and(|span| !text[span.start..].starts_with("automaton")) =>
                {
                    length = plain::mark(&mut self.masked, at) - at;
                }
                _ if c.is_ascii_alphanumeric() => {}
                _ if let Some((spelling, plain)) = self.angle(c, at) => {
                    length = spelling.len();
                    self.masked[at..at + length].fill(b' ');
                    self.masked[if plain == b'<' { at } else { at + length - 1 }] = plain;
                    match plain {
                        b'<' => self.open_bracket(at, true)?,
                        b'>' => self.close(">", at)?,
                        _ => {}
                    }
                }
                _ if marks::ALL.contains(&c) => self.masked[at] = 1,
                ':' => {
                    self.quantifiers += 1;
                    self.depth = self.depth.max(self.quantifiers.min(limits::DEPTH.value));
                }
                '#' => (length, blank) = (rest.find('\n').unwrap_or(rest.len()), true),
                '\n' | '\u{2028}' | '\u{85}' | ';'
                    if self.open.is_empty()
                        && (c == ';'
                            || !(self.goes_on() || self.awaits_operand(rest))
                            || self.ends_in_group_name(rest)) =>
                {
                    self.statements.extend(self.statement.take());
                    blank = true;
                    self.quantifiers = 0;
                }
                '\n' if self.open.last().is_some_and(|&(_, block)| block) && !self.goes_on() => {
                    at += 1;
                    continue;
                }
                '"' | '“' => {
                    let end = rest[length..]
                        .find(['"', '”', '\n'])
                        .map(|i| i + length)
                        .filter(|&i| !rest[i..].starts_with('\n'));
                    let unclosed = || {
                        Mistake::new(
                            "unclosed quotation mark",
                            Span::new(at, at + length),
                            "this file name never ends",
                        )
                        .help("add a `\"` on the same line")
                    };
                    let end = end.ok_or_else(|| (unclosed(), at))?;
                    length = end + rest[end..].chars().next().map_or(0, char::len_utf8);
                }
                '\\' => {
                    let command = latex::command(rest);
                    blank = latex::BLANKS.contains(&&command[1..]);
                    match command {
                        "\\begin" => self.open_bracket(at, false)?,
                        "\\end" => self.close(command, at)?,
                        _ if blank || command == "\\\\" => length = command.len(),
                        _ => {}
                    }
                }
                // Colour codes, from output that was copied off a terminal.
                '\x1b' => {
                    let after = rest[1..].strip_prefix('[').map(|code| {
                        code.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';')
                    });
                    (length, blank) = after
                        .and_then(|after| after.strip_prefix('m'))
                        .map_or((1, false), |after| (rest.len() - after.len(), true));
                }
                '(' | '[' | '{' => {
                    let before = self.statement.map_or("", |span| &text[span.range()]);
                    if let Some(name) = before.strip_prefix("slp").filter(|_| self.open.is_empty())
                    {
                        self.programs.insert(name.trim());
                    }
                    let in_word = !self.open.is_empty()
                        && before.ends_with(|c| OPERATORS.contains(c) && c != ',');
                    self.open_bracket(at, c == '{' && !in_word && !before.ends_with(['^', '_']))?;
                }
                ')' | ']' | '}' => self.close(&rest[..1], at)?,
                _ => {
                    blank = c.is_whitespace() || "$\u{feff}\u{200b}\u{2060}\u{ad}\u{1a}".contains(c)
                }
            }
            if blank {
                self.masked[at..at + length].fill(b' ');
            } else {
                self.statement = Some(Span::new(
                    self.statement.map_or(at, |span| span.start),
                    at + length,
                ));
            }
            at += length;
        }
        self.unfinished = !self.open.is_empty() || self.goes_on();
        if let Some(&(opener, _)) = self.open.last() {
            let [bracket, closer] = brackets(self.masked[opener]);
            let mistake = Mistake::new(
                format!("unclosed `{bracket}`"),
                self.character(opener),
                "this bracket is never closed",
            );
            return Err((mistake.help(format!("add a `{closer}`")), opener));
        }
        self.statements.extend(self.statement.take());
        Ok(())
    }

    /// Makes a list of `[1 -2 3]`. An index and the entry of a 1 x 1 matrix stay arithmetic.
    fn insert_commas(&mut self, opener: usize, closer: usize) {
        let commas = lists::missing_commas(&self.masked[opener + 1..closer]);
        if commas.is_empty() {
            return;
        }
        let before = self.text[..opener].trim_end();
        let name = &before[before.trim_end_matches(keywords::is_name_char).len()..];
        let is_program = self
            .statement
            .is_some_and(|span| first_word(&self.text[span.start..]) == "slp");
        let is_index = !name.is_empty()
            && (before.len() == opener || is_program || self.programs.contains(name));
        let is_entry =
            before.ends_with('[') && self.text[closer + 1..].trim_start().starts_with(']');
        if !is_index && !is_entry {
            commas
                .iter()
                .for_each(|at| self.masked[opener + 1 + at] = b',');
        }
    }

    /// Where the line after this line end starts with a cycle, if that goes on with a permutation.
    /// Inside brackets, cycles that meet are a product. In a block, an equation is a new item.
    fn wrapped_cycle(&self, line_end: usize) -> Option<usize> {
        let span = self.statement?;
        let line = self.text[line_end + 1..].trim_start_matches([' ', '\t']);
        let line = line[continuation_length(line, false)..].trim_start_matches([' ', '\t']);
        let next = &line[lists::first_cycle(line)?];
        let last = lists::last_cycle(&self.text[span.range()])?;
        let goes_on = match self.open.last() {
            Some((_, true)) => !lists::starts_item(line),
            Some((_, false)) => !lists::cycles_meet(last, next),
            None => true,
        };
        let is_adjacent = !self.text[span.end..line_end].contains('\n');
        (goes_on && is_adjacent).then_some(self.text.len() - line.len())
    }

    /// The length of the prompt at this position, if a line of a statement starts with one.
    fn continuation(&self, at: usize) -> usize {
        if !self.text[..at]
            .trim_end_matches([' ', '\t'])
            .ends_with('\n')
        {
            return 0;
        }
        let innermost = self.open.last().map(|&(opener, _)| self.masked[opener]);
        continuation_length(&self.text[at..], innermost == Some(b'<'))
    }

    /// The presentation's bracket or bar at this position, if there is one. Only a `group`
    /// statement has them.
    fn angle(&self, c: char, at: usize) -> Option<(&'static str, u8)> {
        if c.is_ascii() && !"<>\\".contains(c) {
            return None;
        }
        let rest = &self.text[at..];
        let token = if c == '\\' {
            latex::command(rest)
        } else {
            &rest[..c.len_utf8()]
        };
        let angle = ANGLES
            .into_iter()
            .find(|(spelling, _)| *spelling == token)?;
        let before = &self.text[self.statement?.range()];
        let is_arrow = c == '>' && self.text[..at].ends_with(['-', '−']);

        (first_word(before) == "group" && !is_arrow).then_some(angle)
    }

    fn open_bracket(&mut self, at: usize, is_block: bool) -> Result<(), (Mistake, usize)> {
        self.open.push((at, is_block));
        self.depth = self.depth.max(self.open.len());
        limits::NESTING
            .check(self.open.len())
            .map_err(|limit| (Mistake::past(limit, self.character(at)), at))
    }

    fn character(&self, at: usize) -> Span {
        Span::new(at, self.text.ceil_char_boundary(at + 1))
    }

    fn close(&mut self, found: &str, at: usize) -> Result<(), (Mistake, usize)> {
        let here = self.character(at);
        let Some((opener, _)) = self.open.pop() else {
            return Err((
                Mistake::new(format!("unmatched `{found}`"), here, "this closes nothing")
                    .help("remove it, or add its opening bracket"),
                at,
            ));
        };
        let [bracket, closer] = brackets(self.masked[opener]);
        if closer == found {
            if closer == "]" {
                self.insert_commas(opener, at);
            }
            return Ok(());
        }
        let mistake = Mistake::new(
            format!("unclosed `{bracket}`"),
            self.character(opener),
            "this bracket is still open",
        );
        Err((
            mistake
                .also(here, format!("at this `{found}`"))
                .help(format!("add a `{closer}`")),
            at,
        ))
    }

    /// Whether the statement so far ends in an operator or a keyword. A keyword that is not
    /// reserved counts only where it cannot be a name.
    fn goes_on(&self) -> bool {
        let Some(span) = self.statement else {
            return false;
        };
        let text = &self.text[span.range()];
        if first_word(text) == "group" && text.ends_with('>') {
            return text[..text.len() - 1].ends_with(['-', '−']);
        }
        if text.ends_with(|c| OPERATORS.contains(c))
            || text.ends_with("..")
            || [
                "\\cdot",
                "\\land",
                "\\lor",
                "\\wedge",
                "\\vee",
                "\\implies",
                "\\Rightarrow",
            ]
            .iter()
            .any(|command| text.ends_with(command))
        {
            return !text.ends_with("...>")
                && !text.ends_with("…>")
                && !text.ends_with("<identity>")
                && !text.ends_with("of ...");
        }
        let before = text.trim_end_matches(keywords::is_name_char);
        let last = &text[before.len()..];
        let first = first_word(text);
        let only_keywords = || {
            text.split_whitespace()
                .all(|word| word == last || ["explain", "prove", "draw"].contains(&word))
        };
        keywords::RESERVED.contains(&last)
            || (keywords::CONNECTIVES.contains(&last) && self.has_formula(text))
            || (keywords::statements().any(|k| k == last && !keywords::is_later(k))
                && (before.is_empty() || (first != last && only_keywords())))
            || self.ends_in_construction()
            || (["draw", "conjugate", "prove"].contains(&first) && last == "to")
            || (first == "automaton"
                && ["start", "final"].contains(&last)
                && before
                    .trim_end_matches([' ', '\t'])
                    .ends_with(['{', ',', '\n']))
    }

    /// Whether the statement so far can only be one with a formula.
    fn has_formula(&self, text: &str) -> bool {
        marks::lead(text).is_some()
            && (self.quantifiers > 0
                || (keywords::is_later(first_word(text)) && text.contains('=')))
    }

    /// Whether the statement so far ends in a connective, which the next line shows to be no name: it is not a statement.
    fn awaits_operand(&self, rest: &str) -> bool {
        let text = self.statement.map_or("", |span| &self.text[span.range()]);
        let last = &text[text.trim_end_matches(keywords::is_name_char).len()..];
        let next = rest.lines().nth(1).unwrap_or_default().trim_start();
        let is_operand = !next.is_empty()
            && !next.starts_with(['#', ';', ':'])
            && prompt_length(next) == 0
            && keywords::statements().all(|k| k != first_word(next));
        keywords::CONNECTIVES.contains(&last) && marks::lead(text).is_some() && is_operand
    }

    /// Whether the statement so far is `group G = free`, or the like.
    fn ends_in_construction(&self) -> bool {
        let text = self.statement.map_or("", |span| &self.text[span.range()]);
        let before = text.trim_end_matches(keywords::is_name_char);
        first_word(text) == "group"
            && keywords::find(&text[before.len()..])
                .is_some_and(|keyword| keyword.role == "construction")
            && before.trim_end().ends_with('=')
            && self.open.is_empty()
    }

    /// Such a last word is the name of a group if the next line is a statement, and no argument.
    fn ends_in_group_name(&self, rest: &str) -> bool {
        // Only the first of several line ends looks ahead, so that many of them take linear time.
        let since = self.statement.map_or(0, |span| span.end);
        if self.text[since..self.text.len() - rest.len()].contains('\n')
            || !self.ends_in_construction()
        {
            return false;
        }
        let mut lines = rest
            .lines()
            .map(|line| line.split(['#', ';']).next().unwrap_or_default().trim());
        lines
            .find(|line| !line.is_empty())
            .is_some_and(|line| keywords::statements().any(|k| k == first_word(line) && k != line))
    }
}
