//! A script's text, and positions in it.

use std::path::PathBuf;

/// A range of bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

/// Invariant: the text has no byte-order mark, and every line ends in a line feed alone. A line
/// that ended in a backslash has lost both, as in GAP, but still counts as a line. The `\\`
/// that ends a row of a matrix is no such backslash.
pub struct Source {
    pub name: String,
    /// The file that it was read from, which `load` is relative to.
    pub path: Option<PathBuf>,
    pub text: String,
    /// How many byte-order marks the text had. An editor that sends one counts it as a column.
    pub marks: usize,
    line_starts: Vec<u32>,
}

impl Span {
    /// The bytes from `start` up to, and without, `end`.
    pub fn new(start: usize, end: usize) -> Span {
        Span { start, end }
    }

    /// For indexing a text.
    pub fn range(self) -> std::ops::Range<usize> {
        self.start..self.end
    }

    /// From this span's start to a later one's end.
    pub fn to(self, later: Span) -> Span {
        Span::new(self.start, later.end)
    }

    /// The same stretch, counted from further back.
    pub fn shifted(self, by: usize) -> Span {
        Span::new(self.start + by, self.end + by)
    }
}

impl Source {
    /// A source with this name, for diagnostics. The text may have any kind of line end.
    pub fn new(name: &str, path: Option<PathBuf>, text: &str) -> Source {
        let marks = text.chars().take_while(|&c| c == '\u{feff}').count();
        let text = text.trim_start_matches('\u{feff}');
        let text: std::borrow::Cow<str> = if text.contains('\r') {
            text.replace("\r\n", "\n").replace('\r', "\n").into()
        } else {
            text.into()
        };
        let mut joined = String::with_capacity(text.len());
        let mut line_starts = vec![0];
        let mut in_matrix = false;
        for line in text.split_inclusive('\n') {
            if line.contains('\\') {
                let last = |command| line.rfind(command).filter(|&at| is_code(&line[..at]));
                in_matrix = last("\\begin{").or(in_matrix.then_some(0)) > last("\\end{");
            }
            let ends_row = in_matrix && line.ends_with("\\\\\n");
            joined += line
                .strip_suffix("\\\n")
                .filter(|line| !ends_row && !has_comment(line))
                .unwrap_or(line);
            // A text that is too long for these numbers is past the limit, and is never read.
            line_starts.extend(
                u32::try_from(joined.len())
                    .ok()
                    .filter(|_| line.ends_with('\n')),
            );
        }
        let text = joined;
        Source {
            name: name.into(),
            path,
            text,
            marks,
            line_starts,
        }
    }

    /// Counted from 1.
    pub fn line(&self, offset: usize) -> usize {
        self.line_starts
            .partition_point(|&start| start as usize <= offset)
    }

    /// In characters, counted from 1.
    pub fn column(&self, offset: usize) -> usize {
        1 + self.text[self.line_span(self.line(offset)).start..offset]
            .chars()
            .count()
    }

    /// Without the line feed. A line past the end is empty.
    pub fn line_span(&self, line: usize) -> Span {
        let start_of = |line: usize| {
            self.line_starts
                .get(line)
                .map_or(self.text.len(), |&start| start as usize)
        };
        let start = start_of(line - 1);
        Span::new(
            start,
            start
                + self.text[start..start_of(line)]
                    .trim_end_matches('\n')
                    .len(),
        )
    }
}

/// Whether the line has a `#` outside quotation marks.
pub fn has_comment(line: &str) -> bool {
    line.split(['"', '“', '”'])
        .step_by(2)
        .any(|outside| outside.contains('#'))
}

/// Whether what follows this start of a line is neither in a comment nor in quotation marks.
pub fn is_code(before: &str) -> bool {
    !has_comment(before) && before.matches(['"', '“', '”']).count().is_multiple_of(2)
}
