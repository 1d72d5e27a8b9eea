//! The text of a grammar's files, in one range of offsets, so that a `Span` needs no file beside it.

use std::ops::Range;
use std::path::PathBuf;

use crate::runtime::position::Lines;

/// A range of bytes in `Sources`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: usize,
    pub end: usize,
    /// Tells apart the copies that templates make of one piece of text.
    pub expansion: ExpansionId,
}

/// The number of a copy of a template or of its argument. The default is the text as written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ExpansionId(pub u32);

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start, end, expansion: ExpansionId::default() }
    }

    /// The smallest span that holds both.
    pub fn to(self, other: Span) -> Span {
        Span { start: self.start.min(other.start), end: self.end.max(other.end), ..self }
    }

    /// The same for all copies of a piece of text.
    pub fn written(self) -> Span {
        Span::new(self.start, self.end)
    }
}

/// A name, a literal's characters or a piece of host code, with its place.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Text {
    pub text: String,
    pub span: Span,
}

impl Text {
    /// A part of text that stands in the source as it is, without the white space around it.
    pub fn part(&self, range: Range<usize>) -> Text {
        let text = self.text[range.clone()].trim_start();
        let start = self.span.start + range.end - text.len();
        let text = text.trim_end().to_owned();
        Text { span: Span { start, end: start + text.len(), ..self.span }, text }
    }
}

pub struct SourceFile {
    pub path: PathBuf,
    pub text: String,
    /// The offset in `Sources` of the first byte.
    pub base: usize,
    lines: Lines,
}

impl SourceFile {
    /// Where `span` lies in `text`. A place in the copy of a template is only near the right one
    /// if names in its code were replaced, so it may lie within a character.
    pub fn range(&self, span: Span) -> Range<usize> {
        let boundary = |offset: usize| {
            (0..=offset - self.base).rfind(|&at| self.text.is_char_boundary(at)).unwrap_or(0)
        };
        boundary(span.start)..boundary(span.end)
    }

    /// The line and column at which `span` starts.
    pub fn position(&self, span: Span) -> (usize, usize) {
        self.lines.position(&self.text, span.start - self.base)
    }
}

#[derive(Default)]
pub struct Sources {
    files: Vec<SourceFile>,
}

impl Sources {
    pub fn add(&mut self, path: PathBuf, text: String) -> &SourceFile {
        // One offset lies between two files, so that the end of a file belongs to it.
        let base = self.files.last().map_or(0, |last| last.base + last.text.len() + 1);
        let lines = Lines::new(&text);
        self.files.push(SourceFile { path, text, base, lines });
        &self.files[self.files.len() - 1]
    }

    /// The grammar's own file comes first.
    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    pub fn file(&self, span: Span) -> &SourceFile {
        &self.files[self.files.partition_point(|file| file.base <= span.start) - 1]
    }

    pub fn text(&self, span: Span) -> &str {
        let file = self.file(span);
        &file.text[file.range(span)]
    }
}
