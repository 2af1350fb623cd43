//! A script's text, and positions in it.

use std::path::PathBuf;

/// A range of bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

/// Invariant: the text has no byte-order mark, and every line ends in a line feed alone.
pub struct Source {
    pub name: String,
    /// The file that it was read from, which `load` is relative to.
    pub path: Option<PathBuf>,
    pub text: String,
    line_starts: Vec<usize>,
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
        let text = text.trim_start_matches('\u{feff}');
        let text = if text.contains('\r') {
            text.replace("\r\n", "\n").replace('\r', "\n")
        } else {
            text.into()
        };
        let line_starts = std::iter::once(0)
            .chain(text.match_indices('\n').map(|(i, _)| i + 1))
            .collect();
        Source {
            name: name.into(),
            path,
            text,
            line_starts,
        }
    }

    /// Counted from 1.
    pub fn line(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// In characters, counted from 1.
    pub fn column(&self, offset: usize) -> usize {
        1 + self.text[self.line_span(self.line(offset)).start..offset]
            .chars()
            .count()
    }

    /// Without the line feed. A line past the end is empty.
    pub fn line_span(&self, line: usize) -> Span {
        let start = self
            .line_starts
            .get(line - 1)
            .copied()
            .unwrap_or(self.text.len());
        Span::new(
            start,
            self.line_starts
                .get(line)
                .map_or(self.text.len(), |next| next - 1),
        )
    }
}
