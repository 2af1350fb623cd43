//! Diagnostics through ariadne, on an excerpt of the source that fits a screen.

use anstream::adapter::strip_str;
use ariadne::{Color, Config, IndexType, Label, Report, ReportKind};

use super::text::{is_steering, printable};
use crate::syntax::{Diagnostic, Severity, Span};

/// The most bytes that a label underlines: about three lines of a terminal.
const LONGEST_LABEL: usize = 240;
/// The bytes shown on each side of the labels, which is enough to recognise the line.
const MARGIN: usize = 80;
/// A label that is more bytes than this from the first is left out, so that the excerpt fits a
/// screen.
const FURTHEST: usize = 1_200;

fn boundary(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len()))
        .rev()
        .find(|&i| text.is_char_boundary(i))
        .unwrap_or(0)
}

/// A diagnostic as it is shown on a terminal.
pub fn render(diagnostic: &Diagnostic, color: bool) -> String {
    let source = &diagnostic.source;
    let mistake = &diagnostic.mistake;
    let text = &diagnostic.source.text;
    let at = mistake.span().start;
    let near = mistake
        .labels
        .iter()
        .map(|label| (label.span, &label.text))
        .filter(|(span, _)| span.start.abs_diff(at) <= FURTHEST);
    let labels: Vec<(Span, &String)> = near
        .map(|(span, label)| {
            (
                Span::new(
                    span.start,
                    boundary(text, span.end.min(span.start + LONGEST_LABEL)),
                ),
                label,
            )
        })
        .collect();
    let (first, last) = labels.iter().fold((at, at), |(first, last), (span, _)| {
        (first.min(span.start), last.max(span.end))
    });
    let start = boundary(text, first.saturating_sub(MARGIN))
        .max(source.line_span(source.line(first)).start);
    let end = boundary(text, last + MARGIN)
        .min(source.line_span(source.line(last)).end)
        .max(last);
    // Each character that could steer a terminal, or that ariadne takes for a line end, keeps its
    // length.
    let harmless = |c: char| match c {
        '\n' | '\t' => c.into(),
        _ if is_steering(c) => "?".repeat(c.len_utf8()),
        _ => String::from(c),
    };
    let excerpt = text[start..end].chars().map(harmless).collect::<String>() + " ";

    let (word, tint) = match diagnostic.severity {
        Severity::Error => ("error", Color::Red),
        Severity::Warning => ("warning", Color::Yellow),
        Severity::Note => ("note", Color::Blue),
    };
    let name = printable(&source.name);
    let span_of = |span: Span| {
        (
            name.clone(),
            span.start - start..span.end.max(span.start + 1) - start,
        )
    };
    let config = Config::default()
        .with_index_type(IndexType::Byte)
        .with_color(false);
    let mut report = Report::build(ReportKind::Custom(word, tint), span_of(labels[0].0))
        .with_config(config.with_color(color))
        .with_message(printable(&mistake.message));
    for (i, (span, label)) in labels.iter().enumerate() {
        // On each line the last label goes first, so that no arrows cross.
        let key = |span: &Span| (source.line(span.start), std::cmp::Reverse(span.start));
        let order = labels
            .iter()
            .filter(|(other, _)| key(other) < key(span))
            .count() as i32;
        report.add_label(
            Label::new(span_of(*span))
                .with_order(order)
                .with_message(printable(label))
                .with_color(if i == 0 { tint } else { Color::Cyan }),
        );
    }
    if let Some(help) = &mistake.help {
        report.set_help(printable(help));
    }
    let mut out = Vec::new();
    let lines = ariadne::Source::from(excerpt.as_str());
    report
        .finish()
        .write((name.clone(), lines), &mut out)
        .expect("writing to memory cannot fail");

    let mut rendered = String::from_utf8_lossy(&out).into_owned();
    if !color {
        // ariadne colours a custom kind whatever it is told.
        rendered = strip_str(&rendered).to_string();
    }
    // ariadne counts within the excerpt, which may start in the middle of a line.
    let before = &text[start..at];
    let shown_line = 1 + before.matches('\n').count();
    let shown_column = 1 + before.chars().rev().take_while(|&c| c != '\n').count();
    let shown = format!("{name}:{shown_line}:{shown_column}");
    let true_position = format!("{name}:{}:{}", source.line(at), source.column(at));
    let rendered = rendered.replacen(&shown, &true_position, 1);
    let line_starts = text[start..end]
        .match_indices('\n')
        .map(|(i, _)| start + i + 1);
    let numbers: Vec<usize> = std::iter::once(first)
        .chain(line_starts)
        .map(|at| source.line(at))
        .collect();
    renumbered(&rendered, &numbers)
}

/// Puts the true number of each line of the excerpt into the margin, where ariadne counts from 1.
fn renumbered(rendered: &str, numbers: &[usize]) -> String {
    let plain = |line: &str| strip_str(line).to_string();
    let header = rendered.lines().nth(1).map(plain).unwrap_or_default();
    let old_width = header
        .chars()
        .take_while(|&c| c == ' ')
        .count()
        .saturating_sub(2);
    let width = numbers
        .last()
        .map_or(0, |last| last.to_string().len())
        .max(old_width);
    let more = width - old_width;
    let mut lines: Vec<String> = rendered.lines().take(1).map(String::from).collect();
    for line in rendered.lines().skip(1).map(str::trim_end) {
        let margin: String = plain(line).chars().take(1 + old_width).collect();
        let number = margin
            .trim()
            .parse::<usize>()
            .ok()
            .and_then(|n| numbers.get(n.checked_sub(1)?));
        lines.push(match number {
            Some(number) => line.replacen(&margin, &format!(" {number:>width$}"), 1),
            None if margin.starts_with('─') => line.replacen('─', &"─".repeat(1 + more), 1),
            None => " ".repeat(more) + line,
        });
    }
    lines.join("\n")
}
